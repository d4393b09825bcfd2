//! Registering a copied item or template everywhere that the game looks for one.

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::{Value, View};

use super::ids;
use super::knowledge::Copied;
use crate::known::{ITEM, ITEM_REGISTRY, TEMPLATE, TEMPLATE_COLLECTION, UI_TEXTURE};
use crate::{Edit, Error, Warning};

/// Lists of the item registry that hold special items. What a copy of one needs is not known.
const SPECIAL_LISTS: [&str; 4] = [
    "blueprints",
    "terraformingTools",
    "logicObjects",
    "colorPalettes",
];

/// Gives the copy of an item the ids of its own `guid`. A mod's fields come after this, and can
/// override it.
pub(crate) fn prepare_copy(copy: &mut Value, guid: Guid) -> Result<(), Error> {
    if copy.view().ty().hash() != ITEM {
        return Ok(());
    }
    if copy.get("objectId").is_ok() {
        copy.set("objectId", &guid)?;
    }
    if copy.get("itemId").is_ok() {
        ids::set_number(copy, "itemId", guid.hash32())?;
    }
    Ok(())
}

fn item_id(item: &Value) -> Option<u32> {
    ids::number(item.get("itemId").ok()?).ok()
}

impl Edit {
    /// Adds `copy` as the resource `id`, and registers it as its `donor` is.
    pub(crate) fn add_copy(
        &mut self,
        donor: ResourceId,
        id: ResourceId,
        copy: &Value,
        job: &Job<'_>,
    ) -> Result<Vec<Warning>, Error> {
        let mut warnings = Vec::new();
        match id.type_hash() {
            ITEM => warnings = self.register_item(donor, id.guid(), copy, job)?,
            TEMPLATE => {
                for collection in self.ids(TEMPLATE_COLLECTION) {
                    self.update(&collection, |collection| {
                        Ok(collection.push("templates", &id.guid())?)
                    })?;
                }
            }
            _ => {}
        }
        self.put(id, copy)?;
        Ok(warnings)
    }

    fn register_item(
        &mut self,
        donor: ResourceId,
        guid: Guid,
        item: &Value,
        job: &Job<'_>,
    ) -> Result<Vec<Warning>, Error> {
        let donor_id = item_id(&self.value(&donor)?);
        if let Some((donor, new)) = donor_id.zip(item_id(item)) {
            if self.recipe_ids()?.contains(&new) {
                return Err(Error::IdTaken {
                    id: new,
                    by: "a recipe",
                });
            }
            if let Some(&by) = self.taken_ids(job)?.get(&new) {
                return Err(Error::IdTaken { id: new, by });
            }
            self.copy_knowledge(&[Copied { donor, new }])?;
        }

        let mut warnings = Vec::new();
        for id in self.ids(ITEM_REGISTRY) {
            let mut registry = self.value(&id)?;
            registry.push("itemRefs", &guid)?;
            if registry.get("dbgNames").is_ok() {
                registry.push("dbgNames", &item.get("debugName")?)?;
            }
            for list in SPECIAL_LISTS {
                let mut listed = registry
                    .get(list)
                    .and_then(View::elements)
                    .into_iter()
                    .flatten();
                if donor_id.is_some() && listed.any(|listed| ids::number(listed).ok() == donor_id) {
                    warnings.push(Warning::SpecialDonor { item: guid, list });
                }
            }
            self.put(id, &registry)?;
        }

        // A mod may have brought an icon of its own already.
        if self.parts(UI_TEXTURE, guid).is_empty()
            && let Some(icon) = self.parts(UI_TEXTURE, donor.guid()).first()
        {
            self.put(ResourceId::new(guid, UI_TEXTURE, 0), &self.value(icon)?)?;
        }
        Ok(warnings)
    }
}
