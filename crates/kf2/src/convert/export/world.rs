//! Areas as glTF scenes.

use super::Exporter;
use super::convert::{Converted, Surroundings};
use crate::console::tmd::Tmd;
use crate::error::Result;
use crate::game::area::Area;
use crate::game::catalogue::Catalogue;
use crate::game::t;
use crate::game::walk::files::SourceFile;

/// The area that no tile set fits, and that no trigger leads to.
const LEFTOVER_AREA: usize = 10;

/// The archives beside `FDAT.T` that have the models of its areas.
#[derive(Default)]
pub(super) struct Scenery {
    tile_sets: Option<t::Archive<Vec<u8>>>,
    models: Option<t::Archive<Vec<u8>>>,
}

impl Scenery {
    /// Any other file has no areas, and so needs none.
    pub fn beside(file: &SourceFile<'_>) -> Self {
        if Catalogue::named(file.path.file_name()) != Catalogue::Fdat {
            return Self::default();
        }
        Self {
            tile_sets: file.sibling_archive("RTMD.T"),
            models: file.sibling_archive("MO.T"),
        }
    }
}

impl Exporter {
    /// Whether the area is one that is exported only if the caller names a tile set.
    pub(super) fn leaves_out(&self, area: usize) -> bool {
        area == LEFTOVER_AREA && !self.tile_sets.contains_key(&area)
    }
}

impl Surroundings<'_> {
    pub(super) fn area(&self, area: &Area) -> Result<Converted> {
        let number = area.number();
        let slot = self
            .exporter
            .tile_sets
            .get(&number)
            .copied()
            .unwrap_or(number);
        let Scenery { tile_sets, models } = &self.scenery;
        let tile_set = tile_sets.as_ref().map(|archive| tile_set_in(archive, slot));
        let models = models.as_ref().map(|archive| archive.source().as_slice());
        let vram = self.library.vram_of_area(slot);
        let options = self.exporter.options.textures(&vram);
        let (glb, warnings) = area.to_glb(tile_set.as_ref(), models, &options)?;
        Ok((glb, self.library.explained(warnings)))
    }
}

/// The tile set in a slot of `RTMD.T`. One that cannot be read has no shapes, which the area then
/// warns of.
fn tile_set_in(rtmd: &t::Archive<Vec<u8>>, slot: usize) -> Tmd {
    let parsed = rtmd
        .get(slot)
        .and_then(|entry| Tmd::parse(entry.bytes()).ok());
    parsed.unwrap_or_else(|| Tmd::new(Vec::new()))
}
