//! What identifies an element of an array, when positions move with every update and every other
//! mod.

use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{JsonStyle, View};

/// The fields that are known to be keys. The first that an element has is its own; a recipe also
/// names its workshop.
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

/// The value that identifies an element, and how a pattern asks for it.
pub(crate) enum Key<'v> {
    /// A GUID or a string is its own key.
    Itself(View<'v>),
    Field(&'v str, View<'v>),
    /// A component of a template goes by the name of its type.
    Variant(&'v str),
    /// A tree of the crafting menu has no id, and goes by that of its first group.
    FirstGroup(View<'v>),
}

impl<'v> Key<'v> {
    /// `None` if no key is known for such an element.
    pub(crate) fn of(element: View<'v>) -> Option<Self> {
        match element.data().ok()? {
            Data::Guid(_) | Data::Reference(_) | Data::Text(_) => Some(Self::Itself(element)),
            Data::Variant(Some(held)) => Some(Self::Variant(held.ty().qualified_name())),
            Data::Struct(fields) => {
                if let Some(key) = KEY_FIELDS
                    .iter()
                    .find_map(|name| Some(Self::Field(name, fields.get(name)?)))
                {
                    return Some(key);
                }
                Some(Self::FirstGroup(
                    fields.get("groups")?.get("[0].groupId").ok()?,
                ))
            }
            _ => None,
        }
    }

    /// The JSON of a pattern that matches the elements with this key.
    pub(crate) fn to_pattern(&self) -> Option<String> {
        let json = |view: &View<'_>| view.to_json(JsonStyle::Compact).ok();
        Some(match self {
            Self::Itself(view) => json(view)?,
            Self::Field(name, view) => format!("{{{}: {}}}", quoted(name), json(view)?),
            Self::Variant(name) => format!("{{\"$type\": {}}}", quoted(name)),
            Self::FirstGroup(id) => format!(
                "{{\"groups\": {{\"$any\": {{\"groupId\": {}}}}}}}",
                json(id)?
            ),
        })
    }

    /// The key for people to read, such as `recipeId=634001288`.
    pub(crate) fn to_label(&self) -> String {
        match self {
            Self::Itself(view) => bare(*view),
            Self::Field(name, view) => format!("{name}={}", bare(*view)),
            Self::Variant(name) => (*name).to_owned(),
            Self::FirstGroup(id) => format!("groupId={}", bare(*id)),
        }
    }
}

/// The place of an element of the array at `array`: by its key, or else by its `position`.
pub(crate) fn place(array: &str, element: View<'_>, position: usize) -> String {
    match Key::of(element) {
        Some(key) => format!("{array}[{}]", key.to_label()),
        None => format!("{array}[{position}]"),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A key's value without quotes or the struct around an id.
fn bare(view: View<'_>) -> String {
    match view.data() {
        Ok(Data::Guid(guid) | Data::Reference(guid)) => guid.to_string(),
        Ok(Data::Struct(mut fields)) if fields.len() == 1 => fields
            .next()
            .map_or_else(String::new, |(_, only)| bare(only)),
        _ => view
            .to_json(JsonStyle::Compact)
            .unwrap_or_default()
            .trim_matches('"')
            .to_owned(),
    }
}
