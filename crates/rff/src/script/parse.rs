//! The statements of a script.

use super::Position;
use super::inputs::file_name;
use super::lex::{Located, Token};
use crate::{Error, Flags, Id};

/// A statement that stores entries.
#[derive(Debug, Clone)]
pub(super) struct Statement {
    pub(super) at: Position,
    pub(super) path: Vec<u8>,
    pub(super) id: Option<Id>,
    pub(super) flags: Flags,
    pub(super) body: Body,
}

#[derive(Debug, Clone)]
pub(super) enum Body {
    /// `resource`: the files that match the path.
    Files,
    /// `data`: bytes given in the script.
    Data(Vec<u8>),
}

/// Parses `tokens`, which end in [`Token::End`].
pub(super) fn statements(tokens: &[Located]) -> Result<Vec<Statement>, Error> {
    let mut parser = Parser { tokens, next: 0 };
    let mut statements = Vec::new();
    while *parser.peek() != Token::End {
        // Real scripts have a `;` with no statement before it.
        if parser.take_sign(b';') {
            continue;
        }
        let at = &tokens[parser.next].at;
        if parser.take_word("emit") {
            parser.skip_emit()?;
        } else if parser.take_word("resource") {
            statements.push(parser.head(at)?);
        } else if parser.take_word("data") {
            let mut statement = parser.head(at)?;
            statement.body = Body::Data(parser.values()?);
            statements.push(statement);
        } else {
            return Err(at.error(parser.peek().unexpected("`resource`, `data` or `emit`")));
        }
        parser.expect_sign(b';', "`;`")?;
    }
    Ok(statements)
}

/// The `take` methods step over the next token if it is the one wanted, and say whether it was.
/// The `expect` methods fail if it is not.
struct Parser<'a> {
    tokens: &'a [Located],
    next: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token {
        &self.tokens[self.next].token
    }

    /// The error for a next token that is not `expected`. It names the line of the last good
    /// token, which is where a forgotten `;` belongs.
    fn unexpected(&self, expected: &'static str) -> Error {
        let last_good = &self.tokens[self.next - 1];
        last_good.at.error(self.peek().unexpected(expected))
    }

    fn take_if(&mut self, is_wanted: bool) -> bool {
        if is_wanted {
            self.next += 1;
        }
        is_wanted
    }

    fn take_word(&mut self, word: &str) -> bool {
        self.take_if(self.peek().is_word(word))
    }

    fn take_symbol(&mut self) -> bool {
        self.take_if(matches!(self.peek(), Token::Word(_)))
    }

    fn take_sign(&mut self, sign: u8) -> bool {
        self.take_if(*self.peek() == Token::Sign(sign))
    }

    fn expect_sign(&mut self, sign: u8, expected: &'static str) -> Result<(), Error> {
        if !self.take_sign(sign) {
            return Err(self.unexpected(expected));
        }
        Ok(())
    }

    fn expect_number(&mut self) -> Result<u32, Error> {
        let &Token::Number(number) = self.peek() else {
            return Err(self.unexpected("a number"));
        };
        self.next += 1;
        Ok(number)
    }

    fn expect_path(&mut self) -> Result<Vec<u8>, Error> {
        match self.peek() {
            Token::Text(path) if !file_name(path).is_empty() => {
                self.next += 1;
                Ok(path.clone())
            }
            _ => Err(self.unexpected("a name in quotes")),
        }
    }

    fn expect_flag(&mut self) -> Result<Flags, Error> {
        if self.take_word("preload") {
            Ok(Flags::PRELOAD)
        } else if self.take_word("prelock") {
            Ok(Flags::PRELOCK)
        } else {
            Err(self.unexpected("`preload` or `prelock`"))
        }
    }

    /// Steps over `SYMBOL = NUMBER`. Symbols are meant for a C header, and never reach the archive.
    fn skip_emit(&mut self) -> Result<(), Error> {
        if !self.take_symbol() {
            return Err(self.unexpected("a symbol"));
        }
        self.expect_sign(b'=', "`=`")?;
        self.expect_number()?;
        Ok(())
    }

    /// Parses the name, id and flags, which `resource` and `data` share.
    fn head(&mut self, at: &Position) -> Result<Statement, Error> {
        let mut statement = Statement {
            at: at.clone(),
            path: self.expect_path()?,
            id: None,
            flags: Flags::empty(),
            body: Body::Files,
        };
        if self.take_word("as") {
            if self.take_symbol() {
                self.expect_sign(b'=', "`=`")?;
            }
            statement.id = Some(self.expect_number()?.into());
        }
        while self.take_sign(b',') {
            statement.flags |= self.expect_flag()?;
        }
        Ok(statement)
    }

    /// Parses the values of a `data` statement into bytes.
    fn values(&mut self) -> Result<Vec<u8>, Error> {
        self.expect_sign(b':', "`:`")?;
        let mut data = Vec::new();
        loop {
            match self.peek() {
                Token::Number(number) => data.extend(number.to_le_bytes()),
                Token::Text(text) => {
                    data.extend(text);
                    data.push(0);
                }
                _ => return Err(self.unexpected("a number or a string")),
            }
            self.next += 1;
            if !self.take_sign(b',') {
                return Ok(data);
            }
        }
    }
}
