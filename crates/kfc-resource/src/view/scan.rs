//! Reading one field of every element of a long array, without decoding the elements.

use super::{Elements, View};
use crate::registry::node::Shape;

impl<'a> Elements<'a> {
    /// Where the field at `route` starts in each element. `None` unless the route leads through
    /// structs alone.
    fn column(&self, route: &[usize]) -> Option<(View<'a>, impl Iterator<Item = usize> + use<>)> {
        let mut field = self.first;
        for &index in route {
            let Shape::Struct(members) = &field.node().shape else {
                return None;
            };
            let member = members.all.get(index)?;
            field.ty = member.ty;
            field.at += member.offset as usize;
        }
        let stride = self.first.node().size;
        let first = field.at;
        let starts = self
            .indices
            .clone()
            .map(move |index| first + index * stride);
        Some((field, starts))
    }

    /// Returns the 32-bit word at `route` in each element. `None` unless the route leads through
    /// structs to a value of four bytes.
    #[doc(hidden)]
    pub fn words_at(&self, route: &[usize]) -> Option<impl Iterator<Item = u32> + use<'a>> {
        let (field, starts) = self.column(route)?;
        let is_word = field.node().size == 4 && !field.node().needs_walk;
        is_word.then(|| starts.map(move |at| field.source.word(at)))
    }

    /// Returns the positions of the elements whose value at `route` has the same bytes as `wanted`.
    /// `None` unless the route leads through structs to a string, or to a value without blobs, of
    /// the same type as `wanted`.
    #[doc(hidden)]
    pub fn positions_of(&self, route: &[usize], wanted: View<'_>) -> Option<Vec<usize>> {
        let (field, starts) = self.column(route)?;
        if !crate::value::is_same_type(field.ty(), wanted.ty()) {
            return None;
        }
        let source = field.source;
        let node = field.node();
        let mut positions = Vec::new();
        if matches!(node.shape, Shape::Text) {
            let wanted = wanted.as_bytes().ok()?;
            for (position, at) in starts.enumerate() {
                // The length is in the record, so most strings need not be read.
                if source.word(at + 4) as usize != wanted.len() {
                    continue;
                }
                let blob = source.blob(node, at).ok()?;
                if blob.is_none_or(|blob| source.bytes_of(blob) == wanted) {
                    positions.push(position);
                }
            }
            return Some(positions);
        }
        if node.needs_walk {
            return None;
        }
        let wanted = &wanted.raw()[..node.size];
        for (position, at) in starts.enumerate() {
            let found = &source.bytes[at..at + node.size];
            if found.first() == wanted.first() && found == wanted {
                positions.push(position);
            }
        }
        Some(positions)
    }
}
