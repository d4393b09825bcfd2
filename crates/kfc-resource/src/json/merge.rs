//! Applying a document that holds only some fields.

use super::SOME_KEY;
use super::document::Keys;
use super::lexer::Lexer;
use super::parse::{Parser, VariantKeys};
use crate::blob::Source;
use crate::draft::Given;
use crate::registry::node::{Members, Node, Shape};
use crate::registry::{Registry, TypeIndex};
use crate::{Document, Error, Faults, Value, path};

/// Enough to mend a file by; finding the line of each costs a pass over the text.
const MOST_FAULTS: usize = 50;

impl Value {
    /// Sets the fields that `document` holds, and returns their paths.
    ///
    /// Objects merge into the present value. An array, and a variant of another type, replace it and must be whole.
    /// If anything is wrong, the value stays as it was, and all the faults are reported.
    pub fn merge(&mut self, document: &Document<'_>) -> Result<Vec<String>, Faults> {
        let (registry, mut lexer, mut keys) = (
            self.registry.clone(),
            Lexer::new(&document.text),
            Keys::default(),
        );
        let mut merge = Merge {
            registry: &registry,
            value: self.clone(),
            set: Vec::new(),
            faults: Vec::new(),
        };
        let (root, node) = (
            Spot {
                ty: self.ty,
                at: 0,
                depth: 0,
                path: "",
            },
            registry.node(self.ty),
        );
        let merged = match &node.shape {
            Shape::Struct(members) => {
                merge.structure(&mut lexer, node, members, root, Some(&mut keys))
            }
            _ => match Document::wrapped_root(&mut lexer, &mut keys) {
                Some(mut value) => merge.value(&mut value, root),
                None => merge.value(&mut lexer, root),
            },
        };
        merge.faults.extend(
            merged
                .and_then(|()| lexer.require_end())
                .and_then(|()| keys.require_type(registry.at(self.ty)))
                .err(),
        );
        match merge.value.view().to_value() {
            Ok(tidy) if merge.faults.is_empty() => {
                *self = tidy;
                Ok(merge.set)
            }
            tidy => Err(Faults(
                merge
                    .faults
                    .into_iter()
                    .chain(tidy.err())
                    .map(|fault| document.locate(fault))
                    .collect(),
            )),
        }
    }
}

#[derive(Clone, Copy)]
struct Spot<'p> {
    ty: TypeIndex,
    at: usize,
    depth: usize,
    path: &'p str,
}

/// A fault in one value is noted, and the next value is read. Only broken syntax ends the merge.
struct Merge<'a> {
    registry: &'a Registry,
    value: Value,
    set: Vec<String>,
    faults: Vec<Error>,
}

impl<'a> Merge<'a> {
    fn value(&mut self, lexer: &mut Lexer<'_>, spot: Spot<'_>) -> Result<(), Error> {
        let (registry, node) = (self.registry, self.registry.node(spot.ty));
        if lexer.peek() != b'{' {
            return self.replace(lexer, spot);
        }
        let present = match node.shape {
            Shape::Optional(_) | Shape::Variant(_) => {
                Source::resource(registry, &self.value.bytes).blob(node, spot.at)?
            }
            _ => None,
        };
        let content = present.and_then(|blob| {
            Some(Spot {
                ty: blob.element?,
                at: blob.start,
                depth: spot.depth + 1,
                ..spot
            })
        });
        match (&node.shape, content) {
            (Shape::Struct(members), _) => self.structure(lexer, node, members, spot, None),
            (Shape::Optional(_), Some(content)) if !Lexer::clone(lexer).enter_wrapper(SOME_KEY) => {
                self.value(lexer, content)
            }
            (Shape::Variant(base), Some(content)) => {
                let mut after = *lexer;
                match VariantKeys::read(&mut after, registry.at(*base), |_, _| None) {
                    Ok(VariantKeys {
                        ty,
                        value: Some(mut value),
                        ..
                    }) if ty.is_none_or(|ty| {
                        ty.index == content.ty && !registry.at(*base).stands_for_nothing(ty)
                    }) =>
                    {
                        *lexer = after;
                        self.value(&mut value, content)
                    }
                    _ => self.replace(lexer, spot),
                }
            }
            _ => self.replace(lexer, spot),
        }
    }

    fn structure(
        &mut self,
        lexer: &mut Lexer<'_>,
        node: &Node,
        members: &'a Members,
        spot: Spot<'_>,
        mut keys: Option<&mut Keys>,
    ) -> Result<(), Error> {
        let (mut given, depth) = (Given::new(members), self.registry.deeper(spot.depth)?);
        lexer.object(|lexer, key, start| {
            if keys
                .as_mut()
                .map_or(Ok(false), |keys| keys.take(key, lexer))?
            {
                return Ok(());
            }
            match given.claim(key, self.registry, node) {
                Ok(member) => self.value(
                    lexer,
                    Spot {
                        ty: member.ty,
                        at: spot.at + member.offset as usize,
                        depth,
                        path: &path::join(spot.path, key),
                    },
                ),
                Err(fault) => self.note(fault.within(spot.path).at(start), lexer),
            }
        })
    }

    fn replace(&mut self, lexer: &mut Lexer<'_>, spot: Spot<'_>) -> Result<(), Error> {
        let (node, mut parser) = (
            self.registry.node(spot.ty),
            Parser::new(self.registry, *lexer, 0),
        );
        let parsed = parser
            .draft
            .reserve(node)
            .and_then(|at| parser.value(node, at, spot.depth));
        let after = parser.lexer;
        match parsed
            .and_then(|()| parser.draft.into_resource(node))
            .and_then(|bytes| self.value.overwrite(spot.ty, spot.at, &bytes))
        {
            Ok(()) => {
                *lexer = after;
                self.set.push(spot.path.to_owned());
                Ok(())
            }
            Err(fault) => self.note(fault.within(spot.path).at(lexer.at), lexer),
        }
    }

    /// Notes `fault` and steps over the value that it is about.
    fn note(&mut self, fault: Error, lexer: &mut Lexer<'_>) -> Result<(), Error> {
        let can_go_on = lexer.skip_value().is_ok() && matches!(lexer.peek(), b',' | b'}');
        if !can_go_on || self.faults.len() + 1 >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }
}
