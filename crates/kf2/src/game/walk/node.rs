//! One step down: from a file or container to the entries in it.

use crate::error::Result;
use crate::game::role::Role;
use crate::game::{detect, mix, t};
use crate::kind::Kind;

/// A file, or an entry of a container.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub kind: Kind,
    pub role: Option<Role>,
    pub payload: &'a [u8],
    /// The payload with any padding and checksum.
    pub stored: &'a [u8],
}

impl<'a> Node<'a> {
    /// A whole file.
    pub fn of_file(bytes: &'a [u8]) -> Self {
        let kind = match Kind::detect(bytes) {
            Some(kind @ (Kind::T | Kind::Disc | Kind::Cue | Kind::SizedMix | Kind::ModelPack)) => {
                kind
            }
            // A single file that only resembles its format is raw, and gets a fault.
            _ => detect::identify(bytes).kind,
        };
        Self {
            kind,
            role: None,
            payload: bytes,
            stored: bytes,
        }
    }

    /// An entry of a T archive.
    pub fn of_slot(entry: t::Entry<'a>) -> Self {
        let found = entry.found();
        Self {
            kind: found.kind,
            role: entry.expected_role().filter(|role| role.suits(found.kind)),
            payload: &entry.bytes()[..found.len],
            stored: entry.bytes(),
        }
    }

    /// A member of the MIX that has the role `parent`.
    pub fn of_member(entry: mix::Entry<'a>, parent: Option<Role>) -> Self {
        let role = parent.and_then(|parent| parent.member(entry.index()));
        let kind = entry.kind_as(role);
        Self {
            kind,
            role: role.filter(|role| role.suits(kind)),
            payload: entry.bytes(),
            stored: entry.bytes(),
        }
    }

    /// The same node over `bytes`, which start with it. An entry borrows from its archive's reader,
    /// and this lets the node outlive that.
    pub fn reborrowed(self, bytes: &[u8]) -> Node<'_> {
        Node {
            kind: self.kind,
            role: self.role,
            payload: &bytes[..self.payload.len()],
            stored: &bytes[..self.stored.len()],
        }
    }

    /// Fails if the node is raw only because it is too damaged to read.
    pub fn check(self) -> Result<()> {
        if self.kind == Kind::Raw
            && let Some(cause) = detect::damage(self.role, self.stored)
        {
            return Err(cause);
        }
        Ok(())
    }
}
