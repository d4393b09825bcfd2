//! Every sample, cut short and corrupted, is read in full. What still parses must rewrite exactly.

use gamearc_kf2::disc::{Cue, Disc};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Kind, Mo, Rtim, Tim, Tmd, Vram, mix, t};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::damaged;

/// Returns whether the bytes parsed.
fn read_file(kind: Kind, bytes: &[u8]) -> bool {
    let rewritten = match kind {
        Kind::Tim => Tim::parse_truncated(bytes).map(|mut tim| {
            Vram::new().load(tim.blocks());
            if let Ok(image) = tim.picture().to_image() {
                tim.replace_image(0, &image).unwrap();
            }
            tim.to_bytes()
        }),
        Kind::Rtim => Rtim::parse(bytes).map(|rtim| {
            assert!(rtim.pictures().all(|picture| picture.to_image().is_ok()));
            rtim.to_bytes().unwrap()
        }),
        Kind::Tmd | Kind::Rtmd => Tmd::parse(bytes).map(|tmd| {
            use_model(&Mo::new(tmd.clone()));
            tmd.to_bytes().unwrap()
        }),
        Kind::Mo => Mo::parse(bytes)
            .inspect(use_model)
            .map(|model| model.to_bytes().unwrap()),
        Kind::T => t::Archive::parse(bytes).map(|archive| {
            let _ = archive.verify();
            crate::t::repack(&archive)
        }),
        _ => mix::Archive::parse(bytes).map(|mix| {
            let _ = mix.verify();
            crate::mix::repack(&mix)
        }),
    };
    rewritten
        .inspect(|rewritten| assert!(rewritten == bytes, "a damaged {kind} changed"))
        .is_ok()
}

fn use_model(model: &Mo) {
    let is_sound = model.verify().is_ok();
    for animation in 0..model.animations().len() {
        assert!(
            [0, 2000, 4096]
                .iter()
                .all(|&phase| model.pose(animation, phase).is_ok())
                || !is_sound
        );
    }
    #[cfg(feature = "gltf")]
    assert!(model.to_glb(&gamearc_kf2::gltf::Options::new()).is_ok() || !is_sound);
}

fn walk(bytes: Vec<u8>) {
    if let Ok(source) = Source::parse("FDAT.T", bytes) {
        source.walk(|item| _ = item.map(|item| read_file(item.kind(), item.bytes())));
    }
}

#[test]
fn single_files() {
    let grouped = Tmd::parse(&samples::tmd())
        .unwrap()
        .with_variant(gamearc_kf2::tmd::Variant::ShadowTower);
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
        let parsed = damaged(&sample, 400)
            .filter(|bytes| read_file(kind, bytes))
            .count();
        assert!(
            (1..400).contains(&parsed),
            "{parsed} of the damaged {kind} files parsed"
        );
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
        let parsed = damaged(&sample, 100)
            .filter(|bytes| read_file(kind, bytes))
            .count();
        assert!(
            (1..100).contains(&parsed),
            "{parsed} of the damaged {kind} files parsed"
        );
        damaged(&sample, 100).for_each(walk);
    }
}

#[test]
fn discs_and_sheets() {
    let plain = samples::iso(&[("A/B/C.TIM", samples::tim()), ("D", samples::seq())]);
    for (image, size) in [(samples::raw_sectors(&plain), 2352), (plain, 2048)] {
        // The damage should fall on the descriptor and the folders, and not on the empty sectors
        // before them.
        for start in (16..21).map(|sector| sector * size) {
            for image in damaged(&image[start..], 80).map(|rest| [&image[..start], &rest].concat())
            {
                let Ok(disc) = Disc::parse(&image) else {
                    continue;
                };
                for file in disc.entries() {
                    assert!(
                        file.read()
                            .map_or(true, |bytes| bytes.len() as u64 == file.size())
                    );
                }
                let _ = disc.verify();
                walk(image.clone());
            }
        }
    }
    for sheet in damaged(samples::cue_sheet("game.bin").as_bytes(), 2000) {
        assert!(Cue::parse(&sheet).map_or(true, |cue| !cue.file().is_empty()));
    }
}
