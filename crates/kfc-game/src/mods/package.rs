//! One mod's files, sorted by what they are.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::fs::{self, FileBytes, IoContext, files_below, foreign_format};
use gamearc_kfc_resource::{Document, Json};

use crate::patch::syntax::{Fault, Object};
use crate::{Error, Warning};

pub(crate) const CONTENTS_FOLDER: &str = "contents";
pub(crate) const TEXT_FOLDER: &str = "text";
const MANIFEST: &str = "mod.json";
const LUA_MOD: &str =
    "a Lua mod, which needs its own loader; gamearc applies JSON documents and runs no code";

/// A file of a mod. One on disk is read when it is needed, as a whole unpacked game is gigabytes of
/// text.
#[derive(Debug, Clone)]
pub(super) struct Source {
    pub(super) file: Arc<Path>,
    pub(super) bytes: Option<Arc<Vec<u8>>>,
}

impl Source {
    fn on_disk(file: PathBuf) -> Self {
        Self {
            file: file.into(),
            bytes: None,
        }
    }

    pub(super) fn in_memory(name: PathBuf, bytes: Vec<u8>) -> Self {
        Self {
            file: name.into(),
            bytes: Some(bytes.into()),
        }
    }

    pub(super) fn read(&self) -> Result<Cow<'_, [u8]>, Error> {
        Ok(match &self.bytes {
            Some(bytes) => Cow::Borrowed(&bytes[..]),
            None => Cow::Owned(fs::read(&self.file)?),
        })
    }

    pub(super) fn load(&self) -> Result<Document<'_>, Error> {
        let Some(bytes) = &self.bytes else {
            return Ok(Document::open(&self.file)?);
        };
        let document = Document::parse(bytes).map_err(|cause| self.blame(cause.into()))?;
        Ok(if self.is_named() {
            document.named(&*self.file)
        } else {
            document
        })
    }

    /// Changes that come from Rust are no file.
    fn is_named(&self) -> bool {
        !self.file.as_os_str().is_empty()
    }

    pub(super) fn blame(&self, cause: Error) -> Error {
        if !self.is_named() {
            return cause;
        }
        Error::InDocument {
            file: self.file.to_path_buf(),
            cause: Box::new(cause),
        }
    }

    pub(super) fn stem(&self) -> Cow<'_, str> {
        self.file.file_stem().unwrap_or_default().to_string_lossy()
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        is_named(self.file.extension(), extension)
    }

    fn is_in(&self, folder: &str) -> bool {
        is_named(self.file.parent().and_then(Path::file_name), folder)
    }

    /// Whether it is an object with `$type`, which makes it a document wherever it lies.
    fn has_type(&self) -> bool {
        let Ok(document) = self.load() else {
            return false;
        };
        let members = document.root().and_then(Json::members);
        members.is_ok_and(|members| members.into_iter().flatten().any(|(key, _)| key == "$type"))
    }
}

fn is_named(part: Option<&OsStr>, name: &str) -> bool {
    part.is_some_and(|part| part.eq_ignore_ascii_case(name))
}

#[derive(Debug, Clone, Default)]
pub(super) struct Package {
    pub(super) id: String,
    pub(super) version: Option<String>,
    pub(super) documents: Vec<Source>,
    pub(super) texts: Vec<Source>,
    pub(super) textures: Vec<Source>,
    pub(super) sounds: Vec<Source>,
    pub(super) contents: Vec<Source>,
    /// What was noticed while sorting the files.
    pub(super) warnings: Vec<Warning>,
}

impl Package {
    pub(super) fn open(path: &Path, zip_limit: u64) -> Result<Self, Error> {
        if path.metadata().cannot("open", path)?.is_dir() {
            let files = files_below(path)?
                .into_iter()
                .map(|relative| Source::on_disk(path.join(relative)));
            // `.` has a name too.
            let named = std::path::absolute(path).cannot("open", path)?;
            let named = if named.file_name().is_some() {
                named
            } else {
                path.canonicalize().cannot("open", path)?
            };
            let name = named.file_name().unwrap_or_default().to_string_lossy();
            return Self::sort(path, &name, files);
        }
        let not_a_mod = |what| Error::NotAMod {
            path: path.to_owned(),
            what,
        };
        if is_named(path.extension(), "lua") {
            return Err(not_a_mod(LUA_MOD));
        }
        // A pipe can be read only once, and cannot be mapped.
        if !path.is_file() {
            return Ok(Self::of_document(Source::in_memory(
                path.to_owned(),
                fs::read(path)?,
            )));
        }
        let file = FileBytes::open(path)?;
        if file.starts_with(b"PK\x03\x04") {
            return Self::open_zip(&file, zip_limit);
        }
        match foreign_format(&file) {
            Some(what) => Err(not_a_mod(what)),
            None => Ok(Self::of_document(Source::on_disk(path.to_owned()))),
        }
    }

    #[cfg(not(feature = "zip"))]
    fn open_zip(_: &FileBytes, _: u64) -> Result<Self, Error> {
        Err(Error::FeatureOff("zip"))
    }

    pub(super) fn of_document(source: Source) -> Self {
        Self {
            id: source.stem().into_owned(),
            documents: vec![source],
            ..Self::default()
        }
    }

    /// The mod whose `files` lie in the folder `root`, and that is called `name` unless it says
    /// otherwise.
    pub(super) fn sort(
        root: &Path,
        name: &str,
        files: impl Iterator<Item = Source>,
    ) -> Result<Self, Error> {
        let mut package = Self {
            id: name.to_owned(),
            ..Self::default()
        };
        let mut scripts = Vec::new();
        let mut unusable = Vec::new();
        for file in files {
            let is_json = file.has_extension("json");
            if is_json && is_named(file.file.file_name(), MANIFEST) && !file.has_type() {
                if file.file.parent() == Some(root) {
                    package.read_manifest(&file)?;
                }
            } else if is_json && file.is_in(TEXT_FOLDER) && !file.has_type() {
                package.texts.push(file);
            } else if is_json {
                package.documents.push(file);
            } else if file.is_in(CONTENTS_FOLDER) && file.has_extension("bin") {
                package.contents.push(file);
            } else if file.is_in("textures")
                && (file.has_extension("png") || file.has_extension("dds"))
            {
                package.textures.push(file);
            } else if file.is_in("sounds") && file.has_extension("wav") {
                package.sounds.push(file);
            } else if file.has_extension("lua") {
                scripts.push(file);
            } else if ["jpg", "jpeg", "tga", "ogg", "mp3", "flac"]
                .iter()
                .any(|extension| file.has_extension(extension))
                && (file.is_in("textures") || file.is_in("sounds"))
            {
                unusable.push(file);
            }
        }

        let parts = [
            &package.documents,
            &package.texts,
            &package.textures,
            &package.sounds,
            &package.contents,
        ];
        if parts.iter().all(|files| files.is_empty()) {
            if !scripts.is_empty() {
                return Err(Error::NotAMod {
                    path: root.to_owned(),
                    what: LUA_MOD,
                });
            }
            package.warnings.push(Warning::EmptyMod(root.to_owned()));
        }
        package
            .warnings
            .extend(ignored(&scripts, "gamearc runs no Lua code"));
        package.warnings.extend(ignored(
            &unusable,
            "a texture must be a PNG or DDS file, and a sound a WAV file",
        ));
        Ok(package)
    }

    fn read_manifest(&mut self, source: &Source) -> Result<(), Error> {
        let document = source.load()?;
        let mut manifest =
            Object::require(document.root()?, "", "an object").map_err(Fault::into_error)?;
        let mut take = |key| match manifest.take(key) {
            None => Ok(None),
            Some(json) if json.source() == "null" => Ok(None),
            Some(json) if json.source().starts_with(['{', '[']) => {
                Err(Fault::expected(json, key, "text").into_error())
            }
            // People write a version as a number, too.
            Some(json) => Ok(Some(
                json.as_str()
                    .unwrap_or(json.source().into())
                    .trim()
                    .to_owned(),
            )),
        };
        if let Some(id) = take("id")?.filter(|id| !id.is_empty()) {
            self.id = id;
        }
        self.version = take("version")?;
        Ok(())
    }
}

/// One warning for all of `files`, if there are any.
pub(super) fn ignored(files: &[Source], reason: &'static str) -> Option<Warning> {
    Some(Warning::IgnoredFiles {
        first: files.first()?.file.to_path_buf(),
        count: files.len(),
        reason,
    })
}
