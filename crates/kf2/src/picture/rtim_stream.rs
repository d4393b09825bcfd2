//! The records of an RTIM, and the gaps that keep them inside the pieces that the game reads.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::block::StoredRect;
use super::{Block, Rect};
use crate::error::{Error, Result};
use crate::raw;

/// The game reads an RTIM in pieces of this length. No header or row may lie in two of them.
const PIECE: usize = 0x8000;
const TERMINATOR: Rect = Rect::new(u16::MAX, u16::MAX, u16::MAX, u16::MAX);

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    rect: StoredRect,
    copy: StoredRect,
}
const _: () = assert!(size_of::<Header>() == 16);

/// Where something of `len` bytes goes that would otherwise start at `at`.
fn placed(at: usize, len: usize) -> usize {
    if PIECE - at % PIECE < len {
        at.next_multiple_of(PIECE)
    } else {
        at
    }
}

/// The bytes that a file has in one of its gaps. The game ignores them, and a rewrite keeps them.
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
        let offset = placed(at, size_of::<Header>());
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
            let row = raw::span(
                file,
                placed(at, row_len) as u64,
                row_len as u64,
                "a row of the RTIM",
            )?;
            visit(Part::Gap(at..row.start));
            at = row.end;
            visit(Part::Row(row));
        }
    }
}

pub(crate) fn rtim_len(data: &[u8]) -> Result<usize> {
    scan(data, |_| {})
}

/// A constant fill repeats its first bytes too, so the size must differ from the position.
pub(crate) fn resembles_rtim(data: &[u8]) -> bool {
    bytes::record::<Header>(data, 0, "").is_ok_and(|header| {
        let rect = header.rect.get();
        header.rect == header.copy
            && rect.check_inside_vram().is_ok()
            && (rect.x, rect.y) != (rect.width, rect.height)
    })
}

/// The blocks, the gaps that are not zeros, and where the terminator ends.
pub(super) fn read(file: &[u8]) -> Result<(Vec<Block>, Vec<Filler>, usize)> {
    let (mut blocks, mut fillers) = (Vec::<Block>::new(), Vec::new());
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
    Ok((blocks, fillers, end))
}

pub(super) fn write(blocks: &[Block], fillers: &[Filler]) -> Result<Vec<u8>> {
    let make_room = |file: &mut Vec<u8>, len: usize| {
        let start = placed(file.len(), len);
        if start > file.len() {
            if let Ok(kept) = fillers.binary_search_by_key(&file.len(), |filler| filler.at) {
                file.extend(&fillers[kept].bytes);
            }
            file.resize(start, 0);
        }
    };
    let put_header = |file: &mut Vec<u8>, rect: Rect| {
        make_room(file, size_of::<Header>());
        file.extend(
            Header {
                rect: StoredRect::new(rect),
                copy: StoredRect::new(rect),
            }
            .as_bytes(),
        );
    };
    let mut file = Vec::new();
    for block in blocks {
        block.rect.check_inside_vram()?;
        put_header(&mut file, block.rect);
        for row in block.rows() {
            make_room(&mut file, 2 * row.len());
            file.extend(raw::bytes_of(row));
        }
    }
    put_header(&mut file, TERMINATOR);
    Ok(file)
}
