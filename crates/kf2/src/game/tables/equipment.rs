//! The records of the player's weapons, armour, levels and spells.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::record::{Field, Record, record};

/// An amount for each kind of damage: dealt by a weapon or spell, or withstood by a creature.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Damage {
    /// The first physical kind.
    pub slash: u16,
    /// The second physical kind.
    pub chop: u16,
    /// The third physical kind.
    pub stab: u16,
    /// Holy magic.
    pub holy: u16,
    /// Fire magic.
    pub fire: u16,
    /// Earth magic.
    pub earth: u16,
    /// Wind magic.
    pub wind: u16,
    /// Water magic.
    pub water: u16,
}
record!(Damage, 16 bytes: slash, chop, stab, holy, fire, earth, wind, water);

/// What a piece of armour withstands. Unlike [`Damage`] it has poison, and dark in place of holy.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Defence {
    /// Against slashes.
    pub slash: u16,
    /// Against chops.
    pub chop: u16,
    /// Against stabs.
    pub stab: u16,
    /// Against poison.
    pub poison: u16,
    /// Against dark magic.
    pub dark: u16,
    /// Against fire magic.
    pub fire: u16,
    /// Against earth magic.
    pub earth: u16,
    /// Against wind magic.
    pub wind: u16,
    /// Against water magic.
    pub water: u16,
}
record!(Defence, 18 bytes: slash, chop, stab, poison, dark, fire, earth, wind, water);

/// A weapon. Its position in the table is its object id. A phase is a time in the swing, from 0 to
/// 4095.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Weapon {
    /// The [sound effect](super::SoundEffect) of a swing.
    pub sound: u8,
    /// How slowly the power gauge refills.
    pub weight: u8,
    /// Of unknown meaning: 64, or 0 for the bow.
    pub unknown_02: u8,
    /// The [`Spell`] of its first sword magic; 255 for none.
    pub first_spell: u8,
    /// The [`Spell`] of its second sword magic; 255 for none.
    pub second_spell: u8,
    /// How often the first spell is fired.
    pub shots: u8,
    /// The damage of a blow.
    pub attack: Damage,
    /// The ticks between points of HP regained; 0 for none.
    pub hp_regain_ticks: u16,
    /// The ticks between points of MP regained; 0 for none.
    pub mp_regain_ticks: u16,
    /// In world units, of which a cell has 2048.
    pub reach: u16,
    /// The phase that each tick adds.
    pub swing_speed: u16,
    /// The phase at which the blow lands.
    pub hit_phase: u16,
    /// The first phase at which the first spell can be cast.
    pub first_cast_phase: u16,
    /// The last phase at which the first spell can be cast.
    pub last_cast_phase: u16,
    /// The timing of the second attack and of sounds, in a form that is not established.
    pub timing: [u16; 8],
    /// The x, y and z of the model before the camera.
    pub position: [i16; 3],
    /// The index of a vertex of the model, stored after the position.
    pub position_vertex: i16,
    /// The angles of the model, with 4096 to a turn.
    pub rotation: [i16; 3],
    /// The index of a vertex of the model, stored after the rotation.
    pub rotation_vertex: i16,
}
record!(
    Weapon, 68 bytes:
    sound, weight, unknown_02, first_spell, second_spell, shots, attack, hp_regain_ticks,
    mp_regain_ticks, reach, swing_speed, hit_phase, first_cast_phase, last_cast_phase, timing,
    position, position_vertex, rotation, rotation_vertex,
);

/// A helm, plate, shield, glove, boot or charm. Its object id is its position in the table plus
/// [`FIRST_ID`](Self::FIRST_ID).
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Armour {
    /// Not known to be read. The first byte mostly follows the part of the body.
    pub unknown_00: [u8; 2],
    /// What it adds to the defence of its wearer.
    pub defence: Defence,
    /// The ticks between points of HP regained; 0 for none.
    pub hp_regain_ticks: u16,
    /// The ticks between points of HP lost; 0 for none.
    pub hp_loss_ticks: u16,
    /// Not known to be read. It looks like prices, but shops have theirs in the executable.
    pub unknown_18: [u8; 8],
}
record!(Armour, 32 bytes: unknown_00, defence, hp_regain_ticks, hp_loss_ticks, unknown_18);

impl Armour {
    /// The object id of the first record.
    pub const FIRST_ID: u16 = 21;
}

/// One of the player's levels. The first record is level 1 and holds the starting values; the last
/// is junk. The game caps HP, MP, strength and magic at 999, and experience at 999,999.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Level {
    /// The maximum HP at this level: a total, not a gain.
    pub hp: u16,
    /// The maximum MP at this level: a total, not a gain.
    pub mp: u16,
    /// The strength gained on reaching it.
    pub strength_gain: u16,
    /// The magic gained on reaching it.
    pub magic_gain: u16,
    /// The total experience needed to leave it.
    pub experience: u32,
}
record!(Level, 12 bytes: hp, mp, strength_gain, magic_gain, experience);

/// A spell. The first 20 are the player's, and the others belong to swords, arrows and creatures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Spell {
    /// Whether the player knows it; 0 in every record on the disc.
    pub known: u8,
    /// How slowly the magic gauge refills.
    pub weight: u8,
    /// Of unknown meaning.
    pub unknown_02: [u8; 2],
    /// What it inflicts. To judge by the spells' names, 1 is a curse, 3 poison and 4 paralysis.
    pub status: u8,
    /// Of unknown meaning.
    pub unknown_05: u8,
    /// The damage of a hit.
    pub damage: Damage,
    /// The MP that one casting takes.
    pub mp_cost: u16,
    /// Of unknown meaning.
    pub unknown_18: [u8; 2],
}
record!(
    Spell, 26 bytes:
    known, weight, unknown_02, status, unknown_05, damage, mp_cost, unknown_18,
);
