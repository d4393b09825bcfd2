//! The game's order of blobs.
//!
//! Blobs follow the root depth first, in field order. Each is aligned as its elements are, and its
//! whole block comes before anything nested in it. Nothing pads the end.

use crate::blob::{Blob, Budget, Offsets, Source, offset_position};
use crate::registry::node::{Members, Node, Shape};
use crate::{Error, ErrorKind};

/// The value at `at` in `source` as a resource of its own.
pub(crate) fn lay_out(source: Source<'_>, node: &Node, at: usize) -> Result<Vec<u8>, Error> {
    // A root comes first in a resource and last in a draft. All the other bytes are its blobs.
    let is_root = match source.offsets {
        Offsets::Absolute => at + node.size == source.bytes.len(),
        Offsets::Relative | Offsets::Wrapping => at == 0,
    };
    let expected_size = if is_root {
        source.bytes.len()
    } else {
        node.size
    };
    let mut out = Vec::with_capacity(expected_size);
    out.resize(node.size, 0);
    place(source, node, at, &mut out, 0, 0)?;
    Ok(out)
}

/// Copies the value at `at` in `source` over the one at `to` in `out`, which is nested `depth`
/// deep. Its blobs are appended to `out`.
pub(crate) fn place(
    source: Source<'_>,
    node: &Node,
    at: usize,
    out: &mut Vec<u8>,
    to: usize,
    depth: usize,
) -> Result<(), Error> {
    out[to..to + node.size].copy_from_slice(&source.bytes[at..at + node.size]);
    let mut walk = Walk {
        source,
        budget: Budget::of(&source),
        out: Some(out),
        extent: 0,
    };
    walk.visit(node, at, to, depth)
}

/// Checks every blob of the value at `at`, and returns how far into `source` the value reaches.
pub(crate) fn extent(
    source: Source<'_>,
    node: &Node,
    at: usize,
    depth: usize,
) -> Result<usize, Error> {
    let mut walk = Walk {
        source,
        budget: Budget::of(&source),
        out: None,
        extent: at + node.size,
    };
    walk.visit(node, at, 0, depth)?;
    Ok(walk.extent)
}

/// A visit to every blob of a value.
///
/// In its methods, `at` is a value's position in `source`, and `to` is the position in `out` to
/// which its own bytes have been copied.
struct Walk<'a, 'o> {
    source: Source<'a>,
    budget: Budget,
    /// Where the blobs are copied to. Without it they are only checked.
    out: Option<&'o mut Vec<u8>>,
    /// The end of the furthest blob so far.
    extent: usize,
}

impl Walk<'_, '_> {
    fn visit(&mut self, node: &Node, at: usize, to: usize, depth: usize) -> Result<(), Error> {
        if !node.needs_walk {
            return Ok(());
        }
        let registry = self.source.registry;
        match &node.shape {
            Shape::Struct(members) => self.fields(members, at, to, registry.deeper(depth)?),
            Shape::Array { element, len } => {
                let depth = registry.deeper(depth)?;
                self.elements(registry.node(*element), *len, at, to, depth)
            }
            shape if shape.has_blob() => self.blob(node, at, to, depth),
            _ => Err(registry.unusable(node)),
        }
    }

    #[inline]
    fn fields(
        &mut self,
        members: &Members,
        at: usize,
        to: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let registry = self.source.registry;
        for &position in &members.walked {
            let member = &members.all[position as usize];
            let offset = member.offset as usize;
            self.visit(registry.node(member.ty), at + offset, to + offset, depth)
                .map_err(|error| error.within(&member.name))?;
        }
        Ok(())
    }

    fn elements(
        &mut self,
        element: &Node,
        count: usize,
        at: usize,
        to: usize,
        depth: usize,
    ) -> Result<(), Error> {
        if !element.needs_walk {
            return Ok(());
        }
        for index in 0..count {
            let offset = index * element.size;
            self.visit(element, at + offset, to + offset, depth)
                .map_err(|error| error.within_element(index))?;
        }
        Ok(())
    }

    /// Copies the blob that the record at `at` points to, and then the blobs nested in it.
    fn blob(&mut self, node: &Node, at: usize, to: usize, depth: usize) -> Result<(), Error> {
        let registry = self.source.registry;
        let Some(blob) = self.source.blob(node, at)? else {
            // The record of an empty value is all zeros, whatever its offset was.
            if let Some(out) = &mut self.out {
                out[to..to + node.size].fill(0);
            }
            return Ok(());
        };
        self.budget.spend(blob)?;
        self.extent = self.extent.max(blob.start + blob.len);
        let element = blob.element.map(|element| registry.node(element));
        let alignment = element.map_or(1, |element| element.alignment);
        let copy_at = self.append(blob, alignment, to + offset_position(&node.shape))?;

        let Some(element) = element else {
            return Ok(());
        };
        let depth = registry.deeper(depth)?;
        match node.shape {
            Shape::List(_) => self.elements(element, blob.count, blob.start, copy_at, depth),
            _ => self.visit(element, blob.start, copy_at, depth),
        }
    }

    /// Appends `blob` to `out`, points the word at `offset_at` to it, and returns where it starts.
    #[inline]
    fn append(&mut self, blob: Blob, alignment: usize, offset_at: usize) -> Result<usize, Error> {
        let Some(out) = &mut self.out else {
            return Ok(0);
        };
        let start = out.len().next_multiple_of(alignment);
        let limit = self.source.registry.limits.size;
        if start + blob.len > limit {
            return Err(ErrorKind::TooLarge(limit).into());
        }
        out.resize(start, 0);
        out.extend_from_slice(self.source.bytes_of(blob));
        let offset = (start - offset_at) as u32;
        out[offset_at..offset_at + 4].copy_from_slice(&offset.to_le_bytes());
        Ok(start)
    }
}
