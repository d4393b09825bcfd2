//! Tests of `gamearc-kfc-game` through its public API.
#![cfg(all(feature = "textures", feature = "wav"))]

mod assets;
mod corpus;
mod diff;
mod mods;
mod read;

use std::collections::BTreeMap;
use std::path::Path;

use gamearc_kfc::Version;
use gamearc_kfc_game::{Error, Game, Guid, Job, Mod, ResourceId, TypeHash, Warning};
use gamearc_samples::kfc::{Layout, write_game};
use tempfile::TempDir;

const LAYOUTS: [Layout; 2] = [Layout::EarlyAccess, Layout::Release];

fn game(layout: Layout) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_game(&folder.path().join("enshrouded.kfc"), Version::Kfc3, layout);
    folder
}

fn item(guid: Guid) -> ResourceId {
    ResourceId::new(guid, TypeHash::of("keen::ItemInfo"), 0)
}

/// A mod whose documents, `0.json` and so on, give these fields to these items.
fn item_mod(documents: &[(Guid, &str)]) -> Mod {
    let mut made = Mod::new();
    for (number, (guid, fields)) in documents.iter().enumerate() {
        made.add_text(
            format!("{number}.json"),
            format!("{{\"$type\": \"keen::ItemInfo\", \"$guid\": \"{guid}\",\n{fields}}}"),
        );
    }
    made
}

fn patch(folder: &Path, documents: &Mod) -> Result<Vec<Warning>, Error> {
    let mut edit = Game::open(folder)?.edit();
    let warnings = edit.apply(documents, &Job::new())?;
    edit.commit(&Job::new())?;
    Ok(warnings)
}

fn resources(folder: &Path) -> BTreeMap<ResourceId, Vec<u8>> {
    let archive = Game::open(folder).unwrap().into_archive();
    let read = archive.par_walk(
        archive.index().resources(),
        &Job::new(),
        |resource, bytes| Some((resource.id(), bytes.unwrap().to_vec())),
    );
    read.into_iter().collect()
}

/// What differs between two games, as it prints.
fn differences(old: &Path, new: &Path) -> Vec<String> {
    let (old, new) = (Game::open(old).unwrap(), Game::open(new).unwrap());
    let diff = gamearc_kfc_game::Diff::between(&old, &new, &Job::new());
    diff.changes()
        .iter()
        .map(|change| change.to_string().replace(&format!(" {}", change.id()), ""))
        .collect()
}
