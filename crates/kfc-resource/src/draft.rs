//! A value while it is being written.
//!
//! JSON and serde give fields in any order, and an array's length only at its end, so the final place of a blob is not
//! known when it arrives. Blocks are filled on a stack and move to a heap when they are whole. One pass of
//! [`layout`](crate::layout) then copies them into the game's order.

use crate::blob::{Offsets, Source};
use crate::registry::node::{Member, Members, Node};
use crate::registry::{Registry, Type};
use crate::{Error, ErrorKind, layout, suggest};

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

    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.require_room(bytes.len())?;
        self.stack.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn require_room(&self, len: usize) -> Result<(), Error> {
        let limit = self.registry.limits.size;
        if (self.stack.len() + self.heap.len() - 1).saturating_add(len) > limit {
            Err(ErrorKind::TooLarge(limit).into())
        } else {
            Ok(())
        }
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

    pub(crate) fn close_optional(&mut self, at: usize, start: usize) {
        let offset = self.move_to_heap(start);
        self.put_words(at, [offset]);
    }

    /// The empty base stands for no content, unless it `is_stored`.
    pub(crate) fn close_variant(
        &mut self,
        at: usize,
        start: usize,
        base: Type<'_>,
        held: Type<'_>,
        is_stored: bool,
    ) {
        if base.stands_for_nothing(held) && !is_stored {
            return self.stack.truncate(start);
        }
        let (size, offset) = (self.top() - start, self.move_to_heap(start));
        self.put_words(at, [held.hash().get() as usize, offset, size]);
    }

    #[inline]
    fn move_to_heap(&mut self, start: usize) -> usize {
        let offset = self.heap.len();
        self.heap.extend_from_slice(&self.stack[start..]);
        self.stack.truncate(start);
        offset
    }

    #[inline]
    fn put_words<const N: usize>(&mut self, at: usize, words: [usize; N]) {
        self.put(
            at,
            words.map(|word| (word as u32).to_le_bytes()).as_flattened(),
        );
    }

    /// The resource that the only block on the stack, a `node`, is the root of.
    pub(crate) fn into_resource(mut self, node: &Node) -> Result<Vec<u8>, Error> {
        if !node.needs_walk {
            return Ok(self.stack);
        }
        let root = self.move_to_heap(0);
        drop(self.stack);
        layout::lay_out(
            Source {
                registry: self.registry,
                bytes: &self.heap,
                offsets: Offsets::Absolute,
            },
            node,
            root,
        )
    }
}

/// Which fields of a struct have been given.
pub(crate) struct Given<'a> {
    members: &'a [Member],
    /// The fields before this one came in order, which needs no other bookkeeping.
    in_order: usize,
    /// Empty until a field comes out of order.
    seen: Vec<bool>,
}

impl<'a> Given<'a> {
    #[inline]
    pub(crate) fn new(members: &'a Members) -> Self {
        Self {
            members: &members.all,
            in_order: 0,
            seen: Vec::new(),
        }
    }

    /// The field that comes next if the order holds.
    #[inline]
    pub(crate) fn expected(&self) -> Option<&'a Member> {
        self.members
            .get(self.in_order)
            .filter(|_| self.seen.is_empty())
    }

    #[inline]
    pub(crate) fn claim_expected(&mut self) {
        self.in_order += 1;
    }

    /// A struct can repeat the name of an inherited field, so the first one that is still open is meant.
    pub(crate) fn claim(
        &mut self,
        name: &str,
        registry: &Registry,
        owner: &Node,
    ) -> Result<&'a Member, Error> {
        if let Some(member) = self.expected().filter(|member| *member.name == *name) {
            self.claim_expected();
            return Ok(member);
        }
        let mut named = self
            .members
            .iter()
            .enumerate()
            .filter(|(_, member)| *member.name == *name)
            .peekable();
        if named.peek().is_none() {
            return Err(unknown_field(registry, owner, self.members, name));
        }
        self.seen.resize(self.members.len(), false);
        let open = named.find(|&(position, _)| self.is_open(position));
        let (position, member) = open.ok_or_else(|| ErrorKind::RepeatedField(name.to_owned()))?;
        self.seen[position] = true;
        Ok(member)
    }

    /// Whether no field has been given yet.
    pub(crate) fn is_empty(&self) -> bool {
        self.in_order == 0 && self.seen.is_empty()
    }

    fn is_open(&self, position: usize) -> bool {
        position >= self.in_order && self.seen.get(position) != Some(&true)
    }

    #[inline]
    pub(crate) fn require_all(&self, registry: &Registry, owner: &Node) -> Result<(), Error> {
        let missing =
            (self.in_order..self.members.len()).filter(|&position| self.is_open(position));
        if missing.clone().next().is_none() {
            return Ok(());
        }
        let names = suggest::list(missing.map(|position| &*self.members[position].name));
        Err(ErrorKind::MissingFields {
            owner: registry.name_of(owner),
            names,
        }
        .into())
    }
}

#[cold]
pub(crate) fn unknown_field(
    registry: &Registry,
    owner: &Node,
    members: &[Member],
    name: &str,
) -> Error {
    let hint = suggest::hint(name, members.iter().map(|member| &*member.name));
    ErrorKind::UnknownField {
        owner: registry.name_of(owner),
        name: suggest::excerpt(name),
        hint,
    }
    .into()
}
