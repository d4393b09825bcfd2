//! Writing a BC7 block.

use std::ops::Range;

use crate::texture::bc7::{LowBit, MODES, Partition};

/// All that a block holds.
#[derive(Default)]
pub(super) struct Fields {
    pub mode: usize,
    pub partition: usize,
    pub rotation: usize,
    /// Whether alpha has the first set of indices, and colour the second.
    pub selector: bool,
    /// The endpoints of each subset as they will be decoded.
    pub endpoints: [[[u8; 4]; 2]; 2],
    /// The first and the second set.
    pub indices: [[u8; 16]; 2],
}

#[derive(Default)]
struct Writer {
    bits: u128,
    len: u32,
}

impl Writer {
    fn put(&mut self, value: u64, count: u32) {
        self.bits |= u128::from(value).unbounded_shl(self.len);
        self.len += count;
    }

    fn put_indices(&mut self, indices: &[u8; 16], bits: u32, anchors: &[u8]) {
        let mut packed = 0;
        let mut len = 0;
        for (pixel, &index) in (0..).zip(indices) {
            packed |= u64::from(index) << len;
            len += bits - u32::from(anchors.contains(&pixel));
        }
        self.put(packed, len);
    }
}

impl Fields {
    pub(super) fn pack(mut self) -> [u8; 16] {
        let mode = MODES[self.mode];
        let partition = Partition::new(mode.subset_count, self.partition);
        let anchors = &partition.anchors[..mode.subset_count];
        if mode.second_index_bits == 0 {
            self.orient(0, mode.index_bits, 0..4, partition);
        } else {
            let [first, second] = if self.selector {
                [3..4, 0..3]
            } else {
                [0..3, 3..4]
            };
            self.orient(0, mode.index_bits, first, partition);
            self.orient(1, mode.second_index_bits, second, partition);
        }

        let mut writer = Writer::default();
        writer.put(1 << self.mode, self.mode as u32 + 1);
        writer.put(self.partition as u64, mode.partition_bits);
        writer.put(self.rotation as u64, mode.rotation_bits);
        writer.put(self.selector.into(), mode.selector_bits);
        let endpoints = self.endpoints[..mode.subset_count].as_flattened();
        for channel in 0..4 {
            let bits = mode.channel_bits(channel);
            for endpoint in endpoints {
                writer.put(u64::from(endpoint[channel]) >> (8 - bits), bits);
            }
        }
        if mode.low_bit != LowBit::None {
            let sharers = if mode.low_bit == LowBit::PerSubset {
                2
            } else {
                1
            };
            for [red, ..] in endpoints.iter().step_by(sharers) {
                writer.put(u64::from(red >> (7 - mode.colour_bits)) & 1, 1);
            }
        }
        writer.put_indices(&self.indices[0], mode.index_bits, anchors);
        if mode.second_index_bits > 0 {
            writer.put_indices(&self.indices[1], mode.second_index_bits, anchors);
        }
        writer.bits.to_le_bytes()
    }

    /// Reverses each line whose anchor is in its second half, because the highest bit of an anchor's
    /// index is not stored. The indices of this `set` apply to `channels`.
    fn orient(&mut self, set: usize, bits: u32, channels: Range<usize>, partition: Partition) {
        let greatest = (1 << bits) - 1;
        let indices = &mut self.indices[set];
        for subset in 0..MODES[self.mode].subset_count {
            if indices[usize::from(partition.anchors[subset])] <= greatest / 2 {
                continue;
            }
            let [start, end] = &mut self.endpoints[subset];
            start[channels.clone()].swap_with_slice(&mut end[channels.clone()]);
            for (pixel, index) in indices.iter_mut().enumerate() {
                if partition.subset_of(pixel) == subset {
                    *index = greatest - *index;
                }
            }
        }
    }
}
