//! Checking that a patch suits an image, and applying it.

use std::path::Path;

use gamearc_core::fs::staging::NewBackup;
use gamearc_core::{Job, bytes};

use super::target::Target;
use super::{PatchWarning, Ppf};
use crate::console::disc::Disc;
use crate::console::disc::changes::Changes;
use crate::console::disc::codes::RAW_LEN;
use crate::console::disc::damage::sectors_with_wrong_edc;
use crate::console::disc::sectors::Sectors;
use crate::error::{Error, Result};
use crate::warning::Warning;

/// How much a patch may add to an image without giving those bytes.
const MOST_IMPLIED_ZEROS: u64 = 64 << 20;

impl Ppf<'_> {
    /// A patched copy of `image`, with a warning for each sign that the patch may not suit it.
    ///
    /// Fails if the check block differs, or if the patch writes far past the image's end. The check
    /// block tells releases apart, but not dumps. A patch without one fails if its records show
    /// that it is for another sector size.
    pub fn apply(&self, image: &[u8]) -> Result<(Vec<u8>, Vec<Warning>)> {
        let (changes, warnings) = self.changes_to(image, Sectors::guess(image))?;
        Ok((changes.applied_to(image), warnings))
    }

    /// Patches the disc image at `path`, or the one that the cue sheet there names, whole or not at
    /// all. A backup is made only if the patch is
    /// [probably for another kind of image](PatchWarning::ProbablyForRaw).
    ///
    /// Fails as [`Disc::open`] and [`apply`](Self::apply) do, if a CloneCD dump would grow, if the
    /// image cannot be replaced, or if the job is cancelled.
    pub fn apply_to_file(&self, path: impl AsRef<Path>, job: &Job<'_>) -> Result<Vec<Warning>> {
        let disc = Disc::open(path)?;
        let path = disc.source().path().to_owned();
        let (changes, mut warnings) = self
            .changes_to(disc.source(), Some(disc.sectors))
            .map_err(|cause| cause.in_file(&path))?;
        warnings.extend_from_slice(disc.warnings());
        let staged = changes.stage(disc, &path, job)?;

        let is_doubt =
            |warning: &_| matches!(warning, Warning::Patch(PatchWarning::ProbablyForRaw));
        let mut backup = None;
        if warnings.iter().any(is_doubt) {
            backup = Some(back_up(staged.target(), &path)?);
        }
        warnings.extend(staged.commit()?.map(Warning::ReplacedLink));
        if let Some(backup) = backup.map(NewBackup::keep) {
            warnings.push(PatchWarning::BackupKept { backup }.into());
        }
        Ok(warnings)
    }

    /// `sectors` is `None` if the image is not recognisable as a disc.
    fn changes_to(
        &self,
        image: &[u8],
        sectors: Option<Sectors>,
    ) -> Result<(Changes, Vec<Warning>)> {
        let mut warnings = Vec::new();
        let block_matches = self.compare_check_block(image, &mut warnings)?;
        self.check_offsets(image)?;
        if !block_matches && !self.undo_data_matches(image) {
            let is_raw = sectors.is_some_and(|sectors| sectors.size == RAW_LEN);
            warnings.extend(self.check_sector_size(is_raw)?.map(Warning::Patch));
        }

        let found = image.len() as u64;
        if let Some(expected) = self.image_len
            && expected != found
        {
            warnings.push(PatchWarning::OtherLength { expected, found }.into());
        }
        let count = self.count_unexpected(image);
        if count > 0 {
            warnings.push(Warning::UnexpectedBytes { count });
        }

        let mut changes = Changes::default();
        for record in &self.records {
            changes.push(record.offset, record.new);
        }
        if let Some(sectors) = sectors {
            let wrong = sectors_with_wrong_edc(image, sectors, &changes);
            if let Some(&sector) = wrong.first() {
                let count = wrong.len();
                warnings.push(PatchWarning::WrongCodes { sector, count }.into());
            }
        }
        Ok((changes, warnings))
    }

    /// Whether there is a check block that matches. Fails on one that differs, unless allowed.
    fn compare_check_block(&self, image: &[u8], warnings: &mut Vec<Warning>) -> Result<bool> {
        let Some(block) = self.check_block else {
            return Ok(false);
        };
        if has_bytes_at(image, block.offset as u64, block.bytes) {
            return Ok(true);
        }
        if !self.allows_other_release {
            return Err(Error::PatchForOtherImage);
        }
        warnings.push(PatchWarning::OtherRelease.into());
        Ok(false)
    }

    /// Fails if a record is so far past the image's end that filling the gap would be a mistake.
    fn check_offsets(&self, image: &[u8]) -> Result<()> {
        let given: usize = self.records.iter().map(|record| record.new.len()).sum();
        let furthest = (image.len() + given) as u64 + MOST_IMPLIED_ZEROS;
        if self.records.iter().any(|record| record.offset > furthest) {
            return Err(Error::PatchForOtherImage);
        }
        Ok(())
    }

    /// Whether there is undo data, and the image has all of it. That is as good as a check block.
    fn undo_data_matches(&self, image: &[u8]) -> bool {
        let mut records = self.records.iter();
        self.has_undo_data && records.all(|record| has_bytes_at(image, record.offset, record.old))
    }

    /// Fails if the records are for the other kind of image. `is_raw` says whether this one has
    /// sectors of 2352 bytes.
    fn check_sector_size(&self, is_raw: bool) -> Result<Option<PatchWarning>> {
        match (Target::of(&self.records), is_raw) {
            (Target::Raw, false) => Err(Error::PatchForOtherSectors { needs_raw: true }),
            (Target::NotRaw, true) => Err(Error::PatchForOtherSectors { needs_raw: false }),
            (Target::Raw | Target::Unknown, true) => Ok(None),
            // The undo data is checked, and has a warning of its own.
            (Target::NotRaw, false) if self.has_undo_data => Ok(None),
            (Target::NotRaw, false) => Ok(Some(PatchWarning::Unchecked)),
            (Target::Unknown, false) => Ok(Some(PatchWarning::ProbablyForRaw)),
        }
    }

    /// The number of records that find neither their undo data nor their new bytes in the image.
    fn count_unexpected(&self, image: &[u8]) -> usize {
        let mut count = 0;
        for record in &self.records {
            if let Ok(present) = bytes::slice(image, record.offset, record.old.len() as u64, "")
                && present != record.old
                && present != record.new
            {
                count += 1;
            }
        }
        count
    }
}

fn has_bytes_at(image: &[u8], offset: u64, expected: &[u8]) -> bool {
    bytes::slice(image, offset, expected.len() as u64, "") == Ok(expected)
}

/// Keeps `original` as `name` with `.bak` added. An existing backup has an older state of the
/// image, so `.bak` is added until the name is free.
fn back_up(original: &Path, name: &Path) -> Result<NewBackup> {
    let mut path = name.to_owned();
    loop {
        path.add_extension("bak");
        if let Some(backup) = NewBackup::make(original, &path)? {
            return Ok(backup);
        }
    }
}
