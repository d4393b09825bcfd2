use std::io::Cursor;

use gamearc_core::{Grey16, Image, ImageError, ImageLimit};
use gamearc_samples::testing::from_hex;
use png::{BitDepth, ColorType};

fn one_pixel(colour: ColorType, depth: BitDepth, samples: &[u8]) -> [u8; 4] {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(vec![0, 0, 0, 7, 8, 9]);
        encoder.set_trns(vec![255, 40]);
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(samples)
        .unwrap();
    Image::from_png(&bytes).unwrap().pixels()[0]
}

#[test]
fn every_colour_type_becomes_rgba() {
    assert_eq!(
        one_pixel(ColorType::Grayscale, BitDepth::One, &[0x80]),
        [255; 4]
    );
    assert_eq!(
        one_pixel(ColorType::GrayscaleAlpha, BitDepth::Eight, &[5, 6]),
        [5, 5, 5, 6]
    );
    assert_eq!(
        one_pixel(ColorType::Indexed, BitDepth::Four, &[0x10]),
        [7, 8, 9, 40]
    );
    assert_eq!(
        one_pixel(ColorType::Rgb, BitDepth::Sixteen, &[1, 1, 2, 2, 3, 3]),
        [1, 2, 3, 255]
    );
    assert_eq!(
        one_pixel(ColorType::Rgba, BitDepth::Eight, &[1, 2, 3, 4]),
        [1, 2, 3, 4]
    );
}

#[test]
fn a_side_just_over_the_limit_is_refused() {
    let strip = |width| Image::from_fn(width, 1, |x, _| [x as u8; 4]);
    assert_eq!(
        Image::from_png(&strip(16_384).to_png().unwrap()).unwrap(),
        strip(16_384)
    );
    let over = strip(16_385).to_png().unwrap();
    assert!(matches!(
        Image::from_png(&over),
        Err(ImageError::TooLarge { width: 16_385, .. })
    ));
    assert_eq!(
        Image::from_png_with_limit(&over, ImageLimit::new(16_385)).unwrap(),
        strip(16_385)
    );
}

fn png_of(colour: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(samples).unwrap();
    writer.finish().unwrap();
    bytes
}

#[test]
fn sixteen_bit_samples_are_read_and_written_whole() {
    let heights = Grey16::new(2, 1, [0x2371, 0x00ff].into_iter()).unwrap();
    for (colour, samples) in [
        (ColorType::Grayscale, "2371 00ff"),
        (ColorType::Rgb, "2371 0001 0002 00ff 0003 0004"),
    ] {
        let png = png_of(colour, BitDepth::Sixteen, &from_hex(samples));
        assert_eq!(Grey16::from_png(&png).unwrap().unwrap(), heights);
    }
    let shallow = png_of(ColorType::Grayscale, BitDepth::Eight, &[1, 2]);
    assert_eq!(Grey16::from_png(&shallow).unwrap(), None);

    let decoder = png::Decoder::new(Cursor::new(heights.to_png().unwrap()));
    let mut samples = [0; 4];
    let frame = decoder
        .read_info()
        .unwrap()
        .next_frame(&mut samples)
        .unwrap();
    assert_eq!(frame.color_type, ColorType::Grayscale);
    assert_eq!(samples, [0x23, 0x71, 0x00, 0xff]);
}

#[test]
fn the_size_of_a_png_needs_only_its_header() {
    let png = png_of(ColorType::Grayscale, BitDepth::Eight, &[1, 2]);
    assert_eq!(Image::size_of_png(&png[..33]).unwrap(), [2, 1]);
    assert!(Image::size_of_png(&png[..20]).is_err());
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    let error = Image::reserve(1 << 30, 1 << 30).unwrap_err();
    assert!(matches!(error, ImageError::OutOfMemory { .. }));
    assert!(!error.is_cancelled());
}
