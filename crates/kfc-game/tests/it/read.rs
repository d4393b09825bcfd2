use std::fs;
use std::path::Path;

use gamearc_kfc::{Archive, Builder, Version};
use gamearc_kfc_game::{Error, Game, Guid, Job, ResourceId, TypeHash, Warning};
use gamearc_kfc_resource::registry;
use gamearc_samples::kfc::{Layout, SWORD, TORCH, registry};
use serde::de::IgnoredAny;
use serde_json::json;

use crate::{custom_game, edit, game, item};

/// Where the reference `exchangeOnBroken` of an item leads.
fn exchange(folder: &Path, guid: Guid) -> Option<ResourceId> {
    let game = Game::open(folder).unwrap();
    let item = game.resource(&item(guid)).unwrap();
    let found = game.follow(item.get("exchangeOnBroken").unwrap()).unwrap();
    found.map(|resource| resource.id())
}

#[test]
fn a_reference_leads_to_its_own_type_among_those_of_one_guid() {
    let folder = game(Layout::Release);
    let followed = [SWORD, TORCH].map(|guid| exchange(folder.path(), guid));
    assert_eq!(followed, [Some(item(TORCH)), None]);

    let mut edit = edit(folder.path());
    edit.remove(&item(TORCH));
    edit.commit(&Job::new()).unwrap();
    assert_eq!(exchange(folder.path(), SWORD), None, "its icon is no item");
}

#[test]
fn a_reference_to_an_editors_type_leads_to_its_stored_form() {
    let mut types = registry::Builder::new();
    let [model, font] = ["keen::Model", "keen::Font"].map(|name| types.structure(name, None, &[]));
    types.structure("keen::ModelHierarchyResource", None, &[]);
    types.structure("keen::RenderModel", None, &[]);
    let fields = [
        ("model", types.reference(model)),
        ("font", types.reference(font)),
    ];
    types.structure("keen::Prop", None, &fields);
    let resources = [
        ("ModelHierarchyResource", TORCH, json!({})),
        ("RenderModel", TORCH, json!({})),
        ("Prop", SWORD, json!({"model": TORCH, "font": TORCH})),
    ];
    let folder = tempfile::tempdir().unwrap();
    let game = custom_game(folder.path(), &types.finish(), &resources);
    let prop = game.resource(&game.find("Prop", SWORD).unwrap()).unwrap();
    let [model, font] =
        ["model", "font"].map(|field| game.follow(prop.get(field).unwrap()).unwrap());
    assert_eq!(model.unwrap().ty().name(), "RenderModel");
    assert!(font.is_none());
}

#[test]
fn many_rayon_tasks_can_ask_for_the_same_resources() {
    use rayon::prelude::*;

    let mut types = registry::Builder::new();
    types.structure("keen::Empty", None, &[]);
    let types = types.finish();
    let guid = |number: u128| Guid::from_bytes(number.to_le_bytes());
    let resources: Vec<_> = (0..4000)
        .map(|number| ("Empty", guid(number), json!({})))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    drop(custom_game(folder.path(), &types, &resources));

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(16)
        .build()
        .unwrap();
    for _ in 0..30 {
        let game = Game::new(Archive::open(folder.path()).unwrap(), types.clone());
        let task = |number: u32| {
            if number.is_multiple_of(16) {
                assert_eq!(game.resources::<IgnoredAny>("Empty").unwrap().len(), 4000);
            } else {
                std::thread::sleep(std::time::Duration::from_micros(100));
            }
        };
        pool.install(|| (0..256).into_par_iter().for_each(task));
    }
}

#[test]
fn one_missing_file_is_one_fault() {
    let folder = game(Layout::Release);
    fs::remove_file(folder.path().join("enshrouded.kfc_resources")).unwrap();
    let game = Game::open(folder.path()).unwrap();
    let exported = game
        .unpack(folder.path().join("out"), None, &Job::new())
        .unwrap();
    let [fault @ Error::Repeated { count: 8, .. }] = &exported.faults[..] else {
        panic!("{exported:?}")
    };
    assert_eq!(
        fault.io_error().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
}

#[test]
fn types_of_another_build_decode_nothing() {
    let folder = game(Layout::Release);
    let game = Game::new(
        Archive::open(folder.path()).unwrap(),
        registry(Layout::EarlyAccess),
    );
    let error = game.resource(&item(TORCH)).unwrap_err();

    assert!(matches!(error.innermost(), Error::OtherBuild { .. }));
    assert!(matches!(game.check_build(), Err(Error::OtherBuild { .. })));
    assert!(matches!(
        game.unpack(folder.path().join("out"), None, &Job::new()),
        Err(Error::OtherBuild { .. })
    ));
    let mut edit = game.edit();
    assert!(edit.set(&item(TORCH), "maxStackSize", &1).is_err());
    let stacks = crate::item_mod(&[(TORCH, r#""maxStackSize": 1"#)]);
    let rejected = edit.apply(&stacks, &Job::new()).unwrap_err();
    assert!(matches!(rejected.innermost(), Error::OtherBuild { .. }));
    drop(edit);
    fs::remove_file(folder.path().join("enshrouded.exe")).unwrap();
    assert!(matches!(
        Game::open(folder.path()),
        Err(Error::NoExecutable(_))
    ));
}

#[test]
fn unknown_and_damaged_resources_are_reported_and_the_rest_goes_on() {
    let folder = game(Layout::Release);
    let unknown = ResourceId::new(TORCH, TypeHash::new(1), 0);
    let mut padded = Archive::open(folder.path())
        .unwrap()
        .read_resource(&item(TORCH))
        .unwrap()
        .to_vec();
    padded.push(0);
    let mut patch = Archive::open(folder.path()).unwrap().edit().unwrap();
    patch.declare_type(unknown.type_hash(), 0);
    for (id, bytes) in [
        (unknown, vec![1]),
        (item(SWORD), vec![2]),
        (item(TORCH), padded),
    ] {
        patch.put_resource(id, bytes).unwrap();
    }
    patch.commit(&Job::new()).unwrap();

    let game = Game::open(folder.path()).unwrap();
    assert_eq!(*game.archive().read_resource(&unknown).unwrap(), [1]);
    let mut lines = Vec::new();
    for exported in [
        game.unpack(folder.path().join("out"), None, &Job::new()),
        game.unpack_lines(&mut lines, None, &Job::new()),
    ] {
        assert!(
            matches!(exported, Ok(exported) if (exported.written, exported.faults.len()) == (7, 2))
        );
    }
    assert_eq!(
        serde_json::Deserializer::from_slice(&lines)
            .into_iter::<serde_json::Value>()
            .flatten()
            .count(),
        7
    );
    assert_eq!(
        fs::read_dir(folder.path().join("out/ItemInfo"))
            .unwrap()
            .count(),
        1
    );
    let reencoded = game.reencode(&Job::new());
    assert_eq!(
        (
            reencoded.identical,
            reencoded.total,
            reencoded.report.faults().len()
        ),
        (6, 9, 1)
    );
    assert!(matches!(
        reencoded.report.warnings(),
        [
            Warning::UnknownType { count: 1, .. },
            Warning::NotIdentical(_)
        ]
    ));
}

#[test]
fn types_resolve_the_sizes_that_another_tools_patch_left_in_doubt() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.kfc");
    let types = registry(Layout::Release);
    let sound = types.find("SoundResource").unwrap();
    let small = sound.default_value().unwrap().to_bytes().unwrap();
    // The array's record is at offset 16.
    let mut large = [&small[..], &vec![7; 17 << 20]].concat();
    large[16..24].copy_from_slice(
        &[small.len() as u32 - 16, 17 << 20]
            .map(u32::to_le_bytes)
            .concat(),
    );
    let id = |byte| ResourceId::new(Guid::from_bytes([byte; 16]), sound.hash(), 0);
    let mut builder = Builder::create(&path, Version::Kfc4, "", &Job::new()).unwrap();
    builder.declare_type(sound.hash(), sound.def().internal_hash);
    for (byte, bytes) in (0..).zip([&large, &small, &small, &large, &small]) {
        builder.add_resource(id(byte), bytes).unwrap();
    }
    builder.finish().unwrap();
    // Resources 1 and 3 are "replaced" by the bytes of 4, which leaves dead gaps after 0 and 2.
    let archive = Archive::open(&path).unwrap();
    let map = archive.index().resource_map();
    let mut index = archive.index().source().to_vec();
    let place = |byte| {
        std::ptr::from_ref(map.get(&id(byte)).unwrap()).addr()
            - archive.index().source().as_ptr().addr()
    };
    for replaced in [1, 3] {
        index.copy_within(place(4)..place(4) + 8, place(replaced));
    }
    drop(archive);
    fs::write(&path, index).unwrap();

    assert!([0, 2].iter().all(|&byte| {
        Archive::open(&path)
            .unwrap()
            .read_resource(&id(byte))
            .is_err()
    }));
    let game = Game::new(Archive::open(&path).unwrap(), types.clone());
    assert!(
        game.resource(&id(0)).unwrap().bytes() == large
            && game.resource(&id(2)).unwrap().bytes() == small
    );
}

#[test]
fn an_owned_resource_is_read_into_a_struct_after_the_game_is_gone() {
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Item<'a> {
        debug_name: &'a str,
    }
    let folder = game(Layout::Release);
    let game = Game::open(folder.path()).unwrap();
    let torch = game.resource(&item(TORCH)).unwrap().into_owned();
    drop(game);
    assert_eq!(torch.deserialize::<Item<'_>>().unwrap().debug_name, "Torch");
}
