//! Writing and applying patches.

use std::fs;

use gamearc_kf2::disc::{Disc, PatchWarning, Ppf};
use gamearc_kf2::{Error, Job, Warning};
use gamearc_samples::testing::{seeded, snapshot};
use gamearc_samples::{Rng, kf2 as samples};
use proptest::prelude::*;

use crate::corpus;
use crate::disc_edit::{plain, raw, replaced};

fn patch_for(image: &[u8], path: &str, bytes: &[u8]) -> Vec<u8> {
    let mut edit = Disc::parse(image).unwrap().edit();
    edit.replace(path, bytes).unwrap();
    edit.finish_as_ppf("Test").unwrap().0
}

fn applied(patch: &[u8], image: &[u8]) -> Result<Vec<u8>, Error> {
    Ok(Ppf::parse(patch)?.apply(image)?.0)
}

/// A patch without a check block, with `body` after its header.
fn literal(has_undo_data: bool, body: &[u8]) -> Vec<u8> {
    let flags = [0, 0, has_undo_data.into(), 0];
    [&b"PPF30\x02"[..], &[b' '; 50], &flags, body].concat()
}

#[test]
fn a_patch_has_a_check_block_and_only_the_new_bytes() {
    let image = plain();
    let mut bytes = [2; 100];
    bytes[1] = 8;
    bytes[3] = 9;
    bytes[99] = 7;
    let expected = [
        format!("PPF30\x02{:50}\0\x01\0\0", "Test").as_bytes(),
        &image[0x9320..0x9720],
        b"\x01\xa8\0\0\0\0\0\0\x03\x08\x02\x09",
        b"\x63\xa8\0\0\0\0\0\0\x01\x07",
    ]
    .concat();
    assert_eq!(patch_for(&image, "SECOND", &bytes), expected);

    let no_change = patch_for(&image, "SECOND", &[2; 100]);
    assert_eq!(no_change.len(), 1084 + 10);
    assert!(applied(&no_change, &image).unwrap() == image);
}

#[test]
fn data_that_ends_like_a_trailer_stays_data() {
    let bytes = [&[2; 82][..], b"@END_FILE_ID.DIZ\x05\x05"].concat();
    let patch = patch_for(&plain(), "SECOND", &bytes);
    assert!(applied(&patch, &plain()).unwrap() == replaced(&plain(), "SECOND", &bytes).unwrap().0);
}

#[test]
fn undo_data_reverses_a_patch_and_shows_a_wrong_image() {
    let body = b"\x01\0\0\0\0\0\0\0\x02xyBC@BEGIN_FILE_ID.DIZHello@END_FILE_ID.DIZ\x05\0";
    let patch = literal(true, body);
    let patch = Ppf::parse(&patch).unwrap();
    assert_eq!(patch.file_id().unwrap(), b"Hello");
    let (image, warnings) = patch.apply(b"ABCD").unwrap();
    assert!(image == b"AxyD" && warnings.is_empty());
    let (_, warnings) = patch.apply(b"A??D").unwrap();
    assert!(matches!(
        *warnings,
        [Warning::UnexpectedBytes { count: 1, .. }]
    ));
    assert_eq!(patch.reversed().unwrap().apply(&image).unwrap().0, b"ABCD");
}

#[test]
fn bad_patches_are_refused() {
    let error = |patch: &[u8]| applied(patch, b"ABCD").unwrap_err();
    assert!(matches!(error(b"PPF40"), Error::NotPpf));
    assert!(matches!(error(b"PPF20"), Error::OutOfBounds(_)));
    assert!(matches!(error(b"\xd6\xc3\xc4\0\0"), Error::Foreign(_)));
    let cut = literal(false, b"\0\0\0\0\0\0\0\0\x02x");
    assert!(matches!(error(&cut), Error::OutOfBounds(_)));
    let far = literal(false, b"\xff\xff\xff\xff\xff\xff\xff\xff\x01x");
    assert!(matches!(error(&far), Error::PatchForOtherImage));
    assert!(matches!(
        Ppf::parse(&far).unwrap().reversed(),
        Err(Error::NoUndoData)
    ));
    assert!(matches!(
        error(&literal(false, &[0; 9])),
        Error::InvalidField { .. }
    ));
}

#[test]
fn a_file_is_patched_only_if_it_is_the_right_release() {
    let folder = tempfile::tempdir().unwrap();
    let cue = folder.path().join("game.cue");
    let image = folder.path().join("game.bin");
    fs::write(&cue, samples::cue_sheet("game.bin")).unwrap();
    let patch = patch_for(&raw(), "FIRST", &[7; 5000]);
    let patch = Ppf::parse(&patch).unwrap();

    fs::write(&image, samples::raw_disc()).unwrap();
    let error = patch.apply_to_file(&cue, &Job::new()).unwrap_err();
    assert!(matches!(error.innermost(), Error::PatchForOtherImage));
    assert!(fs::read(&image).unwrap() == samples::raw_disc());

    fs::write(&image, raw()).unwrap();
    patch.apply_to_file(&cue, &Job::new()).unwrap();
    assert!(fs::read(&image).unwrap() == replaced(&raw(), "FIRST", &[7; 5000]).unwrap().0);
}

/// A patch without a check block that writes each of `records` at its offset.
fn unchecked(records: &[(u64, &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for (offset, bytes) in records {
        body.extend(offset.to_le_bytes());
        body.push(bytes.len() as u8);
        body.extend(*bytes);
    }
    literal(false, &body)
}

/// The warnings for applying `patch` to `image`.
fn doubts(patch: &Ppf<'_>, image: &[u8]) -> Result<Vec<PatchWarning>, Error> {
    let (_, warnings) = patch.apply(image)?;
    let cause = |warning| match warning {
        Warning::Patch(cause) => cause,
        other => panic!("{other:?}"),
    };
    Ok(warnings.into_iter().map(cause).collect())
}

#[test]
fn version_1_has_short_offsets_and_no_trailer() {
    let patch = [&b"PPF10\0"[..], &[b' '; 50], b"\x10\0\0\0\x02hi"].concat();
    assert_eq!(patch.len(), 63);
    assert_eq!(
        applied(&patch, &[b'.'; 20]).unwrap(),
        b"................hi.."
    );

    let text = b"@END_FILE_ID.DIZ\0\0";
    let like_a_trailer = [&patch[..56], b"\0\0\0\0\x12", text].concat();
    assert_eq!(applied(&like_a_trailer, b"").unwrap(), text);
    let cut = Ppf::parse(&patch[..62]);
    assert!(matches!(cut, Err(Error::OutOfBounds(_))));
}

#[test]
fn version_2_has_a_length_a_check_block_and_a_trailer() {
    let mut image = vec![7; 0xa000];
    let mut bytes = [
        &b"PPF20\x01"[..],
        &[b' '; 50],
        b"\0\xa0\0\0",
        &[7; 1024],
        b"\x10\0\0\0\x02hi",
        b"@BEGIN_FILE_ID.DIZabc@END_FILE_ID.DIZ\x03\0\0\0",
    ]
    .concat();
    assert_eq!(bytes.len(), 1132);
    let patch = Ppf::parse(&bytes).unwrap();
    assert_eq!(patch.file_id().unwrap(), b"abc");
    assert_eq!(patch.apply(&image).unwrap().0[15..19], *b"\x07hi\x07");
    assert_eq!(doubts(&patch, &image).unwrap(), []);
    assert!(matches!(
        *doubts(&patch, &image[1..]).unwrap(),
        [PatchWarning::OtherLength {
            expected: 0xa000,
            found: 0x9fff,
            ..
        }]
    ));

    image[0x971f] = 8;
    assert!(matches!(
        patch.apply(&image),
        Err(Error::PatchForOtherImage)
    ));
    assert_eq!(
        doubts(&patch.allow_other_release(), &image).unwrap(),
        [PatchWarning::OtherRelease, PatchWarning::ProbablyForRaw]
    );

    bytes[1131] = 0xff;
    assert!(matches!(
        Ppf::parse(&bytes),
        Err(Error::InvalidField { offset: 1128, .. })
    ));
}

#[test]
fn the_records_show_which_kind_of_image_a_patch_is_for() {
    const SECTOR: u64 = 19 * 2352;
    let outcome = |records: &[(u64, &[u8])], image: Vec<u8>| {
        doubts(&Ppf::parse(&unchecked(records)).unwrap(), &image)
    };
    let with_codes = [2071, 2072, 2247, 2248].map(|at| (SECTOR + at, &b"?"[..]));
    assert!(matches!(
        outcome(&with_codes, plain()),
        Err(Error::PatchForOtherSectors {
            needs_raw: true,
            ..
        })
    ));
    let over_sync = [(SECTOR + 11, &b"?"[..])];
    assert!(matches!(
        outcome(&over_sync, raw()),
        Err(Error::PatchForOtherSectors {
            needs_raw: false,
            ..
        })
    ));
    assert_eq!(
        outcome(&over_sync, plain()).unwrap(),
        [PatchWarning::Unchecked]
    );

    let same_sync = [(SECTOR, &b"\0\xff"[..])];
    assert_eq!(outcome(&same_sync, raw()).unwrap(), []);
    for unclear in [&same_sync[..], &with_codes[..3]] {
        assert_eq!(
            outcome(unclear, plain()).unwrap(),
            [PatchWarning::ProbablyForRaw]
        );
    }

    let stale = [(SECTOR + 2352 + 24, &b"?"[..]), (SECTOR + 24, b"?")];
    assert!(matches!(
        *outcome(&stale, raw()).unwrap(),
        [PatchWarning::WrongCodes {
            sector: 19,
            count: 2,
            ..
        }]
    ));
}

#[test]
fn a_patch_with_new_codes_needs_no_check_block() {
    let ours = patch_for(&raw(), "FIRST", &[7; 5000]);
    let patch = literal(false, &ours[1084..]);
    assert_eq!(doubts(&Ppf::parse(&patch).unwrap(), &raw()).unwrap(), []);
}

#[test]
fn a_doubtful_patch_keeps_a_backup_of_each_state() {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("game.iso");
    fs::write(&image, plain()).unwrap();
    for (new, name) in [(b"a", "game.iso.bak"), (b"b", "game.iso.bak.bak")] {
        let before = fs::read(&image).unwrap();
        let patch = unchecked(&[(40_000, new)]);
        let warnings = Ppf::parse(&patch)
            .unwrap()
            .apply_to_file(&image, &Job::new());
        let [_, Warning::Patch(PatchWarning::BackupKept { backup, .. })] = &*warnings.unwrap()
        else {
            panic!("no backup was reported")
        };
        assert_eq!(*backup, folder.path().join(name));
        assert!(fs::read(backup).unwrap() == before);
        assert_eq!(fs::read(&image).unwrap()[40_000], new[0]);
    }
}

#[test]
fn a_clonecd_dump_is_changed_only_in_place() {
    for companion in ["GAME.CCD", "game.sub"] {
        let folder = tempfile::tempdir().unwrap();
        let image = folder.path().join("game.img");
        fs::write(&image, raw()).unwrap();
        fs::write(folder.path().join(companion), "").unwrap();
        let save = |len, name| {
            let mut edit = Disc::open(&image).unwrap().edit();
            edit.replace("FIRST", vec![7; len]).unwrap();
            edit.save(folder.path().join(name), &Job::new())
        };

        let before = snapshot(folder.path());
        let patch = patch_for(&raw(), "FIRST", &[7; 4097]);
        let patched = Ppf::parse(&patch)
            .unwrap()
            .apply_to_file(&image, &Job::new());
        for error in [patched.unwrap_err(), save(4097, "game.img").unwrap_err()] {
            assert!(matches!(error.innermost(), Error::CloneCdGrowth { .. }));
        }
        assert!(snapshot(folder.path()) == before);
        save(4097, "copy.bin").unwrap();
        save(4096, "game.img").unwrap();
        assert!(fs::read(&image).unwrap() == replaced(&raw(), "FIRST", &[7; 4096]).unwrap().0);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_patch_gives_the_edited_image(len in 0..7000usize) {
        let bytes = Rng::new(len as u64).bytes(len);
        for image in [plain(), raw()] {
            let patch = patch_for(&image, "FIRST", &bytes);
            let (expected, _) = replaced(&image, "FIRST", &bytes).unwrap();
            prop_assert!(applied(&patch, &image).unwrap() == expected);
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_reference_patches_apply() {
    let small = corpus::read("disc/small.bin");
    let changed = corpus::read("disc/changed.bin");
    let full = corpus::read("disc/full.ppf");
    for patch in [&corpus::read("disc/plain.ppf"), &full] {
        let (image, warnings) = Ppf::parse(patch).unwrap().apply(&small).unwrap();
        assert!(image == changed && warnings.is_empty());
    }
    let undo = Ppf::parse(&full).unwrap().reversed().unwrap();
    assert!(undo.file_id().is_some());
    assert!(undo.apply(&changed).unwrap().0 == small);
}
