//! Finding the values of some type inside a resource.

use std::collections::HashMap;
use std::fmt::Write;

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Error, Type, View};

/// A search for the values whose type passes a test. It skips the parts that cannot hold one.
pub(crate) struct Search<F> {
    is_wanted: F,
    /// Whether each type that was met so far can hold a wanted value.
    can_hold: HashMap<TypeIndex, bool>,
}

enum Step<'a> {
    Field(&'a str),
    Element(usize),
}

/// The way from the root to a value, which becomes text only when it is asked for.
pub(crate) struct Trail<'a>(Vec<Step<'a>>);

impl Trail<'_> {
    pub(crate) fn to_path(&self) -> String {
        let mut path = String::new();
        for step in &self.0 {
            // Writing to a `String` cannot fail.
            let _ = match step {
                Step::Field(name) if path.is_empty() => write!(path, "{name}"),
                Step::Field(name) => write!(path, ".{name}"),
                Step::Element(index) => write!(path, "[{index}]"),
            };
        }
        path
    }
}

impl<F: Fn(Type<'_>) -> bool> Search<F> {
    /// All values that it will see must be of one registry.
    pub(crate) fn new(is_wanted: F) -> Self {
        Self {
            is_wanted,
            can_hold: HashMap::new(),
        }
    }

    /// Calls `found` with each wanted value in `root`.
    pub(crate) fn run<'a>(
        &mut self,
        root: View<'a>,
        found: &mut impl FnMut(View<'a>, &Trail<'a>),
    ) -> Result<(), Error> {
        if !self.can_hold(root.ty()) {
            return Ok(());
        }
        // This refuses overlapping blobs, so the work is bounded by the resource's size.
        root.extent()?;
        self.descend(root, &mut Trail(Vec::new()), found)
    }

    fn descend<'a>(
        &mut self,
        view: View<'a>,
        trail: &mut Trail<'a>,
        found: &mut impl FnMut(View<'a>, &Trail<'a>),
    ) -> Result<(), Error> {
        if (self.is_wanted)(view.ty()) {
            found(view, trail);
            return Ok(());
        }
        match view.data()? {
            Data::Struct(fields) if self.can_hold(view.ty()) => {
                for (name, field) in fields {
                    trail.0.push(Step::Field(name));
                    self.descend(field, trail, found)?;
                    trail.0.pop();
                }
            }
            Data::Array(elements) if self.can_hold(elements.ty()) => {
                for (index, element) in elements.enumerate() {
                    trail.0.push(Step::Element(index));
                    self.descend(element, trail, found)?;
                    trail.0.pop();
                }
            }
            Data::Optional(Some(inner)) | Data::Variant(Some(inner)) => {
                self.descend(inner, trail, found)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn can_hold(&mut self, ty: Type<'_>) -> bool {
        self.can_hold_within(ty, 0)
    }

    /// Errs on the side of searching: in variants, in types that hold themselves, and very deep
    /// down.
    fn can_hold_within(&mut self, ty: Type<'_>, depth: usize) -> bool {
        const DEEPEST: usize = 32;
        if let Some(&known) = self.can_hold.get(&ty.index()) {
            return known;
        }
        self.can_hold.insert(ty.index(), true);
        if (self.is_wanted)(ty) || depth == DEEPEST {
            return true;
        }
        let answer = match ty.kind() {
            Kind::BlobVariant => true,
            Kind::Struct => ty
                .fields()
                .any(|field| self.can_hold_within(field.ty, depth + 1)),
            Kind::StaticArray | Kind::BlobArray | Kind::BlobOptional => ty
                .inner()
                .is_some_and(|inner| self.can_hold_within(inner, depth + 1)),
            _ => false,
        };
        self.can_hold.insert(ty.index(), answer);
        answer
    }
}
