//! Mods: JSON documents that are applied together.

mod target;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileBytes, IoContext, files_below, foreign_format};
use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_kfc_resource::{Document, Header};
use rayon::prelude::*;

use self::target::{Outcome, State, Step};
use crate::error::merge_repeats;
use crate::pending::NewContent;
use crate::{Edit, Error, Warning};

/// The folder of a mod that holds raw contents.
pub(crate) const CONTENTS_FOLDER: &str = "contents";

/// JSON documents in the order in which they apply, and the contents that they need.
///
/// A document names its resource with `$type`, `$guid` and `$part`, and holds all of its fields or
/// just those that it changes. One with `"$remove": true` removes it. Without `$part`, a document
/// means part 0, except that one with only some fields means the GUID's only part.
///
/// ```
/// use gamearc_kfc_game::{Game, Job, Mod};
///
/// # let folder = gamearc_samples::kfc::temporary_game();
/// # let folder = folder.path();
/// let game = Game::open(folder)?;
/// let torch = game.ids("ItemInfo")?.next().unwrap().guid();
/// let mut stacks = Mod::new();
/// stacks.add_text(
///     "stacks.json",
///     format!(r#"{{"$type": "keen::ItemInfo", "$guid": "{torch}", "maxStackSize": 999}}"#),
/// );
///
/// let mut edit = game.edit();
/// edit.apply(&stacks, &Job::new())?;
/// assert!(
///     edit.changes(&Job::new())[0]
///         .to_string()
///         .contains("maxStackSize: 20 -> 999")
/// );
/// edit.commit(&Job::new())?;
/// # Ok::<(), gamearc_kfc_game::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Mod {
    documents: Vec<Source>,
    contents: Vec<PathBuf>,
}

/// Files are read when they are needed, as a whole unpacked game is gigabytes of text.
#[derive(Debug, Clone)]
struct Source {
    file: PathBuf,
    text: Option<String>,
}

impl Source {
    fn load(&self) -> Result<Document<'_>, gamearc_kfc_resource::Error> {
        match &self.text {
            Some(text) => Ok(Document::parse(text.as_bytes())?.named(&self.file)),
            None => Document::open(&self.file),
        }
    }

    fn blame(&self, cause: Error) -> Error {
        Error::InDocument {
            file: self.file.clone(),
            cause: Box::new(cause),
        }
    }
}

impl Mod {
    /// No documents yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The documents at each of `paths`, in that order. See [`add_path`](Self::add_path).
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let mut opened = Self::new();
        paths
            .into_iter()
            .try_for_each(|path| opened.add_path(path))?;
        Ok(opened)
    }

    /// Adds a document, or a folder: its `.json` files at any depth, sorted by path, and its
    /// `contents/*.bin`.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let not_a_mod = |what| Error::NotAMod {
            path: path.to_owned(),
            what,
        };
        let is = |part: Option<&std::ffi::OsStr>, name| {
            part.is_some_and(|part| part.eq_ignore_ascii_case(name))
        };
        let lua = "a Lua mod, which needs its own loader; gamearc applies JSON documents and runs \
                   no code";
        if !path.metadata().cannot("open", path)?.is_dir() {
            if is(path.extension(), "lua") {
                return Err(not_a_mod(lua));
            }
            if let Some(what) = foreign_format(&FileBytes::open(path)?) {
                return Err(not_a_mod(what));
            }
            self.documents.push(Source {
                file: path.to_owned(),
                text: None,
            });
            return Ok(());
        }
        for relative in files_below(path)? {
            let file = path.join(relative);
            if is(file.extension(), "lua") {
                return Err(not_a_mod(lua));
            } else if is(file.extension(), "json") && !is(file.file_name(), "mod.json") {
                self.documents.push(Source { file, text: None });
            } else if is(file.extension(), "bin")
                && is(file.parent().and_then(Path::file_name), CONTENTS_FOLDER)
            {
                self.contents.push(file);
            }
        }
        Ok(())
    }

    /// Adds a document from memory. `name` stands for it in errors and warnings.
    pub fn add_text(&mut self, name: impl Into<PathBuf>, text: impl Into<String>) {
        self.documents.push(Source {
            file: name.into(),
            text: Some(text.into()),
        });
    }

    /// The number of documents.
    pub fn len(&self) -> usize {
        self.documents.len()
    }

    /// Whether there are no documents.
    pub fn is_empty(&self) -> bool {
        self.documents.is_empty()
    }
}

impl Edit {
    /// Applies every document of a mod, or none: [`Error::Rejected`] lists all that is wrong with
    /// them.
    ///
    /// Where two documents set one field differently, the later wins, and a warning names both.
    pub fn apply(&mut self, documents: &Mod, job: &Job<'_>) -> Result<Vec<Warning>, Error> {
        let (workers, meter) = (job.workers(), job.meter(documents.len() as u64));
        let address = |source| (self.address(source), meter.advance(1)).0;
        let addressed: Vec<_> =
            workers.run(|| documents.documents.par_iter().map(address).collect());
        let (mut targets, mut faults) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for step in addressed {
            match step {
                Ok((id, step)) => targets.entry(id).or_default().push(step),
                Err(fault) => faults.push(fault),
            }
        }

        // Resources that come from the archive are visited in stored order, so that each chunk is
        // decompressed once.
        let stored = |id: &ResourceId| {
            self.game
                .archive
                .index()
                .resource(id)
                .filter(|_| !self.pending.resources.contains_key(id))
        };
        let mut outcomes = self.game.archive.par_walk(
            targets.keys().filter_map(stored),
            job,
            |resource, bytes| {
                let state = bytes.map_or_else(
                    |cause| State::Unreadable(cause.into()),
                    |bytes| State::Present(bytes.into()),
                );
                Some(Outcome::of(
                    self,
                    resource.id(),
                    &state,
                    &targets[&resource.id()],
                ))
            },
        );
        let others = targets
            .par_iter()
            .filter(|(id, _)| stored(id).is_none())
            .map(|(id, steps)| {
                let edited = self.pending.bytes(id);
                Outcome::of(
                    self,
                    *id,
                    &edited.map_or(State::Absent, |bytes| State::Present(bytes.into())),
                    steps,
                )
            });
        workers.run(|| outcomes.par_extend(others));

        faults.extend(
            outcomes
                .iter_mut()
                .flat_map(|outcome| outcome.faults.drain(..)),
        );
        if !faults.is_empty() {
            return Err(Error::Rejected(merge_repeats(faults)));
        }
        let mut warnings = Vec::new();
        let mut contents = Vec::new();
        for file in &documents.contents {
            let hash = ContentHash::of(&FileBytes::open(file)?);
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            if stem.parse().is_ok_and(|named: ContentHash| named != hash) {
                warnings.push(Warning::ContentRenamed {
                    file: file.clone(),
                    hash,
                });
            }
            contents.push((hash, NewContent::File(file.clone())));
        }
        self.pending.contents.extend(contents);
        for outcome in outcomes {
            self.pending.resources.extend(outcome.edit);
            warnings.extend(outcome.warnings);
        }
        let (_, doubts) = self.check_only(targets.keys().copied(), job).into_parts();
        warnings.extend(doubts);
        Ok(warnings)
    }

    /// Which resource a document is for.
    fn address<'m>(&self, source: &'m Source) -> Result<(ResourceId, Step<'m>), Error> {
        let document = source.load()?;
        let header = document.header(&self.game.registry)?;
        let id = self
            .writable_type(header.id())
            .and_then(|_| self.choose_part(&header, &document))
            .map_err(|cause| source.blame(cause))?;
        Ok((
            id,
            Step {
                source,
                removes: header.removes,
            },
        ))
    }

    fn choose_part(
        &self,
        header: &Header<'_>,
        document: &Document<'_>,
    ) -> Result<ResourceId, Error> {
        let first = header.id();
        if header.part.is_some() || self.exists(&first) {
            return Ok(first);
        }
        match self.parts(first.type_hash(), first.guid())[..] {
            [] => Ok(first),
            // To the tool that existing mods were written for, no part is part 0.
            _ if document.encode_as(header.ty).is_ok() => Ok(first),
            [only] => Ok(only),
            ref several => Err(Error::AmbiguousPart(
                several.iter().map(|id| id.part()).collect(),
            )),
        }
    }
}
