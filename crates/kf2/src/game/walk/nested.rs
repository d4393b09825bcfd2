//! Descending into the containers of one file.

use super::node::Node;
use super::{Item, ItemPath};
use crate::error::{Error, Result};
use crate::game::mix::{self, Layout};
use crate::game::nesting::check_depth;
use crate::game::t;
use crate::kind::Kind;

pub(crate) type Visit<'v> = dyn FnMut(Result<Item<'_>>) + 'v;

/// Visits a file, and then whatever is in it.
pub(crate) fn walk_file(path: &ItemPath, bytes: &[u8], visit: &mut Visit<'_>) {
    let mut walker = Walker {
        path: path.clone(),
        visit,
    };
    walker.walk(Node::of_file(bytes));
}

struct Walker<'a, 'v> {
    /// The path of the node that is being visited.
    path: ItemPath,
    visit: &'a mut Visit<'v>,
}

impl Walker<'_, '_> {
    fn walk(&mut self, node: Node<'_>) {
        let item = Item {
            path: &self.path,
            kind: node.kind,
            role: node.role,
            bytes: node.payload,
        };
        (self.visit)(Ok(item));
        if let Err(cause) = self.enter(node) {
            self.fault(cause);
        }
    }

    fn walk_child(&mut self, index: usize, node: Node<'_>) {
        self.path.indices.push(index);
        self.walk(node);
        self.path.indices.pop();
    }

    /// Walks the entries of a container. Anything else is only checked for damage.
    fn enter(&mut self, node: Node<'_>) -> Result<()> {
        if node.kind == Kind::T {
            self.enter_archive(node)
        } else if let Some(layout) = Layout::of(node.kind) {
            self.enter_mix(node, layout)
        } else {
            node.check()
        }
    }

    fn enter_archive(&mut self, node: Node<'_>) -> Result<()> {
        check_depth(self.path.indices.len())?;
        let mut archive = t::Archive::parse(node.payload)?;
        if self.path.indices.is_empty() {
            archive = archive.with_name(self.path.file_name());
        }
        let expects_checksums = archive.expects_checksums();
        for entry in archive.entries().filter(|entry| !entry.is_empty()) {
            if expects_checksums && let Err(fault) = entry.verify_checksum() {
                self.fault(fault);
            }
            self.walk_child(entry.slot(), Node::of_slot(entry));
        }
        Ok(())
    }

    fn enter_mix(&mut self, node: Node<'_>, layout: Layout) -> Result<()> {
        check_depth(self.path.indices.len())?;
        let mix = mix::Archive::parse_as(node.payload, layout)?;
        for entry in mix.entries().filter(|entry| !entry.bytes().is_empty()) {
            self.walk_child(entry.index(), Node::of_member(entry, node.role));
        }
        Ok(())
    }

    fn fault(&mut self, cause: Error) {
        (self.visit)(Err(cause.in_item(&self.path)));
    }
}
