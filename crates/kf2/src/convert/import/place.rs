//! Finding a nested item in the bytes of a file, and overwriting it there.
//!
//! An edit that keeps an item's length moves nothing, so only the checksums around it change.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::game::framing::checksum::{CHECKSUM_LEN, ends_in_checksum, update_checksum};
use crate::game::mix::{self, Layout};
use crate::game::t;
use crate::game::walk::node::Node;
use crate::kind::Kind;

/// Where an item is in its file.
pub(super) struct Place {
    pub kind: Kind,
    pub payload: Range<usize>,
    /// The MIX that has the item as a member, if one does.
    pub parent_mix: Option<ParentMix>,
    /// The entries around the item that end in a checksum, outermost first.
    checked_entries: Vec<Range<usize>>,
}

pub(super) struct ParentMix {
    pub layout: Layout,
    pub range: Range<usize>,
    /// The item's number in it.
    pub member: usize,
}

impl Place {
    /// Follows slot and member numbers down from the file called `file_name`.
    pub fn find(file_name: &str, file: &[u8], indices: &[usize]) -> Result<Self> {
        let mut node = Node::of_file(file);
        let mut place = Self {
            kind: node.kind,
            payload: 0..file.len(),
            parent_mix: None,
            checked_entries: Vec::new(),
        };
        place.arrive(node, 0)?;
        for (depth, &index) in indices.iter().enumerate() {
            node = if node.kind == Kind::T {
                // Only the outermost archive has a name.
                let name = if depth == 0 { file_name } else { "" };
                place.enter_archive(node, name, index)?
            } else if let Some(layout) = Layout::of(node.kind) {
                place.enter_mix(node, layout, index)?
            } else {
                return Err(no_container(node.kind).or_foreign(node.stored));
            };
        }
        Ok(place)
    }

    /// Overwrites the item with as many `bytes` as it has, and updates the checksums around it.
    pub fn overwrite(&self, file: &mut [u8], bytes: &[u8]) -> Result<()> {
        let payload = &mut file[self.payload.clone()];
        if bytes.len() != payload.len() {
            return Err(Error::wrong_length(
                "the new length",
                payload.len(),
                bytes.len(),
            ));
        }
        payload.copy_from_slice(bytes);
        for entry in self.checked_entries.iter().rev() {
            update_checksum(&mut file[entry.clone()]);
        }
        Ok(())
    }

    /// Moves from the archive `node`, which is at this place, to one of its slots.
    fn enter_archive<'a>(&mut self, node: Node<'a>, name: &str, slot: usize) -> Result<Node<'a>> {
        let archive = t::Archive::parse(node.payload)?.with_name(name);
        let Some(entry) = archive.get(slot) else {
            return Err(Error::NoSuch {
                what: "slot",
                index: slot,
                count: archive.slot_count(),
            });
        };
        let child = Node::of_slot(entry).reborrowed(&node.payload[entry.offset()..]);
        self.parent_mix = None;
        self.arrive(child, entry.offset())?;

        // A wrong checksum is recomputed too, unless that would overwrite the end of the payload.
        if archive.expects_checksums()
            && let Err(wrong_checksum) = entry.verify_checksum()
        {
            if child.payload.len() + CHECKSUM_LEN > child.stored.len() {
                return Err(wrong_checksum);
            }
            self.add_checked_entry(child);
        }
        Ok(child)
    }

    /// Moves from the MIX `node`, which is at this place, to one of its members.
    fn enter_mix<'a>(&mut self, node: Node<'a>, layout: Layout, index: usize) -> Result<Node<'a>> {
        let mix = mix::Archive::parse_as(node.payload, layout)?;
        let Some(entry) = mix.get(index) else {
            return Err(Error::NoSuch {
                what: "member",
                index,
                count: mix.entries().len(),
            });
        };
        let child = Node::of_member(entry, node.role).reborrowed(&node.payload[entry.offset()..]);
        self.parent_mix = Some(ParentMix {
            layout,
            range: self.payload.clone(),
            member: index,
        });
        self.arrive(child, entry.offset())?;
        Ok(child)
    }

    /// Moves on by `offset` bytes, to `node`. Fails if that is damaged.
    fn arrive(&mut self, node: Node<'_>, offset: usize) -> Result<()> {
        node.check()?;
        let start = self.payload.start + offset;
        self.kind = node.kind;
        self.payload = start..start + node.payload.len();
        // Besides a slot, this may be a file or member that was cut from an archive whole.
        if ends_in_checksum(node.stored) {
            self.add_checked_entry(node);
        }
        Ok(())
    }

    /// Records that `node`, which is at this place, must end in a checksum.
    fn add_checked_entry(&mut self, node: Node<'_>) {
        let start = self.payload.start;
        self.checked_entries.push(start..start + node.stored.len());
    }
}

/// The error for a slot or member number in something that has neither.
fn no_container(found: Kind) -> Error {
    let expected = match found {
        Kind::Disc | Kind::Cue => "one of the disc's files; extract that first",
        _ => "a T archive or a MIX to have numbered entries",
    };
    Error::WrongKind { expected, found }
}
