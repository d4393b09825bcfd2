//! The game's order of blobs.
//!
//! Blobs follow the root depth first, in field order. Each is aligned as its elements are, and its whole block comes
//! before anything nested in it. Nothing pads the end.

use crate::blob::{Budget, Source, offset_position};
use crate::registry::node::{Node, Shape};
use crate::{Error, ErrorKind};

/// The value at `at` in `source` as a resource of its own.
pub(crate) fn lay_out(source: Source<'_>, node: &Node, at: usize) -> Result<Vec<u8>, Error> {
    let mut out = Vec::with_capacity(if at == 0 || source.bytes.len() == at + node.size {
        source.bytes.len()
    } else {
        node.size
    });
    out.resize(node.size, 0);
    place(source, node, at, &mut out, 0, 0)?;
    Ok(out)
}

/// Copies the value at `at` in `source` over the one at `to` in `out`, which is nested `depth` deep. Its blobs are appended.
pub(crate) fn place(
    source: Source<'_>,
    node: &Node,
    at: usize,
    out: &mut Vec<u8>,
    to: usize,
    depth: usize,
) -> Result<(), Error> {
    out[to..to + node.size].copy_from_slice(&source.bytes[at..at + node.size]);
    Walk {
        source,
        budget: Budget::of(&source),
        out: Some(out),
        extent: 0,
    }
    .visit(node, at, to, depth)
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

struct Walk<'a, 'o> {
    source: Source<'a>,
    budget: Budget,
    out: Option<&'o mut Vec<u8>>,
    extent: usize,
}

impl Walk<'_, '_> {
    /// Handles the blobs of the value at `at`, whose own bytes are already at `to`.
    fn visit(&mut self, node: &Node, at: usize, to: usize, depth: usize) -> Result<(), Error> {
        let registry = self.source.registry;
        match &node.shape {
            _ if !node.needs_walk => Ok(()),
            Shape::Struct(members) => {
                let depth = registry.deeper(depth)?;
                members
                    .walked
                    .iter()
                    .map(|&position| &members.all[position as usize])
                    .try_for_each(|member| {
                        let offset = member.offset as usize;
                        self.visit(registry.node(member.ty), at + offset, to + offset, depth)
                            .map_err(|error| error.within(&member.name))
                    })
            }
            Shape::Array { element, len } => self.elements(
                registry.node(*element),
                *len,
                at,
                to,
                registry.deeper(depth)?,
            ),
            Shape::Text | Shape::List(_) | Shape::Optional(_) | Shape::Variant(_) => {
                self.blob(node, at, to, depth)
            }
            _ => Err(registry.unusable(node)),
        }
    }

    fn elements(
        &mut self,
        element: &Node,
        count: usize,
        at: usize,
        to: usize,
        depth: usize,
    ) -> Result<(), Error> {
        (0..if element.needs_walk { count } else { 0 }).try_for_each(|index| {
            let offset = index * element.size;
            self.visit(element, at + offset, to + offset, depth)
                .map_err(|error| error.within_element(index))
        })
    }

    fn blob(&mut self, node: &Node, at: usize, to: usize, depth: usize) -> Result<(), Error> {
        let registry = self.source.registry;
        let Some(blob) = self.source.blob(node, at)? else {
            if let Some(out) = &mut self.out {
                out[to..to + node.size].fill(0);
            }
            return Ok(());
        };
        self.budget.spend(blob)?;
        self.extent = self.extent.max(blob.start + blob.len);
        let element = blob.element.map(|element| registry.node(element));
        let mut start = 0;
        if let Some(out) = &mut self.out {
            start = out
                .len()
                .next_multiple_of(element.map_or(1, |element| element.alignment));
            if start + blob.len > registry.limits.size {
                return Err(ErrorKind::TooLarge(registry.limits.size).into());
            }
            out.resize(start, 0);
            out.extend_from_slice(self.source.bytes_of(blob));
            let offset_at = to + offset_position(&node.shape);
            out[offset_at..offset_at + 4]
                .copy_from_slice(&((start - offset_at) as u32).to_le_bytes());
        }
        match (element, &node.shape) {
            (None, _) => Ok(()),
            (Some(element), Shape::List(_)) => self.elements(
                element,
                blob.count,
                blob.start,
                start,
                registry.deeper(depth)?,
            ),
            (Some(inner), _) => self.visit(inner, blob.start, start, registry.deeper(depth)?),
        }
    }
}
