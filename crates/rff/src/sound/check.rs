//! Whether the game can still find what it asks for by id, and the samples of its sounds.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Sfx;
use crate::archive::stored;
use crate::lookup::Lookup;
use crate::{Archive, Entry, Flags, Name, Warning, cipher};

/// The types that the game asks for by id: sounds, two kinds of animation, and voxels.
const TYPES_FOUND_BY_ID: [&[u8]; 4] = [b"SFX", b"SEQ", b"QAV", b"KVX"];

/// An archive that was read, or one that is about to be written.
pub(crate) trait Contents {
    fn entries(&self) -> impl Iterator<Item = Entry>;
    fn entry(&self, index: usize) -> Option<Entry>;
    fn lookup(&self) -> &Lookup;
    /// The data of `entry` as the file holds it; `None` if it is cut short.
    fn stored(&self, entry: Entry) -> Option<Cow<'_, [u8]>>;
}

impl<B: AsRef<[u8]>> Contents for Archive<B> {
    fn entries(&self) -> impl Iterator<Item = Entry> {
        self.entries()
    }

    fn entry(&self, index: usize) -> Option<Entry> {
        self.get(index)
    }

    fn lookup(&self) -> &Lookup {
        self.lookup()
    }

    fn stored(&self, entry: Entry) -> Option<Cow<'_, [u8]>> {
        let data = stored(self.source().as_ref(), entry).ok()?;
        Some(data.into())
    }
}

/// The sounds of `archive` that cannot play, because their id or their sample is not found.
pub(crate) fn unplayable_sounds(archive: &impl Contents) -> Vec<Warning> {
    let mut names_with_id = names_with_id(archive);
    let mut warnings = Vec::new();
    for entry in archive.entries() {
        let sound = entry.name().canonical();
        if sound.extension() != b"SFX" {
            continue;
        }
        // Inserting the name also keeps other entries of that name from being reported.
        if names_with_id.insert(sound) {
            warnings.push(Warning::SoundWithoutId(sound));
        }
        if archive.lookup().winning_id(&entry).is_some()
            && let Some(sfx) = sfx_of(archive, entry)
        {
            warnings.extend(sfx.long_name_warning(sound));
            if let Some(sample) = sfx.sample()
                && archive.lookup().name(sample).is_none()
            {
                warnings.push(Warning::MissingSample { sound, sample });
            }
        }
    }
    warnings
}

/// What an edit broke: the ids that entries lost, and the sounds that can no longer play.
pub(crate) fn broken_by_edit(
    before: Option<&Archive<&[u8]>>,
    after: &impl Contents,
) -> Vec<Warning> {
    let mut findings = unplayable_sounds(after);
    let Some(before) = before else {
        return findings;
    };
    let mut warnings = Vec::new();
    let mut explained: HashSet<_> = unplayable_sounds(before).into_iter().collect();
    for old in before.entries() {
        let name = old.name().canonical();
        if TYPES_FOUND_BY_ID.contains(&name.extension())
            && let Some(id) = before.lookup().winning_id(&old)
            && after.lookup().id(name.extension(), id).is_none()
            && let Some(index) = after.lookup().name(name)
            && let Some(new) = after.entry(index)
            && new.id().is_none()
        {
            warnings.push(Warning::IdLost { name, id });
            explained.insert(Warning::SoundWithoutId(name));
        }
    }
    findings.retain(|finding| !explained.contains(finding));
    warnings.append(&mut findings);
    warnings
}

fn names_with_id(archive: &impl Contents) -> HashSet<Name> {
    let with_id = archive.entries().filter(|entry| entry.id().is_some());
    with_id.map(|entry| entry.name().canonical()).collect()
}

/// The contents of `sound`, if they can be read.
fn sfx_of(archive: &impl Contents, sound: Entry) -> Option<Sfx> {
    let mut data = archive.stored(sound)?;
    if sound.flags().contains(Flags::ENCIPHERED) {
        cipher::apply_to_entry(data.to_mut());
    }
    Sfx::parse(&data).ok()
}
