//! Reading DDS files, and making mip chains of them.

use gamearc_core::{Image, ImageError, Job};
use gamearc_media::texture::{Chain, Dds, Error, Format};
use gamearc_samples::testing::{damaged, from_hex};

const ALPHA: u32 = 0x1;
const ONLY_ALPHA: u32 = 0x2;
const RGB: u32 = 0x40;
const LUMINANCE: u32 = 0x2_0000;
const PREMULTIPLIED: u32 = 2;
const OPAQUE: u32 = 3;
const DXGI_RGBA8: u32 = 28;
const DXGI_BC3: u32 = 77;

/// A file with one level. `format` is the flags, the code, the bits of a pixel and the four masks.
fn file([width, height]: [u32; 2], format: [u32; 7], rest: &[u8]) -> Vec<u8> {
    let mut words = vec![u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width];
    words.extend([0; 14]);
    words.push(32);
    words.extend(format);
    words.extend([0x1000, 0, 0, 0, 0]);
    let mut bytes: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
    bytes.extend(rest);
    bytes
}

fn coded(size: [u32; 2], code: [u8; 4], rest: &[u8]) -> Vec<u8> {
    file(size, [4, u32::from_le_bytes(code), 0, 0, 0, 0, 0], rest)
}

fn dx10(size: [u32; 2], format: u32, alpha_mode: u32, data: &[u8]) -> Vec<u8> {
    let extension = [format, 3, 0, 1, alpha_mode].map(u32::to_le_bytes);
    coded(size, *b"DX10", &[extension.as_flattened(), data].concat())
}

fn pixels(file: &[u8]) -> Vec<[u8; 4]> {
    Dds::parse(file)
        .unwrap()
        .to_image()
        .unwrap()
        .pixels()
        .to_vec()
}

fn chain(file: &[u8], format_name: &str) -> Vec<u8> {
    let dds = Dds::parse(file).unwrap();
    Chain::from_dds(&dds, format_name, &Job::new())
        .unwrap()
        .bytes
}

#[test]
fn masks_describe_a_pixel() {
    #[rustfmt::skip]
    let forms = [
        (RGB, 24, [0xff_0000, 0xff00, 0xff, 0], "010203", [3, 2, 1, 255]),
        (RGB, 24, [0xff, 0xff00, 0xff_0000, 0], "010203", [1, 2, 3, 255]),
        (RGB, 32, [0xff_0000, 0xff00, 0xff, 0], "01020304", [3, 2, 1, 255]),
        (RGB, 32, [0xff, 0xff00, 0xff_0000, 0xff00_0000], "01020304", [1, 2, 3, 255]),
        (RGB | ALPHA, 32, [0xff_0000, 0xff00, 0xff, 0xff00_0000], "01020304", [3, 2, 1, 4]),
        (RGB, 32, [0xffff, 0xffff_0000, 0, 0], "8080 ffff", [128, 255, 0, 255]),
        (RGB, 16, [0xf800, 0x7e0, 0x1f, 0], "01fc", [255, 130, 8, 255]),
        (RGB | ALPHA, 16, [0x7c00, 0x3e0, 0x1f, 0x8000], "e003", [0, 255, 0, 0]),
        (RGB | ALPHA, 16, [0xf00, 0xf0, 0xf, 0xf000], "2143", [0x33, 0x22, 0x11, 0x44]),
        (ONLY_ALPHA, 8, [0, 0, 0, 0xff], "07", [0, 0, 0, 7]),
        (LUMINANCE, 8, [0xff, 0, 0, 0], "07", [7, 7, 7, 255]),
        (LUMINANCE, 16, [0xffff, 0, 0, 0], "0707", [7, 7, 7, 255]),
        (LUMINANCE | ALPHA, 16, [0xff, 0, 0, 0xff00], "0709", [7, 7, 7, 9]),
        // Pillow writes these two.
        (LUMINANCE, 8, [0xff00_0000, 0xff00_0000, 0xff00_0000, 0], "07", [7, 7, 7, 255]),
        (LUMINANCE | ALPHA, 16, [0xff, 0xff, 0xff, 0xff00_0000], "0709", [7, 7, 7, 9]),
    ];
    for (flags, bits, [red, green, blue, alpha], data, expected) in forms {
        let format = [flags, 0, bits, red, green, blue, alpha];
        assert_eq!(
            pixels(&file([1, 1], format, &from_hex(data))),
            [expected],
            "{format:x?}"
        );
    }
}

#[test]
fn dxgi_numbers_describe_a_pixel() {
    for (number, data, expected) in [
        (11, "0101 0202 0303 0404", [1, 2, 3, 4]),
        (24, "ff030060", [255, 0, 128, 85]),
        (49, "0102", [1, 2, 0, 255]),
        (85, "1f00", [0, 0, 255, 255]),
        (88, "01020304", [3, 2, 1, 255]),
        (115, "2143", [0x33, 0x22, 0x11, 0x44]),
    ] {
        assert_eq!(
            pixels(&dx10([1, 1], number, 0, &from_hex(data))),
            [expected],
            "{number}"
        );
    }
}

#[test]
fn sixteen_bit_luminance_keeps_its_precision_in_every_level() {
    let samples = [9001_u16, 9003, 9005, 9007].map(u16::to_le_bytes);
    let heights = file(
        [2, 2],
        [LUMINANCE, 0, 16, 0xffff, 0, 0, 0],
        samples.as_flattened(),
    );
    assert_eq!(Dds::parse(&heights).unwrap().format, Format::R16);
    let expected = [9001_u16, 9003, 9005, 9007, 9004].map(u16::to_le_bytes);
    assert_eq!(chain(&heights, "R16_unorm"), expected.as_flattened());
}

#[test]
fn rows_are_padded_only_if_the_pitch_and_the_length_say_so() {
    let format = [RGB, 0, 24, 0xff, 0xff00, 0xff_0000, 0];
    for data in ["010203 040506", "01020300 04050600"] {
        let mut file = file([1, 2], format, &from_hex(data));
        file[20] = 4;
        assert_eq!(pixels(&file), [[1, 2, 3, 255], [4, 5, 6, 255]]);
    }
}

#[test]
fn the_order_of_channels_follows_the_texture() {
    let bgra = dx10([1, 1], 87, 0, &[1, 2, 3, 4]);
    assert_eq!(chain(&bgra, "R8G8B8A8_unorm"), [3, 2, 1, 4]);
    assert_eq!(chain(&bgra, "B8G8R8A8_unorm"), [1, 2, 3, 4]);
}

#[test]
fn every_alpha_mode_gives_straight_alpha() {
    for (format, mode, stored, expected) in [
        (DXGI_RGBA8, 1, [100, 50, 20, 128], [100, 50, 20, 128]),
        (DXGI_RGBA8, 4, [100, 50, 20, 128], [100, 50, 20, 128]),
        (
            DXGI_RGBA8,
            PREMULTIPLIED,
            [100, 50, 200, 128],
            [199, 100, 255, 128],
        ),
        (DXGI_RGBA8, PREMULTIPLIED, [1, 2, 3, 0], [1, 2, 3, 0]),
        // Half of white's light is 188 on the sRGB curve.
        (
            DXGI_RGBA8 + 1,
            PREMULTIPLIED,
            [188, 0, 100, 128],
            [255, 0, 138, 128],
        ),
        (DXGI_RGBA8, OPAQUE, [100, 50, 20, 0], [100, 50, 20, 255]),
    ] {
        let file = dx10([1, 1], format, mode, &stored);
        assert_eq!(pixels(&file), [expected]);
        assert_eq!(chain(&file, "R8G8B8A8_unorm"), expected);
    }
}

#[test]
fn only_the_blocks_that_an_alpha_mode_changes_are_encoded_again() {
    let nearly_opaque = from_hex("fe00000000000000 1234 5678 9abcdef0");
    let half_red = from_hex("8400000000000000 0080 0000 00000000");
    let blocks = [&nearly_opaque[..], &half_red].concat();
    for (file, expected) in [
        (
            dx10([8, 4], DXGI_BC3, PREMULTIPLIED, &blocks),
            [255, 0, 0, 132],
        ),
        (coded([8, 4], *b"DXT4", &blocks), [255, 0, 0, 132]),
        (dx10([8, 4], DXGI_BC3, OPAQUE, &blocks), [132, 0, 0, 255]),
    ] {
        let bytes = chain(&file, "BC3_unorm_block");
        assert_eq!(bytes[..16], nearly_opaque);
        let second = Format::Bc3.decode(bytes[16..32].to_vec(), 4, 4).unwrap();
        assert_eq!(second, Image::from_fn(4, 4, |_, _| expected));
    }
}

#[test]
fn what_cannot_be_read_for_certain_is_refused() {
    let masked = |format| file([1, 1], format, &[0; 4]);
    for (file, expected) in [
        (
            masked([RGB, 0, 32, 0x3ff, 0xf_fc00, 0x3ff0_0000, 0]),
            "10-bit",
        ),
        (
            masked([RGB, 0, 16, 0xff_0000, 0xff00, 0xff, 0]),
            "pixel format",
        ),
        (masked([RGB, 0, 8, 0b101, 0, 0, 0]), "pixel format"),
        (masked([RGB, 0, 0, 0, 0, 0, 0]), "pixel format"),
        (
            masked([0x8_0000 | ALPHA, 0, 16, 0xff, 0, 0, 0xff00]),
            "pixel format",
        ),
        (dx10([1, 1], 10, 0, &[0; 8]), "DXGI 10"),
        (dx10([1, 1], DXGI_RGBA8, 5, &[0; 4]), "alpha mode"),
        (dx10([0, 1], DXGI_RGBA8, 0, &[0; 4]), "Empty"),
        (dx10([u32::MAX; 2], DXGI_RGBA8, 0, &[]), "TooLarge"),
        (
            dx10([16_384; 2], DXGI_RGBA8, 0, &[]),
            "expected: 1073741824",
        ),
    ] {
        let refusal = format!("{:?}", Dds::parse(&file).unwrap_err());
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[test]
fn a_level_that_would_take_over_256_mib_is_not_decoded() {
    let file = coded([16_384, 4100], *b"DXT1", &vec![0; 16_384 * 4100 / 2]);
    assert!(matches!(
        Dds::parse(&file).unwrap().to_image(),
        Err(Error::Image(ImageError::TooLarge { limit: 8192, .. }))
    ));
}

#[test]
fn damaged_files_are_refused_or_give_a_whole_chain() {
    let samples = [
        file([3, 2], [RGB, 0, 24, 0xff_0000, 0xff00, 0xff, 0], &[9; 64]),
        dx10([5, 4], DXGI_BC3, PREMULTIPLIED, &[9; 64]),
    ];
    for (sample, name) in samples.iter().zip(["R8G8B8A8_srgb", "BC3_unorm_block"]) {
        let format = Format::from_name(name).unwrap();
        let readable = damaged(sample, 2000).filter_map(|file| Dds::parse(&file).ok());
        for dds in readable.filter(|dds| format.accepts(dds.format)) {
            let chain = Chain::from_dds(&dds, name, &Job::new()).unwrap();
            let lens = gamearc_media::texture::level_lens(format, chain.width, chain.height);
            assert_eq!(chain.bytes.len(), lens.sum::<usize>());
        }
    }
}

#[test]
fn cancelled_encoding_is_distinguished_from_other_errors() {
    let token = gamearc_core::CancelToken::new();
    token.cancel();
    let job = Job::new().cancel_with(&token);
    let picture = Image::from_fn(4, 4, |_, _| [0; 4]);
    let error = |format| Chain::encode(&picture, format, &job).unwrap_err();
    assert!(error("BC7_unorm_block").is_cancelled());
    assert!(!error("unknown").is_cancelled());
}
