//! An executable's memory, as the loader would lay it out.

use gamearc_core::bytes;
use object::LittleEndian;
use object::pe::{ImageDosHeader, ImageNtHeaders64};
use object::read::pe::{ImageNtHeaders, ImageOptionalHeader};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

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
        let mut offset = ImageDosHeader::parse(file)
            .map_err(refusal)?
            .nt_headers_offset()
            .into();
        let (headers, _) = ImageNtHeaders64::parse(file, &mut offset).map_err(refusal)?;
        let base = headers.optional_header().image_base();
        let mut sections = Vec::new();
        for header in headers
            .sections(file, offset)
            .map_err(refusal)?
            .iter()
            .take(MOST_SECTIONS)
        {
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
    pub(super) fn scan<T: FromBytes + KnownLayout + Immutable + Unaligned + 'a>(
        &self,
    ) -> impl Iterator<Item = (u64, &'a T)> {
        self.0.iter().flat_map(|&Section { address, data, .. }| {
            let offsets = (address.wrapping_neg() % 8..).step_by(8);
            offsets.map_while(move |offset| {
                Some((
                    address.checked_add(offset)?,
                    bytes::record(data, offset, "").ok()?,
                ))
            })
        })
    }

    fn locate(&self, address: u64) -> Option<(&Section<'a>, u64)> {
        self.0.iter().find_map(|section| {
            Some((
                section,
                address
                    .checked_sub(section.address)
                    .filter(|&offset| offset < section.len)?,
            ))
        })
    }

    /// The `count` records at `address`, if the file holds them.
    pub(super) fn records<T: FromBytes + KnownLayout + Immutable + Unaligned>(
        &self,
        address: u64,
        count: u64,
    ) -> Option<&'a [T]> {
        let (section, offset) = self.locate(address)?;
        bytes::records(section.data, offset, count, "").ok()
    }

    /// The `len` bytes at `address`, which may reach into memory that the loader fills with zeros.
    pub(super) fn copy(&self, address: u64, len: u64) -> Option<Vec<u8>> {
        let (section, offset) = self.locate(address)?;
        bytes::check(section.len, offset, len, "").ok()?;
        let held = section.data.get(offset as usize..).unwrap_or_default();
        Some(
            held.iter()
                .copied()
                .chain(std::iter::repeat(0))
                .take(len as usize)
                .collect(),
        )
    }
}
