//! The length of a file whose format shows it. Each is validated in full, since looser tests
//! mistake audio and code for pictures.

use crate::console::{picture, sound, tmd};
use crate::error::{Error, Result};
use crate::game::{mo, rtim};
use crate::kind::Kind;

/// The formats that show their own length, in the order in which they are tried.
const SELF_MEASURING: [Kind; 8] = [
    Kind::Tim,
    Kind::Tmd,
    Kind::Vh,
    Kind::Seq,
    Kind::Vag,
    Kind::Mo,
    Kind::Rtmd,
    Kind::Rtim,
];

/// A format, and the length of the data in it. Padding may follow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    pub kind: Kind,
    pub len: usize,
}

impl Found {
    pub fn new(kind: Kind, len: usize) -> Self {
        Self { kind, len }
    }
}

/// The length of the file of this `kind` at the start of `data`. `kind` must not be a container.
pub(crate) fn file_len(kind: Kind, data: &[u8]) -> Result<usize> {
    match kind {
        Kind::Tim => picture::tim_len(data),
        Kind::Rtim => rtim::rtim_len(data),
        Kind::Tmd | Kind::Rtmd => tmd::measure(data, kind),
        Kind::Mo => mo::measure(data),
        Kind::Vh => sound::vh_len(data),
        Kind::Seq => sound::seq_len(data),
        Kind::Vag => sound::vag_len(data),
        _ => Err(Error::Unrecognised),
    }
}

/// The file at the start of `data`, of the formats that show their own length.
pub(crate) fn single_file(data: &[u8]) -> Option<Found> {
    for kind in SELF_MEASURING {
        // A header with nothing after it is too easily met by chance.
        let bare_header = match kind {
            Kind::Tim => 20,
            Kind::Rtim => 16,
            _ => 12,
        };
        if let Ok(len) = file_len(kind, data)
            && len > bare_header
        {
            return Some(Found::new(kind, len));
        }
    }
    None
}
