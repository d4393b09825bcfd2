//! Finding a file's record in a further list of the disc's files, such as Joliet's.

use std::collections::HashMap;

use crate::console::disc::iso9660::{Node, Tree};
use crate::console::disc::record::Extent;

/// A directory record's sector, and its offset in that sector's data.
type RecordPosition = (u64, usize);

/// The records of a list's files that have one extent.
#[derive(Default)]
pub(super) struct Twins {
    by_extent: HashMap<Extent, Vec<RecordPosition>>,
    by_extent_and_name: HashMap<(Extent, Vec<u8>), Vec<RecordPosition>>,
}

impl Twins {
    pub fn in_tree(tree: &Tree) -> Self {
        let mut twins = Self::default();
        for node in tree.nodes.iter().filter(|node| !node.record.is_folder) {
            if let [extent] = *node.record.extents {
                let name = ascii_of(&node.record.name).to_ascii_uppercase();
                let same_extent = twins.by_extent.entry(extent).or_default();
                same_extent.push(node.listed_at);
                let same_name = twins.by_extent_and_name.entry((extent, name)).or_default();
                same_name.push(node.listed_at);
            }
        }
        twins
    }

    /// The one record for the same file as `node`, which is in the primary list and has one extent.
    pub fn of(&self, node: &Node) -> Option<RecordPosition> {
        let extent = node.record.extents[0];
        let mut found = self.by_extent.get(&extent)?;
        if found.len() > 1 {
            let name = node.record.name.to_ascii_uppercase();
            found = self.by_extent_and_name.get(&(extent, name))?;
        }
        match **found {
            [only] => Some(only),
            _ => None,
        }
    }
}

/// A Joliet name, which is UTF-16, without its high bytes and its version.
fn ascii_of(name: &[u8]) -> Vec<u8> {
    let low_bytes = name.iter().copied().filter(|&byte| byte != 0);
    low_bytes.take_while(|&byte| byte != b';').collect()
}
