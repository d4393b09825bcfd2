//! One file of the export: whether it asks for a change, and making that change.

use std::path::PathBuf;

use gamearc_core::{Image, fs};

use super::assets::{Asset, Part, inspect_picture, picture_in};
use super::fingerprint::Fingerprint;
use super::game::Game;
use super::record::{History, Outcome};
use crate::convert::import::place::Place;
use crate::convert::import::{Which, replace_picture};
use crate::convert::json::{self, Table};
use crate::convert::sound::{SampleFile, Site};
use crate::error::{Error, Result};
use crate::game::walk::ItemPath;
use crate::warning::Warning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// The file is as it was exported, whatever the game has now.
    Unedited,
    /// The game has what the file has, or what importing it gave.
    InGame,
    /// The file is to be imported.
    Edited,
    /// The file is as it was exported again, and takes back an earlier import.
    Restored,
}

/// A file of the export, with its place in the game.
pub(super) struct Input {
    pub asset: Asset,
    /// From the export's folder.
    pub relative: PathBuf,
    pub path: PathBuf,
    pub fingerprint: Fingerprint,
    pub history: History,
    /// What the file was when it was exported, as far as that is known.
    pub exported: Option<Fingerprint>,
    /// What the place of a picture showed right after its import.
    pub result: Option<Fingerprint>,
}

impl Input {
    pub fn state(&self) -> State {
        let outcome = Outcome {
            file: self.fingerprint,
            game: self.asset.fingerprint,
        };
        let is_as_exported = self.exported == Some(self.fingerprint);
        let is_in_game = outcome.file == outcome.game || self.history.outcomes.contains(&outcome);
        match (is_as_exported, is_in_game) {
            (true, false) if self.game_has_earlier_edit() => State::Restored,
            (true, _) => State::Unedited,
            (false, true) => State::InGame,
            (false, false) => State::Edited,
        }
    }

    /// Whether the game shows what an import of this file has led to.
    fn game_has_earlier_edit(&self) -> bool {
        let mut outcomes = self.history.outcomes.iter();
        outcomes.any(|outcome| outcome.game == self.asset.fingerprint)
    }

    /// Whether the place has changed since the export, and not through this file.
    pub fn overwrites_other_change(&self) -> bool {
        self.history
            .exported
            .is_some_and(|exported| exported != self.asset.fingerprint)
            && !self.game_has_earlier_edit()
    }

    /// Whether another file has changed this edited picture, whose place has `shown` in the end.
    pub fn was_overridden(&self, shown: Option<Fingerprint>) -> bool {
        let expected = match self.state() {
            State::Edited | State::InGame if self.result.is_some() => self.result,
            // Without a record, nothing says that a file which the game has was ever edited.
            State::InGame if self.exported.is_some() => Some(self.asset.fingerprint),
            _ => return false,
        };
        matches!(self.asset.id.part, Part::Picture(_))
            && shown != expected
            && shown != Some(self.fingerprint)
    }

    /// Whether this is an edited picture whose place was as exported, and still is with `shown`.
    pub fn had_no_effect(&self, shown: Option<Fingerprint>) -> bool {
        let unchanged = Some(self.asset.fingerprint);
        self.result == unchanged && shown == unchanged && self.history.exported == unchanged
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// Puts a picture or a table into the game's draft. Samples go in [together](import_samples).
    pub fn import(&mut self, game: &mut Game) -> Result<Vec<Warning>> {
        match self.asset.id.part {
            Part::Picture(number) => self.import_picture(game, number),
            Part::Table(table) => self.import_table(game, table),
            Part::Sample(_) => Ok(Vec::new()),
        }
    }

    fn import_picture(&mut self, game: &mut Game, number: usize) -> Result<Vec<Warning>> {
        let in_this_file = |cause: Error| cause.in_file(&self.path);
        let item = &self.asset.id.item;
        let png = fs::read(&self.path)?;
        let file = &mut game.draft(item)?.new;
        let image = decode_if_it_fits(&png, file, item, number).map_err(in_this_file)?;
        let which = Which::Number(number);
        let warnings = replace_picture(item.file_name(), file, item.indices(), which, &image)
            .map_err(in_this_file)?;
        self.result = picture_in(file, item, number)?;
        let in_this_file = |warning: Warning| warning.in_item(self.name());
        Ok(warnings.into_iter().map(in_this_file).collect())
    }

    fn import_table(&self, game: &mut Game, table: Table) -> Result<Vec<Warning>> {
        let item = &self.asset.id.item;
        let text = fs::read(&self.path)?;
        let fdat = &game.draft(item)?.new;
        let imported = json::import_table(fdat, table, &self.name(), &text)?;
        if let Some(payload) = imported.payload {
            let slot = ItemPath {
                file: item.file().to_vec(),
                indices: vec![imported.slot],
            };
            overwrite(game, &slot, &payload)?;
        }
        Ok(imported.warnings)
    }
}

/// Decodes `png` only if its header has the size of the picture that it is to replace.
fn decode_if_it_fits(png: &[u8], file: &[u8], item: &ItemPath, number: usize) -> Result<Image> {
    let found = Image::size_of_png(png)?;
    let size = inspect_picture(file, item, number, |old, _| [old.width(), old.height()])?;
    match size {
        Some(expected) if expected != found => {
            Err(Error::WrongSize { expected, found }.in_item(item))
        }
        _ => Ok(Image::from_png(png)?),
    }
}

/// Puts those of `inputs` that are samples of `site` into the game's draft. They share its room.
pub(super) fn import_samples(
    game: &mut Game,
    site: &Site,
    inputs: &[&mut Input],
) -> Result<Vec<Warning>> {
    let mut wavs = Vec::new();
    for input in inputs {
        if let Part::Sample(number) = input.asset.id.part
            && input.asset.id.item == site.head.path
        {
            wavs.push((input.name(), number, fs::read(&input.path)?));
        }
    }
    if wavs.is_empty() {
        return Ok(Vec::new());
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
    for new in &replaced.overwrites {
        overwrite(game, &new.item, &new.bytes)?;
    }
    Ok(replaced.warnings)
}

/// Gives an item as many new bytes as it has.
fn overwrite(game: &mut Game, item: &ItemPath, bytes: &[u8]) -> Result<()> {
    let file = &mut game.draft(item)?.new;
    Place::find(item.file_name(), file, item.indices())
        .and_then(|place| place.overwrite(file, bytes))
        .map_err(|cause| cause.in_item(item))
}
