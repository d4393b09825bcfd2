//! Whether anything follows a disc's data track.

use crate::console::disc::image::Origin;
use crate::console::disc::{Cue, Disc, locate};
use crate::raw;

/// Whether the disc has tracks after its data, judged by its files, its cue sheet, or else its
/// image.
pub(super) fn has_further_tracks(disc: &Disc<impl AsRef<[u8]>>) -> bool {
    if disc.entries().any(|file| file.record().is_audio()) {
        return true;
    }
    let sheets = match &disc.origin {
        Origin::Sheet(cue) => vec![cue.clone()],
        Origin::Image(path) => locate::sheets_of(path),
        Origin::Bytes => Vec::new(),
    };
    if sheets.is_empty() {
        return ends_in_audio(disc);
    }
    sheets.iter().any(Cue::has_further_tracks)
}

/// Whether the last sector that is not silent is an audio sector.
fn ends_in_audio(disc: &Disc<impl AsRef<[u8]>>) -> bool {
    let image = disc.source().as_ref();
    let sectors = disc.sectors;
    for sector in (0..sectors.count(image)).rev() {
        let Ok(stored) = sectors.raw(image, sector) else {
            continue;
        };
        if !raw::is_blank(&stored.bytes) {
            return sectors.lacks_sync(image, sector);
        }
    }
    false
}
