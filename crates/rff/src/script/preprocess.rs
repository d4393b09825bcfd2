//! `#include`, `%ifdef`, `%else` and `%endif`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, folder_of};

use super::inputs::Inputs;
use super::lex::{self, Located, Token};
use super::{Options, Position, SyntaxError};
use crate::Error;

/// How many bytes may be read from files that were included before. Files that each include the
/// next one twice would otherwise take 2³² steps within the depth limit.
const REPEAT_ALLOWANCE: usize = 1 << 20;
/// The cost that is added to a file's length when it is included again, so that empty files count
/// too.
const COST_OF_OPENING: usize = 64;

/// The tokens in the active branches of the script and its includes, ending in [`Token::End`].
pub(super) fn tokens(text: &[u8], path: &Path, options: &Options) -> Result<Vec<Located>, Error> {
    let mut reader = Reader {
        options,
        search_folders: options.search_folders(path),
        inputs: Inputs::default(),
        included: HashSet::new(),
        repeated_bytes: 0,
        tokens: Vec::new(),
    };
    reader.read(text, path, 0)?;
    Ok(reader.tokens)
}

struct Reader<'a> {
    options: &'a Options,
    search_folders: [PathBuf; 2],
    inputs: Inputs,
    included: HashSet<PathBuf>,
    repeated_bytes: usize,
    tokens: Vec<Located>,
}

/// An `%ifdef` whose `%endif` has not come yet.
struct Condition {
    at: Position,
    /// Whether the text around it is active.
    is_reached: bool,
    is_defined: bool,
    in_else: bool,
}

impl Condition {
    /// Whether the current branch is active.
    fn is_active(&self) -> bool {
        self.is_reached && self.is_defined != self.in_else
    }
}

impl Reader<'_> {
    /// Adds the tokens of one file, which is `depth` includes away from the script.
    fn read(&mut self, text: &[u8], path: &Path, depth: usize) -> Result<(), Error> {
        let mut tokens = lex::tokens(text, path)?.into_iter();
        let mut open: Vec<Condition> = Vec::new();
        while let Some(Located { token, at }) = tokens.next() {
            let is_active = open.last().is_none_or(Condition::is_active);
            let mut take_argument = || tokens.next().map_or(Token::End, |next| next.token);
            let unopened = || at.error(token.unexpected("an `%ifdef` before it"));
            if token == Token::End {
                if let Some(unclosed) = open.last() {
                    let cause = token.unexpected("an `%endif` for this `%ifdef`");
                    return Err(unclosed.at.error(cause));
                }
                if depth == 0 {
                    self.tokens.push(Located { token, at });
                }
            } else if token.is_word("%ifdef") {
                let is_defined = match take_argument() {
                    Token::Word(symbol) => self.options.defines(&symbol),
                    other => return Err(at.error(other.unexpected("a symbol"))),
                };
                open.push(Condition {
                    at,
                    is_reached: is_active,
                    is_defined,
                    in_else: false,
                });
            } else if token.is_word("%else") {
                match open.last_mut() {
                    Some(condition) if !condition.in_else => condition.in_else = true,
                    _ => return Err(unopened()),
                }
            } else if token.is_word("%endif") {
                open.pop().ok_or_else(unopened)?;
            } else if is_active && token.is_word("#include") {
                match take_argument() {
                    Token::Text(name) => self.include(&name, &at, depth + 1)?,
                    other => return Err(at.error(other.unexpected("a file name in quotes"))),
                }
            } else if is_active {
                self.tokens.push(Located { token, at });
            }
        }
        Ok(())
    }

    /// Adds the tokens of the file that the `#include` at `at` names.
    fn include(&mut self, name: &[u8], at: &Position, depth: usize) -> Result<(), Error> {
        let path = self.find_include(name, at)?;
        let text = fs::read(&path)?;
        let real_path = path.canonicalize().unwrap_or_else(|_| path.clone());
        let is_first_time = self.included.insert(real_path);
        if !is_first_time {
            self.repeated_bytes += text.len() + COST_OF_OPENING;
        }
        let limit = self.options.include_depth;
        if depth > limit || self.repeated_bytes > REPEAT_ALLOWANCE {
            return Err(at.error(SyntaxError::TooManyIncludes(limit)));
        }
        self.read(&text, &path, depth)
    }

    fn find_include(&mut self, name: &[u8], at: &Position) -> Result<PathBuf, Error> {
        let [first, second] = &self.search_folders;
        // Without a base, the working folder comes last, after that of the including file.
        let folders = match self.options.base {
            Some(_) => [first, second, folder_of(&at.file)],
            None => [first, folder_of(&at.file), second],
        };
        if let Some(path) = self.inputs.find(&folders, name).into_iter().next() {
            return Ok(path);
        }
        let name = String::from_utf8_lossy(name).into_owned();
        Err(at.error(SyntaxError::MissingInclude(name)))
    }
}
