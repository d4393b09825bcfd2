use gamearc_kf2::walk::{Item, Source};
use gamearc_kf2::{Kind, t};
use gamearc_samples::{Rng, kf2 as samples};

/// What a walk met, as text.
#[derive(Default)]
struct Listing {
    items: Vec<String>,
    faults: Vec<String>,
}

fn listing(name: &str, file: Vec<u8>) -> Listing {
    let mut listing = Listing::default();
    Source::parse(name, file).unwrap().walk(|item| match item {
        Ok(item) => listing.items.push(describe(item)),
        Err(fault) => listing.faults.push(fault.to_string()),
    });
    listing
}

fn describe(item: Item<'_>) -> String {
    match item.role() {
        Some(role) => format!("{} {}: {role}", item.path(), item.kind()),
        None => format!("{} {}", item.path(), item.kind()),
    }
}

#[test]
fn names_every_level_of_a_disc() {
    let Listing { items, faults } = listing("game.bin", samples::raw_disc());
    assert_eq!(faults, [""; 0]);
    for expected in [
        "CD/COM/FDAT.T/0/1 raw: collision shapes",
        "CD/COM/FDAT.T/2 raw: area 0 code",
        "CD/COM/FDAT.T/48/8 model pack: model pack 1",
        "CD/COM/FDAT.T/48/7/2 MO",
        "CD/COM/ITEM.T/0 TMD: item model",
        "CD/COM/MO.T/128 MO: object model 0",
        "CD/COM/VAB.T/1 VB: common sound body",
        "CD/COM/VAB.T/320 SEQ: music 0",
        "OP/OP.D/2 VB",
    ] {
        assert!(
            items.iter().any(|item| item == expected),
            "{expected} is not in {items:#?}"
        );
    }
}

#[test]
fn a_bad_entry_is_reported_and_the_walk_goes_on() {
    let mut builder = t::Archive::parse(samples::fdat()).unwrap().edit();
    builder.set(47, &samples::rtim()[..3000]);
    let Listing { items, faults } = listing("FDAT.T", builder.finish().unwrap().0);
    assert!(
        matches!(&*faults, [fault] if fault.starts_with("FDAT.T/47: ")),
        "{faults:?}"
    );
    assert_eq!(items.last().unwrap(), "FDAT.T/49 MO: weapon model 0");
}

#[test]
fn verifying_reaches_the_models() {
    let disc = Source::parse("game.iso", samples::plain_disc()).unwrap();
    assert!(disc.verify().is_ok());
    let mut pack = samples::model_pack();
    // The target of the first model's first frame.
    pack[4 + 64] = 9;
    let report = Source::parse("pack", pack).unwrap().verify();
    assert!(
        report.faults()[0]
            .to_string()
            .starts_with("pack/0: animation 0: there is no target 9"),
        "{report:?}"
    );
}

/// The role of `slot` in an `FDAT.T` that has `payload` where King's Field III has its textures.
fn role_in_longer_fdat(payload: Vec<u8>, slot: usize) -> Option<String> {
    let mut builder = t::Archive::parse(samples::fdat()).unwrap().edit();
    builder.set(96, payload);
    let (file, _) = builder.finish().unwrap();
    let archive = t::Archive::parse(file).unwrap().with_name("FDAT.T");
    let role = archive.get(slot).unwrap().role()?;
    Some(role.to_string())
}

#[test]
fn a_longer_fdat_has_the_sequels_roles_or_none() {
    assert_eq!(
        role_in_longer_fdat(samples::rtim(), 96).unwrap(),
        "common textures"
    );
    assert_eq!(role_in_longer_fdat(samples::rtim(), 47), None);
    assert_eq!(role_in_longer_fdat(samples::tim(), 0), None);
}

#[test]
fn nesting_has_a_limit() {
    for (levels, faults) in [(16, 0), (17, 1), (2000, 1)] {
        let mut file = samples::tim();
        for _ in 0..levels {
            // A sized MIX of one member.
            let len = file.len() as u32;
            file = [&len.to_le_bytes()[..], &file].concat();
        }
        assert_eq!(listing("deep", file).faults.len(), faults);
    }
}

#[test]
fn detection_tells_damage_from_other_formats() {
    let files = [
        (samples::archive(), Kind::T),
        (samples::sized_mix(), Kind::SizedMix),
        (samples::tim(), Kind::Tim),
        (samples::rtim(), Kind::Rtim),
        (samples::tmd(), Kind::Tmd),
        (samples::rtmd(), Kind::Rtmd),
        (samples::mo(), Kind::Mo),
        (samples::static_mo(), Kind::Mo),
        (samples::raw_disc(), Kind::Disc),
    ];
    for (file, kind) in files {
        for len in [file.len(), file.len() - 1, file.len() / 2, 150] {
            assert_eq!(
                Kind::detect(&file[..len]),
                Some(kind),
                "{len} of {} bytes",
                file.len()
            );
        }
    }
    let mut rng = Rng::new(3);
    for len in (0..2000).chain([1 << 16; 50]) {
        assert_eq!(Kind::detect(&rng.bytes(len)), None);
    }
    let text = "The file is on track.\n".repeat(999);
    for other in [
        text.as_bytes(),
        &[0; 4096],
        b"\0\0\x01\0\x01\0\x10\x10",
        b"\0\0\0\x18ftypmp42",
    ] {
        assert_eq!(Kind::detect(other), None);
    }
}

#[test]
fn folders_in_a_name_do_not_hide_the_roles() {
    let expected = listing("FDAT.T", samples::fdat()).items;
    assert!(expected.contains(&"FDAT.T/47 RTIM: common textures".to_owned()));
    for name in ["CD/COM/FDAT.T", "CD\\COM\\FDAT.T"] {
        assert_eq!(listing(name, samples::fdat()).items, expected);
        let archive = t::Archive::parse(samples::fdat()).unwrap().with_name(name);
        assert!(archive.get(47).unwrap().role().is_some());
    }
}
