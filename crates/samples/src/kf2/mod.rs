//! King's Field II files: a tower, a chest that opens, their textures, and containers and discs
//! that hold them.

mod behaviours;
mod containers;
mod disc;
mod executable;
mod models;
mod pictures;
mod scenery;
mod sectors;
mod sound;
mod world;

pub use containers::{archive, fdat, game_files, model_pack, sized_mix, sizeless_mix};
pub use disc::{cue_sheet, full_disc, iso, plain_disc, raw_disc, raw_sectors};
pub use executable::{SPRITES_AT, executable, japanese_executable};
pub use models::{every_packet, mo, rtmd, static_mo, tmd};
pub use pictures::{area_rtim, rtim, tim};
pub use sectors::{mode1_sector, mode2_sector};
pub use sound::{music, seq, vab_archive, vag, vb, vh};
pub use world::{full_fdat, full_game_files};
