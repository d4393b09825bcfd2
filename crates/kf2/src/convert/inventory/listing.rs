//! The one walk that decides what is exported, and under which names.

use std::cell::LazyCell;

use gamearc_core::fs::foreign_format;

use super::naming::{Destination, Names};
use super::roles::PictureRoles;
use super::{Content, Output, Part, Subject};
use crate::console::picture::{Depth, Picture, Tim, resembles_tim};
use crate::convert::names::PictureName;
use crate::convert::sound::{Finder, Site, Sounds};
use crate::error::{Error, Result};
use crate::game::mix;
use crate::game::role::Role;
use crate::game::rtim::Rtim;
use crate::game::walk::files::SourceFile;
use crate::game::walk::nested::walk_file;
use crate::game::walk::{Item, ItemPath};
use crate::kind::Kind;
use crate::warning::Warning;

/// A palette takes 32 bytes and gives a whole picture, so without a limit a small file could fill a
/// disk.
const MOST_PALETTES: usize = 64;

/// What an inventory finds in a file. Each message names its own place.
pub(crate) enum Listed {
    Subject(Box<Subject>),
    Warning(Warning),
    Fault(Error),
    /// A `GAME.EXE` whose tables were not found, and why.
    UnsupportedExecutable(Error),
}

impl From<Subject> for Listed {
    fn from(subject: Subject) -> Self {
        Self::Subject(Box::new(subject))
    }
}

/// Is shown the files of a source in order, and gives each exported file a name of its own.
pub(crate) struct Inventory {
    names: Names,
    has_sound: bool,
}

impl Inventory {
    /// Samples, banks and music are listed only with `has_sound`.
    pub fn new(has_sound: bool) -> Self {
        Self {
            names: Names::default(),
            has_sound,
        }
    }

    /// Calls `visit` with everything in one file of the source.
    pub fn list(&mut self, file: &SourceFile<'_>, visit: &mut dyn FnMut(Listed)) {
        if let Some(advice) = foreign_format(file.bytes)
            && Kind::detect(file.bytes).is_none()
        {
            let warning = Warning::Foreign(advice).in_item(&file.path);
            visit(Listed::Warning(warning));
            return;
        }
        let mut lister = Lister {
            file,
            names: &mut self.names,
            roles: PictureRoles::of(file),
            visit,
        };
        lister.list_items(self.has_sound);
        lister.list_fdat();
        lister.list_executable();
    }
}

/// Lists one file.
pub(super) struct Lister<'a> {
    pub file: &'a SourceFile<'a>,
    pub names: &'a mut Names,
    roles: PictureRoles,
    pub visit: &'a mut dyn FnMut(Listed),
}

impl Lister<'_> {
    fn list_items(&mut self, has_sound: bool) {
        let file = self.file;
        let is_picture_file = LazyCell::new(|| is_run_of_tims(file.bytes));
        let mut sounds = Finder::new(file);
        walk_file(&file.path, file.bytes, &mut |item| {
            let item = match item {
                Ok(item) => item,
                Err(fault) => return (self.visit)(Listed::Fault(fault)),
            };
            if has_sound && let Some(site) = sounds.visit(item) {
                self.add_site(item, site);
            }
            let added = match (item.kind(), item.path().indices()) {
                (Kind::Tim, &[number]) if *is_picture_file => {
                    self.add_tim(item, &file.path, number)
                }
                (Kind::Tim, _) => self.add_tim(item, item.path(), 0),
                (Kind::Rtim, _) => self.add_rtim(item),
                _ => {
                    self.add_other(item, has_sound);
                    Ok(())
                }
            };
            if let Err(cause) = added {
                (self.visit)(Listed::Fault(cause.in_item(item.path())));
            }
        });
        for warning in sounds.finish() {
            (self.visit)(Listed::Warning(warning));
        }
    }

    fn add_other(&mut self, item: Item<'_>, has_sound: bool) {
        let bytes = item.bytes();
        let (content, ending) = match item.kind() {
            kind @ (Kind::Tmd | Kind::Rtmd | Kind::Mo) => {
                (Content::Model(kind, bytes.to_vec()), ".glb")
            }
            Kind::Seq if has_sound => (Content::Music(bytes.to_vec()), ".mid"),
            // The walk reports that it is cut short.
            Kind::Raw if resembles_tim(bytes) => {
                if let Ok(tim) = Tim::parse_truncated(bytes) {
                    let outputs = self.tim_outputs(item, &tim, item.path(), 0);
                    self.add(item, Content::TruncatedTim(tim), outputs);
                }
                return;
            }
            _ => return,
        };
        let output = self.output(Part::Whole, item.path(), ending, item.role());
        self.add(item, content, vec![output]);
    }

    /// Adds a TIM as the `number`th picture of the file at `named_after`.
    fn add_tim(&mut self, item: Item<'_>, named_after: &ItemPath, number: usize) -> Result<()> {
        let tim = Tim::parse(item.bytes())?;
        let outputs = self.tim_outputs(item, &tim, named_after, number);
        self.add(item, Content::Tim(tim), outputs);
        Ok(())
    }

    fn tim_outputs(
        &mut self,
        item: Item<'_>,
        tim: &Tim,
        named_after: &ItemPath,
        picture: usize,
    ) -> Vec<Output> {
        let role = self.roles.of_picture(item, tim.picture());
        let mut outputs = Vec::new();
        for palette in 0..self.exported_palettes(item, tim.picture()) {
            let ending = PictureName { picture, palette }.ending();
            outputs.push(self.output(Part::Picture(palette), named_after, &ending, role));
        }
        outputs
    }

    fn add_rtim(&mut self, item: Item<'_>) -> Result<()> {
        let rtim = Rtim::parse(item.bytes())?;
        let mut outputs = Vec::new();
        for (number, picture) in rtim.pictures().enumerate() {
            if self.exported_palettes(item, picture) > 0 {
                let name = PictureName {
                    picture: number,
                    palette: 0,
                };
                let role = self.roles.of_picture(item, picture);
                outputs.push(self.output(Part::Picture(number), item.path(), &name.ending(), role));
            }
        }
        self.add(item, Content::Rtim(rtim), outputs);
        Ok(())
    }

    /// How many PNGs a picture gives. It warns if that is not one for each palette.
    fn exported_palettes(&mut self, item: Item<'_>, picture: Picture<'_>) -> usize {
        let mut warn =
            |warning: Warning| (self.visit)(Listed::Warning(warning.in_item(item.path())));
        if picture.width() == 0 || picture.height() == 0 || picture.depth() == Depth::Mixed {
            warn(Warning::NoPicture);
            return 0;
        }
        let count = picture.palette_count();
        let exported = count.clamp(1, MOST_PALETTES);
        if exported < count {
            warn(Warning::SkippedPalettes { count, exported });
        }
        exported
    }

    /// Adds the bank or VAG that `item` completes.
    fn add_site(&mut self, item: Item<'_>, site: Site) {
        let sounds = match site.parse() {
            Ok(sounds) => sounds,
            Err(cause) => return (self.visit)(Listed::Fault(cause.in_item(&site.head.path))),
        };
        let mut outputs = Vec::new();
        for number in sounds.numbers() {
            let ending = site.ending(number);
            outputs.push(self.output(Part::Sample(number), &site.named_after, &ending, site.role));
        }
        if matches!(sounds, Sounds::Bank(_)) {
            outputs.push(self.output(Part::Whole, &site.named_after, ".sf2", site.role));
        }
        (self.visit)(Listed::from(Subject {
            item: site.head.path.clone(),
            size: item.bytes().len(),
            content: Content::Sounds(site),
            outputs,
        }));
    }

    fn add(&mut self, item: Item<'_>, content: Content, outputs: Vec<Output>) {
        (self.visit)(Listed::from(Subject {
            item: item.path().clone(),
            size: item.bytes().len(),
            content,
            outputs,
        }));
    }

    /// A file whose name is that of `item`, followed by `ending`.
    fn output(&mut self, part: Part, item: &ItemPath, ending: &str, role: Option<Role>) -> Output {
        let name = self.names.claim(&Destination::NamedAfter { item, ending });
        Output { part, name, role }
    }
}

/// Whether `file` is just TIMs back to back. To its user that is a picture file, and not an
/// archive.
fn is_run_of_tims(file: &[u8]) -> bool {
    let Ok(mix) = mix::Archive::parse(file) else {
        return false;
    };
    mix.layout() == mix::Layout::Sizeless
        && mix
            .entries()
            .all(|entry| matches!(entry.kind(), Kind::Tim | Kind::Raw))
}
