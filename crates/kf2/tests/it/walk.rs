use gamearc_kf2::walk::Source;
use gamearc_kf2::{Kind, t};
use gamearc_samples::{Rng, kf2 as samples};

fn listing(name: &str, file: Vec<u8>) -> (Vec<String>, Vec<String>) {
    let (mut items, mut faults) = (Vec::new(), Vec::new());
    Source::parse(name, file).unwrap().walk(|item| match item {
        Ok(item) => {
            let role = item
                .role()
                .map(|role| format!(": {role}"))
                .unwrap_or_default();
            items.push(format!("{} {}{role}", item.path(), item.kind()));
        }
        Err(fault) => faults.push(fault.to_string()),
    });
    (items, faults)
}

#[test]
fn names_every_level_of_a_disc() {
    let (items, faults) = listing("game.bin", samples::raw_disc());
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
    let (items, faults) = listing("FDAT.T", builder.finish().unwrap().0);
    assert!(
        matches!(&*faults, [fault] if fault.starts_with("FDAT.T/47: ")),
        "{faults:?}"
    );
    assert_eq!(items.last().unwrap(), "FDAT.T/49 MO: weapon model 0");
}

#[test]
fn verifying_reaches_the_models() {
    assert!(
        Source::parse("game.iso", samples::plain_disc())
            .unwrap()
            .verify()
            .is_ok()
    );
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

#[test]
fn a_longer_fdat_has_the_sequels_roles_or_none() {
    let role_of = |textures: Vec<u8>, slot| {
        let mut builder = t::Archive::parse(samples::fdat()).unwrap().edit();
        builder.set(96, textures);
        let archive = t::Archive::parse(builder.finish().unwrap().0)
            .unwrap()
            .with_name("FDAT.T");
        archive
            .get(slot)
            .unwrap()
            .role()
            .map(|role| role.to_string())
    };
    assert_eq!(
        role_of(samples::rtim(), 96).as_deref(),
        Some("common textures")
    );
    assert_eq!(
        [role_of(samples::rtim(), 47), role_of(samples::tim(), 0)],
        [None, None]
    );
}

#[test]
fn nesting_has_a_limit() {
    let wrap = |inner: Vec<u8>, _| [&(inner.len() as u32).to_le_bytes()[..], &inner].concat();
    let faults = |levels| {
        listing("deep", (0..levels).fold(samples::tim(), wrap))
            .1
            .len()
    };
    assert_eq!([faults(16), faults(17), faults(2000)], [0, 1, 1]);
}

#[test]
fn detection_tells_damage_from_strangers() {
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
    for stranger in [
        text.as_bytes(),
        &[0; 4096],
        b"\0\0\x01\0\x01\0\x10\x10",
        b"\0\0\0\x18ftypmp42",
    ] {
        assert_eq!(Kind::detect(stranger), None);
    }
}
