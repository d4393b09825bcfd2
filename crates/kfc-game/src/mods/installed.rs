//! What is installed, and what taking it out would cost.

use std::path::Path;

use gamearc_core::{ResourceId, TypeHash};
use gamearc_kfc::{Archive, Record};

use super::ledger::{Stored, is_stock};
use crate::known::{ITEM, TEMPLATE};
use crate::{Edit, Error, Game, Warning};

/// What [`Game::installed`] knows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Installed {
    /// These mods are in the game, in the order in which they were applied. A stock game has none.
    Mods(Vec<InstalledMod>),
    /// These mods were in the game until an update or another tool replaced its archive.
    Replaced(Vec<InstalledMod>),
    /// The game has been patched, but not with a [`Mod`](crate::Mod) by a gamearc that keeps a
    /// record.
    Unrecorded,
}

/// A mod in the record.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstalledMod {
    /// The `id` in its `mod.json`, or else the name of its folder or file.
    pub id: String,
    /// The `version` in its `mod.json`.
    pub version: Option<String>,
    /// False if another tool has patched the game between this mod and a later one, and may have
    /// undone it.
    pub is_confirmed: bool,
}

impl Game {
    /// The mods that patches have applied, from the record `<stem>.kfc.mods`. Fails if that is
    /// damaged, or if the game was not opened from a path.
    pub fn installed(&self) -> Result<Installed, Error> {
        let parse = |text: &str| {
            let mods = Stored::parse(text, &self.archive)?.mods.into_iter();
            let mods = mods.map(|stored| InstalledMod {
                id: stored.id,
                version: stored.version,
                is_confirmed: !stored.unconfirmed,
            });
            Ok::<_, Error>(mods.collect())
        };
        Ok(match self.archive.record()? {
            Record::Current(text) => Installed::Mods(parse(&text)?),
            Record::Outdated(text) => Installed::Replaced(parse(&text)?),
            _ if is_stock(&self.archive) => Installed::Mods(Vec::new()),
            _ => Installed::Unrecorded,
        })
    }
}

/// The warning to show before [`restore`](crate::restore), if the game at `path` has items or
/// templates that the stock game lacks. `None` also if either cannot be opened.
pub fn saves_at_risk(path: impl AsRef<Path>) -> Option<Warning> {
    let patched = Archive::open(path).ok()?;
    let stock = Archive::open(patched.path().with_added_extension("bak")).ok()?;
    losses(&patched, |id| stock.index().resource(id).is_some())
}

fn losses(patched: &Archive, remains: impl Fn(&ResourceId) -> bool) -> Option<Warning> {
    let count = |type_hash: TypeHash| {
        let resources = patched.index().resources_of_type(type_hash);
        resources
            .filter(|resource| !remains(&resource.id()))
            .count()
    };
    let items = count(ITEM);
    let templates = count(TEMPLATE);
    (items + templates > 0).then_some(Warning::SavesLose { items, templates })
}

impl Edit {
    /// In an edit from stock, the warning about added items and templates that are not added again.
    pub(crate) fn losses(&self) -> Option<Warning> {
        let is_stock = |id: &ResourceId| self.game.archive.index().resource(id).is_some();
        losses(self.patched.as_ref()?, |id| is_stock(id) || self.exists(id))
    }
}
