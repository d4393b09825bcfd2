//! Every sample, cut short and corrupted, is read in full. What still parses must rewrite exactly.

use gamearc_kf2::disc::{Cue, Disc};
use gamearc_kf2::tmd::Variant;
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Error, Kind, Mo, Rtim, Tim, Tmd, Vram, mix, t};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::damaged;

/// Parses `bytes` as `kind`, uses everything in them, and writes them again.
fn rewrite(kind: Kind, bytes: &[u8]) -> Result<Vec<u8>, Error> {
    match kind {
        Kind::Tim => {
            let mut tim = Tim::parse_truncated(bytes)?;
            Vram::new().load(tim.blocks());
            if let Ok(image) = tim.picture().to_image() {
                tim.replace_image(0, &image).unwrap();
            }
            Ok(tim.to_bytes())
        }
        Kind::Rtim => {
            let rtim = Rtim::parse(bytes)?;
            assert!(rtim.pictures().all(|picture| picture.to_image().is_ok()));
            Ok(rtim.to_bytes().unwrap())
        }
        Kind::Tmd | Kind::Rtmd => {
            let tmd = Tmd::parse(bytes)?;
            use_model(&Mo::new(tmd.clone()));
            Ok(tmd.to_bytes().unwrap())
        }
        Kind::Mo => {
            let model = Mo::parse(bytes)?;
            use_model(&model);
            Ok(model.to_bytes().unwrap())
        }
        Kind::T => {
            let archive = t::Archive::parse(bytes)?;
            let _ = archive.verify();
            Ok(crate::t::repack(&archive))
        }
        _ => {
            let mix = mix::Archive::parse(bytes)?;
            let _ = mix.verify();
            Ok(crate::mix::repack(&mix))
        }
    }
}

/// Checks that bytes which parse also rewrite exactly, and returns whether they parsed.
fn check_file(kind: Kind, bytes: &[u8]) -> bool {
    let Ok(rewritten) = rewrite(kind, bytes) else {
        return false;
    };
    assert!(rewritten == bytes, "a damaged {kind} changed");
    true
}

/// Checks `count` damaged copies of `sample`, of which some must parse and some must not.
fn check_damaged_copies(kind: Kind, sample: &[u8], count: usize) {
    let mut parsed = 0;
    for bytes in damaged(sample, count) {
        if check_file(kind, &bytes) {
            parsed += 1;
        }
    }
    assert!(
        (1..count).contains(&parsed),
        "{parsed} of the damaged {kind} files parsed"
    );
}

/// Poses and exports a model, which may fail only if it does not verify.
fn use_model(model: &Mo) {
    let is_valid = model.verify().is_ok();
    for animation in 0..model.animations().len() {
        for phase in [0, 2000, 4096] {
            assert!(model.pose(animation, phase).is_ok() || !is_valid);
        }
    }
    #[cfg(feature = "gltf")]
    assert!(model.to_glb(&gamearc_kf2::gltf::Options::new()).is_ok() || !is_valid);
}

fn walk(bytes: Vec<u8>) {
    let Ok(source) = Source::parse("FDAT.T", bytes) else {
        return;
    };
    source.walk(|item| {
        if let Ok(item) = item {
            check_file(item.kind(), item.bytes());
        }
    });
}

fn check_disc(image: Vec<u8>) {
    let Ok(disc) = Disc::parse(&image) else {
        return;
    };
    for file in disc.entries() {
        if let Ok(bytes) = file.read() {
            assert_eq!(bytes.len() as u64, file.size());
        }
    }
    let _ = disc.verify();
    walk(image);
}

#[test]
fn single_files() {
    let grouped = Tmd::parse(&samples::tmd())
        .unwrap()
        .with_variant(Variant::ShadowTower);
    for (kind, sample) in [
        (Kind::Tim, samples::tim()),
        (Kind::Rtim, samples::rtim()),
        (Kind::Tmd, samples::every_packet()),
        (Kind::Tmd, grouped.to_bytes().unwrap()),
        (Kind::Rtmd, samples::rtmd()),
        (Kind::Mo, samples::mo()),
        (Kind::Mo, samples::static_mo()),
        (Kind::Seq, samples::seq()),
    ] {
        check_damaged_copies(kind, &sample, 400);
    }
}

#[test]
fn containers() {
    for (kind, sample) in [
        (Kind::T, samples::archive()),
        (Kind::T, samples::fdat()),
        (Kind::SizedMix, samples::sized_mix()),
        (Kind::SizelessMix, samples::sizeless_mix()),
        (Kind::ModelPack, samples::model_pack()),
    ] {
        check_damaged_copies(kind, &sample, 100);
        damaged(&sample, 100).for_each(walk);
    }
}

#[test]
fn discs_and_sheets() {
    let plain = samples::iso(&[("A/B/C.TIM", samples::tim()), ("D", samples::seq())]);
    for (image, sector_size) in [(samples::raw_sectors(&plain), 2352), (plain, 2048)] {
        // The damage should fall on the descriptor and the folders, and not on the empty sectors
        // before them.
        for sector in 16..21 {
            let (intact, rest) = image.split_at(sector * sector_size);
            for rest in damaged(rest, 80) {
                check_disc([intact, &rest].concat());
            }
        }
    }
    for sheet in damaged(samples::cue_sheet("game.bin").as_bytes(), 2000) {
        if let Ok(cue) = Cue::parse(&sheet) {
            assert!(!cue.file().is_empty());
        }
    }
}
