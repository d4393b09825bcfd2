//! The rules of the skill tree. A player who has a skill that no longer exists, or that is no
//! longer joined to a root, loses the whole tree.

use std::collections::{HashMap, HashSet};

use gamearc_core::text::wording::and_more;
use gamearc_kfc_resource::{Type, View};

use super::ids;
use super::inspect::Finding;
use crate::query::shape::{derives_from, member};
use crate::{Error, Rule};

/// The game writes past the end of a table for a `levelIndex` of this or more.
const LEVEL_LIMIT: u64 = 100;

pub(super) fn is_tree(ty: Type<'_>) -> bool {
    derives_from(ty, "SkillTreeResource")
}

struct Node {
    id: u32,
    is_root: bool,
    level: u64,
    incoming: Vec<u32>,
    outgoing: Vec<u32>,
}

struct Link {
    id: u32,
    source: u32,
    target: u32,
    is_bidirectional: bool,
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    links: Vec<Link>,
}

/// A flaw of a tree, by the ids of what it is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Flaw {
    Level {
        node: u32,
        level: u64,
    },
    MissingEnd {
        link: u32,
        node: u32,
    },
    Unlisted {
        link: u32,
        node: u32,
        list: &'static str,
    },
    MissingLink {
        node: u32,
        link: u32,
    },
    Detached {
        node: u32,
    },
}

impl Tree {
    fn read(tree: View<'_>) -> Result<Self, Error> {
        let mut read = Self::default();
        for node in tree.field("nodes")?.elements()? {
            let links = |name| ids::column(&node.field(name)?.elements()?, "");
            read.nodes.push(Node {
                id: ids::number(node.field("id")?)?,
                is_root: node
                    .field("type")
                    .and_then(View::as_str)
                    .is_ok_and(|ty| ty == "Root"),
                level: node.field("levelIndex").and_then(View::as_u64).unwrap_or(0),
                incoming: links("incomingLinks")?,
                outgoing: links("outgoingLinks")?,
            });
        }
        for link in tree.field("links")?.elements()? {
            let is_bidirectional = link.field("isBidirectional").and_then(View::as_bool);
            read.links.push(Link {
                id: ids::number(link.field("id")?)?,
                source: ids::number(link.field("sourceNode")?)?,
                target: ids::number(link.field("targetNode")?)?,
                is_bidirectional: is_bidirectional.unwrap_or(false),
            });
        }
        Ok(read)
    }

    fn flaws(&self) -> Vec<Flaw> {
        let nodes: HashMap<_, _> = self.nodes.iter().map(|node| (node.id, node)).collect();
        let links: HashSet<_> = self.links.iter().map(|link| link.id).collect();
        let mut flaws = Vec::new();
        for &Link {
            id: link,
            source,
            target,
            ..
        } in &self.links
        {
            for (node, list) in [(source, "outgoingLinks"), (target, "incomingLinks")] {
                let Some(end) = nodes.get(&node) else {
                    flaws.push(Flaw::MissingEnd { link, node });
                    continue;
                };
                let listed = if node == source {
                    &end.outgoing
                } else {
                    &end.incoming
                };
                if !listed.contains(&link) {
                    flaws.push(Flaw::Unlisted { link, node, list });
                }
            }
        }
        let joined = self.joined_to_a_root();
        for &Node {
            id: node,
            level,
            ref incoming,
            ref outgoing,
            ..
        } in &self.nodes
        {
            if level >= LEVEL_LIMIT {
                flaws.push(Flaw::Level { node, level });
            }
            for &link in incoming
                .iter()
                .chain(outgoing)
                .filter(|link| !links.contains(link))
            {
                flaws.push(Flaw::MissingLink { node, link });
            }
            if !joined.contains(&node) {
                flaws.push(Flaw::Detached { node });
            }
        }
        flaws
    }

    fn joined_to_a_root(&self) -> HashSet<u32> {
        let mut neighbours = HashMap::<_, Vec<_>>::new();
        for link in &self.links {
            neighbours.entry(link.source).or_default().push(link.target);
            if link.is_bidirectional {
                neighbours.entry(link.target).or_default().push(link.source);
            }
        }
        let roots = self.nodes.iter().filter(|node| node.is_root);
        let mut unvisited: Vec<_> = roots.map(|node| node.id).collect();
        let mut joined = HashSet::new();
        while let Some(node) = unvisited.pop() {
            if joined.insert(node) {
                unvisited.extend(neighbours.get(&node).into_iter().flatten());
            }
        }
        joined
    }
}

/// The flaws that the tree `new` has and `old` had not. The routes start at the tree.
pub(super) fn check(old: Option<View<'_>>, new: View<'_>) -> Result<Vec<Finding>, Error> {
    const LOSS: &str = "a player who has that skill loses the whole skill tree";
    let position_of = |name| member(new.ty(), name).map_or(0, |(position, _)| position);
    let (nodes_at, links_at) = (position_of("nodes"), position_of("links"));
    let old = old.map(Tree::read).transpose()?.unwrap_or_default();
    let new = Tree::read(new)?;
    let node_positions: HashMap<_, _> = new.nodes.iter().map(|node| node.id).zip(0..).collect();
    let link_positions: HashMap<_, _> = new.links.iter().map(|link| link.id).zip(0..).collect();
    let at_node = |id| vec![nodes_at, node_positions[&id]];
    let at_link = |id| vec![links_at, link_positions[&id]];

    let mut findings = Vec::new();
    let mut report = |route, detail| findings.push(Finding::new(Rule::SkillTree, route, detail));
    for node in old
        .nodes
        .iter()
        .filter(|node| !node_positions.contains_key(&node.id))
    {
        report(
            vec![nodes_at],
            format!("the skill {} is removed; {LOSS}", node.id),
        );
    }
    let old_flaws: HashSet<_> = old.flaws().into_iter().collect();
    let mut detached = Vec::new();
    let mut faults = Vec::new();
    for flaw in new
        .flaws()
        .into_iter()
        .filter(|flaw| !old_flaws.contains(flaw))
    {
        match flaw {
            Flaw::Level { node, level } => {
                let detail = format!(
                    "its `levelIndex` is {level}, but must be below {LEVEL_LIMIT}, or the game \
                     overwrites other data"
                );
                faults.push(Finding::fault(Rule::Limit, at_node(node), detail));
            }
            Flaw::MissingEnd { link, node } => {
                report(
                    at_link(link),
                    format!("the link refers to the skill {node}, which does not exist"),
                );
            }
            Flaw::Unlisted { link, node, list } => {
                report(
                    at_link(link),
                    format!("the skill {node} does not list this link in `{list}`"),
                );
            }
            Flaw::MissingLink { node, link } => {
                report(
                    at_node(node),
                    format!("the skill lists the link {link}, which does not exist"),
                );
            }
            Flaw::Detached { node } => detached.push(node),
        }
    }
    if let Some(&first) = detached.first() {
        let others = and_more(detached.len());
        report(
            at_node(first),
            format!("this skill{others} is not connected to a root; {LOSS}"),
        );
    }
    findings.append(&mut faults);
    Ok(findings)
}
