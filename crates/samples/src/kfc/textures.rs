//! Block-compressed textures, made without an encoder.

use std::path::Path;

use gamearc_core::Guid;
use gamearc_kfc::Version;
use serde_json::{Value, json};

use super::game::Writer;
use super::{Layout, registry};
use crate::Rng;

/// A level is streamed if more than this many bytes remain from its start.
const LONGEST_TAIL: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Bc1,
    Bc5,
    Bc7,
}

impl Format {
    fn name(self) -> &'static str {
        match self {
            Self::Bc1 => "BC1_RGB_unorm_block",
            Self::Bc5 => "BC5_unorm_block",
            Self::Bc7 => "BC7_srgb_block",
        }
    }

    /// A block whose `indices` lead from `colour` to a slightly darker one.
    fn put_block(self, chain: &mut Vec<u8>, colour: [u8; 4], indices: u64) {
        let darker = colour.map(|channel| channel - channel / 8);
        match self {
            Self::Bc1 => {
                for [red, green, blue, _] in [colour, darker].map(|end| end.map(u16::from)) {
                    let packed = (red >> 3 << 11) | (green >> 2 << 5) | (blue >> 3);
                    chain.extend(packed.to_le_bytes());
                }
                chain.extend((indices as u32).to_le_bytes());
            }
            Self::Bc5 => {
                for channel in 0..2 {
                    chain.extend([colour[channel], darker[channel]]);
                    chain.extend(&indices.to_le_bytes()[channel..][..6]);
                }
            }
            Self::Bc7 => {
                // Mode 6 has two ends of seven bits for each channel, and a low bit for each end.
                let mut block = (1_u128 << 6) | (0b11 << 63) | (u128::from(indices) << 65);
                for channel in 0..4 {
                    let far = if channel == 3 {
                        colour[3]
                    } else {
                        darker[channel]
                    };
                    block |= u128::from(colour[channel] >> 1) << (7 + 14 * channel);
                    block |= u128::from(far >> 1) << (14 + 14 * channel);
                }
                chain.extend(block.to_le_bytes());
            }
        }
    }
}

/// A square picture for a material.
pub(super) struct Picture {
    pub(super) format: Format,
    pub(super) side: usize,
    /// The colour at a place, whose coordinates run from 0 to 255.
    pub(super) colour_at: fn(usize, usize) -> [u8; 4],
    /// Without it, each block has one colour.
    pub(super) grain: Option<Rng>,
}

impl Writer {
    /// Adds the picture's contents, and returns a `RenderStreamedTexture` of them.
    pub(super) fn streamed_texture(&mut self, name: &str, mut picture: Picture) -> Value {
        let mut chain = Vec::new();
        let mut starts = Vec::new();
        for level in 0..=picture.side.ilog2() {
            starts.push(chain.len());
            let blocks = (picture.side >> level).div_ceil(4);
            let centre = |block: usize| (256 * block + 128) / blocks;
            for at in 0..blocks * blocks {
                let colour = (picture.colour_at)(centre(at % blocks), centre(at / blocks));
                let indices = picture.grain.as_mut().map_or(0, Rng::word);
                picture.format.put_block(&mut chain, colour, indices);
            }
        }
        let streamed = starts.partition_point(|start| chain.len() - start > LONGEST_TAIL);
        let range = |start: &usize| json!({"start": start, "count": chain.len() - start});
        let ranges: Vec<_> = starts[..streamed].iter().map(range).collect();
        json!({
            "width": picture.side,
            "height": picture.side,
            "levelCount": starts.len(),
            "format": picture.format.name(),
            "debugName": name,
            "content": self.content(&chain),
            "mipTailContent": self.content(&chain[starts[streamed]..]),
            "mipChainContentRanges": ranges,
        })
    }
}

/// Writes the sample game with more materials, so that its index is `path`. Each pair is the
/// side of a BC7, a BC5 and a BC1 picture, and the number of materials that share those.
pub fn write_texture_game(path: &Path, materials: &[(usize, usize)]) {
    let mut game = Writer::start(
        path,
        Version::Kfc4,
        Layout::Release,
        registry(Layout::Release),
    );
    for (number, &(side, copies)) in materials.iter().enumerate() {
        let mut images = Vec::new();
        for format in [Format::Bc7, Format::Bc5, Format::Bc1] {
            let picture = Picture {
                format,
                side,
                colour_at: |x, y| [x as u8, y as u8, (x ^ y) as u8, 255],
                grain: Some(Rng::new(number as u64)),
            };
            let texture = game.streamed_texture("grain", picture);
            images.push(json!({"dataOffset": 0, "texture": texture}));
        }
        for copy in 0..copies {
            let name = format!("grain_{number}_{copy}");
            let fields = json!({
                "effectId": "Billboard",
                "flags": [],
                "data": [],
                "dataTypeSignature": {"value": 0},
                "images": images,
                "debugName": name,
            });
            game.add("RenderMaterialResource", Guid::from_name(&name), fields);
        }
    }
    game.finish(path);
}
