//! The game's text, in every language.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use gamearc_core::{Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::{Type, View};

use super::ContentField;
use crate::error::about;
use crate::known::TEXT_COLLECTION;
use crate::{Edit, Error, Game};

const TABLE: &str = "keen::LocaTagCollectionResourceData";

/// The id of a string: the hash of its tag's GUID. It prints as eight hex digits, and parses from
/// those or a GUID.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u32);

impl TextId {
    /// The id as a number.
    pub const fn get(self) -> u32 {
        self.0
    }
}

impl From<u32> for TextId {
    fn from(id: u32) -> Self {
        Self(id)
    }
}

impl From<Guid> for TextId {
    fn from(tag: Guid) -> Self {
        Self(tag.hash32())
    }
}

impl fmt::Display for TextId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.0)
    }
}

impl FromStr for TextId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A type hash has the same form: exactly eight hex digits.
        if let Ok(digits) = text.parse::<TypeHash>() {
            return Ok(Self(digits.get()));
        }
        match text.parse::<Guid>() {
            Ok(tag) => Ok(tag.into()),
            Err(_) => Err(Error::BadTextId(text.to_owned())),
        }
    }
}

/// The strings of one language.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text(BTreeMap<TextId, String>);

impl Text {
    /// The name of the authors' own text, which stands in where a language lacks a string. It is
    /// not `En_Us`.
    pub const FALLBACK: &str = "Keenglish";

    /// The string with this id, or of the tag with this GUID.
    pub fn get(&self, id: impl Into<TextId>) -> Option<&str> {
        self.0.get(&id.into()).map(String::as_str)
    }

    /// Every string, sorted by id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (TextId, &str)> {
        self.0.iter().map(|(id, text)| (*id, text.as_str()))
    }

    pub(crate) fn parse(table: View<'_>) -> Result<Self, Error> {
        // This refuses overlapping blobs, so the strings are bounded by the table's size.
        table.extent()?;
        let mut strings = BTreeMap::new();
        for tag in table.field("tags")?.elements()? {
            let text = String::from_utf8_lossy(tag.field("text")?.as_bytes()?);
            strings.insert(id_of(tag)?, text.into_owned());
        }
        Ok(Self(strings))
    }
}

fn id_of(tag: View<'_>) -> Result<TextId, Error> {
    Ok(TextId(tag.get("id.value")?.deserialize()?))
}

pub(crate) struct Languages {
    collection: ResourceId,
    all: Vec<Language>,
}

struct Language {
    name: String,
    /// Its path is from the root of the collection.
    field: ContentField,
    text: OnceLock<Text>,
}

impl Language {
    fn new(name: String, field: ContentField) -> Self {
        Self {
            name,
            field,
            text: OnceLock::new(),
        }
    }
}

impl Languages {
    fn parse(collection: ResourceId, view: View<'_>) -> Result<Self, Error> {
        let fallback = ContentField::find(view, &["keenglishData", "keenglishDataHash"])?;
        let mut all = vec![Language::new(Text::FALLBACK.to_owned(), fallback)];
        for (index, entry) in view.field("languages")?.elements()?.enumerate() {
            let mut field = ContentField::find(entry, &["data", "dataHash"])?;
            field.path = format!("languages[{index}].{}", field.path);
            all.push(Language::new(
                entry.field("language")?.deserialize()?,
                field,
            ));
        }
        all.retain(|language| !language.field.hash.is_nil());
        Ok(Self { collection, all })
    }

    fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.all.iter().map(|language| language.name.as_str())
    }

    fn find(&self, name: &str) -> Result<&Language, Error> {
        let wanted = name.replace('-', "_");
        let found = self
            .all
            .iter()
            .find(|language| language.name.eq_ignore_ascii_case(&wanted));
        found.ok_or_else(|| Error::NoSuchLanguage {
            name: name.to_owned(),
            available: self.names().map(str::to_owned).collect(),
        })
    }
}

/// The name and the content of each language in the resource `collection`, with the field that
/// holds the hash.
pub(crate) fn language_fields(
    collection: ResourceId,
    view: View<'_>,
) -> Result<Vec<(String, ContentField)>, Error> {
    let languages = Languages::parse(collection, view)?.all.into_iter();
    Ok(languages
        .map(|language| (language.name, language.field))
        .collect())
}

impl Game {
    /// The names of the languages, such as `En_Us`, with [the fallback](Text::FALLBACK) first.
    pub fn languages(&self) -> Result<impl ExactSizeIterator<Item = &str>, Error> {
        Ok(self.language_table()?.names())
    }

    /// All strings of a language, whose name may be in any letter case. They are read once and then
    /// cached.
    pub fn text(&self, language: &str) -> Result<&Text, Error> {
        let languages = self.language_table()?;
        let language = languages.find(language)?;
        if let Some(text) = language.text.get() {
            return Ok(text);
        }
        let text = about(languages.collection, || {
            let bytes = self.read_asset(language.field.hash)?;
            Text::parse(self.table_type()?.view(&bytes)?)
        })?;
        Ok(language.text.get_or_init(|| text))
    }

    /// The string with this id or tag GUID in a language, or else in the fallback.
    pub fn translate(&self, id: impl Into<TextId>, language: &str) -> Result<Option<&str>, Error> {
        let id = id.into();
        match self.text(language)?.get(id) {
            None if self.language_table()?.find(Text::FALLBACK).is_ok() => {
                Ok(self.text(Text::FALLBACK)?.get(id))
            }
            found => Ok(found),
        }
    }

    /// The name of the item with this GUID in a language, if it has one.
    pub fn item_name(&self, item: Guid, language: &str) -> Result<Option<&str>, Error> {
        let item = self.resource(&self.find("keen::ItemInfo", item)?)?;
        self.translate(item.get("name")?.as_guid()?, language)
    }

    /// The game's own spelling of a language's name.
    pub(crate) fn language_name(&self, name: &str) -> Result<&str, Error> {
        Ok(&self.language_table()?.find(name)?.name)
    }

    pub(crate) fn table_type(&self) -> Result<Type<'_>, Error> {
        Ok(self.registry.find(TABLE)?)
    }

    fn language_table(&self) -> Result<&Languages, Error> {
        if let Some(languages) = self.languages.get() {
            return Ok(languages);
        }
        let no_text = || self.absent(Error::NoAssets("text"));
        let collection = self
            .archive
            .index()
            .resources_of_type(TEXT_COLLECTION)
            .next();
        let id = collection.ok_or_else(no_text)?.id();
        let languages = about(id, || Languages::parse(id, self.resource(&id)?.view()?))?;
        if languages.all.is_empty() {
            return Err(no_text());
        }
        Ok(self.languages.get_or_init(|| languages))
    }
}

/// The bytes of `table` with these strings changed or added.
pub(crate) fn with_strings(
    table: View<'_>,
    strings: impl IntoIterator<Item = (TextId, impl AsRef<str>)>,
) -> Result<Vec<u8>, Error> {
    let tags = table.field("tags")?.elements()?;
    let ids = tags.clone().map(id_of).collect::<Result<Vec<_>, _>>()?;
    let positions: HashMap<_, _> = ids.iter().zip(0_usize..).collect();
    let mut table = table.to_value()?;
    let mut added = BTreeMap::new();
    for (id, text) in strings {
        if let Some(position) = positions.get(&id) {
            table.set(&format!("tags[{position}].text"), text.as_ref())?;
        } else {
            let mut tag = tags.ty().default_value()?;
            tag.set("id.value", &id.0)?;
            tag.set("text", text.as_ref())?;
            added.insert(id, tag);
        }
    }
    if added.is_empty() {
        return Ok(table.to_bytes()?);
    }

    // The array is written once, as an insertion for each string would take quadratic time.
    let before = table.clone();
    let mut added = added.iter().peekable();
    let mut merged = Vec::new();
    for (old_id, old) in ids.iter().zip(before.get("tags")?.elements()?) {
        while let Some((_, new)) = added.next_if(|(id, _)| *id < old_id) {
            merged.push(new.view());
        }
        merged.push(old);
    }
    merged.extend(added.map(|(_, new)| new.view()));
    table.set("tags", &merged)?;
    Ok(table.to_bytes()?)
}

impl Edit {
    /// The strings of a language after the edits so far.
    pub(crate) fn text(&self, language: &str) -> Result<Text, Error> {
        let collection = self.game.language_table()?.collection;
        let languages = Languages::parse(collection, self.value(&collection)?.view())?;
        let table = self.read_asset(languages.find(language)?.field.hash)?;
        Text::parse(self.game.table_type()?.view(&table)?)
    }
    /// Changes or adds one string of a language. For many, [`set_texts`](Self::set_texts) is
    /// faster.
    pub fn set_text(
        &mut self,
        id: impl Into<TextId>,
        language: &str,
        text: &str,
    ) -> Result<(), Error> {
        self.set_texts(language, [(id.into(), text)])
    }

    /// Changes or adds strings of a language. The order by id stays, as do the arguments of each
    /// string.
    ///
    /// Fails if the game has no such language, or is a server.
    pub fn set_texts(
        &mut self,
        language: &str,
        strings: impl IntoIterator<Item = (TextId, impl AsRef<str>)>,
    ) -> Result<(), Error> {
        let collection = self.game.language_table()?.collection;
        let languages = Languages::parse(collection, self.value(&collection)?.view())?;
        let field = &languages.find(language)?.field;
        let old_table = self.read_asset(field.hash)?;
        let new_table = with_strings(self.game.table_type()?.view(&old_table)?, strings)?;

        let hash = self.add_content(new_table);
        self.set(&collection, &field.path, &hash)?;
        // A table from an earlier edit is no longer needed, unless another language has the same.
        let users = languages
            .all
            .iter()
            .filter(|other| other.field.hash == field.hash);
        if hash != field.hash && users.count() == 1 {
            self.pending.contents.remove(&field.hash);
        }
        Ok(())
    }
}
