//! The records that put objects, creatures and effects into an area.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::record::{Field, Record, record};
use super::{Behaviour, CreatureClass, ObjectClass};

/// The kind of item that is gold.
const GOLD: u8 = 32;
/// What a byte holds where it says nothing.
pub(super) const NONE: u8 = 255;

/// An item, door, chest, trigger or piece of scenery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Object {
    /// 1 or 2: the tile of the cell whose elevation it has.
    pub layer: u8,
    /// The row of its cell, from the south.
    pub cell_z: u8,
    /// The column of its cell, from the west.
    pub cell_x: u8,
    /// Always 255.
    pub unknown_03: u8,
    /// Its [class](ObjectClass), below 320. Both 255 and 65535 mark an unused record.
    pub id: u16,
    /// With 4096 to a turn: 0 faces north and 1024 east.
    pub yaw: i16,
    /// North from the cell's corner; 1024 is its centre.
    pub dz: i16,
    /// East from the cell's corner; 1024 is its centre.
    pub dx: i16,
    /// Down from the tile's elevation.
    pub dy: i16,
    /// Always 65535.
    pub unknown_0e: u16,
    /// Their meaning depends on the class; see [`arguments_for`](Self::arguments_for).
    pub arguments: [u8; 8],
}
record!(
    Object, 24 bytes:
    layer, cell_z, cell_x, unknown_03, id, yaw, dz, dx, dy, unknown_0e, arguments,
);

/// The meaning of the last eight bytes of an [`Object`]. `None` means a stored 255, which leaves
/// the present value unchanged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arguments {
    /// The angles of an item or sign about x, y and z, with 64 to a turn. They apply in the order
    /// z, x, y. The one about y replaces the yaw, and turns the other way.
    Angles([Option<u8>; 3]),
    /// The amount of gold.
    Gold(u16),
    /// The index of the object in a container, unless it is empty.
    Contents(Option<u16>),
    /// What a trigger loads. Its `dz`, `dx` and `dy` are not offsets. They are the row, column and
    /// elevation of the same spot in the next area, and a `dx` of 255 does not move the player.
    #[non_exhaustive]
    LoadingTrigger {
        /// Its width and depth in cells.
        size: [u8; 2],
        /// The area.
        area: Option<u8>,
        /// The slot of `RTMD.T`.
        tile_set: Option<u8>,
        /// The slot of `RTIM.T`.
        textures: Option<u8>,
        /// The area's sound bank.
        sound_bank: Option<u8>,
        /// The piece of music.
        music: Option<u8>,
    },
    /// A sound that is heard in a block of cells.
    #[non_exhaustive]
    AmbientSound {
        /// The block's width and depth in cells.
        size: [u8; 2],
        /// The sound's number.
        sound: u8,
        /// Its volume.
        volume: u8,
    },
    /// Their meaning is not established.
    Unknown,
}

impl Object {
    /// Whether the record places anything. Used ones may follow an unused one.
    pub fn is_used(&self) -> bool {
        !matches!(self.id, 0x00ff | 0xffff)
    }

    /// What the arguments mean in an object of this class.
    pub fn arguments_for(&self, class: &ObjectClass) -> Arguments {
        let [width, depth, values @ ..] = self.arguments;
        let size = [width, depth];
        let number = u16::from_le_bytes([values[0], values[1]]);
        let optional = values.map(|value| (value != NONE).then_some(value));
        match class.behaviour {
            Behaviour::ITEM if class.item_kind == GOLD => Arguments::Gold(number),
            Behaviour::ITEM | Behaviour::SIGN => {
                Arguments::Angles([optional[0], optional[1], optional[2]])
            }
            Behaviour::LOADING_TRIGGER => Arguments::LoadingTrigger {
                size,
                area: optional[0],
                tile_set: optional[1],
                textures: optional[2],
                sound_bank: optional[3],
                music: optional[4],
            },
            Behaviour::AMBIENT_SOUND => Arguments::AmbientSound {
                size,
                sound: values[0],
                volume: values[1],
            },
            behaviour if behaviour.is_container() => {
                Arguments::Contents((number != u16::MAX).then_some(number))
            }
            _ => Arguments::Unknown,
        }
    }
}

/// A monster or a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Creature {
    /// 0 appears by chance, 1 stays dead once killed, 2 keeps coming back, 3 is a hit box of
    /// another creature, 4 a part with its own hit points, and 5 is summoned. 255 marks an unused
    /// record.
    pub spawning: u8,
    /// One of the area's [classes](CreatureClass), below 40.
    pub class: u8,
    /// Bit 0 uses the yaw; without it the game picks one at random.
    pub flags: u8,
    /// The row of its cell, from the south.
    pub cell_z: u8,
    /// The column of its cell, from the west.
    pub cell_x: u8,
    /// Of appearing; 255 is always.
    pub chance: u8,
    /// The id of the object that it leaves; 255 for none. The game reads it only if `spawning` is 1
    /// and the creature is not attached to another. Spawning 0 and 4 leave the
    /// [class's drop](super::Population::class_drop).
    pub drop: u8,
    /// 1 or 2: the tile of the cell whose elevation it has.
    pub layer: u8,
    /// With 4096 to a turn: 0 faces north and 1024 west, which is the other way from an object's.
    pub yaw: u16,
    /// North from the cell's corner; 1024 is its centre. In an [attached](Self::attachment)
    /// creature it is an index.
    pub dz: i16,
    /// East from the cell's corner; 1024 is its centre.
    pub dx: i16,
    /// Down from the tile's elevation.
    pub dy: i16,
}
record!(
    Creature, 16 bytes:
    spawning, class, flags, cell_z, cell_x, chance, drop, layer, yaw, dz, dx, dy,
);

/// What a creature takes its place from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attachment {
    /// The area's creature with this index.
    Creature(u16),
    /// The area's object with this index.
    Object(u16),
}

/// Where the game looks for the object that a dying creature leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DropSource {
    Own,
    Class,
    Nowhere,
}

impl Creature {
    pub(super) fn drop_source(&self, class: &CreatureClass) -> DropSource {
        match self.spawning {
            3 => DropSource::Nowhere,
            // On loading, the game changes its spawning to 4.
            _ if class.is_attached_to_creature() => DropSource::Class,
            0 | 4 => DropSource::Class,
            1 => DropSource::Own,
            _ => DropSource::Nowhere,
        }
    }

    /// Whether the record places anything. Used ones may follow an unused one.
    pub fn is_used(&self) -> bool {
        self.spawning != NONE
    }

    /// Returns what a creature of this class is attached to. The offsets of an attached creature
    /// are not a position.
    pub fn attachment(&self, class: &CreatureClass) -> Option<Attachment> {
        let index = self.dz as u16;
        if class.is_attached_to_creature() {
            Some(Attachment::Creature(index))
        } else if class.is_attached_to_object() {
            Some(Attachment::Object(index))
        } else {
            None
        }
    }
}

/// A flame, which the game turns to face the camera and blends additively.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Effect {
    /// An index into the second model pack of the database, its member 8. 65535 marks an unused
    /// record.
    pub model: u16,
    /// Frame n is the model's object n.
    pub frame_count: u8,
    /// The ticks for each frame; 0 for a still one.
    pub frame_ticks: u8,
    /// 1 or 2: the tile of the cell whose elevation it has.
    pub layer: u8,
    /// The row of its cell, from the south.
    pub cell_z: u8,
    /// The column of its cell, from the west.
    pub cell_x: u8,
    /// Always 255.
    pub unknown_07: [u8; 3],
    /// North from the cell's corner; 1024 is its centre.
    pub dz: i16,
    /// East from the cell's corner; 1024 is its centre.
    pub dx: i16,
    /// Down from the tile's elevation.
    pub dy: i16,
}
record!(
    Effect, 16 bytes:
    model, frame_count, frame_ticks, layer, cell_z, cell_x, unknown_07, dz, dx, dy,
);

impl Effect {
    /// Whether the record places anything. Used ones may follow an unused one.
    pub fn is_used(&self) -> bool {
        self.model != u16::MAX
    }
}
