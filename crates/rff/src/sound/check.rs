//! Whether the game can still find what it asks for by id, and the samples of its sounds.

use std::collections::HashSet;

use super::Sfx;
use crate::archive::read_stored;
use crate::{Archive, Entry, Name, Warning};

/// The types that the game asks for by id: sounds, two kinds of animation, and voxels.
const TYPES_FOUND_BY_ID: [&[u8]; 4] = [b"SFX", b"SEQ", b"QAV", b"KVX"];

/// The sounds of `archive` that cannot play, because their id or their sample is not found.
pub(crate) fn unplayable_sounds(archive: &Archive<impl AsRef<[u8]>>) -> Vec<Warning> {
    let mut names_with_id = names_with_id(archive);
    let mut warnings = Vec::new();
    for entry in archive.entries() {
        let sound = entry.name().canonical();
        if sound.extension() != b"SFX" {
            continue;
        }
        // Inserting the name also keeps its twins from being reported again.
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
    after: &Archive<&[u8]>,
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
            && after.find_id(name.extension(), id).is_none()
            && let Some(new) = after.find(name.to_bytes())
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

fn names_with_id(archive: &Archive<impl AsRef<[u8]>>) -> HashSet<Name> {
    let with_id = archive.entries().filter(|entry| entry.id().is_some());
    with_id.map(|entry| entry.name().canonical()).collect()
}

/// The contents of `sound`, if they can be read.
fn sfx_of(archive: &Archive<impl AsRef<[u8]>>, sound: Entry) -> Option<Sfx> {
    let data = read_stored(archive.source().as_ref(), sound).ok()?;
    Sfx::parse(&data).ok()
}
