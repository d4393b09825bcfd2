//! The GUIDs of the tags that `$text` makes.
//!
//! A tag is named after its resource and its path and nothing else, so that every run, every
//! release and every server derives the same GUID.

use std::collections::HashSet;

use gamearc_core::Guid;
use gamearc_kfc_resource::Value;

use super::apply::Applier;
use super::effects::NewText;
use crate::Error;
use crate::query::guid_search;

impl Applier<'_, '_> {
    /// Whether the document may make a tag, so that the cursor must keep its tag path.
    pub(super) fn names_tags(&self) -> bool {
        self.task.traits.makes_text || self.task.traits.defers
    }

    pub(super) fn new_tag(&mut self, strings: &[(String, String)]) -> Result<(), Error> {
        let name = format!("gamearc/text/{}/{}", self.id, self.cursor.tag_path);
        let mut tag = Guid::from_name(&name);
        if self.cursor.is_ambiguous {
            let taken = self.guids_elsewhere()?;
            for number in 2.. {
                if !taken.contains(&tag) {
                    break;
                }
                self.charge(1, 64)?;
                tag = Guid::from_name(&format!("{name}#{number}"));
            }
        }
        let ty = self.here()?.ty();
        let value = Value::from_encoded(ty, ty.serialize(&tag)?);
        self.set(&value)?;
        let len: usize = strings.iter().map(|(_, text)| text.len()).sum();
        self.charge(1, len)?;
        self.effects.texts.push(NewText {
            path: self.cursor.path.clone(),
            id: tag.into(),
            strings: strings.to_vec(),
        });
        Ok(())
    }

    /// The GUIDs in the resource, apart from the one here.
    fn guids_elsewhere(&self) -> Result<HashSet<Guid>, Error> {
        let mut guids = HashSet::new();
        let mut search = guid_search();
        for (number, value) in self.values.iter().enumerate() {
            self.charge(1, value.footprint() / 4)?;
            search.find_map(value.view(), |field, route| {
                if number != self.cursor.value || route != self.cursor.route {
                    guids.extend(field.as_guid().ok());
                }
                None::<()>
            });
        }
        Ok(guids)
    }
}
