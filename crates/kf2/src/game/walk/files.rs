//! Visiting the files of a folder or disc.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, FileBytes};

use super::ItemPath;
use crate::console::disc::{Disc, Form};
use crate::error::Result;
use crate::kind::Kind;
use crate::raw::Visited;

/// One file of a source.
pub(crate) struct SourceFile<'a> {
    pub path: ItemPath,
    pub bytes: &'a [u8],
    /// Reads another file of the same folder, whose name may be in any letter case.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(
            dead_code,
            reason = "only the export and the import look at other files"
        )
    )]
    pub sibling: &'a dyn Fn(&str) -> Option<Vec<u8>>,
}

#[cfg(feature = "gltf")]
impl SourceFile<'_> {
    /// The T archive of this name in the same folder, if there is one that can be read.
    pub fn sibling_archive(&self, name: &str) -> Option<crate::game::t::Archive<Vec<u8>>> {
        crate::game::t::Archive::parse((self.sibling)(name)?).ok()
    }
}

pub(crate) type VisitFile<'v> = dyn FnMut(Result<SourceFile<'_>>) + 'v;

/// Where an import keeps the original of the file at `path`.
pub(crate) fn backup_of(path: &Path) -> PathBuf {
    path.with_added_extension("bak")
}

/// The files below a folder, as relative paths, without the backups of any of them.
pub(super) fn files_without_backups(root: &Path) -> Result<Vec<PathBuf>> {
    let mut files = fs::files_below(root)?;
    let backups: HashSet<_> = files.iter().map(|file| backup_of(file)).collect();
    files.retain(|file| !backups.contains(file));
    Ok(files)
}

/// The components of a path as text.
fn names_of(path: &Path) -> Vec<String> {
    path.iter()
        .map(OsStr::to_string_lossy)
        .map(String::from)
        .collect()
}

/// Visits a file of the file system, whose path within the source is `names`.
pub(super) fn visit_loose_file(names: Vec<String>, file: &FileBytes, visit: &mut VisitFile<'_>) {
    let sibling = |name: &str| {
        let path = fs::find_ignoring_case(fs::folder_of(file.path()), name)?;
        fs::read(path).ok()
    };
    visit(Ok(SourceFile {
        path: ItemPath::of_file(names),
        bytes: file,
        sibling: &sibling,
    }));
}

/// Visits a file of a folder or, if it is a disc image, the files in it. A cue sheet is not
/// followed, or its disc would come twice.
pub(super) fn visit_folder_file(
    root: &Path,
    relative: &Path,
    visit: &mut VisitFile<'_>,
) -> Result<()> {
    let names = names_of(relative);
    let file = FileBytes::open(root.join(relative))?;
    if Kind::detect(&file) == Some(Kind::Disc) {
        let disc = Disc::parse(&*file).map_err(|cause| cause.in_file(file.path()))?;
        visit_disc(&names, &disc, visit);
    } else {
        visit_loose_file(names, &file, visit);
    }
    Ok(())
}

/// Visits the data files of a disc, whose own path within the source is `prefix`.
pub(super) fn visit_disc<B: AsRef<[u8]>>(
    prefix: &[String],
    disc: &Disc<B>,
    visit: &mut VisitFile<'_>,
) {
    for fault in disc.folder_faults() {
        visit(Err(fault.clone()));
    }
    let mut visited = Visited::new("the disc's files");
    for file in disc.entries().filter(|file| file.form() == Form::Data) {
        let bytes = match file.read() {
            Ok(bytes) => bytes,
            Err(fault) => {
                visit(Err(fault));
                continue;
            }
        };
        if let Err(fault) = visited.add(bytes.len(), disc.image_len()) {
            visit(Err(fault));
            return;
        }

        let mut names = prefix.to_vec();
        for name in file.components() {
            names.push(String::from_utf8_lossy(name).into_owned());
        }
        let folder = names[prefix.len()..names.len() - 1].join("/");
        let sibling = |name: &str| {
            let sibling = disc.get(&format!("{folder}/{name}"))?;
            Some(sibling.read().ok()?.into_owned())
        };
        visit(Ok(SourceFile {
            path: ItemPath::of_file(names),
            bytes: &bytes,
            sibling: &sibling,
        }));
    }
}
