//! Finding the files that do not have their sectors to themselves.

use std::collections::HashSet;
use std::ops::Range;

use crate::console::disc::iso9660::Tree;
use crate::console::disc::sectors::FIRST_DESCRIPTOR;
use crate::console::disc::volume::Volumes;

/// Sectors that are in use.
struct Claim {
    sectors: Range<u64>,
    /// The index of the node in the primary tree that uses them, if it is one.
    node: Option<usize>,
}

/// The indices of the nodes of `tree` whose sectors overlap another extent, the licence data, the
/// volumes' own data, or a folder of the `other_trees`.
pub(super) fn nodes_with_shared_sectors(
    tree: &Tree,
    other_trees: &[Tree],
    volumes: &Volumes<'_>,
) -> HashSet<usize> {
    let mut claims = Vec::new();
    let mut claim = |sectors, node| claims.push(Claim { sectors, node });
    claim(0..FIRST_DESCRIPTOR, None);
    for sectors in &volumes.sectors {
        claim(sectors.clone(), None);
    }
    for (index, node) in tree.nodes.iter().enumerate() {
        for extent in &node.record.extents {
            claim(extent.sectors(), Some(index));
        }
    }
    let other_nodes = other_trees.iter().flat_map(|tree| &tree.nodes);
    for folder in other_nodes.filter(|node| node.record.is_folder) {
        for extent in &folder.record.extents {
            claim(extent.sectors(), None);
        }
    }
    claims.retain(|claim| !claim.sectors.is_empty());
    claims.sort_unstable_by_key(|claim| claim.sectors.start);

    let mut shared = HashSet::new();
    let mut earlier_end = 0;
    for (position, claim) in claims.iter().enumerate() {
        let overlaps_earlier = claim.sectors.start < earlier_end;
        let next = claims.get(position + 1);
        let overlaps_later = next.is_some_and(|next| next.sectors.start < claim.sectors.end);
        if overlaps_earlier || overlaps_later {
            shared.extend(claim.node);
        }
        earlier_end = earlier_end.max(claim.sectors.end);
    }
    shared
}
