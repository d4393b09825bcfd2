//! PPF 3.0, the patch format of PlayStation translations.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use gamearc_core::{Job, bytes};
use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Disc;
use super::changes::{Changes, Run};
use crate::error::{Error, Result};
use crate::raw;
use crate::warning::Warning;

const SIGNATURE: [u8; 5] = *b"PPF30";
const ENCODING: u8 = 2;
const DESCRIPTION_LEN: usize = 50;
const CHECK_BLOCK_LEN: usize = 1024;
/// Where the check block comes from in an image of the type BIN, and in one of the type GI.
const CHECK_BLOCK_AT: [usize; 2] = [0x9320, 0x80a0];
const FILE_ID_START: &[u8] = b"@BEGIN_FILE_ID.DIZ";
const FILE_ID_END: &[u8] = b"@END_FILE_ID.DIZ";
/// How much a patch may add to an image without giving those bytes.
const MOST_IMPLIED_ZEROS: u64 = 64 << 20;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    signature: [u8; 5],
    encoding: u8,
    description: [u8; DESCRIPTION_LEN],
    image_type: u8,
    has_check_block: u8,
    has_undo_data: u8,
    unused: u8,
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct RecordHeader {
    offset: U64,
    len: u8,
}
const _: () = assert!(size_of::<Header>() == 60 && size_of::<RecordHeader>() == 9);

#[derive(Clone, Copy)]
struct Record<'a> {
    offset: u64,
    new: &'a [u8],
    /// Empty without undo data.
    old: &'a [u8],
}

/// A PPF 3.0 patch. [`Builder::finish_as_ppf`](super::Builder::finish_as_ppf) writes one.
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
    /// The image's bytes at an offset, before the patch.
    check_block: Option<(usize, &'a [u8])>,
    records: Vec<Record<'a>>,
    file_id: Option<&'a [u8]>,
}

impl<'a> Ppf<'a> {
    /// Reads a patch. Fails on any other version or format, and on one that is cut short.
    pub fn parse(patch: &'a [u8]) -> Result<Self> {
        if !patch.starts_with(&SIGNATURE) {
            return Err(Error::NotPpf.or_foreign(patch));
        }
        let header: &Header = bytes::record(patch, 0, "the patch's header")?;
        let Some(&check_block_at) = CHECK_BLOCK_AT.get(usize::from(header.image_type)) else {
            let offset = std::mem::offset_of!(Header, image_type);
            let what = "the patch's image type";
            return Err(Error::invalid(what, offset, header.image_type, "0 or 1"));
        };

        let file_id = find_file_id(patch)?;
        let body = match &file_id {
            Some(text) => &patch[..text.start - FILE_ID_START.len()],
            None => patch,
        };
        let mut at = size_of::<Header>();
        let mut check_block = None;
        if header.has_check_block != 0 {
            let block = take(body, &mut at, CHECK_BLOCK_LEN, "the patch's check block")?;
            check_block = Some((check_block_at, block));
        }
        let mut records = Vec::new();
        while at < body.len() {
            records.push(read_record(body, &mut at, header.has_undo_data != 0)?);
        }
        Ok(Self {
            header,
            check_block,
            records,
            file_id: file_id.map(|text| &patch[text]),
        })
    }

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
        if self.header.has_undo_data == 0 {
            return Err(Error::NoUndoData);
        }
        self.check_block = None;
        self.records.reverse();
        for record in &mut self.records {
            std::mem::swap(&mut record.new, &mut record.old);
        }
        Ok(self)
    }

    /// A patched copy of `image`, with a warning if that differed from the undo data.
    ///
    /// Fails if the check block differs, or if the patch writes far past the image's end. Those are
    /// all the checks that the format allows, and they tell releases apart but not dumps.
    pub fn apply(&self, image: &[u8]) -> Result<(Vec<u8>, Vec<Warning>)> {
        let (changes, warnings) = self.changes_to(image)?;
        Ok((changes.applied_to(image), warnings))
    }

    /// Patches the disc image at `path`, or the one that the cue sheet there names, whole or not at
    /// all. No backup is made.
    ///
    /// Fails as [`Disc::open`] and [`apply`](Self::apply) do, if the image cannot be replaced, or
    /// if the job is cancelled.
    pub fn apply_to_file(&self, path: impl AsRef<Path>, job: &Job<'_>) -> Result<Vec<Warning>> {
        let disc = Disc::open(path)?;
        let path = disc.source().path().to_owned();
        let (changes, mut warnings) = self
            .changes_to(disc.source())
            .map_err(|cause| cause.in_file(&path))?;
        warnings.extend_from_slice(disc.warnings());
        let staged = changes.stage(disc, &path, job)?;
        warnings.extend(staged.commit()?.map(Warning::ReplacedLink));
        Ok(warnings)
    }

    fn changes_to(&self, image: &[u8]) -> Result<(Changes, Vec<Warning>)> {
        if let Some((offset, block)) = self.check_block
            && image.get(offset..offset + block.len()) != Some(block)
        {
            return Err(Error::PatchForOtherImage);
        }
        let given: usize = self.records.iter().map(|record| record.new.len()).sum();
        let furthest = (image.len() + given) as u64 + MOST_IMPLIED_ZEROS;

        let mut changes = Changes::default();
        let mut unexpected = 0;
        for record in &self.records {
            if record.offset > furthest {
                return Err(Error::PatchForOtherImage);
            }
            if let Ok(present) = bytes::slice(image, record.offset, record.old.len() as u64, "")
                && present != record.old
                && present != record.new
            {
                unexpected += 1;
            }
            changes.push(record.offset, record.new);
        }
        let mut warnings = Vec::new();
        if unexpected > 0 {
            warnings.push(Warning::UnexpectedBytes { count: unexpected });
        }
        Ok((changes, warnings))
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

/// The `len` bytes at `at`, which moves past them.
fn take<'a>(body: &'a [u8], at: &mut usize, len: usize, what: &'static str) -> Result<&'a [u8]> {
    let taken = bytes::slice(body, *at as u64, len as u64, what)?;
    *at += len;
    Ok(taken)
}

fn read_record<'a>(body: &'a [u8], at: &mut usize, has_undo_data: bool) -> Result<Record<'a>> {
    let what = "a record of the patch";
    let header: &RecordHeader = bytes::record(body, *at as u64, what)?;
    *at += size_of::<RecordHeader>();
    if header.len == 0 {
        let what = "the length of a record of the patch";
        return Err(Error::invalid(what, *at - 1, header.len, "1 to 255"));
    }
    let len = usize::from(header.len);
    let undo_len = if has_undo_data { len } else { 0 };
    Ok(Record {
        offset: header.offset.get(),
        new: take(body, at, len, what)?,
        old: take(body, at, undo_len, what)?,
    })
}

/// Where the text of the trailer lies, if the patch has one.
fn find_file_id(patch: &[u8]) -> Result<Option<Range<usize>>> {
    let Some((before, &len)) = patch.split_last_chunk() else {
        return Ok(None);
    };
    let Some(before) = before.strip_suffix(FILE_ID_END) else {
        return Ok(None);
    };
    let len = u16::from_le_bytes(len);
    match before.len().checked_sub(len.into()) {
        Some(start) if before[..start].ends_with(FILE_ID_START) => Ok(Some(start..before.len())),
        _ => {
            let what = "the length of the patch's FILE_ID.DIZ";
            Err(Error::invalid(
                what,
                patch.len() - 2,
                len,
                "that of its text",
            ))
        }
    }
}

/// The patch that makes `changes`, whose runs do not overlap, to `image`. It has a check block and
/// no undo data, so it holds little of the original.
pub(super) fn write(image: &[u8], changes: &Changes, description: &str) -> Vec<u8> {
    let description = &description[..description.floor_char_boundary(DESCRIPTION_LEN)];
    let check_block = image.get(CHECK_BLOCK_AT[0]..CHECK_BLOCK_AT[0] + CHECK_BLOCK_LEN);
    let mut header = Header {
        signature: SIGNATURE,
        encoding: ENCODING,
        description: [b' '; DESCRIPTION_LEN],
        image_type: 0,
        has_check_block: check_block.is_some().into(),
        has_undo_data: 0,
        unused: 0,
    };
    header.description[..description.len()].copy_from_slice(description.as_bytes());

    let mut patch = header.as_bytes().to_vec();
    patch.extend(check_block.unwrap_or_default());
    let len_without_records = patch.len();
    for run in changes.runs() {
        write_differences(&mut patch, image, run);
    }
    // Other tools expect a record, so this one changes nothing.
    if patch.len() == len_without_records {
        write_record(&mut patch, 0, &image[..1]);
    }
    // A last record that ends like a trailer would be taken for one.
    if patch[..patch.len() - 2].ends_with(FILE_ID_END) {
        patch.extend([FILE_ID_START, FILE_ID_END, &[0, 0]].concat());
    }
    patch
}

/// Writes records for the bytes of `run` that differ from `image` or lie past its end.
fn write_differences(patch: &mut Vec<u8>, image: &[u8], run: &Run) {
    let old = image.get(run.offset as usize..).unwrap_or_default();
    let differs = |at: usize| old.get(at) != Some(&run.bytes[at]);
    let mut from = 0;
    while let Some(start) = (from..run.bytes.len()).find(|&at| differs(at)) {
        let mut last = start;
        for at in start..run.bytes.len().min(start + usize::from(u8::MAX)) {
            if differs(at) {
                last = at;
            } else if at - last > size_of::<RecordHeader>() {
                // A new record is now shorter than the unchanged bytes.
                break;
            }
        }
        write_record(patch, run.offset + start as u64, &run.bytes[start..=last]);
        from = last + 1;
    }
}

fn write_record(patch: &mut Vec<u8>, offset: u64, bytes: &[u8]) {
    let header = RecordHeader {
        offset: offset.into(),
        len: bytes.len() as u8,
    };
    patch.extend(header.as_bytes());
    patch.extend(bytes);
}
