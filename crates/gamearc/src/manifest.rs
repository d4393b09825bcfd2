//! `manifest.json`: all that an archive holds besides its entries' bytes.
//!
//! It is stored by users, so every version that was ever written must stay readable.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, IoContext, OutputDir};
use gamearc_core::{SafeName, text};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::json::Word;

pub(crate) const FILE_NAME: &str = "manifest.json";
const VERSION: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Kfc,
    Rff,
    T,
    Mix,
    Disc,
}

impl Kind {
    /// The cargo feature that provides the format.
    pub(crate) fn feature(self) -> &'static str {
        match self {
            Self::Kfc => "kfc",
            Self::Rff => "rff",
            Self::T | Self::Mix | Self::Disc => "kf2",
        }
    }
}

/// The top level of the file. `archive` has the shape that `format` calls for.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<T> {
    version: Word,
    format: Kind,
    archive: T,
}

pub(crate) fn write(
    folder: &OutputDir,
    format: Kind,
    archive: &impl Serialize,
) -> Result<(), Error> {
    let envelope = Envelope {
        version: Word(VERSION),
        format,
        archive,
    };
    folder.write_with(&SafeName::escape(FILE_NAME), |file, path| {
        write_json(file, &envelope).cannot("write", path)
    })?;
    Ok(())
}

fn write_json(file: &mut File, value: &impl Serialize) -> io::Result<()> {
    let mut file = BufWriter::with_capacity(64 << 10, file);
    serde_json::to_writer_pretty(&mut file, value)?;
    writeln!(file)?;
    file.flush()
}

/// A manifest of a version that this release reads.
pub(crate) struct Manifest {
    path: PathBuf,
    json: Vec<u8>,
    pub(crate) kind: Kind,
}

impl Manifest {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        /// Read first and alone, as another version may have any other fields.
        #[derive(Deserialize)]
        struct Versioned {
            version: Word,
        }

        let bytes = fs::read(path)?;
        let decoded = text::decode(&bytes).map_err(|cause| fault(path, cause))?;
        let json = text::strict_json(&decoded);
        let Word(version) = parse::<Versioned>(&json, path)?.version;
        if version != VERSION {
            let reason = format!(
                "the manifest has version {version}, and this release of gamearc reads version {VERSION}"
            );
            return Err(fault(path, reason));
        }
        let kind = parse::<Envelope<IgnoredAny>>(&json, path)?.format;
        let path = path.to_owned();
        Ok(Self { path, json, kind })
    }

    /// The `archive` field, as the description of its format.
    pub(crate) fn archive<T: DeserializeOwned>(&self) -> Result<T, Error> {
        Ok(parse::<Envelope<T>>(&self.json, &self.path)?.archive)
    }

    /// An error in this manifest.
    pub(crate) fn fault(&self, reason: impl Display) -> Error {
        fault(&self.path, reason)
    }
}

fn parse<T: DeserializeOwned>(json: &[u8], path: &Path) -> Result<T, Error> {
    serde_json::from_slice(json).map_err(|cause| fault(path, cause))
}

fn fault(path: &Path, reason: impl Display) -> Error {
    Error::Manifest {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}
