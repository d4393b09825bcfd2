//! One member of a MIX.

use std::fmt;

use crate::game::detect;
use crate::game::role::Role;
use crate::kind::Kind;

/// One member of an [`Archive`](super::Archive).
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub(super) index: usize,
    pub(super) offset: usize,
    pub(super) bytes: &'a [u8],
    pub(super) padding: usize,
    /// Set where splitting has already identified the member.
    pub(super) kind: Option<Kind>,
    pub(super) expected_role: Option<Role>,
}

impl<'a> Entry<'a> {
    /// The member's number, from 0. Empty members count.
    pub fn index(self) -> usize {
        self.index
    }

    /// Where its bytes start in the MIX.
    pub fn offset(self) -> usize {
        self.offset
    }

    /// The member, without the length that a sized MIX puts before it. A model pack's placeholder
    /// has no bytes.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The number of zeros between this member of a sizeless MIX and the next.
    pub fn padding(self) -> usize {
        self.padding
    }

    /// The member's format. One that is unknown or too damaged to read is [raw](Kind::Raw).
    pub fn kind(self) -> Kind {
        self.kind_as(self.expected_role)
    }

    /// What the game uses the member for. That is known only if the MIX was opened as an entry of
    /// `FDAT.T`, through `gamearc::Archive::open_entry`.
    pub fn role(self) -> Option<Role> {
        self.expected_role.filter(|role| role.suits(self.kind()))
    }

    /// The member's format, preferring the one that its role calls for.
    pub(crate) fn kind_as(self, role: Option<Role>) -> Kind {
        if let Some(kind) = self.kind {
            return kind;
        }
        let found = detect::identify_as(role, self.bytes);
        // A member has an exact length, so a MIX with padding is really a table that begins with a
        // small number.
        if found.kind == Kind::SizedMix && self.bytes.len() - found.len >= 4 {
            return Kind::Raw;
        }
        found.kind
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("index", &self.index)
            .field("len", &self.bytes.len())
            .finish_non_exhaustive()
    }
}
