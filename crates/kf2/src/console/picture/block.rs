//! Rectangles of video memory, and their contents.

use std::fmt;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::{Error, Result};

/// The width of video memory in halfwords.
pub(super) const VRAM_WIDTH: usize = 1024;
pub(super) const VRAM_HEIGHT: usize = 512;

/// A rectangle of video memory. Its x and width are in halfwords (16 bits), each of which holds up
/// to four pixels.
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

    /// Refuses an area that is empty or reaches past an edge of video memory.
    pub(crate) fn check_inside_vram(self) -> Result<()> {
        if self.halfwords() == 0 || self.right() > VRAM_WIDTH || self.bottom() > VRAM_HEIGHT {
            return Err(Error::OutsideVram { rect: self });
        }
        Ok(())
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        let left = usize::from(self.x.max(other.x));
        let top = usize::from(self.y.max(other.y));
        left < self.right().min(other.right()) && top < self.bottom().min(other.bottom())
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
pub(crate) struct StoredRect {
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
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Block {
    pub(crate) rect: Rect,
    pub(crate) halfwords: Vec<u16>,
}

impl Block {
    /// Creates a block from the halfwords that fill `rect`, row by row from the top. Fails if their
    /// number does not match.
    pub fn new(rect: Rect, halfwords: Vec<u16>) -> Result<Self> {
        if halfwords.len() != rect.halfwords() {
            let what = "the number of halfwords in a block";
            return Err(Error::wrong_length(what, rect.halfwords(), halfwords.len()));
        }
        Ok(Self { rect, halfwords })
    }

    pub(crate) fn blank(rect: Rect) -> Self {
        Self {
            rect,
            halfwords: vec![0; rect.halfwords()],
        }
    }

    /// The area of video memory that loading the block fills.
    pub fn rect(&self) -> Rect {
        self.rect
    }

    /// Moves the block's top left corner, with x in halfwords. Polygons that use the block are not
    /// updated.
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

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[u16]> {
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
