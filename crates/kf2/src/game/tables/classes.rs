//! The records that say what a placed object or creature is.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::Damage;
use super::record::{Field, Record, record};

/// What an object does. Only the codes that decide the meaning of [arguments](super::Arguments) or
/// the way of drawing have constants.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct Behaviour(pub u8);

impl Behaviour {
    /// A sign, which may be turned about every axis.
    pub const SIGN: Self = Self(13);
    /// A sound that is heard in a block of cells.
    pub const AMBIENT_SOUND: Self = Self(31);
    /// Something to pick up.
    pub const ITEM: Self = Self(64);
    /// A block of cells that loads another area, or its textures or sounds.
    pub const LOADING_TRIGGER: Self = Self(224);
    /// A model that is drawn around the camera.
    pub const SKY: Self = Self(240);

    /// Whether the object holds another.
    pub fn is_container(self) -> bool {
        matches!(self.0, 5 | 8 | 9 | 21 | 22)
    }

    /// Whether the game ever draws the object's model.
    pub fn is_drawn(self) -> bool {
        !matches!(self.0, 11 | 20 | 21 | 31 | 224..=226)
    }

    /// Whether the object may be hidden until something reveals it.
    pub fn may_start_hidden(self) -> bool {
        matches!(self.0, 5 | 81 | 84 | 89)
    }
}

impl Record for Behaviour {
    fn as_field(&mut self) -> Field<'_> {
        self.0.as_field()
    }
}

/// What all objects with one id share. Their model is in slot 128 + id of `MO.T`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct ObjectClass {
    /// What they do.
    pub behaviour: Behaviour,
    /// 32 is gold, and 16 to 25 choose how an item falls when it is dropped.
    pub item_kind: u8,
    /// The bank's number less 96; 255 for none.
    pub sound_bank: u8,
    /// Bits for drawing and interaction.
    pub flags: u8,
    /// In world units; 0 for none.
    pub collision_radius: u16,
    /// The distance within which the player can use one.
    pub use_radius: u16,
    /// In world units.
    pub height: u16,
    /// Moves them in the order of drawing.
    pub draw_order_bias: u16,
    /// Its meaning depends on the behaviour.
    pub data: [u8; 12],
}
record!(
    ObjectClass, 24 bytes:
    behaviour, item_kind, sound_bank, flags, collision_radius, use_radius, height, draw_order_bias,
    data,
);

/// What the creatures of one kind share within an area.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct CreatureClass {
    /// A slot of `MO.T` below 128. From 128 to 254 there is no model: the game uses 254 for hit
    /// boxes. 255 ends the list of classes.
    pub model: u8,
    /// Of unknown meaning.
    pub unknown_01: u8,
    /// How well it stands a blow.
    pub knockback_resistance: u8,
    /// How fast it moves.
    pub speed: u8,
    /// How fast its turning picks up.
    pub turn_acceleration: u8,
    /// How fast its rising and falling pick up.
    pub vertical_acceleration: u8,
    /// The damage of touching it.
    pub contact_damage: u8,
    /// Each bank's number less 32; 255 for none.
    pub sound_banks: [u8; 2],
    /// A signed number that moves it in the order of drawing.
    pub unknown_09: u8,
    /// In cells from the player.
    pub appear_distance: u8,
    /// In cells from the player.
    pub disappear_distance: u8,
    /// Its x, y and z from the creature that it is attached to.
    pub attachment_offset: [i16; 3],
    /// In world units.
    pub collision_radius: u16,
    /// In world units.
    pub height: u16,
    /// Two little-endian angles, with 4096 for any direction. A blow lands only if the player faces
    /// the creature within the first, and counts only if it comes from within the second of the
    /// creature's front.
    pub unknown_16: [u8; 4],
    /// Its hit points. In a hit box it is the vertex to attach to.
    pub hp: u16,
    /// In a hit box, its vertical offset as a signed little-endian number.
    pub unknown_1c: [u8; 2],
    /// What killing it gives.
    pub experience: u16,
    /// What it withstands.
    pub defence: Damage,
    /// What it typically drops.
    pub gold: u16,
    /// Of its model, with 4096 for 1.
    pub scale: u16,
    /// Bit 4 attaches it to a creature and bit 16 to an object; see
    /// [`Creature::attachment`](super::Creature::attachment).
    pub flags: u32,
    /// In bytes from the start of the 8192 bytes of behaviour data that follow the classes; -1 for
    /// none. They mean nothing in another area, so copy a class with
    /// [`Population::copy_class`](super::Population::copy_class).
    pub behaviour_offsets: [i32; 16],
}
record!(
    CreatureClass, 120 bytes:
    model, unknown_01, knockback_resistance, speed, turn_acceleration, vertical_acceleration,
    contact_damage, sound_banks, unknown_09, appear_distance, disappear_distance, attachment_offset,
    collision_radius, height, unknown_16, hp, unknown_1c, experience, defence, gold, scale, flags,
    behaviour_offsets,
);

impl CreatureClass {
    /// Whether the game loads a model for it.
    #[cfg(feature = "gltf")]
    pub(crate) fn has_model(&self) -> bool {
        self.model < 128
    }

    pub(super) fn is_attached_to_creature(&self) -> bool {
        self.flags & 0x10 != 0
    }

    pub(super) fn is_attached_to_object(&self) -> bool {
        self.flags & 0x1_0000 != 0
    }
}
