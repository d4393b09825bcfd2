//! Which types contain which other types inline.
//!
//! A type that contains itself, is nested very deeply or inherits too many fields exceeds a limit
//! of the compiler, and which type gets the error then depends on the order of compiling. All other
//! types compile to the same result in any order.

use std::ops::Range;

use super::compile::most_members;
use super::{Kind, TypeIndex};

/// Far beyond real types. A type may be compiled deep inside a value, where stack is scarce.
const DEEPEST: usize = 48;

#[derive(Default)]
pub(super) struct Nesting {
    types: Vec<Parts>,
    field_types: Vec<TypeIndex>,
}

struct Parts {
    /// A base, an element, or what a typedef, an enum or a bitmask is made of.
    inner: Option<TypeIndex>,
    /// Positions in `field_types`.
    fields: Range<usize>,
}

#[derive(Clone, Copy, Default)]
struct Measure {
    /// The longest chain of types that are held in place, this one included.
    height: usize,
    /// At least the number of its own and inherited fields.
    members: usize,
}

impl Nesting {
    /// Adds the next type.
    pub(super) fn push(
        &mut self,
        kind: Kind,
        inner: Option<TypeIndex>,
        field_types: impl Iterator<Item = TypeIndex>,
    ) {
        let start = self.field_types.len();
        self.field_types.extend(field_types);
        self.types.push(Parts {
            inner: inner.filter(|_| kind.holds_inner_in_place()),
            fields: start..self.field_types.len(),
        });
    }

    /// Whether the types stay well within the compiler's bounds.
    pub(super) fn is_tame(&self) -> bool {
        let mut measures = vec![None; self.types.len()];
        let mut members = 0_usize;
        for position in 0..self.types.len() as u32 {
            let Some(measure) = self.measure(TypeIndex(position), 0, &mut measures) else {
                return false;
            };
            members = members.saturating_add(measure.members);
        }
        members <= most_members(self.types.len(), self.field_types.len())
    }

    /// `None` if the type nests too deep, as one in a cycle does.
    fn measure(
        &self,
        index: TypeIndex,
        depth: usize,
        known: &mut [Option<Measure>],
    ) -> Option<Measure> {
        let Some(parts) = self.types.get(index.get()) else {
            return Some(Measure::default());
        };
        if let Some(measure) = known[index.get()] {
            return Some(measure);
        }
        if depth > DEEPEST {
            return None;
        }
        let mut measure = match parts.inner {
            Some(inner) => self.measure(inner, depth + 1, known)?,
            None => Measure::default(),
        };
        for &field_type in &self.field_types[parts.fields.clone()] {
            let field = self.measure(field_type, depth + 1, known)?;
            measure.height = measure.height.max(field.height);
        }
        measure.height += 1;
        measure.members += parts.fields.len();
        known[index.get()] = Some(measure);
        (measure.height <= DEEPEST).then_some(measure)
    }
}
