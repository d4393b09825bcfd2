//! Parsing a patch.

use byteorder::{ByteOrder, LittleEndian};

use super::{
    BIN_CHECK_BLOCK_AT, CHECK_BLOCK_LEN, CheckBlock, FILE_ID_END, FILE_ID_START, Header, Options,
    Ppf, Record,
};
use crate::console::stream::Stream;
use crate::error::{Error, Result};

const GI_CHECK_BLOCK_AT: usize = 0x80a0;
const XDELTA_SIGNATURE: &[u8] = b"\xd6\xc3\xc4";
const HEADER: &str = "the patch's header";

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
    Three,
}

impl Version {
    fn of(patch: &[u8]) -> Result<Self> {
        match patch.first_chunk() {
            Some(b"PPF10") => Ok(Self::One),
            Some(b"PPF20") => Ok(Self::Two),
            Some(b"PPF30") => Ok(Self::Three),
            _ if patch.starts_with(XDELTA_SIGNATURE) => Err(Error::Foreign(
                "an xdelta (VCDIFF) patch, not a PPF; apply it with `xdelta3 -d`",
            )),
            _ => Err(Error::NotPpf.or_foreign(patch)),
        }
    }

    /// The size in bytes of a record's offset.
    fn offset_size(self) -> usize {
        match self {
            Self::One | Self::Two => 4,
            Self::Three => 8,
        }
    }

    /// The size in bytes of the length that ends a trailer; `None` if the version has no trailer.
    fn trailer_length_size(self) -> Option<usize> {
        match self {
            Self::One => None,
            Self::Two => Some(4),
            Self::Three => Some(2),
        }
    }
}

impl<'a> Ppf<'a> {
    /// Reads a patch. Fails if it is cut short or in another format. An xdelta patch is reported
    /// as [`Error::Foreign`].
    pub fn parse(patch: &'a [u8]) -> Result<Self> {
        let version = Version::of(patch)?;
        let (body, file_id) = split_trailer(patch, version)?;
        let mut stream = Stream::new(body);
        let mut ppf = Self {
            header: stream.record(HEADER)?,
            image_len: None,
            check_block: None,
            allows_other_release: false,
            has_undo_data: false,
            records: Vec::new(),
            file_id,
        };
        match version {
            Version::One => {}
            Version::Two => {
                ppf.image_len = Some(stream.uint::<LittleEndian>(4, HEADER)?);
                ppf.check_block = Some(read_check_block(&mut stream, BIN_CHECK_BLOCK_AT)?);
            }
            Version::Three => {
                let options: &Options = stream.record(HEADER)?;
                let offset = check_block_offset(options.image_type)?;
                if options.has_check_block != 0 {
                    ppf.check_block = Some(read_check_block(&mut stream, offset)?);
                }
                ppf.has_undo_data = options.has_undo_data != 0;
            }
        }
        while !stream.is_at_end() {
            let record = read_record(&mut stream, version, ppf.has_undo_data)?;
            ppf.records.push(record);
        }
        Ok(ppf)
    }
}

fn check_block_offset(image_type: u8) -> Result<usize> {
    match image_type {
        0 => Ok(BIN_CHECK_BLOCK_AT),
        1 => Ok(GI_CHECK_BLOCK_AT),
        _ => {
            let what = "the patch's image type";
            Err(Error::invalid(
                what,
                size_of::<Header>(),
                image_type,
                "0 or 1",
            ))
        }
    }
}

fn read_check_block<'a>(stream: &mut Stream<'a>, offset: usize) -> Result<CheckBlock<'a>> {
    let bytes = stream.bytes(CHECK_BLOCK_LEN, "the patch's check block")?;
    Ok(CheckBlock { offset, bytes })
}

fn read_record<'a>(
    stream: &mut Stream<'a>,
    version: Version,
    has_undo_data: bool,
) -> Result<Record<'a>> {
    let what = "a record of the patch";
    let offset = stream.uint::<LittleEndian>(version.offset_size(), what)?;
    let len = stream.byte(what)?;
    if len == 0 {
        let what = "the length of a record of the patch";
        return Err(Error::invalid(what, stream.position() - 1, len, "1 to 255"));
    }
    let undo_len = if has_undo_data { len } else { 0 };
    Ok(Record {
        offset,
        new: stream.bytes(len.into(), what)?,
        old: stream.bytes(undo_len.into(), what)?,
    })
}

/// The patch without its trailer, and the trailer's text if there is one.
fn split_trailer(patch: &[u8], version: Version) -> Result<(&[u8], Option<&[u8]>)> {
    let Some(size) = version.trailer_length_size() else {
        return Ok((patch, None));
    };
    // The signature is longer than the length field, so this cannot underflow.
    let length_at = patch.len() - size;
    let Some(before) = patch[..length_at].strip_suffix(FILE_ID_END) else {
        return Ok((patch, None));
    };
    let len = LittleEndian::read_uint(&patch[length_at..], size);
    if let Some(start) = before.len().checked_sub(len as usize)
        && let Some(body) = before[..start].strip_suffix(FILE_ID_START)
    {
        return Ok((body, Some(&before[start..])));
    }
    let what = "the length of the patch's FILE_ID.DIZ";
    Err(Error::invalid(what, length_at, len, "that of its text"))
}
