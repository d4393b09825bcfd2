use gamearc_kf2::mix::{self, Layout};
use gamearc_kf2::t;

use super::{area_rtim, mo, rtim, rtmd, seq, static_mo, tim, tmd, vab_archive, vb, vh};
use crate::Rng;

pub(super) fn mix_of(layout: Layout, members: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut builder = mix::Builder::new(layout);
    for member in members {
        builder.push(member);
    }
    builder.finish().unwrap().0
}

pub(super) fn archive_of(slots: impl IntoIterator<Item = (usize, Vec<u8>)>) -> Vec<u8> {
    let mut builder = t::Builder::new();
    for (slot, payload) in slots {
        builder.set(slot, payload);
    }
    builder.finish().unwrap().0
}

/// Noise, to stand for one of the game's tables.
fn table(len: usize) -> Vec<u8> {
    Rng::new(len as u64).bytes(len)
}

/// The chest, a placeholder, and the tower.
pub fn model_pack() -> Vec<u8> {
    mix_of(Layout::ModelPack, [mo(), Vec::new(), static_mo()])
}

/// A raw table, a picture, a model pack, and a table whose length is no multiple of 4.
pub fn sized_mix() -> Vec<u8> {
    mix_of(Layout::Sized, [table(96), tim(), model_pack(), table(38)])
}

/// A picture, a sound bank and two pieces of music, with a zero after each of those, like the
/// game's opening.
pub fn sizeless_mix() -> Vec<u8> {
    let mut file = mix_of(Layout::Sizeless, [tim(), vh(), vb(), seq(), seq()]);
    file.push(0);
    file
}

/// A T archive of every kind of entry. Slots 0 to 13: RTIM, TIM, empty, TMD, MO, RTIM, RTMD, sized
/// MIX, sizeless MIX, VH, VB, SEQ, raw, empty.
pub fn archive() -> Vec<u8> {
    let pictures_and_models = [rtim(), tim(), Vec::new(), tmd(), mo(), area_rtim(), rtmd()];
    let others = [
        sized_mix(),
        sizeless_mix(),
        vh(),
        vb(),
        seq(),
        table(300),
        Vec::new(),
    ];
    archive_of(pictures_and_models.into_iter().chain(others).enumerate())
}

/// An `FDAT.T` of 70 slots: one area, the common textures in 47, the database in 48 and a weapon in
/// 49.
pub fn fdat() -> Vec<u8> {
    let tables = (1..=7).map(|number| table(40 * number));
    let database = tables.chain([model_pack(), model_pack()]);
    // Two addresses, and the instruction that returns.
    let code = [0x8019_0040u32, 0x8019_0080, 0x03e0_0008].map(u32::to_le_bytes);
    archive_of([
        (0, mix_of(Layout::Sized, [table(640), table(130)])),
        (1, mix_of(Layout::Sized, [128, 32, 84, 20].map(table))),
        (2, code.concat()),
        (47, rtim()),
        (48, mix_of(Layout::Sized, database)),
        (49, mo()),
        (69, Vec::new()),
    ])
}

/// The files of a small game, by their paths on its disc.
pub fn game_files() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("CD/COM/FDAT.T", fdat()),
        ("CD/COM/ITEM.T", archive_of([(0, tmd()), (1, tim())])),
        ("CD/COM/MO.T", archive_of([(0, mo()), (128, static_mo())])),
        ("CD/COM/RTIM.T", archive_of([(0, area_rtim())])),
        ("CD/COM/RTMD.T", archive_of([(0, rtmd())])),
        ("CD/COM/VAB.T", vab_archive()),
        ("OP/OP.D", sizeless_mix()),
        ("SYSTEM.CNF", b"BOOT = cdrom:\\SAMPLE.EXE;1\r\n".to_vec()),
    ]
}
