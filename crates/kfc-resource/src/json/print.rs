//! Bytes to JSON, led by the type.

use std::io::Write;

use gamearc_core::{Guid, ResourceId};

use super::output::{JsonStyle, NUMBERS_PER_LINE, Output};
use super::{BYTES_KEY, GUID_KEY, PART_KEY, SOME_KEY, STORED_KEY, TYPE_KEY, VALUE_KEY, spelling};
use crate::blob::{Blob, Budget, Source};
use crate::registry::Type;
use crate::registry::node::{BYTE, Int, Members, Names, Node, Shape};
use crate::{Error, View};

impl View<'_> {
    /// The value as JSON. Every bit of it survives the way back.
    pub fn to_json(self, style: JsonStyle) -> Result<String, Error> {
        let text = self.print(None, style, None)?;
        // Only strings that were checked, and ASCII, have been written.
        Ok(String::from_utf8(text).unwrap_or_default())
    }

    /// Streams the value to `writer` as the document of the resource `id`, ending in a line break.
    ///
    /// The writer needs no buffer. If the resource is damaged, part of the text may have been written.
    pub fn write_document(
        self,
        id: ResourceId,
        style: JsonStyle,
        mut writer: impl Write,
    ) -> Result<(), Error> {
        self.print(Some(id), style, Some(&mut writer)).map(drop)
    }

    fn print(
        self,
        id: Option<ResourceId>,
        style: JsonStyle,
        writer: Option<&mut dyn Write>,
    ) -> Result<Vec<u8>, Error> {
        let expected_len = 256
            + 6 * if self.depth == 0 {
                self.source.bytes.len()
            } else {
                self.node().size
            };
        let mut printer = Printer {
            source: self.source,
            nodes: self.source.registry.nodes(),
            budget: Budget::of(&self.source),
            out: Output::new(style, writer, expected_len),
        };
        match id {
            Some(id) => printer.document(self, id)?,
            None => printer.value(self.node(), self.at, self.depth)?,
        }
        printer.out.flush()?;
        Ok(printer.out.text)
    }
}

struct Printer<'a, 'w> {
    source: Source<'a>,
    nodes: &'a [Node],
    budget: Budget,
    out: Output<'w>,
}

impl<'a> Printer<'a, '_> {
    fn document(&mut self, root: View<'a>, id: ResourceId) -> Result<(), Error> {
        self.out.open(b'{');
        self.out.key(TYPE_KEY, true);
        self.out.string(root.ty().qualified_name());
        self.out.key(GUID_KEY, false);
        self.guid(id.guid());
        self.out.key(PART_KEY, false);
        self.out.unsigned(id.part().into());
        if let Shape::Struct(members) = &root.node().shape {
            self.members(members, root.at, root.depth, false)?;
        } else {
            self.out.key(VALUE_KEY, false);
            self.value(root.node(), root.at, root.depth)?;
        }
        self.out.close(b'}', true);
        self.out.raw(b"\n");
        Ok(())
    }

    /// The kinds that need no recursion are printed in the caller's own loop.
    #[inline(always)]
    #[expect(
        clippy::inline_always,
        reason = "a call for each number costs a fifth of the time"
    )]
    fn value(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let bytes = &self.source.bytes[at..];
        match &node.shape {
            Shape::Bool => match bytes[0] {
                byte @ 0..=1 => self.out.block(
                    [b"false", b"true "][usize::from(byte)],
                    5 - usize::from(byte),
                ),
                byte => self.out.string(&spelling::odd_bool(byte)),
            },
            Shape::Int(int) => self.integer(*int, int.bits(bytes)),
            Shape::F32 => self.f32(f32::from_le_bytes(self.source.array(at))),
            Shape::Enum(int, names) => match names.name_of(int.bits(bytes)) {
                Some(name) => self.out.known_string(&name.quoted, &name.text),
                None => self.integer(*int, int.bits(bytes)),
            },
            Shape::Guid | Shape::Reference => match Guid::from_bytes(self.source.array(at)) {
                Guid::NIL => self.out.raw(b"null"),
                guid => self.guid(guid),
            },
            _ => return self.compound(node, at, depth),
        }
        Ok(())
    }

    fn compound(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let registry = self.source.registry;
        match &node.shape {
            Shape::Unit => self.out.raw(b"null"),
            Shape::F64 => self.f64(f64::from_le_bytes(self.source.array(at))),
            Shape::Mask(int, names) => self.flags(names, int.bits(&self.source.bytes[at..])),
            Shape::Struct(members) => {
                self.out.open(b'{');
                self.members(members, at, depth, true)?;
                self.out.close(b'}', !members.all.is_empty());
            }
            Shape::Array { element, len } => {
                self.elements(&self.nodes[element.get()], *len, at, depth)?;
            }
            Shape::List(element) => match self.blob(node, at)? {
                Some(blob) => {
                    self.elements(&self.nodes[element.get()], blob.count, blob.start, depth)?;
                }
                None => self.out.raw(b"[]"),
            },
            Shape::Text => match self.blob(node, at)? {
                Some(blob) => self.text(blob)?,
                None => self.out.raw(b"\"\""),
            },
            Shape::Optional(inner) => match self.blob(node, at)? {
                Some(blob) => self.present(
                    &self.nodes[inner.get()],
                    blob.start,
                    registry.deeper(depth)?,
                )?,
                None => self.out.raw(b"null"),
            },
            Shape::Variant(base) => {
                let content = self
                    .blob(node, at)?
                    .and_then(|blob| Some((registry.at(blob.element?), blob.start)));
                self.variant(registry.at(*base), content, depth)?;
            }
            _ => return Err(registry.unusable(node)),
        }
        Ok(())
    }

    #[inline]
    fn blob(&mut self, node: &Node, at: usize) -> Result<Option<Blob>, Error> {
        self.source
            .blob(node, at)?
            .map(|blob| self.budget.spend(blob))
            .transpose()
    }

    fn members(
        &mut self,
        members: &'a Members,
        at: usize,
        depth: usize,
        mut is_first: bool,
    ) -> Result<(), Error> {
        let depth = self.source.registry.deeper(depth)?;
        for member in &members.all {
            self.out
                .known_key(&member.quoted, &member.name, std::mem::take(&mut is_first));
            self.value(
                &self.nodes[member.ty.get()],
                at + member.offset as usize,
                depth,
            )
            .map_err(|error| error.within(&member.name))?;
        }
        Ok(())
    }

    fn elements(
        &mut self,
        element: &'a Node,
        count: usize,
        start: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let depth = self.source.registry.deeper(depth)?;
        let per_line = if matches!(element.shape, Shape::Int(_) | Shape::F32 | Shape::F64) {
            NUMBERS_PER_LINE
        } else {
            1
        };
        let has_lines = count > if per_line == 1 { 0 } else { per_line };
        self.out.open(b'[');
        for first in (0..count).step_by(per_line) {
            if has_lines {
                self.out.item(first == 0);
            }
            let line = first..count.min(first + per_line);
            if matches!(element.shape, Shape::Int(Int::BYTE)) {
                self.out.byte_line(&self.source.bytes[start..][line]);
            } else {
                for index in line {
                    self.out.inline_item(index == first);
                    self.value(element, start + index * element.size, depth)
                        .map_err(|error| error.within_element(index))?;
                }
            }
            self.out.flush_if_full()?;
        }
        self.out.close(b']', has_lines);
        Ok(())
    }

    fn text(&mut self, blob: Blob) -> Result<(), Error> {
        match str::from_utf8(self.source.bytes_of(blob)) {
            Ok(text) => self.out.string(text),
            Err(_) => self.wrapped(BYTES_KEY, |printer| {
                printer.elements(&BYTE, blob.count, blob.start, 0)
            })?,
        }
        Ok(())
    }

    /// The content of an optional, which must not look like an empty one.
    fn present(&mut self, inner: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let is_zero = || {
            self.source.bytes[at..at + inner.size]
                .iter()
                .all(|&byte| byte == 0)
        };
        let needs_wrapper = match inner.shape {
            // Wrapping only the innermost of nested optionals would not tell which one it belongs to.
            Shape::Unit | Shape::Optional(_) => true,
            Shape::Guid | Shape::Reference => is_zero(),
            Shape::Variant(base) => is_zero() && !self.source.registry.at(base).is_empty_struct(),
            _ => false,
        };
        if needs_wrapper {
            self.wrapped(SOME_KEY, |printer| printer.value(inner, at, depth))
        } else {
            self.value(inner, at, depth)
        }
    }

    fn wrapped(
        &mut self,
        key: &str,
        content: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.out.open(b'{');
        self.out.key(key, true);
        content(self)?;
        self.out.close(b'}', true);
        Ok(())
    }

    fn variant(
        &mut self,
        base: Type<'a>,
        content: Option<(Type<'a>, usize)>,
        depth: usize,
    ) -> Result<(), Error> {
        if content.is_none() && !base.is_empty_struct() {
            self.out.raw(b"null");
            return Ok(());
        }
        self.out.open(b'{');
        self.out.key(TYPE_KEY, true);
        self.out
            .string(content.map_or(base, |(ty, _)| ty).qualified_name());
        if content.is_some_and(|(ty, _)| base.stands_for_nothing(ty)) {
            self.out.key(STORED_KEY, false);
            self.out.raw(b"true");
        }
        self.out.key(VALUE_KEY, false);
        match content {
            Some((ty, at)) => self.value(ty.node(), at, self.source.registry.deeper(depth)?)?,
            None => self.out.raw(b"{}"),
        }
        self.out.close(b'}', true);
        Ok(())
    }

    fn flags(&mut self, names: &Names, bits: u64) {
        let mut is_first = true;
        self.out.raw(b"[");
        for name in names.flags_in(bits) {
            self.out.inline_item(std::mem::take(&mut is_first));
            self.out.known_string(&name.quoted, &name.text);
        }
        for bit in names.unnamed_in(bits) {
            self.out.inline_item(std::mem::take(&mut is_first));
            self.out.unsigned(bit.into());
        }
        self.out.raw(b"]");
    }

    #[inline]
    fn integer(&mut self, int: Int, bits: u64) {
        if int.signed {
            self.out.signed(int.sign_extend(bits));
        } else {
            self.out.unsigned(bits);
        }
    }

    #[inline]
    fn guid(&mut self, guid: Guid) {
        let mut text = [b'"'; 38];
        text[1..37].copy_from_slice(&guid.to_ascii());
        self.out.raw(&text);
    }

    #[inline]
    fn f32(&mut self, value: f32) {
        if value.to_bits() == 0 {
            self.out.raw(b"0.0");
        } else if value.is_finite() {
            self.out
                .raw(zmij::Buffer::new().format_finite(value).as_bytes());
        } else {
            self.out.string(&spelling::non_finite_f32(value));
        }
    }

    fn f64(&mut self, value: f64) {
        if value.is_finite() {
            self.out
                .raw(zmij::Buffer::new().format_finite(value).as_bytes());
        } else {
            self.out.string(&spelling::non_finite_f64(value));
        }
    }
}
