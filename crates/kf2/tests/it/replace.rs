//! Putting a new picture into a TIM or RTIM.

use gamearc_kf2::{Colour16, Depth, Error, Image, Rtim, Tim, Warning};
use gamearc_samples::Rng;
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::tim::{BLACK, CLEAR, RED, block};

const BLUE: [u8; 4] = [0, 0, 255, 255];

fn row(pixels: [[u8; 4]; 4]) -> Image {
    Image::new(4, 1, pixels.concat()).unwrap()
}

#[test]
fn keeps_the_transparency_bit_and_opaque_black() {
    let old = [0x83e0, 0x03e0, 0x0123, 0x0124];
    let mut direct = Tim::new(Depth::Direct16, block(8, 9, 4, old), None);
    let mut indexed = Tim::new(
        Depth::Indexed4,
        block(8, 9, 1, [0x3210]),
        Some(block(0, 480, 4, old)),
    );
    for tim in [&mut direct, &mut indexed] {
        assert!(
            tim.replace_image(0, &row([RED, BLUE, BLACK, [9, 9, 9, 0]]))
                .unwrap()
                .is_empty()
        );
        assert_eq!(
            tim.blocks().next().unwrap().halfwords(),
            [0x801f, 0x7c00, 0x8000, 0]
        );
    }
    assert_eq!(*indexed.picture().pixels(), block(8, 9, 1, [0x3210]));
    let error = direct
        .replace_image(0, &Image::from_fn(3, 1, |_, _| RED))
        .unwrap_err();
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
    let mut tim = Tim::new(
        Depth::Indexed4,
        block(0, 0, 1, [0x3210]),
        Some(palettes.clone()),
    );
    assert!(
        tim.replace_image(0, &row([RED, RED, CLEAR, RED]))
            .unwrap()
            .is_empty()
    );
    assert_eq!(
        (tim.picture().palettes(), tim.picture().indices().unwrap()),
        (Some(&palettes), vec![1, 1, 0, 1])
    );
    assert!(matches!(
        *tim.replace_image(0, &row([BLUE, RED, CLEAR, RED])).unwrap(),
        [Warning::OtherPalettes { .. }]
    ));
}

#[test]
fn too_many_colours_are_reduced_or_refused() {
    let image = Image::from_fn(32, 32, |x, y| {
        if x == 0 {
            CLEAR
        } else {
            [x as u8 * 8, y as u8 * 8, 0, 255]
        }
    });
    let result = Tim::from_image(&image, Depth::Indexed4, [0, 0], [0, 480]);
    if !cfg!(feature = "quantize") {
        return assert!(matches!(
            result,
            Err(Error::TooManyColours { limit: 16, .. })
        ));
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
    for (new, old) in tim
        .picture()
        .to_image()
        .unwrap()
        .pixels()
        .iter()
        .zip(image.pixels())
    {
        assert!(
            new[3] == old[3]
                && new
                    .iter()
                    .zip(old)
                    .all(|(new, old)| new.abs_diff(*old) < 72),
            "{old:?} {new:?}"
        );
    }
}

#[test]
fn every_copy_of_a_texture_is_replaced() {
    let pair = |x, y, tint: u16| {
        [
            block(0, y, 16, (1..=16).map(|entry| entry + tint)),
            block(x, 0, 1, [0x3210]),
        ]
    };
    let mut rtim =
        Rtim::new([pair(320, 480, 0), pair(384, 481, 0), pair(320, 482, 0x400)].concat());
    let (before, image) = (rtim.clone(), row([BLUE, BLUE, RED, CLEAR]));
    assert!(matches!(
        *rtim.replace_image(0, &image).unwrap(),
        [Warning::OtherPalettes { count: 1, .. }]
    ));
    let shown: Vec<_> = rtim
        .pictures()
        .map(|picture| picture.to_image().unwrap() == image)
        .collect();
    assert_eq!(
        (shown, &rtim.blocks()[2..4]),
        (vec![true, false, true], &before.blocks()[2..4])
    );

    let mut hidden = Rtim::new([pair(320, 480, 0), pair(320, 480, 0x400)].concat());
    let partly_new = row([BLUE, Colour16(2).to_rgba(), RED, CLEAR]);
    hidden.replace_image(0, &partly_new).unwrap();
    assert_eq!(
        hidden.pictures().last().unwrap().to_image().unwrap(),
        partly_new
    );

    let mut shared = Rtim::new([pair(320, 480, 0), pair(384, 480, 0)].concat());
    assert!(matches!(
        *shared.replace_image(0, &image).unwrap(),
        [Warning::SharedVram { other: 1, .. }]
    ));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn sixteen_colours_always_come_back_exactly(seed: u64, mask in prop::sample::select(vec![0xffffu16, 0x801f])) {
        let mut rng = Rng::new(seed);
        let mut noise = |count, mask: u16| (0..count).map(|_| rng.word() as u16 & mask).collect::<Vec<_>>();
        let mut tim = Tim::new(Depth::Indexed4, block(0, 0, 4, noise(32, 0xffff)), Some(block(0, 480, 16, noise(16, mask))));
        let (colours, choices) = (noise(16, mask), noise(128, 15));
        let image = Image::from_fn(16, 8, |x, y| Colour16(colours[usize::from(choices[(16 * y + x) as usize])]).to_rgba());
        prop_assert!(tim.replace_image(0, &image).unwrap().is_empty());
        prop_assert!(tim.picture().to_image().unwrap() == image);
    }
}
