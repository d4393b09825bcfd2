//! Checking the tiles that were edited.

use std::collections::HashMap;

use super::member::{AREA_COUNT, OBJECT_CLASSES, Payload};
use super::{
    Arguments, Database, Object, ObjectClass, Population, TableError, TableWarning, Tile, TileGrid,
};
use crate::console::tmd::Tmd;
use crate::error::Result;
use crate::game::t;
use crate::raw::halfwords_of;
use crate::report::grouped_warnings;
use crate::warning::Warning;

/// The member of an area's map that has its collision shapes.
const COLLISION_SHAPES: usize = 1;
/// The behaviours of the doors that copy blocks of cells.
const COPYING_DOORS: [u8; 2] = [3, 4];

/// A cell's x and z.
type Cell = [u8; 2];

impl TileGrid {
    /// Checks the tiles that were changed since the grid was read from `fdat`. `tile_set` is the
    /// area's entry of `RTMD.T`, if that is at hand.
    ///
    /// Fails on `quarter_turns` above 3, and on a collision shape that the area lacks. Warns of a
    /// shape without a model, a new shape with the old collision shape, an elevation that moves
    /// something, and a cell that a door overwrites or copies.
    pub fn check_edits<B: AsRef<[u8]>>(
        &self,
        fdat: &t::Archive<B>,
        tile_set: Option<&Tmd>,
    ) -> Result<Vec<Warning>> {
        let old = Self::from_payload(self.stored.clone())?;
        let checker = Checker {
            collision_offsets: halfwords_of(self.stored.member(COLLISION_SHAPES))
                .take(256)
                .collect(),
            shape_count: tile_set.map(|tile_set| tile_set.objects().len()),
            usual_collision: usual_collision_shapes(&old),
            dependants: Dependants::of(fdat, self.slot() / 3),
        };

        let mut warnings = Vec::new();
        for (index, (before, after)) in old.cells.iter().zip(&self.cells).enumerate() {
            let cell = Self::position_of(index);
            for (layer, (&before, &after)) in (1..).zip(before.iter().zip(after)) {
                if before == after {
                    continue;
                }
                let place = format!("cell ({}, {}), layer {layer}", cell[0], cell[1]);
                checker
                    .check_values(before, after)
                    .map_err(|cause| cause.at(&place))?;
                for warning in checker.warnings(cell, layer, before, after) {
                    warnings.push(warning.at(&place));
                }
            }
        }
        Ok(grouped_warnings(warnings))
    }
}

struct Checker {
    /// For each collision shape; 0 if the area does not have it.
    collision_offsets: Vec<u16>,
    shape_count: Option<usize>,
    usual_collision: HashMap<u8, u8>,
    dependants: Dependants,
}

impl Checker {
    /// A value that the tile had already is accepted.
    fn check_values(&self, before: Tile, after: Tile) -> Result<(), TableError> {
        if after.quarter_turns > 3 && after.quarter_turns != before.quarter_turns {
            let found = after.quarter_turns;
            return Err(TableError::QuarterTurns { found });
        }
        let shape = after.collision_shape;
        let offset = self.collision_offsets.get(usize::from(shape));
        if shape != before.collision_shape && offset.is_none_or(|&offset| offset == 0) {
            return Err(TableError::MissingCollisionShape { shape });
        }
        Ok(())
    }

    fn warnings(&self, cell: Cell, layer: u8, before: Tile, after: Tile) -> Vec<TableWarning> {
        let mut warnings = Vec::new();
        if after.shape != before.shape {
            warnings.extend(self.shape_warning(before, after));
        }
        let dependants = &self.dependants;
        if after.elevation != before.elevation {
            warnings.extend(dependants.standing.get(&(cell, layer)).cloned());
            warnings.extend(dependants.arrivals.get(&(cell, before.elevation)).cloned());
        }
        warnings.extend(dependants.doors.get(&cell).cloned());
        warnings
    }

    fn shape_warning(&self, before: Tile, after: Tile) -> Option<TableWarning> {
        let shape = after.shape;
        if let Some(count) = self.shape_count
            && after.is_drawn()
            && usize::from(shape) >= count
        {
            return Some(TableWarning::MissingShape { shape, count });
        }
        let usual = self.usual_collision.get(&shape).copied();
        // Many shapes differ only in their textures, and rightly share a collision shape.
        let is_usual = usual == Some(after.collision_shape);
        let is_unchanged = after.collision_shape == before.collision_shape;
        (is_unchanged && !is_usual).then_some(TableWarning::CollisionUnchanged { usual })
    }
}

/// The most common collision shape of each shape in `grid`. The lowest number wins a tie.
fn usual_collision_shapes(grid: &TileGrid) -> HashMap<u8, u8> {
    let mut counts = HashMap::<_, usize>::new();
    for tile in grid.cells.as_flattened() {
        *counts
            .entry((tile.shape, tile.collision_shape))
            .or_default() += 1;
    }
    let mut pairs: Vec<_> = counts.into_iter().collect();
    pairs.sort_unstable_by_key(|&((_, collision), count)| (count, u8::MAX - collision));
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// What depends on an area's tiles, each as the warning that an edit of them gets.
#[derive(Default)]
struct Dependants {
    /// By cell and layer.
    standing: HashMap<(Cell, u8), TableWarning>,
    /// By cell and elevation.
    arrivals: HashMap<(Cell, u8), TableWarning>,
    doors: HashMap<Cell, TableWarning>,
}

impl Dependants {
    /// Tables that cannot be read add nothing, because the grid can be edited without them.
    fn of<B: AsRef<[u8]>>(fdat: &t::Archive<B>, area: usize) -> Self {
        let database = Payload::read(fdat, Database::SLOT);
        let classes = database.and_then(|database| OBJECT_CLASSES.read(&database));
        let classes = classes.as_ref().map_or(&[][..], |classes| classes);

        let mut dependants = Self::default();
        for number in 0..AREA_COUNT {
            let Ok(population) = Population::read(fdat, number) else {
                continue;
            };
            if number == area {
                dependants.add_standing(&population);
            }
            for (index, object) in population.objects.iter().enumerate() {
                let class = classes.get(usize::from(object.id));
                match class.filter(|_| object.is_used()) {
                    Some(class) if number == area => dependants.add_door(index, object, class),
                    Some(class) => dependants.add_arrival(area, [number, index], object, class),
                    None => {}
                }
            }
        }
        dependants
    }

    fn add_standing(&mut self, population: &Population) {
        let mut add = |what, index, cell, layer| {
            // As in the game, every layer but 1 is layer 2.
            let layer = if layer == 1 { 1 } else { 2 };
            let warning = TableWarning::MovesWithTile { what, index };
            self.standing.entry((cell, layer)).or_insert(warning);
        };
        for (index, creature) in population.creatures.iter().enumerate() {
            if creature.is_used() {
                let cell = [creature.cell_x, creature.cell_z];
                add("creature", index, cell, creature.layer);
            }
        }
        for (index, object) in population.objects.iter().enumerate() {
            if object.is_used() {
                add(
                    "object",
                    index,
                    [object.cell_x, object.cell_z],
                    object.layer,
                );
            }
        }
        for (index, effect) in population.effects.iter().enumerate() {
            if effect.is_used() {
                add(
                    "effect",
                    index,
                    [effect.cell_x, effect.cell_z],
                    effect.layer,
                );
            }
        }
    }

    /// The size of a door's block is not known, so only the cells that it names are covered.
    fn add_door(&mut self, index: usize, door: &Object, class: &ObjectClass) {
        if !COPYING_DOORS.contains(&class.behaviour.0) {
            return;
        }
        let [_, to_x, to_z, from_x, from_z, ..] = door.arguments;
        for (cell, is_source) in [([to_x, to_z], false), ([from_x, from_z], true)] {
            let warning = TableWarning::DoorCell {
                object: index,
                is_source,
            };
            self.doors.entry(cell).or_insert(warning);
        }
    }

    /// Adds the spot in the area `target` at which a trigger of another area puts the player.
    fn add_arrival(
        &mut self,
        target: usize,
        [area, object]: [usize; 2],
        trigger: &Object,
        class: &ObjectClass,
    ) {
        if let Arguments::LoadingTrigger {
            area: Some(loaded), ..
        } = trigger.arguments_for(class)
            && usize::from(loaded) == target
        {
            let cell = [trigger.dx as u8, trigger.dz as u8];
            let warning = TableWarning::ArrivalElevation { area, object };
            self.arrivals.insert((cell, trigger.dy as u8), warning);
        }
    }
}
