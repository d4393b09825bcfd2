//! Comparing the game's text, string by string.

use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::{Value, View};

use super::FieldChange;
use super::change::Side;
use crate::assets::text::{language_fields, with_strings};
use crate::equal::is_equal;
use crate::rules::keys::quoted;
use crate::{Error, Text, TextId};

/// How one language differs.
pub(super) struct LanguageChange {
    pub(super) name: String,
    /// The new table.
    pub(super) hash: ContentHash,
    /// The strings that are new or changed, if setting them is all that it takes.
    pub(super) strings: Option<Vec<(TextId, String)>>,
}

pub(super) struct TextChanges {
    pub(super) languages: Vec<LanguageChange>,
    pub(super) fields: Vec<FieldChange>,
    /// The new collection, with the old hash for each language whose strings tell the whole
    /// difference.
    pub(super) rest: Value,
}

/// Compares the languages that both collections have. One whose table cannot be read is left to its
/// hash.
pub(super) fn compare(
    id: ResourceId,
    old_side: &Side<'_>,
    old: View<'_>,
    new_side: &Side<'_>,
    new: View<'_>,
) -> Result<TextChanges, Error> {
    let old_languages = language_fields(id, old).unwrap_or_default();
    let mut changes = TextChanges {
        languages: Vec::new(),
        fields: Vec::new(),
        rest: new.to_value()?,
    };
    for (name, field) in language_fields(id, new).unwrap_or_default() {
        let Some((_, old_field)) = old_languages.iter().find(|(other, _)| *other == name) else {
            continue;
        };
        if old_field.hash == field.hash {
            continue;
        }
        let tables = old_side
            .table(old_field.hash)
            .and_then(|old| Ok((old, new_side.table(field.hash)?)));
        let Ok((old_table, new_table)) = tables else {
            continue;
        };
        let strings = compare_strings(
            &name,
            old_table.view(),
            new_table.view(),
            &mut changes.fields,
        )?;
        let with_new_strings = with_strings(old_table.view(), strings.iter().cloned())?;
        let is_all = is_equal(
            old_table.view().ty().view(&with_new_strings)?,
            new_table.view(),
        )?;
        if is_all {
            changes.rest.set(&field.path, &old_field.hash)?;
        }
        changes.languages.push(LanguageChange {
            name,
            hash: field.hash,
            strings: is_all.then_some(strings),
        });
    }
    Ok(changes)
}

/// Notes each string that differs in `fields`, and returns those that are new or changed.
fn compare_strings(
    language: &str,
    old: View<'_>,
    new: View<'_>,
    fields: &mut Vec<FieldChange>,
) -> Result<Vec<(TextId, String)>, Error> {
    let old = Text::parse(old)?;
    let new = Text::parse(new)?;
    let change = |id: TextId| FieldChange {
        path: format!("text.{language}.{id}"),
        key: None,
        old: old.get(id).map(quoted),
        new: new.get(id).map(quoted),
    };
    let mut strings = Vec::new();
    for (id, text) in new.iter().filter(|(id, text)| old.get(*id) != Some(text)) {
        fields.push(change(id));
        strings.push((id, text.to_owned()));
    }
    for (id, _) in old.iter().filter(|(id, _)| new.get(*id).is_none()) {
        fields.push(change(id));
    }
    Ok(strings)
}
