use gamearc_core::text::{self, TextError};

#[test]
fn every_unicode_form_decodes() {
    for marked in ["{\"剣\": \"🗡\"}", "\u{feff}{\"剣\": \"🗡\"}"] {
        let utf16 = || marked.encode_utf16();
        let utf32 = || marked.chars().map(u32::from);
        let forms: [Vec<u8>; 5] = [
            marked.into(),
            utf16().flat_map(u16::to_le_bytes).collect(),
            utf16().flat_map(u16::to_be_bytes).collect(),
            utf32().flat_map(u32::to_le_bytes).collect(),
            utf32().flat_map(u32::to_be_bytes).collect(),
        ];
        for form in forms {
            assert_eq!(text::decode(&form).unwrap(), "{\"剣\": \"🗡\"}");
        }
    }
}

#[test]
fn bad_text_names_its_line() {
    assert!(matches!(
        text::decode(b"a\r\nb\r\xfc"),
        Err(TextError::LegacyCodePage {
            line: 3,
            byte: 0xfc,
            ..
        })
    ));
    assert!(matches!(
        text::decode(b"\xff\xfe\n\0a"),
        Err(TextError::Damaged {
            line: 2,
            bits: 16,
            ..
        })
    ));
    assert_eq!(*text::decode_or_legacy(b"\xfc!").unwrap(), *b"\xfc!");
}

#[test]
fn comments_and_trailing_commas_become_spaces() {
    let strict = text::strict_json("[\"a\\\"//,]\", /* x\n*/ 1, // y\n]");
    assert_eq!(strict, b"[\"a\\\"//,]\",     \n   1      \n]");
}

#[test]
fn white_space_and_faults_are_left_as_they_are() {
    for text in ["[1,\r\n\t2]\r\n", "[1 / 2]", "[1, /* 2,]", "[\"a\\", "[1,"] {
        assert_eq!(text::strict_json(text), text.as_bytes());
    }
    assert_eq!(text::strict_json("{/**/\t//\r\n,}"), b"{    \t  \r\n }");
}

#[test]
fn control_characters_are_escaped_once() {
    let escaped = text::printable("a\tb\n\u{1b}[2J\u{9b}\u{202e} größer\\").to_string();
    assert_eq!(escaped, r"a\tb\n\u{1b}[2J\u{9b}\u{202e} größer\");
    assert_eq!(text::printable(&escaped).to_string(), escaped);
}
