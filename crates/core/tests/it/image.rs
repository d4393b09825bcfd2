use gamearc_core::{Image, ImageError, ImageLimit};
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
