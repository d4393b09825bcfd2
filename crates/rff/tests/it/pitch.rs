//! An SFX's pitch in exports and imports.

use gamearc_core::Job;
use gamearc_rff::sound::{self, Audio, Import, Sfx};
use gamearc_rff::{Archive, Builder, Version, Warning};

use crate::built;
use crate::wav::pitched_sfx;

const AXE: [u8; 4] = [1, 2, 3, 4];

/// One sound, which plays at 46,883 Hz.
fn game() -> Archive<Vec<u8>> {
    let mut builder = Builder::new(Version::V301);
    builder.add("AXE.RAW", AXE).unwrap();
    let sfx = pitched_sfx(0x2_2050, 6, -1, "axe");
    builder.add("AXE.SFX", sfx).unwrap().set_id(1);
    built(builder)
}

/// The SFX, the RAW and the warnings after an import.
fn imported(rate: u32, samples: &[u8]) -> (Vec<u8>, Vec<u8>, Vec<Warning>) {
    let audio = Audio::from_8_bit(1, rate, samples).unwrap();
    let imported = Import::new().add("AXE.1.wav", audio).apply(game()).unwrap();
    let archive = built(imported.builder);
    let data = |name| archive.read(archive.find(name).unwrap()).unwrap().to_vec();
    (data("AXE.SFX"), data("AXE.RAW"), imported.warnings)
}

#[test]
fn the_pitch_multiplies_the_rate_unless_nothing_would_be_left() {
    for (pitch, format, rate) in [
        (0x2_2050, 1, 23_441),
        (0x2_2050, 5, 46_883),
        (0x2_2050, 9, 93_766),
        (i32::MAX, 9, 1_445_068_799),
        (1, 5, 22_050),
        (0, 5, 22_050),
        (-0x2_0000, 5, 22_050),
    ] {
        let sfx = Sfx::parse(&pitched_sfx(pitch, format, -1, "axe")).unwrap();
        assert_eq!(sfx.to_audio(&AXE).unwrap().rate(), rate);
    }
}

#[test]
fn an_export_has_the_pitched_rate_and_imports_as_no_change() {
    let folder = tempfile::tempdir().unwrap();
    let exported = sound::export(&game(), folder.path(), &Job::new()).unwrap();
    let wav = std::fs::read(&exported.files[0]).unwrap();
    assert_eq!(wav[24..28], 46_883_u32.to_le_bytes());
    let import = Import::from_folder(folder.path()).unwrap();
    let imported = import.apply(game()).unwrap();
    assert!(imported.changes.is_empty() && imported.warnings.is_empty());
}

#[test]
fn an_edit_at_the_exported_rate_keeps_the_format_and_the_pitch() {
    let expected = (pitched_sfx(0x2_2050, 6, -1, "axe"), vec![9, 8], vec![]);
    assert_eq!(imported(46_883, &[9, 8]), expected);
}

#[test]
fn another_rate_resets_the_pitch() {
    for (rate, format) in [(22_050, 5), (44_100, 9)] {
        let (sfx, raw, warnings) = imported(rate, &[9, 8]);
        assert_eq!(sfx, pitched_sfx(0x1_0000, format, -1, "axe"));
        assert_eq!(raw, [9, 8]);
        assert!(matches!(
            *warnings,
            [Warning::PitchReset {
                pitch: 0x2_2050,
                ..
            }]
        ));
    }
}

#[test]
fn an_unedited_export_of_an_earlier_release_changes_nothing() {
    let (sfx, raw, warnings) = imported(22_050, &AXE);
    assert_eq!(sfx, pitched_sfx(0x2_2050, 6, -1, "axe"));
    assert_eq!(raw, AXE);
    assert!(matches!(*warnings, [Warning::PitchKept(_)]));
}
