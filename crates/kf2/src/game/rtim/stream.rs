//! The records of an RTIM, and the gaps that keep them inside the pieces that the game reads.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::console::picture::{Block, Rect, StoredRect};
use crate::error::{Error, Result};
use crate::raw;

/// The game reads an RTIM in pieces of this length. No header or row may cross from one into the
/// next.
const PIECE: usize = 0x8000;
const TERMINATOR: Rect = Rect::new(u16::MAX, u16::MAX, u16::MAX, u16::MAX);

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    rect: StoredRect,
    copy: StoredRect,
}
const _: () = assert!(size_of::<Header>() == 16);

/// Where something of `len` bytes starts: at `at`, or in the next piece if it would cross into
/// that.
fn start_of(at: usize, len: usize) -> usize {
    let left_in_piece = PIECE - at % PIECE;
    if left_in_piece < len {
        at.next_multiple_of(PIECE)
    } else {
        at
    }
}

/// The bytes that a file has in one of its gaps. The game ignores them, and a rewrite preserves
/// them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Filler {
    at: usize,
    bytes: Vec<u8>,
}

enum Part {
    Gap(Range<usize>),
    Header(Rect),
    Row(Range<usize>),
}

/// Visits each part in order, and returns where the terminator ends.
fn scan(file: &[u8], mut visit: impl FnMut(Part)) -> Result<usize> {
    let mut at = 0;
    loop {
        let offset = start_of(at, size_of::<Header>());
        let header = bytes::record::<Header>(
            file,
            offset as u64,
            "the RTIM's next rectangle or terminator",
        )?;
        let rect = header.rect.get();
        if header.rect != header.copy || rect.halfwords() == 0 {
            return Err(Error::BrokenRtim { offset });
        }
        visit(Part::Gap(at..offset));
        at = offset + size_of::<Header>();
        if rect == TERMINATOR {
            return Ok(at);
        }
        rect.check_inside_vram()?;
        visit(Part::Header(rect));
        let row_len = 2 * usize::from(rect.width);
        for _ in 0..rect.height {
            let start = start_of(at, row_len);
            let row = raw::span(file, start as u64, row_len as u64, "a row of the RTIM")?;
            visit(Part::Gap(at..row.start));
            at = row.end;
            visit(Part::Row(row));
        }
    }
}

/// The length of the RTIM at the start of `data`, through its terminator.
pub(crate) fn rtim_len(data: &[u8]) -> Result<usize> {
    scan(data, |_| {})
}

/// Whether `data` starts with a valid header. A constant fill repeats its first bytes too, so the
/// size must differ from the position.
pub(crate) fn resembles_rtim(data: &[u8]) -> bool {
    let Ok(header) = bytes::record::<Header>(data, 0, "") else {
        return false;
    };
    let rect = header.rect.get();
    let may_be_fill = rect.x == rect.width && rect.y == rect.height;
    header.rect == header.copy && rect.check_inside_vram().is_ok() && !may_be_fill
}

/// What a file holds.
pub(super) struct Contents {
    pub blocks: Vec<Block>,
    /// The gaps that are not zeros.
    pub fillers: Vec<Filler>,
    /// Where the terminator ends.
    pub end: usize,
}

pub(super) fn read(file: &[u8]) -> Result<Contents> {
    let mut blocks = Vec::<Block>::new();
    let mut fillers = Vec::new();
    let end = scan(file, |part| match part {
        Part::Gap(gap) if raw::is_blank(&file[gap.clone()]) => {}
        Part::Gap(gap) => fillers.push(Filler {
            at: gap.start,
            bytes: file[gap].to_vec(),
        }),
        Part::Header(rect) => blocks.push(Block {
            rect,
            halfwords: Vec::new(),
        }),
        Part::Row(row) => {
            if let Some(block) = blocks.last_mut() {
                block.halfwords.extend(raw::halfwords_of(&file[row]));
            }
        }
    })?;
    Ok(Contents {
        blocks,
        fillers,
        end,
    })
}

/// The file through its terminator. A gap that is where one of `fillers` was gets those bytes.
pub(super) fn write(blocks: &[Block], fillers: &[Filler]) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    for block in blocks {
        block.rect.check_inside_vram()?;
        put_header(&mut file, block.rect, fillers);
        for row in block.rows() {
            put_gap(&mut file, 2 * row.len(), fillers);
            file.extend(raw::bytes_of(row));
        }
    }
    put_header(&mut file, TERMINATOR, fillers);
    Ok(file)
}

fn put_header(file: &mut Vec<u8>, rect: Rect, fillers: &[Filler]) {
    put_gap(file, size_of::<Header>(), fillers);
    let rect = StoredRect::new(rect);
    file.extend(Header { rect, copy: rect }.as_bytes());
}

/// Fills the rest of the piece, if the next `len` bytes do not fit in it.
fn put_gap(file: &mut Vec<u8>, len: usize, fillers: &[Filler]) {
    let start = start_of(file.len(), len);
    if start == file.len() {
        return;
    }
    if let Ok(index) = fillers.binary_search_by_key(&file.len(), |filler| filler.at) {
        file.extend(&fillers[index].bytes);
    }
    file.resize(start, 0);
}
