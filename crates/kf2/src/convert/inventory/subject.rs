//! One item of the game, with the files that it is exported as.

use std::fmt;
use std::sync::Arc;

use gamearc_core::{Image, ImageLimit};

use super::{Claimed, Fingerprint};
use crate::console::picture::{Picture, Tim};
use crate::console::sound::Audio;
use crate::convert::json::{ExecutableTable, Table};
use crate::convert::sound::{Site, Sounds};
use crate::error::Result;
use crate::game::area::Area;
use crate::game::executable::Executable;
use crate::game::role::Role;
use crate::game::rtim::Rtim;
use crate::game::t;
use crate::game::walk::ItemPath;
use crate::kind::Kind;

pub(crate) struct Subject {
    pub item: ItemPath,
    /// What it counts for in the progress, in bytes.
    pub size: usize,
    pub content: Content,
    pub outputs: Vec<Output>,
}

/// A copy of an item, so that it can be converted on another thread.
pub(crate) enum Content {
    Tim(Tim),
    /// A TIM that has lost its end. It is worth exporting, but has no room for an edit.
    TruncatedTim(Tim),
    Rtim(Rtim),
    Model(Kind, Vec<u8>),
    Music(Vec<u8>),
    Sounds(Site),
    /// The `FDAT.T` that has the table.
    Table(Arc<t::Archive<Vec<u8>>>),
    Area(Box<Area>),
    Executable(Executable),
}

/// One exported file.
#[derive(Clone)]
pub(crate) struct Output {
    pub part: Part,
    pub name: Claimed,
    pub role: Option<Role>,
}

/// What in an item a file holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// A picture of an RTIM, or a TIM as seen through a palette, by its number.
    Picture(usize),
    Sample(usize),
    Table(Table),
    ExecutableTable(ExecutableTable),
    /// A model, an area, a piece of music or a SoundFont. These cannot be imported.
    Whole,
}

/// Users store this text in their export's record, so it must stay the same in every release.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Picture(number) => write!(f, "picture {number}"),
            Self::Sample(number) => write!(f, "sample {number}"),
            Self::Table(table) => table.fmt(f),
            Self::ExecutableTable(table) => table.fmt(f),
            Self::Whole => f.write_str("whole"),
        }
    }
}

/// A picture, sample or table of a subject, not yet decoded.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    /// With the number of its palette.
    Picture(Picture<'a>, usize),
    Sample(&'a Site, Sounds<'a>, usize),
    Table(&'a t::Archive<Vec<u8>>, Table),
    ExecutableTable(&'a Executable, ExecutableTable),
}

/// The contents of a file that a user can edit.
pub(crate) enum Editable {
    Image(Image),
    Audio(Audio),
    Json(String),
}

impl Subject {
    /// Its pictures, samples and tables, each with its file.
    pub fn views(&self) -> Vec<(&Output, View<'_>)> {
        let mut pictures = Vec::new();
        let mut sounds = None;
        match &self.content {
            Content::Rtim(rtim) => pictures.extend(rtim.pictures()),
            Content::Sounds(site) => sounds = site.parse().ok(),
            _ => {}
        }
        let view_of = |part| match (&self.content, part) {
            (Content::Tim(tim) | Content::TruncatedTim(tim), Part::Picture(palette)) => {
                Some(View::Picture(tim.picture(), palette))
            }
            (Content::Rtim(_), Part::Picture(number)) => {
                Some(View::Picture(*pictures.get(number)?, 0))
            }
            (Content::Sounds(site), Part::Sample(number)) => {
                Some(View::Sample(site, sounds?, number))
            }
            (Content::Table(fdat), Part::Table(table)) => Some(View::Table(fdat, table)),
            (Content::Executable(executable), Part::ExecutableTable(table)) => {
                Some(View::ExecutableTable(executable, table))
            }
            _ => None,
        };
        let outputs = self.outputs.iter();
        outputs
            .filter_map(|output| Some((output, view_of(output.part)?)))
            .collect()
    }
}

impl View<'_> {
    pub fn decode(self) -> Result<Editable> {
        Ok(match self {
            Self::Picture(picture, palette) => {
                Editable::Image(picture.to_image_with(palette, ImageLimit::default())?)
            }
            Self::Sample(site, sounds, number) => Editable::Audio(site.audio(sounds, number)?),
            Self::Table(fdat, table) => Editable::Json(table.to_json(fdat)?),
            Self::ExecutableTable(executable, table) => Editable::Json(table.to_json(executable)),
        })
    }
}

impl Editable {
    pub fn fingerprint(self) -> Fingerprint {
        match self {
            Self::Image(image) => Fingerprint::of_image(image),
            Self::Audio(audio) => Fingerprint::of_audio(&audio),
            Self::Json(text) => Fingerprint::of_file(".json", text.as_bytes()),
        }
    }
}
