//! The `$` keys of a document's root, which say what resource it is for.

use gamearc_core::{Guid, ResourceId};

use super::lexer::Lexer;
use super::{GUID_KEY, PART_KEY, REMOVE_KEY, SCHEMA_KEY, TYPE_KEY, VALUE_KEY};
use crate::registry::node::Int;
use crate::registry::{Registry, Type};
use crate::scalar::Scalar;
use crate::{Error, ErrorKind};

/// What a document says about the resource that it is for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Header<'a> {
    /// The type that `$type` names.
    pub ty: Type<'a>,
    /// `$guid`, which resources of other types may share.
    pub guid: Guid,
    /// `$part`, if it is given.
    pub part: Option<u32>,
    /// Whether `$remove` is true, which asks for the resource to be removed.
    pub removes: bool,
}

impl Header<'_> {
    /// Returns the resource's id, with part 0 if none is given.
    pub fn id(&self) -> ResourceId {
        ResourceId::new(self.guid, self.ty.hash(), self.part.unwrap_or(0))
    }
}

/// The keys of a header, as far as they have been read.
#[derive(Default)]
pub(super) struct HeaderKeys {
    type_name: Option<String>,
    /// Where in the text an error about the type points.
    type_offset: usize,
    guid: Option<Guid>,
    part: Option<u32>,
    removes: Option<bool>,
}

impl HeaderKeys {
    /// Takes the value of `key` if that belongs to the header, and says whether it does.
    pub(super) fn take(&mut self, key: &str, lexer: &mut Lexer<'_>) -> Result<bool, Error> {
        match key {
            TYPE_KEY => {
                store_once(&mut self.type_name, key, read_type_name(lexer))?;
                self.type_offset = lexer.at;
            }
            GUID_KEY => store_once(&mut self.guid, key, read_guid(lexer))?,
            PART_KEY => store_once(&mut self.part, key, read_part(lexer))?,
            REMOVE_KEY => store_once(&mut self.removes, key, lexer.require_bool())?,
            SCHEMA_KEY => lexer.skip_value()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Refuses a `$type` that is given and is not `ty`.
    pub(super) fn require_type(&self, ty: Type<'_>) -> Result<(), Error> {
        if let Some(named) = self.named_type(ty.registry)?
            && named.index != ty.index
        {
            let error = Error::mismatch(format!("`{ty}`"), format!("`{named}`"));
            return Err(self.at_type(error));
        }
        Ok(())
    }

    pub(super) fn into_header(self, registry: &Registry) -> Result<Header<'_>, Error> {
        let Some(ty) = self.named_type(registry)? else {
            return Err(missing("`$type`, such as \"keen::ItemInfo\","));
        };
        let Some(guid) = self.guid else {
            return Err(missing("`$guid`"));
        };
        Ok(Header {
            ty,
            guid,
            part: self.part,
            removes: self.removes == Some(true),
        })
    }

    fn named_type<'a>(&self, registry: &'a Registry) -> Result<Option<Type<'a>>, Error> {
        let Some(name) = &self.type_name else {
            return Ok(None);
        };
        let ty = registry.find(name).map_err(|error| self.at_type(error))?;
        Ok(Some(ty))
    }

    fn at_type(&self, error: Error) -> Error {
        error.within(TYPE_KEY).at(self.type_offset)
    }
}

fn store_once<T>(slot: &mut Option<T>, key: &str, value: Result<T, Error>) -> Result<(), Error> {
    let value = value.map_err(|error| error.within(key))?;
    if slot.is_some() {
        return Err(ErrorKind::RepeatedField(key.to_owned()).into());
    }
    *slot = Some(value);
    Ok(())
}

fn read_type_name(lexer: &mut Lexer<'_>) -> Result<String, Error> {
    lexer.require("a type's name", |scalar| match scalar {
        Scalar::Text(name) => Some(name.trim().to_owned()),
        _ => None,
    })
}

fn read_guid(lexer: &mut Lexer<'_>) -> Result<Guid, Error> {
    let expected = "a GUID such as \"00112233-4455-6677-8899-aabbccddeeff\"";
    lexer.require(expected, |scalar| match scalar {
        Scalar::Text(guid) => guid.trim().parse().ok(),
        _ => None,
    })
}

fn read_part(lexer: &mut Lexer<'_>) -> Result<u32, Error> {
    let expected = "a whole number from 0 to 4294967295";
    let part = lexer.require(expected, |scalar| scalar.to_int(Int::U32).ok())?;
    Ok(part as u32)
}

fn missing(what: &str) -> Error {
    Error::mismatch(format!("{what} among the document's fields"), "none").at(0)
}

/// The document of a resource that is not a struct:
/// `{"$type": ..., "$guid": ..., "$value": [1, 2]}`.
///
/// Such a root has no object that could hold the header's keys, so it is wrapped in one.
pub(super) struct WrappedRoot<'t> {
    pub(super) keys: HeaderKeys,
    /// Before the content of `$value`.
    pub(super) value: Lexer<'t>,
    /// After the whole object.
    pub(super) end: Lexer<'t>,
}

impl<'t> WrappedRoot<'t> {
    /// The wrapper that is next in `lexer`, or `None` if the value is not wrapped.
    ///
    /// A bare variant has `$type` and `$value` too, so it is `$guid` that marks a wrapper.
    pub(super) fn find(mut lexer: Lexer<'t>) -> Option<Self> {
        let mut keys = HeaderKeys::default();
        let mut value = None;
        let read = lexer.object(|lexer, key, _| {
            if keys.take(key, lexer)? {
                return Ok(());
            }
            if key != VALUE_KEY || value.is_some() {
                return Err(lexer.unexpected("`$value`"));
            }
            value = Some(*lexer);
            lexer.skip_value()
        });
        if read.is_err() || keys.guid.is_none() {
            return None;
        }
        Some(Self {
            keys,
            value: value?,
            end: lexer,
        })
    }
}
