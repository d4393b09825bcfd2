//! A JSON text that describes one resource.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use gamearc_core::{Guid, ResourceId, fs, text};

use super::lexer::Lexer;
use super::parse::Parser;
use super::{GUID_KEY, PART_KEY, REMOVE_KEY, TYPE_KEY, VALUE_KEY};
use crate::registry::node::{Int, Shape};
use crate::registry::{Registry, Type};
use crate::scalar::Scalar;
use crate::{Error, ErrorKind};

/// How far from either end of a text `$type` is looked for, before the whole text is read to find it.
const HEADER_REACH: usize = 256;

/// A JSON text: the fields of a resource, with `$type`, `$guid` and `$part` anywhere among them.
///
/// It may be in any Unicode encoding, with comments and trailing commas. A number may be written `5.0` or `"5"`, a GUID
/// in capitals or braces, and an enum's name in another letter case. Errors name the file, line and field.
#[derive(Debug, Clone)]
pub struct Document<'t> {
    pub(super) text: Cow<'t, str>,
    file: Option<PathBuf>,
}

/// What a document says about the resource that it is for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Header<'a> {
    /// `$type`.
    pub ty: Type<'a>,
    /// `$guid`.
    pub guid: Guid,
    /// `$part`, if it is given.
    pub part: Option<u32>,
    /// Whether `$remove` is true, which asks for the resource to be removed.
    pub removes: bool,
}

impl Header<'_> {
    /// The resource's id, with part 0 if none is given.
    pub fn id(&self) -> ResourceId {
        ResourceId::new(self.guid, self.ty.hash(), self.part.unwrap_or(0))
    }
}

/// The `$` keys of a root, as far as they have been read.
#[derive(Default)]
pub(super) struct Keys {
    /// With where it stands in the text.
    ty: Option<(String, usize)>,
    guid: Option<Guid>,
    part: Option<u32>,
    removes: Option<bool>,
}

impl Keys {
    /// Takes the value if `key` is one of these, and says whether it was.
    pub(super) fn take(&mut self, key: &str, lexer: &mut Lexer<'_>) -> Result<bool, Error> {
        let is_repeated = match key {
            TYPE_KEY => {
                let name = Self::read(lexer, "a type's name", |scalar| {
                    if let Scalar::Text(name) = scalar {
                        Some(name.trim().to_owned())
                    } else {
                        None
                    }
                });
                name.map(|name| self.ty.replace((name, lexer.at)).is_some())
            }
            GUID_KEY => {
                let expected = "a GUID such as \"00112233-4455-6677-8899-aabbccddeeff\"";
                let guid = Self::read(lexer, expected, |scalar| {
                    if let Scalar::Text(guid) = scalar {
                        guid.trim().parse().ok()
                    } else {
                        None
                    }
                });
                guid.map(|guid| self.guid.replace(guid).is_some())
            }
            PART_KEY => {
                let part = Self::read(lexer, "a whole number from 0 to 4294967295", |scalar| {
                    scalar
                        .to_int(Int {
                            width: 4,
                            signed: false,
                        })?
                        .ok()
                });
                part.map(|part| self.part.replace(part as u32).is_some())
            }
            REMOVE_KEY => Self::flag(lexer).map(|removes| self.removes.replace(removes).is_some()),
            _ => return Ok(false),
        };
        if is_repeated.map_err(|error| error.within(key))? {
            Err(ErrorKind::RepeatedField(key.to_owned()).into())
        } else {
            Ok(true)
        }
    }

    pub(super) fn flag(lexer: &mut Lexer<'_>) -> Result<bool, Error> {
        Self::read(lexer, "true or false", |scalar| {
            if let Scalar::Bool(flag) = scalar {
                Some(flag)
            } else {
                None
            }
        })
    }

    fn read<T>(
        lexer: &mut Lexer<'_>,
        expected: &str,
        convert: impl FnOnce(Scalar<'_>) -> Option<T>,
    ) -> Result<T, Error> {
        let read = lexer.scalar(|scalar| {
            convert(scalar).ok_or_else(|| Error::mismatch(expected, scalar.describe()))
        });
        read.unwrap_or_else(|| Err(lexer.unexpected(expected)))
    }

    fn named_type<'a>(&self, registry: &'a Registry) -> Result<Option<Type<'a>>, Error> {
        self.ty
            .as_ref()
            .map(|(name, at)| {
                registry
                    .find(name)
                    .map_err(|error| error.within(TYPE_KEY).at(*at))
            })
            .transpose()
    }

    /// Refuses a `$type` that is given and is not `ty`.
    pub(super) fn require_type(&self, ty: Type<'_>) -> Result<(), Error> {
        match (self.named_type(ty.registry)?, &self.ty) {
            (Some(named), Some((_, at))) if named.index != ty.index => {
                Err(Error::mismatch(format!("`{ty}`"), format!("`{named}`"))
                    .within(TYPE_KEY)
                    .at(*at))
            }
            _ => Ok(()),
        }
    }

    fn into_header(self, registry: &Registry) -> Result<Header<'_>, Error> {
        let missing = |what: &str| {
            Error::mismatch(format!("{what} among the document's fields"), "none").at(0)
        };
        Ok(Header {
            ty: self
                .named_type(registry)?
                .ok_or_else(|| missing("`$type`, such as \"keen::ItemInfo\","))?,
            guid: self.guid.ok_or_else(|| missing("`$guid`"))?,
            part: self.part,
            removes: self.removes == Some(true),
        })
    }
}

impl Document<'static> {
    /// Reads the file at `path`, which errors will name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (bytes, file) = (fs::read(&path)?, Some(path.as_ref()));
        let text = match text::decode(&bytes).map_err(|cause| Error::from(cause).in_file(file))? {
            // A large text is not copied.
            Cow::Borrowed(text) if text.len() == bytes.len() => {
                String::from_utf8(bytes).unwrap_or_default()
            }
            text => text.into_owned(),
        };
        Ok(Self {
            text: text.into(),
            file: file.map(Path::to_owned),
        })
    }
}

impl<'t> Document<'t> {
    /// Decodes the text. Its JSON is read by the other methods.
    pub fn parse(bytes: &'t [u8]) -> Result<Self, Error> {
        Ok(Self {
            text: text::decode(bytes)?,
            file: None,
        })
    }

    /// The same document, with `file` as its name in errors.
    pub fn named(self, file: impl Into<PathBuf>) -> Self {
        Self {
            file: Some(file.into()),
            ..self
        }
    }

    /// The same document, borrowing nothing.
    pub fn into_owned(self) -> Document<'static> {
        Document {
            text: self.text.into_owned().into(),
            file: self.file,
        }
    }

    /// The file that errors name.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Finds out which resource the document is for, stepping over its fields.
    pub fn header<'a>(&self, registry: &'a Registry) -> Result<Header<'a>, Error> {
        let (mut keys, mut lexer) = (Keys::default(), Lexer::new(&self.text));
        let read = lexer.object(|lexer, key, _| {
            if keys.take(key, lexer)? {
                Ok(())
            } else {
                lexer.skip_value().map_err(|error| error.within(key))
            }
        });
        read.and_then(|()| lexer.require_end())
            .and_then(|()| keys.into_header(registry))
            .map_err(|error| self.locate(error))
    }

    /// The header and the game's bytes of a document that holds a whole resource.
    pub fn encode<'a>(&self, registry: &'a Registry) -> Result<(Header<'a>, Vec<u8>), Error> {
        // A guess spares a pass over the text, and is checked when the root's own `$type` comes by.
        if let Some(guess) = self.guess_type(registry)
            && let Ok((keys, bytes)) = self.read_root(guess)
            && let Ok(header) = keys.into_header(registry)
        {
            return Ok((header, bytes));
        }
        let header = self.header(registry)?;
        Ok((header, self.encode_as(header.ty)?))
    }

    /// The game's bytes of a whole value of type `ty`. The `$` keys may be absent.
    pub fn encode_as(&self, ty: Type<'_>) -> Result<Vec<u8>, Error> {
        self.read_root(ty)
            .map(|(_, bytes)| bytes)
            .map_err(|error| self.locate(error))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        error.in_text(&self.text).in_file(self.file())
    }

    fn guess_type<'a>(&self, registry: &'a Registry) -> Option<Type<'a>> {
        const KEY: &[u8] = b"\"$type\"";
        let mut lexer = Lexer::new(&self.text);
        lexer.take(b'{');
        lexer.peek();
        if !lexer.rest().starts_with(KEY) {
            let tail = self.text.len().saturating_sub(HEADER_REACH);
            lexer.at = tail
                + self.text.as_bytes()[tail..]
                    .windows(KEY.len())
                    .rposition(|window| window == KEY)?;
        }
        lexer.key().ok()?;
        registry.by_qualified_name(&(lexer.peek() == b'"').then(|| lexer.string().ok())??)
    }

    fn read_root(&self, ty: Type<'_>) -> Result<(Keys, Vec<u8>), Error> {
        let (mut keys, node) = (Keys::default(), ty.node());
        let mut parser = Parser::new(
            ty.registry,
            Lexer::new(&self.text),
            (self.text.len() / 4).min(1 << 20),
        );
        parser.draft.reserve(node)?;
        let (first, start) = (parser.lexer.peek(), parser.lexer.at);
        match &node.shape {
            Shape::Struct(members) if first == b'{' => {
                parser
                    .structure(node, members, 0, 0, Some(&mut keys))
                    .map_err(|error| error.at(start))?;
            }
            _ => {
                let value = Self::wrapped_root(&mut parser.lexer, &mut keys);
                let end = value.map(|value| std::mem::replace(&mut parser.lexer, value));
                parser.value(node, 0, 0)?;
                parser.lexer = end.unwrap_or(parser.lexer);
            }
        }
        parser.lexer.require_end()?;
        keys.require_type(ty)?;
        Ok((keys, parser.draft.into_resource(node)?))
    }

    /// A root that is no struct stands in `$value`, beside its `$guid`. Takes such an object and finds the value in it.
    pub(super) fn wrapped_root<'l>(lexer: &mut Lexer<'l>, keys: &mut Keys) -> Option<Lexer<'l>> {
        let (mut ahead, mut found, mut value) = (*lexer, Keys::default(), None);
        let read = ahead.object(|lexer, key, _| match found.take(key, lexer)? {
            true => Ok(()),
            false if key == VALUE_KEY && value.replace(*lexer).is_none() => lexer.skip_value(),
            false => Err(lexer.unexpected("`$value`")),
        });
        value
            .filter(|_| read.is_ok() && found.guid.is_some())
            .inspect(|_| (*lexer, *keys) = (ahead, found))
    }
}
