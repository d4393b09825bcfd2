//! A type in the form that reading and writing use: typedefs resolved, bases flattened, all bounds checked.

use std::ops::RangeInclusive;
use std::sync::Arc;

use gamearc_core::fnv1a32;

use super::{EnumValue, TypeFault, TypeIndex};

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub(crate) shape: Shape,
    pub(crate) size: usize,
    pub(crate) alignment: usize,
    /// False if a value is nothing but its bytes in place, so that copying them is all there is to do.
    pub(crate) needs_walk: bool,
    /// The type that the typedefs lead to.
    pub(crate) target: TypeIndex,
    /// How many values lie in place in one value, itself included.
    pub(super) weight: u64,
}

/// The element of a string that is written as numbers.
pub(crate) static BYTE: Node = Node {
    shape: Shape::Int(Int::BYTE),
    size: 1,
    alignment: 1,
    needs_walk: false,
    target: TypeIndex(0),
    weight: 1,
};

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    Unit,
    Bool,
    Int(Int),
    F32,
    F64,
    Enum(Int, Arc<Names>),
    Mask(Int, Arc<Names>),
    Guid,
    Reference,
    Struct(Arc<Members>),
    Array {
        element: TypeIndex,
        len: usize,
    },
    List(TypeIndex),
    Text,
    Optional(TypeIndex),
    Variant(TypeIndex),
    Editor,
    /// The type at fault, which may be one that this type holds.
    Broken(TypeIndex, TypeFault),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Int {
    /// In bytes.
    pub(crate) width: u8,
    pub(crate) signed: bool,
}

impl Int {
    pub(crate) const BYTE: Self = Self {
        width: 1,
        signed: false,
    };

    /// The stored bits of the integer that `bytes` starts with.
    #[inline]
    pub(crate) fn bits(self, bytes: &[u8]) -> u64 {
        match bytes.first_chunk() {
            Some(word) => self.truncate(u64::from_le_bytes(*word)),
            None => bytes[..self.width.into()]
                .iter()
                .rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        }
    }

    #[inline]
    pub(crate) fn truncate(self, bits: u64) -> u64 {
        bits & (u64::MAX >> self.unused_bits())
    }

    #[inline]
    pub(crate) fn sign_extend(self, bits: u64) -> i64 {
        (bits << self.unused_bits()).cast_signed() >> self.unused_bits()
    }

    /// The number that `bits` stands for.
    #[inline]
    pub(crate) fn number(self, bits: u64) -> i128 {
        if self.signed {
            self.sign_extend(bits).into()
        } else {
            bits.into()
        }
    }

    #[inline]
    pub(crate) fn range(self) -> RangeInclusive<i128> {
        let max = i128::from(self.truncate(u64::MAX) >> u8::from(self.signed));
        if self.signed { -max - 1..=max } else { 0..=max }
    }

    #[inline]
    fn unused_bits(self) -> u8 {
        64 - 8 * self.width
    }
}

/// A name in quotes with what follows it in indented JSON, ready to be copied or compared as one block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quoted {
    pub(crate) block: [u8; Self::CAPACITY],
    /// The length up to the closing quote, or 0 if the name is too long or needs escapes.
    pub(crate) len: u8,
}

impl Quoted {
    pub(crate) const CAPACITY: usize = 48;

    pub(super) fn new(name: &str) -> Self {
        let mut quoted = Self {
            block: [0; Self::CAPACITY],
            len: 0,
        };
        let is_plain = !name
            .bytes()
            .any(|byte| byte < b' ' || byte == b'"' || byte == b'\\');
        if let Some(room) = quoted.block.get_mut(..name.len() + 4).filter(|_| is_plain) {
            room.copy_from_slice(format!("\"{name}\": ").as_bytes());
            quoted.len = name.len() as u8 + 2;
        }
        quoted
    }
}

/// A struct's fields, those of its bases first.
#[derive(Debug, Default)]
pub(crate) struct Members {
    pub(crate) all: Vec<Member>,
    /// The positions in `all` of the fields that need a walk.
    pub(crate) walked: Vec<u32>,
}

#[derive(Debug, Clone)]
pub(crate) struct Member {
    pub(crate) quoted: Quoted,
    pub(crate) offset: u32,
    pub(crate) ty: TypeIndex,
    pub(crate) name: Arc<str>,
}

/// An enum's names.
#[derive(Debug, Default)]
pub(crate) struct Names {
    /// In the order of declaration.
    pub(crate) all: Vec<Name>,
    /// The first name of each value, sorted by value.
    by_value: Vec<(u64, u32)>,
    by_hash: Vec<(u32, u32)>,
    /// The first name of each value below 64, in the order of declaration.
    flags: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub(crate) quoted: Quoted,
    pub(crate) text: Box<str>,
    pub(crate) bits: u64,
}

impl Names {
    pub(super) fn new(values: &[EnumValue], int: Int) -> Self {
        let name = |value: &EnumValue| Name {
            quoted: Quoted::new(&value.name),
            text: value.name.as_str().into(),
            bits: int.truncate(value.value),
        };
        let all: Vec<_> = values.iter().map(name).collect();
        let mut by_hash: Vec<_> = all
            .iter()
            .map(|name| fnv1a32(name.text.as_bytes()))
            .zip(0..)
            .collect();
        by_hash.sort_unstable();
        let mut names = Self {
            all,
            by_hash,
            ..Self::default()
        };
        // A name that is declared twice reads back as its first value, so its second must print as a number.
        let reads_back = |name: &Name| names.bits_of(&name.text) == Some(name.bits);
        let mut by_value: Vec<_> = names
            .all
            .iter()
            .zip(0..)
            .filter(|(name, _)| reads_back(name))
            .map(|(name, at)| (name.bits, at))
            .collect();
        by_value.sort_unstable();
        by_value.dedup_by_key(|(bits, _)| *bits);
        names.flags = by_value
            .iter()
            .take_while(|(bits, _)| *bits < 64)
            .map(|(_, at)| *at)
            .collect();
        names.flags.sort_unstable();
        Self { by_value, ..names }
    }

    #[inline]
    pub(crate) fn name_of(&self, bits: u64) -> Option<&Name> {
        // Most enums count up from zero.
        let at = match self.by_value.get(bits as usize) {
            Some(&(value, at)) if value == bits => at,
            _ => {
                self.by_value[self
                    .by_value
                    .binary_search_by_key(&bits, |(value, _)| *value)
                    .ok()?]
                .1
            }
        };
        self.all.get(at as usize)
    }

    #[inline]
    pub(crate) fn bits_of(&self, text: &str) -> Option<u64> {
        let hash = fnv1a32(text.as_bytes());
        let from = &self.by_hash[self.by_hash.partition_point(|(other, _)| *other < hash)..];
        let mut candidates = from
            .iter()
            .take_while(|(other, _)| *other == hash)
            .map(|(_, at)| &self.all[*at as usize]);
        candidates
            .find(|name| *name.text == *text)
            .map(|name| name.bits)
    }

    /// The names of the bits that are set in `mask`.
    pub(crate) fn flags_in(&self, mask: u64) -> impl Iterator<Item = &Name> + Clone {
        let flags = if mask == 0 { &[][..] } else { &self.flags };
        flags
            .iter()
            .map(|&at| &self.all[at as usize])
            .filter(move |name| mask >> name.bits & 1 != 0)
    }

    /// The numbers of the bits that are set in `mask` and have no name.
    pub(crate) fn unnamed_in(&self, mask: u64) -> impl Iterator<Item = u32> + Clone + use<> {
        let rest = self
            .flags_in(mask)
            .fold(mask, |rest, name| rest & !(1 << name.bits));
        (0..64 - rest.leading_zeros()).filter(move |bit| rest >> bit & 1 != 0)
    }
}
