//! Every picture of a [`Source`] as PNG, every model and area as glTF, and every table as JSON.
//! [`Exporter::set_sound`] adds samples, banks and music.
//!
//! ```
//! use gamearc_kf2::export::{Exported, Exporter};
//! use gamearc_kf2::walk::Source;
//! use gamearc_kf2::Job;
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! # let image = gamearc_samples::kf2::plain_disc();
//! let source = Source::parse("game.iso", image)?; // or `Source::open("game.cue")`
//! let Exported { files, report, .. } = Exporter::new().run(&source, folder, &Job::new())?;
//! assert!(report.is_ok() && files.len() > 10);
//! assert!(folder.join("CD/COM/FDAT/48/7/0.glb").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A container becomes a folder that is named after it, without the extension. The first picture of
//! a picture file is `<stem>.png`, the next is `<stem>-1.png`, and a picture's second palette gives
//! `<stem>.palette1.png`. `FDAT.T` also gives `tables/<name>.json` and `areas/<number>.glb` at the
//! top of the export, and `GAME.EXE` gives `text/<name>.json` and `tables/shops.json`. A second
//! game in the same source gives `tables (2)` and so on.
//!
//! The hidden `.gamearc-export` tells a later [import](crate::import::Importer) what each file was
//! made from, and what was edited.

mod convert;
mod output;
mod products;
mod queue;
mod run;
mod world;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use gamearc_core::{Job, Report};

use crate::console::picture::Block;
pub use crate::convert::inventory::ExportedFile;
use crate::convert::{gltf, textures};
use crate::error::{Error, Result};
use crate::game::walk::Source;
use crate::warning::Warning;

/// Writes the pictures, models, areas and tables of a source into a folder.
///
/// Textures are found as the game finds them: the common ones in `FDAT.T`, and for a tile set also
/// its area's entry of `RTIM.T`. Both files must be in the model's folder. Textures that are still
/// missing are guessed, with a warning, from the other entries of `RTIM.T`. A file that is not one
/// of the game's archives also supplies its own pictures.
#[derive(Debug, Clone, Default)]
pub struct Exporter {
    textures: Vec<Block>,
    options: gltf::Options<'static>,
    has_sound: bool,
    /// The slots of `RTMD.T` that the caller has named, by area.
    tile_sets: BTreeMap<usize, usize>,
}

/// What an export wrote, and what it could not.
#[derive(Debug, Clone)]
#[must_use = "an export goes on after a fault, and reports it only here"]
#[non_exhaustive]
pub struct Exported {
    /// The files, in the order of the walk. Tables and areas follow the other files of `FDAT.T`.
    pub files: Vec<ExportedFile>,
    /// A fault for each item that was left out. Faults with one cause, such as a full disk, are one
    /// [repeated](Error::Repeated) fault, and so are warnings about the same textures.
    pub report: Report<Error, Warning>,
}

impl Exporter {
    /// Creates an exporter with the default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Loads every TIM and RTIM of `source` for all models, over the game's textures and those of
    /// earlier calls. Fails if it has none that can be read.
    pub fn add_textures(&mut self, source: &Source) -> Result<&mut Self> {
        let mut blocks = Vec::new();
        let mut first_fault = None;
        source.walk(|item| match item {
            Ok(item) => blocks.extend(textures::blocks_of(item.kind(), item.bytes())),
            Err(fault) if first_fault.is_none() => first_fault = Some(fault),
            Err(_) => {}
        });
        if blocks.is_empty() {
            return Err(first_fault.unwrap_or(Error::NoPictures));
        }
        self.textures.append(&mut blocks);
        Ok(self)
    }

    /// How long each animation takes. The default is a second.
    pub fn set_animation_length(&mut self, length: Duration) -> &mut Self {
        self.options = self.options.animation_length(length);
        self
    }

    /// Sets whether to also write samples as `.wav`, banks as `.sf2` and music as `.mid`. The
    /// default is `false`.
    ///
    /// A bank's files are named after its header: sample 3 of `VAB.T/2` is `VAB/2-3.wav`. Sound
    /// effects get the rates at which the `FDAT.T` in the same folder plays them.
    pub fn set_sound(&mut self, has_sound: bool) -> &mut Self {
        self.has_sound = has_sound;
        self
    }

    /// Builds an area from this `slot` of `RTMD.T` and `RTIM.T`, instead of the slot with the
    /// area's number. Area 10 has no tile set, so it is exported only if it is given one.
    pub fn set_tile_set(&mut self, area: usize, slot: usize) -> &mut Self {
        self.tile_sets.insert(area, slot);
        self
    }

    /// Exports into `folder`. Files, names and messages are the same on any number of threads.
    ///
    /// An item that cannot be read or written is a fault in the report, and the export continues.
    /// The call itself fails only if the folder cannot be created. If the job is cancelled, it
    /// stops before the next file, and [`Error::Cancelled`] is the last fault.
    pub fn run(
        &self,
        source: &Source,
        folder: impl AsRef<Path>,
        job: &Job<'_>,
    ) -> Result<Exported> {
        run::export(self, source, folder.as_ref(), job)
    }
}
