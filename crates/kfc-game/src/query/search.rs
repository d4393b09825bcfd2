//! Finding the values of some type inside a resource.

use std::ops::ControlFlow;

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Error, Type, View};

use super::shape::is_guid;

/// Knows which types can hold a value whose type passes a test. All types that it sees must be of
/// one registry.
#[derive(Clone)]
pub(crate) struct TypeFilter {
    is_wanted: fn(Type<'_>) -> bool,
    /// By the index of the type.
    can_hold: Vec<Option<bool>>,
}

impl TypeFilter {
    pub(crate) fn new(is_wanted: fn(Type<'_>) -> bool) -> Self {
        Self {
            is_wanted,
            can_hold: Vec::new(),
        }
    }

    /// Whether a value of `ty` can be or hold a wanted one. The answer is yes where it is unknown:
    /// in variants, in types that hold themselves, and very deep down.
    pub(crate) fn can_hold(&mut self, ty: Type<'_>) -> bool {
        self.can_hold_within(ty, 0)
    }

    fn can_hold_within(&mut self, ty: Type<'_>, depth: usize) -> bool {
        const DEEPEST: usize = 32;
        let index = ty.index().get();
        if self.can_hold.len() <= index {
            self.can_hold.resize(index + 1, None);
        }
        if let Some(known) = self.can_hold[index] {
            return known;
        }
        self.can_hold[index] = Some(true);
        if (self.is_wanted)(ty) || depth == DEEPEST {
            return true;
        }
        let mut holds = |inner| self.can_hold_within(inner, depth + 1);
        let answer = match ty.kind() {
            Kind::BlobVariant => true,
            Kind::Struct => ty.fields().any(|field| holds(field.ty)),
            Kind::StaticArray | Kind::BlobArray | Kind::BlobOptional => {
                ty.inner().is_some_and(holds)
            }
            _ => false,
        };
        self.can_hold[index] = Some(answer);
        answer
    }
}

/// A search for the values whose type passes a test. It skips the parts that cannot hold one.
pub(crate) struct Search {
    filter: TypeFilter,
    route: Vec<usize>,
}

/// A search for GUIDs and references.
pub(crate) fn guid_search() -> Search {
    Search::new(is_guid)
}

impl Search {
    pub(crate) fn new(is_wanted: fn(Type<'_>) -> bool) -> Self {
        Self {
            filter: TypeFilter::new(is_wanted),
            route: Vec::new(),
        }
    }

    pub(crate) fn can_find_in(&mut self, ty: Type<'_>) -> bool {
        self.filter.can_hold(ty)
    }

    /// Calls `found` with each wanted value in `root` and its route.
    pub(crate) fn for_each<'a>(
        &mut self,
        root: View<'a>,
        mut found: impl FnMut(View<'a>, &[usize]),
    ) -> Result<(), Error> {
        if !self.filter.can_hold(root.ty()) {
            return Ok(());
        }
        // This refuses overlapping blobs, so the work is bounded by the resource's size.
        root.extent()?;
        self.find_map(root, |view, route| {
            found(view, route);
            None::<()>
        });
        Ok(())
    }

    /// The first result of `found` on a wanted value. The blobs of `root` must have been checked.
    pub(crate) fn find_map<'a, T>(
        &mut self,
        root: View<'a>,
        mut found: impl FnMut(View<'a>, &[usize]) -> Option<T>,
    ) -> Option<T> {
        self.route.clear();
        self.descend(root, &mut found).break_value()
    }

    fn descend<'a, T>(
        &mut self,
        view: View<'a>,
        found: &mut impl FnMut(View<'a>, &[usize]) -> Option<T>,
    ) -> ControlFlow<T> {
        if !self.filter.can_hold(view.ty()) {
            return ControlFlow::Continue(());
        }
        if (self.filter.is_wanted)(view.ty()) {
            return found(view, &self.route).map_or(ControlFlow::Continue(()), ControlFlow::Break);
        }
        match view.data() {
            Ok(Data::Struct(fields)) => self.children(fields.map(|(_, field)| field), found),
            Ok(Data::Array(elements)) => self.children(elements, found),
            Ok(Data::Optional(Some(inner)) | Data::Variant(Some(inner))) => {
                self.descend(inner, found)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn children<'a, T>(
        &mut self,
        children: impl Iterator<Item = View<'a>>,
        found: &mut impl FnMut(View<'a>, &[usize]) -> Option<T>,
    ) -> ControlFlow<T> {
        for (index, child) in children.enumerate() {
            self.route.push(index);
            self.descend(child, found)?;
            self.route.pop();
        }
        ControlFlow::Continue(())
    }
}
