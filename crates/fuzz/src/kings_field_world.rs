use std::collections::HashMap;
use std::sync::LazyLock;

use gamearc::kf2::area::Area;
use gamearc::kf2::json::{self, Table};
use gamearc::kf2::tables::{Database, Population, Tile, TileGrid};
use gamearc::kf2::{Tmd, gltf, t};

/// The sample game's files, by their paths.
static GAME: LazyLock<HashMap<&str, Vec<u8>>> = LazyLock::new(|| {
    gamearc_samples::kf2::full_game_files()
        .into_iter()
        .collect()
});

static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| {
    let is_in_sample = |table: &Table| matches!(table.slot(), 1 | Database::SLOT);
    Table::all().filter(is_in_sample).collect()
});

/// The table of the sample game that the first byte of an input chooses.
pub fn chosen_table(choice: u8) -> Table {
    TABLES[usize::from(choice) % TABLES.len()]
}

/// Reads the tables of an `FDAT.T`. The first byte chooses the one that goes through JSON.
pub fn kf2_tables(bytes: &[u8]) {
    let Some((&choice, fdat)) = bytes.split_first() else {
        return;
    };
    let Ok(archive) = t::Archive::parse(fdat) else {
        return;
    };
    let stored = |slot| archive.get(slot).unwrap().bytes();
    if let Ok(database) = Database::read(&archive) {
        assert!(stored(Database::SLOT).starts_with(&database.to_bytes()));
    }
    if let Ok(population) = Population::read(&archive, 0) {
        assert!(stored(population.slot()).starts_with(&population.to_bytes()));
    }
    let table = chosen_table(choice);
    if let Ok(text) = table.to_json(&archive) {
        let imported = json::import(fdat, &table.to_string(), text.as_bytes()).unwrap();
        assert!(imported.payload.is_none() && imported.warnings.is_empty());
    }
}

/// Imports a table's file into the sample game. The first byte chooses the table.
pub fn kf2_table_json(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let fdat = &GAME["CD/COM/FDAT.T"];
    let name = chosen_table(choice).to_string();
    let Ok(imported) = json::import(fdat, &name, text) else {
        return;
    };
    let Some(payload) = imported.payload else {
        return;
    };
    let mut edit = t::Archive::parse(fdat).unwrap().edit();
    edit.set(imported.slot, payload);
    let (edited, _) = edit.finish().unwrap();
    assert_eq!(edited.len(), fdat.len());
    assert!(
        json::import(&edited, &name, text)
            .unwrap()
            .payload
            .is_none()
    );
}

/// Edits the sample's grid. Its file is too long to mutate freely, so each eight bytes of the input
/// are a cell's x and z, a layer, and a tile. The JSON must give the same result.
pub fn kf2_grid(bytes: &[u8]) {
    let fdat = &GAME["CD/COM/FDAT.T"];
    let archive = t::Archive::parse(fdat).unwrap();
    let mut grid = TileGrid::read(&archive, 0).unwrap();
    let (edits, _) = bytes.as_chunks();
    for &[
        x,
        z,
        layer,
        shape,
        elevation,
        quarter_turns,
        collision_shape,
        flags,
    ] in edits
    {
        if let Some(cell) = grid.cell_mut(x, z) {
            cell[usize::from(layer % 2)] = Tile {
                shape,
                elevation,
                quarter_turns,
                collision_shape,
                flags,
            };
        }
    }
    let is_accepted = grid.check_edits(&archive, None).is_ok();

    let mut edit = archive.edit();
    edit.set(grid.slot(), grid.to_bytes());
    let edited = t::Archive::parse(edit.finish().unwrap().0).unwrap();
    let name = "area0-tiles.json";
    let text = Table::named(name).unwrap().to_json(&edited).unwrap();
    let imported = json::import(fdat, name, text.as_bytes());
    assert_eq!(imported.is_ok(), is_accepted);
    if let Some(payload) = imported.ok().and_then(|imported| imported.payload) {
        assert!(payload == grid.to_bytes());
    }
}

/// Exports the sample's area after damaging its files. Their tables have fixed sizes, which free
/// mutation would seldom keep, so each four bytes of the input are an offset and a byte to put
/// there.
pub fn kf2_area(bytes: &[u8]) {
    let files = ["CD/COM/FDAT.T", "CD/COM/RTMD.T", "CD/COM/MO.T"].map(|path| &GAME[path][..]);
    let mut damaged = files.concat();
    let (edits, _) = bytes.as_chunks();
    for &[low, middle, high, byte] in edits {
        let offset = u32::from_le_bytes([low, middle, high, 0]) as usize % damaged.len();
        damaged[offset] = byte;
    }
    let (fdat, rest) = damaged.split_at(files[0].len());
    let (rtmd, models) = rest.split_at(files[1].len());

    let Ok(area) = t::Archive::parse(fdat).and_then(|fdat| Area::read(&fdat, 0)) else {
        return;
    };
    let tile_set = Tmd::parse(&rtmd[t::SECTOR..]).ok();
    if let Ok((glb, _)) = area.to_glb(tile_set.as_ref(), Some(models), &gltf::Options::new()) {
        let json_len = u32::from_le_bytes(*glb[12..].first_chunk().unwrap()) as usize;
        let scene: serde_json::Value = serde_json::from_slice(&glb[20..][..json_len]).unwrap();
        let nodes = scene["nodes"].as_array().unwrap();
        let placed = nodes.iter().filter(|node| node["extras"].is_object());
        // All but the root and its five groups.
        assert_eq!(placed.count(), nodes.len() - 6);
    }
}
