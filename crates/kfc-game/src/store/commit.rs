//! Writing pending edits to the game's files.

use std::sync::Arc;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_kfc::Committed;

use super::{NewContent, ResourceEdit, Workspace};
use crate::Error;
use crate::error::about;

/// Encodes each edited resource and commits them all. `record` replaces the archive's record.
pub(crate) fn commit(
    workspace: Workspace,
    record: Option<String>,
    job: &Job<'_>,
) -> Result<Committed, Error> {
    let Workspace {
        game,
        pending,
        patched,
        ..
    } = workspace;
    let (resources, contents) = pending.into_parts();
    let mut removed = Vec::new();
    let mut encoded = Vec::new();
    for (id, edit) in resources {
        let ResourceEdit::Put(value) = edit else {
            removed.push(id);
            continue;
        };
        let bytes = about(id, || Ok(value.to_bytes()?))?;
        // Knowing this spares the transaction from reading the stored bytes again. In an edit from
        // stock, the bytes in memory are not the ones that the commit replaces.
        let stored = game.in_memory(&id).filter(|_| patched.is_none());
        let is_known_change = stored.is_some_and(|stored| stored != bytes);
        encoded.push((id, bytes, is_known_change));
    }

    let registry = game.registry.clone();
    let archive = game.into_archive();
    let mut transaction = match patched {
        None => archive.edit()?,
        Some(patched) => {
            let stock = archive;
            let mut transaction = patched.into_archive().edit()?;
            transaction.revert_to(&stock, job)?;
            transaction
        }
    };
    if let Some(record) = record {
        transaction.set_record(record);
    }
    for id in removed {
        transaction.remove_resource(&id);
    }
    for (id, bytes, is_known_change) in encoded {
        if let Some(ty) = registry.by_hash(id.type_hash()) {
            transaction.declare_type(ty.hash(), ty.def().internal_hash);
        }
        if is_known_change {
            transaction.put_changed_resource(id, bytes)?;
        } else {
            transaction.put_resource(id, bytes)?;
        }
    }
    for (expected, content) in contents {
        match content {
            NewContent::Memory(bytes) => {
                transaction.add_content(Arc::unwrap_or_clone(bytes))?;
            }
            NewContent::File(path) => {
                if transaction.add_content_file(&path)? != expected {
                    return Err(gamearc_kfc::Error::ChangedOnDisk(path).into());
                }
            }
        }
    }
    Ok(transaction.commit(job)?)
}

/// What edits were made on: the build, and a hash of each stored resource that they change.
#[derive(PartialEq)]
pub(crate) struct Basis {
    build: String,
    resources: Vec<(ResourceId, ContentHash)>,
}

impl Basis {
    pub(crate) fn of(workspace: &Workspace, job: &Job<'_>) -> Self {
        let archive = &workspace.game.archive;
        let edited = workspace.pending.ids();
        let stored = edited.filter_map(|id| archive.index().resource(&id));
        // A cancelled commit can be retried too, so this must not stop early.
        let job = Job::new().threads(job.workers().count());
        let mut resources = archive.par_walk(stored, &job, |resource, bytes| {
            let hash = bytes.map(ContentHash::of).unwrap_or_default();
            Some((resource.id(), hash))
        });
        resources.sort_unstable();
        Self {
            build: archive.index().build().into_owned(),
            resources,
        }
    }
}
