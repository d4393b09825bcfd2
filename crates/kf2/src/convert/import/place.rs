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
#[derive(Clone)]
pub(super) struct Place {
    pub kind: Kind,
    pub payload: Range<usize>,
    /// The MIX that has the item as a member, if one does.
    pub parent_mix: Option<ParentMix>,
    /// The entries around the item that end in a checksum, outermost first.
    checked_entries: Vec<Range<usize>>,
}

#[derive(Clone)]
pub(super) struct ParentMix {
    pub layout: Layout,
    pub range: Range<usize>,
    /// The item's number in it.
    pub member: usize,
}

/// A container that is parsed, for entering any number of its entries.
enum Container<'a> {
    T {
        archive: t::Archive<&'a [u8]>,
        expects_checksums: bool,
    },
    Mix(mix::Archive<&'a [u8]>),
}

impl<'a> Container<'a> {
    fn parse(node: Node<'a>, name: &str) -> Result<Self> {
        if node.kind == Kind::T {
            let archive = t::Archive::parse(node.payload)?.with_name(name);
            let expects_checksums = archive.expects_checksums();
            return Ok(Self::T {
                archive,
                expects_checksums,
            });
        }
        match Layout::of(node.kind) {
            Some(layout) => Ok(Self::Mix(mix::Archive::parse_as(node.payload, layout)?)),
            None => Err(no_container(node.kind).or_foreign(node.stored)),
        }
    }
}

/// The slot and member numbers that are still to be followed, and where the result goes.
type Search<'a> = (&'a [usize], usize);

/// Overwrites each item with as many bytes as it has, and then updates each checksum around them
/// once. Fails, and changes nothing, on another length.
pub(super) fn overwrite_all(file: &mut [u8], overwrites: &[(Place, Vec<u8>)]) -> Result<()> {
    for (place, bytes) in overwrites {
        let expected = place.payload.len();
        if bytes.len() != expected {
            return Err(Error::wrong_length("the new length", expected, bytes.len()));
        }
    }
    let mut entries = Vec::new();
    for (place, bytes) in overwrites {
        file[place.payload.clone()].copy_from_slice(bytes);
        entries.extend(place.checked_entries.iter().cloned());
    }
    // An entry's checksum covers those of the entries in it, which are shorter.
    entries.sort_unstable_by_key(|entry| (entry.len(), entry.start));
    entries.dedup();
    for entry in entries {
        update_checksum(&mut file[entry]);
    }
    Ok(())
}

impl Place {
    /// Follows slot and member numbers down from the file called `file_name`.
    pub fn find(file_name: &str, file: &[u8], indices: &[usize]) -> Result<Self> {
        Self::find_all(file_name, file, &[indices]).swap_remove(0)
    }

    /// Like [`find`](Self::find) for each of `items`, but parses each container only once.
    pub fn find_all(file_name: &str, file: &[u8], items: &[&[usize]]) -> Vec<Result<Self>> {
        let node = Node::of_file(file);
        let mut top = Self {
            kind: node.kind,
            payload: 0..file.len(),
            parent_mix: None,
            checked_entries: Vec::new(),
        };
        let arrived = top.arrive(node, 0).map(|()| (top, node));
        let mut searches: Vec<_> = items.iter().copied().zip(0..).collect();
        searches.sort_unstable();
        let mut found = Vec::new();
        Self::descend(arrived, file_name, &searches, &mut found);
        found.sort_unstable_by_key(|(position, _)| *position);
        found.into_iter().map(|(_, place)| place).collect()
    }

    /// Answers the sorted `searches`, which have all led to `here`. Only the outermost archive has
    /// a `name`.
    fn descend(
        here: Result<(Self, Node<'_>)>,
        name: &str,
        searches: &[Search<'_>],
        found: &mut Vec<(usize, Result<Self>)>,
    ) {
        let ending_here = searches.partition_point(|(indices, _)| indices.is_empty());
        let (ended, deeper) = searches.split_at(ending_here);
        for &(_, position) in ended {
            found.push((position, here.clone().map(|(place, _)| place)));
        }
        if deeper.is_empty() {
            return;
        }
        let parsed =
            here.and_then(|(place, node)| Ok((place, node, Container::parse(node, name)?)));
        for group in deeper.chunk_by(|(a, _), (b, _)| a[0] == b[0]) {
            let index = group[0].0[0];
            let child = match &parsed {
                Ok((place, node, container)) => place.clone().enter(*node, container, index),
                Err(cause) => Err(cause.clone()),
            };
            if let Err(cause) = child {
                found.extend(
                    group
                        .iter()
                        .map(|&(_, position)| (position, Err(cause.clone()))),
                );
                continue;
            }
            let rest: Vec<_> = (group.iter())
                .map(|&(indices, position)| (&indices[1..], position))
                .collect();
            Self::descend(child, "", &rest, found);
        }
    }

    /// Moves from the container `node`, which is at this place, to one of its entries.
    fn enter<'a>(
        mut self,
        node: Node<'a>,
        container: &Container<'_>,
        index: usize,
    ) -> Result<(Self, Node<'a>)> {
        let child = match container {
            Container::T {
                archive,
                expects_checksums,
            } => self.enter_slot(node, archive, *expects_checksums, index)?,
            Container::Mix(mix) => self.enter_member(node, mix, index)?,
        };
        Ok((self, child))
    }

    fn enter_slot<'a>(
        &mut self,
        node: Node<'a>,
        archive: &t::Archive<&[u8]>,
        expects_checksums: bool,
        slot: usize,
    ) -> Result<Node<'a>> {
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
        if expects_checksums && let Err(wrong_checksum) = entry.verify_checksum() {
            if child.payload.len() + CHECKSUM_LEN > child.stored.len() {
                return Err(wrong_checksum);
            }
            self.add_checked_entry(child);
        }
        Ok(child)
    }

    fn enter_member<'a>(
        &mut self,
        node: Node<'a>,
        mix: &mix::Archive<&[u8]>,
        index: usize,
    ) -> Result<Node<'a>> {
        let Some(entry) = mix.get(index) else {
            return Err(Error::NoSuch {
                what: "member",
                index,
                count: mix.entries().len(),
            });
        };
        let child = Node::of_member(entry, node.role).reborrowed(&node.payload[entry.offset()..]);
        self.parent_mix = Some(ParentMix {
            layout: mix.layout(),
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
