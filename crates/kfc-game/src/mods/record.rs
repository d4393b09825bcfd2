//! The stored form of what is installed: the text in `<stem>.kfc.mods`.
//!
//! Version 0.1.0 wrote format 1, and reads this one too, because it ignores the newer fields.

use std::collections::BTreeMap;

use gamearc_core::{Job, ResourceId};
use serde::{Deserialize, Serialize};

use super::settings::SettingValue;
use crate::Error;
use crate::query::{FieldPath, Segment};
use crate::rules::legacy::Rekeyer;
use crate::rules::registration::SAVED_TYPES;
use crate::store::Game;
use crate::store::encoded::EncodedTextures;

/// Format 1 has no such number. Its paths name more elements by position, and it has no sources.
const FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct ModRecord {
    #[serde(default)]
    format: u32,
    pub(super) build: String,
    pub(super) mods: Vec<RecordedMod>,
}

pub(super) type Paths = BTreeMap<ResourceId, Vec<FieldPath>>;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct RecordedMod {
    pub(super) id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) version: Option<String>,
    /// Something else has changed the game since, and may have undone it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) unconfirmed: bool,
    /// The absolute path that it was installed from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) source: Option<String>,
    /// The digest of its files. Only a mod from a record of format 1 has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) digest: Option<String>,
    /// The settings that the player chose.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) settings: BTreeMap<String, SettingValue>,
    /// The values that it set.
    pub(super) sets: Paths,
    /// The values that it changed relative to what they were, and the elements that it added.
    pub(super) adjusts: Paths,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) removes: Paths,
    /// The resources that it added, and that saved games can refer to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) adds: Vec<ResourceId>,
    /// The other resources that it changed, such as the registries that list its copies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) touches: Vec<ResourceId>,
    /// The contents that its textures were encoded to.
    #[serde(skip_serializing_if = "EncodedTextures::is_empty")]
    pub(super) textures: EncodedTextures,
}

impl RecordedMod {
    /// Each resource with some of the paths that the mod wrote to.
    pub(super) fn paths(&self) -> impl Iterator<Item = (&ResourceId, &Vec<FieldPath>)> {
        [&self.sets, &self.adjusts, &self.removes]
            .into_iter()
            .flatten()
    }

    /// Every resource that the mod is known to have written to.
    pub(super) fn resources(&self) -> impl Iterator<Item = ResourceId> {
        let with_paths = self.paths().map(|(id, _)| id);
        with_paths.chain(&self.adds).chain(&self.touches).copied()
    }
}

impl ModRecord {
    pub(super) fn new(game: &Game, mods: Vec<RecordedMod>) -> Self {
        Self {
            format: FORMAT,
            build: game.archive.index().build().into_owned(),
            mods,
        }
    }

    /// Reads the record of `game`. One of format 1 is brought up to date.
    pub(super) fn parse(text: &str, game: &Game, job: &Job<'_>) -> Result<Self, Error> {
        let record = serde_json::from_str::<Self>(text)
            .ok()
            .filter(|record| record.format <= FORMAT);
        let mut record =
            record.ok_or_else(|| gamearc_kfc::Error::BadRecord(game.archive.record_path()))?;
        if record.format < FORMAT {
            record.upgrade(game, job);
        }
        Ok(record)
    }

    fn upgrade(&mut self, game: &Game, job: &Job<'_>) {
        self.format = FORMAT;
        let has_element = |path: &FieldPath| {
            path.segments()
                .iter()
                .any(|segment| !matches!(segment, Segment::Field(_)))
        };
        let all_paths = self.mods.iter().flat_map(RecordedMod::paths);
        let with_elements = all_paths.filter(|(_, paths)| paths.iter().any(has_element));
        game.load(with_elements.map(|(id, _)| *id), job);
        let stock = game.archive.stock().ok().flatten();
        let stock = stock.as_ref().unwrap_or(&game.archive).index();

        for recorded in &mut self.mods {
            for (id, paths) in recorded.sets.iter_mut().chain(&mut recorded.adjusts) {
                if let Some(Ok(resource)) = paths.iter().any(has_element).then(|| game.stored(id)) {
                    let mut rekeyer = Rekeyer::new(resource);
                    *paths = paths.iter().map(|path| rekeyer.rekey(path)).collect();
                }
            }
            let is_added = |id: &ResourceId| {
                SAVED_TYPES.contains(&id.type_hash()) && stock.resource(id).is_none()
            };
            recorded.adds = recorded.sets.keys().copied().filter(is_added).collect();
        }
    }

    pub(super) fn to_json(&self) -> String {
        // Strings, finite numbers and maps with text keys always serialize.
        serde_json::to_string(self).unwrap_or_default()
    }
}
