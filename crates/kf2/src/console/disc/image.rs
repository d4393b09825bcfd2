//! Opening a disc image.

use std::fmt;
use std::path::{Path, PathBuf};

use gamearc_core::fs::FileBytes;
use gamearc_core::{Job, Report};

use super::iso9660::Tree;
use super::sectors::Sectors;
use super::volume::Volume;
use super::{Cue, File, Form, damage, has_cue_extension, locate, resembles_cue, resembles_image};
use crate::error::{Error, Result};
use crate::report;
use crate::warning::Warning;

/// The files of a disc image over any bytes: a slice, a vector or a mapped file.
#[derive(Clone)]
pub struct Disc<B = FileBytes> {
    image: B,
    pub(super) sectors: Sectors,
    pub(super) tree: Tree,
    /// The nodes of the tree that are files, in order.
    files: Vec<usize>,
    pub(super) origin: Origin,
    /// Whether [`open`](Disc::open) mapped the image, so that its file can be copied.
    pub(super) is_mapped: bool,
    warnings: Vec<Warning>,
}

/// How a disc was opened. That decides where to look for its other tracks.
#[derive(Clone)]
pub(super) enum Origin {
    Bytes,
    Image(PathBuf),
    Sheet(Cue),
}

impl Disc<FileBytes> {
    /// Opens a `.iso` or `.bin` image, or the image that a cue sheet names.
    ///
    /// The path in the sheet is relative to the sheet's folder, and may be in any letter case and
    /// use either kind of slash. If no file has that path, the image is guessed, and
    /// [`warnings`](Self::warnings) says so. The guess is the only file whose name has the same
    /// ASCII characters, a file of that name beside the sheet, or a file that is named like the
    /// sheet. A file beside the sheet is also preferred to an absolute path.
    ///
    /// Fails if no image is found, and as [`Cue::parse`] and [`parse`](Self::parse) do.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let in_this_file = |cause: Error| cause.in_file(path);
        let file = FileBytes::open(path)?;
        let is_sheet = !resembles_image(&file) && (has_cue_extension(path) || resembles_cue(&file));
        if !is_sheet {
            let mut disc = Self::parse(file).map_err(in_this_file)?;
            disc.origin = Origin::Image(path.to_owned());
            disc.is_mapped = true;
            return Ok(disc);
        }

        let cue = Cue::parse(&file).map_err(in_this_file)?;
        let located = locate::image(path, cue.file()).map_err(in_this_file)?;
        let image = FileBytes::open(&located.path)?;
        let mut disc =
            Self::parse_track(image, &cue).map_err(|cause| cause.in_file(&located.path))?;
        disc.warnings = Vec::from_iter(located.guess);
        disc.is_mapped = true;
        Ok(disc)
    }
}

impl<B: AsRef<[u8]>> Disc<B> {
    /// Works out the sector size and reads the directories. Fails if the image has no ISO 9660 file
    /// system.
    ///
    /// A truncated image opens as long as it has its root folder. Reading a file that it lacks is
    /// an error.
    pub fn parse(image: B) -> Result<Self> {
        Self::skipping(image, 0)
    }

    /// Like [`parse`](Self::parse), for the bytes of the [file that `cue` names](Cue::file).
    pub fn parse_track(image: B, cue: &Cue) -> Result<Self> {
        let mut disc = Self::skipping(image, cue.first_sector())?;
        disc.origin = Origin::Sheet(cue.clone());
        Ok(disc)
    }

    /// Reads an image whose track starts after `skipped` sectors.
    fn skipping(image: B, skipped: u32) -> Result<Self> {
        let bytes = image.as_ref();
        // Some sheets count a pregap that their image does not have.
        let found = Sectors::find(bytes, skipped).or_else(|| Sectors::find(bytes, 0));
        let Some(sectors) = found else {
            return Err(Error::NoFileSystem.or_foreign(bytes));
        };
        let tree = Tree::read(bytes, sectors, Volume::primary(bytes, sectors)?)?;
        let files = (0..tree.nodes.len()).filter(|&index| !tree.nodes[index].record.is_folder);
        Ok(Self {
            image,
            sectors,
            files: files.collect(),
            tree,
            origin: Origin::Bytes,
            is_mapped: false,
            warnings: Vec::new(),
        })
    }

    /// Returns the guesses that were made in opening the disc. [`verify`](Self::verify) reports
    /// them too.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The image that was parsed.
    pub fn source(&self) -> &B {
        &self.image
    }

    /// The bytes that a sector takes in the image: 2048 if it is plain, and usually 2352 if it is
    /// raw.
    pub fn sector_size(&self) -> usize {
        self.sectors.size
    }

    /// Every file at any depth, folder by folder.
    pub fn entries(&self) -> impl Iterator<Item = File<'_>> + Clone {
        // The iterator holds these and not `self`, so that it is `Send` whatever the bytes are.
        let image = self.image.as_ref();
        let sectors = self.sectors;
        let tree = &self.tree;
        self.files.iter().map(move |&index| File {
            image,
            sectors,
            tree,
            index,
        })
    }

    /// The file at this position of [`entries`](Self::entries).
    #[doc(hidden)]
    pub fn file_at(&self, position: usize) -> Option<File<'_>> {
        Some(File {
            image: self.image.as_ref(),
            sectors: self.sectors,
            tree: &self.tree,
            index: *self.files.get(position)?,
        })
    }

    /// The position of one of its files in [`entries`](Self::entries).
    #[doc(hidden)]
    pub fn position_of(&self, file: File<'_>) -> usize {
        self.files.partition_point(|&index| index < file.index)
    }

    /// The same disc over a slice, for an edit that must not consume it.
    #[doc(hidden)]
    pub fn borrowed(&self) -> Disc<&[u8]> {
        Disc {
            image: self.image.as_ref(),
            sectors: self.sectors,
            tree: self.tree.clone(),
            files: self.files.clone(),
            origin: self.origin.clone(),
            is_mapped: false,
            warnings: Vec::new(),
        }
    }

    /// The file at a path such as `CD/COM/FDAT.T`, in any letter case and with either kind of
    /// slash.
    pub fn get(&self, path: &str) -> Option<File<'_>> {
        let names = path.trim_end_matches(";1").split(['/', '\\']);
        let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        Some(File {
            image: self.image.as_ref(),
            sectors: self.sectors,
            tree: &self.tree,
            index: self.tree.find_file(&names)?,
        })
    }

    /// Checks [the file system](Self::verify_file_system) and [the sectors](Self::verify_sectors).
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = self.verify_file_system().into_parts();
        let sectors = self.verify_sectors(&Job::new());
        faults.extend_from_slice(sectors.faults());
        warnings.extend_from_slice(sectors.warnings());
        Report::new(faults, warnings)
    }

    /// Checks the sync pattern, address, EDC and ECC of every raw sector, on the calling thread.
    /// Plain sectors have none of those.
    ///
    /// Each damaged file or folder is one fault. Damage in unused sectors, and codes that were left
    /// as zeros, are warnings. If the job is cancelled, the cancellation is the only fault.
    pub fn verify_sectors(&self, job: &Job<'_>) -> Report<Error, Warning> {
        damage::verify(self.image.as_ref(), self.sectors, &self.tree, job)
            .unwrap_or_else(|fault| Report::new(vec![fault], Vec::new()))
    }

    /// Checks that every folder could be read, and that every file is completely inside the image.
    /// It does not read the files. All files that a truncated image lacks are one
    /// [repeated](Error::Repeated) fault.
    pub fn verify_file_system(&self) -> Report<Error, Warning> {
        let mut faults = self.folder_faults().to_vec();
        let mut warnings = self.warnings.clone();
        for file in self.entries() {
            if file.form() == Form::Audio {
                warnings.push(Warning::AudioTrack.in_item(file.path()));
            } else if let Err(fault) = file.check() {
                faults.push(fault);
            }
        }
        report::grouped(faults, warnings)
    }

    /// A fault for each folder that could not be read to its end.
    pub(crate) fn folder_faults(&self) -> &[Error] {
        &self.tree.faults
    }

    pub(crate) fn image_len(&self) -> usize {
        self.image.as_ref().len()
    }
}

impl<B> fmt::Debug for Disc<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Disc")
            .field("sector_size", &self.sectors.size)
            .finish_non_exhaustive()
    }
}
