//! Checks that messages include their facts. The other tests match on variants, not on wording.

use gamearc_core::{Guid, Image, ImageLimit, bytes, fs, text};
use gamearc_samples::testing::assert_mentions;

#[test]
fn errors_include_their_file_and_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let missing = fs::read(folder.path().join("missing.dat")).unwrap_err();
    assert_mentions(&missing, &["read", "missing.dat"]);

    let short = bytes::check(5, 7, 1, "the flag").unwrap_err();
    assert_mentions(&short, &["the flag", "1 byte ", "7", "5"]);

    let large = ImageLimit::new(64).check(100, 20).unwrap_err();
    assert_mentions(&large, &["100 x 20", "64"]);
    let wrong_length = Image::new(2, 3, vec![0; 9]).unwrap_err();
    assert_mentions(&wrong_length, &["2 x 3", "9 bytes"]);

    let legacy = text::decode(b"a\n\xfc").unwrap_err();
    assert_mentions(&legacy, &["line 2", "0xfc", "UTF-8"]);

    let long = "x".repeat(81).parse::<Guid>().unwrap_err();
    assert_mentions(&long, &["x...", "GUID"]);
}
