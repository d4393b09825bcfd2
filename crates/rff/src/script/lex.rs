//! Cutting a script into tokens.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::text;

use super::{Position, SyntaxError};
use crate::Error;
use crate::entry::parse_word;

/// Where DOS editors end a file; what follows is junk.
const END_OF_FILE: u8 = 0x1a;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Token {
    /// A keyword, directive or symbol, in small letters.
    Word(String),
    Number(u32),
    Text(Vec<u8>),
    Sign(u8),
    End,
}

impl Token {
    pub(super) fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Word(own) if own == word)
    }

    pub(super) fn unexpected(&self, expected: &'static str) -> SyntaxError {
        SyntaxError::Unexpected {
            expected,
            found: self.to_string(),
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "`{word}`"),
            Self::Number(number) => write!(f, "the number {number}"),
            Self::Text(text) => write!(f, "the string \"{}\"", String::from_utf8_lossy(text)),
            Self::Sign(sign) => write!(f, "`{}`", sign.escape_ascii()),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

/// The tokens of one file, the last of which is [`Token::End`].
pub(super) fn tokens(bytes: &[u8], path: &Path) -> Result<Vec<(Token, Position)>, Error> {
    let mut at = Position {
        file: Arc::from(path),
        line: 1,
    };
    let text = text::decode_or_legacy(bytes).map_err(|cause| at.error(SyntaxError::Text(cause)))?;
    let (mut rest, mut tokens) = (&text[..], Vec::new());
    loop {
        let run = |is_part: fn(u8) -> bool| {
            1 + rest[1..].iter().take_while(|&&byte| is_part(byte)).count()
        };
        let unexpected = |expected, found: &str| {
            at.error(SyntaxError::Unexpected {
                expected,
                found: found.to_owned(),
            })
        };
        let (token, len) = match rest {
            [] | [END_OF_FILE, ..] => break,
            [b'\r', b'\n', ..] | [b' ' | b'\t' | 0x0c, ..] => (None, 1),
            [b'\r' | b'\n', ..] => {
                at.line += 1;
                (None, 1)
            }
            [b'/', b'/', ..] => (
                None,
                run(|byte| !matches!(byte, b'\r' | b'\n' | END_OF_FILE)),
            ),
            [b'/', b'*', ..] => return Err(unexpected("`//`, the only kind of comment", "`/*`")),
            [b'"', ..] => {
                let len = run(|byte| !matches!(byte, b'"' | b'\r' | b'\n'));
                if rest.get(len) != Some(&b'"') {
                    return Err(unexpected("a closing quote", "the end of the line"));
                }
                (Some(Token::Text(rest[1..len].to_vec())), len + 1)
            }
            [b'-' | b'0'..=b'9', ..] => {
                let digits =
                    String::from_utf8_lossy(&rest[..run(|byte| byte.is_ascii_alphanumeric())]);
                let number = parse_word(&digits)
                    .ok_or_else(|| unexpected("a 32-bit number", &format!("`{digits}`")))?;
                (Some(Token::Number(number)), digits.len())
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'#' | b'%', ..] => {
                let word = &rest[..run(|byte| byte.is_ascii_alphanumeric() || byte == b'_')];
                (
                    Some(Token::Word(
                        String::from_utf8_lossy(word).to_ascii_lowercase(),
                    )),
                    word.len(),
                )
            }
            [0x80..=0xff, ..] => {
                return Err(unexpected(
                    "plain ASCII quotes and spaces",
                    "a character outside ASCII",
                ));
            }
            [sign, ..] => (Some(Token::Sign(*sign)), 1),
        };
        tokens.extend(token.map(|token| (token, at.clone())));
        rest = &rest[len..];
    }
    let last_line = tokens.last().map_or(at, |(_, last)| last.clone());
    tokens.push((Token::End, last_line));
    Ok(tokens)
}
