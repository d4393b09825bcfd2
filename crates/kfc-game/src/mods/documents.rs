//! Reading the documents of all mods ahead of their turn, on all threads.
//!
//! An unpacked game is a hundred thousand whole documents, of which few are edited. Each is read
//! once and compared with its resource by a hash, so the unedited ones take no memory.

use std::collections::HashMap;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_kfc_resource::{Document, Json, Value};
use rayon::prelude::*;

use super::source::Source;
use crate::Error;
use crate::store::Workspace;

/// The text of a longer partial document is not kept, but read again in its turn.
const LONGEST_KEPT: usize = 64 << 10;

/// A file of documents, ready for its turn.
pub(super) enum Loaded {
    /// One whole resource.
    Whole(ResourceId, Box<Value>),
    /// One whole resource with the bytes that are stored.
    AsStored(ResourceId),
    /// Anything else, with its text unless that is long.
    Partial(Option<Box<Document<'static>>>),
    Unreadable(Box<Error>),
}

/// What the first reading of a file shows.
enum Read {
    Done(Loaded),
    /// A whole resource with the stored size, and the hash of its bytes.
    MaybeAsStored(ResourceId, ContentHash),
    /// A partial document for this resource.
    Merges(ResourceId, Loaded),
}

/// Reads `sources`, and the stored resources that they name. Each chunk is decompressed once.
pub(super) fn load(workspace: &Workspace, sources: &[&Source], job: &Job<'_>) -> Vec<Loaded> {
    let meter = job.meter(sources.len() as u64);
    let read_one = |source: &&Source| {
        meter.advance(1);
        let read = job
            .check_cancelled()
            .map_err(Error::from)
            .and_then(|()| read(workspace, source));
        read.unwrap_or_else(|fault| Read::Done(Loaded::Unreadable(fault.into())))
    };
    let all: Vec<_> = match sources {
        [only] => vec![read_one(only)],
        _ => job
            .workers()
            .run(|| sources.par_iter().map(read_one).collect()),
    };

    let mut loaded = Vec::with_capacity(all.len());
    let mut needed = Vec::new();
    let mut suspects = Vec::new();
    for (number, read) in all.into_iter().enumerate() {
        loaded.push(match read {
            Read::MaybeAsStored(id, hash) => {
                suspects.push((id, hash, number));
                Loaded::AsStored(id)
            }
            Read::Merges(id, loaded) | Read::Done(loaded @ Loaded::Whole(id, _)) => {
                needed.push(id);
                loaded
            }
            Read::Done(loaded) => loaded,
        });
    }

    let stored = stored_hashes(workspace, suspects.iter().map(|(id, ..)| *id), job);
    suspects.retain(|(id, hash, _)| stored.get(id) != Some(hash));
    let read_again = |&(id, _, number): &(ResourceId, _, usize)| {
        let again = job.check_cancelled().map_err(Error::from).and_then(|()| {
            let bytes = sources[number].read()?;
            let ty = workspace.writable_type(id.type_hash())?;
            let encoded = sources[number].parse(&bytes)?.encode_as(ty)?;
            Ok(Loaded::Whole(id, Value::from_encoded(ty, encoded).into()))
        });
        (
            number,
            again.unwrap_or_else(|fault| Loaded::Unreadable(fault.into())),
        )
    };
    if !suspects.is_empty() {
        let edited: Vec<_> = job
            .workers()
            .run(|| suspects.par_iter().map(read_again).collect());
        for (number, whole) in edited {
            loaded[number] = whole;
        }
    }
    workspace.load(
        needed
            .into_iter()
            .chain(suspects.iter().map(|(id, ..)| *id)),
        job,
    );
    loaded
}

fn stored_hashes(
    workspace: &Workspace,
    ids: impl Iterator<Item = ResourceId>,
    job: &Job<'_>,
) -> HashMap<ResourceId, ContentHash> {
    let archive = &workspace.game.archive;
    let stored: Vec<_> = ids.filter_map(|id| archive.index().resource(&id)).collect();
    // With few resources, it is cheaper to treat them all as edited than to hash them first.
    if stored.len() < 64 {
        return HashMap::new();
    }
    let hashes = archive.par_walk(stored, job, |resource, bytes| {
        Some((resource.id(), ContentHash::of(bytes.ok()?)))
    });
    hashes.into_iter().collect()
}

fn read(workspace: &Workspace, source: &Source) -> Result<Read, Error> {
    let bytes = source.read()?;
    let document = source.parse(&bytes)?;
    let game = &workspace.game;
    let is_short = bytes.len() <= LONGEST_KEPT;
    let mut target = None;
    if !chooses_its_resources(&document) {
        if let Ok((header, encoded)) = document.encode(&game.registry)
            && !header.removes
            && let Ok(ty) = workspace.writable_type(header.ty.hash())
        {
            let id = header.id();
            let index = game.archive.index();
            let stored_size = index
                .resource(&id)
                .and_then(|stored| index.size_of(stored).exact());
            if stored_size == Some(encoded.len() as u64) {
                return Ok(Read::MaybeAsStored(id, ContentHash::of(&encoded)));
            }
            return Ok(Read::Done(Loaded::Whole(
                id,
                Value::from_encoded(ty, encoded).into(),
            )));
        }
        target = document
            .header(&game.registry)
            .ok()
            .map(|header| header.id());
    }
    let partial = Loaded::Partial(is_short.then(|| document.into_owned().into()));
    Ok(match target {
        Some(id) => Read::Merges(id, partial),
        None => Read::Done(partial),
    })
}

/// Whether a short document has a key that no whole one has. Failing to read it as a whole one
/// would take longer than applying it.
fn chooses_its_resources(document: &Document<'_>) -> bool {
    const SHORT: usize = 1024;
    let is_operator =
        |(key, _): &(std::borrow::Cow<'_, str>, Json<'_>)| ["$where", "$from"].contains(&&**key);
    let has_no_guid = |members: &[(std::borrow::Cow<'_, str>, Json<'_>)]| {
        members.iter().all(|(key, _)| key != "$guid")
    };
    let members = (document.text().len() <= SHORT).then(|| document.root().and_then(Json::members));
    let Some(Ok(Some(members))) = members else {
        return false;
    };
    members.iter().any(is_operator) || has_no_guid(&members)
}
