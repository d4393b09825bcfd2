//! `#include`, `%ifdef`, `%else` and `%endif`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, folder_of};

use super::inputs::Inputs;
use super::lex::{self, Token};
use super::{Options, Position, SyntaxError};
use crate::Error;

/// How many bytes may be read from files that were included before. Files that each include the next one twice
/// would otherwise take 2³² steps within the depth limit.
const REPEAT_ALLOWANCE: usize = 1 << 20;
const COST_OF_OPENING: usize = 64;

/// The tokens that count, from the script and all that it includes, ending in [`Token::End`].
pub(super) fn tokens(
    text: &[u8],
    path: &Path,
    options: &Options,
) -> Result<Vec<(Token, Position)>, Error> {
    let mut reader = Reader {
        options,
        root: folder_of(path),
        inputs: Inputs::default(),
        seen: HashSet::new(),
        repeated: 0,
        tokens: Vec::new(),
    };
    let end = reader.read(text, path, 0)?;
    reader.tokens.extend(end.map(|at| (Token::End, at)));
    Ok(reader.tokens)
}

struct Reader<'a> {
    options: &'a Options,
    root: &'a Path,
    inputs: Inputs,
    seen: HashSet<PathBuf>,
    repeated: usize,
    tokens: Vec<(Token, Position)>,
}

struct Condition {
    at: Position,
    was_active: bool,
    holds: bool,
    in_else: bool,
}

impl Reader<'_> {
    /// Returns where the file ends.
    fn read(&mut self, text: &[u8], path: &Path, depth: usize) -> Result<Option<Position>, Error> {
        let mut tokens = lex::tokens(text, path)?.into_iter();
        let mut open: Vec<Condition> = Vec::new();
        while let Some((token, at)) = tokens.next() {
            let is_active = open
                .last()
                .is_none_or(|last| last.was_active && last.holds != last.in_else);
            let mut argument = || tokens.next().map_or(Token::End, |(token, _)| token);
            let stray = || at.error(token.unexpected("an `%ifdef` before it"));
            if token == Token::End {
                return match open.pop() {
                    Some(unclosed) => Err(unclosed
                        .at
                        .error(token.unexpected("an `%endif` for this `%ifdef`"))),
                    None => Ok(Some(at)),
                };
            } else if token.is_word("%ifdef") {
                let holds = match argument() {
                    Token::Word(symbol) => self
                        .options
                        .symbols
                        .iter()
                        .any(|defined| defined.eq_ignore_ascii_case(&symbol)),
                    other => return Err(at.error(other.unexpected("a symbol"))),
                };
                open.push(Condition {
                    at,
                    was_active: is_active,
                    holds,
                    in_else: false,
                });
            } else if token.is_word("%else") {
                open.last_mut()
                    .filter(|last| !last.in_else)
                    .ok_or_else(stray)?
                    .in_else = true;
            } else if token.is_word("%endif") {
                open.pop().ok_or_else(stray)?;
            } else if is_active && token.is_word("#include") {
                match argument() {
                    Token::Text(name) => self.include(&name, &at, depth + 1)?,
                    other => return Err(at.error(other.unexpected("a file name in quotes"))),
                }
            } else if is_active {
                self.tokens.push((token, at));
            }
        }
        Ok(None)
    }

    fn include(&mut self, name: &[u8], at: &Position, depth: usize) -> Result<(), Error> {
        let found = [self.root, folder_of(&at.file)]
            .into_iter()
            .find_map(|folder| self.inputs.find(folder, name).into_iter().next());
        let path = found.ok_or_else(|| {
            at.error(SyntaxError::MissingInclude(
                String::from_utf8_lossy(name).into_owned(),
            ))
        })?;
        let text = fs::read(&path)?;
        if !self
            .seen
            .insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
        {
            self.repeated += text.len() + COST_OF_OPENING;
        }
        if depth > self.options.include_depth || self.repeated > REPEAT_ALLOWANCE {
            return Err(at.error(SyntaxError::TooManyIncludes(self.options.include_depth)));
        }
        self.read(&text, &path, depth).map(drop)
    }
}
