//! The escapes in JSON's strings.

/// A word with a 1 in each of its eight bytes.
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[inline]
fn needs_escape(byte: u8) -> bool {
    byte < b' ' || byte == b'"' || byte == b'\\'
}

/// The length of the start of `bytes` that needs no escapes. It tests eight bytes at a time.
#[inline]
pub(super) fn unescaped_len(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let marks = mark_below(word, b' ') | mark_equal(word, b'"') | mark_equal(word, b'\\');
        let marks = marks & (EACH_BYTE * 0x80);
        if marks != 0 {
            return 8 * index + marks.trailing_zeros() as usize / 8;
        }
    }
    let tail_len = tail.iter().take_while(|&&byte| !needs_escape(byte)).count();
    8 * words.len() + tail_len
}

/// Sets the top bit of the first byte of `word` that is below `bound`, and of none before it.
/// The subtraction borrows there, which may also mark later bytes.
#[inline]
fn mark_below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(EACH_BYTE * u64::from(bound)) & !word
}

/// Like [`mark_below`], for the first byte that equals `byte`.
#[inline]
fn mark_equal(word: u64, byte: u8) -> u64 {
    mark_below(word ^ (EACH_BYTE * u64::from(byte)), 1)
}

/// The character that the escape at the start of `text` means, and the escape's length.
pub(super) fn unescape(text: &[u8]) -> Option<(char, usize)> {
    let character = match text.get(1)? {
        b'"' => '"',
        b'\\' => '\\',
        b'/' => '/',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        _ => return unescape_unicode(text),
    };
    Some((character, 2))
}

/// The length of `\u00e9`.
const UNIT_LEN: usize = 6;

/// Like [`unescape`], for one `\u` escape or a surrogate pair of them.
fn unescape_unicode(text: &[u8]) -> Option<(char, usize)> {
    let first = code_unit(text)?;
    let second = code_unit(&text[UNIT_LEN..]).unwrap_or(0);
    let character = char::decode_utf16([first, second]).next()?.ok()?;
    Some((character, UNIT_LEN * character.len_utf16()))
}

/// The value of the `\u` escape at the start of `text`.
fn code_unit(text: &[u8]) -> Option<u16> {
    let digits = text.get(..UNIT_LEN)?.strip_prefix(b"\\u")?;
    let mut unit = 0;
    for &digit in digits {
        unit = unit * 16 + char::from(digit).to_digit(16)? as u16;
    }
    Some(unit)
}
