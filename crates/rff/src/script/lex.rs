//! Splitting a script into tokens.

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
    /// A keyword, directive or symbol, in lower case.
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

    /// The error for finding this token instead of `expected`.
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

/// A token, and the line that it is on.
pub(super) struct Located {
    pub(super) token: Token,
    pub(super) at: Position,
}

/// The tokens of one file, the last of which is [`Token::End`].
pub(super) fn tokens(bytes: &[u8], path: &Path) -> Result<Vec<Located>, Error> {
    let at = Position {
        file: Arc::from(path),
        line: 1,
    };
    let text = text::decode_or_legacy(bytes).map_err(|cause| at.error(SyntaxError::Text(cause)))?;
    let mut lexer = Lexer { rest: &text, at };
    let mut tokens = Vec::new();
    while let Some(token) = lexer.next_token()? {
        let at = lexer.at.clone();
        tokens.push(Located { token, at });
    }
    // A message about the end names the last line that has something on it.
    let at = tokens.last().map_or(lexer.at, |last| last.at.clone());
    tokens.push(Located {
        token: Token::End,
        at,
    });
    Ok(tokens)
}

struct Lexer<'a> {
    rest: &'a [u8],
    at: Position,
}

impl<'a> Lexer<'a> {
    /// `None` at the end of the file.
    fn next_token(&mut self) -> Result<Option<Token>, Error> {
        self.skip_blanks_and_comments();
        let token = match self.rest {
            [] | [END_OF_FILE, ..] => return Ok(None),
            [b'/', b'*', ..] => {
                return Err(self.unexpected("`//` (the only kind of comment)", "`/*`"));
            }
            [0x80..=0xff, ..] => {
                let found = "a character outside ASCII";
                return Err(self.unexpected("plain ASCII quotes and spaces", found));
            }
            [b'"', ..] => self.text()?,
            [b'-' | b'0'..=b'9', ..] => self.number()?,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'#' | b'%', ..] => self.word(),
            [sign, rest @ ..] => {
                self.rest = rest;
                Token::Sign(*sign)
            }
        };
        Ok(Some(token))
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            match self.rest {
                // Of CR LF, only the LF counts as the end of a line.
                [b'\r', b'\n', ..] | [b' ' | b'\t' | 0x0c, ..] => self.rest = &self.rest[1..],
                [b'\r' | b'\n', rest @ ..] => {
                    self.rest = rest;
                    self.at.line += 1;
                }
                [b'/', b'/', ..] => {
                    self.take_run(|byte| !matches!(byte, b'\r' | b'\n' | END_OF_FILE));
                }
                _ => return,
            }
        }
    }

    fn text(&mut self) -> Result<Token, Error> {
        let opened = self.take_run(|byte| !matches!(byte, b'"' | b'\r' | b'\n'));
        let Some(rest) = self.rest.strip_prefix(b"\"") else {
            return Err(self.unexpected("a closing quote", "the end of the line"));
        };
        self.rest = rest;
        Ok(Token::Text(opened[1..].to_vec()))
    }

    fn number(&mut self) -> Result<Token, Error> {
        let digits = self.take_run(|byte| byte.is_ascii_alphanumeric());
        let digits = String::from_utf8_lossy(digits);
        match parse_word(&digits) {
            Some(number) => Ok(Token::Number(number)),
            None => Err(self.unexpected("a 32-bit number", &format!("`{digits}`"))),
        }
    }

    fn word(&mut self) -> Token {
        let word = self.take_run(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        Token::Word(String::from_utf8_lossy(word).to_ascii_lowercase())
    }

    /// Takes the next byte, and those after it for as long as `continues` holds.
    fn take_run(&mut self, continues: fn(u8) -> bool) -> &'a [u8] {
        let following = self.rest[1..].iter().take_while(|&&byte| continues(byte));
        let (run, rest) = self.rest.split_at(1 + following.count());
        self.rest = rest;
        run
    }

    fn unexpected(&self, expected: &'static str, found: &str) -> Error {
        let found = found.to_owned();
        self.at.error(SyntaxError::Unexpected { expected, found })
    }
}
