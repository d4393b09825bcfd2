//! Whether `.kfc.bak` is the stock index of the present files.

use std::collections::HashSet;

use gamearc_core::fs::FileBytes;

use crate::files::Files;
use crate::{Content, Error, Index, ResourceId, StaleReason, raw};

/// How many contents are compared, so that the test costs a patch next to nothing.
const SAMPLE_SIZE: usize = 64;

pub(super) enum Backup {
    Absent,
    Stale(StaleReason),
    Stock(Box<Index<FileBytes>>),
}

impl Backup {
    /// Judges the backup by its tables, against the `present` index if that is readable.
    pub(super) fn inspect(
        files: &Files,
        present: Option<&Index<FileBytes>>,
    ) -> Result<Self, Error> {
        let path = files.backup();
        if !path.exists() {
            return Ok(Self::Absent);
        }
        Ok(match Index::parse(FileBytes::open(path)?) {
            Err(cause) => Self::Stale(StaleReason::Damaged(cause)),
            Ok(backup) => match present.and_then(|present| objection(&backup, present)) {
                Some(reason) => Self::Stale(reason),
                None => Self::Stock(Box::new(backup)),
            },
        })
    }
}

/// Patches only append. So the present index is of the same build, and what it says about the stock part of the files
/// agrees with the backup.
fn objection(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> Option<StaleReason> {
    if (backup.version(), backup.build()) != (present.version(), present.build()) {
        let describe = |index: &Index<FileBytes>| format!("{} {}", index.version(), index.build());
        return Some(StaleReason::OtherBuild {
            backup: describe(backup),
            present: describe(present),
        });
    }
    // The plain offset is left out, as it shifts when a patch drops dead chunks.
    let frame = |chunk: &raw::Chunk| (chunk.offset, chunk.frame_size, chunk.plain_size);
    let stock_frames: HashSet<_> = backup.chunks().iter().map(frame).collect();
    let stock_len = backup.packed_len();
    let is_known = |chunk: &raw::Chunk| {
        chunk.plain_size == 0
            || u64::from(chunk.offset.get()) >= stock_len
            || stock_frames.contains(&frame(chunk))
    };
    let (stock, now) = (backup.containers(), present.containers());
    let containers_grew =
        stock.len() <= now.len() && stock.iter().zip(now).all(|(old, new)| old.size <= new.size);
    let content_stayed = |content: Content| {
        present.content(&content.hash()).is_none_or(|now| {
            now == content
                || now.container() >= stock.len()
                || now.offset() >= stock[now.container()].size.get()
        })
    };
    let agrees = present.chunks().iter().all(is_known)
        && containers_grew
        && backup
            .contents()
            .step_by(backup.contents().len() / SAMPLE_SIZE + 1)
            .all(content_stayed)
        && inline_resources_stayed(backup, present);
    (!agrees).then_some(StaleReason::OtherData)
}

/// KFC2 has no chunks to go by, and a tool may lay its resources out afresh. But a mod leaves some resource as it was.
fn inline_resources_stayed(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> bool {
    fn bytes<'a>(index: &'a Index<FileBytes>, id: &ResourceId) -> Option<&'a [u8]> {
        let resource = index.resource(id)?;
        let range = index
            .range_of(resource, index.size_of(resource).least())
            .ok()?;
        index
            .inline_stream()
            .get(range.start as usize..range.end as usize)
    }
    present.inline_stream().starts_with(backup.inline_stream())
        || backup
            .resources()
            .any(|resource| bytes(backup, &resource.id) == bytes(present, &resource.id))
}
