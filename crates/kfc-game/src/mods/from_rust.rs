//! A mod's steps, as calls.

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::ErrorKind;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::ledger::Ledger;
use super::package::{Package, Source};
use crate::{Edit, Error, Warning};

impl Edit {
    /// Merges `changes` into the resource `id`: a struct with some of its fields, or whatever a
    /// mod's document can hold.
    ///
    /// An array replaces the present one, so its elements need all their fields; to change some of
    /// them, give `$edit` steps. If anything is wrong, [`Error::Rejected`] lists it and nothing
    /// changes.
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
        let mut document = self.document_for(id, changes)?;
        document.insert("$guid".to_owned(), json!(id.guid()));
        document.insert("$part".to_owned(), json!(id.part()));
        self.apply_unrecorded(document)
    }

    /// Adds a copy of the resource `donor` under `guid`, with `changes` [merged](Self::merge) into
    /// it.
    ///
    /// An item gets its ids, its icon, its knowledge and its place in the registry, and a template
    /// its place in the collection. Fails with [`Error::Rejected`] if the GUID is nil, or if it or
    /// the id that follows from it is taken.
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
        if self.parts(donor.type_hash(), donor.guid()).first() != Some(donor) {
            self.value(donor)?;
            return Err(
                Error::NotAnAsset("first part, and only that can be copied").in_resource(*donor)
            );
        }
        let mut document = self.document_for(donor, changes)?;
        document.insert("$from".to_owned(), json!(donor.guid()));
        document.insert("$guid".to_owned(), json!(guid));
        self.apply_unrecorded(document)
    }

    /// Adds a copy of the one recipe that matches the pattern `donor` under `guid`, with `changes`
    /// merged into it. A pattern is some fields with the values that they must have, as in a mod's
    /// `$where`.
    ///
    /// It gets its id, its knowledge and its place in the crafting menu. See [`copy`](Self::copy)
    /// for an example. Fails unless just one recipe matches, or if the id is taken.
    pub fn copy_recipe<P: Serialize + ?Sized, T: Serialize + ?Sized>(
        &mut self,
        donor: &P,
        guid: Guid,
        changes: &T,
    ) -> Result<Vec<Warning>, Error> {
        let mut step = to_object(changes)?;
        step.insert("$from".to_owned(), Value::Object(to_object(donor)?));
        if self
            .game
            .registry
            .find("keen::RecipeInfo")?
            .field("recipeGuid")
            .is_ok()
        {
            step.insert("recipeGuid".to_owned(), json!(guid));
        } else {
            step.entry("recipeId")
                .or_insert(json!({"value": guid.hash32()}));
        }
        let document =
            json!({"$type": "keen::RecipeRegistryResource", "recipes": {"$edit": [step]}});
        self.apply_unrecorded(to_object(&document)?)
    }

    fn document_for<T: Serialize + ?Sized>(
        &self,
        id: &ResourceId,
        changes: &T,
    ) -> Result<Map<String, Value>, Error> {
        let mut document = to_object(changes)?;
        let ty = self.game.type_of(id.type_hash())?;
        document.insert("$type".to_owned(), json!(ty.qualified_name()));
        Ok(document)
    }

    /// Applies a document that is no mod: it is not listed as installed, and conflicts with none.
    fn apply_unrecorded(&mut self, document: Map<String, Value>) -> Result<Vec<Warning>, Error> {
        let source = Source::in_memory("".into(), Value::Object(document).to_string().into_bytes());
        let (_, warnings) = self.run(Ledger::default(), &Job::new(), |run| {
            run.takes_bare_variants = true;
            run.package(&Package::of_document(source));
        })?;
        Ok(warnings)
    }
}

fn to_object<T: Serialize + ?Sized>(value: &T) -> Result<Map<String, Value>, Error> {
    match serde_json::to_value(value) {
        Ok(Value::Object(members)) => Ok(members),
        Ok(Value::Null) => Ok(Map::new()),
        Ok(other) => Err(Error::Unsuitable {
            expected: "a struct or a map".to_owned(),
            found: other.to_string(),
        }),
        Err(cause) => Err(Error::Typed(ErrorKind::Serde(cause.to_string()).into())),
    }
}
