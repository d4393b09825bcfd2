//! Writing and applying patches.

use std::fs;

use gamearc_kf2::disc::{Disc, Ppf};
use gamearc_kf2::{Error, Job, Warning};
use gamearc_samples::testing::seeded;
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
    assert!(matches!(error(b"PPF20"), Error::NotPpf));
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
