use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use gamearc_core::Report;
use gamearc_core::fs::{self, FileBytes};

use super::nested::walk_file;
use super::{Item, ItemPath};
use crate::disc::{Disc, Form};
use crate::error::{Error, Result};
use crate::raw::Visited;
use crate::{Kind, Mo, Warning};

/// A file, game folder or disc to walk through or to export.
pub struct Source(Origin);

enum Origin {
    Mapped(FileBytes),
    Owned { name: String, bytes: Vec<u8> },
    MappedDisc(Disc),
    OwnedDisc(Disc<Vec<u8>>),
    Folder { root: PathBuf, files: Vec<PathBuf> },
}

/// One file of a source.
pub(crate) struct SourceFile<'a> {
    pub path: ItemPath,
    pub bytes: &'a [u8],
    /// Reads another file of the same folder, whose name may be in any letter case.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only the export looks for textures")
    )]
    pub sibling: &'a dyn Fn(&str) -> Option<Vec<u8>>,
}

type VisitFile<'v> = dyn FnMut(Result<SourceFile<'_>>) + 'v;

impl Source {
    /// Opens a folder, a disc image, a cue sheet, or a file in any of this crate's formats.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path.is_dir() {
            return Ok(Self(Origin::Folder {
                root: path.to_owned(),
                files: fs::files_below(path)?,
            }));
        }
        let file = FileBytes::open(path)?;
        let is_named_cue = path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("cue"));
        Ok(Self(
            match Kind::detect(&file).or(is_named_cue.then_some(Kind::Cue)) {
                Some(Kind::Disc | Kind::Cue) => Origin::MappedDisc(Disc::open(path)?),
                Some(_) => Origin::Mapped(file),
                None => return Err(Error::Unrecognised.in_file(path)),
            },
        ))
    }

    /// Takes a disc image, or a file in any of this crate's formats with its name, which tells the roles of its slots.
    pub fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        Ok(Self(
            match Kind::detect(&bytes).ok_or(Error::Unrecognised)? {
                Kind::Disc => Origin::OwnedDisc(Disc::parse(bytes)?),
                _ => Origin::Owned {
                    name: name.to_owned(),
                    bytes,
                },
            },
        ))
    }

    /// Calls `visit` with every item that is not empty, each container before its contents.
    ///
    /// What is damaged gives a fault that names its path, and the walk goes on. A disc's sound and movies are left out.
    pub fn walk(&self, mut visit: impl FnMut(Result<Item<'_>>)) {
        self.files(&mut |file| match file {
            Ok(file) => walk_file(&file.path, file.bytes, &mut visit),
            Err(fault) => visit(Err(fault)),
        });
    }

    /// Walks everything, and also reads and verifies each model.
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = (Vec::new(), Vec::new());
        self.walk(|item| {
            match item.map(|item| (item.path(), Mo::parse_as(item.kind(), item.bytes()))) {
                Ok((path, Some(Ok(model)))) => {
                    let (its_faults, its_warnings) = model.verify().into_parts();
                    faults.extend(its_faults.into_iter().map(|fault| fault.in_item(path)));
                    warnings.extend(
                        its_warnings
                            .into_iter()
                            .map(|warning| warning.in_item(path)),
                    );
                }
                Ok((path, Some(Err(cause)))) => faults.push(cause.in_item(path)),
                Ok((_, None)) => {}
                Err(fault) => faults.push(fault),
            }
        });
        Report::new(faults, warnings)
    }

    pub(crate) fn files(&self, visit: &mut VisitFile<'_>) {
        match &self.0 {
            Origin::Mapped(file) => {
                let name = file
                    .path()
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned();
                loose_file(vec![name], file, visit);
            }
            Origin::Owned { name, bytes } => {
                visit(Ok(SourceFile {
                    path: ItemPath::of_file(vec![name.clone()]),
                    bytes,
                    sibling: &|_| None,
                }));
            }
            Origin::MappedDisc(disc) => disc_files(&[], disc, visit),
            Origin::OwnedDisc(disc) => disc_files(&[], disc, visit),
            Origin::Folder { root, files } => {
                for relative in files {
                    if let Err(fault) = folder_file(root, relative, visit) {
                        visit(Err(fault));
                    }
                }
            }
        }
    }

    /// About the bytes that a walk reads.
    #[cfg(feature = "gltf")]
    pub(crate) fn size(&self) -> u64 {
        match &self.0 {
            Origin::Mapped(file) => file.len() as u64,
            Origin::Owned { bytes, .. } => bytes.len() as u64,
            Origin::MappedDisc(disc) => disc.image_len() as u64,
            Origin::OwnedDisc(disc) => disc.image_len() as u64,
            Origin::Folder { root, files } => files
                .iter()
                .filter_map(|file| root.join(file).metadata().ok())
                .map(|file| file.len())
                .sum(),
        }
    }
}

fn loose_file(names: Vec<String>, file: &FileBytes, visit: &mut VisitFile<'_>) {
    let sibling =
        |name: &str| fs::read(fs::find_ignoring_case(fs::folder_of(file.path()), name)?).ok();
    visit(Ok(SourceFile {
        path: ItemPath::of_file(names),
        bytes: file,
        sibling: &sibling,
    }));
}

/// A disc image in a folder is entered. Its cue sheet is not, or the disc would come twice.
fn folder_file(root: &Path, relative: &Path, visit: &mut VisitFile<'_>) -> Result<()> {
    let names: Vec<_> = relative
        .iter()
        .map(|name| name.to_string_lossy().into_owned())
        .collect();
    let file = FileBytes::open(root.join(relative))?;
    if Kind::detect(&file) == Some(Kind::Disc) {
        disc_files(
            &names,
            &Disc::parse(&*file).map_err(|cause| cause.in_file(file.path()))?,
            visit,
        );
    } else {
        loose_file(names, &file, visit);
    }
    Ok(())
}

fn disc_files<B: AsRef<[u8]>>(prefix: &[String], disc: &Disc<B>, visit: &mut VisitFile<'_>) {
    disc.folder_faults().for_each(|fault| visit(Err(fault)));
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
            return visit(Err(fault));
        }
        let names: Vec<_> = file
            .components()
            .iter()
            .map(|name| String::from_utf8_lossy(name).into_owned())
            .collect();
        let folder = names
            .split_last()
            .map(|(_, folders)| folders.join("/"))
            .unwrap_or_default();
        let sibling = |name: &str| {
            disc.get(&format!("{folder}/{name}"))?
                .read()
                .ok()
                .map(Cow::into_owned)
        };
        visit(Ok(SourceFile {
            path: ItemPath::of_file([prefix, &names].concat()),
            bytes: &bytes,
            sibling: &sibling,
        }));
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}
