use std::collections::HashMap;
use std::path::{Component, Path};
use std::time::{Duration, UNIX_EPOCH};

use gamearc_core::Job;
use gamearc_core::fs::{self, IoContext};
use gamearc_rff::{Builder, Flags, Id, Version, raw};
use zerocopy::FromBytes;

use super::Archive;
use super::description::Description;
use crate::folder::{Folder, unpackable};
use crate::manifest::Manifest;
use crate::{Error, Warning};

pub(crate) fn pack(
    manifest: Option<&Manifest>,
    mut folder: Folder,
    path: &Path,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let old = crate::pack::replaced(path, &["rff"], |archive| {
        if let crate::Archive::Rff(archive) = archive {
            Some(archive)
        } else {
            None
        }
    })?;
    let (mut builder, mut warnings) = match manifest {
        Some(manifest) => rebuild(manifest, &mut folder, old.as_deref(), job)?,
        None => (start_afresh(&folder, old.as_deref(), path)?, Vec::new()),
    };
    drop(old);
    for (name, file) in folder.into_rest() {
        let time = file
            .metadata()
            .and_then(|file| file.modified())
            .cannot("read", &file)?;
        builder
            .add(&name, fs::read(&file)?)
            .map_err(|cause| unpackable(&file, cause))?
            .set_time(time);
    }
    warnings.extend(builder.save(path)?.into_iter().map(Warning::Rff));
    Ok(warnings)
}

/// An empty archive, if the folder has all that the `old` one at `path` holds.
fn start_afresh(folder: &Folder, old: Option<&Archive>, path: &Path) -> Result<Builder, Error> {
    let would_be_lost =
        |entry: &gamearc_rff::Entry| entry.id().is_some() || !folder.has(&entry.name().to_string());
    if let Some(lost) = old.and_then(|old| old.entries().find(would_be_lost)) {
        let reason = format!(
            "a new archive would lose {} or its id; extract it, and pack that folder",
            lost.name()
        );
        return Err(Error::WrongTarget {
            path: path.to_owned(),
            reason,
        });
    }
    Ok(Builder::new(Version::V301))
}

/// The entries that the manifest lists, with their files taken out of `folder`.
fn rebuild(
    manifest: &Manifest,
    folder: &mut Folder,
    old: Option<&Archive>,
    job: &Job<'_>,
) -> Result<(Builder, Vec<Warning>), Error> {
    let description: Description = manifest.archive()?;
    let number = description
        .version
        .parse::<Id>()
        .ok()
        .and_then(|number| u16::try_from(number.get()).ok());
    let version = Version::new(
        number.ok_or_else(|| manifest.fault("the archive's `version` must be like \"0x301\""))?,
    )
    .map_err(|cause| manifest.fault(cause))?;
    let mut builder = match &description.header.0[..] {
        [] => Builder::new(version),
        bytes => Builder::from_raw(
            raw::Header::read_from_bytes(bytes)
                .map_err(|_| manifest.fault("`header` must have 32 bytes"))?,
        )?,
    };
    builder.set_version(version);
    for hidden in description.hidden_data {
        builder.push_hidden(hidden.offset.0, hidden.bytes.0);
    }

    let meter = job.meter(description.entries.len() as u64);
    let (mut taken, mut warnings) = (HashMap::new(), Vec::new());
    for (index, item) in description.entries.iter().enumerate() {
        meter.advance(1);
        let fault =
            |reason: &str| manifest.fault(format!("entry {index} ({}): {reason}", item.name));
        let (mut record, name) = (
            item.to_record().map_err(|reason| fault(&reason))?,
            item.file.as_deref().unwrap_or(&item.name),
        );
        if name.contains('\\')
            || !Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        {
            return Err(fault("its file must lie inside the folder"));
        }
        // Several entries may name one file.
        let file = taken
            .entry(name.to_lowercase())
            .or_insert_with(|| folder.take(name));
        let data = match file {
            Some(file) => {
                record.flags &= !Flags::EXTERNAL.bits();
                fs::read(file)?
            }
            None if record.flags & Flags::EXTERNAL.bits() != 0 => Vec::new(),
            None if item.omitted => from_old(old, index, &item.name, &record)?,
            None if item.place.is_some() => {
                warnings.push(Warning::LeftOut {
                    entry: item.name.clone(),
                    file: name.to_owned(),
                });
                continue;
            }
            None => return Err(fault(&format!("its file, {name}, is not in the folder"))),
        };
        if item.place.is_some() {
            builder.push_raw(record, data)?;
        } else {
            let mut entry = builder.add(&item.name, data)?;
            entry
                .set_flags(Flags::from_bits_retain(record.flags))?
                .set_time(UNIX_EPOCH + Duration::from_secs(record.time.get().into()));
            if item.id.is_some() {
                entry.set_id(record.id.get());
            }
        }
    }
    Ok((builder, warnings))
}

/// The present data of an entry that was not extracted. Earlier packing may have moved it.
fn from_old(
    old: Option<&Archive>,
    index: usize,
    name: &str,
    record: &raw::Record,
) -> Result<Vec<u8>, Error> {
    let missing = || Error::NotExtracted(name.to_owned());
    let old = old.ok_or_else(missing)?;
    let is_it =
        |entry: &gamearc_rff::Entry| entry.name() == record.name() && entry.raw().id == record.id;
    Ok(old
        .read(
            old.get(index)
                .filter(is_it)
                .or_else(|| old.entries().rfind(is_it))
                .ok_or_else(missing)?,
        )?
        .into_owned())
}
