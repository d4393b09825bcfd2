//! Models and [areas](crate::area::Area::to_glb) as binary glTF (`.glb`), with their textures
//! and animations.
//!
//! ```
//! use gamearc_kf2::gltf::Options;
//! use gamearc_kf2::{Mo, Rtim, Vram};
//!
//! # let texture_file = gamearc_samples::kf2::rtim();
//! # let model_file = gamearc_samples::kf2::mo();
//! let mut vram = Vram::new();
//! vram.load(Rtim::parse(&texture_file)?.blocks());
//!
//! let chest = Mo::parse(&model_file)?;
//! let (glb, warnings) = chest.to_glb(&Options::new().textures(&vram))?;
//! assert!(glb.starts_with(b"glTF") && warnings.is_empty());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! Each object becomes a node at the origin, in the game's units, turned so that +Y is up. glTF has
//! one kind of blending, so all four of the console's become plain translucency. A sprite becomes a
//! quad, one unit for each pixel.

mod area;
mod budget;
mod geometry;
mod material;
mod morph;
mod page;
pub(super) mod probe;
mod scene;

use std::time::Duration;

use crate::console::picture::Vram;
use crate::console::tmd::Tmd;
use crate::error::Result;
use crate::game::mo::Mo;
use crate::warning::Warning;

/// How a model is exported.
#[derive(Debug, Clone, Copy)]
pub struct Options<'a> {
    textures: Option<&'a Vram>,
    animation_length: Duration,
    size_limit: usize,
}

impl<'a> Options<'a> {
    /// Creates options with no textures, animations of one second, and a size limit of 128 MiB.
    pub fn new() -> Self {
        Self {
            textures: None,
            animation_length: Duration::from_secs(1),
            size_limit: 128 << 20,
        }
    }

    /// Takes textures from `vram`. Polygons whose texture is not loaded there come out untextured,
    /// with a warning.
    pub fn textures(mut self, vram: &'a Vram) -> Self {
        self.textures = Some(vram);
        self
    }

    /// How long each animation takes, which the file does not say. The least is a millisecond.
    pub fn animation_length(mut self, length: Duration) -> Self {
        self.animation_length = length.max(Duration::from_millis(1));
        self
    }

    /// Refuses a model whose export would take more than about this many bytes.
    /// One that would take thousands of times its own size is refused in any case.
    pub fn size_limit(mut self, bytes: usize) -> Self {
        self.size_limit = bytes;
        self
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Tmd {
    /// Converts the model to a `.glb` file. The warnings say what is missing from it. Fails only if
    /// it would exceed the [size limit](Options::size_limit).
    pub fn to_glb(&self, options: &Options<'_>) -> Result<(Vec<u8>, Vec<Warning>)> {
        scene::export(self, None, options)
    }
}

impl Mo {
    /// Converts the model to a `.glb` file. The warnings say what is missing from it.
    ///
    /// Each pose at which a frame starts or ends becomes a morph target. At every phase the
    /// animation is within one unit of [`pose`](Self::pose), provided that no vertex travels more
    /// than 2048 units in one frame.
    ///
    /// Fails if a frame names a missing target, or if the file would exceed the [size
    /// limit](Options::size_limit).
    pub fn to_glb(&self, options: &Options<'_>) -> Result<(Vec<u8>, Vec<Warning>)> {
        scene::export(self.tmd(), Some(self), options)
    }
}
