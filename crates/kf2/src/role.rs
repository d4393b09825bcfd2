//! What the game keeps in which slot.

use std::fmt;

use crate::{Kind, picture, raw, tmd};

const AREA_BUFFER: usize = 0x11000;
pub(crate) const TILE_SET_BUFFER: usize = 0x37000;
pub(crate) const COMMON_TEXTURES: usize = 47;
/// Where King's Field III has its common textures. King's Field II's `FDAT.T` ends well before.
pub(crate) const SEQUEL_TEXTURES: usize = 96;

const MAP_MEMBERS: [&str; 2] = ["tile grid", "collision shapes"];
const POPULATION_MEMBERS: [&str; 4] =
    ["creature classes", "creatures", "objects", "placed effects"];
const DATABASE_TABLES: [&str; 7] = [
    "object classes",
    "weapons",
    "armour",
    "level table",
    "magic",
    "lighting",
    "sound parameters",
];

/// What the game uses a slot or member for. It displays as a few words, such as `area 3 map`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Role(pub(crate) Use);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Use {
    AreaMap(usize),
    AreaPopulation(usize),
    AreaCode(usize),
    AreaTextures(usize),
    TileSet(usize),
    CommonTextures,
    Textures,
    Database,
    Table(&'static str),
    ModelPack(usize),
    WeaponModel(usize),
    CreatureModel(usize),
    ObjectModel(usize),
    ItemModel,
    ItemPicture,
    Dialogue,
    SoundHeader(usize),
    SoundBody(usize),
    Music(usize),
}

impl Role {
    /// The format that the game expects there.
    pub(crate) fn kind(self) -> Kind {
        match self.0 {
            Use::AreaMap(_) | Use::AreaPopulation(_) | Use::Database => Kind::SizedMix,
            Use::AreaCode(_) | Use::Table(_) => Kind::Raw,
            Use::AreaTextures(_) | Use::CommonTextures | Use::Textures => Kind::Rtim,
            Use::TileSet(_) => Kind::Rtmd,
            Use::ModelPack(_) => Kind::ModelPack,
            Use::WeaponModel(_) | Use::CreatureModel(_) | Use::ObjectModel(_) => Kind::Mo,
            Use::ItemModel => Kind::Tmd,
            Use::ItemPicture | Use::Dialogue => Kind::Tim,
            Use::SoundHeader(_) => Kind::Vh,
            Use::SoundBody(_) => Kind::Vb,
            Use::Music(_) => Kind::Seq,
        }
    }

    /// The length of the fixed buffer that the game reads the entry into, where that is known.
    pub(crate) fn buffer(self) -> Option<usize> {
        match self.0 {
            Use::AreaMap(_) | Use::AreaPopulation(_) => Some(AREA_BUFFER),
            Use::TileSet(_) => Some(TILE_SET_BUFFER),
            _ => None,
        }
    }

    /// The role of a member of the MIX that has this role.
    pub(crate) fn member(self, index: usize) -> Option<Self> {
        let tables: &[&str] = match self.0 {
            Use::Database if matches!(index, 7 | 8) => {
                return Some(Self(Use::ModelPack(index - 7)));
            }
            Use::Database => &DATABASE_TABLES,
            Use::AreaMap(_) => &MAP_MEMBERS,
            Use::AreaPopulation(_) => &POPULATION_MEMBERS,
            _ => &[],
        };
        tables.get(index).map(|name| Self(Use::Table(name)))
    }

    /// A slot that holds some other format is not what its number suggests. Raw data may be the right one, damaged.
    pub(crate) fn suits(self, kind: Kind) -> bool {
        kind == self.kind() || kind == Kind::Raw
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Use::AreaMap(area) => write!(f, "area {area} map"),
            Use::AreaPopulation(area) => write!(f, "area {area} creatures and objects"),
            Use::AreaCode(area) => write!(f, "area {area} code"),
            Use::AreaTextures(area) => write!(f, "area {area} textures"),
            Use::TileSet(area) => write!(f, "area {area} tile set"),
            Use::CommonTextures => f.write_str("common textures"),
            Use::Textures => f.write_str("textures"),
            Use::Database => f.write_str("game database"),
            Use::Table(name) => f.write_str(name),
            Use::ModelPack(number) => write!(f, "model pack {number}"),
            Use::WeaponModel(number) => write!(f, "weapon model {number}"),
            Use::CreatureModel(id) => write!(f, "creature model {id}"),
            Use::ObjectModel(id) => write!(f, "object model {id}"),
            Use::ItemModel => f.write_str("item model"),
            Use::ItemPicture => f.write_str("text picture or map"),
            Use::Dialogue => f.write_str("dialogue picture"),
            Use::SoundHeader(bank) => write!(f, "{} sound header", bank_name(bank)),
            Use::SoundBody(bank) => write!(f, "{} sound body", bank_name(bank)),
            Use::Music(number) => write!(f, "music {number}"),
        }
    }
}

fn bank_name(bank: usize) -> String {
    match bank {
        0 => "common".to_owned(),
        1..32 => format!("area {}", bank - 1),
        32..96 => format!("creature bank {}", bank - 32),
        _ => format!("object bank {}", bank - 96),
    }
}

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
        match file_name.to_ascii_uppercase().trim_end_matches(";1") {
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

    /// The sister games use the name `FDAT.T` for longer archives with other contents.
    pub(crate) fn checked(self, slots: usize, has_sequel_textures: impl FnOnce() -> bool) -> Self {
        if self != Self::Fdat || slots <= SEQUEL_TEXTURES {
            self
        } else if has_sequel_textures() {
            Self::SequelFdat
        } else {
            Self::Unknown
        }
    }

    /// The role of `slot`, which holds `data`.
    pub(crate) fn role(self, slot: usize, data: &[u8]) -> Option<Role> {
        Some(Role(match (self, slot) {
            (Self::Fdat, 0..33) | (Self::SequelFdat, 0..84) => {
                [Use::AreaMap, Use::AreaPopulation, Use::AreaCode][slot % 3](slot / 3)
            }
            (Self::Fdat, COMMON_TEXTURES) | (Self::SequelFdat, SEQUEL_TEXTURES) => {
                Use::CommonTextures
            }
            (Self::Fdat, 48) => Use::Database,
            (Self::Fdat, 49..=66) => Use::WeaponModel(slot - 49),
            (Self::Rtmd, _) => Use::TileSet(slot),
            (Self::Rtim, 0..9) => Use::AreaTextures(slot),
            (Self::Rtim, _) => Use::Textures,
            (Self::Mo, 0..128) => Use::CreatureModel(slot),
            (Self::Mo, _) => Use::ObjectModel(slot - 128),
            // Which slots hold the models is not established, so the signature decides.
            (Self::Item, _) => match raw::word(data, 0)? {
                tmd::SIGNATURE => Use::ItemModel,
                picture::TIM_SIGNATURE => Use::ItemPicture,
                _ => return None,
            },
            (Self::Talk, _) => Use::Dialogue,
            (Self::Vab, 0..320) => [Use::SoundHeader, Use::SoundBody][slot % 2](slot / 2),
            (Self::Vab, 320..=330) => Use::Music(slot - 320),
            _ => return None,
        }))
    }
}
