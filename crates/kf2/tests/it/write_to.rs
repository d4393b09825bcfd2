//! Writing the builders' results to a stream.

use std::io::ErrorKind;

use gamearc_kf2::disc::{Disc, Ppf};
use gamearc_kf2::{Error, Warning, mix, t};
use gamearc_samples::kf2 as samples;

use crate::disc_edit::{plain, raw};

/// Checks that `write_to` gives the `expected` bytes and one warning, and reports a full output.
fn check(expected: &[u8], write_to: impl Fn(&mut [u8]) -> Result<Vec<Warning>, Error>) {
    let mut out = vec![0xee; expected.len()];
    assert_eq!(write_to(&mut out).unwrap().len(), 1);
    assert!(out == expected);
    let error = write_to(&mut out[1..]).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), ErrorKind::WriteZero);
}

#[test]
fn a_t_archive_is_streamed() {
    let edit = || {
        let mut edit = t::Archive::parse(samples::fdat()).unwrap().edit();
        edit.set(2, vec![1; 100_000]);
        edit
    };
    check(&edit().finish().unwrap().0, |out| edit().write_to(out));
}

#[test]
fn a_mix_is_written() {
    check(b"\x01\0\0\0a\x02\0\0\0bc", |out| {
        let mut builder = mix::Builder::new(mix::Layout::Sized);
        builder.push("a");
        builder.push("bc");
        builder.write_to(out)
    });
}

#[test]
fn a_disc_is_streamed_as_its_patch_would_change_it() {
    for image in [plain(), raw()] {
        let edit = || {
            let mut edit = Disc::parse(&image).unwrap().edit();
            edit.replace("FIRST", [7; 5000]).unwrap();
            edit.replace("SECOND", [8; 10]).unwrap();
            edit
        };
        let (patch, _) = edit().finish_as_ppf("").unwrap();
        let (expected, _) = Ppf::parse(&patch).unwrap().apply(&image).unwrap();
        check(&expected, |out| edit().write_to(out));
    }
}

#[test]
fn a_refused_edit_writes_nothing() {
    let mut builder = t::Builder::new();
    builder
        .set(0, "valid")
        .set_as(1, "short", t::Store::Verbatim);
    let mut out = Vec::new();
    let result = builder.write_to(&mut out);
    assert!(matches!(result, Err(Error::PartialSector { slot: 1, .. })));
    assert!(out.is_empty());
}
