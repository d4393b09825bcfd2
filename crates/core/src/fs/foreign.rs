//! Recognising compressed or wrapped files that users pass instead of their contents.

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip file; unpack it first"),
    (b"PK\x05\x06", "an empty zip file"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip file; unpack it first"),
    (b"Rar!\x1a\x07", "a RAR file; unpack it first"),
    (b"\x1f\x8b\x08", "a gzip file; unpack it first"),
    (b"\xfd7zXZ\0", "an xz file; unpack it first"),
    (
        b"MComprHD",
        "a CHD disc image; convert it to .cue and .bin with `chdman extractcd`",
    ),
    (
        b"ECM\0",
        "an ECM-packed disc image; convert it to .bin with `ecm2bin` or `unecm`",
    ),
    (
        b"\0PBP",
        "a PBP file for the PSP; extract its .cue and .bin with a tool such as PSXPackager",
    ),
];

/// Recognises a compressed or wrapped file that gamearc cannot open, from its first bytes.
///
/// The result says what the file is and what to do with it, and completes the sentence "it is ...".
/// The signatures are short and can match by chance, so call this only after a file has failed to
/// parse.
///
/// ```
/// let advice = gamearc_core::fs::foreign_format(b"PK\x03\x04");
/// assert_eq!(advice, Some("a zip file; unpack it first"));
/// ```
pub fn foreign_format(start: &[u8]) -> Option<&'static str> {
    let (_, advice) = SIGNATURES
        .into_iter()
        .find(|(signature, _)| start.starts_with(signature))?;
    Some(advice)
}
