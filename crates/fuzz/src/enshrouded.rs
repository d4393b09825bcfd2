//! The fuzz targets for Enshrouded's archives, types and resources.

use std::fs;
use std::sync::LazyLock;

use gamearc::Job;
use gamearc::kfc::{Archive, Index, Options};
use gamearc::kfc_game::{ChangeKind, Game, Mod, Model};
use gamearc::kfc_resource::{Document, ErrorKind, JsonStyle, Limits, Registry, Type, Value};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{
    Layout, interleaved_model, models, random_registry, registry, temporary_crafting_game,
};
use tempfile::TempDir;

use crate::SCRATCH;

/// Seven random registries and the sample game's.
static REGISTRIES: LazyLock<Vec<Registry>> = LazyLock::new(|| {
    let random = (0..7).map(|seed| random_registry(&mut Rng::new(seed)));
    random.chain([registry(Layout::Release)]).collect()
});

/// The type that an input's first byte stands for. Its low three bits pick the registry, and the
/// others count back from the last type, as the later ones are the more complex.
pub fn chosen_type(choice: u8) -> Type<'static> {
    let mut types = REGISTRIES[usize::from(choice % 8)].types();
    let from_last = usize::from(choice / 8) % types.len();
    types.nth(types.len() - 1 - from_last).unwrap()
}

/// A valid index must find each of its entries in every way.
pub fn kfc_index(bytes: &[u8]) {
    let Ok(index) = Index::parse(bytes) else {
        return;
    };
    let is_valid = index.verify().is_ok();
    for resource in index.resources() {
        let id = resource.id();
        let is_same = |other| other == resource;
        let is_found = index.resource(&id) == Some(resource)
            && index.resources_with_guid(id.guid()).any(is_same)
            && index.resources_of_type(id.type_hash()).any(is_same);
        assert!(is_found || !is_valid);
        let size = index.size_of(resource);
        assert!(size.least() <= size.most());
    }
    let hashes: Vec<_> = index.contents().map(|content| content.hash()).collect();
    let one_by_one = hashes.iter().map(|hash| index.content(hash));
    assert!(index.content_batch(&hashes).eq(one_by_one));
}

/// The input is the index's length, the index and the chunk file. A valid archive must still be
/// valid after a patch.
pub fn kfc_chunks(bytes: &[u8]) {
    let Some((len, rest)) = bytes.split_first_chunk() else {
        return;
    };
    let Some((index, chunks)) = rest.split_at_checked(u16::from_le_bytes(*len).into()) else {
        return;
    };
    let path = SCRATCH.path().join("a.kfc");
    fs::write(&path, index).unwrap();
    fs::write(path.with_extension("kfc_resources"), chunks).unwrap();
    _ = fs::remove_file(path.with_extension("kfc.bak"));
    let open = || Archive::open_with(&path, Options::new().chunk_limit(32 << 20));
    let Ok(archive) = open() else { return };
    let job = Job::new();
    let read = archive.par_walk(archive.index().resources(), &job, |resource, bytes| {
        let single = archive.read_resource(&resource.id());
        let is_first_of_its_id = archive.index().resource(&resource.id()) == Some(resource);
        assert!(!is_first_of_its_id || single.ok().as_deref() == bytes.as_ref().ok().copied());
        bytes.ok().map(|_| resource.id())
    });
    let was_valid = archive.index().verify().is_ok();
    _ = archive.verify(&job);
    let Ok(mut patch) = archive.edit() else {
        return;
    };
    let Some(first) = read.first() else { return };
    patch.remove_resource(first);
    if patch.commit(&job).is_ok() {
        assert!(open().unwrap().index().verify().is_ok() || !was_valid);
    }
}

/// A model in each layout, for its type.
static MODELS: LazyLock<[Value; 2]> = LazyLock::new(|| {
    let [(planar, _), _] = models();
    [planar, interleaved_model().0]
});

/// The input is the layout, the resource's length, the resource and its content. A mesh that
/// decodes must keep its promises.
pub fn kfc_model(bytes: &[u8]) {
    let Some((&[layout, low, high], rest)) = bytes.split_first_chunk() else {
        return;
    };
    let len = u16::from_le_bytes([low, high]);
    let Some((resource, content)) = rest.split_at_checked(len.into()) else {
        return;
    };
    let ty = MODELS[usize::from(layout % 2)].view().ty();
    let Ok(view) = ty.view(resource) else { return };
    let Ok(model) = Model::parse(view, content.to_vec()) else {
        return;
    };
    for lod in 0..=model.lod_count() {
        for mesh in model.meshes(lod).unwrap_or_default() {
            let count = mesh.positions().len();
            assert!(mesh.material_index() < model.materials().len());
            assert!(
                mesh.positions()
                    .as_flattened()
                    .iter()
                    .all(|axis| axis.is_finite())
            );
            assert!(
                mesh.triangles()
                    .as_flattened()
                    .iter()
                    .all(|&index| usize::from(index) < count)
            );
            for len in [mesh.normals().len(), mesh.uvs().len(), mesh.joints().len()] {
                assert!(len == 0 || len == count);
            }
        }
    }
}

/// A mod's document must apply to the sample game and leave values that decode, or change nothing.
pub fn kfc_mod(bytes: &[u8]) {
    static GAME: LazyLock<TempDir> = LazyLock::new(temporary_crafting_game);
    let mut mods = Mod::new();
    let manifest = br#"{"settings": {"factor": 4, "radius": 1.5, "ammunition": true}}"#;
    let files = [("mod.json", &manifest[..]), ("document.json", bytes)];
    mods.add_files("fuzzed", files.map(|(name, bytes)| (name, bytes.to_vec())))
        .unwrap();
    let mut edit = Game::open(GAME.path()).unwrap().edit();
    let applied = edit.apply(&mods, &Job::new());
    for change in edit.changes(&Job::new()) {
        assert!(applied.is_ok(), "{change}");
        assert!(
            !matches!(change.kind(), ChangeKind::Undecodable(_)),
            "{change}"
        );
    }
}

/// Takes each type's default value to JSON and back, and the registry itself too.
fn use_types(registry: Registry) {
    let registry = registry.with_limits(Limits::new().size(1 << 16));
    for ty in registry.types() {
        if let Ok(value) = ty.default_value()
            && let Ok(json) = value.view().to_json(JsonStyle::Compact)
            && let Ok(document) = Document::parse(json.as_bytes())
        {
            _ = document.encode_as(ty);
        }
    }
    _ = registry.find("ItemInf");
    let copy = Registry::from_json(registry.to_json().as_bytes()).unwrap();
    assert_eq!(copy.types().len(), registry.types().len());
}

pub fn pe_types(bytes: &[u8]) {
    if let Ok(registry) = Registry::from_executable(bytes) {
        use_types(registry);
    }
}

pub fn registry_json(bytes: &[u8]) {
    if let Ok(registry) = Registry::from_json(bytes) {
        use_types(registry);
    }
}

/// A resource that prints must print the same after a copy, and after the way through JSON.
pub fn resource_bytes(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let ty = chosen_type(choice);
    let Ok(view) = ty.view(bytes) else { return };
    _ = view.deserialize::<serde_json::Value>();
    let Ok(json) = view.to_json(JsonStyle::Indented) else {
        return;
    };
    let copy = view.to_value().unwrap();
    assert_eq!(copy.view().to_json(JsonStyle::Indented).unwrap(), json);

    let document = Document::parse(json.as_bytes()).unwrap();
    match document.encode_as(ty) {
        Ok(encoded) => {
            let view = ty.view(&encoded).unwrap();
            assert_eq!(view.to_json(JsonStyle::Indented).unwrap(), json);
        }
        // Any type is read from a variant, but only a subtype is written.
        Err(error) => assert!(
            matches!(error.kind(), ErrorKind::NotASubtype { .. }),
            "{error}"
        ),
    }
}

/// A whole document must give the same bytes when it is encoded, merged and serialised again.
pub fn resource_json(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let Ok(document) = Document::parse(text) else {
        return;
    };
    let ty = chosen_type(choice);
    _ = document.encode(ty.registry());
    let mut value = ty.default_value().unwrap();
    let merged = value.merge(&document);
    if let Ok(encoded) = document.encode_as(ty) {
        assert_eq!(ty.serialize(&ty.view(&encoded).unwrap()).unwrap(), encoded);
        assert!(merged.is_ok());
        assert_eq!(value.to_bytes().unwrap(), encoded);
    }
}
