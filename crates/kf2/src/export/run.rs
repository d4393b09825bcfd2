//! One export, item by item.

use std::cell::LazyCell;
use std::path::Path;

use gamearc_core::{ImageLimit, Job, Report};

use super::output::Output;
use super::textures::Library;
use super::{Exported, ExportedFile, Exporter};
use crate::error::{Error, Result};
use crate::picture::resembles_tim;
use crate::walk::nested::walk_file;
use crate::walk::{Item, ItemPath, Source};
use crate::{Depth, Kind, Mo, Picture, Rtim, Tim, Warning, gltf, mix};

/// A palette takes 32 bytes and gives a whole picture, so without a limit a small file could fill a disk.
const MOST_PALETTES: usize = 64;

struct Run {
    output: Output,
    options: gltf::Options<'static>,
    files: Vec<ExportedFile>,
    faults: Vec<Error>,
    warnings: Vec<Warning>,
}

pub(super) fn export(
    exporter: &Exporter,
    source: &Source,
    folder: &Path,
    job: &Job<'_>,
) -> Result<Exported> {
    let output = Output::create(folder)?;
    let mut run = Run {
        output,
        options: exporter.options,
        files: Vec::new(),
        faults: Vec::new(),
        warnings: Vec::new(),
    };
    let mut left = source.size();
    let meter = job.meter(left);
    source.files(&mut |file| {
        let file = match file {
            Ok(file) => file,
            Err(fault) => return run.faults.push(fault),
        };
        let library = LazyCell::new(|| Library::of(&file, &exporter.textures));
        let is_picture_file = LazyCell::new(|| is_run_of_tims(file.bytes));
        walk_file(&file.path, file.bytes, &mut |item| {
            let item = match item {
                Ok(item) => item,
                Err(fault) => return run.faults.push(fault),
            };
            let outcome = match (item.kind(), item.path().indices()) {
                (Kind::Tim, &[number]) if *is_picture_file => run.tim(item, &file.path, number),
                // The walk reports a picture that is cut short, and what there is of it is still worth having.
                (Kind::Raw, _) if is_truncated_tim(item) => run.tim(item, item.path(), 0),
                (Kind::Tim, _) => run.tim(item, item.path(), 0),
                (Kind::Rtim, _) => run.rtim(item),
                (Kind::Tmd | Kind::Rtmd | Kind::Mo, _) => run.model(item, &library),
                _ => return,
            };
            run.faults
                .extend(outcome.err().map(|cause| cause.in_item(item.path())));
            let done = left.min(item.bytes().len() as u64);
            left -= done;
            meter.advance(done);
        });
    });
    meter.advance(left);
    Ok(Exported {
        files: run.files,
        report: Report::new(run.faults, run.warnings),
    })
}

fn is_truncated_tim(item: Item<'_>) -> bool {
    resembles_tim(item.bytes()) && Tim::parse_truncated(item.bytes()).is_ok()
}

/// Several TIMs in one file are a picture file to their user, and not an archive.
fn is_run_of_tims(file: &[u8]) -> bool {
    mix::Archive::parse(file).is_ok_and(|mix| {
        mix.layout() == mix::Layout::Sizeless
            && mix
                .entries()
                .all(|entry| matches!(entry.kind(), Kind::Tim | Kind::Raw))
    })
}

impl Run {
    fn tim(&mut self, item: Item<'_>, place: &ItemPath, number: usize) -> Result<()> {
        self.picture(
            item,
            place,
            number,
            Tim::parse_truncated(item.bytes())?.picture(),
        )
    }

    fn rtim(&mut self, item: Item<'_>) -> Result<()> {
        let rtim = Rtim::parse(item.bytes())?;
        rtim.pictures()
            .enumerate()
            .try_for_each(|(number, picture)| self.picture(item, item.path(), number, picture))
    }

    /// Writes the `number`th picture of the file at `place`.
    fn picture(
        &mut self,
        item: Item<'_>,
        place: &ItemPath,
        number: usize,
        picture: Picture<'_>,
    ) -> Result<()> {
        if picture.width() == 0 || picture.height() == 0 || picture.depth() == Depth::Mixed {
            self.warn(item, [Warning::NoPicture]);
            return Ok(());
        }
        let count = picture.palette_count();
        self.warn(
            item,
            (count > MOST_PALETTES).then_some(Warning::SkippedPalettes {
                count,
                exported: MOST_PALETTES,
            }),
        );
        let suffix = |label: &str, number: usize| {
            if number == 0 {
                String::new()
            } else {
                format!("{label}{number}")
            }
        };
        for palette in 0..count.clamp(1, MOST_PALETTES) {
            let png = picture
                .to_image_with(palette, ImageLimit::default())?
                .to_png()?;
            self.write(
                item,
                place,
                &format!("{}{}.png", suffix("-", number), suffix(".palette", palette)),
                &png,
            )?;
        }
        Ok(())
    }

    fn model(&mut self, item: Item<'_>, library: &Library<'_>) -> Result<()> {
        let model = Mo::parse_as(item.kind(), item.bytes()).ok_or(Error::Unrecognised)??;
        let (vram, guesses) = library.vram_for(model.tmd(), item.role());
        let (glb, warnings) = model.to_glb(&self.options.textures(&vram))?;
        self.warn(item, guesses.into_iter().chain(warnings));
        self.write(item, item.path(), ".glb", &glb)
    }

    fn write(
        &mut self,
        item: Item<'_>,
        place: &ItemPath,
        ending: &str,
        bytes: &[u8],
    ) -> Result<()> {
        let file = self.output.write(place, ending, bytes)?;
        self.files.push(ExportedFile {
            item: item.path().clone(),
            role: item.role(),
            file,
        });
        Ok(())
    }

    fn warn(&mut self, item: Item<'_>, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(
            warnings
                .into_iter()
                .map(|warning| warning.in_item(item.path())),
        );
    }
}
