//! Encoding and decoding one texture on one thread, beside the libraries `block_compression` and
//! `bcdec_rs`.

use std::array::from_fn;

use block_compression::encode::compress_rgba8;
use block_compression::{BC7Settings, CompressionVariant};
use gamearc::kfc::ResourceId;
use gamearc::kfc_game::{Game, Texture};
use gamearc::{Image, Job};
use gamearc_samples::Rng;
use gamearc_samples::kfc::write_texture_game;

use crate::files::scratch;
use crate::ratios::{Ratios, Target, timed};

const SIDE: u32 = 1024;

type Block = [[u8; 4]; 16];

/// The format of one image of the sample material.
struct Codec {
    name: &'static str,
    /// What a block is made of. A second part encodes the green channel.
    variants: Vec<CompressionVariant>,
    /// The side of the picture that is encoded. The baseline of BC7 is too slow for [`SIDE`].
    encoded_side: u32,
    encoding_target: f64,
    decoding_target: f64,
    decode: fn(&Texture<'_>) -> Vec<[u8; 4]>,
}

/// In the order of the material's images.
fn codecs() -> [Codec; 3] {
    [
        Codec {
            name: "BC7",
            variants: vec![CompressionVariant::BC7(BC7Settings::opaque_fast())],
            encoded_side: 256,
            encoding_target: 4.0,
            decoding_target: 1.3,
            decode: |texture| decode_each(texture, 16, |block| colours(bcdec_rs::bc7, block)),
        },
        Codec {
            name: "BC5",
            variants: vec![CompressionVariant::BC4; 2],
            encoded_side: SIDE,
            encoding_target: 2.0,
            decoding_target: 1.6,
            decode: |texture| decode_each(texture, 16, two_channels),
        },
        Codec {
            name: "BC1",
            variants: vec![CompressionVariant::BC1],
            encoded_side: SIDE,
            encoding_target: 2.0,
            decoding_target: 2.5,
            decode: |texture| decode_each(texture, 8, opaque_bc1),
        },
    ]
}

/// A picture with the gradients, edges and grain of a photograph.
fn picture(side: u32) -> Image {
    let mut random = Rng::new(1);
    Image::from_fn(side, side, |x, y| {
        let patch = Rng::new(u64::from((x + y / 3) / 23 * 1000 + (y + x / 5) / 17)).word();
        let grain = random.word();
        let shade = (x + 2 * y) / 4 % 64 + (grain >> 32) as u32 % 12;
        let [red, green, blue] = [0, 8, 16].map(|shift| {
            (shade + (patch >> shift) as u32 % 160 + (grain >> shift) as u32 % 3) as u8
        });
        [red, green, blue, 255]
    })
}

/// Encodes the levels that fill a block, one block at a time. The levels are ready-made, which
/// favours this baseline.
fn encode_levels(variants: &[CompressionVariant], levels: &[Image]) -> Vec<u8> {
    let mut chain = Vec::new();
    for level in levels {
        let side = level.width() as usize;
        for number in 0..side * side / 16 {
            let corner = number / (side / 4) * 4 * side + number % (side / 4) * 4;
            let mut block: Block = from_fn(|at| level.pixels()[corner + at / 4 * side + at % 4]);
            for &variant in variants {
                let mut bytes = [0; 16];
                compress_rgba8(variant, block.as_flattened(), &mut bytes, 4, 4, 16);
                chain.extend(&bytes[..variant.blocks_byte_size(4, 4)]);
                block = block.map(|pixel| [pixel[1]; 4]);
            }
        }
    }
    chain
}

fn colours(decode: fn(&[u8], &mut [u8], usize), block: &[u8]) -> Block {
    let mut pixels = [[0; 4]; 16];
    decode(block, pixels.as_flattened_mut(), 16);
    pixels
}

fn opaque_bc1(block: &[u8]) -> Block {
    colours(bcdec_rs::bc1, block).map(|[red, green, blue, _]| [red, green, blue, 255])
}

fn two_channels(block: &[u8]) -> Block {
    let mut channels = [[0; 16]; 2];
    for (half, values) in block.chunks(8).zip(&mut channels) {
        bcdec_rs::bc4(half, values, 4, false);
    }
    from_fn(|at| [channels[0][at], channels[1][at], 0, 255])
}

/// Reads a texture of any size, and copies each decoded block into its place.
fn decode_each(
    texture: &Texture<'_>,
    block_len: usize,
    decode: fn(&[u8]) -> Block,
) -> Vec<[u8; 4]> {
    let data = texture.blocks(0, 0).unwrap();
    let width = texture.width() as usize;
    let mut pixels = vec![[0; 4]; width * texture.height() as usize];
    let block_rows = data.chunks(width.div_ceil(4) * block_len);
    for (rows, blocks) in pixels.chunks_mut(4 * width).zip(block_rows) {
        for (left, block) in (0..width).step_by(4).zip(blocks.chunks(block_len)) {
            let visible = (width - left).min(4);
            for (row, decoded) in rows.chunks_mut(width).zip(decode(block).chunks(4)) {
                row[left..][..visible].copy_from_slice(&decoded[..visible]);
            }
        }
    }
    pixels
}

/// The material whose textures `write_texture_game` made.
fn sample_material(game: &Game) -> ResourceId {
    let mut ids = game.ids("RenderMaterialResource").unwrap();
    let is_sample = |id: &ResourceId| game.textures(id).unwrap()[0].name() == "grain";
    ids.find(is_sample).unwrap()
}

pub fn both_ways(ratios: &mut Ratios) {
    let folder = scratch();
    write_texture_game(&folder.path().join("enshrouded.kfc"), &[(64, 1)]);
    let game = Game::open(folder.path()).unwrap();
    let material = sample_material(&game);
    let mut edit = game.edit();
    let job = Job::new().threads(1);
    for (image, codec) in codecs().into_iter().enumerate() {
        let sides = (2..=codec.encoded_side.ilog2()).rev();
        let levels: Vec<_> = sides.map(|power| picture(1 << power)).collect();
        let mut encode = |picture| {
            edit.encode_texture(&material, Some(image), picture, &job)
                .unwrap()
        };
        ratios.compare(
            &format!("encode {}", codec.name),
            Target::AsFast(codec.encoding_target),
            || timed(|| encode_levels(&codec.variants, &levels)),
            || timed(|| encode(&levels[0])),
        );
        edit.encode_texture(&material, Some(image), &picture(SIDE), &job)
            .unwrap();
    }
    edit.commit(&job).unwrap();

    let game = Game::open(folder.path()).unwrap();
    for (texture, codec) in game.textures(&material).unwrap().iter().zip(codecs()) {
        assert!(texture.to_image().unwrap().pixels() == (codec.decode)(texture));
        ratios.compare(
            &format!("decode {}", codec.name),
            Target::AsFast(codec.decoding_target),
            || timed(|| (codec.decode)(texture)),
            || timed(|| texture.to_image().unwrap()),
        );
    }
}
