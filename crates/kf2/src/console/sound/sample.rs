//! A run of SPU-ADPCM blocks.

use std::fmt;
use std::ops::Range;

use zerocopy::FromBytes;

use super::adpcm::{BLOCK_FRAMES, BLOCK_LEN, Block, History, LAST, LOOP_START, REPEAT};
use super::{Audio, SoundError};
use crate::error::{Error, Result};

/// One mono sound, as the console's sound chip stores it.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    bytes: &'a [u8],
}

impl<'a> Sample<'a> {
    /// Takes blocks of SPU-ADPCM, without a header.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    /// The stored bytes, with whatever follows the last block that plays.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The length in frames, up to the end of the block that is marked as the last.
    pub fn frames(self) -> usize {
        self.blocks().len() * BLOCK_FRAMES
    }

    /// The frames that repeat, which are always the last ones.
    pub fn loop_range(self) -> Option<Range<usize>> {
        Some(self.loop_block()? * BLOCK_FRAMES..self.frames())
    }

    /// Decodes the sound, with one pass of its loop. A sample stores no rate, so the result gets
    /// `rate`.
    ///
    /// Fails if a block names a filter that the chip does not have.
    pub fn decode(self, rate: u32) -> Result<Audio> {
        let mut frames = Vec::with_capacity(self.frames());
        self.decode_from(0, &mut History::default(), &mut frames)?;
        looped_audio(frames, rate, self.loop_range())
    }

    /// As [`decode`](Self::decode), with a second pass of the loop, which is the one that repeats.
    ///
    /// The chip predicts the loop's start from its end, so the first pass differs from all later
    /// ones, and may click if it is repeated.
    pub fn decode_seamless(self, rate: u32) -> Result<Audio> {
        let Some(loop_block) = self.loop_block() else {
            return self.decode(rate);
        };
        let mut history = History::default();
        let mut frames = Vec::new();
        self.decode_from(0, &mut history, &mut frames)?;
        self.decode_from(loop_block, &mut history, &mut frames)?;
        let second_pass = self.frames()..frames.len();
        looped_audio(frames, rate, Some(second_pass))
    }

    /// Appends the frames of all blocks from the `first` on.
    fn decode_from(self, first: usize, history: &mut History, frames: &mut Vec<i16>) -> Result<()> {
        for (index, block) in self.blocks().iter().enumerate().skip(first) {
            let Some(decoded) = history.decode(block) else {
                let at = index * BLOCK_LEN;
                return Err(Error::invalid("the filter", at, block.filter(), "0 to 4"));
            };
            frames.extend(decoded);
        }
        Ok(())
    }

    /// The blocks that play.
    fn blocks(self) -> &'a [Block] {
        let stored = <[Block]>::ref_from_prefix(self.bytes).map_or(&[][..], |(blocks, _)| blocks);
        match stored.iter().position(|block| block.flags & LAST != 0) {
            Some(last) if stored[last].is_padding() => &stored[..last],
            Some(last) => &stored[..=last],
            None => stored,
        }
    }

    /// The loop's first block. Samples that play once mark one too, so the last block decides.
    fn loop_block(self) -> Option<usize> {
        let blocks = self.blocks();
        if blocks.last()?.flags & (LAST | REPEAT) != LAST | REPEAT {
            return None;
        }
        let marked = blocks
            .iter()
            .rposition(|block| block.flags & LOOP_START != 0);
        Some(marked.unwrap_or(0))
    }

    /// The bytes after the last block that plays.
    pub(super) fn tail(self) -> &'a [u8] {
        &self.bytes[size_of_val(self.blocks())..]
    }
}

pub(super) fn looped_audio(
    frames: Vec<i16>,
    rate: u32,
    loop_range: Option<Range<usize>>,
) -> Result<Audio> {
    let mut audio = Audio::new(1, rate, frames).map_err(SoundError::Wav)?;
    if let Some(range) = loop_range {
        audio = audio.with_loop(range).map_err(SoundError::Wav)?;
    }
    Ok(audio)
}

impl fmt::Debug for Sample<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sample")
            .field("frames", &self.frames())
            .field("loop_range", &self.loop_range())
            .finish_non_exhaustive()
    }
}
