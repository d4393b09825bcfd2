//! Checks that messages include their facts. The other tests match on variants, not on wording.

use gamearc_rff::script::{Options, Script};
use gamearc_rff::sound::{Audio, Import};
use gamearc_rff::{Archive, Version};
use gamearc_samples::testing::assert_mentions;

use crate::{plain_archive, record};

fn game() -> Archive<Vec<u8>> {
    Archive::parse(gamearc_samples::rff::archive(Version::V301)).unwrap()
}

#[test]
fn an_archive_error_names_the_file_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("MOD.RFF");
    for (bytes, fact) in [
        (&b"RFF\x1a\x00\x04"[..], "0x400"),
        (b"PK\x03\x04", "zip"),
        (b"KenS", "KenS"),
    ] {
        std::fs::write(&path, bytes).unwrap();
        assert_mentions(&Archive::open(&path).unwrap_err(), &["MOD.RFF", fact]);
    }
}

#[test]
fn a_script_error_names_the_line_and_the_tokens() {
    let error = Script::parse(b"\nload", "A.RFS", &Options::new()).unwrap_err();
    assert_mentions(&error, &["A.RFS", "line 2", "`resource`", "`load`"]);
}

#[test]
fn sound_messages_name_the_entry_and_its_id() {
    let audio = Audio::from_8_bit(1, 11_025, &[1]).unwrap();
    let error = Import::new()
        .add("BELL.12000.wav", audio)
        .apply(game())
        .unwrap_err();
    assert_mentions(&error, &["BELL.12000.wav", "id 12000", "GONG.SFX"]);

    let mut builder = game().edit();
    builder.entry("GONG.SFX").unwrap().clear_id();
    let (_, warnings) = builder.finish().unwrap();
    assert_mentions(&warnings[0], &["GONG.SFX", "`as 12000`"]);
}

#[test]
fn merged_messages_count_the_other_entries() {
    let mut records = vec![record(32, 99_999, 0, b"DATCUT\0\0\0\0\0", 0); 50];
    records.extend(vec![record(0, 0, 0, b"DATEMPTY\0\0\0", 0); 20]);
    let report = Archive::parse(plain_archive(b"", &records, b""))
        .unwrap()
        .verify();
    assert_mentions(&report.faults()[0], &["CUT.DAT", "99999 bytes", "49 more"]);
    // The first entry is described, and the next twelve are named.
    assert_mentions(&report.warnings()[0], &["EMPTY.DAT, EMPTY.DAT", "7 more"]);
}
