//! A mod's documents, made from Rust values.

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::{ErrorKind, SpeltFloats};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::ledger::Ledger;
use super::package::Package;
use super::run::{Run, run};
use super::source::Source;
use crate::assets::check::check_edits;
use crate::patch::Conditions;
use crate::rules::{Indexes, recipes};
use crate::store::{Game, Workspace};
use crate::{Error, Warning};

/// The document that merges `changes` into the resource `id`.
pub(crate) fn merging<T: Serialize + ?Sized>(
    game: &Game,
    id: &ResourceId,
    changes: &T,
) -> Result<Value, Error> {
    let mut document = typed(game, id, changes)?;
    document.insert("$guid".to_owned(), json!(id.guid()));
    document.insert("$part".to_owned(), json!(id.part()));
    Ok(document.into())
}

/// The document that copies the resource `donor` to `guid`, with `changes`.
pub(crate) fn copying<T: Serialize + ?Sized>(
    workspace: &Workspace,
    donor: &ResourceId,
    guid: Guid,
    changes: &T,
) -> Result<Value, Error> {
    if workspace.parts(donor.type_hash(), donor.guid()).first() != Some(donor) {
        workspace.value(donor)?;
        return Err(Error::NotFirstPart.in_resource(*donor));
    }
    let mut document = typed(&workspace.game, donor, changes)?;
    document.insert("$from".to_owned(), json!(donor.guid()));
    document.insert("$guid".to_owned(), json!(guid));
    Ok(document.into())
}

/// The document that copies the recipe which matches `donor` to `guid`, with `changes`.
pub(crate) fn copying_recipe<P: Serialize + ?Sized, T: Serialize + ?Sized>(
    game: &Game,
    donor: &P,
    guid: Guid,
    changes: &T,
) -> Result<Value, Error> {
    let mut step = to_object(changes)?;
    step.insert("$from".to_owned(), to_object(donor)?.into());
    recipes::copy_document(game, step, guid)
}

/// Applies a document that is not a mod: it is not listed as installed, and conflicts with none.
pub(crate) fn apply(
    workspace: &mut Workspace,
    indexes: &mut Indexes,
    document: &Value,
) -> Result<Vec<Warning>, Error> {
    let job = Job::new();
    let text = document.to_string();
    let package = Package::of_document(Source::in_memory("".into(), Vec::new()));
    let source = &package.documents[0];
    let document = source.parse(text.as_bytes())?;
    let work = |run: &mut Run<'_>| {
        run.enter(&package);
        if let Err(faults) = run.documents(source, &document, &Conditions::default(), true) {
            run.faults.extend(faults);
        }
        if run.faults.is_empty() {
            run.settle(&package.root);
        }
    };
    // The rules are checked at the commit, as a later call may add what this one refers to.
    let check = |workspace: &Workspace, _: &Indexes, _: &Ledger, edited: &[ResourceId]| {
        Ok(check_edits(workspace, edited, &job)?.into_parts().1)
    };
    Ok(run(workspace, indexes, Ledger::default(), &job, work, check)?.warnings)
}

fn typed<T: Serialize + ?Sized>(
    game: &Game,
    id: &ResourceId,
    changes: &T,
) -> Result<Map<String, Value>, Error> {
    let mut document = to_object(changes)?;
    let ty = game.type_of(id.type_hash())?;
    document.insert("$type".to_owned(), json!(ty.qualified_name()));
    Ok(document)
}

fn to_object<T: Serialize + ?Sized>(value: &T) -> Result<Map<String, Value>, Error> {
    match serde_json::to_value(SpeltFloats(value)) {
        Ok(Value::Object(members)) => Ok(members),
        Ok(Value::Null) => Ok(Map::new()),
        Ok(other) => Err(Error::Unsuitable {
            expected: "a struct or a map".to_owned(),
            found: other.to_string(),
        }),
        Err(cause) => Err(Error::Typed(ErrorKind::Serde(cause.to_string()).into())),
    }
}
