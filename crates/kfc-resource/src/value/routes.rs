//! Editing in place, by the positions of fields and elements.
//!
//! The mod engine makes thousands of small edits to large arrays, so none of these copies the blobs
//! of an element that it only moves.

use serde::Serialize;

use super::{Value, is_same_type, place_or_undo};
use crate::blob::offset_position;
use crate::registry::node::{Node, Shape};
use crate::registry::{Registry, TypeIndex};
use crate::view::Data;
use crate::{Error, ErrorKind, View, ser};

/// How many arrays keep their spare space. Any other is moved again when it grows.
const MOST_ROOMS: usize = 8;

/// The bytes that are reserved for an array's elements.
#[derive(Clone, Copy)]
pub(super) struct Room {
    start: usize,
    pub(super) len: usize,
}

/// Where an array is in a value's bytes.
#[derive(Clone, Copy)]
pub(super) struct Array {
    /// Its offset and count. `None` for an array of fixed length.
    record: Option<usize>,
    element: TypeIndex,
    start: usize,
    count: usize,
}

#[doc(hidden)]
impl Value {
    /// Like [`assign`](Self::assign), at a [route](View::at).
    pub fn assign_at(&mut self, route: &[usize], new: View<'_>) -> Result<(), Error> {
        let old = self.view().at(route)?;
        if !is_same_type(old.ty(), new.ty()) {
            return self.set_at(route, &new);
        }
        self.replace_with_view(old.ty, old.at, new)
    }

    /// Like [`set`](Self::set), at a [route](View::at).
    pub fn set_at<T: Serialize + ?Sized>(&mut self, route: &[usize], new: &T) -> Result<(), Error> {
        let old = self.view().at(route)?;
        let bytes = ser::to_bytes(old.ty(), new, old.depth)?;
        self.replace(old.ty, old.at, &bytes)
    }

    /// Like [`insert`](Self::insert), at a [route](View::at) and with an element of the array's own
    /// type.
    pub fn insert_at(&mut self, route: &[usize], index: usize, new: View<'_>) -> Result<(), Error> {
        let array = self.array_at(self.view().at(route)?)?;
        self.insert_into(array, index, new)
    }

    /// Keeps the elements at `positions` of the array at `route`, in that order. No position may be
    /// given twice.
    pub fn rearrange_at(&mut self, route: &[usize], positions: &[usize]) -> Result<(), Error> {
        let array = self.array_at(self.view().at(route)?)?;
        self.rearrange(array, positions)
    }

    /// Returns the bytes of the array at `route`, whose elements must have no blobs.
    pub fn plain_elements_mut(&mut self, route: &[usize]) -> Result<&mut [u8], Error> {
        let array = self.array_at(self.view().at(route)?)?;
        let node = self.registry.node(array.element);
        if node.needs_walk {
            return Err(Error::mismatch("plain elements", "elements with blobs"));
        }
        Ok(&mut self.bytes[array.start..][..array.count * node.size])
    }
}

impl Value {
    pub(super) fn array_at(&self, mut view: View<'_>) -> Result<Array, Error> {
        while let Data::Optional(Some(inner)) = view.data()? {
            view = inner;
        }
        let elements = view.elements()?;
        let is_list = matches!(self.registry.node(view.ty).shape, Shape::List(_));
        Ok(Array {
            record: is_list.then_some(view.at),
            element: elements.ty().index,
            start: elements.get(0).map_or(0, |first| first.at),
            count: elements.len(),
        })
    }

    pub(super) fn insert_into(
        &mut self,
        array: Array,
        index: usize,
        new: View<'_>,
    ) -> Result<(), Error> {
        let count = array.count;
        let Some(record) = array.record else {
            return Err(wrong_length(count, count + 1));
        };
        if index > count {
            return Err(ErrorKind::NoSuchElement { index, len: count }.into());
        }
        let element = self.registry.at(array.element);
        if !is_same_type(element, new.ty()) {
            return Err(Error::mismatch(element.to_string(), new.ty().to_string()));
        }
        let size = element.node().size;
        if size == 0 && count > 0 {
            return Err(ErrorKind::SizelessElements(count as u32 + 1).into());
        }

        let start = self.make_room(array, record)?;
        let node = self.registry.node(array.element);
        let at = start + index * size;
        let end = start + count * size;
        // The element goes after the last one first, so that a failure changes nothing.
        place_or_undo(&mut self.bytes, end, new.source, node, new.at)?;
        if index < count {
            self.bytes[at..end + size].rotate_right(size);
            repoint(&self.registry, node, &mut self.bytes, end, at);
            for later in (at..end).step_by(size).filter(|_| node.needs_walk) {
                repoint(&self.registry, node, &mut self.bytes, later, later + size);
            }
        }
        self.write_record(record, start, count + 1);
        self.compact_if_wasteful()
    }

    /// Makes sure that the array has space for one more element, and returns where it starts.
    fn make_room(&mut self, array: Array, record: usize) -> Result<usize, Error> {
        let node = self.registry.node(array.element);
        let len = array.count * node.size;
        let room = self.rooms.iter().position(|room| room.start == array.start);
        if let Some(room) = room {
            if self.rooms[room].len >= len + node.size {
                return Ok(array.start);
            }
            self.rooms.remove(room);
        }

        // One byte is skipped, as a blob without a size may start there, and an offset of 0 is
        // null.
        let start = (self.bytes.len() + 1).next_multiple_of(node.alignment);
        let limit = self.registry.limits.size;
        if start + len + node.size > limit {
            return Err(ErrorKind::TooLarge(limit).into());
        }
        let spare = (array.count / 2 * node.size).min((limit - start - len - node.size) / 2);
        let room = Room {
            start,
            len: len + node.size + spare,
        };
        self.bytes.resize(start + room.len, 0);
        self.bytes
            .copy_within(array.start..array.start + len, start);
        for offset in (0..array.count).map(|index| index * node.size) {
            let old = array.start + offset;
            repoint(&self.registry, node, &mut self.bytes, old, start + offset);
        }
        self.write_record(record, start, array.count);
        if self.rooms.len() == MOST_ROOMS {
            self.rooms.remove(0);
        }
        self.rooms.push(room);
        Ok(start)
    }

    pub(super) fn rearrange(&mut self, array: Array, positions: &[usize]) -> Result<(), Error> {
        let len = array.count;
        if positions.len() > len || (array.record.is_none() && positions.len() < len) {
            return Err(wrong_length(len, positions.len()));
        }
        if let Some(&index) = positions.iter().find(|&&index| index >= len) {
            return Err(ErrorKind::NoSuchElement { index, len }.into());
        }
        let node = self.registry.node(array.element);
        let old = self.bytes[array.start..][..len * node.size].to_vec();
        for (new_index, &old_index) in positions.iter().enumerate() {
            if new_index == old_index {
                continue;
            }
            let from = old_index * node.size;
            let to = array.start + new_index * node.size;
            self.bytes[to..to + node.size].copy_from_slice(&old[from..from + node.size]);
            repoint(
                &self.registry,
                node,
                &mut self.bytes,
                array.start + from,
                to,
            );
        }
        if let Some(record) = array.record {
            self.write_record(record, array.start, positions.len());
        }
        Ok(())
    }

    fn write_record(&mut self, record: usize, start: usize, count: usize) {
        let offset = match count {
            0 => 0,
            _ => start.wrapping_sub(record),
        };
        let words = [offset, count].map(|word| (word as u32).to_le_bytes());
        self.bytes[record..record + 8].copy_from_slice(words.as_flattened());
    }
}

fn wrong_length(expected: usize, found: usize) -> Error {
    ErrorKind::WrongLength { expected, found }.into()
}

/// Corrects the offsets in a value whose own bytes have moved from `from` to `to`.
fn repoint(registry: &Registry, node: &Node, bytes: &mut [u8], from: usize, to: usize) {
    if !node.needs_walk {
        return;
    }
    match &node.shape {
        Shape::Struct(members) => {
            for &position in &members.walked {
                let member = &members.all[position as usize];
                let offset = member.offset as usize;
                let field = registry.node(member.ty);
                repoint(registry, field, bytes, from + offset, to + offset);
            }
        }
        Shape::Array { element, len } => {
            let element = registry.node(*element);
            for offset in (0..*len).map(|index| index * element.size) {
                repoint(registry, element, bytes, from + offset, to + offset);
            }
        }
        shape if shape.has_blob() => {
            let Some(word) = bytes[to + offset_position(shape)..].first_chunk_mut() else {
                return;
            };
            let offset = u32::from_le_bytes(*word);
            if offset != 0 {
                let moved = offset.wrapping_add(from as u32).wrapping_sub(to as u32);
                *word = moved.to_le_bytes();
            }
        }
        _ => {}
    }
}
