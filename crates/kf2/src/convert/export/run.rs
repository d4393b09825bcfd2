//! One export: queueing the conversion of everything that the inventory lists.

use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::Job;

use super::convert::{self, Surroundings};
use super::products::Products;
use super::queue::Queue;
use super::world::Scenery;
use super::{Exported, Exporter};
use crate::convert::inventory::{Content, Inventory, Listed, Subject};
use crate::convert::textures::Library;
use crate::error::Result;
use crate::game::walk::Source;
use crate::game::walk::files::SourceFile;
use crate::warning::Warning;

pub(super) fn export(
    exporter: &Exporter,
    source: &Source,
    folder: &Path,
    job: &Job<'_>,
) -> Result<Exported> {
    let mut queue = Queue::new(folder, source.size(), job)?;
    let mut inventory = Inventory::new(exporter.has_sound);
    for warning in source.warnings() {
        queue.warn(warning.clone());
    }
    source.files(&mut |file| match file {
        Ok(_) if queue.is_cancelled() => {}
        Ok(file) => export_file(exporter, &mut inventory, &mut queue, &file),
        Err(fault) => queue.fault(fault),
    });
    Ok(queue.finish())
}

fn export_file<'a>(
    exporter: &'a Exporter,
    inventory: &mut Inventory,
    queue: &mut Queue<'a>,
    file: &SourceFile<'_>,
) {
    // Reading the textures and models beside the file is costly, and most files need none.
    let surroundings = LazyCell::new(|| {
        Arc::new(Surroundings {
            exporter,
            library: Library::of(file, &exporter.textures),
            scenery: Scenery::beside(file),
        })
    });
    inventory.list(file, &mut |listed| match listed {
        Listed::Subject(subject) => match &subject.content {
            Content::Area(area) if exporter.leaves_out(area.number()) => {
                let area = area.number();
                queue.warn(Warning::LeftoverArea { area }.in_item(subject.item));
            }
            Content::Area(_) | Content::Model(..) => {
                push(queue, *subject, Some(Arc::clone(&surroundings)));
            }
            _ => push(queue, *subject, None),
        },
        Listed::Warning(warning) => queue.warn(warning),
        Listed::Fault(fault) => queue.fault(fault),
        Listed::UnsupportedExecutable(cause) => {
            let cause = Box::new(cause);
            queue.warn(Warning::NotExported { cause });
        }
    });
}

fn push<'a>(queue: &mut Queue<'a>, subject: Subject, surroundings: Option<Arc<Surroundings<'a>>>) {
    let products = Products::new(subject.item.clone(), subject.size);
    queue.push(products, move |products| {
        convert::editable_files(products, &subject)?;
        convert::whole_file(products, &subject, surroundings.as_deref())
    });
}
