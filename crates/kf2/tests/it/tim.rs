use gamearc_kf2::{Block, Colour16, Depth, Error, ImageLimit, Rect, Texture, Tim, Vram};
use gamearc_samples::Rng;
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const CLEAR: [u8; 4] = [0; 4];

/// A block of `width` halfwords across, and as many rows as `halfwords` fill.
pub fn block(x: u16, y: u16, width: u16, halfwords: impl IntoIterator<Item = u16>) -> Block {
    let halfwords: Vec<_> = halfwords.into_iter().collect();
    let height = halfwords.len() as u16 / width;
    Block::new(Rect::new(x, y, width, height), halfwords).unwrap()
}

/// The pixels of a TIM, once it has been checked to rewrite exactly.
fn pixels(hex: &str) -> Vec<[u8; 4]> {
    let tim = Tim::parse(&from_hex(hex)).unwrap();
    assert_eq!(tim.to_bytes(), from_hex(hex));
    tim.picture().to_image().unwrap().pixels().to_vec()
}

#[test]
fn decodes_each_depth_and_its_quirks() {
    // A short palette, a wrong length, stray flags, a y of 512 and trailing bytes.
    let indexed = "10000000 08f62800 \
                   12000000 0000000203000100 0000 0080 1f00 \
                   05000000 0000000001000100 1230 aabb";
    assert_eq!(pixels(indexed), [RED, BLACK, CLEAR, CLEAR]);
    assert_eq!(
        pixels("10000000 00000000 0e000000 0000000001000100 f010")[1..],
        [[255; 4], BLACK, [17, 17, 17, 255]]
    );
    assert_eq!(
        pixels("10000000 01000000 0e000000 0000000001000100 0080"),
        [BLACK, [128, 128, 128, 255]]
    );
    assert_eq!(
        pixels("10000000 02000000 0e000000 0000000001000100 e360"),
        [[24, 57, 198, 255]]
    );
    assert_eq!(
        pixels("10000000 03000000 14000000 0000000002000200 010203ee 040506ee"),
        [[1, 2, 3, 255], [4, 5, 6, 255]]
    );
    let mixed = from_hex("10000000 04000000 0e000000 0000000001000100 1234");
    let mixed = Tim::parse(&mixed).unwrap();
    assert!(matches!(mixed.picture().to_image(), Err(Error::MixedDepth)));
}

#[test]
fn a_truncated_file_is_read_only_on_request() {
    let file = from_hex("10000000 02000000 14000000 0000000002000200 1f00 1f00 1f");
    assert!(matches!(Tim::parse(&file), Err(Error::OutOfBounds(_))));
    let tim = Tim::parse_truncated(&file).unwrap();
    let image = tim.picture().to_image().unwrap();
    assert_eq!(image.pixels(), [RED, RED, RED, CLEAR]);
    assert_eq!(tim.to_bytes(), file);

    let mostly_missing = from_hex("10000000 02000000 14000000 00000000ffffffff 1f00");
    assert!(Tim::parse_truncated(&mostly_missing).is_err());
}

#[test]
fn palettes_are_one_list_however_they_lie() {
    for width in [16, 64] {
        let palettes = block(0, 480, width, 0..64);
        let tim = Tim::new(Depth::Indexed4, block(0, 0, 1, [0xf]), Some(palettes));
        let image = |palette| tim.picture().to_image_with(palette, ImageLimit::default());
        assert_eq!(tim.picture().palette_count(), 4);
        assert_eq!(image(1).unwrap().pixels()[0], RED);
        assert!(matches!(
            image(4),
            Err(Error::NoSuch {
                index: 4,
                count: 4,
                ..
            })
        ));
    }
}

#[test]
fn a_side_over_the_limit_is_refused() {
    let wide = |halfwords| {
        Tim::new(Depth::Direct16, block(0, 0, halfwords, 0..halfwords), None)
            .picture()
            .to_image()
    };
    assert!(wide(16_384).is_ok());
    assert!(matches!(wide(16_385), Err(Error::Image(_))));
}

#[test]
fn polygons_find_their_texels() {
    let pixels = block(321, 258, 1, [0x0321]);
    let palette = block(32, 490, 64, 1000..1064);
    let past_both_edges = block(1023, 512, 2, [7, 8]);
    let mut vram = Vram::new();
    vram.load(&[pixels, palette, past_both_edges]);

    // Page 21 is at (320, 256). The depth codes 0, 1 and 2 are 4, 8 and 16 bits.
    let texel = |depth_code: u16, u| {
        let texture = Texture {
            tsb: 21 + 128 * depth_code,
            cba: 490 * 64 + 2,
        };
        vram.texel(texture, [u, 2]).0
    };
    assert_eq!(texel(0, 4), 1001);
    assert_eq!(texel(0, 6), 1003);
    assert_eq!(texel(1, 2), 1033);
    assert_eq!(texel(1, 3), 1003);
    assert_eq!(texel(2, 1), 0x0321);

    assert_eq!(vram.get([1023, 0]), Some(7));
    assert_eq!(vram.get([0, 0]), Some(8));
    assert_eq!(vram.get([1, 0]), None);
}

#[test]
fn every_colour_survives_rgba() {
    for colour in (0..=u16::MAX).map(Colour16) {
        assert_eq!(
            Colour16::from_rgba(colour.to_rgba()).with_stp(colour.stp()),
            colour
        );
    }
}

fn noise(rng: &mut Rng, width: u16, rows: u16) -> Block {
    block(3, 5, width, (0..width * rows).map(|_| rng.word() as u16))
}

const DEPTHS: [Depth; 4] = [
    Depth::Indexed4,
    Depth::Indexed8,
    Depth::Direct16,
    Depth::Direct24,
];

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn round_trips_and_takes_its_own_image(
        depth in prop::sample::select(&DEPTHS),
        width in 1..9u16,
        rows in 1..5u16,
        colours in 0..300u16,
        seed: u64,
    ) {
        let mut rng = Rng::new(seed);
        let pixels = noise(&mut rng, width, rows);
        let palettes = (colours > 0).then(|| noise(&mut rng, colours, 1));
        let tim = Tim::new(depth, pixels, palettes);

        let mut read = Tim::parse(&tim.to_bytes()).unwrap();
        read.replace_image(0, &tim.picture().to_image().unwrap()).unwrap();
        prop_assert_eq!(read, tim);
    }
}
