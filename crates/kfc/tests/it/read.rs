use std::fs;
use std::io::{Read, Seek, SeekFrom};

use gamearc_kfc::{
    Archive, Builder, ContentHash, Error, Index, IndexError, Job, Options, TypeHash, Version,
};
use gamearc_samples::testing::damaged;

use crate::support::{MIB, Model, VERSIONS, game, id, overwrite, pattern};

#[test]
fn any_file_in_any_letter_case_opens_the_archive() {
    let (folder, model) = game(Version::Kfc4, &[10]);
    let at = |name| folder.path().join(name);
    fs::rename(at("game.kfc_resources"), at("GAME.KFC_Resources")).unwrap();
    fs::rename(at("game_000.dat"), at("Game_000.DAT")).unwrap();
    for name in ["", "game.kfc", "GAME.KFC_Resources", "Game_000.DAT"] {
        assert!(Model::read(&at(name)) == model, "{name}");
    }
    fs::copy(at("game.kfc"), at("other.kfc")).unwrap();
    assert!(matches!(
        Archive::open(folder.path()),
        Err(Error::SeveralArchives(_))
    ));
}

#[test]
fn other_files_are_told_apart() {
    let refusal = |bytes: &[u8]| Index::parse(bytes).unwrap_err();
    assert!(matches!(refusal(b"PK"), IndexError::NotKfc(_)));
    assert_eq!(refusal(b"KFC0...."), IndexError::Kfc0);
    assert_eq!(
        refusal(b"KFC5...."),
        IndexError::UnknownVersion("KFC5".into())
    );
    assert!(matches!(refusal(b"KFC4...."), IndexError::Truncated(_)));
}

#[test]
fn resources_are_found_by_type_guid_and_in_batches() {
    let (folder, _) = game(Version::Kfc3, &[1; 7]);
    let index = Index::parse(fs::read(folder.path().join("game.kfc")).unwrap()).unwrap();
    assert!(
        index
            .resources_of_type(TypeHash::new(0))
            .map(|found| found.id())
            .eq([0, 3, 6].map(id))
    );
    assert!(
        index
            .resources_with_guid(id(2).guid())
            .map(|found| found.id())
            .eq([3, 2].map(id))
    );
    assert!(
        index
            .resource_batch(&[id(9), id(4)])
            .eq([None, index.resource(&id(4))])
    );
    let empty = ContentHash::of(b"");
    assert!(
        index
            .content_batch(&[empty])
            .eq([Some(index.content(&empty).unwrap())])
    );
}

#[test]
fn a_content_streams_and_seeks() {
    let (folder, _) = game(Version::Kfc2, &[]);
    let bytes = pattern(1, 5000);
    let archive = Archive::open(folder.path()).unwrap();
    let mut reader = archive.open_content(&ContentHash::of(&bytes)).unwrap();
    let mut tail = Vec::new();
    reader.seek(SeekFrom::End(-10)).unwrap();
    reader.read_to_end(&mut tail).unwrap();
    assert_eq!(tail, bytes[4990..]);
    assert!(reader.seek(SeekFrom::Current(-5001)).is_err());
    reader.seek(SeekFrom::Start(u64::MAX)).unwrap();
    assert_eq!(reader.read(&mut [0]).unwrap(), 0);
}

#[test]
fn damage_fails_only_the_reads_that_need_it() {
    let (folder, model) = game(Version::Kfc4, &[7 * MIB, 2 * MIB, 100]);
    fs::remove_file(folder.path().join("game_000.dat")).unwrap();
    overwrite(
        &folder.path().join("game.kfc_resources"),
        b"\x28\xb5\x2f\xfd",
        b"junk",
    );
    overwrite(
        &folder.path().join("game_001.dat"),
        &pattern(2, 10),
        b"junk",
    );
    let archive = Archive::open(folder.path()).unwrap();
    let error = archive
        .read_content(&ContentHash::of(&pattern(1, 5000)))
        .unwrap_err();
    assert!(matches!(error, Error::File(error) if error.path().ends_with("game_000.dat")));
    assert_eq!(archive.read_content(&ContentHash::of(b"")).unwrap(), b"");
    for threads in [1, 2] {
        let job = Job::new().threads(threads);
        let read = archive.par_walk(archive.index().resources(), &job, |_, bytes| {
            Some(bytes.ok().map(<[u8]>::to_vec))
        });
        assert!(read == [None, None, Some(model.resources[&id(2)].clone())]);
    }
    let report = archive.verify(&Job::new());
    assert!(
        matches!(
            report.faults(),
            [
                Error::File(_),
                Error::Chunk { chunk: 0, .. },
                Error::ContentDamaged { .. }
            ]
        ),
        "{report:?}"
    );
}

#[test]
fn threads_share_a_small_cache_and_walks_take_any_subset() {
    let (folder, model) = game(Version::Kfc4, &[3 * MIB + 1; 12]);
    let archive = Archive::open_with(folder.path(), Options::new().cache_size(0)).unwrap();
    std::thread::scope(|scope| {
        for order in [[0, 11, 2, 5], [5, 2, 11, 0]] {
            let archive = &archive;
            let model = &model;
            scope.spawn(move || {
                for id in order.map(id) {
                    assert!(*archive.read_resource(&id).unwrap() == model.resources[&id]);
                }
            });
        }
    });
    for (threads, subset) in [
        (1, &[0, 2, 3, 10][..]),
        (2, &[2, 11]),
        (8, &[1, 2, 3, 4, 5, 6, 7, 8, 9]),
    ] {
        let wanted = subset
            .iter()
            .rev()
            .map(|&number| archive.index().resource(&id(number)).unwrap());
        let seen = archive.par_walk(wanted, &Job::new().threads(threads), |resource, bytes| {
            (bytes.unwrap() == model.resources[&resource.id()]).then_some(resource.id())
        });
        assert!(seen.into_iter().eq(subset.iter().copied().map(id)));
    }
}

#[test]
fn a_chunk_just_over_the_limit_is_refused() {
    let (folder, _) = game(Version::Kfc4, &[1600]);
    let read = |options| {
        Archive::open_with(folder.path(), options)
            .unwrap()
            .read_resource(&id(0))
            .map(|bytes| bytes.len())
    };
    assert_eq!(read(Options::new().chunk_limit(1600)).unwrap(), 1600);
    assert!(matches!(
        read(Options::new().chunk_limit(1599)),
        Err(Error::ChunkTooLarge { .. })
    ));

    let mut chunk = Archive::open(folder.path()).unwrap().index().chunks()[0];
    let before = zerocopy::IntoBytes::as_bytes(&chunk).to_vec();
    chunk.plain_size = (256 * MIB as u32 + 1).into();
    overwrite(
        &folder.path().join("game.kfc"),
        &before,
        zerocopy::IntoBytes::as_bytes(&chunk),
    );
    let report = Archive::open(folder.path()).unwrap().verify(&Job::new());
    assert!(
        matches!(
            report.faults().last(),
            Some(Error::ChunkTooLarge {
                limit: 0x1000_0000,
                ..
            })
        ),
        "{report:?}"
    );
}

#[test]
fn damaged_files_give_errors_and_a_clean_report_means_readable() {
    for version in VERSIONS {
        let (folder, _) = game(version, &[10, 0, 3000, 17]);
        let mut refused = 0;
        for path in ["game.kfc", "game.kfc_resources"].map(|name| folder.path().join(name)) {
            let Ok(valid) = fs::read(&path) else { continue };
            for bytes in damaged(&valid, 400) {
                fs::write(&path, bytes).unwrap();
                let Ok(archive) = Archive::open(folder.path()) else {
                    continue;
                };
                let index = archive.index();
                let mut failures =
                    archive.par_walk(index.resources(), &Job::new(), |_, bytes| bytes.err());
                failures.extend(
                    index
                        .resources()
                        .filter_map(|found| archive.read_resource(&found.id()).err()),
                );
                failures.extend(
                    index
                        .contents()
                        .filter_map(|found| archive.read_content(&found.hash()).err()),
                );
                let is_ok = archive.verify(&Job::new()).is_ok();
                assert!(!is_ok || failures.is_empty(), "{failures:?}");
                refused += usize::from(!is_ok);
            }
            fs::write(&path, valid).unwrap();
        }
        assert!(refused > 40, "{refused}");
    }
}

#[test]
fn a_ruined_container_is_one_fault() {
    let folder = tempfile::tempdir().unwrap();
    let index = folder.path().join("a.kfc");
    let mut builder = Builder::create(&index, Version::Kfc4, "", &Job::new()).unwrap();
    for byte in 1..=20 {
        builder.add_content(&[byte]).unwrap();
    }
    builder.finish().unwrap();
    fs::write(folder.path().join("a_000.dat"), vec![0; 20 * 4096]).unwrap();

    let report = Archive::open(&index).unwrap().verify(&Job::new());
    let [fault @ Error::Repeated { count: 20, .. }] = report.faults() else {
        panic!("{report:?}")
    };
    assert!(matches!(fault.innermost(), Error::ContentDamaged { .. }));
}
