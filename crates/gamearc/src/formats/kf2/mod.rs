//! King's Field II's containers: `<slot>.<kind>`, and a disc's own folders.

mod disc;
mod mix;
mod t;

use std::collections::BTreeMap;
use std::path::PathBuf;

use gamearc_core::fs::FileBytes;
use gamearc_core::{SafeName, UniqueNames};
use gamearc_kf2::{self as kf2, Kind};

pub(crate) use self::mix::pack as pack_mix;
pub(crate) use self::t::pack as pack_t;
use crate::extract::Planned;
use crate::folder::{Folder, unpackable};
use crate::{Archive, Entry, Error};

/// `None` if the file is in none of these formats.
pub(crate) fn open(file: &FileBytes) -> Result<Option<Archive>, Error> {
    let path = file.path();
    let is_named_cue = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("cue"));
    Ok(Some(
        match Kind::detect(file).or(is_named_cue.then_some(Kind::Cue)) {
            None => return Ok(None),
            Some(Kind::T) => Archive::T(kf2::t::Archive::open(path)?.into()),
            Some(Kind::Disc | Kind::Cue) => Archive::Disc(kf2::disc::Disc::open(path)?.into()),
            Some(_) => Archive::Mix(kf2::mix::Archive::open(path)?.into()),
        },
    ))
}

fn numbered(slot: usize, kind: Kind, bytes: &[u8], details: String) -> Entry {
    Entry {
        name: format!("{slot:03}.{}", kind.extension()),
        size: bytes.len() as u64,
        details,
        position: slot,
    }
}

/// The number that a name such as `047.rtim` starts with.
fn slot_in(name: &str) -> Option<u16> {
    name.split(['.', ' ']).next()?.parse().ok()
}

fn plan(entries: impl Iterator<Item = Entry>, mut names: UniqueNames) -> Vec<Planned<usize>> {
    entries
        .map(|entry| Planned {
            entry: entry.position,
            file: names.claim(SafeName::escape(&entry.name)),
            name: entry.name,
        })
        .collect()
}

/// Each file of `folder` by its slot.
fn files_by_slot(folder: Folder) -> Result<BTreeMap<usize, PathBuf>, Error> {
    let mut files = BTreeMap::<_, PathBuf>::new();
    for (name, path) in folder.into_rest() {
        let slot = slot_in(&name).filter(|_| !name.contains('/'));
        let slot = slot.ok_or_else(|| {
            unpackable(
                &path,
                "its name must be a slot's number and a kind, such as 047.rtim",
            )
        })?;
        if let Some(other) = files.insert(slot.into(), path.clone()) {
            return Err(unpackable(
                &path,
                format!("{} is also for slot {slot}; remove one", other.display()),
            ));
        }
    }
    Ok(files)
}
