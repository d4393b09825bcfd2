//! Descending into the containers of one file.

use super::{Item, ItemPath};
use crate::error::{Error, Result};
use crate::mix::{self, Layout};
use crate::t::{self, Checksum};
use crate::{Kind, Role, kind};

/// The game nests three deep.
const DEEPEST: usize = 16;

pub(crate) type Visit<'v> = dyn FnMut(Result<Item<'_>>) + 'v;

/// Visits a file, and then whatever is in it.
pub(crate) fn walk_file(path: &ItemPath, bytes: &[u8], visit: &mut Visit<'_>) {
    let kind = match Kind::detect(bytes) {
        Some(kind @ (Kind::T | Kind::Disc | Kind::Cue | Kind::SizedMix | Kind::ModelPack)) => kind,
        // A single file that only resembles its format is raw, and gets a fault.
        _ => kind::identify(bytes).kind,
    };
    Walker {
        path: path.clone(),
        visit,
    }
    .item(kind, None, bytes, bytes);
}

struct Walker<'a, 'v> {
    path: ItemPath,
    visit: &'a mut Visit<'v>,
}

impl Walker<'_, '_> {
    /// `stored` is `payload` with any padding and checksum.
    fn item(&mut self, kind: Kind, role: Option<Role>, payload: &[u8], stored: &[u8]) {
        let role = role.filter(|role| role.suits(kind));
        (self.visit)(Ok(Item {
            path: &self.path,
            kind,
            role,
            bytes: payload,
        }));
        let entered = match (kind, Layout::of(kind)) {
            (Kind::Raw, _) => kind::damage(role, stored).map_or(Ok(()), Err),
            (Kind::T, _) | (_, Some(_)) if self.path.indices.len() >= DEEPEST => Err(
                Error::too_many("levels of nested containers", DEEPEST + 1, DEEPEST),
            ),
            (Kind::T, _) => self.archive(payload),
            (_, Some(layout)) => self.mix(layout, role, payload),
            _ => Ok(()),
        };
        if let Err(cause) = entered {
            self.fault(cause);
        }
    }

    fn archive(&mut self, bytes: &[u8]) -> Result<()> {
        let name = if self.path.indices.is_empty() {
            self.path.file_name()
        } else {
            ""
        };
        let archive = t::Archive::parse(bytes)?.with_name(name);
        let expects_checksums = archive.expects_checksums();
        for entry in archive.entries().filter(|entry| !entry.is_empty()) {
            if expects_checksums && let Checksum::Wrong { stored, computed } = entry.checksum() {
                self.fault(Error::WrongChecksum {
                    slot: entry.slot(),
                    stored,
                    computed,
                });
            }
            let found = entry.found();
            self.path.indices.push(entry.slot());
            self.item(
                found.kind,
                entry.expected_role(),
                &entry.bytes()[..found.len],
                entry.bytes(),
            );
            self.path.indices.pop();
        }
        Ok(())
    }

    fn mix(&mut self, layout: Layout, role: Option<Role>, bytes: &[u8]) -> Result<()> {
        let mix = mix::Archive::parse_as(bytes, layout)?;
        for entry in mix.entries().filter(|entry| !entry.bytes().is_empty()) {
            let role = role.and_then(|role| role.member(entry.index()));
            let kind = entry.kind_as(role);
            self.path.indices.push(entry.index());
            self.item(kind, role, entry.bytes(), entry.bytes());
            self.path.indices.pop();
        }
        Ok(())
    }

    fn fault(&mut self, cause: Error) {
        (self.visit)(Err(cause.in_item(&self.path)));
    }
}
