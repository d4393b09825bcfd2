//! Opening and decoding one entry of a container, for the facade's `Archive`.
//!
//! A walk knows each item's role because it comes from the top. Here each container is an object of
//! its own, so it is given what the walk would know.

mod decode;

use std::sync::Arc;

use gamearc_core::fs::FileBytes;
use gamearc_media::Decoded;

use self::decode::Leaf;
use crate::console::disc::{Disc, File, Form};
use crate::error::Result;
use crate::game::catalogue::{Catalogue, without_folders};
use crate::game::mix::{self, Layout};
use crate::game::nesting::{Nesting, check_depth};
use crate::game::t;
use crate::game::walk::node::Node;
use crate::kind::Kind;

/// A container that was inside another.
#[derive(Debug)]
pub enum Nested {
    /// A T archive.
    T(t::Archive),
    /// A MIX or a model pack.
    Mix(mix::Archive),
}

/// The container in a slot, if it holds one.
pub fn open_slot(archive: &t::Archive, entry: t::Entry<'_>) -> Result<Option<Nested>> {
    let node = Node::of_slot(entry);
    let name = numbered(entry.slot(), node);
    open(node, &name, || archive.nesting_for_entries())
}

/// The container that a member is, if it is one.
pub fn open_member(mix: &mix::Archive, entry: mix::Entry<'_>) -> Result<Option<Nested>> {
    let node = Node::of_member(entry, mix.nesting.role);
    open(node, &numbered(entry.index(), node), || mix.nesting.clone())
}

/// The container that a disc's file is, if it is one. `bytes` are the file's.
pub fn open_file(disc: &Disc, file: File<'_>, bytes: &[u8]) -> Result<Option<Nested>> {
    let path = file.path();
    let name = without_folders(&path);
    open(Node::of_file(bytes), name, || nesting_on_disc(disc, &path))
}

/// Decodes what a slot holds.
pub fn decode_slot(archive: &t::Archive, entry: t::Entry<'_>) -> Result<Decoded> {
    let node_at = |slot| archive.get(slot).map(Node::of_slot);
    let leaf = Leaf {
        node: Node::of_slot(entry),
        index: entry.slot(),
        neighbour: &node_at,
        nesting: &archive.nesting_for_entries(),
        mix: &[],
    };
    leaf.decode()
}

/// Decodes a member.
pub fn decode_member(mix: &mix::Archive, entry: mix::Entry<'_>) -> Result<Decoded> {
    let node_at = |index| Some(Node::of_member(mix.get(index)?, mix.nesting.role));
    let leaf = Leaf {
        node: Node::of_member(entry, mix.nesting.role),
        index: entry.index(),
        neighbour: &node_at,
        nesting: &mix.nesting,
        mix: mix.source(),
    };
    leaf.decode()
}

/// Decodes a disc's file.
pub fn decode_file(file: File<'_>) -> Result<Decoded> {
    if file.form() != Form::Data {
        return Ok(Decoded::Bytes);
    }
    let bytes = file.read()?;
    let leaf = Leaf {
        node: Node::of_file(&bytes),
        index: 0,
        neighbour: &|_| None,
        nesting: &Nesting::default(),
        mix: &[],
    };
    leaf.decode()
}

/// `outer` gives what the container around `node` knows, and is called only if that is needed.
fn open(node: Node<'_>, name: &str, outer: impl FnOnce() -> Nesting) -> Result<Option<Nested>> {
    let layout = Layout::of(node.kind);
    if node.kind != Kind::T && layout.is_none() {
        return Ok(None);
    }
    let mut nesting = outer();
    nesting.role = node.role;
    nesting.depth += 1;
    check_depth(nesting.depth)?;

    let bytes = FileBytes::from_bytes(name, node.payload);
    let Some(layout) = layout else {
        let mut archive = t::Archive::parse(bytes)?.with_name(name);
        archive.nesting = nesting;
        return Ok(Some(Nested::T(archive)));
    };
    let mut mix = mix::Archive::parse_as(bytes, layout)?;
    mix.nesting = nesting;
    Ok(Some(Nested::Mix(mix)))
}

fn numbered(index: usize, node: Node<'_>) -> String {
    format!("{index:03}.{}", node.kind.extension())
}

/// One of the game's own archives gets the files beside it that its models and sounds need.
fn nesting_on_disc(disc: &Disc, path: &str) -> Nesting {
    if Catalogue::named(path) == Catalogue::Unknown {
        return Nesting::default();
    }
    let folder = path.strip_suffix(without_folders(path)).unwrap_or_default();
    let sibling = |name| {
        let bytes = disc.get(&format!("{folder}{name}"))?.read().ok()?;
        Some(Arc::from(bytes))
    };
    Nesting {
        fdat: sibling("FDAT.T"),
        rtim: sibling("RTIM.T"),
        ..Nesting::default()
    }
}
