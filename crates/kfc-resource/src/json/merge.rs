//! Applying a document that holds only some fields.

use super::SOME_KEY;
use super::header::{HeaderKeys, WrappedRoot};
use super::lexer::Lexer;
use super::parse::Parser;
use super::variant::VariantKeys;
use crate::draft::GivenFields;
use crate::registry::node::{Members, Shape};
use crate::registry::{Registry, Type, TypeIndex};
use crate::{Document, Error, Faults, Value, path};

/// The most errors that are reported. Finding the line of each costs a pass over the text.
const MOST_FAULTS: usize = 50;

impl Value {
    /// Sets the fields that `document` has, and returns their paths.
    ///
    /// An object is merged into the existing value. An array, or a variant of a different type,
    /// replaces the existing value and must be complete.
    ///
    /// If anything is wrong, the value is unchanged and the errors are returned. Checking stops
    /// after 50 errors, or at the first syntax error.
    pub fn merge(&mut self, document: &Document<'_>) -> Result<Vec<String>, Faults> {
        let registry = self.registry.clone();
        let mut merge = Merge {
            registry: &registry,
            value: self.clone(),
            set_paths: Vec::new(),
            faults: Vec::new(),
        };
        if let Err(fault) = merge.root(Lexer::new(&document.text)) {
            merge.faults.push(fault);
        }
        // A copy drops the blobs that were replaced.
        match merge.value.view().to_value() {
            Ok(compacted) if merge.faults.is_empty() => {
                *self = compacted;
                return Ok(merge.set_paths);
            }
            Ok(_) => {}
            Err(fault) => merge.faults.push(fault),
        }
        let faults = merge.faults.into_iter();
        Err(Faults(faults.map(|fault| document.locate(fault)).collect()))
    }
}

/// The part of the value that a part of the document is merged into.
#[derive(Clone, Copy)]
struct Target<'p> {
    ty: TypeIndex,
    at: usize,
    depth: usize,
    path: &'p str,
}

/// A merge under way. A fault in one value is recorded, and the next value is read, so its methods
/// fail only when they cannot go on.
struct Merge<'a> {
    registry: &'a Registry,
    /// A copy, which is thrown away if there are faults.
    value: Value,
    set_paths: Vec<String>,
    faults: Vec<Error>,
}

impl<'a> Merge<'a> {
    fn root(&mut self, mut lexer: Lexer<'_>) -> Result<(), Error> {
        let ty = self.registry.at(self.value.ty);
        let root = Target {
            ty: ty.index,
            at: 0,
            depth: 0,
            path: "",
        };
        let mut keys = HeaderKeys::default();
        if let Shape::Struct(members) = &ty.node().shape {
            self.structure(&mut lexer, members, root, Some(&mut keys))?;
        } else if let Some(mut wrapped) = WrappedRoot::find(lexer) {
            self.value(&mut wrapped.value, root)?;
            keys = wrapped.keys;
            lexer = wrapped.end;
        } else {
            self.value(&mut lexer, root)?;
        }
        lexer.require_end()?;
        keys.require_type(ty)
    }

    /// Merges the value that is next into `target` if it can, and else replaces `target`.
    fn value(&mut self, lexer: &mut Lexer<'_>, target: Target<'_>) -> Result<(), Error> {
        if lexer.peek() != b'{' {
            return self.replace(lexer, target);
        }
        match &self.registry.node(target.ty).shape {
            Shape::Struct(members) => self.structure(lexer, members, target, None),
            Shape::Optional(_) => self.optional(lexer, target),
            Shape::Variant(base) => self.variant(lexer, self.registry.at(*base), target),
            _ => self.replace(lexer, target),
        }
    }

    /// Merges into the optional's content, unless it has none or the document wraps a new one.
    fn optional(&mut self, lexer: &mut Lexer<'_>, target: Target<'_>) -> Result<(), Error> {
        let mut ahead = *lexer;
        let is_wrapped = ahead.enter_wrapper(SOME_KEY);
        match self.content_of(target)? {
            Some(content) if !is_wrapped => self.value(lexer, content),
            _ => self.replace(lexer, target),
        }
    }

    /// Merges into the variant's content, if the document names the same type or none.
    fn variant(
        &mut self,
        lexer: &mut Lexer<'_>,
        base: Type<'a>,
        target: Target<'_>,
    ) -> Result<(), Error> {
        let Some(content) = self.content_of(target)? else {
            return self.replace(lexer, target);
        };
        let is_held = |ty: Type<'_>| ty.index == content.ty && !base.means_empty_variant(ty);
        let mut ahead = *lexer;
        // A malformed object is left to `replace`, which reports it.
        if let Ok(keys) = VariantKeys::scan(&mut ahead, base)
            && keys.ty.is_none_or(is_held)
            && let Some(mut value) = keys.skipped_value
        {
            *lexer = ahead;
            return self.value(&mut value, content);
        }
        self.replace(lexer, target)
    }

    /// What the optional or variant at `target` holds.
    fn content_of<'p>(&self, target: Target<'p>) -> Result<Option<Target<'p>>, Error> {
        let source = self.value.source();
        let Some(blob) = source.blob(self.registry.node(target.ty), target.at)? else {
            return Ok(None);
        };
        Ok(blob.element.map(|ty| Target {
            ty,
            at: blob.start,
            depth: target.depth + 1,
            path: target.path,
        }))
    }

    /// Merges an object into a struct. The root passes `header`, to take its `$` keys.
    fn structure(
        &mut self,
        lexer: &mut Lexer<'_>,
        members: &'a Members,
        target: Target<'_>,
        mut header: Option<&mut HeaderKeys>,
    ) -> Result<(), Error> {
        let node = self.registry.node(target.ty);
        let depth = self.registry.deeper(target.depth)?;
        let mut given = GivenFields::new(members);
        lexer.object(|lexer, key, start| {
            if let Some(header) = &mut header
                && header.take(key, lexer)?
            {
                return Ok(());
            }
            let member = match given.claim(key, self.registry, node) {
                Ok(member) => member,
                Err(fault) => return self.recover(fault.within(target.path).at(start), lexer),
            };
            let field = Target {
                ty: member.ty,
                at: target.at + member.offset as usize,
                depth,
                path: &path::join(target.path, key),
            };
            self.value(lexer, field)
        })
    }

    /// Replaces `target` with the whole value that is next, or records why not.
    fn replace(&mut self, lexer: &mut Lexer<'_>, target: Target<'_>) -> Result<(), Error> {
        match self.try_replace(lexer, target) {
            Ok(()) => {
                self.set_paths.push(target.path.to_owned());
                Ok(())
            }
            Err(fault) => self.recover(fault.within(target.path).at(lexer.at), lexer),
        }
    }

    /// Replaces `target`. On a fault, `lexer` stays before the value.
    fn try_replace(&mut self, lexer: &mut Lexer<'_>, target: Target<'_>) -> Result<(), Error> {
        let node = self.registry.node(target.ty);
        let mut parser = Parser::new(self.registry, *lexer, 0);
        let at = parser.draft.reserve(node)?;
        parser.value(node, at, target.depth)?;
        let bytes = parser.draft.into_resource(node)?;
        self.value.overwrite(target.ty, target.at, &bytes)?;
        *lexer = parser.lexer;
        Ok(())
    }

    /// Records `fault` and steps over the value that it is about. If no field can be read after
    /// that, it returns `fault` instead.
    fn recover(&mut self, fault: Error, lexer: &mut Lexer<'_>) -> Result<(), Error> {
        if lexer.skip_value().is_err() {
            return Err(fault);
        }
        let is_end_of_field = matches!(lexer.peek(), b',' | b'}');
        if !is_end_of_field || self.faults.len() + 1 >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }
}
