use std::fs;

use gamearc_core::Job;
use gamearc_rff::sound::{self, Audio, Import, Sfx};
use gamearc_rff::{Archive, Builder, Error, Flags, Version, Warning};
use gamearc_samples::testing::{self, snapshot};
use proptest::prelude::*;

use crate::{built, listing, row};

const GONG: [u8; 5] = [128, 255, 0, 7, 128];

/// An SFX of volume 55 and a pitch range of 3.
fn sfx(format: i32, loop_start: i32, sample: &str) -> Vec<u8> {
    pitched_sfx(0x1_0000, format, loop_start, sample)
}

pub fn pitched_sfx(pitch: i32, format: i32, loop_start: i32, sample: &str) -> Vec<u8> {
    let numbers = [55, pitch, 3, format, loop_start].map(i32::to_le_bytes);
    [numbers.as_flattened(), sample.as_bytes(), b"\0"].concat()
}

/// GONG and BIGGONG share a RAW, WIND loops, and no SFX names VOICE.
fn game() -> Archive<Vec<u8>> {
    let mut builder = Builder::new(Version::V301);
    for (name, data) in [
        ("GONG.RAW", &GONG[..]),
        ("WIND.RAW", &[1; 8]),
        ("VOICE.RAW", &[2; 3]),
    ] {
        builder
            .add(name, data)
            .unwrap()
            .set_flags(Flags::ENCIPHERED)
            .unwrap();
    }
    builder
        .add("GONG.SFX", sfx(6, -1, "gong"))
        .unwrap()
        .set_id(1);
    builder
        .add("BIGGONG.SFX", sfx(0, -1, "gong"))
        .unwrap()
        .set_id(2);
    builder
        .add("WIND.SFX", sfx(12, 4, "Wind"))
        .unwrap()
        .set_id(3);
    built(builder)
}

fn audio(rate: u32, samples: &[u8]) -> Audio {
    Audio::from_8_bit(1, rate, samples).unwrap()
}

/// The game after an import, and the warnings. A second import of the same files changes nothing.
fn imported(files: &[(&str, Audio)]) -> Result<(Archive<Vec<u8>>, Vec<Warning>), Error> {
    let mut import = Import::new();
    for (name, audio) in files {
        import.add(*name, audio.clone());
    }
    let imported = import.apply(game())?;
    let archive = built(imported.builder);
    let again = import.apply(Archive::parse(archive.source())?)?;
    assert_eq!(again.changes, []);
    Ok((archive, imported.warnings))
}

fn data(archive: &Archive<Vec<u8>>, name: &str) -> Vec<u8> {
    archive.read(archive.find(name).unwrap()).unwrap().into()
}

#[test]
fn the_format_gives_the_rate() {
    for (formats, rate) in [
        (&[-1, 0, 4, 13][..], 11_025),
        (&[5, 8], 22_050),
        (&[9, 12], 44_100),
    ] {
        for &format in formats {
            assert_eq!(Sfx::parse(&sfx(format, -1, "a")).unwrap().rate(), rate);
        }
    }
}

#[test]
fn an_export_has_the_raws_bytes_and_imports_as_no_change() {
    let folder = tempfile::tempdir().unwrap();
    let exported = sound::export(&game(), folder.path(), &Job::new()).unwrap();
    assert!(exported.report.is_ok() && exported.report.warnings().is_empty());
    let names: Vec<_> = snapshot(folder.path()).into_keys().collect();
    assert_eq!(
        names,
        ["BIGGONG.2.wav", "GONG.1.wav", "VOICE.wav", "WIND.3.wav"]
    );
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    let gong = b"RIFF\x2a\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x22\x56\0\0\x22\x56\0\0\x01\0\x08\0\
                 data\x05\0\0\0\x80\xff\0\x07\x80\0";
    assert_eq!(read("GONG.1.wav"), gong);
    assert_eq!(
        Audio::from_wav(&read("VOICE.wav")).unwrap(),
        audio(11_025, &[2; 3])
    );
    let wind = Audio::from_wav(&read("WIND.3.wav")).unwrap();
    assert_eq!((wind.rate(), wind.loop_range()), (44_100, Some(4..8)));

    // An editor has saved one with 16 bits and without its loop.
    let resaved = audio(44_100, &[1; 8]).to_wav().unwrap();
    fs::write(folder.path().join("WIND.3.wav"), resaved).unwrap();
    fs::write(folder.path().join("GONG.1.ogg"), "OggS").unwrap();
    let imported = Import::from_folder(folder.path())
        .unwrap()
        .apply(game())
        .unwrap();
    assert_eq!(imported.changes, []);
    let ignored = folder.path().join("GONG.1.ogg");
    assert_eq!(imported.warnings, [Warning::IgnoredFile(ignored)]);
    assert_eq!(built(imported.builder).source(), game().source());
}

#[test]
fn odd_sounds_are_exported_or_reported() {
    let mut builder = game().edit();
    builder.add("CON.SFX", sfx(1, 5, "gong")).unwrap().set_id(2);
    builder.add("NOID.SFX", sfx(1, -1, "voice")).unwrap();
    builder
        .add("LOST.SFX", sfx(1, -1, "lost"))
        .unwrap()
        .set_id(4);
    builder.add("SHORT.SFX", [1; 4]).unwrap().set_id(5);
    let archive = built(builder);
    let folder = tempfile::tempdir().unwrap();
    let report = sound::export(&archive, folder.path(), &Job::new())
        .unwrap()
        .report;
    let names: Vec<_> = snapshot(folder.path()).into_keys().collect();
    assert_eq!(
        names,
        ["%43ON.2.wav", "GONG.1.wav", "NOID.SFX.wav", "WIND.3.wav"]
    );
    let [Error::InSound { sound, cause, .. }] = report.faults() else {
        panic!("{report:?}");
    };
    assert_eq!(sound, "SHORT.SFX");
    assert!(matches!(**cause, Error::ShortSfx(_)));
    let warnings = report.warnings();
    assert!(warnings.contains(&Warning::ShadowedSound("BIGGONG.SFX".parse().unwrap())));
    assert!(warnings.contains(&Warning::LoopBeyondSample("CON.SFX".parse().unwrap())));
    let lost = "LOST.RAW".parse().unwrap();
    assert!(warnings.iter().any(
        |warning| matches!(warning, Warning::MissingSample { sample, .. } if *sample == lost)
    ));
    let imported = Import::from_folder(folder.path())
        .unwrap()
        .apply(archive)
        .unwrap();
    assert_eq!(imported.changes, []);
}

#[test]
fn a_replacement_keeps_the_id_flags_and_volume() {
    let looped = audio(22_050, &[9, 8, 7, 6]).with_loop(1..3).unwrap();
    let (archive, warnings) = imported(&[("wind.0x3.WAV", looped)]).unwrap();
    let mut expected = listing(&game());
    expected[1].data = vec![9, 8, 7];
    expected[5].data = sfx(5, 1, "Wind");
    assert_eq!(listing(&archive), expected);
    assert!(warnings.contains(&Warning::CutAfterLoop("wind.0x3.WAV".into())));
}

#[test]
fn a_new_id_makes_both_entries_and_overwrites_no_raw() {
    let files = [
        ("bell.12000.wav", audio(44_100, &[3])),
        ("VOICE.12001.wav", audio(11_025, &[4])),
    ];
    let (archive, warnings) = imported(&files).unwrap();
    let mut expected = listing(&game());
    let bell = b"\x50\0\0\0\0\0\x01\0\0\0\0\0\x09\0\0\0\xff\xff\xff\xffBELL\0";
    let voice = b"\x50\0\0\0\0\0\x01\0\0\0\0\0\x01\0\0\0\xff\xff\xff\xffVOICE2\0";
    expected.extend([
        row("BELL.RAW", None, 0, &[3]),
        row("BELL.SFX", Some(12000), 1, bell),
        row("VOICE2.RAW", None, 0, &[4]),
        row("VOICE.SFX", Some(12001), 1, voice),
    ]);
    assert_eq!((listing(&archive), warnings), (expected, vec![]));
}

#[test]
fn sounds_that_share_a_raw_are_edited_apart() {
    let (archive, warnings) = imported(&[("GONG.1.wav", audio(22_050, &[5]))]).unwrap();
    assert_eq!(data(&archive, "GONG.RAW"), GONG);
    assert_eq!(data(&archive, "GONG2.RAW"), [5]);
    assert_eq!(data(&archive, "GONG.SFX"), sfx(6, -1, "GONG2"));
    let gong = "GONG.RAW".parse().unwrap();
    assert!(matches!(*warnings, [Warning::SampleUnshared { shared, .. }] if shared == gong));

    for (second, entries) in [(5, 6), (6, 7)] {
        let files = [
            ("GONG.1.wav", audio(22_050, &[5])),
            ("BIGGONG.2.wav", audio(11_025, &[second])),
        ];
        let (archive, _) = imported(&files).unwrap();
        assert_eq!(archive.entries().len(), entries);
        for (id, (_, expected)) in (1_u32..).zip(files) {
            assert_eq!(
                archive.sound(archive.find_id("SFX", id).unwrap()).unwrap(),
                expected
            );
        }
    }

    let (faster, _) = imported(&[("GONG.1.wav", audio(44_100, &GONG))]).unwrap();
    assert_eq!(data(&faster, "GONG.SFX"), sfx(9, -1, "gong"));
}

#[test]
fn a_change_in_looping_is_reported() {
    for (len, loop_start, expected) in [
        (8, 4, Warning::LoopKept("WIND.3.wav".into())),
        (9, -1, Warning::LoopLost("WIND.3.wav".into())),
    ] {
        let (archive, warnings) =
            imported(&[("WIND.3.wav", audio(44_100, &vec![7; len]))]).unwrap();
        assert_eq!(data(&archive, "WIND.SFX"), sfx(12, loop_start, "Wind"));
        assert!(warnings.contains(&expected), "{warnings:?}");
    }
    let looped = audio(11_025, &[2; 3]).with_loop(0..3).unwrap();
    for (file, expected) in [
        ("VOICE.wav", Warning::LoopIgnored("VOICE.wav".into())),
        ("GONG.1.wav", Warning::LoopAdded("GONG.1.wav".into())),
    ] {
        let (_, warnings) = imported(&[(file, looped.clone())]).unwrap();
        assert!(warnings.contains(&expected), "{warnings:?}");
    }
}

#[test]
fn an_implausible_rate_is_refused() {
    let sound = Audio::new(1, 44, vec![1; 10]).unwrap();
    let error = imported(&[("WIND.3.wav", sound)]).unwrap_err();
    assert!(matches!(
        error.innermost(),
        Error::Wav(gamearc_media::Error::Implausible {
            found: 44,
            least: 1000,
            ..
        })
    ));
}

#[test]
fn an_import_can_be_cancelled() {
    let token = gamearc_core::CancelToken::new();
    token.cancel();
    let mut import = Import::new();
    import.add("WIND.3.wav", Audio::new(1, 16_000, vec![1; 10]).unwrap());
    let result = import.apply_with(game(), &Job::new().cancel_with(&token));
    assert!(matches!(result, Err(Error::Cancelled(_))));
    assert!(result.unwrap_err().is_cancelled());
}

#[test]
fn other_rates_are_resampled_or_refused() {
    for (file, entry, from, to) in [
        ("WIND.3.wav", "WIND.SFX", 48_000, 44_100),
        ("WIND.3.wav", "WIND.SFX", 16_000, 22_050),
        ("VOICE.wav", "VOICE.RAW", 44_100, 11_025),
    ] {
        let frames = [[0x4000, 0]].repeat(from as usize / 25);
        let result = imported(&[(file, Audio::new(2, from, frames.concat()).unwrap())]);
        if !cfg!(feature = "resample") {
            assert!(matches!(
                result.unwrap_err().innermost(),
                Error::SoundRate { .. }
            ));
            continue;
        }
        let (archive, warnings) = result.unwrap();
        let sound = archive.sound(archive.find(entry).unwrap()).unwrap();
        assert_eq!((sound.rate(), sound.frames()), (to, to as usize / 25));
        assert_eq!(sound.samples()[200], 0x2000);
        assert!(warnings.contains(&Warning::MixedDown(file.into())));
        assert!(
            warnings
                .iter()
                .any(|warning| matches!(warning, Warning::Resampled { .. }))
        );
    }
}

#[test]
fn a_file_that_does_not_identify_one_sound_is_refused() {
    let sound = audio(11_025, &[1]);
    // Returns the cause of an error that names the last of the files.
    let refusal = |names: &[&str]| {
        let files: Vec<_> = names.iter().map(|&name| (name, sound.clone())).collect();
        match imported(&files).unwrap_err() {
            Error::InSound { sound, cause, .. } if sound == names[names.len() - 1] => *cause,
            other => panic!("{other:?}"),
        }
    };
    for name in ["BELL.wav", "GONG.wav", "FARTOOLONG.9.wav"] {
        assert!(matches!(refusal(&[name]), Error::BadSoundName));
    }
    let gong = "GONG.SFX".parse().unwrap();
    assert!(matches!(refusal(&["BELL.1.wav"]), Error::SoundIdTaken { owner, .. } if owner == gong));
    let twice = refusal(&["A.9.wav", "B.9.wav"]);
    assert!(matches!(twice, Error::SoundGivenTwice(other) if other == "A.9.wav"));
    let empty = imported(&[("GONG.1.wav", audio(11_025, &[]))]).unwrap_err();
    assert!(matches!(empty.innermost(), Error::EmptySound));
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(
        Import::from_folder(folder.path()),
        Err(Error::NoSounds(_))
    ));
}

proptest! {
    #![proptest_config(testing::seeded(64))]

    #[test]
    fn any_sfx_keeps_its_bytes(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        let written = Sfx::parse(&bytes).ok().map(|sfx| sfx.to_bytes());
        prop_assert_eq!(written, (bytes.len() >= 20).then_some(bytes));
    }
}
