//! Decoding a BC7 block.

use crate::texture::bc7::{LowBit, MODES, Partition};
use crate::texture::format::Block;

/// The position of each channel in a [`spread`] colour.
const SHIFTS: [u32; 4] = [0, 32, 16, 48];
const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
const ONE_HALF: u64 = 0x0020_0020_0020_0020;

/// The bits of a block that have not been read yet.
struct Reader(u128);

impl Reader {
    /// Reads up to 63 bits.
    #[inline]
    fn take(&mut self, count: u32) -> u64 {
        let value = self.0 as u64 & ((1 << count) - 1);
        self.0 >>= count;
        value
    }
}

/// A block with an invalid mode is transparent black.
pub(super) fn decode(block: [u8; 16]) -> Block {
    let bits = u128::from_le_bytes(block);
    match block[0].trailing_zeros() {
        0 => decode_mode::<0>(bits),
        1 => decode_mode::<1>(bits),
        2 => decode_mode::<2>(bits),
        3 => decode_mode::<3>(bits),
        4 => decode_mode::<4>(bits),
        5 => decode_mode::<5>(bits),
        6 => decode_mode::<6>(bits),
        7 => decode_mode::<7>(bits),
        _ => [[0; 4]; 16],
    }
}

/// The mode is a constant so that the compiler knows the position of every field.
fn decode_mode<const NUMBER: usize>(bits: u128) -> Block {
    let mode = MODES[NUMBER];
    let mut reader = Reader(bits >> (NUMBER + 1));
    let partition = Partition::new(mode.subset_count, reader.take(mode.partition_bits) as usize);
    let rotation = reader.take(mode.rotation_bits) as usize;
    let selector = reader.take(mode.selector_bits);
    let mut endpoints = read_endpoints::<NUMBER>(&mut reader);
    let anchors = &partition.anchors[..mode.subset_count];
    let first = Indices::read(&mut reader, mode.index_bits, anchors);

    if mode.second_index_bits == 0 {
        let lines = endpoints.map(|[start, end]| Line::new(spread(start), spread(end)));
        return std::array::from_fn(|pixel| {
            let line = lines[partition.subset_of(pixel).min(2)];
            gather(line.start.wrapping_add(line.advance(first.weight(pixel))))
        });
    }

    let second = Indices::read(&mut reader, mode.second_index_bits, anchors);
    let lone_channel = (rotation + 3) % 4;
    for endpoint in &mut endpoints[0] {
        endpoint.swap(lone_channel, 3);
    }
    // The channels that follow the second set of indices.
    let mut mask = 0xffff << SHIFTS[lone_channel];
    if selector == 1 {
        mask = !mask;
    }
    let [start, end] = endpoints[0].map(spread);
    let first_line = Line::new(start, (end & !mask) | (start & mask));
    let second_line = Line::new(start & mask, end & mask);
    std::array::from_fn(|pixel| {
        let sum = first_line
            .start
            .wrapping_add(first_line.advance(first.weight(pixel)))
            .wrapping_add(second_line.advance(second.weight(pixel)));
        gather(sum)
    })
}

/// The two endpoints of each subset, with eight bits for each channel.
#[inline]
fn read_endpoints<const NUMBER: usize>(reader: &mut Reader) -> [[[u8; 4]; 2]; 3] {
    let mode = MODES[NUMBER];
    let mut subsets = [[[0; 4]; 2]; 3];
    let endpoints = subsets[..mode.subset_count].as_flattened_mut();
    for channel in 0..4 {
        for endpoint in &mut *endpoints {
            endpoint[channel] = reader.take(mode.channel_bits(channel)) as u8;
        }
    }
    let extra_bits = u32::from(mode.low_bit != LowBit::None);
    let mut low_bit = 0;
    for (number, endpoint) in endpoints.iter_mut().enumerate() {
        if mode.low_bit == LowBit::PerEndpoint || number % 2 == 0 {
            low_bit = reader.take(extra_bits) as u8;
        }
        for (channel, value) in endpoint.iter_mut().enumerate() {
            *value = match mode.channel_bits(channel) {
                0 => u8::MAX,
                bits => widen((*value << extra_bits) | low_bit, bits + extra_bits),
            };
        }
    }
    subsets
}

/// Makes a byte of a value that has at least four `bits`, by repeating its highest bits.
#[inline]
fn widen(value: u8, bits: u32) -> u8 {
    (value << (8 - bits)) | value.unbounded_shr(2 * bits - 8)
}

/// An index for each pixel.
struct Indices {
    packed: u64,
    bits: u32,
}

impl Indices {
    #[inline]
    fn read(reader: &mut Reader, bits: u32, anchors: &[u8]) -> Self {
        let mut packed = reader.take(16 * bits - anchors.len() as u32);
        for &anchor in anchors {
            // Insert the zero bit that is not stored.
            let below = (1 << ((u32::from(anchor) + 1) * bits - 1)) - 1;
            packed = (packed & below) | ((packed & !below) << 1);
        }
        Self { packed, bits }
    }

    /// How far the pixel is along its line, in 64ths.
    #[inline]
    fn weight(&self, pixel: usize) -> u8 {
        let index = (self.packed >> (self.bits as usize * pixel)) as usize;
        match self.bits {
            2 => [0, 21, 43, 64][index & 3],
            3 => [0, 9, 18, 27, 37, 46, 55, 64][index & 7],
            _ => [0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64][index & 15],
        }
    }
}

/// The line between two [`spread`] colours. A channel that falls borrows from its neighbour in
/// `step`, and the addition to `start` pays that back.
#[derive(Clone, Copy)]
struct Line {
    /// In 64ths, with one half added for rounding.
    start: u64,
    step: u64,
}

impl Line {
    #[inline]
    fn new(start: u64, end: u64) -> Self {
        Self {
            start: 64 * start + ONE_HALF,
            step: end.wrapping_sub(start),
        }
    }

    #[inline]
    fn advance(self, weight: u8) -> u64 {
        self.step.wrapping_mul(weight.into())
    }
}

/// Gives each channel 16 bits of one integer, so that one multiplication serves all four.
#[inline]
fn spread(colour: [u8; 4]) -> u64 {
    let packed = u64::from(u32::from_le_bytes(colour));
    (packed & 0x00ff_00ff) | ((packed & 0xff00_ff00) << 24)
}

/// Makes a pixel of a spread colour that is in 64ths.
#[inline]
fn gather(colour: u64) -> [u8; 4] {
    let bytes = (colour >> 6) & LOW_BYTES;
    ((bytes | (bytes >> 24)) as u32).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mode_and_partition_agrees_with_an_independent_decoder() {
        let mut random = gamearc_samples::Rng::new(7);
        for mode in 0..=8 {
            for header in 0..64_u128 {
                for _ in 0..8 {
                    let noise = (u128::from(random.word()) << 64) | u128::from(random.word());
                    let block = ((((noise << 6) | header) << 1 | 1) << mode).to_le_bytes();
                    let mut expected = [[1; 4]; 16];
                    bcdec_rs::bc7(&block, expected.as_flattened_mut(), 16);
                    assert_eq!(decode(block), expected, "{block:02x?}");
                }
            }
        }
    }
}
