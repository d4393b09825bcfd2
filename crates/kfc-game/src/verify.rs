//! Testing the codec on a whole game.

use gamearc_core::{Job, Report};
use gamearc_kfc_resource::{Document, JsonStyle, View};

use crate::error::about;
use crate::{Error, Game, Warning};

/// The JSON of a larger resource would take more memory than the whole walk may.
const LARGEST_THROUGH_JSON: usize = 1 << 20;

/// What [`Game::reencode`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reencoded {
    /// The number of resources that came back byte for byte.
    pub identical: usize,
    /// The number of resources in the archive.
    pub total: usize,
    /// Resources that do not decode are faults. Unknown types, and other bytes for the same value, are warnings.
    pub report: Report<Error, Warning>,
}

impl Game {
    /// Decodes and encodes every resource, through JSON up to 1 MiB and directly above that, and compares the bytes.
    pub fn reencode(&self, job: &Job<'_>) -> Reencoded {
        let index = self.archive.index();
        let (mut faults, mut warnings, mut resources) = (Vec::new(), Vec::new(), Vec::new());
        for bundle in index.bundles() {
            match self.type_of(bundle.type_hash()) {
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
        let others = self.archive.par_walk(resources, job, |resource, bytes| {
            let id = resource.id();
            let compared = about(id, || {
                let bytes = bytes?;
                Ok(reencoded(self.view(id, bytes)?, bytes.len())? == bytes)
            });
            compared
                .map(|is_identical| (!is_identical).then_some(Warning::NotIdentical(id)))
                .transpose()
        });
        let identical = tried - others.len();
        for other in others {
            match other {
                Ok(warning) => warnings.push(warning),
                Err(fault) => faults.push(fault),
            }
        }
        Reencoded {
            identical,
            total: index.resources().len(),
            report: Report::new(faults, warnings),
        }
    }
}

fn reencoded(view: View<'_>, len: usize) -> Result<Vec<u8>, gamearc_kfc_resource::Error> {
    if len > LARGEST_THROUGH_JSON {
        return view.to_bytes();
    }
    Document::parse(view.to_json(JsonStyle::Compact)?.as_bytes())?.encode_as(view.ty())
}
