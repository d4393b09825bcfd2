//! Where a registry keeps its types. Those of an executable are read and compiled on first use, as
//! most tools touch a dozen of its twelve thousand.

use std::ops::Range;
use std::sync::OnceLock;

use gamearc_core::TypeHash;

use super::executable::TypeRecords;
use super::node::Node;
use super::outline::Outline;
use super::{TypeDef, TypeIndex, compile};

/// What finding a type needs of each.
#[derive(Default)]
pub(super) struct Labels {
    text: String,
    rows: Vec<Label>,
}

struct Label {
    name: Range<usize>,
    qualified_name: Range<usize>,
    hash: TypeHash,
}

impl Labels {
    pub(super) fn push(&mut self, name: &str, qualified_name: &str, hash: TypeHash) {
        let label = Label {
            name: self.store(name),
            qualified_name: self.store(qualified_name),
            hash,
        };
        self.rows.push(label);
    }

    fn store(&mut self, name: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(name);
        start..self.text.len()
    }

    pub(super) fn name(&self, index: TypeIndex) -> &str {
        &self.text[self.rows[index.get()].name.clone()]
    }

    pub(super) fn qualified_name(&self, index: TypeIndex) -> &str {
        &self.text[self.rows[index.get()].qualified_name.clone()]
    }

    pub(super) fn hash(&self, index: TypeIndex) -> TypeHash {
        self.rows[index.get()].hash
    }
}

enum Defs {
    Given(Vec<TypeDef>),
    OnDemand(TypeRecords, Vec<OnceLock<Box<TypeDef>>>),
}

/// Its methods take only indices that exist.
pub(super) struct TypeTable {
    pub(super) labels: Labels,
    defs: Defs,
    pub(super) nodes: Vec<OnceLock<Node>>,
    /// The qualified hashes, sorted.
    by_hash: Vec<(u32, TypeIndex)>,
}

impl TypeTable {
    /// Compiles all of `defs` now.
    pub(super) fn compiled(defs: Vec<TypeDef>) -> Self {
        let mut labels = Labels::default();
        for def in &defs {
            labels.push(&def.name, &def.qualified_name, def.qualified_hash);
        }
        let table = Self::new(labels, Defs::Given(defs));
        compile::all(&table);
        table
    }

    /// Leaves `records` for later. They must be [tame](super::nesting::Nesting::is_tame).
    pub(super) fn on_demand(labels: Labels, records: TypeRecords) -> Self {
        let defs = vec![OnceLock::new(); labels.rows.len()];
        Self::new(labels, Defs::OnDemand(records, defs))
    }

    fn new(labels: Labels, defs: Defs) -> Self {
        let mut by_hash = Vec::with_capacity(labels.rows.len());
        for (position, label) in (0..).zip(&labels.rows) {
            by_hash.push((label.hash.get(), TypeIndex(position)));
        }
        by_hash.sort_unstable();
        Self {
            nodes: vec![OnceLock::new(); labels.rows.len()],
            labels,
            defs,
            by_hash,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn indices(&self) -> impl ExactSizeIterator<Item = TypeIndex> + Clone + use<> {
        (0..self.len() as u32).map(TypeIndex)
    }

    /// The first type with this qualified hash.
    pub(super) fn by_hash(&self, hash: TypeHash) -> Option<TypeIndex> {
        let position = self
            .by_hash
            .partition_point(|(other, _)| *other < hash.get());
        let &(found, index) = self.by_hash.get(position)?;
        (found == hash.get()).then_some(index)
    }

    pub(super) fn def(&self, index: TypeIndex) -> &TypeDef {
        match &self.defs {
            Defs::Given(defs) => &defs[index.get()],
            Defs::OnDemand(records, defs) => {
                defs[index.get()].get_or_init(|| Box::new(records.read(index)))
            }
        }
    }

    pub(super) fn outline(&self, index: TypeIndex) -> Outline {
        match &self.defs {
            Defs::Given(defs) => Outline::of(&defs[index.get()]),
            Defs::OnDemand(records, _) => records.outline(index),
        }
    }

    #[inline]
    pub(super) fn node(&self, index: TypeIndex) -> &Node {
        match self.nodes[index.get()].get() {
            Some(node) => node,
            None => compile::one(self, index),
        }
    }
}
