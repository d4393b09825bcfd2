//! Making the edits of one file of the game, in memory.
//!
//! The file's containers are parsed once and each checksum is updated once, however many edits
//! there are.

use gamearc_core::{Image, fs};

use super::game::Game;
use super::input::{Input, to_import};
use crate::console::tmd::Tmd;
use crate::convert::import::picture::{MixPictures, replace_pictures};
use crate::convert::import::place::{self, Place};
use crate::convert::inventory::{Content, Fingerprint, Part};
use crate::convert::json::{self, Table};
use crate::convert::sound::{SampleFile, Site};
use crate::error::{Error, Result};
use crate::game::executable::Executable;
use crate::game::walk::ItemPath;
use crate::game::walk::files::SourceFile;
use crate::warning::Warning;

/// An item of the game, with the files of the export that belong in it.
pub(super) struct Target {
    pub item: ItemPath,
    pub content: Content,
    pub inputs: Vec<Input>,
}

/// What the edits of an import have to say.
#[derive(Default)]
pub(super) struct Messages {
    pub warnings: Vec<Warning>,
    pub faults: Vec<Error>,
}

impl Messages {
    fn add(&mut self, outcome: Result<Vec<Warning>>) {
        match outcome {
            Ok(warnings) => self.warnings.extend(warnings),
            Err(fault) => self.faults.push(fault),
        }
    }
}

/// Stores every edit of `targets`, which are all in `file`, in the game's drafts.
pub(super) fn make(
    game: &mut Game,
    file: &SourceFile<'_>,
    targets: &mut [Target],
    messages: &mut Messages,
) -> Result<()> {
    let mut pictures = Vec::new();
    let mut tables = Vec::new();
    let mut has_draft = false;
    for target in targets {
        let inputs = to_import(&mut target.inputs);
        if inputs.is_empty() {
            continue;
        }
        if !has_draft {
            game.start_draft(file)?;
            has_draft = true;
        }
        match (&target.content, inputs[0].id.part) {
            (Content::Sounds(site), _) => messages.add(import_samples(game, site, &inputs)),
            (Content::Executable(old), _) => {
                game.draft(&file.path)?.new = edited_executable(old.clone(), &inputs, messages);
            }
            (_, Part::Table(table)) => tables.push((table, inputs)),
            _ => pictures.push((&target.item, inputs)),
        }
    }
    // The checks of a grid look at what stands on it, so it comes after the other tables.
    tables.sort_by_key(|(table, _)| table.is_grid());
    for (table, inputs) in tables {
        messages.add(import_table(game, file, table, inputs[0]));
    }
    if !pictures.is_empty() {
        import_pictures(game, &file.path, pictures, messages)?;
    }
    Ok(())
}

fn import_pictures(
    game: &mut Game,
    path: &ItemPath,
    items: Vec<(&ItemPath, Vec<&mut Input>)>,
    messages: &mut Messages,
) -> Result<()> {
    let file = &mut game.draft(path)?.new;
    let paths: Vec<_> = items.iter().map(|(item, _)| item.indices()).collect();
    let places = Place::find_all(path.file_name(), file, &paths);
    let mut neighbours = MixPictures::default();
    let mut overwrites = Vec::new();
    for ((item, inputs), place) in items.into_iter().zip(places) {
        let edited = place.and_then(|place| {
            let bytes = edited_pictures(file, &place, inputs, &mut neighbours, messages)?;
            Ok((place, bytes))
        });
        match edited {
            Ok(overwrite) => overwrites.push(overwrite),
            Err(cause) => messages.faults.push(cause.in_item(item)),
        }
    }
    place::overwrite_all(file, &overwrites).map_err(|cause| cause.in_item(path))
}

/// The TIM or RTIM at `place` with the pictures of `inputs`.
fn edited_pictures(
    file: &[u8],
    place: &Place,
    inputs: Vec<&mut Input>,
    neighbours: &mut MixPictures,
    messages: &mut Messages,
) -> Result<Vec<u8>> {
    let mut readable = Vec::new();
    let mut images = Vec::new();
    for input in inputs {
        match (input.id.part, read_picture(input)) {
            (Part::Picture(number), Ok(image)) => {
                images.push((number, image));
                readable.push(input);
            }
            (_, Err(fault)) => messages.faults.push(fault),
            _ => {}
        }
    }
    let edits: Vec<_> = images
        .iter()
        .map(|(number, image)| (*number, image))
        .collect();
    let (bytes, outcomes) = replace_pictures(file, place, &edits, neighbours)?;
    for (input, outcome) in readable.into_iter().zip(outcomes) {
        match outcome {
            Ok(replaced) => {
                input.result = Some(Fingerprint::of_image(replaced.shown));
                messages.warnings.extend(about(input, replaced.warnings));
            }
            Err(cause) => messages.faults.push(about_picture(input, cause)),
        }
    }
    Ok(bytes)
}

/// Decodes a PNG only if its header has the size of the picture that it is to replace.
fn read_picture(input: &Input) -> Result<Image> {
    let in_this_file = |cause| Error::from(cause).in_file(&input.path);
    let png = fs::read(&input.path)?;
    let found = Image::size_of_png(&png).map_err(in_this_file)?;
    if let Some(old) = &input.old_picture
        && old.size != found
    {
        let expected = old.size;
        return Err(about_picture(input, Error::WrongSize { expected, found }));
    }
    Image::from_png(&png).map_err(in_this_file)
}

fn about_picture(input: &Input, cause: Error) -> Error {
    cause.in_item(&input.id.item).in_file(&input.path)
}

fn about(input: &Input, warnings: Vec<Warning>) -> Vec<Warning> {
    let in_this_file = |warning: Warning| warning.in_item(input.name());
    warnings.into_iter().map(in_this_file).collect()
}

fn import_table(
    game: &mut Game,
    file: &SourceFile<'_>,
    table: Table,
    input: &Input,
) -> Result<Vec<Warning>> {
    let text = fs::read(&input.path)?;
    let tile_set = tile_set_for(file, table);
    let fdat = &game.draft(&file.path)?.new;
    let imported = json::import_table(fdat, table, &input.name(), &text, tile_set.as_ref())?;
    if let Some(payload) = imported.payload {
        let mut slot = file.path.clone();
        slot.indices.push(imported.slot);
        overwrite(game, &slot, payload)?;
    }
    Ok(imported.warnings)
}

/// The tile set of a grid, if the `RTMD.T` beside `fdat` has it.
fn tile_set_for(fdat: &SourceFile<'_>, table: Table) -> Option<Tmd> {
    if !table.is_grid() {
        return None;
    }
    let tile_sets = fdat.sibling_archive("RTMD.T")?;
    Tmd::parse(tile_sets.get(table.slot() / 3)?.bytes()).ok()
}

fn edited_executable(
    mut executable: Executable,
    inputs: &[&mut Input],
    messages: &mut Messages,
) -> Vec<u8> {
    for input in inputs {
        let Part::ExecutableTable(table) = input.id.part else {
            continue;
        };
        let mut import = || {
            let text = fs::read(&input.path)?;
            let imported = table.import(&mut executable, &text);
            let warnings = imported.map_err(|cause| cause.in_item(input.name()))?;
            Ok(about(input, warnings))
        };
        messages.add(import());
    }
    executable.into_bytes()
}

/// The samples of a site go in together, because they share its room.
fn import_samples(game: &mut Game, site: &Site, inputs: &[&mut Input]) -> Result<Vec<Warning>> {
    let mut wavs = Vec::new();
    for input in inputs {
        if let Part::Sample(number) = input.id.part {
            wavs.push((input.name(), number, fs::read(&input.path)?));
        }
    }
    let mut files = Vec::new();
    for (name, number, bytes) in &wavs {
        files.push(SampleFile {
            name,
            number: *number,
            bytes,
        });
    }
    let replaced = site.replace(&files)?;
    for new in replaced.overwrites {
        game.overwrite_later(new);
    }
    Ok(replaced.warnings)
}

/// Gives an item as many new bytes as it has.
fn overwrite(game: &mut Game, item: &ItemPath, bytes: Vec<u8>) -> Result<()> {
    let file = &mut game.draft(item)?.new;
    Place::find(item.file_name(), file, item.indices())
        .and_then(|place| place::overwrite_all(file, &[(place, bytes)]))
        .map_err(|cause| cause.in_item(item))
}
