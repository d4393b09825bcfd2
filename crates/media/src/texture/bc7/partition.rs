//! The ways in which BC7 divides a block into subsets. The tables are part of the format.

/// The subset of each pixel, in two bits each, for the partitions into two subsets.
#[rustfmt::skip]
const HALVES: [u32; 64] = [
    0x5050_5050, 0x4040_4040, 0x5454_5454, 0x5450_5040, 0x5040_4000, 0x5554_5450,
    0x5554_5040, 0x5450_4000, 0x5040_0000, 0x5555_5450, 0x5554_4000, 0x5440_0000,
    0x5555_5440, 0x5555_0000, 0x5555_5500, 0x5500_0000, 0x5515_0100, 0x0000_4054,
    0x1501_0000, 0x0040_5054, 0x0000_4050, 0x1505_0100, 0x0501_0000, 0x4050_5054,
    0x0040_4050, 0x0501_0100, 0x1414_1414, 0x0514_1450, 0x0115_5440, 0x0055_5500,
    0x1501_4054, 0x0541_4150, 0x4444_4444, 0x5500_5500, 0x1144_1144, 0x0505_5050,
    0x0550_0550, 0x1111_4444, 0x4114_4114, 0x4411_1144, 0x1505_5054, 0x0105_5040,
    0x0504_1050, 0x0545_5150, 0x1441_4114, 0x5005_0550, 0x4141_1414, 0x0014_1400,
    0x0004_1504, 0x0010_5410, 0x1054_1000, 0x0415_0400, 0x5041_0514, 0x4105_1450,
    0x0541_5014, 0x1405_4150, 0x4105_0514, 0x4150_5014, 0x4001_1554, 0x5415_0140,
    0x5050_5500, 0x0055_5050, 0x1515_1010, 0x5454_0404,
];

/// The same for the partitions into three subsets.
#[rustfmt::skip]
const THIRDS: [u32; 64] = [
    0xaa68_5050, 0x6a5a_5040, 0x5a5a_4200, 0x5450_a0a8, 0xa5a5_0000, 0xa0a0_5050,
    0x5555_a0a0, 0x5a5a_5050, 0xaa55_0000, 0xaa55_5500, 0xaaaa_5500, 0x9090_9090,
    0x9494_9494, 0xa4a4_a4a4, 0xa9a5_9450, 0x2a0a_4250, 0xa594_5040, 0x0a42_5054,
    0xa5a5_a500, 0x55a0_a0a0, 0xa8a8_5454, 0x6a6a_4040, 0xa4a4_5000, 0x1a1a_0500,
    0x0050_a4a4, 0xaaa5_9090, 0x1469_6914, 0x6969_1400, 0xa085_85a0, 0xaa82_1414,
    0x50a4_a450, 0x6a5a_0200, 0xa9a5_8000, 0x5090_a0a8, 0xa8a0_9050, 0x2424_2424,
    0x00aa_5500, 0x2492_4924, 0x2449_9224, 0x50a5_0a50, 0x500a_a550, 0xaaaa_4444,
    0x6666_0000, 0xa5a0_a5a0, 0x50a0_50a0, 0x6928_6928, 0x44aa_aa44, 0x6666_6600,
    0xaa44_4444, 0x54a8_54a8, 0x9580_9580, 0x9696_9600, 0xa854_54a8, 0x8095_9580,
    0xaa14_1414, 0x9696_0000, 0xaaaa_1414, 0xa050_50a0, 0xa0a5_a5a0, 0x9600_0000,
    0x4080_4080, 0xa9a8_a9a8, 0xaaaa_aa44, 0x2a4a_5254,
];

/// The anchor of the second of two subsets.
#[rustfmt::skip]
const HALF_ANCHORS: [u8; 64] = [
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 2, 8, 2, 2, 8, 8, 15, 2, 8, 2, 2, 8, 8, 2, 2,
    15, 15, 6, 8, 2, 8, 15, 15, 2, 8, 2, 2, 2, 15, 15, 6,
    6, 2, 6, 8, 15, 15, 2, 2, 15, 15, 15, 15, 15, 2, 2, 15,
];

/// The other two anchors of three subsets, in the order of the pixels.
#[rustfmt::skip]
const THIRD_ANCHORS: [[u8; 2]; 64] = [
    [3, 15], [3, 8], [8, 15], [3, 15], [8, 15], [3, 15], [3, 15], [8, 15],
    [8, 15], [8, 15], [6, 15], [6, 15], [6, 15], [5, 15], [3, 15], [3, 8],
    [3, 15], [3, 8], [8, 15], [3, 15], [3, 15], [3, 8], [6, 15], [8, 10],
    [3, 5], [8, 15], [6, 8], [6, 10], [8, 15], [5, 15], [10, 15], [8, 15],
    [8, 15], [3, 15], [3, 15], [5, 10], [6, 10], [8, 10], [8, 9], [10, 15],
    [6, 15], [3, 15], [8, 15], [5, 15], [3, 15], [6, 15], [6, 15], [8, 15],
    [3, 15], [3, 15], [5, 15], [5, 15], [5, 15], [8, 15], [5, 15], [10, 15],
    [5, 15], [10, 15], [8, 15], [13, 15], [3, 15], [12, 15], [3, 15], [3, 8],
];

/// A division of a block's 16 pixels into one, two or three subsets.
#[derive(Clone, Copy)]
pub(in crate::texture) struct Partition {
    subsets: u32,
    /// One pixel of each subset, in ascending order. The index of such a pixel is stored without
    /// its highest bit, which must be 0.
    pub anchors: [u8; 3],
}

impl Partition {
    /// The partition into `subset_count` subsets with this `number`, which is below 64.
    #[inline]
    pub fn new(subset_count: usize, number: usize) -> Self {
        let (subsets, [second, third]) = match subset_count {
            1 => (0, [0, 0]),
            2 => (HALVES[number], [HALF_ANCHORS[number], 0]),
            _ => (THIRDS[number], THIRD_ANCHORS[number]),
        };
        Self {
            subsets,
            anchors: [0, second, third],
        }
    }

    #[inline]
    pub fn subset_of(self, pixel: usize) -> usize {
        (self.subsets >> (2 * pixel)) as usize & 3
    }
}
