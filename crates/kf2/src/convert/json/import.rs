//! Putting an exported table back into its slot.

use super::Table;
use super::table::Edit;
use crate::console::tmd::Tmd;
use crate::error::{Error, Result};
use crate::game::t;
use crate::warning::Warning;

/// What a table's file asks of the archive.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imported {
    /// The slot of `FDAT.T` that holds the table.
    pub slot: usize,
    /// The slot's new payload, for [`t::Builder::set`]; `None` if the file is unedited, so that
    /// every value in it is the archive's.
    pub payload: Option<Vec<u8>>,
    /// The edits that have no effect, or may not have the intended one.
    pub warnings: Vec<Warning>,
}

/// Compares the `text` of the exported table called `file_name`, such as `weapons.json`, with the
/// archive `fdat`. The text may be in any Unicode encoding, with comments and trailing commas.
///
/// **Several tables share a slot**, and the payload has the others as `fdat` has them. To import
/// more than one, store each payload before the next call and pass the new archive.
///
/// Fails, naming the file, record and field, if a value does not fit or refers to something that
/// the game lacks, or if a record or field was added, removed or moved.
pub fn import(fdat: &[u8], file_name: &str, text: &[u8]) -> Result<Imported> {
    let table = Table::named(file_name).map_err(|cause| cause.in_item(file_name))?;
    import_table(fdat, table, file_name, text, None)
}

/// Like [`import`], for a file that messages call `name`. A grid's shapes are checked against
/// `tile_set`.
pub(crate) fn import_table(
    fdat: &[u8],
    table: Table,
    name: &str,
    text: &[u8],
    tile_set: Option<&Tmd>,
) -> Result<Imported> {
    let in_this_file = |cause: Error| cause.in_item(name);
    let fdat = &t::Archive::parse(fdat).map_err(in_this_file)?;
    let old = table.payload(fdat).map_err(in_this_file)?;
    let edit = Edit {
        text,
        fdat,
        tile_set,
    };
    let (new, warnings) = table.apply(old.clone(), &edit).map_err(in_this_file)?;
    let is_edited = new.member(table.member()) != old.member(table.member());
    let warnings = warnings.into_iter().map(|warning| warning.in_item(name));
    Ok(Imported {
        slot: table.slot(),
        payload: is_edited.then(|| new.into_bytes()),
        warnings: warnings.collect(),
    })
}
