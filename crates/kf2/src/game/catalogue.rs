//! The game's archives by name, and the role of each slot in them.

use super::role::{Purpose, Role};
use crate::console::{picture, tmd};
use crate::raw;

/// The slot of `FDAT.T` with the textures that every area uses.
pub(crate) const COMMON_TEXTURES: usize = 47;
/// Where King's Field III has its common textures. King's Field II's `FDAT.T` ends well before.
pub(crate) const SEQUEL_TEXTURES: usize = 96;

/// One of the game's archives, known by its file name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Catalogue {
    Unknown,
    Fdat,
    /// The `FDAT.T` of King's Field III.
    SequelFdat,
    Rtmd,
    Rtim,
    Mo,
    Item,
    Talk,
    Vab,
}

impl Catalogue {
    pub(crate) fn named(file_name: &str) -> Self {
        let name = without_folders(file_name).to_ascii_uppercase();
        match name.trim_end_matches(";1") {
            "FDAT.T" => Self::Fdat,
            "RTMD.T" => Self::Rtmd,
            "RTIM.T" => Self::Rtim,
            "MO.T" => Self::Mo,
            "ITEM.T" | "ITEM0.T" | "ITEM1.T" | "ITEM2.T" => Self::Item,
            "TALK.T" | "TALK0.T" | "TALK1.T" | "TALK2.T" => Self::Talk,
            "VAB.T" => Self::Vab,
            _ => Self::Unknown,
        }
    }

    /// Whether an archive of this name and length cannot be King's Field II's. The sister games use
    /// the name `FDAT.T` for longer archives with other contents.
    pub(crate) fn is_of_sister_game(self, slots: usize) -> bool {
        self == Self::Fdat && slots > SEQUEL_TEXTURES
    }

    /// The role of `slot`, which holds `data`.
    pub(crate) fn role(self, slot: usize, data: &[u8]) -> Option<Role> {
        let purpose = match (self, slot) {
            (Self::Fdat, 0..33) | (Self::SequelFdat, 0..84) => match slot % 3 {
                0 => Purpose::AreaMap(slot / 3),
                1 => Purpose::AreaPopulation(slot / 3),
                _ => Purpose::AreaCode(slot / 3),
            },
            (Self::Fdat, COMMON_TEXTURES) | (Self::SequelFdat, SEQUEL_TEXTURES) => {
                Purpose::CommonTextures
            }
            (Self::Fdat, 48) => Purpose::Database,
            (Self::Fdat, 49..=66) => Purpose::WeaponModel(slot - 49),
            (Self::Rtmd, _) => Purpose::TileSet(slot),
            (Self::Rtim, 0..9) => Purpose::AreaTextures(slot),
            (Self::Rtim, _) => Purpose::Textures,
            (Self::Mo, 0..128) => Purpose::CreatureModel(slot),
            (Self::Mo, _) => Purpose::ObjectModel(slot - 128),
            // Which slots hold the models is not established, so the signature decides.
            (Self::Item, _) => match raw::word(data, 0)? {
                tmd::SIGNATURE => Purpose::ItemModel,
                picture::TIM_SIGNATURE => Purpose::ItemPicture(slot),
                _ => return None,
            },
            (Self::Talk, _) => Purpose::Dialogue,
            (Self::Vab, 0..320) if slot.is_multiple_of(2) => Purpose::SoundHeader(slot / 2),
            (Self::Vab, 0..320) => Purpose::SoundBody(slot / 2),
            (Self::Vab, 320..=330) => Purpose::Music(slot - 320),
            _ => return None,
        };
        Some(Role(purpose))
    }
}

/// The last component of a path with either kind of slash.
pub(crate) fn without_folders(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// If `path` is that of an `OP.D`: the path of the `OPU.D` that the US release shows in its place.
pub(crate) fn us_title_screen_beside(path: &str) -> Option<String> {
    let name = without_folders(path);
    let folder = path.strip_suffix(name)?;
    name.eq_ignore_ascii_case("OP.D")
        .then(|| format!("{folder}OPU.D"))
}
