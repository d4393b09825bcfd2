//! Keeping `pack` from overwriting entries that changed after the folder was extracted.
//!
//! A part of the target may be overwritten or removed if the folder's [`Record`] has its digest.
//! The record only grows, and is saved before the archive is written. A crash between the two
//! therefore leaves a record that covers both the old archive and the new.
//!
//! A folder may have no record of its extraction. The manifest is then used instead, until the
//! folder has been packed to that path once.

use std::collections::HashSet;
use std::path::{self, Path, PathBuf};

use gamearc_core::text::wording::first_few;

use crate::record::{Digest, Origin, Record};
use crate::warning::MOST_LISTED;
use crate::{Error, Warning};

/// An entry of a single-file archive, or other data in it that packing could lose.
pub(crate) struct Part {
    /// What messages call it.
    pub(crate) label: String,
    pub(crate) digest: Digest,
    /// Whether it agrees with all that the manifest says about it.
    pub(crate) fits_manifest: bool,
}

/// A single-file archive before and after packing.
#[derive(Default)]
pub(crate) struct Change {
    pub(crate) old: Vec<Part>,
    pub(crate) new: Vec<Part>,
    /// The labels of the new parts whose data came from the old archive, and not from the folder.
    pub(crate) carried_over: HashSet<String>,
}

/// A part of the target that packing would remove or overwrite.
pub(crate) struct Loss {
    pub(crate) label: String,
    pub(crate) digest: Digest,
    pub(crate) guess: Guess,
}

/// Where a part came from, as far as that can be told without a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guess {
    /// It was there when the folder was extracted.
    Original,
    /// It came later, but the folder has an edit of its own for it, and may have packed it earlier.
    EarlierEdit,
    /// Nothing in the folder accounts for it.
    Foreign,
}

/// What the record has gained since it was loaded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unsaved {
    Nothing,
    /// Only the digest of a path or a whole file, which a later pack can usually do without.
    Hints,
    /// Parts, without which a later pack would be refused.
    Parts,
}

/// Decides whether one pack may go ahead, and updates the folder's record.
pub(crate) struct Guard {
    record: Record,
    target: PathBuf,
    force: bool,
    /// Whether the record lacks the state in which the target began, so that guesses count.
    must_guess: bool,
    unsaved: Unsaved,
    warnings: Vec<Warning>,
}

impl Guard {
    /// Loads the record of `folder`, which is about to be packed into `target`.
    pub(crate) fn new(folder: &Path, has_manifest: bool, target: &Path, force: bool) -> Self {
        let mut warnings = Vec::new();
        let origin = if has_manifest {
            Origin::Manifest
        } else {
            Origin::Files
        };
        let mut record = Record::new(folder, origin);
        match Record::load(folder) {
            // Without its manifest, a folder no longer has the ids of the entries that it knew.
            Ok(Some(stored)) if has_manifest == (stored.origin != Origin::Files) => record = stored,
            Ok(_) => {}
            Err(cause) => warnings.push(Warning::NoRecord(cause)),
        }
        let mut guard = Self {
            record,
            target: target.to_owned(),
            force,
            must_guess: false,
            unsaved: Unsaved::Nothing,
            warnings,
        };
        if guard.record.origin != Origin::Extraction {
            let path = path_digest(target);
            guard.must_guess = !guard.knows(path);
            guard.insert(path, Unsaved::Hints);
        }
        guard
    }

    fn insert(&mut self, digest: Digest, kind: Unsaved) {
        if self.record.insert(digest) {
            self.unsaved = self.unsaved.max(kind);
        }
    }

    pub(crate) fn knows(&self, digest: Digest) -> bool {
        self.record.contains(digest)
    }

    /// Notes that the folder knows this part, so that a later pack may replace it.
    pub(crate) fn remember(&mut self, digest: Digest) {
        self.insert(digest, Unsaved::Parts);
    }

    /// Notes a whole file that the folder wrote. A MIX has no signature, so after an edit it may
    /// no longer be recognised as one.
    pub(crate) fn remember_file(&mut self, bytes: &[u8]) {
        self.insert(file_digest(bytes), Unsaved::Hints);
    }

    pub(crate) fn knows_file(&self, bytes: &[u8]) -> bool {
        self.knows(file_digest(bytes))
    }

    /// Refuses, unless forced, a target that is wrong as a whole for this `reason`.
    pub(crate) fn check_wrong_target(&mut self, reason: String) -> Result<(), Error> {
        if !self.force {
            return Err(self.refusal(&reason));
        }
        let path = self.target.clone();
        self.warnings.push(Warning::Overwritten { path, reason });
        Ok(())
    }

    /// Checks what a single-file archive would lose, and remembers what it gains.
    pub(crate) fn check_change(&mut self, change: Change) -> Result<(), Error> {
        let Change {
            old,
            new,
            carried_over,
        } = change;
        let digests = |parts: &[Part]| parts.iter().map(|part| part.digest).collect::<HashSet<_>>();
        let old_digests = digests(&old);
        let new_digests = digests(&new);
        let mut edited = HashSet::new();
        for part in &new {
            if !part.fits_manifest && !carried_over.contains(&part.label) {
                edited.insert(&part.label);
            }
        }
        // A part that neither the record nor the manifest explains, even one that is kept, shows
        // that something else has changed the archive.
        let is_explained = |part: &Part| part.fits_manifest || edited.contains(&part.label);
        let all_are_explained = old.iter().all(is_explained);

        let mut losses = Vec::new();
        for Part {
            label,
            digest,
            fits_manifest,
        } in old
        {
            if fits_manifest && self.must_guess {
                self.remember(digest);
            }
            if !new_digests.contains(&digest) {
                let guess = if all_are_explained {
                    Guess::EarlierEdit
                } else {
                    Guess::Foreign
                };
                losses.push(Loss {
                    label,
                    digest,
                    guess,
                });
            }
        }
        self.check_losses(losses)?;

        for part in &new {
            // A part that is only carried over must not become one that the folder may overwrite.
            let is_passed_on =
                carried_over.contains(&part.label) && old_digests.contains(&part.digest);
            if !is_passed_on {
                self.remember(part.digest);
            }
        }
        Ok(())
    }

    /// Unless forced, refuses if any of `losses` is unknown to the folder. If forced, a warning
    /// names those.
    pub(crate) fn check_losses(&mut self, losses: Vec<Loss>) -> Result<(), Error> {
        let mut unknown = Vec::new();
        let mut must_refuse = false;
        for loss in losses {
            if self.knows(loss.digest) {
                continue;
            }
            let guess = if self.must_guess {
                loss.guess
            } else {
                Guess::Foreign
            };
            if guess != Guess::Foreign {
                self.remember(loss.digest);
            }
            if guess != Guess::Original {
                unknown.push(loss.label);
            }
            must_refuse |= guess == Guess::Foreign;
        }
        if must_refuse && !self.force {
            return Err(self.refusal(&format!(
                "it is another archive, or was changed by another tool or folder, and packing \
                 would lose {}",
                first_few(&unknown, MOST_LISTED)
            )));
        }
        if !unknown.is_empty() {
            let path = self.target.clone();
            self.warnings.push(Warning::Dropped {
                path,
                entries: unknown,
            });
        }
        Ok(())
    }

    /// Saves the record, which must come before the archive is written, and returns the warnings.
    /// A failure is one of them, as a read-only folder can still be packed.
    pub(crate) fn finish(mut self) -> Vec<Warning> {
        if self.unsaved != Unsaved::Nothing
            && let Err(cause) = self.record.save()
            && self.unsaved == Unsaved::Parts
        {
            self.warnings.push(Warning::NoRecord(cause));
        }
        self.warnings
    }

    fn refusal(&self, reason: &str) -> Error {
        Error::WrongTarget {
            path: self.target.clone(),
            reason: format!(
                "{reason}; check the path, extract that archive and edit the new folder, or force \
                 the pack"
            ),
        }
    }
}

fn file_digest(bytes: &[u8]) -> Digest {
    Digest::of("whole file", bytes)
}

fn path_digest(target: &Path) -> Digest {
    let absolute = path::absolute(target).unwrap_or_else(|_| target.to_owned());
    Digest::of("target", absolute.as_os_str().as_encoded_bytes())
}
