//! Replacing a picture inside a file, at any depth.

use gamearc_kf2::import::{Which, replace_picture};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Depth, Error, Image, ImageLimit, Kind, Rtim, Tim, Warning, t};
use gamearc_samples::kf2 as samples;

use crate::tim::{CLEAR, RED, block};

/// A picture of the samples' size: red, with a transparent left edge.
fn red() -> Image {
    Image::from_fn(64, 64, |x, _| if x == 0 { CLEAR } else { RED })
}

fn archive_of(payload: Vec<u8>) -> Vec<u8> {
    let mut builder = t::Builder::new();
    builder.push(payload);
    builder.finish().unwrap().0
}

/// The path of each picture that is [`red`], with its number if it is in an RTIM. Any damage, such
/// as a wrong checksum, fails the test.
fn red_pictures(file: &[u8]) -> Vec<String> {
    let mut paths = Vec::new();
    Source::parse("A", file).unwrap().walk(|item| {
        let item = item.unwrap();
        if item.kind() == Kind::Tim {
            let tim = Tim::parse(item.bytes()).unwrap();
            if tim.picture().to_image().unwrap() == red() {
                paths.push(item.path().to_string());
            }
        } else if item.kind() == Kind::Rtim {
            for (number, picture) in Rtim::parse(item.bytes()).unwrap().pictures().enumerate() {
                if picture.to_image().unwrap() == red() {
                    paths.push(format!("{}-{number}", item.path()));
                }
            }
        }
    });
    paths
}

fn replace(file: &mut [u8], indices: &[usize], png_name: &str) -> Result<Vec<Warning>, Error> {
    replace_picture("A", file, indices, Which::ExportedAs(png_name), &red())
}

#[test]
fn reaches_a_picture_at_any_depth() {
    let cases: [(Vec<u8>, &[usize], &str); 7] = [
        (samples::tim(), &[], "A"),
        (samples::tim(), &[0], "A"),
        (samples::area_rtim(), &[0], "A-0"),
        (samples::sizeless_mix(), &[0], "A/0"),
        (samples::archive(), &[1], "A/1"),
        (samples::archive(), &[8, 0], "A/8/0"),
        (archive_of(samples::archive()), &[0, 7, 1], "A/0/7/1"),
    ];
    for (mut file, indices, expected) in cases {
        let warnings = replace(&mut file, indices, "new.png").unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        assert_eq!(red_pictures(&file), [expected]);
    }
}

#[test]
fn gives_the_bytes_that_the_builder_does() {
    let mut tim = Tim::parse(&samples::tim()).unwrap();
    tim.replace_image(0, &red()).unwrap();
    let expected = archive_of(tim.to_bytes());

    let mut file = archive_of(samples::tim());
    let mut whole_entry = file[t::SECTOR..].to_vec();
    let mut wrong_checksum = file.clone();
    *wrong_checksum.last_mut().unwrap() ^= 1;
    for file in [&mut file, &mut whole_entry, &mut wrong_checksum] {
        replace(file, &[0], "new.png").unwrap();
    }
    assert!(file == expected);
    assert!(wrong_checksum == expected);
    assert!(whole_entry == expected[t::SECTOR..]);
}

#[test]
fn what_follows_the_picture_in_its_slot_stays() {
    let mut file = archive_of([samples::tim(), b"unknown".to_vec()].concat());
    replace(&mut file, &[0], "new.png").unwrap();
    assert!(file[t::SECTOR + samples::tim().len()..].starts_with(b"unknown"));
}

#[test]
fn a_left_out_number_comes_from_the_exported_name_or_is_refused() {
    for (png_name, expected) in [
        ("0.png", "A/0-0"),
        ("0-2.png", "A/0-2"),
        ("0-3.PNG", "A/0-3"),
    ] {
        let mut file = samples::archive();
        replace(&mut file, &[0], png_name).unwrap();
        assert_eq!(red_pictures(&file), [expected]);
    }
    for png_name in ["new.png", "5-2.png", "00.png", "0-2 copy.png"] {
        let mut file = samples::archive();
        let error = replace(&mut file, &[0], png_name).unwrap_err();
        assert!(matches!(
            error.innermost(),
            Error::NumberNeeded { count: 4, .. }
        ));
        assert!(file == samples::archive());
    }
}

#[test]
fn no_number_is_needed_if_only_the_first_picture_fits() {
    let mut rtim = Rtim::parse(&samples::area_rtim()).unwrap();
    rtim.blocks_mut().push(block(0, 0, 2, [1, 2]));
    let mut file = rtim.to_bytes().unwrap();
    replace(&mut file, &[], "new.png").unwrap();
    assert_eq!(red_pictures(&file), ["A-0"]);
}

#[test]
fn a_left_out_palette_comes_from_the_exported_name_or_is_refused() {
    let pixels = block(320, 0, 16, [0x1111; 16 * 64]);
    let tim = Tim::new(Depth::Indexed4, pixels, Some(block(0, 480, 16, 1..=48))).to_bytes();
    let cases: [(Vec<u8>, usize, &str); 3] = [
        (tim.clone(), 0, "a.palette2.png"),
        (
            [samples::tim(), tim.clone()].concat(),
            1,
            "A-1.palette2.png",
        ),
        (archive_of(tim.clone()), 0, "0.palette2.png"),
    ];
    for (mut file, index, png_name) in cases {
        let start = file
            .windows(tim.len())
            .position(|bytes| bytes == tim)
            .unwrap();
        let error = replace(&mut file, &[index], "new.png").unwrap_err();
        assert!(
            matches!(
                error.innermost(),
                Error::NumberNeeded {
                    what: "palette",
                    count: 3,
                    ..
                }
            ),
            "{error}"
        );

        replace(&mut file, &[index], png_name).unwrap();
        let new = Tim::parse(&file[start..]).unwrap();
        let picture = new.picture();
        assert!(picture.to_image_with(2, ImageLimit::default()).unwrap() == red());
        let other_palettes = &picture.palettes().unwrap().halfwords()[..32];
        assert_eq!(other_palettes, (1..=32).collect::<Vec<_>>());
    }
}

#[test]
fn a_member_in_the_same_video_memory_stays_and_is_warned_of() {
    let mut file = [samples::tim(), samples::tim()].concat();
    let warnings = replace(&mut file, &[0], "new.png").unwrap();
    assert!(matches!(
        *warnings,
        [Warning::SharedVram {
            other: 1,
            hides_edit: true,
            ..
        }]
    ));
    assert!(file.ends_with(&samples::tim()));
}

#[test]
fn says_why_an_item_cannot_be_replaced() {
    let cases: [(Vec<u8>, &[usize], &str); 8] = [
        (samples::archive(), &[14], "A/14: there is no slot 14"),
        (samples::archive(), &[7, 4], "A/7/4: there is no member 4"),
        (samples::archive(), &[3], "A/3: it holds TMD data"),
        (
            samples::archive(),
            &[8],
            "add the number of the entry in it",
        ),
        (samples::archive(), &[1, 0], "must be a T archive or a MIX"),
        (samples::plain_disc(), &[0], "extract that first"),
        (samples::tim()[..2000].to_vec(), &[0], "the data ends at"),
        (
            samples::archive()[..5000].to_vec(),
            &[0],
            "the data ends at",
        ),
    ];
    for (mut file, indices, expected) in cases {
        let error = replace(&mut file, indices, "new.png").unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}
