//! One export: walking the source, and queueing what becomes of each item.

use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::Job;
use gamearc_core::fs::foreign_format;

use super::products::Products;
use super::queue::Queue;
use super::textures::Library;
use super::{Exported, Exporter, pictures, sound, world};
use crate::console::picture::{Tim, resembles_tim};
use crate::convert::sound::{Finder, Site};
use crate::error::Result;
use crate::game::mix;
use crate::game::mo::Mo;
use crate::game::walk::files::SourceFile;
use crate::game::walk::nested::walk_file;
use crate::game::walk::{Item, ItemPath, Source};
use crate::kind::Kind;
use crate::warning::Warning;

struct Run<'a> {
    exporter: &'a Exporter,
    queue: Queue<'a>,
}

pub(super) fn export(
    exporter: &Exporter,
    source: &Source,
    folder: &Path,
    job: &Job<'_>,
) -> Result<Exported> {
    let queue = Queue::new(folder, source.size(), job)?;
    let mut run = Run { exporter, queue };
    for warning in source.warnings() {
        run.queue.warn(warning.clone());
    }
    source.files(&mut |file| match file {
        Ok(_) if run.queue.is_cancelled() => {}
        Ok(file) => run.export_file(&file),
        Err(fault) => run.queue.fault(fault),
    });
    Ok(run.queue.finish())
}

/// Whether the item is a TIM that has lost its end, but no more than can be done without.
fn is_truncated_tim(item: Item<'_>) -> bool {
    resembles_tim(item.bytes()) && Tim::parse_truncated(item.bytes()).is_ok()
}

/// Whether `file` is just TIMs back to back. To its user that is a picture file, and not an
/// archive.
pub(crate) fn is_run_of_tims(file: &[u8]) -> bool {
    let Ok(mix) = mix::Archive::parse(file) else {
        return false;
    };
    mix.layout() == mix::Layout::Sizeless
        && mix
            .entries()
            .all(|entry| matches!(entry.kind(), Kind::Tim | Kind::Raw))
}

impl<'a> Run<'a> {
    /// Queues everything in one file of the source.
    fn export_file(&mut self, file: &SourceFile<'_>) {
        if let Some(advice) = foreign_format(file.bytes)
            && Kind::detect(file.bytes).is_none()
        {
            self.queue
                .warn(Warning::Foreign(advice).in_item(&file.path));
            return;
        }
        let exporter = self.exporter;
        let library = LazyCell::new(|| Arc::new(Library::of(file, &exporter.textures)));
        let is_picture_file = LazyCell::new(|| is_run_of_tims(file.bytes));
        let mut sounds = Finder::new(file);
        walk_file(&file.path, file.bytes, &mut |item| {
            let item = match item {
                Ok(item) => item,
                Err(fault) => {
                    self.queue.fault(fault);
                    return;
                }
            };
            if exporter.has_sound
                && let Some(site) = sounds.visit(item)
            {
                self.export_site(item, site);
            }
            match (item.kind(), item.path().indices()) {
                (Kind::Tim, &[number]) if *is_picture_file => {
                    self.export_tim(item, &file.path, number);
                }
                (Kind::Tim, _) => self.export_tim(item, item.path(), 0),
                // The walk reports that it is cut short, and the rest is still worth having.
                (Kind::Raw, _) if is_truncated_tim(item) => self.export_tim(item, item.path(), 0),
                (Kind::Rtim, _) => self.convert(item, pictures::export_rtim),
                (Kind::Tmd | Kind::Rtmd | Kind::Mo, _) => self.export_model(item, &library),
                (Kind::Seq, _) if exporter.has_sound => self.convert(item, sound::export_music),
                _ => {}
            }
        });
        for warning in sounds.finish() {
            self.queue.warn(warning);
        }
        if let Some(fdat) = world::fdat_of(file) {
            world::export_tables(&mut self.queue, file, &fdat);
            world::export_areas(&mut self.queue, file, &fdat, exporter, &library);
        }
    }

    /// Queues `convert`, which gets a copy of the item's bytes.
    fn convert(
        &mut self,
        item: Item<'_>,
        convert: impl FnOnce(&mut Products, &[u8]) -> Result<()> + Send + 'a,
    ) {
        let bytes = item.bytes().to_vec();
        self.queue.push(Products::of(item), move |products| {
            convert(products, &bytes)
        });
    }

    /// Queues a TIM as the `number`th picture of the file at `named_after`.
    fn export_tim(&mut self, item: Item<'_>, named_after: &ItemPath, number: usize) {
        let named_after = named_after.clone();
        self.convert(item, move |products, file| {
            pictures::export_tim(products, file, &named_after, number)
        });
    }

    /// Queues the bank or VAG that `item` completes.
    fn export_site(&mut self, item: Item<'_>, site: Site) {
        let products = Products {
            size: item.bytes().len(),
            ..Products::at(site.head.path.clone(), site.role)
        };
        self.queue.push(products, move |products| {
            sound::export_site(products, &site)
        });
    }

    fn export_model(&mut self, item: Item<'_>, library: &Arc<Library<'a>>) {
        let library = Arc::clone(library);
        let options = self.exporter.options;
        let kind = item.kind();
        let path = item.path().clone();
        self.convert(item, move |products, file| {
            let model = Mo::parse_as(kind, file)?;
            let (vram, guesses) = library.vram_for(model.tmd(), products.role);
            let (glb, warnings) = model.to_glb(&options.textures(&vram))?;
            for warning in guesses.into_iter().chain(warnings) {
                products.warn(library.explained(warning));
            }
            products.write(&path, ".glb", glb);
            Ok(())
        });
    }
}
