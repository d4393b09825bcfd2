//! An area's grid, with one cell on each line.

use super::object::{self, Object};
use super::read::read_field;
use super::value::Value;
use crate::error::Result;
use crate::game::tables::record::Record;
use crate::game::tables::{Tile, TileGrid};

pub(super) fn to_json(grid: &TileGrid) -> String {
    let mut lines = Vec::new();
    for (index, cell) in grid.cells.iter().enumerate() {
        let [x, z] = TileGrid::position_of(index);
        let [first, second] = cell.map(tile_to_json);
        lines.push(format!(
            r#"  {{ "index": {index}, "x": {x}, "z": {z}, "layers": [{first}, {second}] }}"#
        ));
    }
    format!("[\n{}\n]\n", lines.join(",\n"))
}

/// An export has over 100,000 tiles, so they do not go through the general writer.
fn tile_to_json(tile: Tile) -> String {
    let Tile {
        shape,
        elevation,
        quarter_turns,
        collision_shape,
        flags,
    } = tile;
    format!(
        "{{ \"shape\": {shape}, \"elevation\": {elevation}, \"quarter_turns\": {quarter_turns}, \
         \"collision_shape\": {collision_shape}, \"flags\": {flags} }}"
    )
}

/// Overwrites the cells of `grid` with those of a file.
pub(super) fn apply(grid: &mut TileGrid, file: &[u8]) -> Result<()> {
    let items = object::records(file, grid.cells.len())?;
    for (index, (cell, item)) in grid.cells.iter_mut().zip(items).enumerate() {
        let [x, z] = TileGrid::position_of(index);
        read_cell(cell, index, item).map_err(|cause| cause.in_item(format!("cell ({x}, {z})")))?;
    }
    Ok(())
}

fn read_cell(cell: &mut [Tile; 2], index: usize, item: Value) -> Result<()> {
    let [x, z] = TileGrid::position_of(index);
    let mut object = Object::new(item, "", &["index", "x", "z", "layers"])?;
    object.check_position("index", index)?;
    object.check_position("x", x.into())?;
    object.check_position("z", z.into())?;
    read_field(cell.as_field(), "layers", object.require("layers")?)
}
