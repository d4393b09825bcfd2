//! Working out which sectors an edit changes, and their new bytes.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::sharing::nodes_with_shared_sectors;
use super::tracks::has_further_tracks;
use super::twins::Twins;
use crate::console::disc::Disc;
use crate::console::disc::changes::Changes;
use crate::console::disc::codes::{DATA, END_OF_FILE, END_OF_RECORD, RawSector, Subheader};
use crate::console::disc::iso9660::Tree;
use crate::console::disc::record::{self, Extent};
use crate::console::disc::sectors::{FIRST_DESCRIPTOR, SECTOR, Sectors};
use crate::console::disc::volume::{Volume, Volumes};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// A drive reads ahead, so a data track ends in two seconds of empty sectors.
const PADDING: u64 = 150;
const SECTORS_IN_74_MINUTES: u64 = 333_000;
const SECTORS_IN_80_MINUTES: u64 = 360_000;

/// An edit that has passed every check.
pub(super) struct Plan {
    /// No two of its runs overlap, and they give every byte past the old image's end.
    pub changes: Changes,
    pub warnings: Vec<Warning>,
}

struct Planner<'a, B> {
    disc: &'a Disc<B>,
    image: &'a [u8],
    sectors: Sectors,
    volumes: Volumes<'a>,
    /// The other directory trees of the same files, such as Joliet's. One that cannot be read is
    /// empty.
    other_lists: Vec<Twins>,
    /// The indices of the nodes that must not be overwritten in place.
    shared: HashSet<usize>,
    /// The sector after the last, once the image has begun to grow.
    end: Option<u64>,
    /// The sectors of folders and descriptors, which several files may change.
    listings: BTreeMap<u64, RawSector>,
    changes: Changes,
    warnings: Vec<Warning>,
}

impl Plan {
    /// `files` has the new bytes of each file, by the index of its node.
    pub fn of(disc: &Disc<impl AsRef<[u8]>>, files: &BTreeMap<usize, Vec<u8>>) -> Result<Self> {
        let mut planner = Planner::new(disc)?;
        for (&index, bytes) in files {
            planner
                .replace(index, bytes)
                .map_err(|cause| cause.in_item(disc.tree.path(index)))?;
        }
        planner.finish()
    }

    /// The new image from start to end, as stretches of the old `image` and of the changes.
    pub fn pieces<'a>(&'a self, image: &'a [u8]) -> Vec<&'a [u8]> {
        let mut runs: Vec<_> = self.changes.runs().iter().collect();
        runs.sort_unstable_by_key(|run| run.offset);
        let within_image = |offset: u64| image.len().min(offset as usize);
        let mut pieces = Vec::new();
        let mut unchanged_from = 0;
        for run in runs {
            pieces.push(&image[unchanged_from..within_image(run.offset)]);
            pieces.push(&run.bytes);
            unchanged_from = within_image(run.end());
        }
        pieces.push(&image[unchanged_from..]);
        pieces
    }
}

impl<'a, B: AsRef<[u8]>> Planner<'a, B> {
    fn new(disc: &'a Disc<B>) -> Result<Self> {
        // The files of an unreadable folder might share the sectors that are overwritten.
        if let Some(fault) = disc.folder_faults().first() {
            return Err(fault.clone());
        }
        let image = disc.source().as_ref();
        let sectors = disc.sectors;
        let volumes = Volumes::read(image, sectors)?;
        let mut other_trees = Vec::new();
        let mut other_lists = Vec::new();
        for &volume in &volumes.supplementary {
            let tree = Tree::read(image, sectors, volume).ok();
            other_lists.push(tree.as_ref().map(Twins::in_tree).unwrap_or_default());
            other_trees.extend(tree);
        }
        let shared = nodes_with_shared_sectors(&disc.tree, &other_trees, &volumes);
        Ok(Self {
            disc,
            image,
            sectors,
            volumes,
            other_lists,
            shared,
            end: None,
            listings: BTreeMap::new(),
            changes: Changes::default(),
            warnings: Vec::new(),
        })
    }

    fn replace(&mut self, index: usize, bytes: &[u8]) -> Result<()> {
        let node = &self.disc.tree.nodes[index];
        let old = node.record.extents[0];
        let mut new = Extent {
            sector: old.sector,
            len: bytes.len() as u64,
        };
        let room = self.room_of(index);
        if new.len > room {
            new.sector = self.append(new.len.div_ceil(SECTOR as u64), room)?;
            let moved = Warning::FileMoved {
                old: old.sector,
                new: new.sector,
            };
            self.warn(index, moved);
        }
        self.write_data(old, new, bytes)?;

        let mut records = vec![node.listed_at];
        for list in 0..self.other_lists.len() {
            match self.other_lists[list].of(node) {
                Some(twin) => records.push(twin),
                None => self.warn(index, Warning::StaleSecondListing),
            }
        }
        for (sector, at) in records {
            record::set_extent(&mut self.listing(sector)?[at..], new);
        }
        Ok(())
    }

    /// The bytes that can be written where a file is: none if anything else uses its sectors.
    fn room_of(&self, index: usize) -> u64 {
        let own = self.disc.tree.nodes[index].record.extents[0].sectors();
        if self.shared.contains(&index) {
            0
        } else {
            (own.end - own.start) * SECTOR as u64
        }
    }

    /// Takes `count` sectors at the end for a file that has only `room` bytes, and returns the
    /// first. Space that looks free may be read by sector number, so none is reused.
    fn append(&mut self, count: u64, room: u64) -> Result<u64> {
        let stored = self.sectors.count(self.image);
        let start = self.end.unwrap_or(stored.max(self.volumes.primary.size()));
        if self.end.is_none() {
            self.check_can_grow(room)?;
        }
        let total = start + count + PADDING;
        if total > SECTORS_IN_80_MINUTES {
            return Err(Error::TooMany {
                what: "sectors for a CD of 80 minutes",
                found: total,
                limit: SECTORS_IN_80_MINUTES,
            });
        }
        if self.end.is_none() {
            // A patch must give every new byte, also those that complete a last partial sector.
            let len = self.image.len() as u64;
            let missing = self.sectors.offset(stored) - len;
            self.changes.push(len, &vec![0; missing as usize]);
            self.write_empty(stored..start);
        }
        self.end = Some(start + count);
        Ok(start)
    }

    fn check_can_grow(&self, room: u64) -> Result<()> {
        if has_further_tracks(self.disc) {
            return Err(Error::FurtherTracks { room });
        }
        if self.sectors.has_subchannels() {
            return Err(Error::SubchannelData);
        }
        // If the image grew, its truncated files would seem to be complete.
        for file in self.disc.entries() {
            for &extent in &file.record().extents {
                self.check_stored(extent)
                    .map_err(|cause| cause.in_item(file.path()))?;
            }
        }
        Ok(())
    }

    /// Fails unless the image has all of `extent`, with the codes of its last sector.
    fn check_stored(&self, extent: Extent) -> Result<()> {
        let Some(last) = extent.sectors().next_back() else {
            return Ok(());
        };
        if self.sectors.is_plain() {
            self.sectors.data(self.image, last, extent.len_in(last))?;
        } else {
            self.sectors.raw(self.image, last)?;
        }
        Ok(())
    }

    fn write_data(&mut self, old: Extent, new: Extent, bytes: &[u8]) -> Result<()> {
        // The first sector of an empty file may belong to another file.
        let first_subheader = match old.sectors().next() {
            Some(first) => self.sectors.subheader(self.image, first),
            None => None,
        };
        let mut subheader = first_subheader.unwrap_or_default();
        for (number, data) in new.sectors().zip(bytes.chunks(SECTOR)) {
            let is_last = number + 1 == new.sectors().end;
            let end_flags = if is_last {
                END_OF_FILE | END_OF_RECORD
            } else {
                0
            };
            subheader = Subheader {
                submode: DATA | end_flags,
                coding: 0,
                ..subheader
            };
            let mut sector = if old.sectors().contains(&number) {
                self.sectors.raw(self.image, number)?
            } else {
                self.sectors.empty(number)
            };
            sector.set_subheader(subheader);
            sector.data_mut().fill(0);
            sector.data_mut()[..data.len()].copy_from_slice(data);
            self.write(number, sector);
        }
        Ok(())
    }

    fn write_empty(&mut self, numbers: Range<u64>) {
        for number in numbers {
            self.write(number, self.sectors.empty(number));
        }
    }

    fn write(&mut self, number: u64, mut sector: RawSector) {
        if !self.sectors.is_plain() {
            sector.update_codes();
        }
        let stored = &sector.bytes[self.sectors.stored_part()];
        self.changes.push(self.sectors.offset(number), stored);
    }

    /// The data of a folder's or descriptor's sector, to be changed.
    fn listing(&mut self, number: u64) -> Result<&mut [u8]> {
        if number < FIRST_DESCRIPTOR {
            return Err(Error::InLicenceArea);
        }
        let sector = match self.listings.entry(number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.sectors.raw(self.image, number)?),
        };
        Ok(sector.data_mut())
    }

    fn warn(&mut self, index: usize, warning: Warning) {
        self.warnings
            .push(warning.in_item(self.disc.tree.path(index)));
    }

    fn finish(mut self) -> Result<Plan> {
        if let Some(end) = self.end {
            let sectors = end + PADDING;
            self.write_empty(end..sectors);
            let mut volumes = self.volumes.supplementary.clone();
            volumes.push(self.volumes.primary);
            for volume in volumes {
                Volume::set_size(self.listing(volume.sector)?, sectors as u32);
            }
            if sectors > SECTORS_IN_74_MINUTES {
                self.warnings.push(Warning::LongDisc { sectors });
            }
        }
        for (number, sector) in std::mem::take(&mut self.listings) {
            if sector.bytes != self.sectors.raw(self.image, number)?.bytes {
                self.write(number, sector);
            }
        }
        Ok(Plan {
            changes: self.changes,
            warnings: self.warnings,
        })
    }
}
