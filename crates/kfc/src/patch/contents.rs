//! Planning and writing the contents of a new index.

use gamearc_core::{ContentHash, Job};

use super::reclaim::is_wasteful;
use super::{Change, NewContent, Transaction};
use crate::write::containers::{ContainerWriter, Source};
use crate::write::journal::Journal;
use crate::write::maps::{ContentMap, content_map};
use crate::{Archive, Content, Error, PAGE, raw};

/// Where the contents of a new index will be.
pub(super) struct ContentPlan<'a> {
    present: &'a Archive,
    /// The container table, before anything is written.
    containers: Vec<raw::Container>,
    /// Contents that stay where they are.
    kept: Vec<Content>,
    /// Contents of the present archive that are copied, so that their containers can be emptied.
    moved: Vec<Content>,
    new: Vec<(ContentHash, &'a NewContent)>,
    /// Whether the space that patches have added to the containers is given up.
    pub(super) is_repacking: bool,
}

impl<'a> ContentPlan<'a> {
    /// The plan of a patch, which only appends. `None` if no content changes.
    pub(super) fn for_patch(transaction: &'a Transaction) -> Option<Self> {
        let changes = &transaction.edits.contents;
        if changes.is_empty() {
            return None;
        }
        let index = transaction.archive.index();
        let mut containers = index.containers().to_vec();
        let mut kept = Vec::with_capacity(index.contents().len());
        for content in index.contents() {
            let is_removed = changes.contains_key(&content.hash);
            if !is_removed {
                kept.push(content);
            } else if let Some(container) = containers.get_mut(content.container()) {
                container.count = container.count.get().saturating_sub(1).into();
            }
        }
        Some(Self {
            present: &transaction.archive,
            containers,
            kept,
            moved: Vec::new(),
            new: new_contents(transaction).collect(),
            is_repacking: false,
        })
    }

    /// The plan of a rebuild from `stock`. Stock contents are used where they are. Added ones stay
    /// too, unless most of the added space would be unused.
    pub(super) fn for_rebuild(transaction: &'a Transaction, stock: &Archive) -> Self {
        let present = transaction.archive.index();
        let stock = stock.index();
        let remains = |hash: &ContentHash| match transaction.edits.contents.get(hash) {
            Some(Change::Put(_)) => true,
            Some(Change::Remove) => false,
            None => present.content(hash).is_some(),
        };
        let is_added = |hash: &ContentHash| stock.content(hash).is_none();

        let mut kept: Vec<_> = stock.contents().collect();
        kept.retain(|content| remains(&content.hash));
        let mut carried: Vec<_> = present.contents().collect();
        carried.retain(|content| is_added(&content.hash) && remains(&content.hash));
        let mut new: Vec<_> = new_contents(transaction).collect();
        new.retain(|(hash, _)| is_added(hash));

        let carried_len: u64 = carried.iter().map(|content| room(content.hash)).sum();
        let new_len: u64 = new.iter().map(|(hash, _)| room(*hash)).sum();
        let added_len = total_size(present.containers()) - total_size(stock.containers());
        let used = added_len.saturating_add(new_len);
        let is_repacking = is_wasteful(used, carried_len + new_len);

        let mut containers = present.containers().to_vec();
        let mut moved = Vec::new();
        if is_repacking {
            // The writer skips a container whose file is longer than stated, so the contents of the
            // present index are not overwritten.
            containers = stock.containers().to_vec();
            containers.resize(present.containers().len(), raw::Container::default());
            moved = carried;
        } else {
            kept.extend(carried);
        }
        count_contents(&mut containers, &kept);
        Self {
            present: &transaction.archive,
            containers,
            kept,
            moved,
            new,
            is_repacking,
        }
    }

    /// Writes and syncs the contents, and returns the container table and the content map. The
    /// first `stock_containers` are never written.
    pub(super) fn write(
        self,
        journal: &mut Journal,
        stock_containers: usize,
        job: &Job<'_>,
    ) -> Result<(Vec<raw::Container>, ContentMap), Error> {
        let files = self.present.files();
        let kept = self.kept.iter();
        let mut entries: Vec<_> = kept.map(|content| (content.hash, content.entry)).collect();
        let mut containers = self.containers;

        if !self.moved.is_empty() || !self.new.is_empty() {
            let moved_len: u64 = self.moved.iter().map(Content::size).sum();
            let new_sizes = self.new.iter().map(|(hash, _)| u64::from(hash.size()));
            let meter = job.meter(moved_len + new_sizes.sum::<u64>());
            let mut writer = ContainerWriter::new(files.clone(), containers, stock_containers);
            let mut push = |hash: ContentHash, source: Source<'_>| {
                job.check_cancelled()?;
                entries.push((hash, writer.push(journal, hash, source)?));
                meter.advance(hash.size().into());
                Ok::<_, Error>(())
            };
            for content in self.moved {
                let reader = self.present.reader_of(content)?;
                push(content.hash, Source::Archive(&reader))?;
            }
            for (hash, content) in self.new {
                push(hash, content.source())?;
            }
            containers = writer.finish(journal, self.present.index().version())?;
            // The new files' names must be durable before an index names them.
            journal.sync_folder()?;
        }

        if self.is_repacking {
            let last_used = containers.iter().rposition(|container| container.count > 0);
            let count = match last_used {
                Some(last) if last >= stock_containers => {
                    let version = self.present.index().version();
                    version.padded_container_count(last + 1)
                }
                _ => stock_containers,
            };
            containers.truncate(count);
        }
        let map = content_map(entries).map_err(|cause| files.fault(cause))?;
        Ok((containers, map))
    }
}

fn new_contents(transaction: &Transaction) -> impl Iterator<Item = (ContentHash, &NewContent)> {
    let changes = transaction.edits.contents.iter();
    changes.filter_map(|(&hash, change)| Some((hash, change.new_value()?)))
}

/// The bytes that a content takes up in a container.
fn room(hash: ContentHash) -> u64 {
    u64::from(hash.size()).next_multiple_of(PAGE)
}

fn total_size(containers: &[raw::Container]) -> u64 {
    let sizes = containers.iter().map(|container| container.size.get());
    sizes.fold(0, u64::saturating_add)
}

/// Sets each container's count to the number of `contents` in it.
fn count_contents(containers: &mut [raw::Container], contents: &[Content]) {
    for container in &mut *containers {
        container.count.set(0);
    }
    for content in contents {
        if let Some(container) = containers.get_mut(content.container()) {
            container.count += 1;
        }
    }
}
