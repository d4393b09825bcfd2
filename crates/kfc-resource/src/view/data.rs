//! One level of a value.

use std::ops::Range;
use std::{fmt, slice};

use gamearc_core::Guid;

use super::View;
use crate::Error;
use crate::blob::{Blob, Budget};
use crate::registry::node::{Int, Member, Members, Names, Shape};
use crate::registry::{Type, TypeIndex};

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
    /// Decodes one level of the value, without looking into an optional or a variant.
    ///
    /// Fails if that level is damaged or nested too deep, or its type cannot be read.
    #[inline]
    pub fn data(self) -> Result<Data<'a>, Error> {
        self.data_within(&mut Budget::of(&self.source))
    }

    /// Like [`data`](Self::data), and charges the value's blob to `budget`.
    pub(crate) fn data_within(self, budget: &mut Budget) -> Result<Data<'a>, Error> {
        let source = self.source;
        let node = self.node();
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
            Shape::Text => match self.blob(budget)? {
                Some(blob) => Data::Text(source.bytes_of(blob)),
                None => Data::Text(&[]),
            },
            Shape::Struct(members) => Data::Struct(self.struct_fields(members)?),
            Shape::Array { element, len } => Data::Array(Elements {
                first: self.nested(*element, self.at)?,
                indices: 0..*len,
            }),
            Shape::List(element) => Data::Array(self.list_elements(*element, budget)?),
            Shape::Optional(_) => Data::Optional(self.held(budget)?),
            Shape::Variant(_) => Data::Variant(self.held(budget)?),
            Shape::Editor | Shape::Broken(..) => return Err(source.registry.unusable(node)),
        })
    }

    /// The blob of this string, array, optional or variant, charged to `budget`.
    #[inline]
    fn blob(self, budget: &mut Budget) -> Result<Option<Blob>, Error> {
        let blob = self.source.blob(self.node(), self.at)?;
        if let Some(blob) = blob {
            budget.spend(blob)?;
        }
        Ok(blob)
    }

    /// The fields of this struct, which has these `members`.
    #[inline]
    pub(crate) fn struct_fields(self, members: &'a Members) -> Result<Fields<'a>, Error> {
        Ok(Fields {
            owner: self.nested(self.ty, self.at)?,
            members: members.all.iter(),
        })
    }

    /// The value of type `ty` at `at`, one level deeper than this one.
    #[inline]
    fn nested(self, ty: TypeIndex, at: usize) -> Result<Self, Error> {
        Ok(Self {
            source: self.source,
            ty,
            at,
            depth: self.source.registry.deeper(self.depth)?,
        })
    }

    /// The elements of this array of variable length.
    #[inline]
    fn list_elements(self, ty: TypeIndex, budget: &mut Budget) -> Result<Elements<'a>, Error> {
        Ok(match self.blob(budget)? {
            Some(blob) => Elements {
                first: self.nested(ty, blob.start)?,
                indices: 0..blob.count,
            },
            None => Elements {
                first: Self { ty, ..self },
                indices: 0..0,
            },
        })
    }

    /// What this optional or variant holds.
    #[inline]
    fn held(self, budget: &mut Budget) -> Result<Option<Self>, Error> {
        if let Some(blob) = self.blob(budget)?
            && let Some(ty) = blob.element
        {
            return self.nested(ty, blob.start).map(Some);
        }
        Ok(None)
    }
}

/// The fields of a struct with their names, those of its bases first.
#[derive(Clone)]
pub struct Fields<'a> {
    /// The struct, but with the depth of its fields.
    pub(super) owner: View<'a>,
    pub(super) members: slice::Iter<'a, Member>,
}

impl<'a> Fields<'a> {
    /// Returns the struct's type.
    pub fn ty(&self) -> Type<'a> {
        self.owner.ty()
    }

    /// Returns the field `name`, among those that have not been iterated yet.
    #[inline]
    pub fn get(&self, name: &str) -> Option<View<'a>> {
        let member = self.members.clone().find(|member| *member.name == *name)?;
        Some(self.view_of(member))
    }

    /// The field that has this position among those that have not been iterated yet.
    #[inline]
    pub(super) fn at(&self, index: usize) -> Option<View<'a>> {
        Some(self.view_of(self.members.as_slice().get(index)?))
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
        let member = self.members.next()?;
        Some((&member.name, self.view_of(member)))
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
    /// Element 0. In an empty array only its type means anything.
    pub(super) first: View<'a>,
    pub(super) indices: Range<usize>,
}

impl<'a> Elements<'a> {
    /// Returns the type of the elements.
    pub fn ty(&self) -> Type<'a> {
        self.first.ty()
    }

    /// Returns the element `index`, counted from the next one to be iterated.
    pub fn get(&self, index: usize) -> Option<View<'a>> {
        self.clone().nth(index)
    }

    /// Returns the elements as a slice, if they are unsigned bytes.
    pub fn as_bytes(&self) -> Option<&'a [u8]> {
        match self.first.node().shape {
            Shape::Int(Int::BYTE) => Some(&self.first.raw()[self.indices.clone()]),
            _ => None,
        }
    }
}

impl<'a> Iterator for Elements<'a> {
    type Item = View<'a>;

    fn next(&mut self) -> Option<View<'a>> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<View<'a>> {
        let index = self.indices.nth(skipped)?;
        Some(View {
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
    /// Returns the mask as a number.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// Returns `true` if the flag `name` exists and is set.
    pub fn contains(self, name: &str) -> bool {
        match self.names.bits_of(name) {
            Some(bit @ 0..64) => self.bits & (1 << bit) != 0,
            _ => false,
        }
    }

    /// Returns the names of the flags that are set, in the order of their declaration.
    pub fn names(self) -> impl Iterator<Item = &'a str> + Clone {
        self.names.flags_in(self.bits).map(|name| &*name.text)
    }

    /// Returns the numbers of the bits that are set and have no name.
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
