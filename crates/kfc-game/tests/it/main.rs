//! Tests of `gamearc-kfc-game` through its public API.
#![cfg(all(
    feature = "encoders",
    feature = "gltf",
    feature = "resample",
    feature = "wav",
    feature = "zip"
))]

mod assets;
mod builds;
mod checkpoint;
mod commit;
mod corpus;
mod crafting;
mod diff;
mod export;
mod history;
mod import;
mod install;
mod language;
mod laws;
mod layers;
mod manual;
mod messages;
mod models;
mod mods;
mod packages;
mod pictures;
mod read;
mod record;
mod references;
mod rules;
mod standin;
mod steps;
mod workshop;

use std::collections::BTreeMap;
use std::path::Path;

use gamearc_kfc::{Archive, Builder, Version};
use gamearc_kfc_game::{
    Diff, Edit, Error, Game, Guid, Job, Mod, Registry, ResourceId, TypeHash, Warning,
};
use gamearc_samples::kfc::{Layout, write_game};
use tempfile::TempDir;

const LAYOUTS: [Layout; 2] = [Layout::EarlyAccess, Layout::Release];

fn game(layout: Layout) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_game(&folder.path().join("enshrouded.kfc"), Version::Kfc3, layout);
    folder
}

/// A game with these types, and for each type name a resource with the GUID and the value.
fn custom_game(
    folder: &Path,
    types: &Registry,
    resources: &[(&str, Guid, serde_json::Value)],
) -> Game {
    let index = folder.join("enshrouded.kfc");
    let mut builder = Builder::create(&index, Version::Kfc4, "custom", &Job::new()).unwrap();
    for (name, guid, value) in resources {
        let ty = types.find(name).unwrap();
        builder.declare_type(ty.hash(), ty.def().internal_hash);
        let id = ResourceId::new(*guid, ty.hash(), 0);
        builder
            .add_resource(id, &ty.serialize(value).unwrap())
            .unwrap();
    }
    builder.finish().unwrap();
    Game::new(Archive::open(index).unwrap(), types.clone())
}

fn edit(folder: &Path) -> Edit {
    Game::open(folder).unwrap().edit()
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

/// A mod for each document, called `0.json` and so on.
fn documents(texts: &[&str]) -> Mod {
    let mut made = Mod::new();
    for (number, text) in texts.iter().enumerate() {
        made.add_text(format!("{number}.json"), *text);
    }
    made
}

/// The messages of the faults for which a mod was rejected.
fn faults<T: std::fmt::Debug>(result: Result<T, Error>) -> Vec<String> {
    match result {
        Err(Error::Rejected(faults)) => faults.iter().map(Error::to_string).collect(),
        other => panic!("not rejected: {other:?}"),
    }
}

/// The diagnostic codes of a failure.
fn codes<T>(result: Result<T, Error>) -> Vec<String> {
    let diagnostics = result.err().expect("an error").diagnostics();
    diagnostics.into_iter().map(|found| found.code).collect()
}

/// The value at `path` in the only resource of a type, as the edits leave it.
fn only(edit: &Edit, type_name: &str, path: &str) -> serde_json::Value {
    let id = edit.game().ids(type_name).unwrap().next().unwrap();
    serde_json::to_value(edit.value(&id).unwrap().get(path).unwrap()).unwrap()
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
    let old = Game::open(old).unwrap();
    let new = Game::open(new).unwrap();
    let diff = Diff::between(&old, &new, &Job::new());
    diff.changes()
        .iter()
        .map(|change| change.to_string().replace(&format!(" {}", change.id()), ""))
        .collect()
}
