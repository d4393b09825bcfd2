//! Which mod has written which value, while an edit is under way.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use gamearc_core::{ResourceId, TypeHash};

use super::installed::{ListedMod, Listing};
use super::record::RecordedMod;
use crate::Conflict;
use crate::patch::{History, WriteKind};
use crate::query::FieldPath;

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    pub(super) mods: Vec<Entry>,
    /// The maps are shared, so that a copy of the ledger is cheap.
    writers: HashMap<ResourceId, Arc<Writers>>,
    /// The recorded mods that the edit does not build on: those that are gone, and in a rebuild
    /// from stock all of them.
    pub(super) former: Vec<ListedMod>,
    /// Whether the game has no record, so that it may have any mod already.
    pub(super) lacks_record: bool,
    pub(super) conflicts: Vec<Conflict>,
}

type Writers = BTreeMap<FieldPath, Vec<Writer>>;

#[derive(Clone)]
pub(super) struct Entry {
    /// Without its paths.
    pub(super) recorded: RecordedMod,
    pub(super) is_from_record: bool,
    /// A mod with the same id has been applied in its place.
    pub(super) is_superseded: bool,
}

/// A document that has written to a path.
#[derive(Clone)]
pub(super) struct Writer {
    /// Its mod's position in the ledger.
    pub(super) owner: usize,
    /// `None` if an earlier patch installed the mod.
    pub(super) file: Option<Arc<Path>>,
    /// Whether it names its resource by the GUID.
    pub(super) names_its_resource: bool,
    pub(super) kind: WriteKind,
}

impl Ledger {
    /// The ledger of an edit that builds on the mods of `listing`.
    pub(super) fn on_top_of(listing: Listing) -> Self {
        let (former, present): (_, Vec<_>) =
            listing.mods.into_iter().partition(|listed| listed.is_gone);
        let mut ledger = Self {
            former,
            lacks_record: listing.is_absent,
            ..Self::default()
        };
        for (owner, ListedMod { mut recorded, .. }) in present.into_iter().enumerate() {
            let by_kind = [
                (WriteKind::Set, &mut recorded.sets),
                (WriteKind::Relative, &mut recorded.adjusts),
                (WriteKind::Remove, &mut recorded.removes),
            ];
            for (kind, all_paths) in by_kind {
                let writer = Writer {
                    owner,
                    file: None,
                    names_its_resource: false,
                    kind,
                };
                for (id, paths) in std::mem::take(all_paths) {
                    for path in paths {
                        ledger.note(id, path, writer.clone());
                    }
                }
            }
            ledger.mods.push(Entry {
                recorded,
                is_from_record: true,
                is_superseded: false,
            });
        }
        ledger
    }

    /// The ledger of a rebuild from stock, which replaces the mods of `listing`.
    pub(super) fn in_place_of(listing: Listing) -> Self {
        Self {
            former: listing.mods,
            ..Self::default()
        }
    }

    /// The mods that the game is going to have.
    pub(super) fn current(&self) -> impl Iterator<Item = &Entry> {
        self.mods.iter().filter(|entry| !entry.is_superseded)
    }

    pub(crate) fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    pub(super) fn note(&mut self, id: ResourceId, path: FieldPath, writer: Writer) {
        let writers = Arc::make_mut(self.writers.entry(id).or_default()).entry(path);
        let writers = writers.or_insert_with(|| Vec::with_capacity(1));
        match writers.iter_mut().find(|other| other.owner == writer.owner) {
            // A relative change does not undo that the mod has set the value.
            Some(_) if writer.kind == WriteKind::Relative => {}
            Some(earlier) => *earlier = writer,
            None => writers.push(writer),
        }
    }

    /// Forgets who wrote the value at `path` and those within it, which are overwritten.
    pub(super) fn forget(&mut self, id: &ResourceId, path: &FieldPath) {
        let overwritten: Vec<_> = self
            .within(id, path)
            .map(|(path, _)| path.clone())
            .collect();
        if let Some(writers) = self.writers.get_mut(id) {
            for path in overwritten {
                Arc::make_mut(writers).remove(&path);
            }
        }
    }

    fn is_current(&self, writer: &Writer) -> bool {
        !self.mods[writer.owner].is_superseded
    }

    /// The writers of `path` and of what is within it.
    fn within<'l>(
        &'l self,
        id: &ResourceId,
        path: &'l FieldPath,
    ) -> impl Iterator<Item = (&'l FieldPath, &'l Writer)> + use<'l> {
        let from_path = self
            .writers
            .get(id)
            .map(|writers| writers.range::<FieldPath, _>(path..));
        let inside = from_path
            .into_iter()
            .flatten()
            .take_while(|(other, _)| other.is_within(path));
        let all =
            inside.flat_map(|(path, writers)| writers.iter().map(move |writer| (path, writer)));
        all.filter(|(_, writer)| self.is_current(writer))
    }

    /// The writers of `path` and of what holds it, the innermost first.
    fn around<'l>(
        &'l self,
        id: &ResourceId,
        path: &'l FieldPath,
    ) -> impl Iterator<Item = &'l Writer> + use<'l> {
        let writers = self.writers.get(id);
        let levels = path
            .ancestors()
            .rev()
            .filter_map(move |outer| writers?.get(outer));
        levels.flatten().filter(|writer| self.is_current(writer))
    }

    /// One writer for each mod whose work is lost if the value at `path` is replaced.
    pub(super) fn losers(&self, id: &ResourceId, path: &FieldPath) -> Vec<Writer> {
        // A relative change does not conflict with the removal of an element that holds it.
        let inner = self
            .within(id, path)
            .filter(|(other, writer)| *other != path && writer.kind == WriteKind::Set);
        let mut losers: BTreeMap<_, _> = inner.map(|(_, writer)| (writer.owner, writer)).collect();
        let around: Vec<_> = self.around(id, path).collect();
        let exact = self.writers.get(id).and_then(|writers| writers.get(path));
        let exact = exact
            .into_iter()
            .flatten()
            .filter(|writer| self.is_current(writer));
        // If a later mod has set this value, what an earlier mod set as part of a larger value is
        // already lost.
        let latest = exact
            .clone()
            .filter(|writer| writer.kind == WriteKind::Set)
            .map(|writer| writer.owner)
            .max();
        let still_there = around
            .into_iter()
            .filter(|writer| Some(writer.owner) >= latest);
        for writer in exact.chain(still_there) {
            losers.entry(writer.owner).or_insert(writer);
        }
        losers.into_values().cloned().collect()
    }

    /// The ids of the mods that have written the value at `path`, or one that holds it.
    pub(super) fn authors(&self, id: &ResourceId, path: &FieldPath) -> Vec<String> {
        self.ids_of(self.around(id, path))
    }

    fn ids_of<'l>(&self, writers: impl Iterator<Item = &'l Writer>) -> Vec<String> {
        let mut owners: Vec<_> = writers.map(|writer| writer.owner).collect();
        owners.sort_unstable();
        owners.dedup();
        owners
            .into_iter()
            .map(|owner| self.mods[owner].recorded.id.clone())
            .collect()
    }

    /// Whether the mod at `owner` has written to `path`, or to something that holds it.
    pub(super) fn is_covered_by(&self, owner: usize, id: &ResourceId, path: &FieldPath) -> bool {
        self.around(id, path).any(|writer| writer.owner == owner)
    }

    pub(super) fn has_paths_in(&self, owner: usize, id: &ResourceId) -> bool {
        let mut writers = self
            .writers
            .get(id)
            .into_iter()
            .flat_map(|writers| writers.values().flatten());
        writers.any(|writer| writer.owner == owner)
    }

    /// Every write, of superseded mods too.
    pub(super) fn writes(&self) -> impl Iterator<Item = (ResourceId, &FieldPath, &Writer)> {
        self.writers.iter().flat_map(|(id, all)| {
            all.iter().flat_map(move |(path, writers)| {
                writers.iter().map(move |writer| (*id, path, writer))
            })
        })
    }

    /// The current mods with their paths, as they are stored.
    pub(super) fn to_recorded(&self) -> Vec<RecordedMod> {
        let mut mods: Vec<_> = self
            .mods
            .iter()
            .map(|entry| entry.recorded.clone())
            .collect();
        for (id, path, writer) in self.writes() {
            let recorded = &mut mods[writer.owner];
            let paths = match writer.kind {
                WriteKind::Set => &mut recorded.sets,
                WriteKind::Relative => &mut recorded.adjusts,
                WriteKind::Remove => &mut recorded.removes,
            };
            paths.entry(id).or_default().push(path.clone());
        }
        let current = mods
            .into_iter()
            .zip(&self.mods)
            .filter(|(_, entry)| !entry.is_superseded);
        current.map(|(recorded, _)| recorded).collect()
    }

    pub(super) fn current_ids(&self) -> HashSet<&str> {
        self.current()
            .map(|entry| entry.recorded.id.as_str())
            .collect()
    }

    fn is_removal_by_another(&self, writer: &Writer) -> bool {
        writer.kind == WriteKind::Remove
            && self.is_current(writer)
            && writer.owner + 1 < self.mods.len()
    }
}

impl History for Ledger {
    fn is_contested(&self, id: &ResourceId, path: &FieldPath) -> bool {
        self.around(id, path).next().is_some() || self.within(id, path).next().is_some()
    }

    fn element_removers(&self, id: &ResourceId, path: &FieldPath) -> Vec<String> {
        let depth = path.segments().len() + 1;
        let elements = self
            .within(id, path)
            .filter(|(other, _)| other.segments().len() == depth);
        self.ids_of(
            elements
                .map(|(_, writer)| writer)
                .filter(|writer| self.is_removal_by_another(writer)),
        )
    }

    fn resource_removers(&self, type_hash: TypeHash) -> Vec<String> {
        let of_type = self
            .writers
            .iter()
            .filter(|(id, _)| id.type_hash() == type_hash);
        let whole = of_type
            .filter_map(|(_, writers)| writers.get(&FieldPath::default()))
            .flatten();
        self.ids_of(whole.filter(|writer| self.is_removal_by_another(writer)))
    }
}
