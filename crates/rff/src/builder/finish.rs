//! The calls that end an edit, and its warnings.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::staging::{stage_pieces, write_pieces};

use super::{Builder, Data};
use crate::lookup::Lookup;
use crate::sound::check::{self, Contents};
use crate::{Archive, Entry, Error, Warning};

impl<B: AsRef<[u8]>> Builder<B> {
    /// Returns the bytes of the archive, and warnings about edits that will cause problems in the
    /// game.
    ///
    /// Examples are an empty entry, or a sound that has lost its id or its sample. Problems that
    /// the source archive already had are not reported.
    ///
    /// Fails if an unedited entry is truncated in the source, or if the archive would be 4 GiB or
    /// larger.
    pub fn finish(self) -> Result<(Vec<u8>, Vec<Warning>), Error> {
        Ok((self.write()?.concat(), self.warnings()))
    }

    /// Like [`finish`](Self::finish), but writes the archive to `out` and then flushes it. Unedited
    /// data is copied directly from the source, so `out` must not be the source's own file.
    ///
    /// Everything is checked before the first byte is written. An error from `out` is returned as
    /// [`Error::File`].
    ///
    /// ```
    /// use gamearc_rff::{Archive, Builder, Version};
    ///
    /// let mut builder = Builder::new(Version::V301);
    /// builder.add("README.TXT", "Hello")?;
    /// let mut out = Vec::new(); // or a socket, or an entry of a zip file
    /// builder.write_to(&mut out)?;
    /// assert!(Archive::parse(out)?.find("README.TXT").is_some());
    /// # Ok::<(), gamearc_rff::Error>(())
    /// ```
    pub fn write_to(self, out: impl Write) -> Result<Vec<Warning>, Error> {
        write_pieces(&self.write()?, out)?;
        Ok(self.warnings())
    }

    /// Like [`finish`](Self::finish), but writes the archive to the file at `path`, which may be
    /// the source. The file is replaced atomically. A read-only file is refused.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let staged = stage_pieces(&self.write()?, path.as_ref())?;
        let mut warnings = self.warnings();
        // The source must be unmapped before its file is replaced.
        drop(self);
        warnings.extend(staged.commit()?.map(Warning::ReplacedLink));
        Ok(warnings)
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (entry, slot) in self.entries().zip(&self.slots) {
            if matches!(slot.data, Data::Owned(_)) {
                warnings.extend(entry.warnings());
            }
        }
        // A new archive has no source to compare with.
        let before = Archive::parse(self.source.as_ref()).ok();
        warnings.extend(check::broken_by_edit(before.as_ref(), self));
        Warning::group(warnings)
    }
}

impl<B: AsRef<[u8]>> Contents for Builder<B> {
    fn entries(&self) -> impl Iterator<Item = Entry> {
        self.entries()
    }

    fn entry(&self, index: usize) -> Option<Entry> {
        (index < self.slots.len()).then(|| self.entry_in(index))
    }

    fn lookup(&self) -> &Lookup {
        self.lookup()
    }

    fn stored(&self, entry: Entry) -> Option<Cow<'_, [u8]>> {
        self.stored_form(entry.index).ok()
    }
}
