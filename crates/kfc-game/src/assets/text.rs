//! Reading and changing the game's text, in every language.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use gamearc_core::{Guid, ResourceId};
use gamearc_kfc_resource::{Type, Value, View};

use super::{ContentField, absent, read_asset, read_edited_asset};
use crate::error::about;
use crate::rules::types::TEXT_COLLECTION;
use crate::store::{Game, Workspace};
use crate::strings::{Language, Languages};
use crate::{Error, Text, TextId};

const TABLE: &str = "keen::LocaTagCollectionResourceData";

/// The new string for each id, or `None` to remove it.
pub(crate) type StringChanges = BTreeMap<TextId, Option<String>>;

pub(crate) fn parse_table(table: View<'_>) -> Result<Text, Error> {
    // This refuses overlapping blobs, so the strings are bounded by the table's size.
    table.extent()?;
    let mut strings = Vec::new();
    for tag in table.field("tags")?.elements()? {
        let text = String::from_utf8_lossy(tag.field("text")?.as_bytes()?);
        strings.push((id_of(tag)?, text.into_owned()));
    }
    Ok(Text(strings.into_iter().collect()))
}

fn id_of(tag: View<'_>) -> Result<TextId, Error> {
    let id: u32 = tag.field("id")?.field("value")?.deserialize()?;
    Ok(id.into())
}

/// The languages in `view`, which is the resource `collection`.
pub(crate) fn parse_languages(collection: ResourceId, view: View<'_>) -> Result<Languages, Error> {
    let language = |name, ContentField { path, hash }| Language {
        name,
        path,
        hash,
        text: OnceLock::new(),
    };
    let fallback = ContentField::find(view, &["keenglishData", "keenglishDataHash"])?;
    let mut all = vec![language(Text::FALLBACK.to_owned(), fallback)];
    for (index, entry) in view.field("languages")?.elements()?.enumerate() {
        let mut field = ContentField::find(entry, &["data", "dataHash"])?;
        field.path = format!("languages[{index}].{}", field.path);
        all.push(language(entry.field("language")?.deserialize()?, field));
    }
    all.retain(|language| !language.hash.is_nil());
    Ok(Languages { collection, all })
}

/// Whether `id` is the resource that lists the languages.
pub(crate) fn is_collection(id: &ResourceId) -> bool {
    id.type_hash() == TEXT_COLLECTION
}

pub(crate) fn languages(game: &Game) -> Result<&Languages, Error> {
    if let Some(languages) = game.languages.get() {
        return Ok(languages);
    }
    let no_text = || absent(game, Error::NoAssets("text"));
    let mut collections = game.archive.index().resources_of_type(TEXT_COLLECTION);
    let id = collections.next().ok_or_else(no_text)?.id();
    let languages = about(id, || parse_languages(id, game.resource(&id)?.view()?))?;
    if languages.all.is_empty() {
        return Err(no_text());
    }
    Ok(game.languages.get_or_init(|| languages))
}

pub(crate) fn text<'g>(game: &'g Game, language: &str) -> Result<&'g Text, Error> {
    let languages = languages(game)?;
    let language = languages.find(language)?;
    if let Some(text) = language.text.get() {
        return Ok(text);
    }
    let text = about(languages.collection, || {
        let bytes = read_asset(game, language.hash)?;
        parse_table(table_type(game)?.view(&bytes)?)
    })?;
    Ok(language.text.get_or_init(|| text))
}

pub(crate) fn translate<'g>(
    game: &'g Game,
    id: impl Into<TextId>,
    language: &str,
) -> Result<Option<&'g str>, Error> {
    let id = id.into();
    match text(game, language)?.get(id) {
        None if languages(game)?.find(Text::FALLBACK).is_ok() => {
            Ok(text(game, Text::FALLBACK)?.get(id))
        }
        found => Ok(found),
    }
}

pub(crate) fn item_name<'g>(
    game: &'g Game,
    item: Guid,
    language: &str,
) -> Result<Option<&'g str>, Error> {
    let item = game.resource(&game.find("keen::ItemInfo", item)?)?;
    translate(game, item.get("name")?.as_guid()?, language)
}

pub(crate) fn table_type(game: &Game) -> Result<Type<'_>, Error> {
    Ok(game.registry.find(TABLE)?)
}

/// A copy of `table` with these changes. The order by id stays, as do the arguments of each string.
pub(crate) fn with_strings(table: View<'_>, changes: &StringChanges) -> Result<Value, Error> {
    let tags = table.field("tags")?.elements()?;
    let ids = tags.clone().map(id_of).collect::<Result<Vec<_>, _>>()?;
    let mut new_tags = BTreeMap::new();
    let mut changed_tags = BTreeMap::new();
    for (id, tag) in ids.iter().zip(tags.clone()) {
        if let Some(Some(text)) = changes.get(id) {
            let mut tag = tag.to_value()?;
            tag.set("text", text)?;
            changed_tags.insert(id, tag);
        }
    }
    for (id, text) in changes {
        if let Some(text) = text.as_ref().filter(|_| !changed_tags.contains_key(id)) {
            let mut tag = tags.ty().default_value()?;
            tag.set("id.value", &id.get())?;
            tag.set("text", text)?;
            new_tags.insert(id, tag);
        }
    }

    let mut new_tags = new_tags.iter().peekable();
    let mut merged = Vec::new();
    for (id, old) in ids.iter().zip(tags) {
        while let Some((_, new)) = new_tags.next_if(|(new_id, _)| **new_id < id) {
            merged.push(new.view());
        }
        match changes.get(id) {
            None => merged.push(old),
            Some(_) => merged.extend(changed_tags.get(id).map(Value::view)),
        }
    }
    merged.extend(new_tags.map(|(_, new)| new.view()));
    let mut table = table.to_value()?;
    table.assign_elements("tags", &merged)?;
    Ok(table)
}

fn edited_languages(workspace: &Workspace) -> Result<Languages, Error> {
    let collection = languages(&workspace.game)?.collection;
    parse_languages(collection, workspace.view(&collection)?)
}

/// The strings of a language after the edits so far.
pub(crate) fn edited_text(workspace: &Workspace, language: &str) -> Result<Text, Error> {
    let hash = edited_languages(workspace)?.find(language)?.hash;
    let table = read_edited_asset(workspace, hash)?;
    parse_table(table_type(&workspace.game)?.view(&table)?)
}

pub(crate) fn change_strings(
    workspace: &mut Workspace,
    language: &str,
    changes: &StringChanges,
) -> Result<(), Error> {
    let languages = edited_languages(workspace)?;
    let language = languages.find(language)?;
    let old_table = read_edited_asset(workspace, language.hash)?;
    let new_table = with_strings(table_type(&workspace.game)?.view(&old_table)?, changes)?;

    let hash = workspace.add_content(new_table.to_bytes()?);
    workspace.update(&languages.collection, |collection| {
        Ok(collection.set(&language.path, &hash)?)
    })?;
    // A table from an earlier edit is no longer needed, unless another language shares it.
    let all = languages.all.iter();
    let users = all.filter(|other| other.hash == language.hash);
    if hash != language.hash && users.count() == 1 {
        workspace.pending.set_content(language.hash, None);
    }
    Ok(())
}
