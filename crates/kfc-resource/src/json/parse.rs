//! JSON to a draft, led by the type.
//!
//! In every method, `at` is the position of a value's zeroed bytes in the draft, and `depth` is how
//! deep that value is nested.

use gamearc_core::Guid;

use super::byte_text::byte_and_comma;
use super::header::HeaderKeys;
use super::lexer::Lexer;
use super::variant::VariantKeys;
use super::{BYTES_KEY, SOME_KEY};
use crate::draft::{Draft, GivenFields};
use crate::registry::node::{BYTE, Int, Member, Members, Names, Node, Shape};
use crate::registry::{Registry, Type};
use crate::{Error, ErrorKind};

/// The length of a GUID's text with its quotes.
const QUOTED_GUID_LEN: usize = 38;

pub(super) struct Parser<'a, 't> {
    pub(super) lexer: Lexer<'t>,
    pub(super) draft: Draft<'a>,
}

impl<'a, 't> Parser<'a, 't> {
    pub(super) fn new(registry: &'a Registry, lexer: Lexer<'t>, expected_size: usize) -> Self {
        Self {
            lexer,
            draft: Draft::new(registry, expected_size),
        }
    }

    /// Reads one value of any kind.
    #[inline]
    pub(super) fn value(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let first = self.lexer.peek();
        let start = self.lexer.at;
        if self.common_scalar(node, at) {
            return Ok(());
        }
        self.lexer.at = start;
        self.any_value(node, first, at, depth)
            .map_err(|error| error.at(start))
    }

    /// The fast path: reads a valid number, bool or GUID in its usual spelling, and says whether it
    /// did. If not, the lexer may have moved.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "it is a part of `value`")]
    fn common_scalar(&mut self, node: &Node, at: usize) -> bool {
        match &node.shape {
            Shape::Int(int) => {
                if let Some(number) = self.lexer.number()
                    && let Some(number) = number.to_integer()
                    && int.range().contains(&number)
                {
                    self.draft.put_bits(at, int.width, number as u64);
                    return true;
                }
                false
            }
            Shape::F32 => {
                let Some(number) = self.lexer.number() else {
                    return false;
                };
                let value = number.to_f32();
                self.draft.put(at, &value.to_le_bytes());
                value.is_finite()
            }
            Shape::Bool => {
                if self.lexer.take_word(b"true") {
                    self.draft.put(at, &[1]);
                    return true;
                }
                self.lexer.take_word(b"false")
            }
            Shape::Guid | Shape::Reference => {
                if let Some(text) = self.lexer.rest().first_chunk::<QUOTED_GUID_LEN>()
                    && let [b'"', digits @ .., b'"'] = text
                    && let Some(guid) = Guid::from_ascii(digits)
                {
                    self.draft.put(at, &guid.to_bytes());
                    self.lexer.at += QUOTED_GUID_LEN;
                    return true;
                }
                self.lexer.take_word(b"null")
            }
            _ => false,
        }
    }

    /// Reads the value whose text starts with the byte `first`, or says what is wrong with it.
    fn any_value(
        &mut self,
        node: &'a Node,
        first: u8,
        at: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let registry = self.draft.registry;
        match (&node.shape, first) {
            (Shape::Struct(members), b'{') => self.structure(node, members, at, depth, None),
            (Shape::List(element), b'[') => self.list(registry.node(*element), at, depth),
            (Shape::Array { element, len }, b'[') => {
                self.array(registry.node(*element), *len, at, depth)
            }
            (Shape::Mask(_, names), b'[') => self.flags(node, names, at),
            (Shape::Variant(base), b'{') => self.variant(registry.at(*base), at, depth),
            (Shape::Optional(inner), _) if !self.lexer.rest().starts_with(b"null") => {
                self.optional(registry.node(*inner), at, depth)
            }
            (Shape::Text, b'"') => {
                let text = self.lexer.string()?;
                self.draft.put_text(at, text.as_bytes())
            }
            (Shape::Text, b'{') => self.text_as_bytes(node, at),
            _ => self.scalar(node, at),
        }
    }

    fn scalar(&mut self, node: &Node, at: usize) -> Result<(), Error> {
        let draft = &mut self.draft;
        match self
            .lexer
            .scalar(|scalar| draft.put_scalar(node, at, scalar))?
        {
            Some(()) => Ok(()),
            None => Err(self.wrong(node)),
        }
    }

    /// The error for finding the next token where a value of `node` belongs.
    fn wrong(&mut self, node: &Node) -> Error {
        self.draft.wrong(node, self.lexer.describe_next())
    }

    /// Reads a string in the form `{"$bytes": [255]}`.
    fn text_as_bytes(&mut self, node: &Node, at: usize) -> Result<(), Error> {
        if !self.lexer.enter_wrapper(BYTES_KEY) {
            return Err(self.wrong(node));
        }
        if self.lexer.peek() != b'[' {
            return Err(self.lexer.unexpected("an array of bytes"));
        }
        self.list(&BYTE, at, 0)?;
        self.lexer.leave_wrapper()
    }

    /// Reads a struct. A document's root passes `header`, to take the `$` keys among its fields.
    pub(super) fn structure(
        &mut self,
        node: &Node,
        members: &'a Members,
        at: usize,
        depth: usize,
        mut header: Option<&mut HeaderKeys>,
    ) -> Result<(), Error> {
        let registry = self.draft.registry;
        let depth = registry.deeper(depth)?;
        let mut given = GivenFields::new(members);
        let mut has_more = self.lexer.open(b'}');
        while has_more {
            // Fields mostly come in their declared order, which spares a search by name.
            let member = if let Some(expected) = given.expected()
                && self.lexer.take_key(&expected.quoted)
            {
                given.claim_expected();
                Some(expected)
            } else {
                let start = self.lexer.at;
                self.any_key(node, &mut given, header.as_deref_mut())
                    .map_err(|error| error.at(start))?
            };
            if let Some(member) = member {
                let field = self.draft.registry.node(member.ty);
                self.value(field, at + member.offset as usize, depth)
                    .map_err(|error| error.within(&member.name))?;
            }
            has_more = self.lexer.has_next(b'}')?;
        }
        given.require_all(registry, node)
    }

    /// Takes a key of the struct `owner`, and returns its field. A key of the header has none, and
    /// its value is taken too.
    fn any_key(
        &mut self,
        owner: &Node,
        given: &mut GivenFields<'a>,
        header: Option<&mut HeaderKeys>,
    ) -> Result<Option<&'a Member>, Error> {
        let key = self.lexer.key()?;
        if let Some(header) = header
            && header.take(&key, &mut self.lexer)?
        {
            return Ok(None);
        }
        given.claim(&key, self.draft.registry, owner).map(Some)
    }

    /// Reads an array of variable length.
    fn list(&mut self, element: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        if !self.lexer.open(b']') {
            return Ok(());
        }
        let depth = self.draft.registry.deeper(depth)?;
        let holds_bytes = matches!(element.shape, Shape::Int(Int::BYTE));
        let start = self.draft.top();
        let mut count = 0;
        loop {
            if holds_bytes && byte_and_comma(self.lexer.rest()).is_some() {
                count += self.byte_run()?;
            } else {
                let element_at = self.draft.reserve(element)?;
                self.value(element, element_at, depth)
                    .map_err(|error| error.within_element(count))?;
                count += 1;
            }
            if !self.lexer.has_next(b']')? {
                break;
            }
        }
        self.draft.close_list(at, start, count);
        Ok(())
    }

    /// The fast path for bytes: takes as many as [`byte_and_comma`] reads, which must be one or
    /// more, and returns their number. It stops before the last one's comma.
    fn byte_run(&mut self) -> Result<usize, Error> {
        let start = self.draft.top();
        let mut batch = [0; 256];
        let mut count = 0;
        let mut end = self.lexer.at;
        // Each round takes one line.
        loop {
            let line = self.lexer.rest();
            let mut rest = line;
            while let Some(byte) = byte_and_comma(rest) {
                if count == batch.len() {
                    self.draft.push(&batch)?;
                    count = 0;
                }
                batch[count] = byte.value;
                count += 1;
                rest = &rest[byte.len..];
            }
            let taken = line.len() - rest.len();
            if taken == 0 {
                break;
            }
            self.lexer.at += taken;
            end = self.lexer.at;
            self.lexer.peek();
        }
        self.draft.push(&batch[..count])?;
        self.lexer.back_to_comma(end);
        Ok(self.draft.top() - start)
    }

    /// Reads an array of exactly `len` elements.
    fn array(
        &mut self,
        element: &'a Node,
        len: usize,
        at: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let depth = self.draft.registry.deeper(depth)?;
        let mut count = 0;
        let mut has_more = self.lexer.open(b']');
        while has_more {
            let read = if count < len {
                self.value(element, at + count * element.size, depth)
            } else {
                // One too many, which is only counted for the error.
                self.lexer.skip_value()
            };
            read.map_err(|error| error.within_element(count))?;
            count += 1;
            has_more = self.lexer.has_next(b']')?;
        }
        if count != len {
            let error = ErrorKind::WrongLength {
                expected: len,
                found: count,
            };
            return Err(error.into());
        }
        Ok(())
    }

    /// Reads a bitmask as an array of names and bit numbers.
    fn flags(&mut self, node: &Node, names: &Names, at: usize) -> Result<(), Error> {
        let draft = &mut self.draft;
        let mut bits = 0;
        let mut has_more = self.lexer.open(b']');
        while has_more {
            match self
                .lexer
                .scalar(|scalar| draft.flag(node, names, scalar))?
            {
                Some(flag) => bits |= flag,
                None => return Err(self.lexer.unexpected("a flag's name")),
            }
            has_more = self.lexer.has_next(b']')?;
        }
        draft.put_bits(at, node.size as u8, bits);
        Ok(())
    }

    /// Reads the content of an optional that is not null, bare or as `{"$some": ...}`.
    fn optional(&mut self, inner: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let depth = self.draft.registry.deeper(depth)?;
        let start = self.draft.reserve(inner)?;
        let is_wrapped = self.lexer.enter_wrapper(SOME_KEY);
        self.value(inner, start, depth)?;
        self.draft.close_optional(at, start);
        if is_wrapped {
            self.lexer.leave_wrapper()?;
        }
        Ok(())
    }

    fn variant(&mut self, base: Type<'a>, at: usize, depth: usize) -> Result<(), Error> {
        let start = self.draft.top();
        let mut keys = VariantKeys::new(base);
        let mut outer = self.lexer;
        outer.object(|lexer, key, _| match keys.claim_value(key) {
            Some(held) => self.variant_content(lexer, base, held, depth),
            None => keys.take(key, lexer),
        })?;
        keys.require_value()?;
        let Some(held) = keys.ty else {
            return Err(Error::mismatch("`$type` in this variant", "none"));
        };
        // `$value` came before `$type`, so it can be read only now.
        if let Some(lexer) = &mut keys.skipped_value {
            self.variant_content(lexer, base, held, depth)?;
        }
        self.lexer = outer;
        self.draft
            .close_variant(at, start, base, held, keys.is_stored);
        Ok(())
    }

    /// Reads the `$value` of a variant from `lexer` onto the top of the draft.
    fn variant_content(
        &mut self,
        lexer: &mut Lexer<'t>,
        base: Type<'a>,
        held: Type<'a>,
        variant_depth: usize,
    ) -> Result<(), Error> {
        // The empty base means an empty variant, so it must not count against the limit.
        let depth = if base.means_empty_variant(held) {
            0
        } else {
            base.registry.deeper(variant_depth)?
        };
        let at = self.draft.reserve(held.node())?;
        self.lexer = *lexer;
        self.value(held.node(), at, depth)?;
        *lexer = self.lexer;
        Ok(())
    }
}
