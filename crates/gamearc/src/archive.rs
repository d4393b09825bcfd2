//! Any archive.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use gamearc_core::{Job, Report};

use crate::extract::Extraction;
use crate::formats::Format;
use crate::{Entry, Error, Extracted, Warning};

/// An open archive of any format. Match on it to use the full API of that format's crate.
#[derive(Debug)]
#[non_exhaustive]
pub enum Archive {
    /// Enshrouded's.
    #[cfg(feature = "kfc")]
    Kfc(Box<gamearc_kfc::Archive>),
    /// Blood's.
    #[cfg(feature = "rff")]
    Rff(Box<gamearc_rff::Archive>),
    /// A T archive of King's Field II.
    #[cfg(feature = "kf2")]
    T(Box<gamearc_kf2::t::Archive>),
    /// A MIX or model pack of King's Field II. A lone picture or model is a MIX of one.
    #[cfg(feature = "kf2")]
    Mix(Box<gamearc_kf2::mix::Archive>),
    /// A disc image.
    #[cfg(feature = "kf2")]
    Disc(Box<gamearc_kf2::disc::Disc>),
}

/// What [`Archive::verify`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Verified {
    /// The faults and warnings.
    pub report: Report<Error, Warning>,
    /// How many resources encode back to the same bytes. It is set only for Enshrouded, if the
    /// game's executable is there.
    pub reencoded: Option<ReencodedCount>,
}

/// See [`Verified::reencoded`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReencodedCount {
    /// The resources that came back byte for byte.
    pub identical: usize,
    /// All resources of the archive.
    pub total: usize,
}

impl Archive {
    pub(crate) fn format(&self) -> &dyn Format {
        match *self {
            #[cfg(feature = "kfc")]
            Self::Kfc(ref archive) => &**archive,
            #[cfg(feature = "rff")]
            Self::Rff(ref archive) => &**archive,
            #[cfg(feature = "kf2")]
            Self::T(ref archive) => &**archive,
            #[cfg(feature = "kf2")]
            Self::Mix(ref archive) => &**archive,
            #[cfg(feature = "kf2")]
            Self::Disc(ref disc) => &**disc,
        }
    }

    /// Returns the format and its version for display, such as `KFC4` or `RFF 0x301`.
    pub fn description(&self) -> String {
        self.format().description()
    }

    /// Returns the guesses that were made in opening it, such as the image of a cue sheet.
    /// [`verify`](Self::verify) and [`extract`](Self::extract) report them too.
    pub fn warnings(&self) -> Vec<Warning> {
        self.format().guesses()
    }

    /// Returns every entry, in the order of the archive's own table. Enshrouded's are in the order
    /// in which they are stored, which is the fastest to read. Empty slots of a T or MIX are left
    /// out.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.format().list()
    }

    /// Finds the entry with this [name](Entry::name), in any letter case. In a T or MIX, the number
    /// alone is enough.
    pub fn find(&self, name: &str) -> Option<Entry> {
        self.format().look_up(name)
    }

    /// Reads the bytes of an entry, deciphered and decompressed. An entry of a T archive includes
    /// its padding and checksum; see [`payload`](Self::payload).
    ///
    /// Fails if the data is damaged or its file is missing, or if `entry` is not one of this
    /// archive's.
    pub fn read(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        self.owner_of(entry)?.bytes(entry)
    }

    /// Calls `visit` with each of `entries` and its bytes, in the order that reads them fastest.
    /// Enshrouded's chunks are decompressed once, on the job's threads and in bounded memory.
    ///
    /// An entry that cannot be read is passed to `visit` with its error. The reading stops only if
    /// `visit` fails.
    ///
    /// ```no_run
    /// let archive = gamearc::open("Enshrouded")?;
    /// archive.read_each(archive.entries(), &gamearc::Job::new(), |entry, bytes| {
    ///     println!("{} starts with {:?}", entry.name(), bytes?.first());
    ///     Ok::<_, gamearc::Error>(())
    /// })?;
    /// # Ok::<_, gamearc::Error>(())
    /// ```
    pub fn read_each<E>(
        &self,
        entries: impl IntoIterator<Item = Entry>,
        job: &Job<'_>,
        mut visit: impl FnMut(&Entry, Result<&[u8], Error>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut result = Ok(());
        let mut visit = |entry: &Entry, bytes: Result<&[u8], Error>| {
            result = visit(entry, bytes);
            match result {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        };
        let entries = entries.into_iter().collect();
        // The result has the reason for a break.
        let _ = self.format().read_each(entries, job, &mut visit);
        result
    }

    /// Checks every structure, hash and checksum. For Enshrouded, if the game's executable is
    /// there, it also decodes and encodes every resource.
    pub fn verify(&self, job: &Job<'_>) -> Verified {
        let mut verified = self.format().check(job);
        if let Err(cancelled) = job.check_cancelled() {
            let (mut faults, warnings) = verified.report.into_parts();
            faults.retain(|fault| !matches!(fault, Error::Cancelled(_)));
            faults.push(cancelled.into());
            verified.report = Report::new(faults, warnings);
        }
        verified
    }

    /// Writes every entry into `folder`. It also writes a `manifest.json`, from which
    /// [`pack`](crate::pack) rebuilds the archive, and a hidden `.gamearc-record`, by which `pack`
    /// recognises this archive.
    ///
    /// Whatever names the entries have, nothing is written outside the folder or through a link,
    /// and each entry gets a file of its own. An entry that fails is reported, and the others are
    /// still written.
    ///
    /// The call itself fails if the folder or the manifest cannot be written, or if the folder
    /// holds what was extracted from another build of Enshrouded.
    pub fn extract(&self, folder: impl AsRef<Path>, job: &Job<'_>) -> Result<Extracted, Error> {
        self.extract_where(folder, |_| true, job)
    }

    /// Like [`extract`](Self::extract), for the entries that `wanted` accepts. It is called with an
    /// entry's name and with the path of its file in the folder, and the entry is written if it
    /// accepts either.
    ///
    /// Packing the folder later keeps the other entries.
    pub fn extract_where(
        &self,
        folder: impl AsRef<Path>,
        wanted: impl Fn(&str) -> bool + Sync,
        job: &Job<'_>,
    ) -> Result<Extracted, Error> {
        let extraction = Extraction::new(folder.as_ref(), &wanted, job)?;
        self.format().extract(extraction)
    }
}

impl Verified {
    /// Converts one format's report. `wrap` is that format's variant of [`Warning`].
    pub(crate) fn of<F: Into<Error>, W>(report: Report<F, W>, wrap: fn(W) -> Warning) -> Self {
        let (faults, warnings) = report.into_parts();
        let faults = faults.into_iter().map(F::into).collect();
        let warnings = warnings.into_iter().map(wrap).collect();
        Self {
            report: Report::new(faults, warnings),
            reencoded: None,
        }
    }
}
