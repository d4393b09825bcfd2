//! Replacing files of a disc.

mod plan;
mod sharing;
mod tracks;
mod twins;

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;
use gamearc_core::fs::staging::{Staged, write_pieces};

use self::plan::Plan;
use super::codes::{FORM2, REAL_TIME};
use super::{Disc, File, has_cue_extension, ppf};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// New contents for files of a [`Disc`].
///
/// A file stays where it is if it fits its sectors and no other file shares them. Otherwise it
/// moves to the end of the image, with a warning. Sectors that change get new EDC and ECC. All
/// others keep their bytes, even if their codes are wrong.
///
/// ```
/// use gamearc_kf2::disc::Disc;
///
/// # let image = gamearc_samples::kf2::raw_disc();
/// # let archive = gamearc_samples::kf2::archive();
/// let mut edit = Disc::parse(image)?.edit(); // or `Disc::open("game.cue")`
/// edit.replace("CD/COM/ITEM.T", archive.clone())?;
/// let (image, _warnings) = edit.finish()?; // or `edit.save("game.cue", &job)`
///
/// let disc = Disc::parse(image)?;
/// assert!(disc.verify().is_ok());
/// assert_eq!(disc.get("CD/COM/ITEM.T").unwrap().read()?, archive);
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
pub struct Builder<B = FileBytes> {
    disc: Disc<B>,
    /// The new bytes of each file, by the index of its node.
    files: BTreeMap<usize, Vec<u8>>,
}

impl<B: AsRef<[u8]>> Disc<B> {
    /// Starts an edit.
    pub fn edit(self) -> Builder<B> {
        Builder {
            disc: self,
            files: BTreeMap::new(),
        }
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    /// Replaces the contents of the file at `path`, which is written as for [`Disc::get`].
    /// Identical contents are not a change. Use [`Disc::check_replacements`] to check whether the
    /// game can read the new ones.
    ///
    /// Fails if there is no such file, if it cannot be read, if it is a movie or sound stream, or
    /// if it is stored in several extents.
    pub fn replace(&mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Result<&mut Self> {
        let Some(file) = self.disc.get(path) else {
            return Err(Error::NotOnDisc(path.to_owned()));
        };
        self.replace_at(self.disc.position_of(file), bytes.into())
    }

    /// Like [`replace`](Self::replace), for the file at this position of [`Disc::entries`]. A path
    /// may mean several files.
    #[doc(hidden)]
    pub fn replace_at(&mut self, position: usize, bytes: Vec<u8>) -> Result<&mut Self> {
        let Some(file) = self.disc.file_at(position) else {
            return Err(Error::NotOnDisc(format!("number {position}")));
        };
        file.check()?;
        if file.size() == bytes.len() as u64 && file.read()? == bytes {
            self.files.remove(&file.index);
        } else {
            check_replaceable(file).map_err(|cause| cause.in_item(file.path()))?;
            self.files.insert(file.index, bytes);
        }
        Ok(self)
    }

    /// Returns the new image and any warnings.
    ///
    /// Fails if a folder of the disc cannot be read. If a file has to move, it also fails if the
    /// disc has further tracks, is cut short, stores subchannel data, or would pass 80 minutes.
    pub fn finish(self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let plan = Plan::of(&self.disc, &self.files)?;
        let image = plan.pieces(self.disc.source().as_ref()).concat();
        Ok((image, plan.warnings))
    }

    /// Like [`finish`](Self::finish), into any writer, which is flushed at the end. Only the changed
    /// sectors are held in memory. The others go straight from the source to `out`, so `out` must
    /// not be the source's own file.
    ///
    /// Everything is checked before the first byte is written. A failure of `out` is an
    /// [`Error::File`].
    ///
    /// ```
    /// use gamearc_kf2::disc::Disc;
    ///
    /// # let image = gamearc_samples::kf2::raw_disc();
    /// let mut edit = Disc::parse(&image)?.edit();
    /// edit.replace("SYSTEM.CNF", "BOOT = cdrom:\\MOD.EXE;1\r\n")?;
    /// let mut out = Vec::new(); // or a socket, or an entry of a zip file
    /// edit.write_to(&mut out)?;
    /// assert_eq!(out.len(), image.len());
    /// # Ok::<(), gamearc_kf2::Error>(())
    /// ```
    pub fn write_to(self, out: impl Write) -> Result<Vec<Warning>> {
        let plan = Plan::of(&self.disc, &self.files)?;
        write_pieces(&plan.pieces(self.disc.source().as_ref()), out)?;
        Ok(plan.warnings)
    }

    /// Returns the edit as a [PPF 3.0 patch](super::Ppf) for the image, with a check block and
    /// without undo data. `description` is cut to 50 bytes. Fails as [`finish`](Self::finish) does.
    pub fn finish_as_ppf(self, description: &str) -> Result<(Vec<u8>, Vec<Warning>)> {
        let plan = Plan::of(&self.disc, &self.files)?;
        let patch = ppf::write(self.disc.source().as_ref(), &plan.changes, description);
        Ok((patch, plan.warnings))
    }
}

impl Builder<FileBytes> {
    /// Writes the new image to `path` atomically, without holding it in memory. `path` may be the
    /// image that is being edited. If it is a cue sheet, that must exist: the image that it names
    /// is written, and the sheet stays valid.
    ///
    /// Fails as [`finish`](Self::finish) does, if the file cannot be replaced, if another program
    /// has changed the image since it was opened, or if the job is cancelled. An image that grows
    /// is also refused if a CloneCD `.ccd` or `.sub` file with the stem of `path` is beside it.
    pub fn save(self, path: impl AsRef<Path>, job: &Job<'_>) -> Result<Vec<Warning>> {
        let path = path.as_ref();
        let path = if has_cue_extension(path) {
            Disc::open(path)?.source().path().to_owned()
        } else {
            path.to_owned()
        };
        let (staged, mut warnings) = self.stage(&path, job)?;
        warnings.extend(staged.commit()?.map(Warning::ReplacedLink));
        Ok(warnings)
    }

    /// Writes the new image to a temporary file that will replace the image at `path`.
    pub(crate) fn stage(self, path: &Path, job: &Job<'_>) -> Result<(Staged, Vec<Warning>)> {
        let plan = Plan::of(&self.disc, &self.files)?;
        let staged = plan.changes.stage(self.disc, path, job)?;
        Ok((staged, plan.warnings))
    }
}

/// Fails unless the file is one extent of plain data.
fn check_replaceable(file: File<'_>) -> Result<()> {
    let record = file.record();
    if record.extents.len() > 1 {
        return Err(Error::SeveralExtents);
    }
    for sector in record.sectors() {
        // Without subheaders, only the directory record says whether it is a stream.
        let is_streamed = match file.sectors.subheader(file.image, sector) {
            Some(subheader) => subheader.submode & (FORM2 | REAL_TIME) != 0,
            None => record.is_marked_as_stream(),
        };
        if is_streamed {
            return Err(Error::StreamedFile);
        }
    }
    Ok(())
}

impl<B> fmt::Debug for Builder<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("replaced", &self.files.len())
            .finish_non_exhaustive()
    }
}
