//! An executable's memory, as the loader would lay it out.

use std::borrow::Cow;

use gamearc_core::bytes;
use object::LittleEndian;
use object::pe::{IMAGE_SCN_MEM_EXECUTE, ImageDosHeader, ImageNtHeaders64};
use object::read::pe::{ImageNtHeaders, ImageOptionalHeader};

use super::records::Record;
use crate::ErrorKind;

/// Windows loads no image with more.
const MOST_SECTIONS: usize = 96;

struct Section<'a> {
    address: u64,
    /// Beyond `data`, the section is filled with zeros.
    len: u64,
    data: Cow<'a, [u8]>,
    is_code: bool,
}

/// Some of an image's sections, as a bit for each.
#[derive(Clone, Copy)]
pub(super) struct Sections(u128);

impl Sections {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(u128::MAX);

    pub(super) fn add(&mut self, number: Option<usize>) {
        if let Some(number) = number {
            self.0 |= 1 << number;
        }
    }

    fn has(self, number: usize) -> bool {
        self.0 & (1 << number) != 0
    }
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
                .map_err(|_| ErrorKind::NotExecutable("the file is truncated".to_owned()))?;
            let address = base.saturating_add(header.virtual_address.get(LittleEndian).into());
            let flags = header.characteristics.get(LittleEndian);
            sections.push(Section {
                address,
                len: header.virtual_size.get(LittleEndian).into(),
                data: Cow::Borrowed(data),
                is_code: flags.contains(IMAGE_SCN_MEM_EXECUTE),
            });
        }
        Ok(Self(sections))
    }

    /// The sections that hold no code, which are a small part of the file.
    pub(super) fn data_sections(&self) -> Sections {
        let mut sections = Sections::NONE;
        for (number, section) in self.0.iter().enumerate() {
            sections.add((!section.is_code).then_some(number));
        }
        sections
    }

    /// A copy that holds the bytes of just the sections `kept`. It is `None` if they have more than
    /// `most_bytes`, which takes sections that overlap in the file.
    pub(super) fn keep(&self, kept: Sections, most_bytes: usize) -> Option<Image<'static>> {
        let mut bytes_left = most_bytes;
        let mut sections = Vec::new();
        for (number, section) in self.0.iter().enumerate() {
            let data = if kept.has(number) {
                &*section.data
            } else {
                &[]
            };
            bytes_left = bytes_left.checked_sub(data.len())?;
            sections.push(Section {
                data: Cow::Owned(data.to_vec()),
                ..*section
            });
        }
        Some(Image(sections))
    }

    /// Calls `visit` with every 8-aligned place in `sections` that holds a `T`, and its address.
    pub(super) fn scan<'s, T: Record + 's>(
        &'s self,
        sections: Sections,
        mut visit: impl FnMut(u64, &'s T),
    ) {
        for (number, section) in self.0.iter().enumerate() {
            if !sections.has(number) {
                continue;
            }
            let mut offset = section.address.wrapping_neg() % 8;
            while let Some(rest) = section.data.get(offset as usize..)
                && let Ok((record, _)) = T::ref_from_prefix(rest)
                && let Some(address) = section.address.checked_add(offset)
            {
                visit(address, record);
                offset += 8;
            }
        }
    }

    /// The number of the section that contains `address`.
    #[inline]
    pub(super) fn section_of(&self, address: u64) -> Option<usize> {
        self.0.iter().position(|section| {
            let offset = address.checked_sub(section.address);
            offset.is_some_and(|offset| offset < section.len)
        })
    }

    /// The section that contains `address`, and the offset in it.
    #[inline]
    fn locate(&self, address: u64) -> Option<(&Section<'a>, u64)> {
        let section = &self.0[self.section_of(address)?];
        Some((section, address - section.address))
    }

    /// The `count` records at `address`, if the file holds them.
    pub(super) fn records<T: Record>(&self, address: u64, count: u64) -> Option<&[T]> {
        let (section, offset) = self.locate(address)?;
        bytes::records(&section.data, offset, count, "").ok()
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
