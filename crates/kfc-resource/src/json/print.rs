//! Bytes to JSON, led by the type.
//!
//! In every method, `at` is the position of a value in the resource, and `depth` is how deep that
//! value is nested.

use std::io::Write;

use gamearc_core::{Guid, ResourceId};

use super::output::{JsonStyle, NUMBERS_PER_LINE, Output};
use super::{BYTES_KEY, GUID_KEY, PART_KEY, SOME_KEY, STORED_KEY, TYPE_KEY, VALUE_KEY, spelling};
use crate::blob::{Blob, Budget, Source};
use crate::registry::Type;
use crate::registry::node::{BYTE, Int, Members, Names, Node, Shape};
use crate::{Error, View};

impl View<'_> {
    /// Converts the value to JSON. Encoding that JSON again gives exactly the same bits.
    ///
    /// Fails if the resource is damaged, or contains a type that cannot be read.
    pub fn to_json(self, style: JsonStyle) -> Result<String, Error> {
        let text = self.print(None, style, None)?;
        // Only strings that were checked, and ASCII, have been written.
        Ok(String::from_utf8(text).unwrap_or_default())
    }

    /// Writes the value to `writer` as the document of the resource `id`, followed by a line break.
    ///
    /// The writer does not need to be buffered. Fails if the writer fails, or for the same reasons
    /// as [`to_json`](Self::to_json). Part of the text may have been written by then.
    pub fn write_document(
        self,
        id: ResourceId,
        style: JsonStyle,
        mut writer: impl Write,
    ) -> Result<(), Error> {
        self.print(Some(id), style, Some(&mut writer))?;
        Ok(())
    }

    /// Prints the value, as a document if it has an `id`, and returns what no `writer` has taken.
    fn print(
        self,
        id: Option<ResourceId>,
        style: JsonStyle,
        writer: Option<&mut dyn Write>,
    ) -> Result<Vec<u8>, Error> {
        let size = if self.depth == 0 {
            self.source.bytes.len()
        } else {
            self.node().size
        };
        // Room for a header, and for the usual amount of text for each byte.
        let expected_len = 256 + 6 * size;
        let mut printer = Printer {
            source: self.source,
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
    budget: Budget,
    out: Output<'w>,
}

impl<'a> Printer<'a, '_> {
    fn document(&mut self, root: View<'a>, id: ResourceId) -> Result<(), Error> {
        self.open_with(TYPE_KEY);
        self.out.string(root.ty().qualified_name());
        self.out.key(GUID_KEY, false);
        self.out.guid(id.guid());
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

    /// Prints any value. The common scalars are handled here, inside the caller's own loop.
    #[inline(always)]
    #[expect(
        clippy::inline_always,
        reason = "a call for each number costs a fifth of the time"
    )]
    fn value(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let bytes = &self.source.bytes[at..];
        match &node.shape {
            Shape::Bool => match bytes[0] {
                byte @ 0..=1 => self.out.boolean(byte == 1),
                byte => self.out.string(&spelling::odd_bool(byte)),
            },
            Shape::Int(int) => self.integer(*int, int.bits(bytes)),
            Shape::F32 => self.out.f32(f32::from_le_bytes(self.source.array(at))),
            Shape::Enum(int, names) => match names.name_of(int.bits(bytes)) {
                Some(name) => self.out.known_string(&name.quoted, &name.text),
                None => self.integer(*int, int.bits(bytes)),
            },
            Shape::Guid | Shape::Reference => match Guid::from_bytes(self.source.array(at)) {
                Guid::NIL => self.out.raw(b"null"),
                guid => self.out.guid(guid),
            },
            _ => return self.other_value(node, at, depth),
        }
        Ok(())
    }

    /// Prints the kinds that [`value`](Self::value) leaves out.
    fn other_value(&mut self, node: &'a Node, at: usize, depth: usize) -> Result<(), Error> {
        let registry = self.source.registry;
        match &node.shape {
            Shape::Unit => self.out.raw(b"null"),
            Shape::F64 => self.out.f64(f64::from_le_bytes(self.source.array(at))),
            Shape::Mask(int, names) => self.flags(names, int.bits(&self.source.bytes[at..])),
            Shape::Struct(members) => {
                self.out.open(b'{');
                self.members(members, at, depth, true)?;
                self.out.close(b'}', !members.all.is_empty());
            }
            Shape::Array { element, len } => {
                self.elements(self.source.registry.node(*element), *len, at, depth)?;
            }
            Shape::List(element) => match self.blob(node, at)? {
                Some(blob) => {
                    self.elements(
                        self.source.registry.node(*element),
                        blob.count,
                        blob.start,
                        depth,
                    )?;
                }
                None => self.out.raw(b"[]"),
            },
            Shape::Text => match self.blob(node, at)? {
                Some(blob) => self.text(blob)?,
                None => self.out.raw(b"\"\""),
            },
            Shape::Optional(inner) => match self.blob(node, at)? {
                Some(blob) => {
                    self.optional_content(self.source.registry.node(*inner), blob.start, depth)?;
                }
                None => self.out.raw(b"null"),
            },
            Shape::Variant(base) => {
                let base = registry.at(*base);
                if let Some(blob) = self.blob(node, at)?
                    && let Some(held) = blob.element
                {
                    self.variant(base, registry.at(held), blob.start, depth)?;
                } else {
                    self.empty_variant(base);
                }
            }
            _ => return Err(registry.unusable(node)),
        }
        Ok(())
    }

    /// The blob of the record at `at`, charged to the budget.
    #[inline]
    fn blob(&mut self, node: &Node, at: usize) -> Result<Option<Blob>, Error> {
        let blob = self.source.blob(node, at)?;
        if let Some(blob) = blob {
            self.budget.spend(blob)?;
        }
        Ok(blob)
    }

    /// Prints a struct's fields into an object that is open. `is_first` says that it is empty yet.
    fn members(
        &mut self,
        members: &'a Members,
        at: usize,
        depth: usize,
        mut is_first: bool,
    ) -> Result<(), Error> {
        let depth = self.source.registry.deeper(depth)?;
        for member in &members.all {
            self.out.known_key(&member.quoted, &member.name, is_first);
            is_first = false;
            let field = self.source.registry.node(member.ty);
            self.value(field, at + member.offset as usize, depth)
                .map_err(|error| error.within(&member.name))?;
        }
        Ok(())
    }

    /// Prints an array. Numbers share lines, and stay beside the brackets if they fit on one.
    fn elements(
        &mut self,
        element: &'a Node,
        count: usize,
        start: usize,
        depth: usize,
    ) -> Result<(), Error> {
        let depth = self.source.registry.deeper(depth)?;
        let are_numbers = matches!(element.shape, Shape::Int(_) | Shape::F32 | Shape::F64);
        let per_line = if are_numbers { NUMBERS_PER_LINE } else { 1 };
        let most_beside_brackets = if are_numbers { NUMBERS_PER_LINE } else { 0 };
        let has_lines = count > most_beside_brackets;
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

    /// Prints a string, as `{"$bytes": [...]}` if it is not UTF-8.
    fn text(&mut self, blob: Blob) -> Result<(), Error> {
        if let Ok(text) = str::from_utf8(self.source.bytes_of(blob)) {
            self.out.string(text);
            return Ok(());
        }
        self.open_with(BYTES_KEY);
        self.elements(&BYTE, blob.count, blob.start, 0)?;
        self.out.close(b'}', true);
        Ok(())
    }

    /// Prints what an optional holds, as `{"$some": ...}` if it would look like an empty optional.
    fn optional_content(
        &mut self,
        inner: &'a Node,
        at: usize,
        optional_depth: usize,
    ) -> Result<(), Error> {
        let registry = self.source.registry;
        let depth = registry.deeper(optional_depth)?;
        let bytes = &self.source.bytes[at..at + inner.size];
        let is_zero = || bytes.iter().all(|&byte| byte == 0);
        let needs_wrapper = match inner.shape {
            // A lone wrapper would not tell which of several nested optionals it belongs to.
            Shape::Unit | Shape::Optional(_) => true,
            Shape::Guid | Shape::Reference => is_zero(),
            Shape::Variant(base) => is_zero() && !registry.at(base).is_empty_struct(),
            _ => false,
        };
        if needs_wrapper {
            self.open_with(SOME_KEY);
        }
        self.value(inner, at, depth)?;
        if needs_wrapper {
            self.out.close(b'}', true);
        }
        Ok(())
    }

    /// Starts an object, and its first member.
    fn open_with(&mut self, key: &str) {
        self.out.open(b'{');
        self.out.key(key, true);
    }

    /// Prints a variant that holds the `held` at `at`.
    fn variant(
        &mut self,
        base: Type<'a>,
        held: Type<'a>,
        at: usize,
        variant_depth: usize,
    ) -> Result<(), Error> {
        self.open_with(TYPE_KEY);
        self.out.string(held.qualified_name());
        if base.means_empty_variant(held) {
            self.out.key(STORED_KEY, false);
            self.out.raw(b"true");
        }
        self.out.key(VALUE_KEY, false);
        let depth = self.source.registry.deeper(variant_depth)?;
        self.value(held.node(), at, depth)?;
        self.out.close(b'}', true);
        Ok(())
    }

    /// Prints an empty variant as existing mods do: as its base if that has no fields, else null.
    fn empty_variant(&mut self, base: Type<'a>) {
        if !base.is_empty_struct() {
            self.out.raw(b"null");
            return;
        }
        self.open_with(TYPE_KEY);
        self.out.string(base.qualified_name());
        self.out.key(VALUE_KEY, false);
        self.out.raw(b"{}");
        self.out.close(b'}', true);
    }

    fn flags(&mut self, names: &Names, bits: u64) {
        let mut is_first = true;
        self.out.raw(b"[");
        for name in names.flags_in(bits) {
            self.out.inline_item(is_first);
            self.out.known_string(&name.quoted, &name.text);
            is_first = false;
        }
        for bit in names.unnamed_in(bits) {
            self.out.inline_item(is_first);
            self.out.unsigned(bit.into());
            is_first = false;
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
}
