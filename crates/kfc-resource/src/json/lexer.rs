//! JSON's tokens. Comments and trailing commas are left to [`json_syntax`].

use std::borrow::Cow;

use gamearc_core::text::json_syntax::{self, Comma, END};

use super::escape::{unescape, unescaped_len};
use super::number::Number;
use crate::Error;
use crate::error::excerpt;
use crate::registry::node::Quoted;
use crate::scalar::Scalar;

/// The values that are written without quotes. The last three are what Python's `json` writes.
const WORDS: [(&[u8], Scalar<'static>); 6] = [
    (b"null", Scalar::Null),
    (b"true", Scalar::Bool(true)),
    (b"false", Scalar::Bool(false)),
    (b"NaN", Scalar::Text("NaN")),
    (b"Infinity", Scalar::Text("inf")),
    (b"-Infinity", Scalar::Text("-inf")),
];

/// A position in a text. To look ahead, read on in a copy.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'t> {
    text: &'t str,
    pub(super) at: usize,
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(END)
    }

    /// Moves to the next token and returns its first byte, or [`END`].
    #[inline]
    pub(super) fn peek(&mut self) -> u8 {
        json_syntax::next_token(self.text.as_bytes(), &mut self.at)
    }

    /// Takes `byte` if it is the next token.
    #[inline]
    pub(super) fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes `word` if it starts right here.
    #[inline]
    pub(super) fn take_word(&mut self, word: &[u8]) -> bool {
        let is_next = self.rest().starts_with(word);
        if is_next {
            self.at += word.len();
        }
        is_next
    }

    /// Takes a key with its colon if it starts right here, in the spelling that we write.
    #[inline]
    pub(super) fn take_key(&mut self, key: &Quoted) -> bool {
        let is_next = key
            .with_colon()
            .is_some_and(|key| self.rest().starts_with(key));
        if is_next {
            self.at += key.len() + 1;
            self.at += usize::from(self.byte() == b' ');
        }
        is_next
    }

    /// Takes the opening bracket that is right here, and says whether an item follows.
    /// If none does, `close` is taken too.
    #[inline]
    pub(super) fn open(&mut self, close: u8) -> bool {
        self.at += 1;
        !self.take(close)
    }

    /// After an item: says whether another follows. If none does, `close` is taken.
    #[inline]
    pub(super) fn has_next(&mut self, close: u8) -> Result<bool, Error> {
        let comma = json_syntax::take_comma(self.text.as_bytes(), &mut self.at);
        if comma == Comma::Separating {
            return Ok(true);
        }
        if self.byte() == close {
            self.at += 1;
            return Ok(false);
        }
        match (comma, close) {
            // The wrong bracket is where an item could be, so the item's reader reports it.
            (Comma::Trailing, _) => Ok(true),
            (_, b']') => Err(self.unexpected("`,` or `]`")),
            _ => Err(self.unexpected("`,` or `}`")),
        }
    }

    /// Moves to the last comma before `end`. Only a space may be between the two.
    pub(super) fn back_to_comma(&mut self, end: usize) {
        self.at = end - 1;
        if self.byte() == b' ' {
            self.at -= 1;
        }
    }

    /// Takes the object that is next. `member` gets each key and where it starts, and must take
    /// the key's value.
    pub(super) fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.peek() != b'{' {
            return Err(self.unexpected("`{`"));
        }
        let mut has_more = self.open(b'}');
        while has_more {
            let start = self.at;
            let key = self.key()?;
            member(self, &key, start).map_err(|error| error.at(start))?;
            has_more = self.has_next(b'}')?;
        }
        Ok(())
    }

    /// Takes `{"key":` if that is next.
    pub(super) fn enter_wrapper(&mut self, key: &str) -> bool {
        let mut ahead = *self;
        if !ahead.take(b'{') || ahead.peek() != b'"' {
            return false;
        }
        let is_next = ahead.key().is_ok_and(|found| found == key);
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Takes the `}` of an object that may have only one key.
    pub(super) fn leave_wrapper(&mut self) -> Result<(), Error> {
        if self.has_next(b'}')? {
            return Err(self.unexpected("`}`"));
        }
        Ok(())
    }

    /// Takes a key with its colon.
    pub(super) fn key(&mut self) -> Result<Cow<'t, str>, Error> {
        if self.peek() != b'"' {
            return Err(self.unexpected("a field's name in double quotes"));
        }
        let key = self.string()?;
        if !self.take(b':') {
            return Err(self.unexpected("`:`"));
        }
        Ok(key)
    }

    /// Takes the string whose opening quote is right here.
    #[inline]
    pub(super) fn string(&mut self) -> Result<Cow<'t, str>, Error> {
        self.at += 1;
        let start = self.unescaped_run();
        if self.byte() == b'"' {
            self.at += 1;
            return Ok(Cow::Borrowed(start));
        }
        self.escaped_string(start.to_owned()).map(Cow::Owned)
    }

    /// Takes the characters of a string up to its next quote, backslash or control character.
    #[inline]
    fn unescaped_run(&mut self) -> &'t str {
        let start = self.at;
        self.at += unescaped_len(self.rest());
        self.text.get(start..self.at).unwrap_or_default()
    }

    /// Takes the rest of a string from its first escape on, and appends it to `string`.
    #[cold]
    fn escaped_string(&mut self, mut string: String) -> Result<String, Error> {
        loop {
            let (character, len) = match self.byte() {
                b'"' => {
                    self.at += 1;
                    return Ok(string);
                }
                b'\t' => ('\t', 1),
                b'\\' => unescape(self.rest()).ok_or_else(|| {
                    let found = r"an unknown escape; write a backslash as \\";
                    Error::mismatch(r"an escape such as \n or \u00e9", found).at(self.at)
                })?,
                _ => {
                    let found = r"the end of the line; write a line break as \n";
                    return Err(Error::mismatch("a closing quote", found).at(self.at));
                }
            };
            self.at += len;
            string.push(character);
            string.push_str(self.unescaped_run());
        }
    }

    /// Takes the number that starts right here.
    #[inline]
    pub(super) fn number(&mut self) -> Option<Number<'t>> {
        let number = Number::scan(self.text, self.at)?;
        self.at += number.text.len();
        Some(number)
    }

    /// Takes a value that is not an array or object, and returns what `convert` makes of it. It is
    /// `None` if something else is next.
    pub(super) fn scalar<T>(
        &mut self,
        convert: impl FnOnce(Scalar<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let first = self.peek();
        let start = self.at;
        let converted = if first == b'"' {
            convert(Scalar::Text(&self.string()?))
        } else if let Some(number) = self.number() {
            convert(Scalar::Number(number))
        } else if let Some(word) = self.unquoted_word() {
            convert(word)
        } else {
            return Ok(None);
        };
        converted.map(Some).map_err(|error| error.at(start))
    }

    /// Takes one of [`WORDS`].
    fn unquoted_word(&mut self) -> Option<Scalar<'static>> {
        for (word, scalar) in WORDS {
            if self.take_word(word) {
                return Some(scalar);
            }
        }
        None
    }

    /// Takes a scalar that `convert` accepts. Anything else is an error that names `expected`.
    pub(super) fn require<T>(
        &mut self,
        expected: &str,
        convert: impl FnOnce(Scalar<'_>) -> Option<T>,
    ) -> Result<T, Error> {
        let converted = self.scalar(|scalar| {
            convert(scalar).ok_or_else(|| Error::mismatch(expected, scalar.describe()))
        })?;
        converted.ok_or_else(|| self.unexpected(expected))
    }

    /// Takes `true` or `false`.
    pub(super) fn require_bool(&mut self) -> Result<bool, Error> {
        self.require("true or false", |scalar| match scalar {
            Scalar::Bool(value) => Some(value),
            _ => None,
        })
    }

    pub(super) fn require_end(&mut self) -> Result<(), Error> {
        self.peek();
        if !self.rest().is_empty() {
            return Err(self.unexpected("the end of the document"));
        }
        Ok(())
    }

    /// Steps over one value. Brackets are only counted, as whatever is read later is checked then.
    pub(super) fn skip_value(&mut self) -> Result<(), Error> {
        let mut depth = 0_usize;
        loop {
            match self.peek() {
                b'"' => {
                    self.string()?;
                }
                b'[' | b'{' => {
                    depth += 1;
                    self.at += 1;
                }
                b']' | b'}' if depth > 0 => {
                    depth -= 1;
                    self.at += 1;
                }
                b',' | b':' if depth > 0 => self.at += 1,
                END | b'/' if depth > 0 => return Err(self.unexpected("a closing bracket")),
                END | b']' | b'}' | b',' | b':' | b'/' => return Err(self.unexpected("a value")),
                _ => self.at += self.word().len(),
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// The text up to the next white space or punctuation, and at least one character.
    fn word(&self) -> &'t str {
        let rest = self.text.get(self.at..).unwrap_or_default();
        for (at, byte) in rest.bytes().enumerate().skip(1) {
            if matches!(
                byte,
                0..=b' ' | b',' | b':' | b'[' | b']' | b'{' | b'}' | b'"' | b'/'
            ) {
                return &rest[..at];
            }
        }
        rest
    }

    /// What is next, for a message.
    #[cold]
    pub(super) fn describe_next(&mut self) -> String {
        match self.peek() {
            _ if self.rest().is_empty() => "the end of the text".to_owned(),
            b'[' => "an array".to_owned(),
            b'{' => "an object".to_owned(),
            b'"' => "text in quotes".to_owned(),
            b'/' if self.rest().starts_with(b"/*") => "a comment that is never closed".to_owned(),
            0x80..=0xff => {
                let word = excerpt(self.word());
                let word = word.escape_debug();
                format!("`{word}`; JSON needs plain ASCII quotes and spaces")
            }
            _ => format!("`{}`", excerpt(self.word()).replace('\0', "\\0")),
        }
    }

    /// The error for finding the next token where `expected` belongs.
    #[cold]
    pub(super) fn unexpected(&mut self, expected: &str) -> Error {
        let found = self.describe_next();
        Error::mismatch(expected, found).at(self.at)
    }
}
