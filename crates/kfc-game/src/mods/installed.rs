//! Which of the recorded mods are in the game.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use gamearc_core::{Job, ResourceId};
use gamearc_kfc::{Archive, Record};
use serde::Serialize;

use super::package;
use super::record::{ModRecord, RecordedMod};
use super::settings::SettingValue;
use crate::assets::replace::is_replaceable;
use crate::diff::{Change, ChangeKind, changes_to};
use crate::query::FieldPath;
use crate::rules::registration::count_saved;
use crate::store::{Game, Workspace};
use crate::{Error, Warning};

/// The result of [`Game::installed`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "state", content = "mods", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Installed {
    /// These mods are in the game, in the order in which they were applied. A stock game has none.
    Mods(Vec<InstalledMod>),
    /// These mods were in the game until an update, a check of the game's files or another tool
    /// replaced its archive.
    Replaced(Vec<InstalledMod>),
    /// The game has been patched, but there is no record of which [mods](crate::Mod) were applied.
    Unrecorded,
}

/// A mod that is recorded as installed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct InstalledMod {
    /// The `id` in its `mod.json`, or else the name of its folder or file.
    pub id: String,
    /// The `version` in its `mod.json`.
    pub version: Option<String>,
    /// `false` if something other than a mod has changed the game since, and may have undone this
    /// mod.
    pub is_confirmed: bool,
    /// The folder, zip or document that it was installed from. `None` if it came from memory, or if
    /// the record is in an older format that has no paths.
    #[serde(serialize_with = "crate::diagnostic::serialize_path")]
    pub source: Option<PathBuf>,
    /// The settings that the player chose, by their keys.
    pub settings: BTreeMap<String, SettingValue>,
    /// The digest of its files, which differs between any two versions.
    pub digest: Option<String>,
}

/// The current state of the files that a mod was installed from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SourceState {
    /// The files are unchanged.
    Unchanged,
    /// The files have changed, so installing the mod again may give a different result.
    Changed,
    /// The files are missing, cannot be read, or no longer contain a mod with this id.
    Missing,
    /// The record does not say where the files were.
    Unknown,
}

impl InstalledMod {
    /// Compares the mod's files with what was installed. This reads all of them.
    pub fn source_state(&self) -> SourceState {
        let Some(source) = &self.source else {
            return SourceState::Unknown;
        };
        let packages = package::open(source, super::DEFAULT_ZIP_LIMIT).unwrap_or_default();
        let package = packages.iter().find(|package| package.info.id == self.id);
        match package.and_then(|package| package.digest().ok()) {
            None => SourceState::Missing,
            Some(digest) if Some(digest.to_string()) == self.digest => SourceState::Unchanged,
            Some(_) => SourceState::Changed,
        }
    }

    fn of(recorded: &RecordedMod) -> Self {
        Self {
            id: recorded.id.clone(),
            version: recorded.version.clone(),
            is_confirmed: !recorded.unconfirmed,
            source: recorded.source.as_ref().map(PathBuf::from),
            settings: recorded.settings.clone(),
            digest: recorded.digest.clone(),
        }
    }
}

pub(crate) fn installed(game: &Game) -> Result<Installed, Error> {
    Ok(Listing::read(game, &Job::new())?.to_installed(game))
}

/// The warning about the items and templates that the recorded mods had added to `game`, and that
/// it no longer has.
pub(crate) fn lost_additions(game: &Game) -> Result<Option<Warning>, Error> {
    let listing = Listing::read(game, &Job::new())?;
    let recorded = listing.mods.iter().map(|listed| &listed.recorded);
    Ok(saves_lose(recorded, [], |id| game.has(id)))
}

/// The record of a game, compared with the game.
#[derive(Default)]
pub(super) struct Listing {
    /// In the order in which they were applied.
    pub(super) mods: Vec<ListedMod>,
    /// Whether the record is about another index than the present one.
    is_outdated: bool,
    pub(super) is_absent: bool,
}

#[derive(Clone)]
pub(super) struct ListedMod {
    pub(super) recorded: RecordedMod,
    /// Whether nothing of it is left in the game.
    pub(super) is_gone: bool,
}

impl Listing {
    pub(super) fn read(game: &Game, job: &Job<'_>) -> Result<Self, Error> {
        let archive = &game.archive;
        let (text, is_outdated) = match archive.record() {
            Ok(Record::Current(text)) => (Some(text), false),
            Ok(Record::Outdated(text)) => (Some(text), true),
            // A game that is supplied from memory has no record.
            Err(gamearc_kfc::Error::NotOnDisk(_)) => return Ok(Self::default()),
            Err(fault) => return Err(fault.into()),
            Ok(_) => (archive.reverted_record()?, true),
        };
        let Some(text) = text else {
            let is_absent = true;
            return Ok(Self {
                is_absent,
                ..Self::default()
            });
        };
        let mut record = ModRecord::parse(&text, game, job)?;
        let are_all_gone =
            is_outdated && (record.build != archive.index().build() || is_stock(archive));
        if !are_all_gone && (is_outdated || archive.is_record_carried_over()?) {
            for recorded in &mut record.mods {
                recorded.unconfirmed = true;
            }
        }

        let mut remains = None;
        if !are_all_gone && record.mods.iter().any(|recorded| recorded.unconfirmed) {
            remains = Differences::from_stock(game, &record.mods, job);
            job.check_cancelled()?;
        }
        let listed = |recorded: RecordedMod| {
            let is_undone = remains
                .as_ref()
                .is_some_and(|remains| remains.show_nothing_of(&recorded));
            let is_gone = are_all_gone || (recorded.unconfirmed && is_undone);
            ListedMod { recorded, is_gone }
        };
        Ok(Self {
            mods: record.mods.into_iter().map(listed).collect(),
            is_outdated,
            is_absent: false,
        })
    }

    fn to_installed(&self, game: &Game) -> Installed {
        let all = self.mods.iter();
        let present = all.clone().filter(|listed| !listed.is_gone);
        let present: Vec<_> = present
            .map(|listed| InstalledMod::of(&listed.recorded))
            .collect();
        if self.is_absent && !is_stock(&game.archive) {
            Installed::Unrecorded
        } else if !self.mods.is_empty() && (self.is_outdated || present.is_empty()) {
            Installed::Replaced(
                all.map(|listed| InstalledMod::of(&listed.recorded))
                    .collect(),
            )
        } else {
            Installed::Mods(present)
        }
    }

    /// The recorded mods, if the record is about the present index.
    pub(super) fn into_current(self) -> Option<Vec<RecordedMod>> {
        let is_current = !self.is_absent && !self.is_outdated;
        is_current.then(|| {
            self.mods
                .into_iter()
                .map(|listed| listed.recorded)
                .collect()
        })
    }
}

/// The warning about the resources that the `recorded` mods added, and about `others`, for which
/// `remains` is false.
pub(super) fn saves_lose<'r>(
    recorded: impl Iterator<Item = &'r RecordedMod>,
    others: impl IntoIterator<Item = ResourceId>,
    remains: impl Fn(&ResourceId) -> bool,
) -> Option<Warning> {
    let mut lost: BTreeSet<_> = others.into_iter().filter(|id| !remains(id)).collect();
    let mut mods = Vec::new();
    for recorded in recorded {
        let its_lost: Vec<_> = recorded.adds.iter().filter(|id| !remains(id)).collect();
        if !its_lost.is_empty() {
            mods.push(recorded.id.clone());
        }
        lost.extend(its_lost);
    }
    let (items, templates) = count_saved(lost);
    (items + templates > 0).then_some(Warning::SavesLose {
        items,
        templates,
        mods,
    })
}

/// Whether nothing shows that the archive has been patched.
pub(super) fn is_stock(archive: &Archive) -> bool {
    match archive.stock() {
        Ok(None) => true,
        Ok(Some(stock)) => **stock.index().source() == **archive.index().source(),
        Err(_) => false,
    }
}

/// The paths at which resources differ between two states of a game.
pub(super) struct Differences(HashMap<ResourceId, BTreeSet<FieldPath>>);

impl Differences {
    pub(super) fn of(changes: Vec<Change>) -> Self {
        let paths_of = |change: Change| {
            let paths = match change.kind() {
                // A replaced asset is recorded under a path of its own, so any change counts.
                ChangeKind::Changed(fields) if !is_replaceable(&change.id()) => fields
                    .iter()
                    .map(|field| FieldPath::parse(&field.keyed_path))
                    .collect(),
                _ => BTreeSet::from([FieldPath::default()]),
            };
            (change.id(), paths)
        };
        Self(changes.into_iter().map(paths_of).collect())
    }

    /// How the resources of the unconfirmed `mods` differ from stock. `None` if there is no usable
    /// backup.
    fn from_stock(game: &Game, mods: &[RecordedMod], job: &Job<'_>) -> Option<Self> {
        let stock = Game::new(game.archive.stock().ok()??, game.registry.clone());
        let unconfirmed = mods.iter().filter(|recorded| recorded.unconfirmed);
        let ids: BTreeSet<_> = unconfirmed.flat_map(RecordedMod::resources).collect();
        let ids: Vec<_> = ids.into_iter().collect();
        Some(Self::of(changes_to(
            game,
            &Workspace::new(stock),
            &ids,
            &job.silent(),
        )))
    }

    /// Whether any of them is at, around or within a value that `recorded` wrote.
    pub(super) fn overlap(&self, recorded: &RecordedMod) -> bool {
        let is_at = |differing: &BTreeSet<FieldPath>, path: &FieldPath| {
            let next = differing.range::<FieldPath, _>(path..).next();
            next.is_some_and(|next| next.is_within(path))
                || path.ancestors().any(|outer| differing.contains(outer))
        };
        let mut paths = recorded.paths();
        let at_a_path = paths.any(|(id, paths)| {
            self.0
                .get(id)
                .is_some_and(|differing| paths.iter().any(|path| is_at(differing, path)))
        });
        at_a_path || recorded.adds.iter().any(|id| self.0.contains_key(id))
    }

    fn show_nothing_of(&self, recorded: &RecordedMod) -> bool {
        // A copy that was given no fields is known only by the resources that it changed.
        let mut touched = recorded.touches.iter();
        let has_side_effects =
            recorded.paths().next().is_none() && touched.any(|id| self.0.contains_key(id));
        !self.overlap(recorded) && !has_side_effects
    }
}
