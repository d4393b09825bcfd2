//! A JSON text that describes one resource.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use gamearc_core::{fs, text};

use super::header::{Header, HeaderKeys, WrappedRoot};
use super::lexer::Lexer;
use super::parse::Parser;
use crate::Error;
use crate::registry::node::Shape;
use crate::registry::{Registry, Type};

/// How many bytes at the end of a text are searched for `$type` when it is not the first key.
const TAIL_LEN: usize = 256;
/// The most memory that is reserved for a resource, based on the length of its text.
const LARGEST_RESERVATION: usize = 1 << 20;

/// The JSON text of a resource: its fields, with `$type`, `$guid` and `$part` anywhere among them.
///
/// The text may be in any Unicode encoding, and may have comments and trailing commas. The number 5
/// may be written as `5.0` or `"5"`, a GUID may be in capitals or braces, and enum names are not
/// case-sensitive. Errors name the file, line and field.
#[derive(Debug, Clone)]
pub struct Document<'t> {
    pub(super) text: Cow<'t, str>,
    file: Option<PathBuf>,
}

impl Document<'static> {
    /// Reads the file at `path`. Later errors name this file.
    ///
    /// Fails if the file cannot be read or is not Unicode text. The JSON is not checked yet.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = fs::read(path)?;
        let decoded =
            text::decode(&bytes).map_err(|cause| Error::from(cause).in_file(Some(path)))?;
        let text = match decoded {
            // The bytes are the text already, so a large one need not be copied.
            Cow::Borrowed(text) if text.len() == bytes.len() => {
                String::from_utf8(bytes).unwrap_or_default()
            }
            text => text.into_owned(),
        };
        Ok(Self {
            text: text.into(),
            file: Some(path.to_owned()),
        })
    }
}

impl<'t> Document<'t> {
    /// Decodes the text. Fails only if it is not Unicode; the JSON is checked by the other methods.
    pub fn parse(bytes: &'t [u8]) -> Result<Self, Error> {
        Ok(Self {
            text: text::decode(bytes)?,
            file: None,
        })
    }

    /// Sets the file name that errors show.
    pub fn named(self, file: impl Into<PathBuf>) -> Self {
        Self {
            file: Some(file.into()),
            ..self
        }
    }

    /// Converts it to a document that owns its text.
    pub fn into_owned(self) -> Document<'static> {
        Document {
            text: self.text.into_owned().into(),
            file: self.file,
        }
    }

    /// Returns the decoded text.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the file that errors name, from [`open`](Document::open) or [`named`](Self::named).
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Reads which resource the document is for, without checking its fields.
    ///
    /// Fails if the text is not an object, if `$type` or `$guid` is missing or malformed, or if
    /// `registry` lacks the type.
    pub fn header<'a>(&self, registry: &'a Registry) -> Result<Header<'a>, Error> {
        self.read_header(registry)
            .map_err(|error| self.locate(error))
    }

    /// Encodes a document that has a complete resource, and returns its header and the bytes that
    /// the game stores.
    ///
    /// Fails for the same reasons as [`header`](Self::header) and [`encode_as`](Self::encode_as).
    pub fn encode<'a>(&self, registry: &'a Registry) -> Result<(Header<'a>, Vec<u8>), Error> {
        // A guess spares a pass over the text. Reading checks it against the root's own `$type`.
        if let Some(guess) = self.guess_type(registry)
            && let Ok((keys, bytes)) = self.read_root(guess)
            && let Ok(header) = keys.into_header(registry)
        {
            return Ok((header, bytes));
        }
        let header = self.header(registry)?;
        let bytes = self.encode_as(header.ty)?;
        Ok((header, bytes))
    }

    /// Encodes a complete value of the type `ty` to the bytes that the game stores. The `$` keys
    /// are optional.
    ///
    /// Fails at the first error: invalid syntax, a field that is unknown, missing or invalid, or a
    /// `$type` other than `ty`. To apply only some fields, use [`merge`](crate::Value::merge).
    pub fn encode_as(&self, ty: Type<'_>) -> Result<Vec<u8>, Error> {
        match self.read_root(ty) {
            Ok((_, bytes)) => Ok(bytes),
            Err(error) => Err(self.locate(error)),
        }
    }

    /// Adds the line and the file to `error`.
    pub(super) fn locate(&self, error: Error) -> Error {
        error.in_text(&self.text).in_file(self.file())
    }

    fn read_header<'a>(&self, registry: &'a Registry) -> Result<Header<'a>, Error> {
        let mut keys = HeaderKeys::default();
        let mut lexer = Lexer::new(&self.text);
        lexer.object(|lexer, key, _| {
            if keys.take(key, lexer)? {
                return Ok(());
            }
            lexer.skip_value().map_err(|error| error.within(key))
        })?;
        lexer.require_end()?;
        keys.into_header(registry)
    }

    /// The type that `$type` names where tools put it: as the first key, or among the last.
    /// The latter may belong to a variant, and not to the root.
    fn guess_type<'a>(&self, registry: &'a Registry) -> Option<Type<'a>> {
        const KEY: &[u8] = b"\"$type\"";
        let mut lexer = Lexer::new(&self.text);
        lexer.take(b'{');
        lexer.peek();
        if !lexer.rest().starts_with(KEY) {
            lexer.at = self.text.len().saturating_sub(TAIL_LEN);
            let mut windows = lexer.rest().windows(KEY.len());
            lexer.at += windows.rposition(|window| window == KEY)?;
        }
        lexer.key().ok()?;
        if lexer.peek() != b'"' {
            return None;
        }
        let name = lexer.string().ok()?;
        registry.by_qualified_name(&name)
    }

    /// Reads the whole text as a value of `ty`, into its header's keys and the game's bytes.
    fn read_root(&self, ty: Type<'_>) -> Result<(HeaderKeys, Vec<u8>), Error> {
        let node = ty.node();
        let expected_size = (self.text.len() / 4).min(LARGEST_RESERVATION);
        let mut parser = Parser::new(ty.registry, Lexer::new(&self.text), expected_size);
        let at = parser.draft.reserve(node)?;
        let mut keys = HeaderKeys::default();
        if parser.lexer.peek() != b'{' {
            parser.value(node, at, 0)?;
        } else if let Shape::Struct(members) = &node.shape {
            let start = parser.lexer.at;
            parser
                .structure(node, members, at, 0, Some(&mut keys))
                .map_err(|error| error.at(start))?;
        } else if let Some(wrapped) = WrappedRoot::find(parser.lexer) {
            keys = wrapped.keys;
            parser.lexer = wrapped.value;
            parser.value(node, at, 0)?;
            parser.lexer = wrapped.end;
        } else {
            parser.value(node, at, 0)?;
        }
        parser.lexer.require_end()?;
        keys.require_type(ty)?;
        let bytes = parser.draft.into_resource(node)?;
        Ok((keys, bytes))
    }
}
