//! Finding the image that a cue sheet names.

use std::path::{Path, PathBuf};

use gamearc_core::fs::{find_ignoring_case, folder_of};

use crate::error::{Error, Result};

/// Looks only beside the sheet: a folder in the name is one of the machine that made the image.
pub(super) fn image(sheet: &Path, stored: &[u8]) -> Result<PathBuf> {
    let folder = folder_of(sheet);
    let name = stored
        .rsplit(|byte| matches!(byte, b'/' | b'\\'))
        .next()
        .unwrap_or(stored);
    let named =
        |name: &Path| find_ignoring_case(folder, name.file_name()?).filter(|found| found.is_file());
    let exact = str::from_utf8(name)
        .ok()
        .and_then(|name| named(Path::new(name)));
    exact
        .or_else(|| by_ascii_parts(folder, name))
        // People rename the pair and leave the sheet's text as it was.
        .or_else(|| {
            ["bin", "img", "iso"]
                .iter()
                .find_map(|extension| named(&sheet.with_extension(extension)))
        })
        .ok_or_else(|| Error::MissingImage {
            name: String::from_utf8_lossy(stored).into_owned(),
        })
}

/// A sheet does not state its code page, nor a file system how it composes accents.
/// Both keep ASCII as it is, which is enough if only one file starts and ends like the name.
fn by_ascii_parts(folder: &Path, name: &[u8]) -> Option<PathBuf> {
    let name = name.to_ascii_lowercase();
    // The byte next to a foreign one may be the second of a pair, or the letter under an accent.
    let start = &name[..name
        .iter()
        .position(|byte| !byte.is_ascii())?
        .saturating_sub(1)];
    let end = name
        .get(name.iter().rposition(|byte| !byte.is_ascii())? + 2..)
        .unwrap_or_default();
    let mut candidates = std::fs::read_dir(folder).ok()?.flatten().filter(|entry| {
        let other = entry.file_name().as_encoded_bytes().to_ascii_lowercase();
        !other.is_ascii()
            && other.starts_with(start)
            && other.ends_with(end)
            && !other.ends_with(b".cue")
    });
    let only = candidates.next()?;
    candidates.next().is_none().then(|| only.path())
}
