//! The statements of a script.

use super::Position;
use super::lex::Token;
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

/// `tokens` ends in [`Token::End`].
pub(super) fn statements(tokens: Vec<(Token, Position)>) -> Result<Vec<Statement>, Error> {
    let mut parser = Parser { tokens, next: 0 };
    let mut statements = Vec::new();
    while *parser.peek() != Token::End {
        let at = parser.tokens[parser.next].1.clone();
        if parser.take_word("emit") {
            // Symbols are meant for a C header, and never reach the archive.
            parser.expect("a symbol", |token| {
                matches!(token, Token::Word(_)).then_some(())
            })?;
            parser.sign(b'=', "`=`")?;
            parser.number()?;
        } else if parser.take_word("resource") {
            statements.push(parser.head(at)?);
        } else if parser.take_word("data") {
            let head = parser.head(at)?;
            statements.push(Statement {
                body: Body::Data(parser.values()?),
                ..head
            });
        } else {
            return Err(at.error(parser.peek().unexpected("`resource`, `data` or `emit`")));
        }
        parser.sign(b';', "`;`")?;
    }
    Ok(statements)
}

struct Parser {
    tokens: Vec<(Token, Position)>,
    next: usize,
}

impl Parser {
    fn peek(&self) -> &Token {
        self.tokens
            .get(self.next)
            .map_or(&Token::End, |(token, _)| token)
    }

    fn take<T>(&mut self, accept: impl FnOnce(&Token) -> Option<T>) -> Option<T> {
        accept(self.peek()).inspect(|_| self.next += 1)
    }

    /// An error names the line of the last good token, which is where a forgotten `;` belongs.
    fn expect<T>(
        &mut self,
        expected: &'static str,
        accept: impl FnOnce(&Token) -> Option<T>,
    ) -> Result<T, Error> {
        self.take(accept).ok_or_else(|| {
            self.tokens[self.next - 1]
                .1
                .error(self.peek().unexpected(expected))
        })
    }

    fn take_word(&mut self, word: &str) -> bool {
        self.take(|token| token.is_word(word).then_some(()))
            .is_some()
    }

    fn take_comma(&mut self) -> bool {
        self.take(|token| (*token == Token::Sign(b',')).then_some(()))
            .is_some()
    }

    fn sign(&mut self, sign: u8, expected: &'static str) -> Result<(), Error> {
        self.expect(expected, |token| {
            (*token == Token::Sign(sign)).then_some(())
        })
    }

    fn number(&mut self) -> Result<u32, Error> {
        self.expect("a number", |token| {
            if let Token::Number(number) = token {
                Some(*number)
            } else {
                None
            }
        })
    }

    /// The name, id and flags, which `resource` and `data` share.
    fn head(&mut self, at: Position) -> Result<Statement, Error> {
        let path = self.expect("a name in quotes", |token| match token {
            Token::Text(path) if !super::inputs::file_name(path).is_empty() => Some(path.clone()),
            _ => None,
        })?;
        let (mut id, mut flags) = (None, Flags::empty());
        if self.take_word("as") {
            if self
                .take(|token| matches!(token, Token::Word(_)).then_some(()))
                .is_some()
            {
                self.sign(b'=', "`=`")?;
            }
            (id, flags) = (Some(self.number()?.into()), Flags::HAS_ID);
        }
        while self.take_comma() {
            flags |= self.expect("`preload` or `prelock`", |token| {
                [("preload", Flags::PRELOAD), ("prelock", Flags::PRELOCK)]
                    .into_iter()
                    .find_map(|(word, flag)| token.is_word(word).then_some(flag))
            })?;
        }
        Ok(Statement {
            at,
            path,
            id,
            flags,
            body: Body::Files,
        })
    }

    fn values(&mut self) -> Result<Vec<u8>, Error> {
        self.sign(b':', "`:`")?;
        let mut data = Vec::new();
        loop {
            data.extend(self.expect("a number or a string", |token| match token {
                Token::Number(number) => Some(number.to_le_bytes().to_vec()),
                Token::Text(text) => Some([&text[..], &[0]].concat()),
                _ => None,
            })?);
            if !self.take_comma() {
                return Ok(data);
            }
        }
    }
}
