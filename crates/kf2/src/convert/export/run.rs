//! One export, item by item.

use std::cell::LazyCell;
use std::path::Path;

use gamearc_core::fs::foreign_format;
use gamearc_core::{ImageLimit, Job, Meter};

use super::output::Output;
use super::textures::Library;
use super::{Exported, ExportedFile, Exporter};
use crate::console::picture::{Depth, Picture, Tim, resembles_tim};
use crate::convert::names::PictureName;
use crate::convert::sound::Finder;
use crate::error::{Error, Result};
use crate::game::mix;
use crate::game::mo::Mo;
use crate::game::rtim::Rtim;
use crate::game::walk::files::SourceFile;
use crate::game::walk::nested::walk_file;
use crate::game::walk::{Item, ItemPath, Source};
use crate::kind::Kind;
use crate::report;
use crate::warning::Warning;

/// A palette takes 32 bytes and gives a whole picture, so without a limit a small file could fill a
/// disk.
const MOST_PALETTES: usize = 64;

pub(super) struct Run<'a> {
    exporter: &'a Exporter,
    output: Output,
    meter: Meter<'a>,
    /// The bytes that the meter has yet to count.
    bytes_left: u64,
    files: Vec<ExportedFile>,
    pub faults: Vec<Error>,
    warnings: Vec<Warning>,
}

pub(super) fn export(
    exporter: &Exporter,
    source: &Source,
    folder: &Path,
    job: &Job<'_>,
) -> Result<Exported> {
    let size = source.size();
    let mut run = Run {
        exporter,
        output: Output::create(folder)?,
        meter: job.meter(size),
        bytes_left: size,
        files: Vec::new(),
        faults: Vec::new(),
        warnings: source.warnings().to_vec(),
    };
    source.files(&mut |file| match file {
        Ok(file) => run.export_file(&file),
        Err(fault) => run.faults.push(fault),
    });
    run.advance(size);
    Ok(Exported {
        files: run.files,
        report: report::grouped(run.faults, run.warnings),
    })
}

/// Whether the item is a TIM that has lost its end, but no more than can be done without.
fn is_truncated_tim(item: Item<'_>) -> bool {
    resembles_tim(item.bytes()) && Tim::parse_truncated(item.bytes()).is_ok()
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

impl Run<'_> {
    /// Exports every picture, model and sound in one file of the source.
    fn export_file(&mut self, file: &SourceFile<'_>) {
        if let Some(advice) = foreign_format(file.bytes)
            && Kind::detect(file.bytes).is_none()
        {
            self.warnings
                .push(Warning::Foreign(advice).in_item(&file.path));
            return;
        }
        let exporter = self.exporter;
        let library = LazyCell::new(|| Library::of(file, &exporter.textures));
        let is_picture_file = LazyCell::new(|| is_run_of_tims(file.bytes));
        let mut sounds = Finder::new(file);
        walk_file(&file.path, file.bytes, &mut |item| {
            let item = match item {
                Ok(item) => item,
                Err(fault) => {
                    self.faults.push(fault);
                    return;
                }
            };
            if exporter.has_sound
                && let Some(site) = sounds.visit(item)
            {
                if let Err(cause) = self.export_site(&site) {
                    self.faults.push(cause.in_item(&site.head.path));
                }
                self.advance(item.bytes().len() as u64);
            }
            let outcome = match (item.kind(), item.path().indices()) {
                (Kind::Tim, &[number]) if *is_picture_file => {
                    self.export_tim(item, &file.path, number)
                }
                (Kind::Tim, _) => self.export_tim(item, item.path(), 0),
                // The walk reports that it is cut short, and the rest is still worth having.
                (Kind::Raw, _) if is_truncated_tim(item) => self.export_tim(item, item.path(), 0),
                (Kind::Rtim, _) => self.export_rtim(item),
                (Kind::Tmd | Kind::Rtmd | Kind::Mo, _) => self.export_model(item, &library),
                (Kind::Seq, _) if exporter.has_sound => self.export_music(item),
                _ => return,
            };
            if let Err(cause) = outcome {
                self.faults.push(cause.in_item(item.path()));
            }
            self.advance(item.bytes().len() as u64);
        });
        self.warnings.extend(sounds.finish());
    }

    /// Exports a TIM as the `number`th picture of the file at `named_after`.
    fn export_tim(&mut self, item: Item<'_>, named_after: &ItemPath, number: usize) -> Result<()> {
        let tim = Tim::parse_truncated(item.bytes())?;
        self.export_picture(item, named_after, number, tim.picture())
    }

    fn export_rtim(&mut self, item: Item<'_>) -> Result<()> {
        let rtim = Rtim::parse(item.bytes())?;
        for (number, picture) in rtim.pictures().enumerate() {
            self.export_picture(item, item.path(), number, picture)?;
        }
        Ok(())
    }

    /// Writes a PNG for each palette of the `number`th picture of the file at `named_after`.
    fn export_picture(
        &mut self,
        item: Item<'_>,
        named_after: &ItemPath,
        number: usize,
        picture: Picture<'_>,
    ) -> Result<()> {
        if picture.width() == 0 || picture.height() == 0 || picture.depth() == Depth::Mixed {
            self.warn(item, Warning::NoPicture);
            return Ok(());
        }
        let count = picture.palette_count();
        let exported = count.clamp(1, MOST_PALETTES);
        if exported < count {
            self.warn(item, Warning::SkippedPalettes { count, exported });
        }
        for palette in 0..exported {
            let image = picture.to_image_with(palette, ImageLimit::default())?;
            let name = PictureName {
                picture: number,
                palette,
            };
            self.write(item, named_after, &name.ending(), &image.to_png()?)?;
        }
        Ok(())
    }

    fn export_model(&mut self, item: Item<'_>, library: &Library<'_>) -> Result<()> {
        let model = Mo::parse_as(item.kind(), item.bytes())?;
        let (vram, guesses) = library.vram_for(model.tmd(), item.role());
        let (glb, warnings) = model.to_glb(&self.exporter.options.textures(&vram))?;
        for warning in guesses.into_iter().chain(warnings) {
            self.warn(item, warning);
        }
        self.write(item, item.path(), ".glb", &glb)
    }

    pub(super) fn write(
        &mut self,
        item: Item<'_>,
        named_after: &ItemPath,
        ending: &str,
        bytes: &[u8],
    ) -> Result<()> {
        let file = self.output.write(named_after, ending, bytes)?;
        self.files.push(ExportedFile {
            item: item.path().clone(),
            role: item.role(),
            file,
        });
        Ok(())
    }

    pub(super) fn warn(&mut self, item: Item<'_>, warning: Warning) {
        self.warnings.push(warning.in_item(item.path()));
    }

    /// Counts `bytes` as done, but never more than the total: a disc's files may overlap.
    fn advance(&mut self, bytes: u64) {
        let done = bytes.min(self.bytes_left);
        self.bytes_left -= done;
        self.meter.advance(done);
    }
}
