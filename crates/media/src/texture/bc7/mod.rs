//! The layout of a BC7 block, which the decoder and the encoder share.
//!
//! A block divides its pixels into subsets. Each subset has two colours, its endpoints, and each
//! pixel has an index that selects a point on the line between them. The block's mode decides how
//! its 128 bits are shared among these.

mod partition;

pub(super) use partition::Partition;

/// Whether the channels of an endpoint share one more bit, below their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LowBit {
    None,
    PerSubset,
    PerEndpoint,
}

/// The sizes of a block's fields.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub subset_count: usize,
    pub partition_bits: u32,
    /// The rotation names a colour channel that changes places with alpha.
    pub rotation_bits: u32,
    /// The selector says that alpha has the first set of indices, and colour the second.
    pub selector_bits: u32,
    pub colour_bits: u32,
    /// 0 if the block is opaque.
    pub alpha_bits: u32,
    pub low_bit: LowBit,
    pub index_bits: u32,
    /// 0 if colour and alpha share one set of indices.
    pub second_index_bits: u32,
}

const fn mode(
    subset_count: usize,
    [partition_bits, rotation_bits, selector_bits]: [u32; 3],
    [colour_bits, alpha_bits]: [u32; 2],
    low_bit: LowBit,
    [index_bits, second_index_bits]: [u32; 2],
) -> Mode {
    Mode {
        subset_count,
        partition_bits,
        rotation_bits,
        selector_bits,
        colour_bits,
        alpha_bits,
        low_bit,
        index_bits,
        second_index_bits,
    }
}

/// A block starts with as many zero bits as the number of its mode, and then a one.
pub(super) const MODES: [Mode; 8] = [
    mode(3, [4, 0, 0], [4, 0], LowBit::PerEndpoint, [3, 0]),
    mode(2, [6, 0, 0], [6, 0], LowBit::PerSubset, [3, 0]),
    mode(3, [6, 0, 0], [5, 0], LowBit::None, [2, 0]),
    mode(2, [6, 0, 0], [7, 0], LowBit::PerEndpoint, [2, 0]),
    mode(1, [0, 2, 1], [5, 6], LowBit::None, [2, 3]),
    mode(1, [0, 2, 0], [7, 8], LowBit::None, [2, 2]),
    mode(1, [0, 0, 0], [7, 7], LowBit::PerEndpoint, [4, 0]),
    mode(2, [6, 0, 0], [5, 5], LowBit::PerEndpoint, [2, 0]),
];

impl Mode {
    /// The bits that an endpoint has for this channel, without the shared low bit.
    #[inline]
    pub fn channel_bits(&self, channel: usize) -> u32 {
        if channel == 3 {
            self.alpha_bits
        } else {
            self.colour_bits
        }
    }
}
