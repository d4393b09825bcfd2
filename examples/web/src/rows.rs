//! The tree as a flat list. The list stays here, and the page asks only for the rows on screen.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::tree::{Address, Branch, Tree};

#[derive(Deserialize)]
pub struct Filter {
    /// An entry matches if each word is in its name or details, or in those of an archive above it.
    query: String,
    /// The archives that the user has expanded, or during a search, collapsed.
    toggled: HashSet<Address>,
    selected: Option<Address>,
}

#[derive(Default)]
pub struct Rows {
    rows: Vec<Row>,
    /// This includes the matches inside collapsed archives.
    matches: usize,
}

struct Row {
    address: Address,
    is_expanded: bool,
    is_match: bool,
}

impl Rows {
    pub fn new(tree: &Tree, filter: &Filter) -> Self {
        let query = filter.query.to_lowercase();
        let words: Vec<_> = query.split_whitespace().collect();
        let mut walk = Walk {
            toggled: &filter.toggled,
            is_search: !words.is_empty(),
            address: Vec::new(),
            found: Self::default(),
        };
        for (position, source) in tree.sources.iter().enumerate() {
            walk.visit(position, &source.name, Some(&source.root), &words);
        }
        walk.found
    }

    pub fn summary(&self, filter: &Filter) -> Value {
        let is_selected = |row: &Row| Some(&row.address) == filter.selected.as_ref();
        json!({
            "count": self.rows.len(),
            "matches": self.matches,
            "firstMatch": self.rows.iter().position(|row| row.is_match),
            "selected": self.rows.iter().position(is_selected),
        })
    }

    pub fn describe(&self, tree: &Tree, start: usize, count: usize) -> Vec<Value> {
        let describe = |row: &Row| {
            // A replacement can remove entries before the page asks for a new layout.
            let found = tree.find(&row.address).ok()?;
            let (name, size, details) = found.label();
            Some(json!({
                "address": row.address,
                "name": name,
                "size": size,
                "details": details,
                "isArchive": found.branch().is_some(),
                "isDamaged": found.damage().is_some(),
                "isExpanded": row.is_expanded,
            }))
        };
        let rows = self.rows.iter().skip(start).take(count);
        rows.map_while(describe).collect()
    }
}

struct Walk<'a> {
    toggled: &'a HashSet<Address>,
    is_search: bool,
    address: Address,
    found: Rows,
}

impl Walk<'_> {
    /// Adds the rows of one source or entry. `words` are those that nothing above it has matched.
    fn visit(&mut self, position: usize, text: &str, branch: Option<&Branch>, words: &[&str]) {
        let text = text.to_lowercase();
        let mut missing = words.to_vec();
        missing.retain(|word| !text.contains(word));
        let is_match = missing.is_empty();
        let first_row = self.found.rows.len();
        let earlier_matches = self.found.matches;

        self.address.push(position);
        let is_expanded =
            branch.is_some() && self.is_search != self.toggled.contains(&self.address);
        self.found.matches += usize::from(is_match);
        self.found.rows.push(Row {
            address: self.address.clone(),
            is_expanded,
            is_match,
        });
        if let Some(branch) = branch
            && (is_expanded || self.is_search)
        {
            for (position, node) in branch.nodes.iter().enumerate() {
                let text = [node.entry.name(), node.entry.details()].join(" ");
                self.visit(position, &text, node.branch(), &missing);
            }
        }
        self.address.pop();

        if self.found.matches == earlier_matches {
            self.found.rows.truncate(first_row);
        } else if !is_expanded {
            self.found.rows.truncate(first_row + 1);
        }
    }
}
