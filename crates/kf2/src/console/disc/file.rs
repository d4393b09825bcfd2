use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::SECTOR;
use super::iso9660::{Node, Tree};
use super::sectors::{MODE2_LEN, Sectors};
use crate::error::{Error, Result};

/// How far an unmarked file is searched for Form 2 sectors. Movies have sound at least this often.
const SAMPLED_SECTORS: usize = 32;

/// What a file's sectors hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Ordinary data. In an image of plain sectors, which has lost the rest, streams are this too.
    Data,
    /// Sound or a movie with Mode 2 Form 2 sectors. It is read as 2336 bytes a sector, subheader
    /// included, which is what players and disc builders take.
    Stream,
    /// Only a pointer into a CD audio track. There is nothing to read.
    Audio,
}

/// One file of a [`Disc`](super::Disc).
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(super) image: &'a [u8],
    pub(super) sectors: Sectors,
    pub(super) tree: &'a Tree,
    pub(super) index: usize,
}

impl<'a> File<'a> {
    /// The names of its folders and then its own, as stored but without the version (`;1`).
    /// They come from the image, so make each a [`SafeName`](gamearc_core::SafeName) before writing
    /// to disk.
    pub fn components(self) -> Vec<&'a [u8]> {
        self.tree.components(self.index)
    }

    /// The components as text, joined by `/`.
    pub fn path(self) -> String {
        self.tree.path(self.index)
    }

    /// The sector at which it starts.
    pub fn sector(self) -> u64 {
        self.node().sector
    }

    /// What its sectors hold.
    pub fn form(self) -> Form {
        let node = self.node();
        if node.is_audio() {
            return Form::Audio;
        }
        let searched = if node.is_marked_as_stream() {
            SAMPLED_SECTORS * SAMPLED_SECTORS
        } else {
            SAMPLED_SECTORS
        };
        let mut sample = node.sectors().take(searched);
        if sample.any(|sector| self.sectors.is_form2(self.image, sector)) {
            Form::Stream
        } else {
            Form::Data
        }
    }

    /// The number of bytes that reading it gives.
    pub fn size(self) -> u64 {
        match self.form() {
            Form::Data => self.node().len,
            Form::Stream => self.node().len.div_ceil(SECTOR as u64) * MODE2_LEN as u64,
            Form::Audio => 0,
        }
    }

    /// The whole file, borrowed if the image has plain sectors.
    pub fn read(self) -> Result<Cow<'a, [u8]>> {
        let chunks = self.chunks()?;
        if self.sectors.is_plain() && self.node().len > 0 {
            let start = self.chunk(Form::Data, self.sector())?.start;
            return Ok(self.image[start..][..self.node().len as usize].into());
        }
        Ok(chunks.collect::<Vec<_>>().concat().into())
    }

    /// The file one sector at a time, without a copy. If any of it is missing, that is an error
    /// from the start.
    pub fn chunks(self) -> Result<impl Iterator<Item = &'a [u8]>> {
        self.check()?;
        let form = self.form();
        Ok(self
            .node()
            .sectors()
            .map_while(move |sector| Some(&self.image[self.chunk(form, sector).ok()?])))
    }

    pub(super) fn check(self) -> Result<()> {
        let last = match (self.form(), self.node().sectors().next_back()) {
            (Form::Audio, _) => Err(Error::AudioTrack),
            (form, Some(sector)) => self.chunk(form, sector).map(drop),
            (_, None) => Ok(()),
        };
        last.map_err(|cause| cause.in_item(self.path()))
    }

    fn chunk(self, form: Form, sector: u64) -> Result<Range<usize>> {
        if form == Form::Stream {
            return self.sectors.mode2(self.image, sector);
        }
        let left = self.node().len - (sector - self.sector()) * SECTOR as u64;
        self.sectors
            .data(self.image, sector, left.min(SECTOR as u64) as usize)
    }

    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }
}

impl fmt::Debug for File<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("path", &self.path())
            .finish_non_exhaustive()
    }
}
