//! The names of an enum's values, which also name the bits of a bitmask.

use gamearc_core::fnv1a32;

use super::{Int, Quoted};

/// An enum's names, with tables of positions in `all` to look them up both ways.
#[derive(Debug, Default)]
pub(crate) struct Names {
    /// In the order of declaration.
    pub(crate) all: Vec<Name>,
    /// The first name of each value, by its bits.
    by_bits: Vec<Row<u64>>,
    /// Every name, by the hash of its text.
    by_hash: Vec<Row<u32>>,
    /// The first name of each value below 64, in the order of declaration.
    flags: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub(crate) quoted: Quoted,
    pub(crate) text: Box<str>,
    /// The value as it is stored. In a bitmask, that is the number of a bit.
    pub(crate) bits: u64,
}

/// A row of a table that is sorted by key, and then by position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row<K> {
    key: K,
    position: u32,
}

impl Name {
    pub(crate) fn new(text: &str, value: u64) -> Self {
        Self {
            quoted: Quoted::new(text),
            text: text.into(),
            bits: value,
        }
    }
}

impl Names {
    /// Cuts each value to the width of `int`.
    pub(crate) fn new(all: Vec<Name>, int: Int) -> Self {
        let mut names = Self {
            by_bits: Vec::with_capacity(all.len()),
            by_hash: Vec::with_capacity(all.len()),
            flags: Vec::new(),
            all,
        };
        for (position, name) in (0..).zip(&mut names.all) {
            name.bits = int.truncate(name.bits);
            let key = fnv1a32(name.text.as_bytes());
            names.by_hash.push(Row { key, position });
        }
        names.by_hash.sort_unstable();

        for (position, name) in (0..).zip(&names.all) {
            let key = name.bits;
            // A name that is declared twice reads back as its first value, so its second value
            // must print as a number.
            if names.bits_of(&name.text) == Some(key) {
                names.by_bits.push(Row { key, position });
            }
        }
        names.by_bits.sort_unstable();
        names.by_bits.dedup_by_key(|row| row.key);

        let bit_numbers = names.by_bits.iter().take_while(|row| row.key < 64);
        names.flags = bit_numbers.map(|row| row.position).collect();
        names.flags.sort_unstable();
        names
    }

    /// Every name, in the order of declaration.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.all.iter().map(|name| &*name.text)
    }

    /// The first name of a value.
    #[inline]
    pub(crate) fn name_of(&self, bits: u64) -> Option<&Name> {
        let row = match self.by_bits.get(bits as usize) {
            // Most enums count up from zero, which needs no search.
            Some(row) if row.key == bits => row,
            _ => {
                let found = self.by_bits.binary_search_by_key(&bits, |row| row.key);
                &self.by_bits[found.ok()?]
            }
        };
        self.all.get(row.position as usize)
    }

    /// The first value of a name.
    #[inline]
    pub(crate) fn bits_of(&self, text: &str) -> Option<u64> {
        let hash = fnv1a32(text.as_bytes());
        let first = self.by_hash.partition_point(|row| row.key < hash);
        for row in &self.by_hash[first..] {
            if row.key != hash {
                break;
            }
            let name = &self.all[row.position as usize];
            if *name.text == *text {
                return Some(name.bits);
            }
        }
        None
    }

    /// The names of the bits that are set in `mask`.
    pub(crate) fn flags_in(&self, mask: u64) -> impl Iterator<Item = &Name> + Clone {
        // Most masks are empty, which needs no search.
        let candidates = if mask == 0 { &[][..] } else { &self.flags };
        candidates
            .iter()
            .map(|&position| &self.all[position as usize])
            .filter(move |name| mask & (1 << name.bits) != 0)
    }

    /// The numbers of the bits that are set in `mask` and have no name.
    pub(crate) fn unnamed_in(&self, mask: u64) -> impl Iterator<Item = u32> + Clone + use<> {
        let mut unnamed = mask;
        for name in self.flags_in(mask) {
            unnamed &= !(1 << name.bits);
        }
        let end = u64::BITS - unnamed.leading_zeros();
        (0..end).filter(move |bit| unnamed & (1 << bit) != 0)
    }
}
