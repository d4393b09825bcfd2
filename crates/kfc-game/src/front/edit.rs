//! Collecting edits to a game.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use gamearc_core::{ContentHash, Guid, Job, Report, ResourceId};
use gamearc_kfc::Committed;
use gamearc_kfc_resource::Value;
use serde::Serialize;

use super::authors::Authors;
use super::retry::Saved;
use crate::assets::check::{check_edits, needs_its_contents};
use crate::assets::read_edited_asset;
use crate::mods::{Ledger, from_rust, install, losses};
use crate::rules::Indexes;
use crate::store::{Workspace, commit};
use crate::{Change, Checkpoint, Conflict, Error, Game, Mod, Rule, Uncommitted, Warning, diff};

/// A set of changes to a game, which are committed together or not at all. Each change sees the
/// results of the earlier ones.
///
/// Nothing is written before [`commit`](Self::commit). For a dry run, look at
/// [`changes`](Self::changes) and drop the edit.
pub struct Edit {
    pub(super) workspace: Workspace,
    indexes: Indexes,
    /// Shared with checkpoints until it changes.
    pub(super) authors: Arc<Authors>,
}

impl Edit {
    pub(super) fn new(workspace: Workspace, is_rebuild: bool) -> Self {
        Self {
            workspace,
            indexes: Indexes::default(),
            authors: Arc::new(Authors {
                is_rebuild,
                ..Authors::default()
            }),
        }
    }

    /// Returns the game as it was before the edits.
    pub fn game(&self) -> &Game {
        &self.workspace.game
    }

    /// Returns a copy of the resource `id`, including the edits so far. Fails if it does not exist
    /// or cannot be decoded.
    pub fn value(&self, id: &ResourceId) -> Result<Value, Error> {
        self.workspace.value(id)
    }

    /// Returns the ids of all resources of a type, including the edits so far. `type_name` is a
    /// qualified or short name. The existing resources come first, in the order of [`Game::ids`],
    /// followed by the added ones.
    pub fn ids(&self, type_name: &str) -> Result<Vec<ResourceId>, Error> {
        let stored = self.game().ids(type_name)?;
        let mut ids: Vec<_> = stored.filter(|id| self.workspace.exists(id)).collect();
        let type_hash = self.game().registry.find(type_name)?.hash();
        let all = self.workspace.ids(type_hash);
        ids.extend(all.filter(|id| !self.game().has(id)));
        Ok(ids)
    }

    /// Returns the bytes of a content that the game has or that this edit adds.
    pub fn read_content(&self, hash: &ContentHash) -> Result<Vec<u8>, Error> {
        Ok(read_edited_asset(&self.workspace, *hash)?.into_owned())
    }

    /// Marks the present state, so that [`rollback`](Self::rollback) can return to it.
    ///
    /// It copies nothing. While the checkpoint exists, the edit keeps the earlier value of each
    /// resource that changes, so drop the checkpoints that you no longer need.
    ///
    /// ```
    /// use gamearc_kfc_game::Game;
    ///
    /// # let folder = gamearc_samples::kfc::temporary_game();
    /// # let folder = folder.path();
    /// let mut edit = Game::open(folder)?.edit();
    /// let item = edit.ids("ItemInfo")?[0];
    /// edit.set(&item, "maxStackSize", &50)?;
    ///
    /// let checkpoint = edit.checkpoint();
    /// edit.remove(&item);
    /// edit.rollback(&checkpoint)?;
    /// assert_eq!(edit.value(&item)?.get("maxStackSize")?.as_u64()?, 50);
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            savepoint: self.workspace.pending.save(),
            mark: self.workspace.pending.mark(),
            authors: Arc::clone(&self.authors),
        }
    }

    /// Undoes everything since `checkpoint`: changes to resources, added contents, and applied mods
    /// with their conflicts and their entries in the record.
    ///
    /// The checkpoint and all earlier ones stay valid, and later ones are discarded. A discarded
    /// checkpoint, or one from another edit, gives [`Error::InvalidCheckpoint`] and changes
    /// nothing.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        let pending = &mut self.workspace.pending;
        pending.roll_back(&checkpoint.savepoint)?;
        // The log keeps the undone edits for the indexes, but they have no author any more.
        let mut authors = Authors::clone(&checkpoint.authors);
        let kept = pending.edited_between(authors.mark, checkpoint.mark);
        authors.other_edits.extend(kept);
        authors.mark = pending.mark();
        self.authors = Arc::new(authors);
        Ok(())
    }

    /// Sets one field of a resource. See [`Value::set`].
    ///
    /// Like [`update`](Self::update) and [`put`](Self::put), this changes nothing else, so it can
    /// break the game's [rules](Rule). [`check`](Self::check) reports that. [`merge`](Self::merge)
    /// also updates the related values.
    pub fn set<T: Serialize + ?Sized>(
        &mut self,
        id: &ResourceId,
        path: &str,
        new: &T,
    ) -> Result<(), Error> {
        self.update(id, |value| Ok(value.set(path, new)?))
    }

    /// Calls `change` to modify a resource. If it fails, the resource is unchanged.
    pub fn update(
        &mut self,
        id: &ResourceId,
        change: impl FnOnce(&mut Value) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.workspace.update(id, change)
    }

    /// Calls `change` on every resource of a type, and returns how many were changed. Each chunk of
    /// the archive is read once.
    ///
    /// If `change` fails for any resource, none is changed.
    ///
    /// ```
    /// use gamearc_kfc_game::{Error, Game, Job};
    ///
    /// # let folder = gamearc_samples::kfc::temporary_game();
    /// # let folder = folder.path();
    /// let mut edit = Game::open(folder)?.edit();
    /// edit.update_all("ItemInfo", &Job::new(), |_id, item| {
    ///     let stack = item.get("maxStackSize")?.as_u64()?;
    ///     item.set("maxStackSize", &(stack * 10).min(5000))?;
    ///     Ok::<(), Error>(())
    /// })?;
    /// edit.commit(&Job::new())?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn update_all<E: From<Error>>(
        &mut self,
        type_name: &str,
        job: &Job<'_>,
        change: impl FnMut(ResourceId, &mut Value) -> Result<(), E>,
    ) -> Result<usize, E> {
        let type_hash = self.game().type_named(type_name)?.hash();
        self.workspace.update_all(type_hash, job, change)
    }

    /// Adds or replaces a whole resource.
    ///
    /// A value from another game is converted by field name. That fails if the two builds have
    /// different fields.
    pub fn put(&mut self, id: ResourceId, value: &Value) -> Result<(), Error> {
        let value = self.workspace.adopt(id, Cow::Borrowed(value))?;
        self.workspace.put(id, value);
        Ok(())
    }

    /// Removes a resource, and returns whether it existed.
    pub fn remove(&mut self, id: &ResourceId) -> bool {
        self.workspace.remove(id)
    }

    /// Adds a content, and returns the hash by which a resource can refer to it.
    pub fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> ContentHash {
        self.workspace.add_content(bytes)
    }

    /// Merges `changes` into the resource `id`. `changes` is a struct with some of the resource's
    /// fields, or anything else that a mod's document can contain.
    ///
    /// An array replaces the existing array, so its elements need all their fields. To change
    /// single elements, use `$edit` steps. If anything is wrong, nothing changes and
    /// [`Error::Rejected`] lists the errors.
    ///
    /// ```
    /// use gamearc_kfc_game::Game;
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// #[serde(rename_all = "camelCase")]
    /// struct Item {
    ///     max_stack_size: u16,
    /// }
    ///
    /// # let folder = gamearc_samples::kfc::temporary_game();
    /// # let folder = folder.path();
    /// let game = Game::open(folder)?;
    /// let (id, mut item) = game.resources::<Item>("ItemInfo")?.next().unwrap()?;
    /// item.max_stack_size *= 2;
    ///
    /// let mut edit = game.edit();
    /// edit.merge(&id, &item)?;
    /// assert_eq!(edit.value(&id)?.get("maxStackSize")?.as_u64()?, 40);
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    pub fn merge<T: Serialize + ?Sized>(
        &mut self,
        id: &ResourceId,
        changes: &T,
    ) -> Result<Vec<Warning>, Error> {
        let document = from_rust::merging(self.game(), id, changes)?;
        from_rust::apply(&mut self.workspace, &mut self.indexes, &document)
    }

    /// Adds a copy of the resource `donor` under `guid`, and [merges](Self::merge) `changes` into
    /// it.
    ///
    /// A copied item gets its own ids, an icon, knowledge entries and an entry in the item
    /// registry. A copied template is added to the template collection. Fails with
    /// [`Error::Rejected`] if the GUID is nil, or if the GUID or the id derived from it is already
    /// in use.
    ///
    /// ```
    /// use gamearc_kfc_game::{Game, Guid};
    /// use serde_json::json;
    ///
    /// # let folder = gamearc_samples::kfc::temporary_crafting_game();
    /// # let folder = folder.path();
    /// # let torch = gamearc_samples::kfc::TORCH;
    /// let mut edit = Game::open(folder)?.edit();
    /// let donor = edit.game().find("ItemInfo", torch)?;
    /// let item = Guid::from_name("big-torch/item");
    /// let name = json!({"debugName": "BigTorch", "name": {"$text": "Big Torch"}});
    /// edit.copy(&donor, item, &name)?;
    ///
    /// let recipe = Guid::from_name("big-torch/recipe");
    /// let changes = json!({
    ///     "debugName": "Recipe_BigTorch",
    ///     "output": [{"itemRef": item, "count": 1}],
    /// });
    /// edit.copy_recipe(&json!({"debugName": "Recipe_Torch"}), recipe, &changes)?;
    /// # Ok::<(), gamearc_kfc_game::Error>(())
    /// ```
    pub fn copy<T: Serialize + ?Sized>(
        &mut self,
        donor: &ResourceId,
        guid: Guid,
        changes: &T,
    ) -> Result<Vec<Warning>, Error> {
        let document = from_rust::copying(&self.workspace, donor, guid, changes)?;
        from_rust::apply(&mut self.workspace, &mut self.indexes, &document)
    }

    /// Adds a copy of the recipe that matches the pattern `donor` under `guid`, and merges
    /// `changes` into it. A pattern lists fields with the values that they must have, like a mod's
    /// `$where`.
    ///
    /// The copy gets its own id, knowledge entries and a place in the crafting menu. See
    /// [`copy`](Self::copy) for an example. Fails unless exactly one recipe matches, or if the id
    /// is already in use.
    pub fn copy_recipe<P: Serialize + ?Sized, T: Serialize + ?Sized>(
        &mut self,
        donor: &P,
        guid: Guid,
        changes: &T,
    ) -> Result<Vec<Warning>, Error> {
        let document = from_rust::copying_recipe(self.game(), donor, guid, changes)?;
        from_rust::apply(&mut self.workspace, &mut self.indexes, &document)
    }

    /// Applies all of the mods, and returns warnings that you should show to the user.
    ///
    /// Each document sees the results of the earlier ones. If a mod overwrites a value that an
    /// earlier mod set, even in an earlier patch, the later mod wins and a warning names both. The
    /// commit records the mods as [installed](crate::Game::installed).
    ///
    /// If any mod has an error, none is applied, and [`Error::Rejected`] lists up to 50 errors for
    /// each document. Fixing those can reveal others. A mod that multiplies, adds, appends or
    /// copies is rejected if it is already installed.
    pub fn apply(&mut self, documents: &Mod, job: &Job<'_>) -> Result<Vec<Warning>, Error> {
        let other_edits = self.other_edits();
        let ledger = self.ledger(job)?;
        let applied = install::apply(
            &mut self.workspace,
            &mut self.indexes,
            ledger,
            documents,
            job,
        );
        let authors = Arc::make_mut(&mut self.authors);
        authors.other_edits = other_edits;
        authors.mark = self.workspace.pending.mark();
        let (ledger, warnings) = applied?;
        authors.ledger = Some(ledger);
        Ok(warnings)
    }

    /// Returns every value of an earlier mod that this edit's mods replace, in the order in which
    /// they were replaced.
    pub fn conflicts(&self) -> &[Conflict] {
        self.authors.ledger.as_ref().map_or(&[], Ledger::conflicts)
    }

    /// Returns the field-by-field changes that the edits make to [`game`](Self::game), sorted by
    /// id.
    pub fn changes(&self, job: &Job<'_>) -> Vec<Change> {
        diff::changes(&self.workspace, job)
    }

    /// Returns the changes that a commit would make to the game on disk. In an [edit from
    /// stock](Game::edit_from_stock), they include what is reverted. Otherwise they equal
    /// [`changes`](Self::changes).
    pub fn changes_from_present(&self, job: &Job<'_>) -> Vec<Change> {
        diff::changes_from_disk(&self.workspace, job)
    }

    /// Reports the problems that the edits would introduce, without writing anything.
    ///
    /// It is an error if a client's texture, sound or text refers to a missing content, and
    /// [`commit`](Self::commit) fails in that case. Other missing contents, a client's items
    /// without an icon, and broken [rules](Rule) are warnings. A cancelled job is reported as an
    /// error.
    pub fn check(&self, job: &Job<'_>) -> Report<Error, Warning> {
        let ids: Vec<_> = self.workspace.pending.ids().collect();
        let check = || {
            let (faults, mut warnings) = check_edits(&self.workspace, &ids, job)?.into_parts();
            let ledger = self.authors.ledger.as_ref();
            warnings.extend(install::broken_rules(
                &self.workspace,
                &self.indexes,
                ledger,
                &ids,
                job,
            )?);
            Ok(Report::new(faults, warnings))
        };
        check().unwrap_or_else(|fault| Report::new(vec![fault], Vec::new()))
    }

    /// Writes the edits to the game in one [`Transaction`](gamearc_kfc::Transaction).
    ///
    /// Nothing is changed if [`check`](Self::check) finds an error, if another program is writing
    /// the archive or has changed it, or if a file cannot be written. The edits are lost on an
    /// error; use [`try_commit`](Self::try_commit) to keep them.
    ///
    /// [`Committed::warnings`] names the rules that were broken by edits that did not come from
    /// mods.
    pub fn commit(self, job: &Job<'_>) -> Result<Committed, Error> {
        let mut assets: Vec<_> = self.workspace.pending.ids().collect();
        assets.retain(|id| needs_its_contents(self.game(), id));
        let (faults, _) = check_edits(&self.workspace, &assets, job)?.into_parts();
        if !faults.is_empty() {
            return Err(Error::Rejected(faults));
        }
        // `apply` has reported the rules that mods break.
        let other_edits = Vec::from_iter(self.other_edits());
        let broken =
            crate::rules::check::broken_rules(&self.workspace, &self.indexes, &other_edits, job)?;
        let broken_mask = broken
            .iter()
            .fold(0, |mask, broken| mask | 1 << broken.rule as u32);

        let record = match &self.authors.ledger {
            None if self.authors.is_rebuild => {
                let ledger = install::first_ledger(&self.workspace, true, job)?;
                losses::record_text(&self.workspace, Some(&ledger), &other_edits, job)
            }
            ledger => losses::record_text(&self.workspace, ledger.as_ref(), &other_edits, job),
        };
        drop((self.authors, self.indexes));
        let mut committed = commit::commit(self.workspace, record, job)?;
        committed.set_broken_rules(&Rule::SUMMARIES, broken_mask);
        Ok(committed)
    }

    /// Like [`commit`](Self::commit), but a failure keeps the edits for a
    /// [retry](Uncommitted::retry).
    pub fn try_commit(self, job: &Job<'_>) -> Result<Committed, Uncommitted> {
        let saved = Saved::of(&self, job);
        self.commit(job).map_err(|error| saved.failed_with(error))
    }

    /// A copy of the ledger, which is read from the record at first.
    fn ledger(&self, job: &Job<'_>) -> Result<Ledger, Error> {
        match &self.authors.ledger {
            Some(ledger) => Ok(ledger.clone()),
            None => install::first_ledger(&self.workspace, self.authors.is_rebuild, job),
        }
    }

    /// The resources that were edited by anything but mods.
    fn other_edits(&self) -> BTreeSet<ResourceId> {
        let mut ids = self.authors.other_edits.clone();
        ids.extend(self.workspace.pending.edited_since(self.authors.mark));
        ids
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let resources: Vec<_> = self.workspace.pending.ids().collect();
        f.debug_struct("Edit")
            .field("game", self.game())
            .field("resources", &resources)
            .finish_non_exhaustive()
    }
}
