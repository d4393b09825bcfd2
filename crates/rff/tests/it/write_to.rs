//! Writing an archive to a stream.

use std::io::{self, ErrorKind, Write};
use std::ops::Range;

use gamearc_rff::{Archive, Builder, Error, Version, Warning};

#[test]
fn a_stream_gets_the_bytes_and_warnings_of_finish() {
    let edit = || {
        let source = gamearc_samples::rff::archive(Version::V301);
        let mut edit = Archive::parse(source).unwrap().edit();
        edit.entry("GONG.RAW").unwrap().remove();
        edit
    };
    let mut out = Vec::new();
    let warnings = edit().write_to(&mut out).unwrap();
    assert!(matches!(*warnings, [Warning::MissingSample { .. }]));
    assert_eq!((out.clone(), warnings), edit().finish().unwrap());

    let error = edit().write_to(&mut out[1..]).unwrap_err();
    assert!(matches!(error, Error::File(_)));
    assert_eq!(error.io_error().unwrap().kind(), ErrorKind::WriteZero);
}

/// Counts the bytes that it is given straight from the memory at `source`.
struct BorrowCounter {
    source: Range<*const u8>,
    borrowed: usize,
}

impl Write for BorrowCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.source.contains(&bytes.as_ptr()) {
            self.borrowed += bytes.len();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_large_unedited_entry_is_not_copied() {
    let mut builder = Builder::new(Version::V301);
    builder.add("LARGE.RAW", vec![1; 1 << 20]).unwrap();
    let (source, _) = builder.finish().unwrap();
    let mut edit = Archive::parse(&source).unwrap().edit();
    edit.add("NEW.RAW", "new").unwrap();
    let mut counter = BorrowCounter {
        source: source.as_ptr_range(),
        borrowed: 0,
    };
    edit.write_to(&mut counter).unwrap();
    assert_eq!(counter.borrowed, 1 << 20);
}
