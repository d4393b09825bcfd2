use gamearc_core::Image;
use gamearc_kf2::{Block, Depth, Rect, Rtim, Texture, Tim};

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
    fn pixels_at(self) -> [u16; 2] {
        [320 + 64 * self as u16, 256]
    }

    fn palette_at(self) -> [u16; 2] {
        [16 * self as u16, 490]
    }

    pub(super) fn texture(self) -> Texture {
        Texture::new(self.pixels_at(), Depth::Indexed4, self.palette_at())
    }

    /// The material as a 4-bit TIM for these places in video memory.
    fn tim(self, pixels_at: [u16; 2], palette_at: [u16; 2]) -> Tim {
        let (tim, _) =
            Tim::from_image(&self.image(), Depth::Indexed4, pixels_at, palette_at).unwrap();
        tim
    }

    fn blocks(self) -> Vec<Block> {
        let tim = self.tim(self.pixels_at(), self.palette_at());
        tim.blocks().cloned().collect()
    }

    fn image(self) -> Image {
        let mut rng = Rng::new(self as u64);
        Image::from_fn(SIDE.into(), SIDE.into(), |x, y| {
            let grain = rng.below(3) as u32;
            let bricks = |colour, joint_colour, [width, height]: [u32; 2]| {
                let row = y / height;
                // Every other row is shifted by half a brick.
                let along = x + (row % 2) * width / 2;
                if along % width == 0 || y % height == 0 {
                    return lightened(joint_colour, 0);
                }
                let shade = (along / width * 5 + row * 3) % 4;
                lightened(colour, grain + shade)
            };
            let is_on_brass_band = matches!(x, 8..14 | 50..56);
            match self {
                Self::Stone => bricks([120, 120, 128], [64, 64, 72], [16, 8]),
                Self::Roof => bricks([136, 48, 32], [72, 24, 24], [8, 8]),
                Self::Floor => bricks([64, 96, 64], [40, 48, 32], [32, 32]),
                Self::Planks if is_on_brass_band => {
                    let rivet = if y % 16 == 8 { 4 } else { 0 };
                    lightened([200, 152, 40], grain + rivet)
                }
                Self::Planks => bricks([112, 64, 24], [48, 24, 8], [128, 16]),
                Self::Banner => banner(x, y),
            }
        })
    }
}

/// An opaque colour, lighter by `steps` of the console's 32 levels.
fn lightened(colour: [u8; 3], steps: u32) -> [u8; 4] {
    let [red, green, blue] = colour.map(|channel| channel + 8 * steps as u8);
    [red, green, blue, 255]
}

/// A gold lozenge with a black edge on blue, cut into a swallowtail.
fn banner(x: u32, y: u32) -> [u8; 4] {
    let from_middle = x.abs_diff(32);
    let is_cut_away = y > 44 + from_middle * 5 / 8;
    if is_cut_away {
        return [0; 4];
    }
    match from_middle + y.abs_diff(22) {
        0..14 => [248, 200, 48, 255],
        14..17 => [0, 0, 0, 255],
        _ => lightened([24, 48, 152], x / 4 % 3),
    }
}

/// A 4-bit picture of a banner, for (640, 0) with its palette at (0, 500).
pub fn tim() -> Vec<u8> {
    Material::Banner.tim([640, 0], [0, 500]).to_bytes()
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

/// [`rtim`], and then two stripes of 16 by 4 pixels that share one palette of 16 greys, as the
/// letters of the game's compass do.
pub(super) fn rtim_with_compass() -> Vec<u8> {
    let block = |rect, halfwords| Block::new(rect, halfwords).unwrap();
    let greys = (0..16).map(|entry| (2 * entry + 1) * 0x421).collect();
    let palette = block(Rect::new(0, 505, 16, 1), greys);
    let ramps = [
        [0x3210, 0x7654, 0xba98, 0xfedc],
        [0xcdef, 0x89ab, 0x4567, 0x0123],
    ];
    let mut textures = Rtim::parse(&rtim()).unwrap();
    for (x, ramp) in [960, 964].into_iter().zip(ramps) {
        let pixels = block(Rect::new(x, 256, 4, 4), ramp.repeat(4));
        textures.blocks_mut().extend([palette.clone(), pixels]);
    }
    textures.to_bytes().unwrap()
}
