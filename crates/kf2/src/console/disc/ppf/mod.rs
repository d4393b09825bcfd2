//! PPF, the patch format of PlayStation translations.

mod apply;
mod read;
mod target;
mod warning;
mod write;

use std::fmt;

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

pub use self::warning::PatchWarning;
pub(super) use self::write::write;
use crate::error::{Error, Result};
use crate::raw;

const DESCRIPTION_LEN: usize = 50;
const CHECK_BLOCK_LEN: usize = 1024;
/// Where the check block comes from in an image of the type BIN.
const BIN_CHECK_BLOCK_AT: usize = 0x9320;
const FILE_ID_START: &[u8] = b"@BEGIN_FILE_ID.DIZ";
const FILE_ID_END: &[u8] = b"@END_FILE_ID.DIZ";

/// The start of a patch of any version.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    signature: [u8; 5],
    encoding: u8,
    description: [u8; DESCRIPTION_LEN],
}

/// What follows the header in version 3.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Options {
    image_type: u8,
    has_check_block: u8,
    has_undo_data: u8,
    unused: u8,
}
const _: () = assert!(size_of::<Header>() == 56 && size_of::<Options>() == 4);

/// Bytes of the image before the patch.
#[derive(Clone, Copy)]
struct CheckBlock<'a> {
    offset: usize,
    bytes: &'a [u8],
}

#[derive(Clone, Copy)]
struct Record<'a> {
    offset: u64,
    new: &'a [u8],
    /// Empty without undo data.
    old: &'a [u8],
}

/// A PPF patch of version 1.0, 2.0 or 3.0.
/// [`Builder::finish_as_ppf`](super::Builder::finish_as_ppf) writes version 3.0.
///
/// ```
/// use gamearc_kf2::disc::{Disc, Ppf};
///
/// # let image = gamearc_samples::kf2::raw_disc();
/// let mut edit = Disc::parse(&image)?.edit();
/// edit.replace("SYSTEM.CNF", "BOOT = cdrom:\\MOD.EXE;1\r\n")?;
/// let (patch, _warnings) = edit.finish_as_ppf("My mod 1.0")?;
///
/// let patch = Ppf::parse(&patch)?;
/// assert_eq!(patch.description(), b"My mod 1.0");
/// let (patched, _warnings) = patch.apply(&image)?; // or `patch.apply_to_file(path, &job)`
/// let disc = Disc::parse(patched)?;
/// assert_eq!(disc.get("SYSTEM.CNF").unwrap().size(), 25);
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Clone)]
pub struct Ppf<'a> {
    header: &'a Header,
    /// The length of the image before the patch. Only version 2 states it.
    image_len: Option<u64>,
    check_block: Option<CheckBlock<'a>>,
    allows_other_release: bool,
    has_undo_data: bool,
    records: Vec<Record<'a>>,
    file_id: Option<&'a [u8]>,
}

impl<'a> Ppf<'a> {
    /// The patch's title without its padding, in no stated encoding.
    pub fn description(&self) -> &'a [u8] {
        raw::without_trailing_zeros(&self.header.description).trim_ascii_end()
    }

    /// The longer text that some patches end in (`FILE_ID.DIZ`), in no stated encoding.
    pub fn file_id(&self) -> Option<&'a [u8]> {
        self.file_id
    }

    /// The patch that undoes this one. It has no check block, since this one may have changed those
    /// bytes, and it cannot make an image shorter again. Fails if there is no undo data.
    pub fn reversed(mut self) -> Result<Self> {
        if !self.has_undo_data {
            return Err(Error::NoUndoData);
        }
        self.check_block = None;
        self.records.reverse();
        for record in &mut self.records {
            std::mem::swap(&mut record.new, &mut record.old);
        }
        Ok(self)
    }

    /// Turns a check block that differs from the image into a warning. The patch is then applied
    /// like one that has no check block.
    pub fn allow_other_release(mut self) -> Self {
        self.allows_other_release = true;
        self
    }
}

impl fmt::Debug for Ppf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ppf")
            .field("description", &String::from_utf8_lossy(self.description()))
            .field("records", &self.records.len())
            .finish_non_exhaustive()
    }
}
