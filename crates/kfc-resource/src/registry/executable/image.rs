//! An executable's memory, as the loader would lay it out.

use gamearc_core::bytes;
use object::LittleEndian;
use object::pe::{ImageDosHeader, ImageNtHeaders64};
use object::read::pe::{ImageNtHeaders, ImageOptionalHeader};

use super::records::Record;
use crate::ErrorKind;

/// Windows loads no image with more.
const MOST_SECTIONS: usize = 96;

struct Section<'a> {
    address: u64,
    /// Beyond `data`, the section is filled with zeros.
    len: u64,
    data: &'a [u8],
}

pub(super) struct Image<'a>(Vec<Section<'a>>);

impl<'a> Image<'a> {
    pub(super) fn parse(file: &'a [u8]) -> Result<Self, ErrorKind> {
        let refusal = |cause: object::Error| ErrorKind::NotExecutable(cause.to_string());
        let dos_header = ImageDosHeader::parse(file).map_err(refusal)?;
        let mut offset = dos_header.nt_headers_offset().into();
        let (headers, _) = ImageNtHeaders64::parse(file, &mut offset).map_err(refusal)?;
        let base = headers.optional_header().image_base();
        let table = headers.sections(file, offset).map_err(refusal)?;
        let mut sections = Vec::new();
        for header in table.iter().take(MOST_SECTIONS) {
            let data = header
                .pe_data(file)
                .map_err(|_| ErrorKind::NotExecutable("the file is cut short".to_owned()))?;
            let address = base.saturating_add(header.virtual_address.get(LittleEndian).into());
            sections.push(Section {
                address,
                len: header.virtual_size.get(LittleEndian).into(),
                data,
            });
        }
        Ok(Self(sections))
    }

    /// Every 8-aligned place that holds a `T`, with its address.
    pub(super) fn scan<T: Record + 'a>(&self) -> impl Iterator<Item = (u64, &'a T)> {
        self.0.iter().flat_map(|&Section { address, data, .. }| {
            let first_aligned = address.wrapping_neg() % 8;
            (first_aligned..).step_by(8).map_while(move |offset| {
                let record = bytes::record(data, offset, "").ok()?;
                Some((address.checked_add(offset)?, record))
            })
        })
    }

    /// The section that `address` lies in, and the offset there.
    fn locate(&self, address: u64) -> Option<(&Section<'a>, u64)> {
        for section in &self.0 {
            if let Some(offset) = address.checked_sub(section.address)
                && offset < section.len
            {
                return Some((section, offset));
            }
        }
        None
    }

    /// The `count` records at `address`, if the file holds them.
    pub(super) fn records<T: Record>(&self, address: u64, count: u64) -> Option<&'a [T]> {
        let (section, offset) = self.locate(address)?;
        bytes::records(section.data, offset, count, "").ok()
    }

    /// The `len` bytes at `address`, which may reach into memory that the loader fills with zeros.
    pub(super) fn copy(&self, address: u64, len: u64) -> Option<Vec<u8>> {
        let (section, offset) = self.locate(address)?;
        bytes::check(section.len, offset, len, "").ok()?;
        let len = len as usize;
        let in_file = section.data.get(offset as usize..).unwrap_or_default();
        let mut copy = in_file[..len.min(in_file.len())].to_vec();
        copy.resize(len, 0);
        Some(copy)
    }
}
