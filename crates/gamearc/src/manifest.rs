//! `manifest.json`: all that an archive holds besides its entries' bytes.
//!
//! It is stored by users, so every version that was ever written must stay readable.

use std::fmt::{self, Write as _};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, IoContext, OutputDir};
use gamearc_core::{SafeName, text};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Error;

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

/// `archive` has the shape that `format` calls for.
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
    folder.write_with(&SafeName::escape(FILE_NAME), |file, path| {
        let mut file = BufWriter::with_capacity(64 << 10, file);
        let written = serde_json::to_writer_pretty(
            &mut file,
            &Envelope {
                version: Word(VERSION),
                format,
                archive,
            },
        );
        written
            .map_err(Into::into)
            .and_then(|()| writeln!(file))
            .and_then(|()| file.flush())
            .cannot("write", path)
    })?;
    Ok(())
}

/// A manifest of a version that this release reads.
pub(crate) struct Manifest {
    path: PathBuf,
    json: Vec<u8>,
}

impl Manifest {
    pub(crate) fn open(path: &Path) -> Result<(Self, Kind), Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Word,
        }
        let mut manifest = Self {
            path: path.to_owned(),
            json: Vec::new(),
        };
        manifest.json = text::strict_json(
            &text::decode(&fs::read(path)?).map_err(|cause| manifest.fault(cause))?,
        );
        match manifest.parse::<Versioned>()?.version {
            Word(VERSION) => manifest
                .parse::<Envelope<de::IgnoredAny>>()
                .map(|envelope| (manifest, envelope.format)),
            Word(other) => Err(manifest.fault(format!(
                "it is of version {other}, and this release of gamearc reads version {VERSION}"
            ))),
        }
    }

    pub(crate) fn archive<T: DeserializeOwned>(&self) -> Result<T, Error> {
        self.parse::<Envelope<T>>().map(|envelope| envelope.archive)
    }

    pub(crate) fn fault(&self, reason: impl ToString) -> Error {
        Error::Manifest {
            path: self.path.clone(),
            reason: { reason }.to_string(),
        }
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_slice(&self.json).map_err(|cause| self.fault(cause))
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A 32-bit number, which people and their tools also write as `5.0`, `"5"` or `"0x5"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Word(pub(crate) u32);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        let from_text = |text: &str| match text.trim().strip_prefix("0x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok().map(f64::from),
            None => text.trim().parse().ok(),
        };
        let number = value.as_f64().or_else(|| from_text(value.as_str()?));
        let whole = number
            .filter(|number| number.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(number));
        whole.map(|number| Self(number as u32)).ok_or_else(|| {
            de::Error::custom(format!(
                "expected a whole number from 0 to {}, found {value}",
                u32::MAX
            ))
        })
    }
}

/// Bytes as hex digits.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Hex(pub(crate) Vec<u8>);

impl Hex {
    /// Zeros, which is what is assumed where nothing is given, become nothing.
    pub(crate) fn unless_blank(bytes: &[u8]) -> Self {
        Self(if bytes.iter().any(|&byte| byte != 0) {
            bytes.to_vec()
        } else {
            Vec::new()
        })
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.0.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        digits
            .filter_map(|digit| char::from_digit(digit.into(), 16))
            .try_for_each(|digit| f.write_char(digit))
    }
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
        let bytes = String::deserialize(deserializer)?
            .as_bytes()
            .chunks(2)
            .map(|pair| Some(digit(&pair[0])? << 4 | digit(pair.get(1)?)?))
            .collect::<Option<_>>();
        bytes
            .map(Self)
            .ok_or_else(|| de::Error::custom("expected pairs of hex digits"))
    }
}
