//! Looking into entries and replacing them, in any format and at any depth.

use std::borrow::Cow;

use crate::formats::{Format, Rebuilt, Replacement, foreign_entry};
use crate::{Archive, Decoded, Entry, Error, Warning};

impl Archive {
    /// The file that an entry holds. That is what [`read`](Self::read) gives, except that an entry
    /// of a T archive comes without its padding and checksum.
    ///
    /// A T archive stores no lengths, so data in an unknown format ends at its last byte that is
    /// not zero.
    pub fn payload(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        self.owner_of(entry)?.unpadded_bytes(entry)
    }

    /// Opens an entry that is itself an archive. Any other entry gives `None`.
    ///
    /// A disc can hold T archives, MIX files and RFFs, and the first two can hold each other. The
    /// entries of an RFF or a KFC archive are never archives. So calling this on every entry of
    /// every result always ends. The result owns a copy of its bytes, and its entries keep their
    /// roles in the game, which their [details](Entry::details) show.
    ///
    /// Fails if the nested archive is damaged, or is more than 16 levels deep.
    ///
    /// ```
    /// use gamearc::{Archive, Error};
    ///
    /// fn list(archive: &Archive, prefix: &str, paths: &mut Vec<String>) -> Result<(), Error> {
    ///     for entry in archive.entries() {
    ///         let path = format!("{prefix}{}", entry.name());
    ///         match archive.open_entry(&entry)? {
    ///             Some(inner) => list(&inner, &format!("{path}/"), paths)?,
    ///             None => paths.push(path),
    ///         }
    ///     }
    ///     Ok(())
    /// }
    ///
    /// # let image = gamearc_samples::kf2::plain_disc();
    /// let mut paths = Vec::new();
    /// list(&gamearc::open_bytes("game.iso", image)?, "", &mut paths)?;
    /// assert!(paths.contains(&"CD/COM/FDAT.T/048.mix/007.pack/000.mo".to_owned()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn open_entry(&self, entry: &Entry) -> Result<Option<Archive>, Error> {
        self.owner_of(entry)?.nested(entry)
    }

    /// Decodes an entry for a viewer.
    ///
    /// | result | Enshrouded | Blood | King's Field II |
    /// |---|---|---|---|
    /// | `Images` | textures and materials | | a TIM in each palette; an RTIM's pictures |
    /// | `Sounds` | sounds | SFX and RAW | a VAG; the samples of a VH or VB |
    /// | `Glb` | models | | models |
    /// | `Json` | any other resource | | the tables of `FDAT.T` and `GAME.EXE` |
    /// | `Text` | | text files | text files |
    ///
    /// Everything else is [`Decoded::Bytes`], and so is what needs a feature that is off.
    /// Enshrouded's resources need the game's executable. An asset of Enshrouded that cannot be
    /// decoded, as on a server, gives its JSON. A model of King's Field II has the game's textures
    /// if it was opened through its disc, or is in `FDAT.T`.
    ///
    /// Fails if the entry cannot be read, or starts like a known format and is damaged. Data that
    /// is not what its name or slot suggests is `Bytes`, as is an SFX without its RAW;
    /// [`verify`](Self::verify) reports those. What a conversion loses is reported only by the
    /// exporters of the formats' own modules.
    pub fn decode(&self, entry: &Entry) -> Result<Decoded, Error> {
        self.owner_of(entry)?.decoded(entry)
    }

    /// The bytes of this archive with one entry replaced, and what the user should know about them.
    /// The archive itself does not change.
    ///
    /// `path` has an entry for each level: one of this archive, then one of the archive that
    /// [`open_entry`](Self::open_entry) gives for it, and so on. `bytes` replace the
    /// [payload](Self::payload) of the last. Padding, checksums and a disc's error codes are
    /// brought up to date at every level. In a T archive, empty `bytes` make the slot empty, so it
    /// is no longer listed.
    ///
    /// Fails with [`Error::NotReplaceable`] for a KFC archive, which is several files, and wherever
    /// the format's own builder would fail.
    ///
    /// ```
    /// # let image = gamearc_samples::kf2::plain_disc();
    /// # let new_picture = gamearc_samples::kf2::tim();
    /// let disc = gamearc::open_bytes("game.iso", image)?;
    /// let file = disc.find("CD/COM/ITEM.T").unwrap();
    /// let slot = disc.open_entry(&file)?.unwrap().find("1").unwrap();
    /// let (new_image, warnings) = disc.with_replaced(&[file, slot], &new_picture)?;
    /// assert!(warnings.is_empty());
    /// # Ok::<(), gamearc::Error>(())
    /// ```
    pub fn with_replaced(
        &self,
        path: &[Entry],
        bytes: &[u8],
    ) -> Result<(Vec<u8>, Vec<Warning>), Error> {
        let Some((entry, inner_path)) = path.split_first() else {
            return Err(Error::NotReplaceable("the path is empty"));
        };
        let format = self.owner_of(entry)?;
        let Some(inner_entry) = inner_path.first() else {
            let is_checked = false;
            return format.rebuilt(entry, Replacement { bytes, is_checked });
        };
        let Some(inner) = format.nested(entry)? else {
            return Err(foreign_entry(inner_entry));
        };
        let inner = inner.with_replaced(inner_path, bytes)?;
        with_nested_archive(format, entry, inner)
    }

    /// This archive, if `entry` is one of its own.
    pub(crate) fn owner_of(&self, entry: &Entry) -> Result<&dyn Format, Error> {
        let format = self.format();
        if !format.has(entry) {
            return Err(foreign_entry(entry));
        }
        Ok(format)
    }
}

/// `outer` with the rebuilt archive `inner` as its `entry`, and the warnings of both.
fn with_nested_archive(
    outer: &dyn Format,
    entry: &Entry,
    inner: Rebuilt,
) -> Result<Rebuilt, Error> {
    let (inner_bytes, inner_warnings) = inner;
    let new = Replacement {
        bytes: &inner_bytes,
        is_checked: true,
    };
    let (bytes, outer_warnings) = outer.rebuilt(entry, new)?;
    let in_entry = |warning| Warning::InEntry {
        entry: entry.name.clone(),
        cause: Box::new(warning),
    };
    let warnings = inner_warnings.into_iter().map(in_entry);
    Ok((bytes, warnings.chain(outer_warnings).collect()))
}
