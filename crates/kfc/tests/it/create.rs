use std::fs;

use gamearc_kfc::{Archive, Builder, Error, Guid, Job, ResourceId, TypeHash, Version};
use gamearc_samples::testing::{from_hex, snapshot};

use crate::support::{Model, VERSIONS, edit, game, id};

#[test]
fn a_tiny_kfc2_has_these_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.kfc");
    let mut builder = Builder::create(&path, Version::Kfc2, "v", &Job::new()).unwrap();
    builder.declare_type(TypeHash::new(0xaa), 0xbb);
    builder
        .add_resource(
            ResourceId::new(Guid::from_bytes([0x11; 16]), TypeHash::new(0xaa), 2),
            b"hi",
        )
        .unwrap();
    builder.add_content(b"").unwrap();
    builder.finish().unwrap();
    let expected = from_hex(
        "4b464332 20010000 0c000000 00000000
         78000000 01000000  78000000 01000000  00000000 00000000  00000000 00000000
         70000000 01000000  74000000 01000000  70000000 01000000  70000000 01000000
         78000000 01000000  80000000 01000000  80000000 01000000  98000000 01000000
         98000000 01000000  98000000 01000000  94000000 01000000
         76 00000000000000
         0000000000000000 0100000000000000
         20010000 10000000 01000000
         00000000
         00000000 01000000  0000000078873de911d1716d965c53fd  00000000 0000 0000 0000000000000000
         00000000 01000000  11111111111111111111111111111111 aa000000 02000000 0000000000000000
         00000000 02000000
         00000000 01000000  aa000000  bb000000 00000000 01000000
         6869 0000000000000000000000000000",
    );
    assert_eq!(fs::read(path).unwrap(), expected);
}

#[test]
fn contents_are_stored_once_and_containers_roll_over() {
    for (version, containers) in VERSIONS.into_iter().zip([4, 4, 3]) {
        let folder = tempfile::tempdir().unwrap();
        let mut builder =
            Builder::create(folder.path().join("a.kfc"), version, "", &Job::new()).unwrap();
        builder.set_container_size(8192);
        for (byte, len) in [(1, 4097), (2, 1), (1, 4097), (3, 4096), (4, 9000)] {
            builder.add_content(&vec![byte; len]).unwrap();
        }
        builder.finish().unwrap();
        let archive = Archive::open(folder.path()).unwrap();
        let table: Vec<_> = archive
            .index()
            .containers()
            .iter()
            .map(|c| (c.size.get(), c.count.get()))
            .collect();
        assert_eq!(
            table,
            [(8192, 1), (8192, 2), (12288, 1), (0, 0)][..containers]
        );
        assert_eq!(Model::read(folder.path()).contents.len(), 4);
    }
}

#[test]
fn mistakes_are_refused_and_an_unfinished_archive_vanishes() {
    let folder = tempfile::tempdir().unwrap();
    let mut builder =
        Builder::create(folder.path().join("a.kfc"), Version::Kfc4, "", &Job::new()).unwrap();
    assert!(matches!(
        builder.add_resource(id(0), b""),
        Err(Error::UndeclaredType(_))
    ));
    builder.declare_type(id(0).type_hash(), 0);
    builder.add_resource(id(0), b"").unwrap();
    assert!(matches!(
        builder.add_resource(id(0), b""),
        Err(Error::DuplicateResource(_))
    ));
    builder.add_content(b"x").unwrap();
    drop(builder);
    assert!(snapshot(folder.path()).is_empty());
}

#[test]
fn rewriting_drops_dead_data_and_overwrites_nothing() {
    let (source, _) = game(Version::Kfc3, &[100, 200]);
    edit(source.path(), |patch| {
        patch.put_resource(id(0), [1; 16]).unwrap();
    });
    let archive = Archive::open(source.path()).unwrap();
    let before = snapshot(source.path());
    assert!(
        archive
            .rewrite(source.path(), Version::Kfc4, &Job::new())
            .is_err()
    );
    assert_eq!(snapshot(source.path()), before);
    for version in VERSIONS {
        let target = tempfile::tempdir().unwrap();
        archive
            .rewrite(target.path(), version, &Job::new())
            .unwrap();
        assert!(Model::read(target.path()) == Model::read(source.path()));
        let rewritten = Archive::open(target.path()).unwrap();
        assert_eq!(rewritten.index().version(), version);
        assert_eq!(rewritten.index().resource(&id(0)).unwrap().offset(), 208);
        assert_eq!(
            rewritten
                .index()
                .bundle(TypeHash::new(1))
                .unwrap()
                .internal_hash(),
            101
        );
    }
}
