//! Building an RFF from a folder.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use gamearc_core::Job;
use gamearc_core::fs::{self, IoContext};
use gamearc_rff::{Archive, Builder, Entry, Flags, Version, raw};

use super::description::{Description, Item};
use super::parts::{label, parts};
use crate::folder::{Folder, unpackable};
use crate::guard::Change;
use crate::manifest::Manifest;
use crate::pack::Packed;
use crate::{Error, Warning};

/// `old` is the archive that will be replaced, which supplies what was not extracted.
pub(crate) fn pack(
    manifest: Option<&Manifest>,
    folder: Folder,
    old: Option<&Archive>,
    job: &Job<'_>,
) -> Result<Packed, Error> {
    let mut packing = Packing {
        builder: Builder::new(Version::V301),
        folder,
        taken: HashMap::new(),
        old,
        change: Change::default(),
        warnings: Vec::new(),
    };
    let mut description = None;
    if let Some(manifest) = manifest {
        let listed: Description = manifest.archive()?;
        packing.add_listed(&listed, manifest, job)?;
        description = Some(listed);
    }
    let Packing {
        mut builder,
        folder,
        mut change,
        mut warnings,
        ..
    } = packing;
    for (name, file) in folder.into_rest() {
        add_file(&mut builder, &name, &file)?;
    }
    let (bytes, about_result) = builder.finish()?;
    warnings.extend(about_result.into_iter().map(Warning::Rff));

    change.new = parts(&Archive::parse(&bytes)?, description.as_ref());
    if let Some(old) = old {
        change.old = parts(old, description.as_ref());
    }
    Ok(Packed {
        bytes,
        change,
        warnings,
    })
}

struct Packing<'a> {
    builder: Builder,
    folder: Folder,
    /// The files that were taken out of `folder`, by their names in small letters. Several entries
    /// may name one.
    taken: HashMap<String, PathBuf>,
    old: Option<&'a Archive>,
    change: Change,
    warnings: Vec<Warning>,
}

impl Packing<'_> {
    /// Starts the archive as the manifest describes it, with the entries that it lists.
    fn add_listed(
        &mut self,
        description: &Description,
        manifest: &Manifest,
        job: &Job<'_>,
    ) -> Result<(), Error> {
        self.builder = description
            .to_builder()
            .map_err(|reason| manifest.fault(reason))?;
        let meter = job.meter(description.entries.len() as u64);
        for (index, item) in description.entries.iter().enumerate() {
            meter.advance(1);
            self.add_item(index, item, manifest)?;
        }
        Ok(())
    }

    /// Adds the manifest's entry number `index`, unless its file was deleted.
    fn add_item(&mut self, index: usize, item: &Item, manifest: &Manifest) -> Result<(), Error> {
        let fault =
            |reason: &str| manifest.fault(format!("entry {index} ({}): {reason}", item.name));
        let mut record = item.to_record().map_err(|reason| fault(&reason))?;
        let file_name = item.file_name();
        if !stays_inside(file_name) {
            return Err(fault("its file must be inside the folder"));
        }
        let was_in_archive = item.place.is_some();
        let data = if let Some(file) = self.take_file(file_name) {
            record.flags &= !Flags::EXTERNAL.bits();
            fs::read(file)?
        } else if record.flags & Flags::EXTERNAL.bits() != 0 {
            Vec::new()
        } else if item.omitted {
            self.unextracted(index, item, &record)?
        } else if was_in_archive {
            self.warnings.push(Warning::LeftOut {
                entry: item.name.clone(),
                file: file_name.to_owned(),
            });
            return Ok(());
        } else {
            return Err(fault(&format!(
                "its file, {file_name}, is not in the folder"
            )));
        };

        if was_in_archive {
            self.builder.push_raw(record, data)?;
            return Ok(());
        }
        let mut entry = self.builder.add(&item.name, data)?;
        entry.set_flags(Flags::from_bits_retain(record.flags))?;
        entry.set_time(UNIX_EPOCH + Duration::from_secs(record.time.get().into()));
        if item.id.is_some() {
            entry.set_id(record.id.get());
        }
        Ok(())
    }

    fn take_file(&mut self, name: &str) -> Option<&PathBuf> {
        let key = name.to_lowercase();
        if let Some(file) = self.folder.take(name) {
            self.taken.insert(key.clone(), file);
        }
        self.taken.get(&key)
    }

    /// The present data of an entry that was not extracted. It was at `index` then, but earlier
    /// packing may have moved it.
    fn unextracted(
        &mut self,
        index: usize,
        item: &Item,
        record: &raw::Record,
    ) -> Result<Vec<u8>, Error> {
        let missing = || Error::NotExtracted(item.name.clone());
        let old = self.old.ok_or_else(missing)?;
        let is_same = |entry: &Entry| entry.name() == record.name() && entry.raw().id == record.id;
        let entry = match old.get(index) {
            Some(entry) if is_same(&entry) => entry,
            _ => old.entries().rfind(is_same).ok_or_else(missing)?,
        };
        self.change.carried_over.insert(label(entry));
        Ok(old.read(entry)?.into_owned())
    }
}

/// Whether a relative path stays inside its folder on every system.
fn stays_inside(path: &str) -> bool {
    let mut parts = Path::new(path).components();
    !path.contains('\\') && parts.all(|part| matches!(part, Component::Normal(_)))
}

/// Adds a file that the manifest does not list, with its own time.
fn add_file(builder: &mut Builder, name: &str, file: &Path) -> Result<(), Error> {
    let metadata = file.metadata().cannot("read", file)?;
    let time = metadata.modified().cannot("read", file)?;
    let data = fs::read(file)?;
    let mut entry = builder
        .add(name, data)
        .map_err(|cause| unpackable(file, cause))?;
    entry.set_time(time);
    Ok(())
}
