//! One level of a value.

use std::ops::Range;
use std::{fmt, slice};

use gamearc_core::Guid;

use super::View;
use crate::Error;
use crate::registry::Type;
use crate::registry::node::{Int, Member, Names, Shape};

/// What a [`View`] holds, for code that handles every kind of value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Data<'a> {
    /// No data.
    Unit,
    /// A bool.
    Bool(bool),
    /// An unsigned integer of any width.
    Unsigned(u64),
    /// A signed integer of any width.
    Signed(i64),
    /// A 32-bit float.
    F32(f32),
    /// A 64-bit float.
    F64(f64),
    /// A value of an enum.
    Enum {
        /// The first name with that value, if there is one.
        name: Option<&'a str>,
        /// The value.
        number: i128,
    },
    /// A bitmask.
    Flags(Flags<'a>),
    /// A GUID.
    Guid(Guid),
    /// The GUID of another resource, or the nil GUID for none.
    Reference(Guid),
    /// The bytes of a string, which are nearly always UTF-8.
    Text(&'a [u8]),
    /// A struct.
    Struct(Fields<'a>),
    /// An array of fixed or variable length.
    Array(Elements<'a>),
    /// An optional.
    Optional(Option<View<'a>>),
    /// A variant. The view's type is the one that it holds.
    Variant(Option<View<'a>>),
}

impl<'a> View<'a> {
    /// Decodes one level of the value.
    pub fn data(self) -> Result<Data<'a>, Error> {
        let (source, node) = (self.source, self.node());
        let inside = |ty, at| {
            source.registry.deeper(self.depth).map(|depth| View {
                source,
                ty,
                at,
                depth,
            })
        };
        let single = || match source.blob(node, self.at)? {
            Some(blob) => blob.element.map(|ty| inside(ty, blob.start)).transpose(),
            None => Ok(None),
        };
        Ok(match &node.shape {
            Shape::Unit => Data::Unit,
            Shape::Bool => Data::Bool(self.raw()[0] != 0),
            Shape::Int(int) if int.signed => Data::Signed(int.sign_extend(int.bits(self.raw()))),
            Shape::Int(int) => Data::Unsigned(int.bits(self.raw())),
            Shape::F32 => Data::F32(f32::from_le_bytes(source.array(self.at))),
            Shape::F64 => Data::F64(f64::from_le_bytes(source.array(self.at))),
            Shape::Enum(int, names) => {
                let bits = int.bits(self.raw());
                Data::Enum {
                    name: names.name_of(bits).map(|name| &*name.text),
                    number: int.number(bits),
                }
            }
            Shape::Mask(int, names) => Data::Flags(Flags {
                bits: int.bits(self.raw()),
                names,
            }),
            Shape::Guid => Data::Guid(Guid::from_bytes(source.array(self.at))),
            Shape::Reference => Data::Reference(Guid::from_bytes(source.array(self.at))),
            Shape::Text => Data::Text(
                source
                    .blob(node, self.at)?
                    .map_or(&[], |blob| source.bytes_of(blob)),
            ),
            Shape::Struct(members) => Data::Struct(Fields {
                owner: inside(self.ty, self.at)?,
                members: members.all.iter(),
            }),
            Shape::Array { element, len } => Data::Array(Elements {
                first: inside(*element, self.at)?,
                indices: 0..*len,
            }),
            Shape::List(element) => Data::Array(match source.blob(node, self.at)? {
                Some(blob) => Elements {
                    first: inside(*element, blob.start)?,
                    indices: 0..blob.count,
                },
                None => Elements {
                    first: View {
                        ty: *element,
                        ..self
                    },
                    indices: 0..0,
                },
            }),
            Shape::Optional(_) => Data::Optional(single()?),
            Shape::Variant(_) => Data::Variant(single()?),
            Shape::Editor | Shape::Broken(..) => return Err(source.registry.unusable(node)),
        })
    }
}

/// The fields of a struct with their names, those of its bases first.
#[derive(Clone)]
pub struct Fields<'a> {
    /// At the depth of its fields.
    pub(super) owner: View<'a>,
    pub(super) members: slice::Iter<'a, Member>,
}

impl<'a> Fields<'a> {
    /// The struct's type.
    pub fn ty(&self) -> Type<'a> {
        self.owner.ty()
    }

    /// The field `name`, among those that have not been iterated yet.
    #[inline]
    pub fn get(&self, name: &str) -> Option<View<'a>> {
        self.members
            .clone()
            .find(|member| *member.name == *name)
            .map(|member| self.view_of(member))
    }

    #[inline]
    fn view_of(&self, member: &Member) -> View<'a> {
        View {
            ty: member.ty,
            at: self.owner.at + member.offset as usize,
            ..self.owner
        }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = (&'a str, View<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.members
            .next()
            .map(|member| (&*member.name, self.view_of(member)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.members.size_hint()
    }
}

impl ExactSizeIterator for Fields<'_> {}

impl fmt::Debug for Fields<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

/// The elements of an array.
#[derive(Debug, Clone)]
pub struct Elements<'a> {
    first: View<'a>,
    indices: Range<usize>,
}

impl<'a> Elements<'a> {
    /// The type of the elements.
    pub fn ty(&self) -> Type<'a> {
        self.first.ty()
    }

    /// The element `index`, counted from the next one to be iterated.
    pub fn get(&self, index: usize) -> Option<View<'a>> {
        self.clone().nth(index)
    }

    /// The elements as a slice, if they are unsigned bytes.
    pub fn as_bytes(&self) -> Option<&'a [u8]> {
        matches!(self.first.node().shape, Shape::Int(Int::BYTE))
            .then(|| &self.first.raw()[self.indices.clone()])
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = View<'a>;

    fn next(&mut self) -> Option<View<'a>> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<View<'a>> {
        self.indices.nth(skipped).map(|index| View {
            at: self.first.at + index * self.first.node().size,
            ..self.first
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for Elements<'_> {}

/// The flags of a bitmask.
#[derive(Clone, Copy)]
pub struct Flags<'a> {
    bits: u64,
    names: &'a Names,
}

impl<'a> Flags<'a> {
    /// The mask as a number.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// Whether the flag `name` exists and is set.
    pub fn contains(self, name: &str) -> bool {
        self.names
            .bits_of(name)
            .is_some_and(|bit| bit < 64 && self.bits >> bit & 1 != 0)
    }

    /// The names of the flags that are set, in the order of their declaration.
    pub fn names(self) -> impl Iterator<Item = &'a str> + Clone {
        self.names.flags_in(self.bits).map(|name| &*name.text)
    }

    /// The numbers of the bits that are set and have no name.
    pub fn unnamed(self) -> impl Iterator<Item = u32> + Clone {
        self.names.unnamed_in(self.bits)
    }
}

impl fmt::Debug for Flags<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set()
            .entries(self.names())
            .entries(self.unnamed())
            .finish()
    }
}
