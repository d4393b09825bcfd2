//! JSON's syntax, with comments and trailing commas.

use std::borrow::Cow;

use gamearc_core::text::json_comment_len;

use super::number::Number;
use crate::registry::node::Quoted;
use crate::scalar::Scalar;
use crate::{Error, suggest};

/// What [`Lexer::peek`] gives at the end of the text.
const END: u8 = 0;
const EACH_BYTE: u64 = u64::MAX / 0xff;

/// Sets the top bit of the first byte in `word` that a string must escape. Later bytes may be marked wrongly.
#[inline]
pub(super) fn special_bytes(word: u64) -> u64 {
    let below = |word: u64, bound: u8| word.wrapping_sub(EACH_BYTE * u64::from(bound)) & !word;
    let equal = |byte: u8| below(word ^ (EACH_BYTE * u64::from(byte)), 1);
    (below(word, b' ') | equal(b'"') | equal(b'\\')) & (EACH_BYTE * 0x80)
}

/// The length of the start of `bytes` that needs no escapes.
#[inline]
pub(super) fn plain_len(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        let special = special_bytes(u64::from_le_bytes(*word));
        if special != 0 {
            return 8 * index + special.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len()
        + tail
            .iter()
            .take_while(|&&byte| byte >= b' ' && byte != b'"' && byte != b'\\')
            .count()
}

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

    /// Moves to the next token and returns its first byte.
    #[inline]
    pub(super) fn peek(&mut self) -> u8 {
        match self.byte() {
            byte if byte > b' ' && byte != b'/' => byte,
            _ => self.skip_blanks(),
        }
    }

    #[inline]
    fn skip_blanks(&mut self) -> u8 {
        loop {
            match self.byte() {
                b' ' | b'\n' | b'\r' | b'\t' => {
                    self.at += 1;
                    // Indentation is most of an indented text, so it goes sixteen bytes at a time.
                    while let Some(block) = self.rest().first_chunk() {
                        let spaces = (u128::from_le_bytes(*block) ^ u128::from_le_bytes([b' '; 16]))
                            .trailing_zeros() as usize
                            / 8;
                        self.at += spaces;
                        if spaces < 16 {
                            break;
                        }
                    }
                }
                b'/' => match json_comment_len(self.rest()) {
                    Some(len) => self.at += len,
                    None => return b'/',
                },
                byte => return byte,
            }
        }
    }

    #[inline]
    pub(super) fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes the key that `quoted` holds if it comes next, in its usual spelling and with its colon.
    #[inline]
    pub(super) fn take_key(&mut self, quoted: &Quoted) -> bool {
        let len = usize::from(quoted.len) + 1;
        let is_next = len > 1 && self.rest().starts_with(&quoted.block[..len]);
        if is_next {
            self.at += len;
            self.at += usize::from(self.byte() == b' ');
        }
        is_next
    }

    /// After an opening bracket: whether a first item follows. If none does, `close` is taken.
    #[inline]
    pub(super) fn has_first(&mut self, close: u8) -> bool {
        !self.take(close)
    }

    /// After an item: whether another follows. If none does, `close` is taken.
    #[inline]
    pub(super) fn has_next(&mut self, close: u8) -> Result<bool, Error> {
        if self.take(b',') {
            Ok(self.has_first(close))
        } else if self.take(close) {
            Ok(false)
        } else {
            Err(self.unexpected(if close == b']' {
                "`,` or `]`"
            } else {
                "`,` or `}`"
            }))
        }
    }

    /// Calls `member` with each key of the object that comes next, and where that key starts. It must take the value.
    pub(super) fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &str, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !self.take(b'{') {
            return Err(self.unexpected("`{`"));
        }
        let mut has_more = self.has_first(b'}');
        while has_more {
            let (start, key) = (self.at, self.key()?);
            member(self, &key, start).map_err(|error| error.at(start))?;
            has_more = self.has_next(b'}')?;
        }
        Ok(())
    }

    /// Takes `{"key":` if that is next.
    pub(super) fn enter_wrapper(&mut self, key: &str) -> bool {
        let mut ahead = *self;
        let is_next =
            ahead.take(b'{') && ahead.peek() == b'"' && ahead.key().is_ok_and(|found| found == key);
        if is_next {
            *self = ahead;
        }
        is_next
    }

    pub(super) fn key(&mut self) -> Result<Cow<'t, str>, Error> {
        if self.peek() != b'"' {
            return Err(self.unexpected("a field's name in double quotes"));
        }
        let key = self.string()?;
        if self.take(b':') {
            Ok(key)
        } else {
            Err(self.unexpected("`:`"))
        }
    }

    /// Takes the string whose opening quote is next.
    #[inline]
    pub(super) fn string(&mut self) -> Result<Cow<'t, str>, Error> {
        self.at += 1;
        let plain = self.plain_run();
        if self.byte() == b'"' {
            self.at += 1;
            return Ok(Cow::Borrowed(plain));
        }
        self.escaped_string(plain.to_owned()).map(Cow::Owned)
    }

    #[inline]
    fn plain_run(&mut self) -> &'t str {
        let start = self.at;
        self.at += plain_len(self.rest());
        self.text.get(start..self.at).unwrap_or_default()
    }

    #[cold]
    fn escaped_string(&mut self, mut string: String) -> Result<String, Error> {
        loop {
            let (character, len) = match self.rest() {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(string);
                }
                [b'\t', ..] => ('\t', 1),
                [b'\\', same @ (b'"' | b'\\' | b'/'), ..] => (char::from(*same), 2),
                [b'\\', b'n', ..] => ('\n', 2),
                [b'\\', b'r', ..] => ('\r', 2),
                [b'\\', b't', ..] => ('\t', 2),
                [b'\\', b'b', ..] => ('\u{8}', 2),
                [b'\\', b'f', ..] => ('\u{c}', 2),
                [b'\\', ..] => self.unicode_escape().ok_or_else(|| {
                    Error::mismatch(
                        r"an escape such as \n or \u00e9",
                        r"another; write a backslash as \\",
                    )
                    .at(self.at)
                })?,
                _ => {
                    return Err(Error::mismatch(
                        "a closing quote",
                        r"the end of the line; write a line break as \n",
                    )
                    .at(self.at));
                }
            };
            self.at += len;
            string.push(character);
            string.push_str(self.plain_run());
        }
    }

    fn unicode_escape(&self) -> Option<(char, usize)> {
        let unit = |at: usize| {
            let digits = self
                .text
                .get(at..at + 6)?
                .strip_prefix("\\u")
                .filter(|digits| !digits.starts_with('+'))?;
            u16::from_str_radix(digits, 16).ok()
        };
        let character = char::decode_utf16([unit(self.at)?].into_iter().chain(unit(self.at + 6)))
            .next()?
            .ok()?;
        Some((character, 6 * character.len_utf16()))
    }

    /// Takes the number that starts right here.
    #[inline]
    pub(super) fn number(&mut self) -> Option<Number<'t>> {
        Number::scan(self.text, self.at).inspect(|number| self.at += number.text.len())
    }

    /// Takes `word` if it starts right here.
    #[inline]
    pub(super) fn take_word(&mut self, word: &[u8]) -> bool {
        let is_next = self.rest().starts_with(word);
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    /// Takes a value that is no array or object and hands it to `then`; `None` if something else is next.
    pub(super) fn scalar<T>(
        &mut self,
        then: impl FnOnce(Scalar<'_>) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        // The last three are what Python's `json` writes.
        const WORDS: [(&[u8], Scalar<'static>); 6] = [
            (b"null", Scalar::Null),
            (b"true", Scalar::Bool(true)),
            (b"false", Scalar::Bool(false)),
            (b"NaN", Scalar::Text("NaN")),
            (b"Infinity", Scalar::Text("inf")),
            (b"-Infinity", Scalar::Text("-inf")),
        ];
        let (first, start) = (self.peek(), self.at);
        let result = if first == b'"' {
            self.string().and_then(|text| then(Scalar::Text(&text)))
        } else if let Some(number) = self.number() {
            then(Scalar::Number(number))
        } else {
            then(WORDS.into_iter().find(|(word, _)| self.take_word(word))?.1)
        };
        Some(result.map_err(|error| error.at(start)))
    }

    /// Steps over one value. Brackets are only counted, as whatever is read later is checked then.
    pub(super) fn skip_value(&mut self) -> Result<(), Error> {
        let mut open = 0_usize;
        loop {
            match self.peek() {
                b'"' => drop(self.string()?),
                b'[' | b'{' => (open, self.at) = (open + 1, self.at + 1),
                b']' | b'}' if open > 0 => (open, self.at) = (open - 1, self.at + 1),
                b',' | b':' if open > 0 => self.at += 1,
                END | b']' | b'}' | b',' | b':' | b'/' => {
                    return Err(self.unexpected(if open > 0 {
                        "a closing bracket"
                    } else {
                        "a value"
                    }));
                }
                _ => self.at += self.word().len(),
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    pub(super) fn require_end(&mut self) -> Result<(), Error> {
        self.peek();
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected("the end of the document"))
        }
    }

    /// The text up to the next blank or sign, and at least one character.
    fn word(&self) -> &'t str {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let is_end = |&(at, character): &(usize, char)| {
            at > 0 && (character <= ' ' || ",:[]{}\"/".contains(character))
        };
        &rest[..rest
            .char_indices()
            .find(is_end)
            .map_or(rest.len(), |(at, _)| at)]
    }

    /// What is next, for a message.
    #[cold]
    pub(super) fn describe_next(&mut self) -> String {
        match self.peek() {
            _ if self.rest().is_empty() => "the end of the text".to_owned(),
            b'[' => "an array".to_owned(),
            b'{' => "an object".to_owned(),
            b'"' => "text in quotes".to_owned(),
            b'/' if self.rest().starts_with(b"/*") => "a comment that never ends".to_owned(),
            0x80..=0xff => {
                format!(
                    "`{}`; JSON needs plain ASCII quotes and spaces",
                    suggest::excerpt(self.word()).escape_debug()
                )
            }
            _ => format!("`{}`", suggest::excerpt(self.word()).replace('\0', "\\0")),
        }
    }

    #[cold]
    pub(super) fn unexpected(&mut self, expected: &str) -> Error {
        Error::mismatch(expected, self.describe_next()).at(self.at)
    }
}
