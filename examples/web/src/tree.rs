//! The open archives with all that is nested in them. Nothing here depends on the format.

use gamearc::{Archive, Entry};
use serde::Serialize;

use crate::Result;
use crate::host::Blob;

/// The position of a source in the tree, and then that of an entry at each level. Names would not
/// do, because two entries can have the same one.
pub type Address = Vec<usize>;

#[derive(Default)]
pub struct Tree {
    pub sources: Vec<Source>,
}

/// An archive that the user opened.
pub struct Source {
    pub name: String,
    pub size: u64,
    /// Only an archive that is one file can be rebuilt and downloaded.
    pub is_one_file: bool,
    pub root: Branch,
}

/// An archive and its entries.
pub struct Branch {
    pub archive: Archive,
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub entry: Entry,
    pub inner: Inner,
}

/// What [`Archive::open_entry`] found in an entry.
pub enum Inner {
    Data,
    Archive(Box<Branch>),
    Damaged(String),
}

impl Branch {
    /// Opens every level at once, so that a search finds nested entries too.
    pub fn new(archive: Archive) -> Self {
        let mut nodes = Vec::new();
        for entry in archive.entries() {
            let inner = match archive.open_entry(&entry) {
                Ok(None) => Inner::Data,
                Ok(Some(inner)) => Inner::Archive(Box::new(Self::new(inner))),
                Err(error) => Inner::Damaged(error.to_string()),
            };
            nodes.push(Node { entry, inner });
        }
        Self { archive, nodes }
    }
}

impl Node {
    pub fn branch(&self) -> Option<&Branch> {
        match &self.inner {
            Inner::Archive(branch) => Some(branch),
            Inner::Data | Inner::Damaged(_) => None,
        }
    }
}

/// What an address leads to: a source, or an entry in it.
pub struct Found<'a> {
    pub source: &'a Source,
    /// Each entry on the way, with the archive that owns it.
    pub steps: Vec<(&'a Archive, &'a Node)>,
}

impl Found<'_> {
    /// The entry with the archive that owns it. A source has none.
    pub fn entry(&self) -> Option<(&Archive, &Entry)> {
        let (archive, node) = self.steps.last()?;
        Some((archive, &node.entry))
    }

    /// The entries inside, if this is an archive.
    pub fn branch(&self) -> Option<&Branch> {
        match self.steps.last() {
            Some((_, node)) => node.branch(),
            None => Some(&self.source.root),
        }
    }

    /// Why this entry looks like an archive but cannot be opened.
    pub fn damage(&self) -> Option<&str> {
        let (_, node) = self.steps.last()?;
        match &node.inner {
            Inner::Damaged(message) => Some(message),
            Inner::Data | Inner::Archive(_) => None,
        }
    }

    /// The name, the size and the details.
    pub fn label(&self) -> (&str, u64, String) {
        let source = self.source;
        match self.entry() {
            Some((_, entry)) => (entry.name(), entry.size(), entry.details().to_owned()),
            None => (&source.name, source.size, source.root.archive.description()),
        }
    }

    /// The name of the source, and of each entry on the way.
    pub fn names(&self) -> Vec<&str> {
        let mut names = vec![self.source.name.as_str()];
        names.extend(self.steps.iter().map(|(_, node)| node.entry.name()));
        names
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Replaced {
    archive: Blob,
    warnings: Vec<String>,
    /// Some formats do not list an empty entry, and its address then leads to its neighbour.
    is_still_listed: bool,
}

impl Tree {
    pub fn find(&self, address: &[usize]) -> Result<Found<'_>> {
        const GONE: &str = "this entry no longer exists";
        let (&first, positions) = address.split_first().ok_or(GONE)?;
        let source = self.sources.get(first).ok_or(GONE)?;
        let mut steps = Vec::new();
        let mut next = Some(&source.root);
        for &position in positions {
            let branch = next.ok_or(GONE)?;
            let node = branch.nodes.get(position).ok_or(GONE)?;
            steps.push((&branch.archive, node));
            next = node.branch();
        }
        Ok(Found { source, steps })
    }

    /// The new archive takes the place of the old one, so replacements accumulate. After an error,
    /// the old one stays.
    pub fn replace(&mut self, address: &[usize], payload: &[u8]) -> Result<Replaced> {
        let Found { source, steps } = self.find(address)?;
        let path: Vec<Entry> = steps.iter().map(|(_, node)| node.entry.clone()).collect();
        let (bytes, warnings) = source.root.archive.with_replaced(&path, payload)?;
        let blob = Blob::new(&bytes);
        let size = bytes.len() as u64;
        let archive = gamearc::open_bytes(&source.name, bytes)?;

        let source = &mut self.sources[address[0]];
        source.root = Branch::new(archive);
        source.size = size;
        let is_still_listed = self.find(address).is_ok_and(|found| {
            let indexes = found.steps.iter().map(|(_, node)| node.entry.index());
            indexes.eq(path.iter().map(Entry::index))
        });
        Ok(Replaced {
            archive: blob,
            warnings: warnings.iter().map(ToString::to_string).collect(),
            is_still_listed,
        })
    }
}
