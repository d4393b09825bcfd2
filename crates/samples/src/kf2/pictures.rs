use gamearc_core::Image;
use gamearc_kf2::{Block, Depth, Rtim, Texture, Tim};

use crate::Rng;

/// The side of each texture in pixels.
pub(super) const SIDE: u8 = 64;

/// The textures, each on a page of its own. Like many of the game's, the pages are in the lower
/// half of memory.
#[derive(Clone, Copy)]
pub(super) enum Material {
    Stone,
    Planks,
    Roof,
    Banner,
    Floor,
}

impl Material {
    fn places(self) -> ([u16; 2], [u16; 2]) {
        ([320 + 64 * self as u16, 256], [16 * self as u16, 490])
    }

    pub(super) fn texture(self) -> Texture {
        Texture::new(self.places().0, Depth::Indexed4, self.places().1)
    }

    fn blocks(self) -> Vec<Block> {
        let tim = Tim::from_image(
            &self.image(),
            Depth::Indexed4,
            self.places().0,
            self.places().1,
        )
        .unwrap()
        .0;
        tim.blocks().cloned().collect()
    }

    fn image(self) -> Image {
        let mut rng = Rng::new(self as u64);
        Image::from_fn(SIDE.into(), SIDE.into(), |x, y| {
            let grain = rng.below(3) as u32;
            let laid = |colour, joint, [width, height]: [u32; 2]| {
                let (row, along) = (y / height, x + y / height % 2 * width / 2);
                let is_joint = along % width == 0 || y % height == 0;
                if is_joint {
                    lit(joint, 0)
                } else {
                    lit(colour, grain + (along / width * 5 + row * 3) % 4)
                }
            };
            match self {
                Self::Stone => laid([120, 120, 128], [64, 64, 72], [16, 8]),
                Self::Roof => laid([136, 48, 32], [72, 24, 24], [8, 8]),
                Self::Floor => laid([64, 96, 64], [40, 48, 32], [32, 32]),
                Self::Planks if matches!(x, 8..14 | 50..56) => {
                    lit([200, 152, 40], grain + u32::from(y % 16 == 8) * 4)
                }
                Self::Planks => laid([112, 64, 24], [48, 24, 8], [128, 16]),
                Self::Banner => banner(x, y),
            }
        })
    }
}

fn lit(colour: [u8; 3], steps: u32) -> [u8; 4] {
    let [red, green, blue] = colour.map(|channel| channel + 8 * steps as u8);
    [red, green, blue, 255]
}

/// A gold lozenge with a black edge on blue, cut into a swallowtail.
fn banner(x: u32, y: u32) -> [u8; 4] {
    match x.abs_diff(32) + y.abs_diff(22) {
        _ if y > 44 + x.abs_diff(32) * 5 / 8 => [0; 4],
        0..14 => [248, 200, 48, 255],
        14..17 => [0, 0, 0, 255],
        _ => lit([24, 48, 152], x / 4 % 3),
    }
}

/// A 4-bit picture of a banner, for (640, 0) with its palette at (0, 500).
pub fn tim() -> Vec<u8> {
    Tim::from_image(
        &Material::Banner.image(),
        Depth::Indexed4,
        [640, 0],
        [0, 500],
    )
    .unwrap()
    .0
    .to_bytes()
}

/// The textures of [`tmd`](super::tmd) and [`mo`](super::mo): stone, planks, roof and banner.
pub fn rtim() -> Vec<u8> {
    let materials = [
        Material::Stone,
        Material::Planks,
        Material::Roof,
        Material::Banner,
    ];
    Rtim::new(materials.map(Material::blocks).concat())
        .to_bytes()
        .unwrap()
}

/// The floor of [`rtmd`](super::rtmd), which also uses the textures of [`rtim`].
pub fn area_rtim() -> Vec<u8> {
    Rtim::new(Material::Floor.blocks()).to_bytes().unwrap()
}
