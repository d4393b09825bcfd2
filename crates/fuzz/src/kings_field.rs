use gamearc::kf2::disc::{Cue, Disc};
use gamearc::kf2::walk::Source;
use gamearc::kf2::{Mo, Rtim, Tim, Tmd, Vram, gltf, mix as mix_format, t as t_format};

/// Reads everything in `bytes`, at any depth.
fn walk(bytes: &[u8]) {
    if let Ok(source) = Source::parse("FDAT.T", bytes) {
        _ = source.verify();
    }
}

pub fn t(bytes: &[u8]) {
    if let Ok(archive) = t_format::Archive::parse(bytes) {
        _ = archive.verify();
        assert!(archive.edit().finish().unwrap().0 == bytes);
    }
    walk(bytes);
}

pub fn mix(bytes: &[u8]) {
    if let Ok(archive) = mix_format::Archive::parse(bytes) {
        _ = archive.verify();
        assert!(archive.edit().finish().unwrap().0 == bytes);
    }
    walk(bytes);
}

pub fn tim(bytes: &[u8]) {
    let Ok(mut tim) = Tim::parse_truncated(bytes) else {
        return;
    };
    assert!(tim.to_bytes() == bytes);
    Vram::new().load(tim.blocks());
    if let Ok(mut image) = tim.picture().to_image() {
        image.pixels_mut().reverse();
        _ = tim.replace_image(0, &image);
    }
}

pub fn rtim(bytes: &[u8]) {
    let Ok(mut rtim) = Rtim::parse(bytes) else {
        return;
    };
    assert!(rtim.to_bytes().unwrap() == bytes);
    let mut last_image = None;
    for picture in rtim.pictures() {
        last_image = picture.to_image().ok();
    }
    if let Some(mut image) = last_image {
        image.pixels_mut().reverse();
        _ = rtim.replace_image(0, &image);
    }
}

fn use_model(model: &Mo) {
    _ = model.verify();
    for animation in 0..model.animations().len().min(4) {
        for phase in [0, 2000, 4096] {
            _ = model.pose(animation, phase);
        }
    }
    _ = model.to_glb(&gltf::Options::new());
}

pub fn tmd(bytes: &[u8]) {
    let Ok(tmd) = Tmd::parse(bytes) else { return };
    assert!(tmd.to_bytes().unwrap() == bytes);
    use_model(&Mo::new(tmd));
}

pub fn mo(bytes: &[u8]) {
    let Ok(model) = Mo::parse(bytes) else { return };
    assert!(model.to_bytes().unwrap() == bytes);
    use_model(&model);
}

pub fn cue(bytes: &[u8]) {
    if let Ok(cue) = Cue::parse(bytes) {
        assert!(!cue.file().is_empty());
    }
}

/// Reads a disc. The first byte chooses the size of the 16 empty sectors that go before the rest.
pub fn iso(bytes: &[u8]) {
    let Some((choice, rest)) = bytes.split_first() else {
        return;
    };
    let sector_size = if choice.is_multiple_of(2) { 2048 } else { 2352 };
    let mut image = vec![0; 16 * sector_size];
    image.extend(rest);
    let Ok(disc) = Disc::parse(&image) else {
        return;
    };
    _ = disc.verify();
    for file in disc.entries() {
        if let Ok(contents) = file.read() {
            assert_eq!(contents.len() as u64, file.size());
        }
    }
    walk(&image);
}
