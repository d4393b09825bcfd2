//! Errors name their cause, and one cause gives one message.

use std::{fs, io};

use gamearc_kf2::disc::Disc;
use gamearc_kf2::import::{Which, replace_picture};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Error, Image, mix, t};
use gamearc_samples::{Rng, kf2 as samples};

fn starting_with(signature: &[u8]) -> Vec<u8> {
    [signature, &Rng::new(1).bytes(50_000)].concat()
}

#[test]
fn every_entry_point_names_a_compressed_or_wrapped_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.bin");
    let sheet = folder.path().join("game.cue");
    fs::write(&sheet, samples::cue_sheet("game.bin")).unwrap();
    let image = Image::from_fn(1, 1, |_, _| [0; 4]);
    let formats: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "zip"),
        (b"MComprHD", "CHD"),
        (b"ECM\0", "ECM"),
        (b"\0PBP", "PBP"),
    ];
    for (signature, name) in formats {
        let mut file = starting_with(signature);
        fs::write(&path, &file).unwrap();
        for error in [
            Source::open(&path).unwrap_err(),
            Source::open(&sheet).unwrap_err(),
            Source::parse("game.bin", file.clone()).unwrap_err(),
            Disc::open(&path).unwrap_err(),
            t::Archive::open(&path).unwrap_err(),
            mix::Archive::open(&path).unwrap_err(),
            replace_picture("game.bin", &mut file, &[0], Which::Number(0), &image).unwrap_err(),
        ] {
            assert!(
                matches!(error.innermost(), Error::Foreign(advice) if advice.contains(name)),
                "{error}"
            );
        }
    }
}

#[test]
fn a_sheet_whose_image_is_still_packed_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = folder.path().join("game.cue");
    fs::write(&sheet, samples::cue_sheet("game.bin")).unwrap();
    fs::write(folder.path().join("game.bin.ecm"), starting_with(b"ECM\0")).unwrap();
    let error = Disc::open(sheet).unwrap_err();
    assert!(
        error.to_string().contains("game.bin.ecm: it is an ECM"),
        "{error}"
    );
}

#[test]
fn the_systems_error_is_reachable() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    let error = t::Archive::open(&missing).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::NotFound);
    assert!(t::Archive::parse([0]).unwrap_err().io_error().is_none());
    #[cfg(feature = "png")]
    assert!(
        Error::from(Image::open(&missing).unwrap_err())
            .io_error()
            .is_some()
    );
}

#[test]
fn a_cut_short_image_is_one_fault() {
    let image = samples::raw_disc()[..30 * 2352].to_vec();
    let of_disc = Disc::parse(&image).unwrap().verify();
    let of_source = Source::parse("game.bin", image).unwrap().verify();
    for report in [of_disc, of_source] {
        let [fault] = report.faults() else {
            panic!("{report:?}")
        };
        assert!(matches!(fault.innermost(), Error::OutOfBounds(_)));
        assert!(matches!(fault, Error::Repeated { count: 8, .. }), "{fault}");
    }
}
