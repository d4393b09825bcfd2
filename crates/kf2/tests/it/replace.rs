//! Putting a new picture into a TIM or RTIM.

use gamearc_kf2::{Block, Colour16, Depth, Error, Image, Rtim, Tim, Warning};
use gamearc_samples::Rng;
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::tim::{BLACK, CLEAR, RED, block};

const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];

fn row(pixels: [[u8; 4]; 4]) -> Image {
    Image::new(4, 1, pixels.concat()).unwrap()
}

#[test]
fn keeps_the_transparency_bit_and_opaque_black() {
    let old = [0x83e0, 0x03e0, 0x0123, 0x0124];
    let pixels = block(8, 9, 1, [0x3210]);
    let mut direct = Tim::new(Depth::Direct16, block(8, 9, 4, old), None);
    let mut indexed = Tim::new(Depth::Indexed4, pixels.clone(), Some(block(0, 480, 4, old)));
    let image = row([RED, BLUE, BLACK, [9, 9, 9, 0]]);
    for tim in [&mut direct, &mut indexed] {
        assert!(tim.replace_image(0, &image).unwrap().is_empty());
        let colours = tim.blocks().next().unwrap();
        assert_eq!(colours.halfwords(), [0x801f, 0x7c00, 0x8000, 0]);
    }
    assert_eq!(*indexed.picture().pixels(), pixels);

    let too_narrow = Image::from_fn(3, 1, |_, _| RED);
    let error = direct.replace_image(0, &too_narrow).unwrap_err();
    assert!(matches!(
        error,
        Error::WrongSize {
            expected: [4, 1],
            found: [3, 1],
            ..
        }
    ));
}

#[test]
fn colours_that_the_palette_has_leave_it_alone() {
    let palettes = block(0, 480, 16, (0..32).map(|entry| entry * 31));
    let pixels = block(0, 0, 1, [0x3310]);
    let mut tim = Tim::new(Depth::Indexed4, pixels, Some(palettes.clone()));

    let warnings = tim.replace_image(0, &row([RED, RED, CLEAR, RED])).unwrap();
    assert!(warnings.is_empty());
    assert_eq!(tim.picture().palettes(), Some(&palettes));
    assert_eq!(tim.picture().indices().unwrap(), [1, 1, 0, 1]);

    let warnings = tim.replace_image(0, &row([BLUE, RED, CLEAR, RED])).unwrap();
    assert!(matches!(*warnings, [Warning::OtherPalettes { .. }]));
}

#[test]
fn too_many_colours_are_reduced_or_refused() {
    let image = Image::from_fn(32, 32, |x, y| match x {
        0 => CLEAR,
        _ => [x as u8 * 8, y as u8 * 8, 0, 255],
    });
    let result = Tim::from_image(&image, Depth::Indexed4, [0, 0], [0, 480]);
    if !cfg!(feature = "quantize") {
        assert!(matches!(
            result,
            Err(Error::TooManyColours { limit: 16, .. })
        ));
        return;
    }
    let (tim, warnings) = result.unwrap();
    assert!(matches!(
        *warnings,
        [Warning::ColoursReduced {
            found: 993,
            limit: 16,
            ..
        }]
    ));
    let reduced = tim.picture().to_image().unwrap();
    for (new, old) in reduced.pixels().iter().zip(image.pixels()) {
        assert_eq!(new[3], old[3]);
        for channel in 0..3 {
            assert!(new[channel].abs_diff(old[channel]) < 72, "{old:?} {new:?}");
        }
    }
}

/// A palette at row `palette_y`, whose colours all have `tint` added, and four pixels at `x`.
fn pair(x: u16, palette_y: u16, tint: u16) -> [Block; 2] {
    let palette = block(0, palette_y, 16, (1..=16).map(|entry| entry + tint));
    [palette, block(x, 0, 1, [0x3310])]
}

#[test]
fn every_copy_of_a_texture_is_replaced() {
    let image = row([BLUE, BLUE, RED, CLEAR]);
    let before = Rtim::new([pair(320, 480, 0), pair(384, 481, 0), pair(320, 482, 0x400)].concat());
    let mut rtim = before.clone();
    let warnings = rtim.replace_image(0, &image).unwrap();
    assert!(matches!(
        *warnings,
        [Warning::OtherPalettes { count: 1, .. }]
    ));
    let shows_image =
        [0, 1, 2].map(|index| rtim.picture(index).unwrap().to_image().unwrap() == image);
    assert_eq!(shows_image, [true, false, true]);
    assert_eq!(rtim.blocks()[2..4], before.blocks()[2..4]);

    let mut hidden = Rtim::new([pair(320, 480, 0), pair(320, 480, 0x400)].concat());
    let partly_new = row([BLUE, Colour16(2).to_rgba(), RED, CLEAR]);
    hidden.replace_image(0, &partly_new).unwrap();
    assert_eq!(hidden.picture(1).unwrap().to_image().unwrap(), partly_new);

    let mut shared = Rtim::new([pair(320, 480, 0), pair(384, 480, 0)].concat());
    let warnings = shared.replace_image(0, &image).unwrap();
    assert!(matches!(*warnings, [Warning::SharedVram { other: 1, .. }]));
}

/// The warnings for `image` in the place of a cut-out: at 4, 8 and 16 bits, in a TIM and an RTIM.
fn warnings_for_cut_out(image: &Image) -> Vec<Vec<Warning>> {
    let cut_out = row([CLEAR, RED, RED, CLEAR]);
    let mut all = Vec::new();
    for depth in [Depth::Indexed4, Depth::Indexed8, Depth::Direct16] {
        let (mut tim, _) = Tim::from_image(&cut_out, depth, [320, 0], [0, 480]).unwrap();
        let mut rtim = Rtim::new(tim.blocks().cloned().collect());
        all.push(tim.replace_image(0, image).unwrap());
        all.push(rtim.replace_image(0, image).unwrap());
    }
    all
}

#[test]
fn partial_alpha_is_warned_of() {
    let faint = row([[255, 0, 0, 1], [255, 0, 0, 127], [255, 0, 0, 128], CLEAR]);
    for warnings in warnings_for_cut_out(&faint) {
        assert!(matches!(
            *warnings,
            [Warning::AlphaRounded {
                to_transparent: 2,
                to_opaque: 1,
                ..
            }]
        ));
    }
}

#[test]
fn missing_alpha_is_warned_of_unless_the_picture_is_new() {
    let flattened = row([WHITE, RED, RED, WHITE]);
    for warnings in warnings_for_cut_out(&flattened) {
        assert!(matches!(
            *warnings,
            [Warning::TransparencyLost { count: 2, .. }]
        ));
    }
    let (_, warnings) = Tim::from_image(&flattened, Depth::Indexed4, [0, 0], [0, 480]).unwrap();
    assert!(warnings.is_empty());
}

#[test]
fn pictures_without_transparency_or_colour_say_what_they_drop() {
    let image = row([CLEAR, RED, WHITE, [0, 0, 0, 100]]);
    let (_, warnings) = Tim::from_image(&image, Depth::Direct24, [0, 0], [0, 0]).unwrap();
    assert!(matches!(
        *warnings,
        [Warning::AlphaRounded {
            to_transparent: 0,
            to_opaque: 2,
            ..
        }]
    ));

    let mut grey = Tim::new(Depth::Indexed4, block(0, 0, 1, [0]), None);
    let warnings = grey.replace_image(0, &image).unwrap();
    assert!(matches!(
        *warnings,
        [
            Warning::AlphaRounded { to_opaque: 2, .. },
            Warning::StoredAsGrey { count: 1, .. }
        ]
    ));
}

/// Replaces a random 4-bit picture by one of 16 random colours, which have only the bits of `mask`.
fn check_sixteen_colours(seed: u64, mask: u16) {
    let mut rng = Rng::new(seed);
    let mut noise =
        |count, mask: u16| -> Vec<u16> { (0..count).map(|_| rng.word() as u16 & mask).collect() };
    let pixels = block(0, 0, 4, noise(32, 0xffff));
    let palette = block(0, 480, 16, noise(16, mask));
    let mut tim = Tim::new(Depth::Indexed4, pixels, Some(palette));
    let colours = noise(16, mask);
    let choices = noise(128, 15);
    let image = Image::from_fn(16, 8, |x, y| {
        let choice = choices[(16 * y + x) as usize];
        Colour16(colours[usize::from(choice)]).to_rgba()
    });

    let had_transparency = tim.picture().to_image().unwrap().pixels().contains(&CLEAR);
    let warnings = tim.replace_image(0, &image).unwrap();
    if had_transparency && !image.pixels().contains(&CLEAR) {
        assert!(matches!(*warnings, [Warning::TransparencyLost { .. }]));
    } else {
        assert!(warnings.is_empty());
    }
    assert!(tim.picture().to_image().unwrap() == image);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn sixteen_colours_always_come_back_exactly(
        seed: u64,
        mask in prop::sample::select(vec![0xffffu16, 0x801f]),
    ) {
        check_sixteen_colours(seed, mask);
    }
}
