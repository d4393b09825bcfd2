//! Where the game puts an area's tiles, objects, creatures and effects.
//!
//! ```
//! use gamearc_kf2::area::Area;
//! use gamearc_kf2::t;
//!
//! # let file = gamearc_samples::kf2::full_fdat();
//! let archive = t::Archive::parse(file)?; // or `t::Archive::open("CD/COM/FDAT.T")`
//! let area = Area::read(&archive, 0)?;
//! assert_eq!(area.tiles().count(), 43);
//!
//! let creature = &area.population().creatures[0];
//! assert_eq!(area.creature_pose(creature).position, [89088, -11520, 57600]);
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! +X is east, +Y is **down** and +Z is north. A cell is 2048 units square, and the player is 1700
//! tall.

use std::fmt;

use crate::error::Result;
use crate::game::t;
use crate::game::tables::member::{OBJECT_CLASSES, Payload};
use crate::game::tables::{
    Arguments, Attachment, Creature, CreatureClass, Database, Effect, Object, ObjectClass,
    Population, Tile, TileGrid,
};

const CELL_SIDE: i32 = 2048;
const ELEVATION_STEP: i32 = 128;
/// The offsets of a cell's centre, on its floor.
const CENTRE: [i16; 3] = [1024, 0, 1024];
const FULL_TURN: i32 = 4096;
/// Models face south, and a yaw of 0 is north.
const HALF_TURN: i32 = FULL_TURN / 2;
/// What one step of an item's angles is.
const ITEM_ANGLE_STEP: i32 = FULL_TURN / 64;

/// One area of `FDAT.T`, with the parts of the database that its placements depend on.
#[derive(Clone)]
pub struct Area {
    number: usize,
    grid: TileGrid,
    population: Population,
    object_classes: Vec<ObjectClass>,
    #[cfg(feature = "gltf")]
    pub(crate) effect_models: Vec<u8>,
}

/// How a model is put into its area: scaled, then turned about z, x and y, and then moved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pose {
    /// The x, y and z of the model's origin.
    pub position: [i32; 3],
    /// About x, y and z, from 0 to 4095 for a full turn. A quarter turn about x takes +Y to +Z,
    /// about y it takes +X to +Z, and about z it takes +X to +Y.
    pub angles: [u16; 3],
    /// 4096 is the model's own size.
    pub scale: u16,
}

impl Pose {
    /// The [`scale`](Self::scale) that changes nothing.
    pub(crate) const UNSCALED: u16 = 4096;

    fn new(position: [i32; 3], angles: [i32; 3]) -> Self {
        Self {
            position,
            angles: angles.map(|angle| angle.rem_euclid(FULL_TURN) as u16),
            scale: Self::UNSCALED,
        }
    }
}

/// A tile that draws something.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlacedTile {
    /// The column of its cell, from the west.
    pub cell_x: u8,
    /// The row of its cell, from the south.
    pub cell_z: u8,
    /// 1 or 2.
    pub layer: u8,
    /// Its record.
    pub tile: Tile,
    /// Where its shape goes.
    pub pose: Pose,
}

impl Area {
    /// Reads area `number` of `FDAT.T`, which is 0 to 7, or 10 for the leftover area. Fails if the
    /// archive has no such area, or if one of its tables differs in size from the US release.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, number: usize) -> Result<Self> {
        let grid = TileGrid::read(fdat, number)?;
        let population = Population::read(fdat, number)?;
        let database = Payload::read(fdat, Database::SLOT)?;
        Ok(Self {
            number,
            grid,
            population,
            object_classes: OBJECT_CLASSES.read(&database)?.to_vec(),
            // The second model pack.
            #[cfg(feature = "gltf")]
            effect_models: database.member(8).to_vec(),
        })
    }

    /// Its number, which is also the slot of its tile set in `RTMD.T` and of its textures in
    /// `RTIM.T`.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its objects, creatures and effects.
    pub fn population(&self) -> &Population {
        &self.population
    }

    /// Every tile that draws something: those of layer 1 and then of layer 2, each row by row.
    pub fn tiles(&self) -> impl Iterator<Item = PlacedTile> {
        let mut tiles = Vec::new();
        for layer in [1, 2] {
            for cell_z in 0..TileGrid::SIDE {
                for cell_x in 0..TileGrid::SIDE {
                    tiles.extend(self.placed_tile(layer, cell_x, cell_z));
                }
            }
        }
        tiles.into_iter()
    }

    /// The class of an object; `None` if its id is past the table.
    pub fn object_class(&self, object: &Object) -> Option<&ObjectClass> {
        self.object_classes.get(usize::from(object.id))
    }

    /// The class of a creature; `None` if that is past the end of the area's list.
    pub fn creature_class(&self, creature: &Creature) -> Option<&CreatureClass> {
        let classes = self.population.used_classes();
        classes.get(usize::from(creature.class))
    }

    /// Where an object is. A loading trigger is at the corner of its cell. Here and for creatures
    /// and effects, a cell outside the grid has the elevation 0.
    pub fn object_pose(&self, object: &Object) -> Pose {
        let mut offsets = [object.dx, object.dy, object.dz];
        let mut angles = [0, -i32::from(object.yaw), 0];
        let class = self.object_class(object);
        match class.map(|class| object.arguments_for(class)) {
            Some(Arguments::LoadingTrigger { .. }) => offsets = [0; 3],
            Some(Arguments::Angles(steps)) => {
                for (angle, steps) in angles.iter_mut().zip(steps) {
                    if let Some(steps) = steps {
                        *angle = ITEM_ANGLE_STEP * i32::from(steps);
                    }
                }
            }
            _ => {}
        }
        angles[1] += HALF_TURN;
        let position = self.position(object.layer, object.cell_x, object.cell_z, offsets);
        Pose::new(position, angles)
    }

    /// Where a creature starts. An [attached](Creature::attachment) one is put at the centre of its
    /// cell. On slopes and stairs the height is approximate, as the game takes it from the
    /// collision shape.
    pub fn creature_pose(&self, creature: &Creature) -> Pose {
        let mut offsets = [creature.dx, creature.dy, creature.dz];
        let mut yaw = i32::from(creature.yaw);
        let class = self.creature_class(creature);
        if let Some(attachment) = class.and_then(|class| creature.attachment(class)) {
            offsets = CENTRE;
            if matches!(attachment, Attachment::Creature(_)) {
                yaw = 0;
            }
        }
        let position = self.position(creature.layer, creature.cell_x, creature.cell_z, offsets);
        Pose {
            scale: class.map_or(Pose::UNSCALED, |class| class.scale),
            ..Pose::new(position, [0, HALF_TURN + yaw, 0])
        }
    }

    /// Where an effect is. It has no angles, since the game turns it to face the camera.
    pub fn effect_pose(&self, effect: &Effect) -> Pose {
        let offsets = [effect.dx, effect.dy, effect.dz];
        let position = self.position(effect.layer, effect.cell_x, effect.cell_z, offsets);
        Pose::new(position, [0; 3])
    }

    fn placed_tile(&self, layer: u8, cell_x: u8, cell_z: u8) -> Option<PlacedTile> {
        let tile = self.tile(layer, cell_x, cell_z).filter(Tile::is_drawn)?;
        let position = self.position(layer, cell_x, cell_z, CENTRE);
        let turn = -FULL_TURN / 4 * i32::from(tile.quarter_turns & 3);
        Some(PlacedTile {
            cell_x,
            cell_z,
            layer,
            tile,
            pose: Pose::new(position, [0, turn, 0]),
        })
    }

    /// The tile of a cell. As in the game, every layer but 1 is layer 2.
    fn tile(&self, layer: u8, cell_x: u8, cell_z: u8) -> Option<Tile> {
        let [first, second] = self.grid.cell(cell_x, cell_z)?;
        Some(if layer == 1 { first } else { second })
    }

    /// The point at these x, y and z offsets from a tile's corner.
    fn position(&self, layer: u8, cell_x: u8, cell_z: u8, offsets: [i16; 3]) -> [i32; 3] {
        let tile = self.tile(layer, cell_x, cell_z);
        let elevation = tile.map_or(0, |tile| tile.elevation);
        let [dx, dy, dz] = offsets.map(i32::from);
        [
            CELL_SIDE * i32::from(cell_x) + dx,
            -ELEVATION_STEP * i32::from(elevation) + dy,
            CELL_SIDE * i32::from(cell_z) + dz,
        ]
    }
}

impl fmt::Debug for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Area")
            .field("number", &self.number)
            .finish_non_exhaustive()
    }
}
