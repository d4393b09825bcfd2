//! The object of a variant: `$type`, `$value` and perhaps `$stored`, in any order.

use super::lexer::Lexer;
use super::{STORED_KEY, TYPE_KEY, VALUE_KEY};
use crate::registry::Type;
use crate::{Error, ErrorKind};

/// The keys of a variant's object, as far as they have been read.
pub(super) struct VariantKeys<'a, 't> {
    base: Type<'a>,
    pub(super) ty: Option<Type<'a>>,
    pub(super) is_stored: bool,
    has_value: bool,
    /// Before the content of `$value`, if that was stepped over.
    pub(super) skipped_value: Option<Lexer<'t>>,
}

impl<'a, 't> VariantKeys<'a, 't> {
    pub(super) fn new(base: Type<'a>) -> Self {
        Self {
            base,
            ty: None,
            is_stored: false,
            has_value: false,
            skipped_value: None,
        }
    }

    /// Takes the whole object that is next, stepping over its `$value`.
    pub(super) fn scan(lexer: &mut Lexer<'t>, base: Type<'a>) -> Result<Self, Error> {
        let mut keys = Self::new(base);
        lexer.object(|lexer, key, _| keys.take(key, lexer))?;
        keys.require_value()?;
        Ok(keys)
    }

    /// If `key` is `$value` and `$type` came before it: that type. The caller then takes the value
    /// in place of [`take`](Self::take), which spares a second pass over it.
    pub(super) fn claim_value(&mut self, key: &str) -> Option<Type<'a>> {
        if key != VALUE_KEY || self.has_value || self.ty.is_none() {
            return None;
        }
        self.has_value = true;
        self.ty
    }

    /// Takes the value of `key`. That of `$value` is stepped over.
    pub(super) fn take(&mut self, key: &str, lexer: &mut Lexer<'t>) -> Result<(), Error> {
        match key {
            TYPE_KEY if self.ty.is_none() => {
                if lexer.peek() != b'"' {
                    return Err(lexer.unexpected("a type's name in quotes"));
                }
                self.ty = Some(self.base.subtype(&lexer.string()?)?);
            }
            VALUE_KEY if !self.has_value => {
                self.has_value = true;
                self.skipped_value = Some(*lexer);
                lexer.skip_value()?;
            }
            STORED_KEY => self.is_stored = lexer.require_bool()?,
            TYPE_KEY | VALUE_KEY => return Err(ErrorKind::RepeatedField(key.to_owned()).into()),
            _ => {
                let expected = "`$type` or `$value`, with the fields inside `$value`";
                return Err(Error::mismatch(expected, format!("`{key}`")));
            }
        }
        Ok(())
    }

    pub(super) fn require_value(&self) -> Result<(), Error> {
        if !self.has_value {
            return Err(Error::mismatch("`$value` in this variant", "none"));
        }
        Ok(())
    }
}
