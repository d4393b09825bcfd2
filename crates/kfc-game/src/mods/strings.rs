//! The strings that mods set, with text files and with `$text`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use gamearc_core::ResourceId;

use super::run::Run;
use super::source::Source;
use crate::assets::text::{StringChanges, change_strings, edited_text, languages};
use crate::diff::string_path;
use crate::patch::syntax::{self, Fault, Object, into_errors};
use crate::patch::{History, NewText, WriteKind};
use crate::query::guid_search;
use crate::rules::server::is_server;
use crate::wording::quoted;
use crate::{Error, Text, TextId, Warning};

/// Each table is written once, after all mods. So no mod's strings are lost to a later mod that
/// replaces the whole list of languages.
#[derive(Default)]
pub(super) struct Strings {
    /// By the game's name for the language.
    changes: BTreeMap<String, StringChanges>,
    /// Each language as it was when it was first needed.
    before: HashMap<String, Text>,
    /// The ids that text files have added to a language, each with the first such file.
    added: BTreeMap<TextId, Arc<Path>>,
    /// The ids of the tags that `$text` has made.
    tags: HashSet<TextId>,
}

impl Strings {
    fn get(&self, language: &str, id: TextId) -> Option<&str> {
        match self
            .changes
            .get(language)
            .and_then(|changes| changes.get(&id))
        {
            Some(changed) => changed.as_deref(),
            None => self.before.get(language)?.get(id),
        }
    }
}

impl Run<'_> {
    /// The game's own spelling of a language, whose strings are loaded from now on.
    fn language(&mut self, name: &str) -> Result<String, Error> {
        let language = languages(&self.workspace.game)?.find(name)?.name.clone();
        if !self.strings.before.contains_key(&language) {
            let text = edited_text(self.workspace, &language)?;
            self.strings.before.insert(language.clone(), text);
        }
        Ok(language)
    }

    fn all_languages(&mut self) -> Result<Vec<String>, Error> {
        let names: Vec<_> = languages(&self.workspace.game)?
            .names()
            .map(str::to_owned)
            .collect();
        names.iter().map(|name| self.language(name)).collect()
    }

    fn collection(&self) -> Result<ResourceId, Error> {
        Ok(languages(&self.workspace.game)?.collection)
    }

    /// Sets or removes a string. If that changes it, this returns the old and the new one as JSON.
    fn set_string(
        &mut self,
        language: &str,
        id: TextId,
        text: Option<&str>,
    ) -> Result<Option<[Option<String>; 2]>, Error> {
        let old = self.strings.get(language, id);
        if old == text {
            return Ok(None);
        }
        let values = [old, text].map(|text| text.map(quoted));
        let changes = self.strings.changes.entry(language.to_owned()).or_default();
        changes.insert(id, text.map(str::to_owned));
        self.turn.side_effects.insert(self.collection()?);
        Ok(Some(values))
    }

    pub(super) fn text_file(&mut self, source: &Source) -> Result<(), Vec<Error>> {
        let blame = |fault| vec![source.blame(fault)];
        let language = self.language(&source.stem()).map_err(blame)?;
        let collection = self.collection().map_err(blame)?;
        let document = source.load().map_err(|fault| vec![fault])?;
        let root = document.root().map_err(|fault| vec![fault.into()])?;
        let object = Object::require(root, "", "an object with a string for each id");
        let mut object = object.map_err(|fault| vec![fault.into_error()])?;
        object.take("$schema");

        let writer = self.writer(source, WriteKind::Set, false);
        let mut faults = Vec::new();
        for (key, json) in object.members {
            let id = key
                .trim()
                .parse::<TextId>()
                .map_err(|cause| Fault::new(json, "", cause));
            let (id, text) = match (id, syntax::string(json, &key, "a string")) {
                (Ok(id), Ok(text)) => (id, text),
                (Err(fault), _) | (_, Err(fault)) => {
                    faults.push(fault);
                    continue;
                }
            };
            let Some(values) = self.set_string(&language, id, Some(&text)).map_err(blame)? else {
                self.note_unchanged(collection, || string_path(&language, id));
                continue;
            };
            let path = string_path(&language, id);
            if values[0].is_none() {
                self.strings
                    .added
                    .entry(id)
                    .or_insert_with(|| Arc::clone(&source.file));
            }
            self.overwrite(collection, &path, values, &writer);
            self.ledger.note(collection, path, writer.clone());
        }
        if faults.is_empty() {
            Ok(())
        } else {
            Err(into_errors(faults))
        }
    }

    /// Gives the tag of a `$text` in the resource `id` its strings, in place of any that it had.
    pub(super) fn set_tag(
        &mut self,
        source: &Source,
        id: ResourceId,
        tag: &NewText,
    ) -> Result<(), Error> {
        if is_server(&self.workspace.game) {
            self.skipped_on_server += tag.strings.len();
            return Ok(());
        }
        let collection = self.collection()?;
        let mut strings = BTreeMap::new();
        for (language, text) in &tag.strings {
            strings.insert(self.language(language)?, Some(text.as_str()));
        }
        // An earlier `$text` here may have given more languages. A translation of the tag stays.
        let fallback = self.language(Text::FALLBACK)?;
        if self.strings.get(&fallback, tag.id).is_some() {
            for language in self.all_languages()? {
                if !self
                    .ledger
                    .is_contested(&collection, &string_path(&language, tag.id))
                {
                    strings.entry(language).or_insert(None);
                }
            }
        }
        self.strings.tags.insert(tag.id);

        let writer = self.writer(source, WriteKind::Set, false);
        let mut replaced = None;
        for (language, text) in strings {
            let Some(values) = self.set_string(&language, tag.id, text)? else {
                continue;
            };
            let path = string_path(&language, tag.id);
            if self.ledger.is_contested(&collection, &path) {
                self.overwrite(collection, &path, values, &writer);
            } else if values[0].is_some() && (replaced.is_none() || language == fallback) {
                replaced = Some(values);
            }
        }
        if let Some(values) = replaced {
            self.overwrite(id, &tag.path, values, &writer);
        }
        Ok(())
    }

    /// Writes the tables. `edited` are the resources that the mods have changed.
    pub(super) fn write_strings(&mut self, edited: &[ResourceId]) -> Result<(), Error> {
        self.warn_of_unknown_ids(edited)?;
        for (language, changes) in std::mem::take(&mut self.strings.changes) {
            change_strings(self.workspace, &language, &changes)?;
        }
        Ok(())
    }

    /// Warns about the ids in text files that no language had, and that no edited resource uses.
    fn warn_of_unknown_ids(&mut self, edited: &[ResourceId]) -> Result<(), Error> {
        let mut unknown = std::mem::take(&mut self.strings.added);
        unknown.retain(|id, _| !self.strings.tags.contains(id));
        if !unknown.is_empty() {
            self.all_languages()?;
            let before = &self.strings.before;
            unknown.retain(|id, _| before.values().all(|text| text.get(*id).is_none()));
        }
        if unknown.is_empty() {
            return Ok(());
        }
        let mut guids = guid_search();
        let mut numbers = crate::query::Search::new(|ty| {
            ty.kind() == gamearc_kfc_resource::registry::Kind::Uint32
        });
        for value in edited
            .iter()
            .filter_map(|id| self.workspace.pending.value(id))
        {
            guids.for_each(value.view(), |field, _| {
                unknown.remove(&field.as_guid().unwrap_or_default().into());
            })?;
            numbers.for_each(value.view(), |field, _| {
                unknown.remove(&field.deserialize::<u32>().unwrap_or_default().into());
            })?;
        }
        if let Some((&id, file)) = unknown.first_key_value() {
            self.warnings.push(Warning::UnknownTextIds {
                file: file.to_path_buf(),
                first: id,
                count: unknown.len(),
            });
        }
        Ok(())
    }
}
