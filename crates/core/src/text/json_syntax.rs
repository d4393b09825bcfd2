//! The extensions that hand-written JSON may use: comments and trailing commas.
//!
//! Only this module implements them. [`strict_json`] and the lexer of `gamearc-kfc-resource` both
//! step from token to token with [`next_token`] and [`take_comma`], which are not a stable API.

/// What [`next_token`] gives at the end of the text.
pub const END: u8 = 0;

/// What [`take_comma`] found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comma {
    /// Some other token.
    Absent,
    /// A comma before another item.
    Separating,
    /// A comma before a closing bracket, which means nothing.
    Trailing,
}

/// Moves `at` past white space and comments, and returns the byte that it then points at.
///
/// It stops at the `/` of a comment that never ends.
#[inline]
pub fn next_token(text: &[u8], at: &mut usize) -> u8 {
    match byte_at(text, *at) {
        byte if byte > b' ' && byte != b'/' => byte,
        _ => skip_blanks(text, at),
    }
}

/// Moves `at` to the next token and, if that is a comma, on to the token after it.
#[inline]
pub fn take_comma(text: &[u8], at: &mut usize) -> Comma {
    if next_token(text, at) != b',' {
        return Comma::Absent;
    }
    *at += 1;
    match next_token(text, at) {
        b']' | b'}' => Comma::Trailing,
        _ => Comma::Separating,
    }
}

#[inline]
fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(END)
}

#[inline]
fn skip_blanks(text: &[u8], at: &mut usize) -> u8 {
    loop {
        match byte_at(text, *at) {
            b' ' | b'\n' | b'\r' | b'\t' => *at = end_of_spaces(text, *at + 1),
            b'/' => match json_comment_len(&text[*at..]) {
                Some(len) => *at += len,
                None => return b'/',
            },
            byte => return byte,
        }
    }
}

/// Steps over the spaces at `at`, sixteen at a time, as indentation is most of an indented text.
/// Those in the text's last fifteen bytes are left to the caller.
#[inline]
fn end_of_spaces(text: &[u8], mut at: usize) -> usize {
    const SPACES: u128 = u128::from_le_bytes([b' '; 16]);
    while let Some(block) = text[at..].first_chunk() {
        let differences = u128::from_le_bytes(*block) ^ SPACES;
        if differences != 0 {
            return at + differences.trailing_zeros() as usize / 8;
        }
        at += 16;
    }
    at
}

/// Returns the length of the `//` or `/* */` comment at the start of `text`. The line break after a
/// `//` comment is not included.
///
/// Returns `None` if no comment starts there, or if the comment is never closed.
pub fn json_comment_len(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'/', ..] => {
            let line_end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            Some(line_end.unwrap_or(text.len()))
        }
        [b'/', b'*', inside @ ..] => {
            let inside_len = inside.windows(2).position(|pair| pair == b"*/")?;
            Some(inside_len + b"/**/".len())
        }
        _ => None,
    }
}

/// Replaces comments and trailing commas with spaces, so that a strict JSON parser accepts the text
/// and still reports the right line and column.
///
/// Any other syntax error is left for that parser to report.
pub fn strict_json(text: &str) -> Vec<u8> {
    let text = text.as_bytes();
    let mut json = text.to_vec();
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        let start = at;
        match byte {
            b'"' => at = end_of_string(text, at),
            b',' => {
                if take_comma(text, &mut at) == Comma::Trailing {
                    json[start] = b' ';
                }
                blank_comments(&mut json[start + 1..at]);
            }
            b'/' => {
                next_token(text, &mut at);
                if at > start {
                    blank_comments(&mut json[start..at]);
                } else if text[at..].starts_with(b"/*") {
                    // It never ends, and to search again from each later `/*` would be quadratic.
                    break;
                } else {
                    at += 1;
                }
            }
            _ => at += 1,
        }
    }
    json
}

/// The position after the string whose opening quote is at `start`.
fn end_of_string(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    loop {
        match text.get(at) {
            Some(b'"') | None => return at + 1,
            Some(b'\\') => at += 2,
            Some(_) => at += 1,
        }
    }
}

/// Turns the comments in a gap between two tokens into spaces, keeping their line feeds.
#[inline]
fn blank_comments(gap: &mut [u8]) {
    let mut at = 0;
    while at < gap.len() {
        let Some(len) = json_comment_len(&gap[at..]) else {
            at += 1;
            continue;
        };
        for byte in &mut gap[at..at + len] {
            if *byte != b'\n' {
                *byte = b' ';
            }
        }
        at += len;
    }
}
