//! The directory tree of a volume.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use gamearc_core::bytes;

use super::record::Record;
use super::sectors::{SECTOR, Sectors};
use super::volume::Volume;
use crate::error::{Error, Result};

/// The standard allows 8.
const DEEPEST: usize = 32;
/// The index of the root folder's node.
const ROOT: usize = 0;

/// A file or folder.
#[derive(Debug, Clone)]
pub(super) struct Node {
    pub record: Record,
    /// The sector that has its first directory record, and where that starts in the sector's data.
    pub listed_at: (u64, usize),
    /// The index of its folder. The root is its own parent.
    parent: usize,
    depth: usize,
}

/// Every file and folder, with the root first.
#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    /// A fault for each folder that could not be read to its end.
    pub faults: Vec<Error>,
    /// The index of the first node with each name. It is built by the first lookup.
    by_name: OnceLock<HashMap<NameKey, usize>>,
}

/// A name within a folder, without its letter case.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct NameKey {
    parent: usize,
    name: Vec<u8>,
    is_folder: bool,
}

impl NameKey {
    fn new(parent: usize, name: &[u8], is_folder: bool) -> Self {
        Self {
            parent,
            name: name.to_ascii_uppercase(),
            is_folder,
        }
    }
}

impl Tree {
    /// Reads every folder. Fails only if the root folder cannot be read.
    pub fn read(image: &[u8], sectors: Sectors, volume: Volume<'_>) -> Result<Self> {
        let root = Node {
            record: volume.root()?,
            listed_at: (volume.sector, Volume::ROOT_RECORD_AT),
            parent: ROOT,
            depth: 0,
        };
        let mut tree = Self {
            nodes: vec![root],
            faults: Vec::new(),
            by_name: OnceLock::new(),
        };
        // Each sector is read once at most, whatever points to it.
        let mut visited = HashSet::new();
        tree.read_folder(image, sectors, ROOT, &mut visited)?;

        // Reading a folder appends its contents, so this loop reaches every depth.
        let mut index = ROOT + 1;
        while let Some(node) = tree.nodes.get(index) {
            if node.record.is_folder
                && let Err(cause) = tree.read_folder(image, sectors, index, &mut visited)
            {
                tree.faults.push(cause.in_item(tree.path(index)));
            }
            index += 1;
        }
        Ok(tree)
    }

    /// Appends a node for each file and subfolder of the node `folder`.
    fn read_folder(
        &mut self,
        image: &[u8],
        sectors: Sectors,
        folder: usize,
        visited: &mut HashSet<u64>,
    ) -> Result<()> {
        let depth = self.nodes[folder].depth + 1;
        if depth > DEEPEST {
            return Err(Error::too_many("levels of folders", depth, DEEPEST));
        }
        let listing = self.nodes[folder].record.clone();
        listing.check_layout()?;
        for sector in listing.sectors() {
            if !visited.insert(sector) {
                return Err(Error::Overlapping {
                    what: "the disc's folders",
                });
            }
            let data = &image[sectors.data(image, sector, SECTOR)?];
            let mut at = 0;
            // A record starts with its length. None crosses a sector's end; zeros fill the rest.
            while let Some(&len @ 1..) = data.get(at) {
                let stored = bytes::slice(data, at as u64, len.into(), "a directory record")?;
                let record = Record::read(stored)?;
                if !record.is_self_or_parent() {
                    self.add(Node {
                        record,
                        listed_at: (sector, at),
                        parent: folder,
                        depth,
                    });
                }
                at += usize::from(len);
            }
        }
        Ok(())
    }

    /// Appends a node, or joins it to the last if it is a further extent of that.
    fn add(&mut self, node: Node) {
        if let Some(last) = self.nodes.last_mut()
            && last.parent == node.parent
            && last.record.is_continued_by(&node.record)
        {
            last.record.append(node.record);
        } else {
            self.nodes.push(node);
        }
    }

    /// The index of the first file whose components are `names`, in any letter case.
    pub fn find_file(&self, names: &[&str]) -> Option<usize> {
        let by_name = self.by_name.get_or_init(|| self.index_names());
        let (file, folders) = names.split_last()?;
        let mut parent = ROOT;
        for folder in folders {
            parent = *by_name.get(&NameKey::new(parent, folder.as_bytes(), true))?;
        }
        let key = NameKey::new(parent, file.as_bytes(), false);
        by_name.get(&key).copied()
    }

    fn index_names(&self) -> HashMap<NameKey, usize> {
        let mut by_name = HashMap::with_capacity(self.nodes.len());
        // For each node, the first with the same path. A folder comes before its contents.
        let mut first_with_path = vec![ROOT; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(ROOT + 1) {
            let parent = first_with_path[node.parent];
            let key = NameKey::new(parent, &node.record.name, node.record.is_folder);
            first_with_path[index] = *by_name.entry(key).or_insert(index);
        }
        by_name
    }

    /// The names from below the root down to the node.
    pub fn components(&self, mut index: usize) -> Vec<&[u8]> {
        let mut names = Vec::new();
        while index != ROOT {
            let node = &self.nodes[index];
            names.push(&*node.record.name);
            index = node.parent;
        }
        names.reverse();
        names
    }

    pub fn path(&self, index: usize) -> String {
        String::from_utf8_lossy(&self.components(index).join(&b'/')).into_owned()
    }
}
