//! Editing an area's tiles.

use gamearc_kf2::tables::{TableError, TableWarning, Tile, TileGrid};
use gamearc_kf2::{Error, Tmd, Warning, t};
use gamearc_samples::kf2 as samples;

use crate::tables::{archive, differences, table_error, table_warnings, with_member};

fn tile_set() -> Tmd {
    let files = samples::full_game_files();
    let (_, rtmd) = files
        .iter()
        .find(|(path, _)| path.ends_with("RTMD.T"))
        .unwrap();
    Tmd::parse(t::Archive::parse(rtmd).unwrap().get(0).unwrap().bytes()).unwrap()
}

/// Edits layer 2 of a cell.
fn check(area: usize, [x, z]: [u8; 2], edit: fn(&mut Tile)) -> Result<Vec<Warning>, Error> {
    let mut grid = TileGrid::read(&archive(), area).unwrap();
    edit(&mut grid.cell_mut(x, z).unwrap()[1]);
    grid.check_edits(&archive(), Some(&tile_set()))
}

fn warnings(area: usize, cell: [u8; 2], edit: fn(&mut Tile)) -> Vec<TableWarning> {
    table_warnings(&check(area, cell, edit).unwrap())
}

#[test]
fn raising_a_tile_changes_one_byte_and_the_checksum() {
    let cell = [0xff, 0, 0, 0x3f, 0x8f, 0x2b, 0x5a, 1, 0x17, 0x90];
    let fdat = with_member(&samples::full_fdat(), [0, 0], |grid| {
        grid[(80 * 45 + 40) * 10..][..10].copy_from_slice(&cell);
    });
    let old = t::Archive::parse(&fdat).unwrap();
    let mut grid = TileGrid::read(&old, 0).unwrap();
    let tile = &mut grid.cell_mut(40, 45).unwrap()[1];
    assert_eq!(
        (tile.shape, tile.elevation, tile.collision_shape),
        (43, 90, 23)
    );
    tile.elevation = 91;
    assert!(grid.check_edits(&old, None).unwrap().is_empty());
    assert!(grid.cell_mut(80, 0).is_none());

    let mut edit = old.clone().edit();
    edit.set(grid.slot(), grid.to_bytes());
    let new = t::Archive::parse(edit.finish().unwrap().0).unwrap();
    let [before, after] = [old.get(0), new.get(0)].map(|entry| entry.unwrap().bytes());
    assert_eq!(
        t::checksum(after),
        t::checksum(before).wrapping_add(0x1_0000)
    );
    let end = before.len() - 4;
    assert_eq!(differences(&before[..end], &after[..end]), [36410]);
    assert!(new.verify().is_ok());
}

#[test]
fn a_tile_that_the_game_would_misread_is_refused() {
    let turned = table_error(check(0, [39, 27], |tile| tile.quarter_turns = 4));
    assert!(matches!(turned, TableError::QuarterTurns { found: 4, .. }));
    let solid = table_error(check(0, [39, 27], |tile| tile.collision_shape = 26));
    assert!(matches!(
        solid,
        TableError::MissingCollisionShape { shape: 26, .. }
    ));
}

#[test]
fn a_new_shape_needs_a_model_and_its_collision_shape() {
    assert!(matches!(
        *warnings(0, [39, 27], |tile| tile.shape = 1),
        [TableWarning::CollisionUnchanged {
            usual: Some(21),
            ..
        }]
    ));
    let wall = |tile: &mut Tile| (tile.shape, tile.collision_shape) = (1, 21);
    assert_eq!(warnings(0, [39, 27], wall), []);
    let rock = |tile: &mut Tile| (tile.shape, tile.collision_shape) = (255, 63);
    assert_eq!(warnings(0, [39, 27], rock), []);
    assert!(matches!(
        *warnings(0, [39, 27], |tile| tile.shape = 6),
        [TableWarning::MissingShape {
            shape: 6,
            count: 6,
            ..
        }]
    ));
}

#[test]
fn what_depends_on_a_tile_is_named() {
    let raise = |tile: &mut Tile| tile.elevation += 1;
    assert!(matches!(
        *warnings(0, [43, 28], raise),
        [TableWarning::MovesWithTile {
            what: "creature",
            index: 0,
            ..
        }]
    ));
    // The chest in this cell stands on layer 1.
    assert_eq!(warnings(0, [43, 30], raise), []);
    assert!(matches!(
        *warnings(1, [12, 70], raise),
        [TableWarning::ArrivalElevation {
            area: 0,
            object: 5,
            ..
        }]
    ));
    for (cell, copies_from_it) in [([13, 70], false), ([2, 3], true)] {
        assert!(matches!(
            *warnings(1, cell, |tile| tile.flags = 1),
            [TableWarning::DoorCell { object: 0, is_source, .. }] if is_source == copies_from_it
        ));
    }
}

#[test]
fn one_mistake_in_many_cells_is_one_warning() {
    let mut grid = TileGrid::read(&archive(), 0).unwrap();
    for x in 0..80 {
        grid.cell_mut(x, 0).unwrap()[0].shape = 0;
    }
    let warnings = grid.check_edits(&archive(), None).unwrap();
    assert!(matches!(*warnings, [Warning::Repeated { count: 80, .. }]));
}
