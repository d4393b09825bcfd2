//! An area as one scene.

mod extras;
mod meshes;
mod nodes;

use super::Options;
use crate::console::tmd::Tmd;
use crate::error::Result;
use crate::game::area::Area;
use crate::game::t;
use crate::warning::Warning;

impl Area {
    /// Converts the area to a `.glb` file in metres, with north toward -Z. The warnings say what is
    /// missing from it.
    ///
    /// Each tile, object, creature and effect is a node, with its record as extras. Tiles take
    /// their meshes from `tile_set`, which is the area's slot of `RTMD.T`. Objects and creatures
    /// take theirs, at rest, from `models`, which is the file `MO.T`. A node whose model is not at
    /// hand is empty, with a warning.
    ///
    /// Fails if `models` is not a T archive, or if the file would exceed the [size
    /// limit](Options::size_limit).
    ///
    /// ```
    /// use gamearc_kf2::area::Area;
    /// use gamearc_kf2::gltf::Options;
    /// use gamearc_kf2::{Rtim, Tmd, Vram, t};
    ///
    /// # let files = gamearc_samples::kf2::full_game_files();
    /// # let files = std::collections::HashMap::<_, _>::from_iter(files);
    /// # let read = |path: &str| files[path].clone();
    /// let fdat = t::Archive::parse(read("CD/COM/FDAT.T"))?;
    /// let rtim = t::Archive::parse(read("CD/COM/RTIM.T"))?;
    /// let rtmd = t::Archive::parse(read("CD/COM/RTMD.T"))?;
    /// let models = read("CD/COM/MO.T");
    ///
    /// let mut vram = Vram::new();
    /// vram.load(Rtim::parse(fdat.get(47).unwrap().payload())?.blocks());
    /// vram.load(Rtim::parse(rtim.get(0).unwrap().payload())?.blocks());
    /// let tile_set = Tmd::parse(rtmd.get(0).unwrap().payload())?;
    ///
    /// let area = Area::read(&fdat, 0)?;
    /// let options = Options::new().textures(&vram);
    /// let (glb, warnings) = area.to_glb(Some(&tile_set), Some(&models), &options)?;
    /// assert!(glb.starts_with(b"glTF") && warnings.is_empty());
    /// # Ok::<(), gamearc_kf2::Error>(())
    /// ```
    pub fn to_glb(
        &self,
        tile_set: Option<&Tmd>,
        models: Option<&[u8]>,
        options: &Options<'_>,
    ) -> Result<(Vec<u8>, Vec<Warning>)> {
        let models = models.map(t::Archive::parse).transpose()?;
        let meshes = meshes::Meshes::new(tile_set, models, &self.effect_models);
        nodes::export(self, meshes, options)
    }
}
