//! King's Field II's containers: `<slot>.<kind>`, and a disc's own folders.

pub(crate) mod disc;
pub(crate) mod mix;
pub(crate) mod t;

use std::collections::BTreeMap;
use std::path::PathBuf;

use gamearc_core::{SafeName, UniqueNames};
use gamearc_kf2::Kind;
use gamearc_kf2::browse::Nested;

use crate::extract::Planned;
use crate::folder::{Folder, unpackable};
use crate::guard::Part;
use crate::record::Digest;
use crate::{Archive, Entry, Error};

fn any_archive(nested: Nested) -> Archive {
    match nested {
        Nested::T(archive) => Archive::T(archive.into()),
        Nested::Mix(mix) => Archive::Mix(mix.into()),
    }
}

/// The entry for a slot of a T or a member of a MIX.
fn numbered(slot: usize, kind: Kind, bytes: &[u8], details: String) -> Entry {
    Entry {
        name: format!("{slot:03}.{}", kind.extension()),
        size: bytes.len() as u64,
        details,
        index: slot,
    }
}

/// The number that a name such as `047.rtim` starts with.
fn slot_in(name: &str) -> Option<u16> {
    name.split(['.', ' ']).next()?.parse().ok()
}

/// The extensions of files that can be packed: those that an extraction writes, and a few more that
/// other tools give to such data.
const SLOT_EXTENSIONS: [&str; 18] = [
    "raw", "t", "mix", "pack", "tim", "rtim", "tmd", "rtmd", "mo", "vh", "vb", "seq", "vag", "vab",
    "d", "bin", "dat", "data",
];

/// The slot that the file with this lower-case name is for, as in `47`, `047.rtim` or
/// `047 walls.rtim`. A note such as `5 ideas.txt` is for none.
fn slot_of_file(name: &str) -> Option<u16> {
    let is_data = match name.rsplit_once('.') {
        Some((_, extension)) => SLOT_EXTENSIONS.contains(&extension),
        None => !name.contains(' '),
    };
    slot_in(name).filter(|_| is_data && !name.contains('/'))
}

/// Gives each of `entries` a file, and identifies it by its slot.
fn plan(entries: impl Iterator<Item = Entry>, mut names: UniqueNames) -> Vec<Planned<usize>> {
    let mut planned = Vec::new();
    for entry in entries {
        planned.push(Planned {
            entry: entry.index,
            file: names.claim(SafeName::escape(&entry.name)),
            name: entry.name,
        });
    }
    planned
}

/// Each file of `folder` by its slot. Fails if a file names no slot, or two name the same.
fn files_by_slot(folder: Folder) -> Result<BTreeMap<usize, PathBuf>, Error> {
    let mut files = BTreeMap::new();
    for (name, path) in folder.into_rest() {
        let Some(slot) = slot_of_file(&name).map(usize::from) else {
            let reason = "its name must be a slot's number and a kind, such as 047.rtim or \
                          070.raw; rename it, or move it out of the folder";
            return Err(unpackable(&path, reason));
        };
        if let Some(other) = files.insert(slot, path.clone()) {
            let reason = format!(
                "{} also belongs to slot {slot}; remove one",
                other.display()
            );
            return Err(unpackable(&path, reason));
        }
    }
    Ok(files)
}

fn part(label: String, bytes: &[u8], fits_manifest: bool) -> Part {
    Part {
        digest: Digest::of(&label, bytes),
        label,
        fits_manifest,
    }
}

/// The part for bytes outside the entries, unless they are all zeros. `described` is what the
/// manifest has for them, over whose start a table may have grown.
fn spare_bytes(label: &str, bytes: &[u8], described: &[u8]) -> Option<Part> {
    if bytes.iter().all(|&byte| byte == 0) {
        return None;
    }
    Some(part(label.to_owned(), bytes, described.ends_with(bytes)))
}
