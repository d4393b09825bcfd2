//! Storing edited sounds so that no other sound changes, though several may play one RAW.

use std::collections::{HashMap, HashSet};

use super::index::Index;
use super::sfx::{STEM_LEN, raw_named};
use super::{Change, Sfx};
use crate::{Archive, Builder, Entry, Error, Id, Name, Warning, raw};

#[derive(Clone, Copy)]
pub(super) enum Target {
    /// An SFX, or a RAW that has none.
    Existing(Entry),
    New {
        name: Name,
        id: Id,
    },
}

impl Target {
    fn name(self) -> Name {
        match self {
            Self::Existing(entry) => entry.name(),
            Self::New { name, .. } => name,
        }
    }
}

pub(super) struct Edit {
    pub file: String,
    pub target: Target,
    /// With the new rate and loop, and the old RAW's name. A RAW that no SFX names has none.
    pub sfx: Option<Sfx>,
    /// The new RAW; `None` if only the rate or the loop changes.
    pub data: Option<Vec<u8>>,
}

impl Edit {
    fn old_sample(&self) -> Option<Name> {
        match &self.sfx {
            Some(sfx) => sfx.sample(),
            None => Some(self.target.name().canonical()),
        }
    }
}

pub(super) fn apply<B: AsRef<[u8]>>(
    archive: Archive<B>,
    index: &Index,
    edits: Vec<Edit>,
    warnings: &mut Vec<Warning>,
) -> Result<(Builder<B>, Vec<Change>), Error> {
    let mut store = Store::new(archive.edit(), index, &edits);
    let mut changes = Vec::new();
    for mut edit in edits {
        let old = edit.old_sample();
        let sample = match (edit.data.take(), old) {
            (None, Some(old)) => old,
            (data, _) => store.put_sample(edit.target, old, data.unwrap_or_default())?,
        };
        if let Some(shared) = old.filter(|&old| old != sample) {
            let file = edit.file.clone();
            warnings.push(Warning::SampleUnshared { file, shared });
        }
        if let Some(mut sfx) = edit.sfx {
            if sfx.has_long_name() && old == Some(sample) {
                let sound = edit.target.name();
                warnings.push(Warning::SampleNameCut { sound, sample });
            }
            sfx.set_sample(sample);
            store.put_sfx(edit.target, &sfx)?;
        }
        changes.push(Change {
            file: edit.file,
            entry: edit.target.name(),
            sample,
            is_new: matches!(edit.target, Target::New { .. }),
        });
    }
    Ok((store.builder, changes))
}

struct Store<B> {
    builder: Builder<B>,
    /// The RAW entries whose data some sound needs as it is now.
    in_use: HashSet<Name>,
    /// The RAW entries that any sound names, also those that the archive lacks.
    named: HashSet<Name>,
    /// The RAW in which new data was stored, by the old RAW and that data. Sounds that shared a RAW
    /// and were edited in the same way continue to share one.
    stored: HashMap<(Name, Vec<u8>), Name>,
}

impl<B: AsRef<[u8]>> Store<B> {
    fn new(builder: Builder<B>, index: &Index, edits: &[Edit]) -> Self {
        let mut get_new_data = HashSet::new();
        for edit in edits.iter().filter(|edit| edit.data.is_some()) {
            if let Target::Existing(entry) = edit.target {
                get_new_data.insert(entry.index);
            }
        }
        let mut in_use = HashSet::new();
        let mut named = HashSet::new();
        for sound in &index.sounds {
            let Some(sample) = sound.sample else {
                continue;
            };
            named.insert(sample);
            let exists = builder.lookup().name(sample).is_some();
            if exists && !get_new_data.contains(&sound.entry.index) {
                in_use.insert(sample);
            }
        }
        Self {
            builder,
            in_use,
            named,
            stored: HashMap::new(),
        }
    }

    /// Stores `data` in the `old` RAW or, if that is in use, in a new one. Returns which.
    fn put_sample(
        &mut self,
        owner: Target,
        old: Option<Name>,
        data: Vec<u8>,
    ) -> Result<Name, Error> {
        let key = old.map(|old| (old, data.clone()));
        if let Some(&same) = key.as_ref().and_then(|key| self.stored.get(key)) {
            return Ok(same);
        }
        let name = match old {
            Some(old) if !self.in_use.contains(&old) => old,
            _ => self.free_name(owner.name().stem()),
        };
        match self.builder.lookup().name(name) {
            Some(index) => _ = self.builder.entry_at(index)?.set_data(data)?,
            None => _ = self.builder.store(None, raw::Record::named(name), data)?,
        }
        self.in_use.insert(name);
        if let Some(key) = key {
            self.stored.insert(key, name);
        }
        Ok(name)
    }

    /// A RAW name that is neither used nor referred to: `stem`, or its start followed by a number.
    fn free_name(&self, stem: &[u8]) -> Name {
        let is_free = |name: Name| {
            !name.stem().is_empty()
                && !self.named.contains(&name)
                && self.builder.lookup().name(name).is_none()
        };
        let mut name = raw_named(stem);
        let mut number = 1_u32;
        while !is_free(name) {
            number += 1;
            let digits = number.to_string();
            let kept = stem.len().min(STEM_LEN.saturating_sub(digits.len()));
            name = raw_named(&[&stem[..kept], digits.as_bytes()].concat());
        }
        name
    }

    fn put_sfx(&mut self, target: Target, sfx: &Sfx) -> Result<(), Error> {
        match target {
            Target::Existing(entry) => {
                self.builder
                    .entry_at(entry.index)?
                    .set_data(sfx.to_bytes())?;
            }
            Target::New { name, id } => {
                let record = raw::Record::named(name);
                self.builder.store(None, record, sfx.to_bytes())?.set_id(id);
            }
        }
        Ok(())
    }
}
