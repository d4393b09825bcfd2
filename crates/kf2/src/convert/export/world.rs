//! The tables and areas of `FDAT.T`.

use std::sync::Arc;

use super::Exporter;
use super::naming::Destination;
use super::products::Products;
use super::queue::Queue;
use super::textures::Library;
use crate::console::tmd::Tmd;
use crate::convert::json::Table;
use crate::error::Error;
use crate::game::area::Area;
use crate::game::catalogue::Catalogue;
use crate::game::role::{Purpose, Role};
use crate::game::t;
use crate::game::tables::TileGrid;
use crate::game::tables::member::AREA_COUNT;
use crate::game::walk::ItemPath;
use crate::game::walk::files::SourceFile;
use crate::warning::Warning;

/// The area that no tile set fits, and that no trigger leads to.
const LEFTOVER_AREA: usize = 10;

type Fdat<'a> = t::Archive<&'a [u8]>;

/// The file as an archive, if it is this game's `FDAT.T`. The sister games' have the same name, but
/// more slots or not one table of the right size.
pub(crate) fn fdat_of<'a>(file: &SourceFile<'a>) -> Option<Fdat<'a>> {
    let catalogue = Catalogue::named(file.path.file_name());
    if catalogue != Catalogue::Fdat {
        return None;
    }
    let fdat = t::Archive::parse(file.bytes).ok()?;
    let is_this_games = !catalogue.is_of_sister_game(fdat.slot_count())
        && Table::all().any(|table| table.to_json(&fdat).is_ok());
    is_this_games.then_some(fdat)
}

/// Where a table is in `file`, which is `FDAT.T`, and its role.
pub(crate) fn table_item(file: &SourceFile<'_>, table: Table) -> (ItemPath, Option<Role>) {
    let slot_role = Catalogue::Fdat.role(table.slot(), &[]);
    let role = slot_role.and_then(|role| role.member(table.member()));
    (path_in(file, &[table.slot(), table.member()]), role)
}

/// Queues `tables/<name>.json` for each table.
pub(super) fn export_tables(queue: &mut Queue<'_>, file: &SourceFile<'_>, fdat: &Fdat<'_>) {
    for table in Table::all() {
        let (item, role) = table_item(file, table);
        let products = Products::at(item, role);
        match table.to_json(fdat) {
            Ok(text) => queue.push(products, move |products| {
                products.write_to(Destination::of_table(table), text.into_bytes());
                Ok(())
            }),
            Err(cause @ Error::TableLength { .. }) => queue.fault(cause.in_item(&file.path)),
            // The slot is empty, or the walk has reported its damage.
            Err(_) => {}
        }
    }
}

/// Queues `areas/<number>.glb` for each area.
pub(super) fn export_areas<'a>(
    queue: &mut Queue<'a>,
    file: &SourceFile<'_>,
    fdat: &Fdat<'_>,
    exporter: &'a Exporter,
    library: &Arc<Library<'a>>,
) {
    let tile_sets = Arc::new(file.sibling_archive("RTMD.T"));
    let models = Arc::new(file.sibling_archive("MO.T"));
    for number in 0..AREA_COUNT {
        let path = path_in(file, &[3 * number]);
        let Some(area) = read_area(queue, file, fdat, number) else {
            continue;
        };
        let slot = match exporter.tile_sets.get(&number) {
            Some(&named) => named,
            None if number == LEFTOVER_AREA => {
                queue.warn(Warning::LeftoverArea { area: number }.in_item(path));
                continue;
            }
            None => number,
        };

        let tile_sets = Arc::clone(&tile_sets);
        let models = Arc::clone(&models);
        let library = Arc::clone(library);
        let products = Products::at(path, Some(Role(Purpose::AreaMap(number))));
        queue.push(products, move |products| {
            let tile_set = Option::as_ref(&tile_sets).map(|archive| tile_set_in(archive, slot));
            let models = Option::as_ref(&models).map(|archive| archive.source().as_slice());
            let vram = library.vram_of_area(slot);
            let options = exporter.options.textures(&vram);
            let (glb, warnings) = area.to_glb(tile_set.as_ref(), models, &options)?;
            for warning in warnings {
                products.warn(library.explained(warning));
            }
            let destination = Destination::InTopFolder {
                folder: "areas",
                name: format!("{number}.glb"),
            };
            products.write_to(destination, glb);
            Ok(())
        });
    }
}

/// An area, if it can be read. If not, this reports only what the walk and the tables have not.
fn read_area(
    queue: &mut Queue<'_>,
    file: &SourceFile<'_>,
    fdat: &Fdat<'_>,
    number: usize,
) -> Option<Area> {
    let cause = match TileGrid::read(fdat, number) {
        Ok(_) => match Area::read(fdat, number) {
            Ok(area) => return Some(area),
            Err(cause @ Error::EmptySlot { .. }) => cause,
            Err(_) => return None,
        },
        Err(cause @ Error::TableLength { .. }) => cause,
        Err(_) => return None,
    };
    let cause = cause.in_item(format_args!("area {number}"));
    queue.fault(cause.in_item(&file.path));
    None
}

/// The tile set in a slot of `RTMD.T`. One that cannot be read has no shapes, which the area then
/// warns of.
fn tile_set_in(rtmd: &t::Archive<Vec<u8>>, slot: usize) -> Tmd {
    let parsed = rtmd
        .get(slot)
        .and_then(|entry| Tmd::parse(entry.bytes()).ok());
    parsed.unwrap_or_else(|| Tmd::new(Vec::new()))
}

fn path_in(file: &SourceFile<'_>, indices: &[usize]) -> ItemPath {
    ItemPath {
        file: file.path.file.clone(),
        indices: indices.to_vec(),
    }
}
