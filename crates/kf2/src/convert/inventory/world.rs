//! Listing the tables and areas of `FDAT.T`, and the tables of `GAME.EXE`.

use std::sync::Arc;

use super::listing::Lister;
use super::naming::{Destination, GameFile, TABLES_FOLDER, folder_of_table};
use super::{Content, Listed, Output, Part, Subject};
use crate::convert::json::{ExecutableTable, Table};
use crate::error::Error;
use crate::game::area::Area;
use crate::game::catalogue::Catalogue;
use crate::game::executable::{self, Executable, TextTable};
use crate::game::role::{Purpose, Role};
use crate::game::t;
use crate::game::tables::TileGrid;
use crate::game::tables::member::AREA_COUNT;
use crate::game::walk::ItemPath;
use crate::game::walk::files::SourceFile;

type Fdat = t::Archive<Vec<u8>>;

impl Lister<'_> {
    pub(super) fn list_fdat(&mut self) {
        let Some(fdat) = fdat_of(self.file).map(Arc::new) else {
            return;
        };
        let game = self.names.next_game(GameFile::Fdat);
        for table in Table::all() {
            match table.check(&fdat) {
                Ok(()) => self.add_table(&fdat, table, game),
                Err(cause @ Error::TableLength { .. }) => self.fault_in_file(cause),
                // The slot is empty, or the walk has reported its damage.
                Err(_) => {}
            }
        }
        for number in 0..AREA_COUNT {
            match Area::read(&fdat, number) {
                Ok(area) => self.add_area(area, game),
                Err(cause @ Error::EmptySlot { .. }) if TileGrid::read(&fdat, number).is_ok() => {
                    self.fault_in_file(cause.in_item(format_args!("area {number}")));
                }
                // There is no such area, or the walk or the tables have reported why not.
                Err(_) => {}
            }
        }
    }

    pub(super) fn list_executable(&mut self) {
        let file = self.file;
        if !executable::is_program(file.bytes) {
            return;
        }
        let executable = match Executable::parse(file.bytes) {
            Ok(executable) => executable,
            Err(cause) => {
                // The disc's other programs have no such tables.
                if file.path.file_name().eq_ignore_ascii_case("GAME.EXE") {
                    (self.visit)(Listed::UnsupportedExecutable(cause.in_item(&file.path)));
                }
                return;
            }
        };
        let game = self.names.next_game(GameFile::Executable);
        let mut outputs = Vec::new();
        for table in ExecutableTable::all() {
            let folder = folder_of_table(table);
            outputs.push(Output {
                part: Part::ExecutableTable(table),
                name: self.claim_at_top(folder, game, &table.to_string()),
                role: Some(Role(Purpose::Table(description_of(table)))),
            });
        }
        self.add_at(&[], Content::Executable(executable), outputs);
    }

    fn add_table(&mut self, fdat: &Arc<Fdat>, table: Table, game: usize) {
        let slot_role = Catalogue::Fdat.role(table.slot(), &[]);
        let output = Output {
            part: Part::Table(table),
            name: self.claim_at_top(TABLES_FOLDER, game, &table.to_string()),
            role: slot_role.and_then(|role| role.member(table.member())),
        };
        let content = Content::Table(Arc::clone(fdat));
        self.add_at(&[table.slot(), table.member()], content, vec![output]);
    }

    fn add_area(&mut self, area: Area, game: usize) {
        let number = area.number();
        let output = Output {
            part: Part::Whole,
            name: self.claim_at_top("areas", game, &format!("{number}.glb")),
            role: Some(Role(Purpose::AreaMap(number))),
        };
        self.add_at(&[3 * number], Content::Area(Box::new(area)), vec![output]);
    }

    /// Adds something that the walk does not count in the progress.
    fn add_at(&mut self, indices: &[usize], content: Content, outputs: Vec<Output>) {
        let item = ItemPath {
            file: self.file.path.file.clone(),
            indices: indices.to_vec(),
        };
        (self.visit)(Listed::from(Subject {
            item,
            size: 0,
            content,
            outputs,
        }));
    }

    fn claim_at_top(&mut self, folder: &str, game: usize, name: &str) -> super::Claimed {
        self.names
            .claim(&Destination::InTopFolder { folder, game, name })
    }

    fn fault_in_file(&mut self, cause: Error) {
        (self.visit)(Listed::Fault(cause.in_item(&self.file.path)));
    }
}

/// The file as an archive, if it is this game's `FDAT.T`. The sister games' have the same name, but
/// more slots or not one table of the right size. Their grids may have the same size.
fn fdat_of(file: &SourceFile<'_>) -> Option<Fdat> {
    let catalogue = Catalogue::named(file.path.file_name());
    if catalogue != Catalogue::Fdat {
        return None;
    }
    let fdat = t::Archive::parse(file.bytes.to_vec()).ok()?;
    let is_this_games = !catalogue.is_of_sister_game(fdat.slot_count())
        && Table::all().any(|table| !table.is_grid() && table.check(&fdat).is_ok());
    is_this_games.then_some(fdat)
}

fn description_of(table: ExecutableTable) -> &'static str {
    match table {
        ExecutableTable::Text(TextTable::Items) => "item names",
        ExecutableTable::Text(TextTable::Spells) => "spell names",
        ExecutableTable::Text(TextTable::Menus) => "menus",
        ExecutableTable::Text(TextTable::Words) => "words of the status pages",
        ExecutableTable::Text(TextTable::CardMessages) => "memory card messages",
        ExecutableTable::Shops => "shops",
    }
}
