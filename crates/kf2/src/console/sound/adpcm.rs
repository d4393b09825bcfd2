//! SPU-ADPCM, one block at a time.

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

pub(super) const BLOCK_LEN: usize = size_of::<Block>();
pub(super) const BLOCK_FRAMES: usize = 28;

/// The sample ends with this block.
pub(super) const LAST: u8 = 1;
/// With [`LAST`], the chip goes back to the loop's start instead of stopping.
pub(super) const REPEAT: u8 = 2;
pub(super) const LOOP_START: u8 = 4;

/// The weights of the last two frames in a prediction, in 64ths.
const FILTERS: [[i32; 2]; 5] = [[0, 0], [60, 0], [115, -52], [98, -55], [122, -60]];
const LARGEST_SHIFT: u8 = 12;
/// What the chip makes of any larger one.
const SUBSTITUTE_SHIFT: u8 = 9;

pub(super) type Frames = [i16; BLOCK_FRAMES];

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Block {
    /// The filter in the high nibble, and the shift in the low.
    pub coding: u8,
    pub flags: u8,
    pub nibbles: [u8; 14],
}
const _: () = assert!(BLOCK_LEN == 16);

impl Block {
    /// What Sony's encoder puts after a sample that plays once.
    pub const PADDING: Self = Self {
        coding: 0,
        flags: 7,
        nibbles: [7; 14],
    };

    /// Whether this is padding. Other blocks with the same flags are sound that loops on itself.
    pub fn is_padding(&self) -> bool {
        self.coding == Self::PADDING.coding
            && self.flags == Self::PADDING.flags
            && self.nibbles == [self.nibbles[0]; 14]
    }

    pub fn filter(&self) -> u8 {
        self.coding >> 4
    }
}

/// Which filters an encoder may choose from.
#[derive(Clone, Copy)]
pub(super) enum Filters {
    Any,
    /// Only the one that predicts nothing, so the block sounds the same whatever came before.
    Independent,
}

/// The last two frames, latest first, from which the next is predicted.
#[derive(Clone, Copy, Default)]
pub(super) struct History([i32; 2]);

impl History {
    fn predict(self, [first, second]: [i32; 2]) -> i32 {
        (first * self.0[0] + second * self.0[1] + 32) >> 6
    }

    /// Clamps `value` to a frame, and remembers that.
    fn push(&mut self, value: i32) -> i16 {
        let frame = value.clamp(i16::MIN.into(), i16::MAX.into());
        self.0 = [frame, self.0[0]];
        frame as i16
    }

    /// The block's frames; `None` if its filter does not exist.
    pub fn decode(&mut self, block: &Block) -> Option<Frames> {
        let weights = *FILTERS.get(usize::from(block.filter()))?;
        let shift = match block.coding & 0xf {
            shift @ ..=LARGEST_SHIFT => shift,
            _ => SUBSTITUTE_SHIFT,
        };
        let mut frames = [0; BLOCK_FRAMES];
        for (index, frame) in frames.iter_mut().enumerate() {
            let nibble = block.nibbles[index / 2] >> (index % 2 * 4);
            // Moving the nibble to the top of 16 bits gives it its sign, and drops the other
            // nibble.
            let residual = (u16::from(nibble) << 12) as i16 >> shift;
            *frame = self.push(i32::from(residual) + self.predict(weights));
        }
        Some(frames)
    }

    /// The block, without flags, that comes nearest to `frames` of all filters and shifts.
    pub fn encode(&mut self, frames: &Frames, filters: Filters) -> Block {
        let filter_count = match filters {
            Filters::Any => FILTERS.len() as u8,
            Filters::Independent => 1,
        };
        let mut best = Trial {
            block: Block::new_zeroed(),
            history: *self,
            error: u64::MAX,
        };
        for filter in 0..filter_count {
            for shift in 0..=LARGEST_SHIFT {
                if let Some(better) = self.try_coding(frames, filter, shift, best.error) {
                    best = better;
                }
            }
        }
        *self = best.history;
        best.block
    }

    /// Encodes with one filter and shift, and gives up once the error reaches `error_to_beat`.
    fn try_coding(
        mut self,
        frames: &Frames,
        filter: u8,
        shift: u8,
        error_to_beat: u64,
    ) -> Option<Trial> {
        let weights = FILTERS[usize::from(filter)];
        let step_bits = LARGEST_SHIFT - shift;
        let half_step = (1 << step_bits) / 2;
        let mut block = Block::new_zeroed();
        block.coding = filter << 4 | shift;
        let mut error = 0;
        for (index, &frame) in frames.iter().enumerate() {
            let prediction = self.predict(weights);
            let steps = (i32::from(frame) - prediction + half_step) >> step_bits;
            let nibble = steps.clamp(-8, 7);
            let decoded = self.push((nibble << step_bits) + prediction);
            error += u64::from(frame.abs_diff(decoded)).pow(2);
            if error >= error_to_beat {
                return None;
            }
            block.nibbles[index / 2] |= (nibble as u8 & 0xf) << (index % 2 * 4);
        }
        Some(Trial {
            block,
            history: self,
            error,
        })
    }
}

/// One way to encode a block.
struct Trial {
    block: Block,
    /// After the block.
    history: History,
    /// The sum of the squared differences.
    error: u64,
}

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::from_hex;

    use super::*;

    #[test]
    fn a_block_continues_from_the_frames_before_it() {
        let bytes = from_hex("45 00 77 9A 0F 38 C5 E1 6B D2 F4 80 07 A9 B3 CE");
        let frames = History([1000, -500]).decode(Block::ref_from_bytes(&bytes).unwrap());
        let expected = [
            3271, 6194, 7973, 8496, 8593, 8415, 6961, 5764, 5102, 3810, 2608, 1144, -904, -2028,
            -2762, -3748, -4043, -4321, -4447, -5450, -5324, -5039, -5510, -6547, -6931, -7714,
            -8463, -9413,
        ];
        assert_eq!(frames, Some(expected));
    }
}
