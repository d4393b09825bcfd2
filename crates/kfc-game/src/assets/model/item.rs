//! From an item to its model.

use gamearc_core::{Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::View;
use gamearc_kfc_resource::view::Data;

use crate::error::about;
use crate::rules::types::{MODEL, TEMPLATE};
use crate::{Error, Game};

const MODEL_COMPONENT: TypeHash = TypeHash::of("keen::ecs::ModelResource");

/// The fields of an item that can name a template with a model, the best first.
const TEMPLATE_FIELDS: [&[&str]; 2] = [
    &["equipment", "visualEntity"],
    &["equipment", "placedEntity"],
];
/// Those that can name a model. A path leads through every element of an array.
const MODEL_FIELDS: [&[&str]; 4] = [
    &["equipment", "visualModel"],
    &["equipment", "visualModels", "model"],
    &["iconModel"],
    &["overridePickupModels", "model"],
];

/// The GUIDs at `path`. There are none if the build lacks one of its fields.
fn guids_at(owner: View<'_>, path: &[&str]) -> Result<Vec<Guid>, Error> {
    let Some((name, rest)) = path.split_first() else {
        return Ok(vec![owner.as_guid()?]);
    };
    let Some(field) = owner.fields()?.get(name) else {
        return Ok(Vec::new());
    };
    let Data::Array(elements) = field.data()? else {
        return guids_at(field, rest);
    };
    let mut guids = Vec::new();
    for element in elements {
        guids.extend(guids_at(element, rest)?);
    }
    Ok(guids)
}

pub(crate) fn item_model(game: &Game, item: Guid) -> Result<Option<Guid>, Error> {
    Ok(model_of_item(game, item)?.map(ResourceId::guid))
}

pub(super) fn model_of_item(game: &Game, item: Guid) -> Result<Option<ResourceId>, Error> {
    let id = game.find("keen::ItemInfo", item)?;
    let item = game.resource(&id)?;
    let guids = |path| about(id, || guids_at(item.view()?, path));
    for path in TEMPLATE_FIELDS {
        for template in guids(path)? {
            if let Some(model) = model_of_template(game, template)? {
                return Ok(Some(model));
            }
        }
    }
    for path in MODEL_FIELDS {
        if let Some(model) = first_model(game, guids(path)?) {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

fn model_of_template(game: &Game, template: Guid) -> Result<Option<ResourceId>, Error> {
    let Some(id) = game.parts(TEMPLATE, template).next() else {
        return Ok(None);
    };
    about(id, || {
        let template = game.resource(&id)?;
        let mut guids = Vec::new();
        for component in template.get("components")?.elements()? {
            if let Data::Variant(Some(component)) = component.data()?
                && component.ty().hash() == MODEL_COMPONENT
            {
                guids.push(component.field("model")?.as_guid()?);
            }
        }
        Ok(first_model(game, guids))
    })
}

fn first_model(game: &Game, guids: Vec<Guid>) -> Option<ResourceId> {
    let mut given = guids.into_iter().filter(|guid| !guid.is_nil());
    given.find_map(|guid| game.parts(MODEL, guid).next())
}
