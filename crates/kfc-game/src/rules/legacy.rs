//! The first naming of array elements, which two stored forms depend on: the GUIDs of the tags that
//! `$text` makes, and the paths in records of format 1. It must never change.

use std::collections::HashMap;

use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{JsonStyle, View};

use super::arrays::{self, UNLISTED};
use super::keys::Keys;
use crate::query::{FieldPath, Segment};

/// The first of these fields that an element has names it.
const KEY_FIELDS: [&str; 13] = [
    "recipeGuid",
    "recipeId",
    "inputCategoryId",
    "itemId",
    "tagGuid",
    "workshopGuid",
    "workshopId",
    "groupId",
    "recipeSetId",
    "language",
    "dataOffset",
    "dbgName",
    "guid",
];

/// The name of an element, in brackets. Several elements of an array can have the same.
pub(crate) fn element_name(element: View<'_>, position: usize) -> String {
    let name = key_text(element).unwrap_or_else(|| position.to_string());
    format!("[{name}]")
}

fn key_text(element: View<'_>) -> Option<String> {
    match element.data().ok()? {
        Data::Guid(_) | Data::Reference(_) | Data::Text(_) => Some(bare(element)),
        Data::Variant(Some(held)) => Some(held.ty().qualified_name().to_owned()),
        Data::Struct(fields) => {
            let named = |name: &&str| Some(format!("{name}={}", bare(fields.get(name)?)));
            KEY_FIELDS.iter().find_map(named).or_else(|| {
                let first_group = fields.get("groups")?.get("[0].groupId").ok()?;
                Some(format!("groupId={}", bare(first_group)))
            })
        }
        _ => None,
    }
}

/// A key's value without quotes or the struct around an id.
fn bare(view: View<'_>) -> String {
    match view.data() {
        Ok(Data::Guid(guid) | Data::Reference(guid)) => guid.to_string(),
        Ok(Data::Struct(fields)) if fields.len() == 1 => {
            view.child(0).map(bare).unwrap_or_default()
        }
        _ => {
            let json = view.to_json(JsonStyle::Compact).unwrap_or_default();
            json.trim_matches('"').to_owned()
        }
    }
}

/// Gives the paths of one resource in an old record the keys of today.
pub(crate) struct Rekeyer<'v> {
    resource: View<'v>,
    /// For the array at each route: its keys, and the first element with each old name.
    arrays: HashMap<Vec<usize>, (Keys, HashMap<String, usize>)>,
}

impl<'v> Rekeyer<'v> {
    pub(crate) fn new(resource: View<'v>) -> Self {
        Self {
            resource,
            arrays: HashMap::new(),
        }
    }

    /// A position is taken to mean the element that is there now. From the first segment that leads
    /// nowhere, such as a removed element, the path stays as it is.
    pub(crate) fn rekey(&mut self, old: &FieldPath) -> FieldPath {
        let mut path = FieldPath::default();
        let mut route = Vec::new();
        let mut rule = &UNLISTED;
        let mut view = Some(self.resource);
        for segment in old.segments() {
            let mut rekeyed = segment.clone();
            let index = view.and_then(|view| match (view.content().ok()?, segment) {
                (Data::Struct(mut fields), Segment::Field(name)) => {
                    rule = arrays::rule(fields.ty(), name);
                    fields.position(|(other, _)| other == &**name)
                }
                (Data::Array(elements), _) => {
                    let (keys, positions) = self.arrays.entry(route.clone()).or_insert_with(|| {
                        let mut positions = HashMap::new();
                        for (position, element) in elements.clone().enumerate() {
                            if let Some(name) = key_text(element) {
                                positions.entry(name).or_insert(position);
                            }
                        }
                        (Keys::new(rule, view.ty()), positions)
                    });
                    let position = match segment {
                        Segment::Position(position) => *position,
                        Segment::Key { field, value } if field.is_empty() => {
                            *positions.get(&**value)?
                        }
                        Segment::Key { field, value } => {
                            *positions.get(&format!("{field}={value}"))?
                        }
                        Segment::Field(_) => return None,
                    };
                    rekeyed = keys.segment(&elements, position);
                    rule = &UNLISTED;
                    Some(position)
                }
                _ => None,
            });
            view = view
                .zip(index)
                .and_then(|(view, index)| view.child(index).ok());
            route.extend(index);
            path.push(rekeyed);
        }
        path
    }
}
