use std::fmt;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Vram;
use crate::error::{Error, Result};

/// An area of video memory. Across, it is measured in halfwords, each of which holds up to four pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The left edge, in halfwords.
    pub x: u16,
    /// The top row.
    pub y: u16,
    /// The width, in halfwords.
    pub width: u16,
    /// The number of rows.
    pub height: u16,
}

impl Rect {
    /// The area with this top left corner and size.
    pub const fn new(x: u16, y: u16, width: u16, height: u16) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub(crate) fn halfwords(self) -> usize {
        usize::from(self.width) * usize::from(self.height)
    }

    fn right(self) -> usize {
        usize::from(self.x) + usize::from(self.width)
    }

    fn bottom(self) -> usize {
        usize::from(self.y) + usize::from(self.height)
    }

    pub(crate) fn check_inside_vram(self) -> Result<()> {
        let is_inside =
            self.halfwords() > 0 && self.right() <= Vram::WIDTH && self.bottom() <= Vram::HEIGHT;
        if is_inside {
            Ok(())
        } else {
            Err(Error::OutsideVram { rect: self })
        }
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        usize::from(self.x.max(other.x)) < self.right().min(other.right())
            && usize::from(self.y.max(other.y)) < self.bottom().min(other.bottom())
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} x {} at ({}, {})",
            self.width, self.height, self.x, self.y
        )
    }
}

#[derive(Clone, Copy, PartialEq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct StoredRect {
    x: U16,
    y: U16,
    width: U16,
    height: U16,
}
const _: () = assert!(size_of::<StoredRect>() == 8);

impl StoredRect {
    pub fn new(rect: Rect) -> Self {
        Self {
            x: rect.x.into(),
            y: rect.y.into(),
            width: rect.width.into(),
            height: rect.height.into(),
        }
    }

    pub fn get(self) -> Rect {
        Rect::new(
            self.x.get(),
            self.y.get(),
            self.width.get(),
            self.height.get(),
        )
    }
}

/// The contents of an area of video memory: pixels, or the [colours](crate::Colour16) of palettes.
#[derive(Clone, PartialEq, Eq)]
pub struct Block {
    pub(super) rect: Rect,
    pub(super) halfwords: Vec<u16>,
}

impl Block {
    /// Wraps the halfwords that fill `rect`, row by row from the top.
    pub fn new(rect: Rect, halfwords: Vec<u16>) -> Result<Self> {
        if halfwords.len() != rect.halfwords() {
            let (expected, found) = (rect.halfwords() as u64, halfwords.len() as u64);
            return Err(Error::WrongLength {
                what: "the number of halfwords in a block",
                expected,
                found,
            });
        }
        Ok(Self { rect, halfwords })
    }

    pub(super) fn blank(rect: Rect) -> Self {
        Self {
            rect,
            halfwords: vec![0; rect.halfwords()],
        }
    }

    /// Where the block goes.
    pub fn rect(&self) -> Rect {
        self.rect
    }

    /// Gives the block another top left corner.
    pub fn move_to(&mut self, [x, y]: [u16; 2]) {
        self.rect = Rect { x, y, ..self.rect };
    }

    /// The contents, row by row.
    pub fn halfwords(&self) -> &[u16] {
        &self.halfwords
    }

    /// The contents, for editing.
    pub fn halfwords_mut(&mut self) -> &mut [u16] {
        &mut self.halfwords
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[u16]> {
        self.halfwords.chunks(usize::from(self.rect.width).max(1))
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Block")
            .field("rect", &self.rect)
            .finish_non_exhaustive()
    }
}
