use std::fs;
use std::sync::LazyLock;

use gamearc::Job;
use gamearc::kfc::{Archive, Index, Options};
use gamearc::kfc_resource::{Document, ErrorKind, JsonStyle, Limits, Registry, Type};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{Layout, random_registry, registry};

use crate::SCRATCH;

static REGISTRIES: LazyLock<Vec<Registry>> = LazyLock::new(|| {
    (0..7)
        .map(|seed| random_registry(&mut Rng::new(seed)))
        .chain([registry(Layout::Release)])
        .collect()
});

/// The type that an input's first byte stands for.
pub fn chosen_type(choice: u8) -> Type<'static> {
    let types = REGISTRIES[usize::from(choice % 8)].types();
    types
        .clone()
        .nth(types.len() - 1 - usize::from(choice / 8) % types.len())
        .unwrap()
}

pub fn kfc_index(bytes: &[u8]) {
    let Ok(index) = Index::parse(bytes) else {
        return;
    };
    let is_sound = index.verify().is_ok();
    for resource in index.resources() {
        let id = resource.id();
        let is_found = index.resource(&id) == Some(resource)
            && index
                .resources_with_guid(id.guid())
                .any(|other| other == resource)
            && index
                .resources_of_type(id.type_hash())
                .any(|other| other == resource);
        assert!(is_found || !is_sound);
        assert!(index.size_of(resource).least() <= index.size_of(resource).most());
    }
    let hashes: Vec<_> = index.contents().map(|content| content.hash()).collect();
    assert!(
        index
            .content_batch(&hashes)
            .eq(hashes.iter().map(|hash| index.content(hash)))
    );
}

/// The input is the index's length, the index and the chunk file. A sound archive must still be sound after a patch.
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
    let was_sound = archive.index().verify().is_ok();
    _ = archive.verify(&job);
    let (Some(first), Ok(mut patch)) = (read.first(), archive.edit()) else {
        return;
    };
    patch.remove_resource(first);
    if patch.commit(&job).is_ok() {
        assert!(open().unwrap().index().verify().is_ok() || !was_sound);
    }
}

fn use_types(registry: Registry) {
    let registry = registry.with_limits(Limits::new().size(1 << 16));
    for value in registry.types().filter_map(|ty| ty.default_value().ok()) {
        if let Ok(json) = value.view().to_json(JsonStyle::Compact) {
            _ = Document::parse(json.as_bytes())
                .and_then(|document| document.encode_as(value.view().ty()));
        }
    }
    _ = registry.find("ItemInf");
    assert_eq!(
        Registry::from_json(registry.to_json().as_bytes())
            .unwrap()
            .types()
            .len(),
        registry.types().len()
    );
}

pub fn pe_types(bytes: &[u8]) {
    _ = Registry::from_executable(bytes).map(use_types);
}

pub fn registry_json(bytes: &[u8]) {
    _ = Registry::from_json(bytes).map(use_types);
}

pub fn resource_bytes(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let Ok(view) = chosen_type(choice).view(bytes) else {
        return;
    };
    _ = view.deserialize::<serde_json::Value>();
    let Ok(json) = view.to_json(JsonStyle::Indented) else {
        return;
    };
    assert_eq!(
        view.to_value()
            .unwrap()
            .view()
            .to_json(JsonStyle::Indented)
            .unwrap(),
        json
    );
    match Document::parse(json.as_bytes())
        .unwrap()
        .encode_as(view.ty())
    {
        Ok(encoded) => assert_eq!(
            view.ty()
                .view(&encoded)
                .unwrap()
                .to_json(JsonStyle::Indented)
                .unwrap(),
            json
        ),
        // Any type is read from a variant, but only a subtype is written.
        Err(error) => assert!(
            matches!(error.kind(), ErrorKind::NotASubtype { .. }),
            "{error}"
        ),
    }
}

pub fn resource_json(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let (ty, Ok(document)) = (chosen_type(choice), Document::parse(text)) else {
        return;
    };
    _ = document.encode(ty.registry());
    let mut value = ty.default_value().unwrap();
    let merged = value.merge(&document);
    if let Ok(encoded) = document.encode_as(ty) {
        assert_eq!(ty.serialize(&ty.view(&encoded).unwrap()).unwrap(), encoded);
        assert_eq!((merged.is_ok(), value.to_bytes().unwrap()), (true, encoded));
    }
}
