//! What the game uses a slot or member for.

use std::fmt;

use super::tables::labels;
use crate::kind::Kind;

const AREA_BUFFER: usize = 0x11000;
const AREA_CODE_BUFFER: usize = 0x14000;
const WEAPON_MODEL_BUFFER: usize = 0xf800;
const MODEL_PACK_BUFFERS: [usize; 2] = [0x1960, 0x15000];
pub(crate) const TILE_SET_BUFFER: usize = 0x37000;
const AREA_SOUND_HEADER_BUFFER: usize = 0x2800;
const SOUND_HEADER_BUFFER: usize = 0x1000;
const MUSIC_BUFFER: usize = 0x3000;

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
pub struct Role(pub(crate) Purpose);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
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
    /// A picture of `ITEM.T`, by its slot.
    ItemPicture(usize),
    Dialogue,
    /// A page of dialogue, with the model of the creature whose first page is the nearest before it.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only an export reads the speakers")
    )]
    Speech {
        speaker: u8,
        is_first_page: bool,
    },
    /// A single picture, with what it shows.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only an export names single pictures")
    )]
    Picture(&'static str),
    SoundHeader(usize),
    SoundBody(usize),
    Music(usize),
}

impl Role {
    /// The format that the game expects there.
    pub(crate) fn kind(self) -> Kind {
        match self.0 {
            Purpose::AreaMap(_) | Purpose::AreaPopulation(_) | Purpose::Database => Kind::SizedMix,
            Purpose::AreaCode(_) | Purpose::Table(_) => Kind::Raw,
            Purpose::AreaTextures(_) | Purpose::CommonTextures | Purpose::Textures => Kind::Rtim,
            Purpose::TileSet(_) => Kind::Rtmd,
            Purpose::ModelPack(_) => Kind::ModelPack,
            Purpose::WeaponModel(_) | Purpose::CreatureModel(_) | Purpose::ObjectModel(_) => {
                Kind::Mo
            }
            Purpose::ItemModel => Kind::Tmd,
            Purpose::ItemPicture(_)
            | Purpose::Dialogue
            | Purpose::Speech { .. }
            | Purpose::Picture(_) => Kind::Tim,
            Purpose::SoundHeader(_) => Kind::Vh,
            Purpose::SoundBody(_) => Kind::Vb,
            Purpose::Music(_) => Kind::Seq,
        }
    }

    /// The length of the fixed buffer that the game reads the entry or member into, if known.
    pub(crate) fn buffer(self) -> Option<usize> {
        match self.0 {
            Purpose::AreaMap(_) | Purpose::AreaPopulation(_) => Some(AREA_BUFFER),
            Purpose::AreaCode(_) => Some(AREA_CODE_BUFFER),
            Purpose::ModelPack(number) => MODEL_PACK_BUFFERS.get(number).copied(),
            Purpose::TileSet(_) => Some(TILE_SET_BUFFER),
            Purpose::WeaponModel(_) => Some(WEAPON_MODEL_BUFFER),
            Purpose::SoundHeader(1..32) => Some(AREA_SOUND_HEADER_BUFFER),
            Purpose::SoundHeader(_) => Some(SOUND_HEADER_BUFFER),
            Purpose::Music(_) => Some(MUSIC_BUFFER),
            _ => None,
        }
    }

    /// The role of a member of the MIX that has this role.
    pub(crate) fn member(self, index: usize) -> Option<Self> {
        let purpose = match (self.0, index) {
            (Purpose::Database, 7 | 8) => Purpose::ModelPack(index - 7),
            (Purpose::Database, _) => Purpose::Table(DATABASE_TABLES.get(index)?),
            (Purpose::AreaMap(_), _) => Purpose::Table(MAP_MEMBERS.get(index)?),
            (Purpose::AreaPopulation(_), _) => Purpose::Table(POPULATION_MEMBERS.get(index)?),
            _ => return None,
        };
        Some(Self(purpose))
    }

    /// Whether data of this kind can have the role. Raw data can, as it may be the right format,
    /// damaged.
    pub(crate) fn suits(self, kind: Kind) -> bool {
        kind == self.kind() || kind == Kind::Raw
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Purpose::AreaMap(area) => write!(f, "area {area} map"),
            Purpose::AreaPopulation(area) => write!(f, "area {area} creatures and objects"),
            Purpose::AreaCode(area) => write!(f, "area {area} code"),
            Purpose::AreaTextures(area) => write!(f, "area {area} textures"),
            Purpose::TileSet(area) => write!(f, "area {area} tile set"),
            Purpose::CommonTextures => f.write_str("common textures"),
            Purpose::Textures => f.write_str("textures"),
            Purpose::Database => f.write_str("game database"),
            Purpose::Table(name) | Purpose::Picture(name) => f.write_str(name),
            Purpose::ModelPack(number) => write!(f, "model pack {number}"),
            Purpose::WeaponModel(number) => write!(f, "weapon model {number}"),
            Purpose::CreatureModel(id) => write!(f, "creature model {id}"),
            Purpose::ObjectModel(id) => write!(f, "object model {id}"),
            Purpose::ItemModel => f.write_str("item model"),
            Purpose::ItemPicture(slot) => f.write_str(&item_picture_name(slot)),
            Purpose::Speech {
                speaker,
                is_first_page,
            } => {
                // The scripts that choose the later pages are not decoded.
                let certainty = if is_first_page { "" } else { ", probably" };
                write!(
                    f,
                    "dialogue picture{certainty} of {}",
                    creature_name(speaker)
                )
            }
            Purpose::Dialogue => f.write_str("dialogue picture"),
            Purpose::SoundHeader(bank) => write!(f, "{} sound header", bank_name(bank)),
            Purpose::SoundBody(bank) => write!(f, "{} sound body", bank_name(bank)),
            Purpose::Music(number) => write!(f, "music {number}"),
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

/// What the picture in a slot of `ITEM.T` shows.
fn item_picture_name(slot: usize) -> String {
    const FIRST_MAP_ITEM: usize = 67;
    match slot {
        120..240 => format!("sign {}", slot - 120),
        240..360 => format!("description of {}", creature_name((slot - 240) as u8)),
        360..480 => format!("description of {}", item_name(slot - 360)),
        480..504 => {
            let map = item_name(FIRST_MAP_ITEM + (slot - 480) / 8);
            let area = slot % 8;
            let label = labels::area(area).unwrap_or_default();
            format!("{map} of area {area} ({label})")
        }
        510..548 => format!("place name {}", slot - 510),
        _ => "text picture or map".to_owned(),
    }
}

fn creature_name(model: u8) -> String {
    labels::creature(model).map_or_else(|| format!("creature model {model}"), String::from)
}

fn item_name(id: usize) -> String {
    labels::object(id as u16).map_or_else(|| format!("item {id}"), String::from)
}
