use gamearc_rff::script::{Options, Script};
use gamearc_rff::sound::{Audio, Import};
use gamearc_rff::{Archive, Builder, Name, Version, Warning};

/// The sample archive, in which GONG.SFX has id 12000 and plays GONG.RAW.
fn game() -> Builder {
    let bytes = gamearc_samples::rff::archive(Version::V301);
    Archive::parse(bytes).unwrap().edit()
}

fn after_script(mut builder: Builder, text: &str) -> Builder {
    let script = Script::parse(text.as_bytes(), "A.RFS", &Options::new()).unwrap();
    assert_eq!(script.apply(&mut builder).unwrap(), []);
    builder
}

fn name(text: &str) -> Name {
    text.parse().unwrap()
}

#[test]
fn a_script_that_takes_an_id_away_is_reported_once_and_verify_sees_the_result() {
    let builder = after_script(game(), r#"data "GONG.SFX": 1;"#);
    let (bytes, warnings) = builder.finish().unwrap();
    let gong = name("GONG.SFX");
    assert!(
        matches!(*warnings, [Warning::IdLost { name, id, .. }] if name == gong && id.get() == 12000)
    );

    let archive = Archive::parse(bytes).unwrap();
    assert_eq!(archive.verify().warnings(), [Warning::SoundWithoutId(gong)]);
    let (_, repeated) = archive.edit().finish().unwrap();
    assert_eq!(repeated, []);
}

#[test]
fn a_removed_sample_is_reported() {
    let mut builder = game();
    builder.entry("GONG.RAW").unwrap().remove();
    let (bytes, warnings) = builder.finish().unwrap();
    let [Warning::MissingSample { sound, sample, .. }] = *warnings else {
        panic!("{warnings:?}");
    };
    assert_eq!([sound, sample], ["GONG.SFX", "GONG.RAW"].map(name));
    assert_eq!(Archive::parse(bytes).unwrap().verify().warnings(), warnings);
}

#[test]
fn a_merge_is_judged_by_its_result() {
    let text = r#"
        data "LOUD.SFX" as 1: 255, 0x10000, 0, 5, -1, "gong";
        data "BELL.SFX" as 2: 80, 0x10000, 0, 5, -1, "bell";
        data "GONG.SFX": 80, 0x10000, 0, 5, -1, "gong";
        data "NEW.SFX": 80, 0x10000, 0, 5, -1, "gong";"#;
    let partial = crate::built(after_script(Builder::new(Version::V301), text));
    let mut builder = game();
    builder.overlay(&partial).unwrap();
    let (_, warnings) = builder.finish().unwrap();
    let [
        Warning::MissingSample { sound, sample, .. },
        Warning::SoundWithoutId(new),
    ] = *warnings
    else {
        panic!("{warnings:?}");
    };
    assert_eq!(
        [sound, sample, new],
        ["BELL.SFX", "BELL.RAW", "NEW.SFX"].map(name)
    );
}

#[test]
fn a_long_sample_name_is_reported_and_an_import_cuts_it() {
    let text = r#"
        data "EXPLOSIO.RAW": 1;
        data "BOOM.SFX" as 1: 80, 0x10000, 0, 1, -1, "explosion";"#;
    let builder = after_script(Builder::new(Version::V301), text);
    let (bytes, warnings) = builder.finish().unwrap();
    assert!(matches!(*warnings, [Warning::LongSampleName { .. }]));
    let archive = Archive::parse(bytes).unwrap();
    assert_eq!(archive.verify().warnings(), warnings);

    let audio = Audio::from_8_bit(1, 11_025, &[9]).unwrap();
    let imported = Import::new()
        .add("BOOM.1.wav", audio)
        .apply(archive)
        .unwrap();
    assert!(matches!(
        *imported.warnings,
        [Warning::SampleNameCut { .. }]
    ));
    let archive = crate::built(imported.builder);
    let sfx = archive.read(archive.find("BOOM.SFX").unwrap()).unwrap();
    assert_eq!(sfx[20..], *b"EXPLOSIO\0");
    assert_eq!(archive.verify().warnings(), []);
}
