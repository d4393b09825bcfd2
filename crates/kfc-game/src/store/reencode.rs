//! Testing the codec on a whole game.

use gamearc_core::{Job, Report, ResourceId};
use gamearc_kfc_resource::{Document, JsonStyle, View};

use crate::error::merge_repeats;
use crate::{Error, Game, Warning};

/// The JSON of a larger resource would take more memory than the whole walk may.
const LARGEST_THROUGH_JSON: usize = 1 << 20;

/// Up to this many resources that encode to other bytes are listed one by one.
const MOST_LISTED: usize = 10;

/// A resource that did not come back byte for byte.
enum Deviation {
    OtherBytes(ResourceId),
    Fault(Error),
}

/// The result of [`Game::reencode`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reencoded {
    /// The number of resources that were encoded to exactly their stored bytes.
    pub identical: usize,
    /// The number of resources in the archive.
    pub total: usize,
    /// An error for each resource that cannot be decoded. Unknown types, and resources that were
    /// encoded to different bytes, are warnings.
    pub report: Report<Error, Warning>,
}

/// `visit` sees each resource on the way, which spares another check its own pass over the game.
pub(crate) fn reencode(
    game: &Game,
    job: &Job<'_>,
    visit: impl Fn(ResourceId, View<'_>) + Sync,
) -> Reencoded {
    let index = game.archive.index();
    let mut faults = Vec::new();
    let mut warnings = Vec::new();
    let mut resources = Vec::new();
    for bundle in index.bundles() {
        match game.type_of(bundle.type_hash()) {
            Ok(ty) => resources.extend(index.resources_of_type(ty.hash())),
            Err(Error::UnknownType(type_hash)) => {
                warnings.push(Warning::UnknownType {
                    type_hash,
                    count: bundle.count(),
                });
            }
            Err(fault) => faults.push(fault),
        }
    }

    let tried = resources.len();
    let deviations = game.archive.par_walk(resources, job, |resource, bytes| {
        let id = resource.id();
        let bytes = bytes.map_err(Error::from);
        let is_identical = bytes.and_then(|bytes| {
            let view = game.view(id, bytes)?;
            visit(id, view);
            encodes_identically(view, bytes)
        });
        match is_identical {
            Ok(true) => None,
            Ok(false) => Some(Deviation::OtherBytes(id)),
            Err(fault) => Some(Deviation::Fault(fault.in_resource(id))),
        }
    });
    let identical = tried - deviations.len();
    let mut not_identical = Vec::new();
    for deviation in deviations {
        match deviation {
            Deviation::OtherBytes(id) => not_identical.push(id),
            Deviation::Fault(fault) => faults.push(fault),
        }
    }
    if not_identical.len() > MOST_LISTED {
        warnings.push(Warning::ManyNotIdentical {
            first: not_identical[0],
            count: not_identical.len(),
        });
    } else {
        warnings.extend(not_identical.into_iter().map(Warning::NotIdentical));
    }
    Reencoded {
        identical,
        total: index.resources().len(),
        report: Report::new(merge_repeats(faults), warnings),
    }
}

fn encodes_identically(view: View<'_>, bytes: &[u8]) -> Result<bool, Error> {
    if bytes.len() > LARGEST_THROUGH_JSON {
        return Ok(view.to_bytes()? == bytes);
    }
    let json = view.to_json(JsonStyle::Compact)?;
    Ok(Document::parse(json.as_bytes())?.encode_as(view.ty())? == bytes)
}
