//! Comparing the game's text, string by string.

use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::{Value, View};

use super::FieldChange;
use super::change::Side;
use crate::assets::text::{parse_languages, parse_table, with_strings};
use crate::query::{FieldPath, Segment};
use crate::strings::Language;
use crate::wording::quoted;
use crate::{Error, TextId};

/// The path under which one string of the game's text is compared and recorded.
pub(crate) fn string_path(language: &str, id: TextId) -> FieldPath {
    let names = ["text", language, &id.to_string()].map(Segment::field);
    names
        .into_iter()
        .fold(FieldPath::default(), FieldPath::with)
}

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
    /// The new collection, with the old hash for each language in which only strings differ.
    pub(super) rest: Value,
}

/// Compares the languages that both collections have. One whose table cannot be read is left to its
/// hash.
pub(super) fn compare<'v>(
    id: ResourceId,
    old_side: &Side<'_>,
    old: View<'v>,
    new_side: &Side<'_>,
    new: View<'v>,
) -> Result<TextChanges, Error> {
    let languages = |view| parse_languages(id, view).map_or_else(|_| Vec::new(), |found| found.all);
    let old_languages = languages(old);
    let mut changes = TextChanges {
        languages: Vec::new(),
        fields: Vec::new(),
        rest: new.to_value()?,
    };
    for Language {
        name, path, hash, ..
    } in languages(new)
    {
        let Some(old_language) = old_languages.iter().find(|other| other.name == name) else {
            continue;
        };
        if old_language.hash == hash {
            continue;
        }
        let tables = old_side
            .table(old_language.hash)
            .and_then(|old| Ok((old, new_side.table(hash)?)));
        let Ok((old_table, new_table)) = tables else {
            continue;
        };
        let strings = compare_strings(
            &name,
            old_table.view(),
            new_table.view(),
            &mut changes.fields,
        )?;
        let to_set = strings.iter().map(|(id, text)| (*id, Some(text.clone())));
        let is_all = with_strings(old_table.view(), &to_set.collect())? == new_table;
        if is_all {
            changes.rest.set(&path, &old_language.hash)?;
        }
        changes.languages.push(LanguageChange {
            name,
            hash,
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
    let old = parse_table(old)?;
    let new = parse_table(new)?;
    let change = |id: TextId| FieldChange {
        path: string_path(language, id).to_string(),
        keyed_path: string_path(language, id).to_string(),
        element_name: None,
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
