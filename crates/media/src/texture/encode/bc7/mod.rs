//! Encoding BC7.
//!
//! Every block gets a cheap fit first. Each further search takes only the blocks whose error is
//! still high. The modes with three subsets are not used, as they gain little for their cost.

mod pack;
mod rank;

use std::array::from_fn;

use self::pack::Fields;
use super::fit::{Fit, Precision, Subset};
use super::lanes::{Batch, LANES, Lanes, Pixels};
use crate::texture::bc7::{MODES, Partition};
use crate::texture::format::Block;

const EVERY_PIXEL: [Lanes; 16] = [Lanes::ONE; 16];
const REFINEMENTS: usize = 2;

/// A search, and the blocks that it is for.
struct Stage {
    opacity: Opacity,
    /// The least sum of squared errors that is worth this search.
    least_error: f32,
    search: fn(&mut Search),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opacity {
    Any,
    Opaque,
    Translucent,
}

const STAGES: [Stage; 5] = [
    Stage {
        opacity: Opacity::Any,
        least_error: 0.0,
        search: Search::one_line,
    },
    Stage {
        opacity: Opacity::Any,
        least_error: 16.0,
        search: |search| search.lone_channel(0),
    },
    Stage {
        opacity: Opacity::Opaque,
        least_error: 16.0,
        search: |search| search.two_lines([0, 1, 2], &[1, 3], 3),
    },
    Stage {
        opacity: Opacity::Translucent,
        least_error: 48.0,
        search: |search| search.two_lines([0, 1, 2, 3], &[7], 3),
    },
    Stage {
        opacity: Opacity::Any,
        least_error: 96.0,
        search: |search| (1..4).for_each(|rotation| search.lone_channel(rotation)),
    },
];

/// The best encoding of a block so far.
#[derive(Clone, Copy)]
struct Candidate {
    bytes: [u8; 16],
    error: f32,
}

impl Candidate {
    const NONE: Self = Self {
        bytes: [0; 16],
        error: f32::INFINITY,
    };
}

pub(super) fn encode(blocks: &[Block], out: &mut [[u8; 16]]) {
    for (candidate, bytes) in search_all(blocks).iter().zip(out) {
        *bytes = candidate.bytes;
    }
}

fn search_all(blocks: &[Block]) -> Vec<Candidate> {
    let mut best = vec![Candidate::NONE; blocks.len()];
    for stage in STAGES {
        let is_wanted =
            |&at: &usize| best[at].error >= stage.least_error && stage.opacity.admits(&blocks[at]);
        let wanted: Vec<usize> = (0..blocks.len()).filter(is_wanted).collect();
        for positions in wanted.chunks(LANES) {
            let mut search = Search {
                batch: Batch::new(positions.iter().map(|&at| &blocks[at])),
                best: positions.iter().map(|&at| best[at]).collect(),
            };
            (stage.search)(&mut search);
            for (&at, candidate) in positions.iter().zip(search.best) {
                best[at] = candidate;
            }
        }
    }
    best
}

impl Opacity {
    fn admits(self, block: &Block) -> bool {
        let is_opaque = || block.iter().all(|pixel| pixel[3] == u8::MAX);
        match self {
            Self::Any => true,
            Self::Opaque => is_opaque(),
            Self::Translucent => !is_opaque(),
        }
    }
}

/// A batch of blocks, and the best encoding of each.
struct Search {
    batch: Batch,
    best: Vec<Candidate>,
}

impl Search {
    /// Keeps an encoding in the lanes where it is the best so far.
    fn offer(&mut self, error: Lanes, fields_in: impl Fn(usize) -> Fields) {
        for (lane, (best, error)) in self.best.iter_mut().zip(error.to_array()).enumerate() {
            if error < best.error {
                let bytes = fields_in(lane).pack();
                *best = Candidate { bytes, error };
            }
        }
    }

    /// Tries mode 6, which has one finely divided line for all four channels.
    fn one_line(&mut self) {
        let pixels = self.batch.channels([0, 1, 2, 3]);
        let fit = Subset::new(&pixels, &EVERY_PIXEL).fit(&precision(6), REFINEMENTS);
        self.offer(fit.error, |lane| Fields {
            mode: 6,
            endpoints: [endpoints_in(&fit, lane); 2],
            indices: [indices_in(&fit, lane); 2],
            ..Fields::default()
        });
    }

    /// Tries `modes` that have two subsets, on this many of the most promising partitions.
    fn two_lines<const N: usize>(&mut self, channels: [usize; N], modes: &[usize], count: usize) {
        let pixels: Pixels<N> = self.batch.channels(channels);
        for numbers in &rank::best_partitions(&pixels)[..count] {
            let partitions = numbers.map(|number| Partition::new(2, number));
            let in_second: [Lanes; 16] = from_fn(|pixel| {
                Lanes::from_array(
                    partitions.map(|partition| f32::from(partition.subset_of(pixel) as u8)),
                )
            });
            let in_first = in_second.map(|weight| Lanes::ONE - weight);
            let subsets = [&in_first, &in_second].map(|members| Subset::new(&pixels, members));
            for &mode in modes {
                let fits = [0, 1].map(|subset| subsets[subset].fit(&precision(mode), REFINEMENTS));
                self.offer(fits[0].error + fits[1].error, |lane| {
                    let indices = from_fn(|pixel| {
                        let fit = &fits[partitions[lane].subset_of(pixel)];
                        byte_in(&fit.indices[pixel], lane)
                    });
                    Fields {
                        mode,
                        partition: numbers[lane],
                        endpoints: [0, 1].map(|subset| endpoints_in(&fits[subset], lane)),
                        indices: [indices; 2],
                        ..Fields::default()
                    }
                });
            }
        }
    }

    /// Tries modes 4 and 5, in which one channel has a line of its own. Rotation 0 selects alpha,
    /// and 1 to 3 select red, green and blue.
    fn lone_channel(&mut self, rotation: usize) {
        let lone_channel = (rotation + 3) % 4;
        let others = [0, 1, 2].map(|channel| if channel == lone_channel { 3 } else { channel });
        let colour_pixels = self.batch.channels(others);
        let lone_pixels = self.batch.channels([lone_channel]);
        let colour_subset = Subset::new(&colour_pixels, &EVERY_PIXEL);
        let lone_subset = Subset::new(&lone_pixels, &EVERY_PIXEL);
        for (mode, selector) in [(5, false), (4, false), (4, true)] {
            let mut colour_precision = precision(mode);
            let mut lone_precision = Precision {
                bits: [MODES[mode].alpha_bits],
                low_bit: MODES[mode].low_bit,
                steps: steps(MODES[mode].second_index_bits),
            };
            if selector {
                std::mem::swap(&mut colour_precision.steps, &mut lone_precision.steps);
            }
            let colour = colour_subset.fit(&colour_precision, REFINEMENTS);
            let lone = lone_subset.fit(&lone_precision, REFINEMENTS);
            self.offer(colour.error + lone.error, |lane| {
                let mut endpoints = endpoints_in(&colour, lane);
                for (endpoint, [value]) in endpoints.iter_mut().zip(&lone.endpoints) {
                    endpoint[3] = byte_in(value, lane);
                }
                let mut indices = [indices_in(&colour, lane), indices_in(&lone, lane)];
                if selector {
                    indices.reverse();
                }
                Fields {
                    mode,
                    partition: 0,
                    rotation,
                    selector,
                    endpoints: [endpoints; 2],
                    indices,
                }
            });
        }
    }
}

/// The precision of a mode's first `N` channels, with its first set of indices.
fn precision<const N: usize>(mode: usize) -> Precision<N> {
    let mode = MODES[mode];
    Precision {
        bits: from_fn(|channel| mode.channel_bits(channel)),
        low_bit: mode.low_bit,
        steps: steps(mode.index_bits),
    }
}

fn steps(index_bits: u32) -> Lanes {
    Lanes::splat(f32::from((1_u8 << index_bits) - 1))
}

fn byte_in(value: &Lanes, lane: usize) -> u8 {
    value.as_array()[lane] as u8
}

fn indices_in<const N: usize>(fit: &Fit<N>, lane: usize) -> [u8; 16] {
    from_fn(|pixel| byte_in(&fit.indices[pixel], lane))
}

/// The channels that the fit lacks are 0.
fn endpoints_in<const N: usize>(fit: &Fit<N>, lane: usize) -> [[u8; 4]; 2] {
    let mut endpoints = [[0; 4]; 2];
    for (bytes, colour) in endpoints.iter_mut().zip(&fit.endpoints) {
        for (byte, channel) in bytes.iter_mut().zip(colour) {
            *byte = byte_in(channel, lane);
        }
    }
    endpoints
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use gamearc_samples::Rng;

    use super::*;

    /// Blocks of two colours with noise of a different strength in each channel.
    fn varied_blocks() -> Vec<Block> {
        let mut random = Rng::new(3);
        let mut block = |number: usize| {
            let [first, second, shifts] = [0; 3].map(|_| (random.word() as u32).to_le_bytes());
            let partition = Partition::new(1 + number % 2, number / 4 % 64);
            let mut block: Block = from_fn(|pixel| {
                let colour = [first, second][partition.subset_of(pixel)];
                let noise = random.word().to_le_bytes();
                from_fn(|at| colour[at].saturating_add(noise[at] >> (1 + shifts[at] % 7)))
            });
            if number % 4 < 2 {
                block = block.map(|[red, green, blue, _]| [red, green, blue, 255]);
            }
            block
        };
        (0..1001).map(&mut block).collect()
    }

    #[test]
    fn an_independent_decoder_finds_just_the_error_that_the_search_expects() {
        let blocks = varied_blocks();
        let mut modes = BTreeSet::new();
        for (block, candidate) in blocks.iter().zip(search_all(&blocks)) {
            let mut decoded = [0; 64];
            bcdec_rs::bc7(&candidate.bytes, &mut decoded, 16);
            let pairs = block.as_flattened().iter().zip(decoded);
            let error: u32 = pairs
                .map(|(old, new)| u32::from(old.abs_diff(new)).pow(2))
                .sum();
            assert_eq!(error, candidate.error as u32, "{block:?}");
            modes.insert(candidate.bytes[0].trailing_zeros());
        }
        assert!(modes.into_iter().eq([1, 3, 4, 5, 6, 7]));
    }

    #[test]
    fn black_white_and_their_transparent_forms_are_exact() {
        let colours = [
            [0, 0, 0, 255],
            [255; 4],
            [0; 4],
            [255, 255, 255, 0],
            [255, 0, 0, 255],
        ];
        for candidate in search_all(&colours.map(|colour| [colour; 16])) {
            assert_eq!(candidate.error as u32, 0);
        }
    }
}
