//! A value while it is being written.
//!
//! JSON and serde give fields in any order, and an array's length only at its end, so the final
//! place of a blob is not known when it arrives. Blocks are filled on a stack and move to a heap
//! when they are whole. One pass of [`layout`] then copies them into the game's order.
//!
//! Every position that the methods take or give is one on the stack.

mod given;
mod scalars;

pub(crate) use self::given::GivenFields;
use crate::blob::{Offsets, Source};
use crate::registry::node::Node;
use crate::registry::{Registry, Type};
use crate::{Error, ErrorKind, layout};

pub(crate) struct Draft<'a> {
    pub(crate) registry: &'a Registry,
    stack: Vec<u8>,
    /// Starts with an unused byte, so that no blob has the null offset.
    heap: Vec<u8>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(registry: &'a Registry, expected_size: usize) -> Self {
        let mut heap = Vec::with_capacity(expected_size + 1);
        heap.push(0);
        Self {
            registry,
            stack: Vec::with_capacity(expected_size),
            heap,
        }
    }

    /// Where the next block will start.
    #[inline]
    pub(crate) fn top(&self) -> usize {
        self.stack.len()
    }

    /// Makes room for a value on top of the stack, all zeros, and returns its position.
    #[inline]
    pub(crate) fn reserve(&mut self, node: &Node) -> Result<usize, Error> {
        let at = self.top();
        self.require_room(node.size)?;
        self.stack.resize(at + node.size, 0);
        Ok(at)
    }

    /// Adds `bytes` to the block on top of the stack.
    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.require_room(bytes.len())?;
        self.stack.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn require_room(&self, len: usize) -> Result<(), Error> {
        let limit = self.registry.limits.size;
        let used = self.stack.len() + self.heap.len() - 1;
        if used.saturating_add(len) > limit {
            return Err(ErrorKind::TooLarge(limit).into());
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn put(&mut self, at: usize, bytes: &[u8]) {
        self.stack[at..at + bytes.len()].copy_from_slice(bytes);
    }

    /// Stores the low `width` bytes of `bits`.
    #[inline]
    pub(crate) fn put_bits(&mut self, at: usize, width: u8, bits: u64) {
        match width {
            1 => self.put(at, &[bits as u8]),
            2 => self.put(at, &(bits as u16).to_le_bytes()),
            4 => self.put(at, &(bits as u32).to_le_bytes()),
            _ => self.put(at, &bits.to_le_bytes()),
        }
    }

    /// Makes `text` the string at `at`.
    #[inline]
    pub(crate) fn put_text(&mut self, at: usize, text: &[u8]) -> Result<(), Error> {
        self.require_room(text.len())?;
        self.put_words(at, [self.heap.len(), text.len()]);
        self.heap.extend_from_slice(text);
        Ok(())
    }

    /// Makes the `count` elements from `start` to the top the array or string at `at`.
    #[inline]
    pub(crate) fn close_list(&mut self, at: usize, start: usize, count: usize) {
        let offset = self.move_to_heap(start);
        self.put_words(at, [offset, count]);
    }

    /// Makes the block from `start` to the top the content of the optional at `at`.
    pub(crate) fn close_optional(&mut self, at: usize, start: usize) {
        let offset = self.move_to_heap(start);
        self.put_words(at, [offset]);
    }

    /// Makes the block from `start` to the top, a `held`, the content of the variant at `at`.
    /// An empty base leaves the variant empty, unless it `is_stored`.
    pub(crate) fn close_variant(
        &mut self,
        at: usize,
        start: usize,
        base: Type<'_>,
        held: Type<'_>,
        is_stored: bool,
    ) {
        if base.means_empty_variant(held) && !is_stored {
            self.stack.truncate(start);
            return;
        }
        let size = self.top() - start;
        let offset = self.move_to_heap(start);
        self.put_words(at, [held.hash().get() as usize, offset, size]);
    }

    /// Moves the block from `start` to the top, and returns its offset in the heap.
    #[inline]
    fn move_to_heap(&mut self, start: usize) -> usize {
        let offset = self.heap.len();
        self.heap.extend_from_slice(&self.stack[start..]);
        self.stack.truncate(start);
        offset
    }

    #[inline]
    fn put_words<const N: usize>(&mut self, at: usize, words: [usize; N]) {
        let bytes = words.map(|word| (word as u32).to_le_bytes());
        self.put(at, bytes.as_flattened());
    }

    /// The finished resource. Its root, a `node`, must be the only block on the stack.
    pub(crate) fn into_resource(mut self, node: &Node) -> Result<Vec<u8>, Error> {
        if !node.needs_walk {
            return Ok(self.stack);
        }
        let root = self.move_to_heap(0);
        drop(self.stack);
        let source = Source {
            registry: self.registry,
            bytes: &self.heap,
            offsets: Offsets::Absolute,
        };
        layout::lay_out(source, node, root)
    }
}
