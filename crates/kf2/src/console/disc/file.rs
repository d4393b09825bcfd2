//! Reading one file of a disc.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::iso9660::Tree;
use super::record::{Extent, Record};
use super::sectors::{MODE2_LEN, Sectors};
use crate::error::{Error, Result};

/// How far an unmarked file is searched for Form 2 sectors. Movies have sound at least this often.
const SAMPLED_SECTORS: usize = 32;

/// How far a file whose record calls it a stream is searched.
const SAMPLED_STREAM_SECTORS: usize = 1024;

/// What a file's sectors hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Ordinary data. An image of 2048-byte sectors does not keep the form, so its streams are
    /// reported as this too.
    Data,
    /// Sound or a movie with Mode 2 Form 2 sectors. It is read as 2336 bytes a sector, subheader
    /// included, which is what players and disc builders take.
    Stream,
    /// A pointer into a CD audio track, with no data to read.
    Audio,
}

/// One file of a [`Disc`](super::Disc), however many extents it is stored in.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(super) image: &'a [u8],
    pub(super) sectors: Sectors,
    pub(super) tree: &'a Tree,
    pub(super) index: usize,
}

impl<'a> File<'a> {
    /// Returns the names of its folders, and then its own name without the version (`;1`). They are
    /// stored in the image and may be unsafe as paths, so convert each to a
    /// [`SafeName`](gamearc_core::SafeName) before you write to disk.
    pub fn components(self) -> Vec<&'a [u8]> {
        self.tree.components(self.index)
    }

    /// The components as text, joined by `/`.
    pub fn path(self) -> String {
        self.tree.path(self.index)
    }

    /// The sector at which it starts, counted from the start of the track.
    pub fn sector(self) -> u64 {
        self.record().extents[0].sector
    }

    /// Returns what its sectors hold, judged by its directory record and by its first sectors.
    pub fn form(self) -> Form {
        let record = self.record();
        if record.is_audio() {
            return Form::Audio;
        }
        let searched = if record.is_marked_as_stream() {
            SAMPLED_STREAM_SECTORS
        } else {
            SAMPLED_SECTORS
        };
        let mut sample = record.sectors().take(searched);
        if sample.any(|sector| self.sectors.is_form2(self.image, sector)) {
            Form::Stream
        } else {
            Form::Data
        }
    }

    /// The number of bytes that reading it gives.
    pub fn size(self) -> u64 {
        match self.form() {
            Form::Data => self.record().len(),
            Form::Stream => self.record().sector_count() * MODE2_LEN as u64,
            Form::Audio => 0,
        }
    }

    /// Reads the whole file. The bytes are borrowed if the file is one extent of 2048-byte sectors.
    /// Fails as [`chunks`](Self::chunks) does.
    pub fn read(self) -> Result<Cow<'a, [u8]>> {
        let chunks = self.chunks()?;
        if let [extent] = *self.record().extents
            && extent.len > 0
            && self.sectors.is_plain()
        {
            let range = self
                .sectors
                .data(self.image, extent.sector, extent.len as usize)?;
            return Ok(self.image[range].into());
        }
        Ok(chunks.collect::<Vec<_>>().concat().into())
    }

    /// Reads the file one sector at a time, without copying.
    ///
    /// Fails before the first chunk if any part of the file is missing, if it points to an audio
    /// track, or if it is stored in ISO 9660's interleaved mode.
    pub fn chunks(self) -> Result<impl Iterator<Item = &'a [u8]>> {
        self.check()?;
        let form = self.form();
        let extents = self.record().extents.iter();
        Ok(extents.flat_map(move |&extent| self.chunks_of(extent, form)))
    }

    /// The sectors of one extent, which is known to be inside the image.
    fn chunks_of(self, extent: Extent, form: Form) -> impl Iterator<Item = &'a [u8]> {
        extent.sectors().map(move |sector| {
            let range = self.chunk(extent, form, sector).unwrap_or_default();
            &self.image[range]
        })
    }

    /// Fails, with the file's path, unless all of it can be read.
    pub(super) fn check(self) -> Result<()> {
        self.check_extents()
            .map_err(|cause| cause.in_item(self.path()))
    }

    fn check_extents(self) -> Result<()> {
        let form = self.form();
        if form == Form::Audio {
            return Err(Error::AudioTrack);
        }
        let record = self.record();
        record.check_layout()?;
        for &extent in &record.extents {
            if let Some(last) = extent.sectors().next_back() {
                self.chunk(extent, form, last)?;
            }
        }
        // Extents that repeat the same sectors could add up to any size.
        if record.sector_count() > self.image.len().div_ceil(self.sectors.size) as u64 {
            return Err(Error::Overlapping {
                what: "the file's extents",
            });
        }
        Ok(())
    }

    /// The range of the image that has the file's part of one sector of `extent`.
    fn chunk(self, extent: Extent, form: Form, sector: u64) -> Result<Range<usize>> {
        if form == Form::Stream {
            self.sectors.mode2(self.image, sector)
        } else {
            self.sectors.data(self.image, sector, extent.len_in(sector))
        }
    }

    pub(super) fn record(self) -> &'a Record {
        &self.tree.nodes[self.index].record
    }
}

impl fmt::Debug for File<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File")
            .field("path", &self.path())
            .finish_non_exhaustive()
    }
}
