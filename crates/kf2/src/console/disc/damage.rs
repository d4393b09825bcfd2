//! Checking every raw sector, and finding the files that the damaged ones belong to.

use std::collections::BTreeMap;
use std::ops::Range;

use gamearc_core::{Job, Report};

use super::changes::{Changes, Run};
use super::codes::Condition;
use super::iso9660::Tree;
use super::record::Extent;
use super::sectors::{SYNC, Sectors};
use super::volume::Volumes;
use crate::error::{Error, Result};
use crate::warning::Warning;

/// The sectors between two reports of progress.
const BATCH: u64 = 1024;

struct Damaged {
    sector: u64,
    what: &'static str,
    /// Whether it is a part of a file or of the file system.
    is_used: bool,
}

/// Fails only if the job is cancelled.
pub(super) fn verify(
    image: &[u8],
    sectors: Sectors,
    tree: &Tree,
    job: &Job<'_>,
) -> Result<Report<Error, Warning>> {
    let mut faults = Vec::new();
    let mut warnings = Vec::new();
    if sectors.is_plain() {
        return Ok(Report::new(faults, warnings));
    }
    let mut damaged = scan(image, sectors, job, &mut warnings)?;

    let volumes = Volumes::read(image, sectors)?;
    if let Some(fault) = claim(&mut damaged, volumes.sectors) {
        faults.push(fault.in_item("the volume descriptors and path tables"));
    }
    for (index, node) in tree.nodes.iter().enumerate() {
        let extents = node.record.extents.iter().copied().map(Extent::sectors);
        if !node.record.is_audio()
            && let Some(fault) = claim(&mut damaged, extents)
        {
            faults.push(match tree.path(index) {
                path if path.is_empty() => fault.in_item("the root folder"),
                path => fault.in_item(path),
            });
        }
    }

    // A sector that has no sync pattern and belongs to no file is part of an audio track.
    damaged.retain(|found| !found.is_used && !sectors.lacks_sync(image, found.sector));
    if let Some(first) = damaged.first() {
        warnings.push(Warning::DamagedSpareSectors {
            sector: first.sector,
            count: damaged.len(),
        });
    }
    Ok(Report::new(faults, warnings))
}

/// The damaged sectors, in order.
fn scan(
    image: &[u8],
    sectors: Sectors,
    job: &Job<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Damaged>> {
    let mut damaged = Vec::new();
    let mut without_codes = 0;
    let count = sectors.count(image);
    let meter = job.meter(count);
    for start in (0..count).step_by(BATCH as usize) {
        job.check_cancelled()?;
        let end = count.min(start + BATCH);
        for sector in start..end {
            // The check of the file system reports an image that is cut short.
            match sectors.raw(image, sector).map(|raw| raw.condition(sector)) {
                Ok(Condition::Intact) | Err(_) => {}
                Ok(Condition::WithoutCodes) => without_codes += 1,
                Ok(Condition::Wrong(what)) => damaged.push(Damaged {
                    sector,
                    what,
                    is_used: false,
                }),
            }
        }
        meter.advance(end - start);
    }
    if without_codes > 0 {
        warnings.push(Warning::SectorsWithoutCodes {
            count: without_codes,
        });
    }
    Ok(damaged)
}

/// Marks the damaged sectors in `ranges` as used, and returns one fault for them.
fn claim(damaged: &mut [Damaged], ranges: impl IntoIterator<Item = Range<u64>>) -> Option<Error> {
    let mut first = None;
    let mut count = 0;
    for range in ranges {
        let start = damaged.partition_point(|found| found.sector < range.start);
        let end = damaged.partition_point(|found| found.sector < range.end);
        for found in &mut damaged[start..end] {
            found.is_used = true;
            first.get_or_insert((found.sector, found.what));
            count += 1;
        }
    }
    let (sector, what) = first?;
    Some(Error::DamagedSectors {
        sector,
        what,
        count,
    })
}

/// The data sectors that `changes` touch and leave with a wrong EDC, in order.
pub(super) fn sectors_with_wrong_edc(
    image: &[u8],
    sectors: Sectors,
    changes: &Changes,
) -> Vec<u64> {
    let mut wrong = Vec::new();
    if sectors.is_plain() {
        return wrong;
    }
    let mut runs_by_sector = BTreeMap::<u64, Vec<&Run>>::new();
    for run in changes.runs() {
        for number in sectors.covering(run.offset..run.end()) {
            runs_by_sector.entry(number).or_default().push(run);
        }
    }
    for (number, runs) in runs_by_sector {
        let old = sectors.raw(image, number);
        let mut sector = old.unwrap_or_else(|_| sectors.empty(number));
        for run in runs {
            run.copy_into(
                &mut sector.bytes[sectors.stored_part()],
                sectors.offset(number),
            );
        }
        // A sector without a sync pattern is audio, which has no codes.
        if sector.bytes.starts_with(SYNC) && !sector.has_valid_edc() {
            wrong.push(number);
        }
    }
    wrong
}
