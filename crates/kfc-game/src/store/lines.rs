//! Writing resources as JSON Lines.
//!
//! The job's threads print one round of resources into buffers, while the calling thread writes
//! those of the round before.

use std::io::{self, Write};
use std::mem;

use gamearc_core::{Job, ResourceId};
use gamearc_kfc_resource::{ErrorKind, JsonStyle, View};
use rayon::prelude::*;

use super::unpack::select;
use crate::{Error, Exported, Game};

/// The line of a larger resource is not held in memory, but checked first and then streamed.
const LARGEST_HELD: usize = 4 << 20;
/// About how many bytes of resources one task prints.
const TASK_LEN: usize = 128 << 10;
/// About how many bytes of resources one round prints. Their JSON is several times as long.
const ROUND_LEN: usize = 3 << 20;

type Loaded<'a> = (gamearc_kfc::Resource, Result<&'a [u8], gamearc_kfc::Error>);

/// The lines of consecutive resources, and why any are missing.
#[derive(Default)]
struct Printed {
    text: Vec<u8>,
    faults: Vec<Error>,
}

struct Output<W> {
    writer: W,
    /// Printed, and not yet written.
    ready: Vec<Printed>,
    /// Written, and kept for their memory.
    spare: Vec<Printed>,
    faults: Vec<Error>,
}

pub(crate) fn unpack_lines(
    game: &Game,
    writer: impl Write,
    type_name: Option<&str>,
    job: &Job<'_>,
) -> Result<Exported, Error> {
    let resources = select(game, type_name)?;
    let total = resources.len();
    let mut output = Output {
        writer,
        ready: Vec::new(),
        spare: Vec::new(),
        faults: Vec::new(),
    };
    game.archive
        .walk_batches(resources, job, |batch, workers| {
            for round in split(batch, ROUND_LEN) {
                job.check_cancelled()?;
                if let [(resource, Ok(bytes))] = round
                    && bytes.len() > LARGEST_HELD
                {
                    output.write_ready()?;
                    stream_line(game, resource.id(), bytes, &mut output)?;
                    continue;
                }
                let tasks = split(round, TASK_LEN);
                let mut printed = mem::take(&mut output.spare);
                printed.resize_with(tasks.len(), Printed::default);
                let print = || print_all(game, &tasks, &mut printed);
                workers.alongside(print, || output.write_ready())?;
                output.ready = printed;
            }
            Ok::<_, Error>(())
        })?;
    job.check_cancelled()?;
    output.write_ready()?;
    Ok(Exported::new(total - output.faults.len(), output.faults))
}

fn print_all(game: &Game, tasks: &[&[Loaded<'_>]], printed: &mut [Printed]) {
    let pairs = tasks.par_iter().zip(printed).with_max_len(1);
    pairs.for_each(|(task, printed)| {
        for (resource, bytes) in *task {
            let start = printed.text.len();
            if let Err(fault) = print(game, resource.id(), bytes.clone(), &mut printed.text) {
                printed.text.truncate(start);
                printed.faults.push(fault.in_resource(resource.id()));
            }
        }
    });
}

fn print(
    game: &Game,
    id: ResourceId,
    bytes: Result<&[u8], gamearc_kfc::Error>,
    text: &mut Vec<u8>,
) -> Result<(), Error> {
    let view = game.view(id, bytes?)?;
    Ok(view.write_document(id, JsonStyle::Compact, text)?)
}

/// Writes a large resource's line whole, or none of it if the resource does not decode.
fn stream_line(
    game: &Game,
    id: ResourceId,
    bytes: &[u8],
    output: &mut Output<impl Write>,
) -> Result<(), Error> {
    match printable(game, id, bytes) {
        Ok(view) => view.write_document(id, JsonStyle::Compact, &mut output.writer)?,
        Err(fault) => output.faults.push(fault.in_resource(id)),
    }
    Ok(())
}

fn printable<'a>(game: &'a Game, id: ResourceId, bytes: &'a [u8]) -> Result<View<'a>, Error> {
    let view = game.view(id, bytes)?;
    // Measuring skips plain arrays, so it is far quicker than printing, but it is stricter.
    if view.extent().is_err() {
        view.write_document(id, JsonStyle::Compact, io::sink())?;
    }
    Ok(view)
}

impl<W: Write> Output<W> {
    fn write_ready(&mut self) -> Result<(), Error> {
        for mut printed in self.ready.drain(..) {
            let written = self.writer.write_all(&printed.text);
            written.map_err(|cause| Error::Typed(ErrorKind::Write(cause.into()).into()))?;
            self.faults.append(&mut printed.faults);
            printed.text.clear();
            // One long line must not leave each buffer that long in turn.
            printed.text.shrink_to(8 * TASK_LEN);
            self.spare.push(printed);
        }
        Ok(())
    }
}

/// Cuts `resources` into runs of at most `len` bytes. A longer resource is a run of its own.
fn split<'r, 'a>(resources: &'r [Loaded<'a>], len: usize) -> Vec<&'r [Loaded<'a>]> {
    let mut runs = Vec::new();
    let mut start = 0;
    let mut filled = 0;
    for (position, (_, bytes)) in resources.iter().enumerate() {
        let size = bytes.as_ref().map_or(0, |bytes| bytes.len());
        if filled + size > len && position > start {
            runs.push(&resources[start..position]);
            start = position;
            filled = 0;
        }
        filled += size;
    }
    runs.push(&resources[start..]);
    runs
}
