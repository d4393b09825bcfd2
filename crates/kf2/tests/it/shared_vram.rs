//! Replacing a picture of an RTIM that shares its place or its palette with others.

use gamearc_kf2::{Block, Colour16, Depth, Error, Image, Rtim, Tim, Vram, Warning};
use gamearc_samples::Rng;
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::tim::{CLEAR, RED, block};

const BLUE: [u8; 4] = [0, 0, 255, 255];
/// The pixels of a picture that uses every entry of its palette.
const ALL_ENTRIES: [u16; 4] = [0x3210, 0x7654, 0xba98, 0xfedc];

/// Sixteen greys for (0, `y`), from nearly black up.
fn greys(y: u16) -> Block {
    block(0, y, 16, (0..16).map(|entry| (2 * entry + 1) * 0x421))
}

/// A 4-bit picture of one row for (`x`, 0).
fn pixels(x: u16, halfwords: &[u16]) -> Block {
    block(x, 0, halfwords.len() as u16, halfwords.to_vec())
}

fn images(rtim: &Rtim) -> Vec<Image> {
    rtim.pictures()
        .map(|picture| picture.to_image().unwrap())
        .collect()
}

fn with_first_pixel(image: &Image, colour: [u8; 4]) -> Image {
    let mut image = image.clone();
    image.pixels_mut()[0] = colour;
    image
}

#[test]
fn a_different_picture_in_the_same_place_stays_and_a_copy_follows() {
    let first = [greys(480), pixels(320, &[0x2121])];
    let other = [greys(480), pixels(320, &[0xc793])];
    let mut rtim = Rtim::new([first.clone(), first, other].concat());
    let before = images(&rtim);
    let edited = with_first_pixel(&before[0], before[2].pixels()[0]);

    let warnings = rtim.replace_image(0, &edited).unwrap();
    assert_eq!(images(&rtim), [edited.clone(), edited, before[2].clone()]);
    assert!(matches!(
        *warnings,
        [Warning::SharedVram {
            other: 2,
            hides_edit: true,
            ..
        }]
    ));

    let warnings = rtim.replace_image(2, &before[0]).unwrap();
    assert!(matches!(
        *warnings,
        [Warning::SharedVram {
            other: 0,
            hides_edit: false,
            ..
        }]
    ));
}

#[test]
fn a_new_colour_reaches_every_copy_of_the_palette_in_an_entry_that_is_free() {
    let mut rtim = Rtim::new(vec![
        greys(480),
        pixels(320, &[0x2221]),
        greys(480),
        pixels(384, &[0x3210]),
        greys(480),
    ]);
    let before = images(&rtim);
    let edited = with_first_pixel(&before[0], RED);
    let warnings = rtim.replace_image(0, &edited).unwrap();
    assert!(matches!(
        *warnings,
        [Warning::SharedVram {
            hides_edit: false,
            ..
        }]
    ));
    assert_eq!(images(&rtim)[..2], [edited, before[1].clone()]);

    let mut vram = Vram::new();
    vram.load(rtim.blocks());
    assert_eq!(vram.get([320, 0]), Some(0x2224));
    assert_eq!(vram.get([4, 480]), Some(0x001f));
}

#[test]
fn a_different_palette_in_the_same_place_stays_and_is_warned_of() {
    let other_palette = block(0, 480, 16, 1..=16);
    let mut rtim = Rtim::new(vec![
        greys(480),
        pixels(320, &[0x2221]),
        other_palette.clone(),
        pixels(384, &[0x3210]),
    ]);
    let edited = with_first_pixel(&images(&rtim)[0], RED);
    let warnings = rtim.replace_image(0, &edited).unwrap();
    assert_eq!(rtim.blocks()[2], other_palette);
    assert!(matches!(
        warnings[0],
        Warning::SharedVram {
            hides_edit: true,
            ..
        }
    ));
}

#[test]
fn a_full_shared_palette_gives_the_nearest_colour_and_never_fakes_transparency() {
    let mut rtim = Rtim::new(vec![
        greys(480),
        pixels(320, &[0x2222]),
        greys(480),
        pixels(384, &ALL_ENTRIES),
    ]);
    let untouched = rtim.clone();
    let before = images(&rtim);
    let refused = rtim.replace_image(0, &with_first_pixel(&before[0], CLEAR));
    assert!(matches!(
        refused,
        Err(Error::SharedPalette {
            new: 1,
            free: 0,
            ..
        })
    ));
    assert_eq!(rtim, untouched);

    let result = rtim.replace_image(0, &with_first_pixel(&before[0], [255, 255, 240, 255]));
    if cfg!(feature = "quantize") {
        assert!(matches!(
            *result.unwrap(),
            [Warning::SharedPalette {
                new: 1,
                free: 0,
                ..
            }]
        ));
        assert_eq!(
            images(&rtim),
            [with_first_pixel(&before[0], [255; 4]), before[1].clone()]
        );
    } else {
        assert!(matches!(result, Err(Error::SharedPalette { .. })));
    }
}

#[test]
fn the_palette_of_a_copy_keeps_the_entries_that_another_picture_uses() {
    let mut rtim = Rtim::new(vec![
        greys(480),
        pixels(320, &[0x1111]),
        greys(481),
        pixels(320, &[0x1111]),
        greys(481),
        pixels(384, &[0x3210]),
    ]);
    let before = images(&rtim);
    let edited = with_first_pixel(&before[0], BLUE);
    rtim.replace_image(0, &edited).unwrap();
    assert_eq!(images(&rtim), [edited.clone(), edited, before[2].clone()]);
    assert_eq!(rtim.blocks()[2], rtim.blocks()[4]);
}

/// Makes a picture dark red, so that pairs of the 16 greys get the same colour.
fn darkened(image: &Image) -> Image {
    let mut image = image.clone();
    for pixel in image.pixels_mut() {
        *pixel = Colour16::from_rgba([pixel[0] / 4 + 8, 0, 0, 255]).to_rgba();
    }
    image
}

#[test]
fn a_recolouring_changes_no_pixel_and_no_other_palette() {
    let lava = block(0, 481, 16, 1..=16);
    let shape = pixels(320, &ALL_ENTRIES);
    let mut rtim = Rtim::new(vec![greys(480), shape.clone(), lava.clone(), shape.clone()]);
    let edited = darkened(&images(&rtim)[0]);
    assert!(rtim.replace_image(0, &edited).unwrap().is_empty());
    assert_eq!(images(&rtim)[0], edited);
    assert_eq!(rtim.blocks()[1..], [shape.clone(), lava, shape.clone()]);

    // The first palette has a colour twice, where the second has two.
    let colours = [0x7fff, 0x7fff].into_iter().chain(3..=32);
    let mut tim = Tim::new(
        Depth::Indexed4,
        shape.clone(),
        Some(block(0, 480, 16, colours)),
    );
    let edited = darkened(&tim.picture().to_image().unwrap());
    assert!(tim.replace_image(0, &edited).unwrap().is_empty());
    assert_eq!(tim.picture().to_image().unwrap(), edited);
    assert_eq!(*tim.picture().pixels(), shape);
    assert!(tim.palettes_mut()[16..].iter().copied().eq(17..=32));
}

/// Six pictures, drawn from so few places, pixels and palettes that they share them in every way.
fn crowded_rtim(rng: &mut Rng) -> Rtim {
    let mut noise =
        |count, mask: u16| -> Vec<u16> { (0..count).map(|_| rng.word() as u16 & mask).collect() };
    let palettes = [noise(16, 0xffff), noise(16, 0x8003)];
    let contents = [noise(4, 0xffff), noise(4, 0x3333), noise(4, 0x7777)];
    let mut blocks = Vec::new();
    for _ in 0..6 {
        let palette = palettes[rng.below(2)].clone();
        blocks.push(block(0, 480 + rng.below(2) as u16, 16, palette));
        blocks.push(pixels(
            320 + 64 * rng.below(2) as u16,
            &contents[rng.below(3)],
        ));
    }
    Rtim::new(blocks)
}

/// Replaces a random picture of a crowded RTIM, and checks every picture afterwards.
fn check_random_edit(seed: u64) {
    let mut rng = Rng::new(seed);
    let old = crowded_rtim(&mut rng);
    let index = rng.below(6);
    let before = images(&old);
    let mut edited = before[index].clone();
    let mask = [0xffff, 0x8003][rng.below(2)];
    for _ in 0..rng.below(24) {
        edited.pixels_mut()[rng.below(16)] = Colour16(rng.word() as u16 & mask).to_rgba();
    }

    let mut new = old.clone();
    let warnings = match new.replace_image(index, &edited) {
        Ok(warnings) => warnings,
        Err(error) => {
            assert!(matches!(error, Error::SharedPalette { .. }) && new == old);
            return;
        }
    };
    let after = images(&new);
    let was_reduced = warnings
        .iter()
        .any(|warning| matches!(warning, Warning::SharedPalette { .. }));
    assert_eq!(after[index] != edited, was_reduced);

    let old_pictures: Vec<_> = old.pictures().collect();
    let new_pictures: Vec<_> = new.pictures().collect();
    for other in 0..6 {
        if old_pictures[other].pixels() == old_pictures[index].pixels() {
            assert_eq!(new_pictures[other].pixels(), new_pictures[index].pixels());
        } else {
            assert_eq!(after[other], before[other]);
        }
        if old_pictures[other].palettes() == old_pictures[index].palettes() {
            assert_eq!(
                new_pictures[other].palettes(),
                new_pictures[index].palettes()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn copies_follow_and_different_pictures_never_change(seed: u64) {
        check_random_edit(seed);
    }
}
