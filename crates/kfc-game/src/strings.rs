//! The strings of the game's text, which a [`Game`](crate::Game) caches.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};

use crate::Error;

/// The id of a string, which is the hash of its tag's GUID. It is displayed as eight hex digits,
/// and can be parsed from those or from a GUID.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u32);

impl TextId {
    /// Returns the id as a number.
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
pub struct Text(pub(crate) BTreeMap<TextId, String>);

impl Text {
    /// The language in which the game's authors write. It is used when another language lacks a
    /// string, and is not the same as `En_Us`.
    pub const FALLBACK: &str = "Keenglish";

    /// Returns the string with this id, or of the tag with this GUID.
    pub fn get(&self, id: impl Into<TextId>) -> Option<&str> {
        self.0.get(&id.into()).map(String::as_str)
    }

    /// Returns every string, sorted by id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (TextId, &str)> {
        self.0.iter().map(|(id, text)| (*id, text.as_str()))
    }
}

/// The languages that have a table of strings.
pub(crate) struct Languages {
    /// The resource that lists them.
    pub(crate) collection: ResourceId,
    pub(crate) all: Vec<Language>,
}

pub(crate) struct Language {
    pub(crate) name: String,
    /// The path of the field in the collection that holds `hash`.
    pub(crate) path: String,
    /// The content with its table.
    pub(crate) hash: ContentHash,
    pub(crate) text: OnceLock<Text>,
}

impl Languages {
    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.all.iter().map(|language| language.name.as_str())
    }

    /// The language with this name in any letter case, and with `-` or `_`.
    pub(crate) fn find(&self, name: &str) -> Result<&Language, Error> {
        let wanted = name.replace('-', "_");
        let mut all = self.all.iter();
        let found = all.find(|language| language.name.eq_ignore_ascii_case(&wanted));
        found.ok_or_else(|| Error::NoSuchLanguage {
            name: name.to_owned(),
            available: self.names().map(str::to_owned).collect(),
        })
    }
}
