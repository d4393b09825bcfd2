//! Finding the archives among the files that the user chose.

use serde::Serialize;

use crate::host::File;
use crate::tree::{Branch, Source, Tree};
use crate::{Result, enshrouded};

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    /// The positions of the new sources in the tree.
    added: Vec<usize>,
    errors: Vec<String>,
    /// The files that came with an archive but are not one, such as the rest of a game's folder.
    skipped: Vec<String>,
    mod_preview: Option<enshrouded::ModPreview>,
}

pub fn open(tree: &mut Tree, files: &[File]) -> Opened {
    let (games, others) = enshrouded::group(files);
    let mut results: Vec<_> = games.iter().map(enshrouded::open).collect();
    let mut opened = Opened::default();
    let mut not_archives = Vec::new();
    for file in others {
        match open_file(file) {
            Err(error) if is_not_an_archive(&*error) => {
                not_archives.push(error.to_string());
                // A cue sheet only points to its image, which opens by itself.
                if !file.has_extension("cue") {
                    opened.skipped.push(file.path.clone());
                }
            }
            result => results.push(result),
        }
    }

    for result in results {
        match result {
            Ok(source) => {
                opened.added.push(tree.sources.len());
                tree.sources.push(source);
            }
            Err(error) => opened.errors.push(error.to_string()),
        }
    }
    if !opened.added.is_empty() || !opened.errors.is_empty() {
        return opened;
    }

    // With no archive at all, the files are a mod, or the user needs to know what they are.
    let mut opened = Opened::default();
    if enshrouded::looks_like_mod(files) {
        match enshrouded::preview_mod(tree, files) {
            Ok(preview) => {
                opened.mod_preview = Some(preview);
                return opened;
            }
            Err(error) => opened.errors.push(error.to_string()),
        }
    }
    opened.errors.extend(not_archives);
    opened
}

fn open_file(file: &File) -> Result<Source> {
    let archive = match gamearc::open_bytes(file.name(), file.read_all()?) {
        Ok(archive) => archive,
        Err(error @ gamearc::Error::NotAnArchive { .. }) => return Err(error.into()),
        // The other errors need not say which file is damaged.
        Err(error) => return Err(format!("{}: {error}", file.path).into()),
    };
    Ok(Source {
        name: file.name().to_owned(),
        size: file.size,
        is_one_file: true,
        root: Branch::new(archive),
    })
}

fn is_not_an_archive(error: &(dyn std::error::Error + 'static)) -> bool {
    let error = error.downcast_ref();
    matches!(error, Some(gamearc::Error::NotAnArchive { .. }))
}
