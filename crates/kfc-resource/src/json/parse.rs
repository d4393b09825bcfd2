//! JSON to a draft, led by the type.

use gamearc_core::Guid;

use super::document::Keys;
use super::lexer::Lexer;
use super::number::Number;
use super::{BYTES_KEY, SOME_KEY, STORED_KEY, TYPE_KEY, VALUE_KEY};
use crate::draft::{Draft, Given};
use crate::registry::node::{BYTE, Int, Members, Names, Node, Shape};
use crate::registry::{Registry, Type};
use crate::scalar::Scalar;
use crate::{Error, ErrorKind};

pub(super) struct Parser<'a, 't> {
    pub(super) lexer: Lexer<'t>,
    pub(super) draft: Draft<'a>,
    nodes: &'a [Node],
}

/// The keys of a variant's object.
pub(super) struct VariantKeys<'a, 't> {
    pub(super) ty: Option<Type<'a>>,
    is_stored: bool,
    /// Stands before the `$value`, if that has yet to be read.
    pub(super) value: Option<Lexer<'t>>,
}

impl<'a, 't> VariantKeys<'a, 't> {
    /// Takes the object. A `$value` that comes after its `$type` goes to `read` at once; any other is only noted.
    pub(super) fn read(
        lexer: &mut Lexer<'t>,
        base: Type<'a>,
        mut read: impl FnMut(&mut Lexer<'t>, Type<'a>) -> Option<Result<(), Error>>,
    ) -> Result<Self, Error> {
        let (mut keys, mut has_value) = (
            Self {
                ty: None,
                is_stored: false,
                value: None,
            },
            false,
        );
        lexer.object(|lexer, key, _| match key {
            TYPE_KEY if keys.ty.is_none() => {
                if lexer.peek() != b'"' {
                    return Err(lexer.unexpected("a type's name in quotes"));
                }
                base.subtype(&lexer.string()?).map(|ty| keys.ty = Some(ty))
            }
            VALUE_KEY if !std::mem::replace(&mut has_value, true) => {
                keys.ty.and_then(|ty| read(lexer, ty)).unwrap_or_else(|| {
                    keys.value = Some(*lexer);
                    lexer.skip_value()
                })
            }
            STORED_KEY => Keys::flag(lexer).map(|is_stored| keys.is_stored = is_stored),
            TYPE_KEY | VALUE_KEY => Err(ErrorKind::RepeatedField(key.to_owned()).into()),
            _ => Err(Error::mismatch(
                "`$type` or `$value`, with the fields inside `$value`",
                format!("`{key}`"),
            )),
        })?;
        if has_value {
            Ok(keys)
        } else {
            Err(Error::mismatch("`$value` in this variant", "none"))
        }
    }
}

impl<'a, 't> Parser<'a, 't> {
    pub(super) fn new(registry: &'a Registry, lexer: Lexer<'t>, expected_size: usize) -> Self {
        Self {
            lexer,
            draft: Draft::new(registry, expected_size),
            nodes: registry.nodes(),
        }
    }

    /// Reads one value into the zeros at `at`. The usual spellings of the usual kinds take the short way.
    #[inline]
    pub(super) fn value(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let (first, start) = (self.lexer.peek(), self.lexer.at);
        match &node.shape {
            Shape::Int(int) => {
                let number = self.lexer.number().and_then(Number::to_integer);
                if let Some(number) = number.filter(|number| int.range().contains(number)) {
                    self.draft.put_bits(at, int.width, number as u64);
                    return Ok(());
                }
            }
            Shape::F32 => {
                if let Some(value) = self
                    .lexer
                    .number()
                    .map(Number::to_f32)
                    .filter(|value| value.is_finite())
                {
                    self.draft.put(at, &value.to_le_bytes());
                    return Ok(());
                }
            }
            Shape::Bool if self.lexer.take_word(b"false") => return Ok(()),
            Shape::Bool if self.lexer.take_word(b"true") => {
                self.draft.put(at, &[1]);
                return Ok(());
            }
            Shape::Guid | Shape::Reference => {
                if let Some([b'"', digits @ .., b'"']) = self.lexer.rest().first_chunk::<38>()
                    && let Some(guid) = Guid::from_ascii(digits)
                {
                    self.draft.put(at, &guid.to_bytes());
                    self.lexer.at += 38;
                    return Ok(());
                } else if self.lexer.take_word(b"null") {
                    return Ok(());
                }
            }
            _ => {}
        }
        self.lexer.at = start;
        self.any_value(node, first, at, depth)
            .map_err(|error| error.at(start))
    }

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
            (Shape::List(element), b'[') => self.list(&self.nodes[element.get()], at, depth),
            (Shape::Array { element, len }, b'[') => self.array(
                &self.nodes[element.get()],
                *len,
                at,
                registry.deeper(depth)?,
            ),
            (Shape::Mask(_, names), b'[') => self.flags(node, names, at),
            (Shape::Variant(base), b'{') => self.variant(registry.at(*base), at, depth),
            (Shape::Optional(inner), _) if !self.lexer.rest().starts_with(b"null") => {
                self.optional(&self.nodes[inner.get()], at, registry.deeper(depth)?)
            }
            (Shape::Text, b'"') => {
                let text = self.lexer.string()?;
                self.draft.put_text(at, text.as_bytes())
            }
            (Shape::Text, b'{') if self.lexer.enter_wrapper(BYTES_KEY) => {
                if self.lexer.peek() != b'[' {
                    return Err(self.lexer.unexpected("an array of bytes"));
                }
                self.list(&BYTE, at, 0)?;
                self.leave_wrapper()
            }
            _ => {
                let stored = self
                    .lexer
                    .scalar(|scalar| self.draft.put_scalar(node, at, scalar));
                stored.unwrap_or_else(|| Err(self.draft.wrong(node, self.lexer.describe_next())))
            }
        }
    }

    /// `keys` takes the `$` keys that a document's root has among its fields.
    pub(super) fn structure(
        &mut self,
        node: &Node,
        members: &'a Members,
        at: usize,
        depth: usize,
        mut keys: Option<&mut Keys>,
    ) -> Result<(), Error> {
        let registry = self.draft.registry;
        let (depth, mut given) = (registry.deeper(depth)?, Given::new(members));
        self.lexer.at += 1;
        let mut has_more = self.lexer.has_first(b'}');
        while has_more {
            let member = if let Some(member) = given
                .expected()
                .filter(|member| self.lexer.take_key(&member.quoted))
            {
                given.claim_expected();
                Some(member)
            } else {
                let (start, key) = (self.lexer.at, self.lexer.key()?);
                let is_header = keys
                    .as_mut()
                    .map_or(Ok(false), |keys| keys.take(&key, &mut self.lexer));
                is_header
                    .and_then(|is_header| {
                        (!is_header)
                            .then(|| given.claim(&key, registry, node))
                            .transpose()
                    })
                    .map_err(|error| error.at(start))?
            };
            if let Some(member) = member {
                self.value(
                    &self.nodes[member.ty.get()],
                    at + member.offset as usize,
                    depth,
                )
                .map_err(|error| error.within(&member.name))?;
            }
            has_more = self.lexer.has_next(b'}')?;
        }
        given.require_all(registry, node)
    }

    fn list(&mut self, element: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        self.lexer.at += 1;
        if !self.lexer.has_first(b']') {
            return Ok(());
        }
        let (depth, start, mut count) = (self.draft.registry.deeper(depth)?, self.draft.top(), 0);
        let is_bytes = matches!(element.shape, Shape::Int(Int::BYTE));
        loop {
            if is_bytes {
                count += self.byte_run()?;
                if !self.lexer.has_first(b']') {
                    break;
                }
            }
            let slot = self.draft.reserve(element)?;
            self.value(element, slot, depth)
                .map_err(|error| error.within_element(count))?;
            count += 1;
            if !self.lexer.has_next(b']')? {
                break;
            }
        }
        self.draft.close_list(at, start, count);
        Ok(())
    }

    /// Takes plainly written bytes for as long as each is followed by a comma. Most of a game's JSON is such runs.
    fn byte_run(&mut self) -> Result<usize, Error> {
        let (mut bytes, mut total) = ([0; 256], 0);
        loop {
            let mut count = 0;
            while count < bytes.len() {
                self.lexer.peek();
                let Some((byte, len)) = self
                    .lexer
                    .rest()
                    .first_chunk()
                    .and_then(|word| byte_and_comma(*word))
                else {
                    break;
                };
                bytes[count] = byte;
                count += 1;
                self.lexer.at += len;
            }
            self.draft.push(&bytes[..count])?;
            total += count;
            if count < bytes.len() {
                return Ok(total);
            }
        }
    }

    fn array(
        &mut self,
        element: &'a Node,
        len: usize,
        at: usize,
        depth: usize,
    ) -> Result<(), Error> {
        self.lexer.at += 1;
        let (mut count, mut has_more) = (0, self.lexer.has_first(b']'));
        while has_more {
            let read = if count < len {
                self.value(element, at + count * element.size, depth)
            } else {
                self.lexer.skip_value()
            };
            read.map_err(|error| error.within_element(count))?;
            count += 1;
            has_more = self.lexer.has_next(b']')?;
        }
        if count == len {
            Ok(())
        } else {
            Err(ErrorKind::WrongLength {
                expected: len,
                found: count,
            }
            .into())
        }
    }

    fn flags(&mut self, node: &Node, names: &Names, at: usize) -> Result<(), Error> {
        self.lexer.at += 1;
        let (mut bits, mut has_more) = (0, self.lexer.has_first(b']'));
        while has_more {
            let flag = self
                .lexer
                .scalar(|scalar: Scalar<'_>| self.draft.flag(node, names, scalar));
            bits |= flag.unwrap_or_else(|| Err(self.lexer.unexpected("a flag's name")))?;
            has_more = self.lexer.has_next(b']')?;
        }
        self.draft.put_bits(at, node.size as u8, bits);
        Ok(())
    }

    fn optional(&mut self, inner: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let (start, is_wrapped) = (
            self.draft.reserve(inner)?,
            self.lexer.enter_wrapper(SOME_KEY),
        );
        self.value(inner, start, depth)?;
        self.draft.close_optional(at, start);
        if is_wrapped {
            self.leave_wrapper()
        } else {
            Ok(())
        }
    }

    fn variant(&mut self, base: Type<'a>, at: usize, depth: usize) -> Result<(), Error> {
        let (start, mut lexer) = (self.draft.top(), self.lexer);
        let mut content = |lexer: &mut Lexer<'t>, ty: Type<'a>| {
            // The empty base is no level of nesting, as it stands for nothing.
            let depth = if base.stands_for_nothing(ty) {
                0
            } else {
                base.registry.deeper(depth)?
            };
            self.lexer = *lexer;
            self.draft.reserve(ty.node())?;
            self.value(ty.node(), start, depth)?;
            *lexer = self.lexer;
            Ok(())
        };
        let mut keys = VariantKeys::read(&mut lexer, base, |lexer, ty| Some(content(lexer, ty)))?;
        let ty = keys
            .ty
            .ok_or_else(|| Error::mismatch("`$type` in this variant", "none"))?;
        if let Some(early_value) = &mut keys.value {
            content(early_value, ty)?;
        }
        self.lexer = lexer;
        self.draft
            .close_variant(at, start, base, ty, keys.is_stored);
        Ok(())
    }

    fn leave_wrapper(&mut self) -> Result<(), Error> {
        if self.lexer.has_next(b'}')? {
            Err(self.lexer.unexpected("`}`"))
        } else {
            Ok(())
        }
    }
}

/// The byte that `text` starts with as one to three digits and a comma, and the length with a space that follows.
/// The number of digits is as good as random, so nothing branches on it.
#[inline]
fn byte_and_comma(text: [u8; 8]) -> Option<(u8, usize)> {
    let word = u64::from_le_bytes(text);
    // Digits have bit 4 set, and commas do not.
    let digit_count = (!word as u32 & 0x1010_1010 | 1 << 31).trailing_zeros() / 8;
    let after = word >> (8 * digit_count);
    let digits = ((word as u32 ^ 0x3030_3030) << 8).unbounded_shl(8 * (3 - digit_count));
    let are_digits = (digits | digits.wrapping_add(0x0606_0606)) & 0xf0f0_f0f0 == 0;
    let value = (digits >> 8 & 0xff) * 100 + (digits >> 16 & 0xff) * 10 + (digits >> 24);
    let is_byte = are_digits && digit_count > 0 && after as u8 == b',' && value < 256;
    is_byte.then_some((
        value as u8,
        digit_count as usize + 1 + usize::from((after >> 8) as u8 == b' '),
    ))
}
