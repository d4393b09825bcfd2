//! An index of the references in a game, in both directions.

use std::collections::HashMap;
use std::fmt;

use gamearc_core::{Guid, ResourceId};

/// An index of all references in a game, from [`Game::references`](crate::Game::references). It
/// does not borrow the game.
///
/// | field | is it indexed? |
/// |---|---|
/// | a reference or a GUID that is not nil | yes, even if no resource has that GUID, as with recipes and text |
/// | a plain GUID at the top level that repeats its resource's own, such as an item's `objectId` | no: it names the resource |
/// | the 32-bit id beside a GUID, such as `item` beside `itemRef` | only if it means something other than that GUID. The game mostly reads the id |
/// | an id without a GUID beside it, such as `{"value": 7}` in the game's knowledge or the crafting menu | if it is an item's or a recipe's id, or the hash of a GUID that it is paired with elsewhere |
///
/// Ids are matched by value, so an unrelated number can match by chance;
/// [`is_by_id`](Reference::is_by_id) tells those references apart. If several things have the same
/// id, it refers to the first in stored order.
pub struct References {
    /// The resources that have references, in stored order.
    sources: Vec<Outgoing>,
    /// Positions in `sources`.
    by_source: HashMap<ResourceId, usize>,
    by_target: HashMap<Guid, Vec<Position>>,
    skipped: Vec<ResourceId>,
}

/// One field that refers to a GUID.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference<'a> {
    /// The resource that has the field.
    pub source: ResourceId,
    /// The field, such as `recipes[12].output[0].itemRef`, in the form that
    /// [`Resource::get`](crate::Resource::get) takes.
    pub path: &'a str,
    /// The GUID that it refers to.
    pub target: Guid,
    /// Whether the field holds the target's 32-bit id instead of its GUID.
    pub is_by_id: bool,
}

/// Where a link is. A game has millions, so this is small: an archive counts its resources and
/// their bytes in 32 bits.
#[derive(Clone, Copy)]
struct Position {
    source: u32,
    link: u32,
}

/// The references of one resource, in the order of its fields.
pub(crate) struct Outgoing {
    pub(crate) id: ResourceId,
    /// The paths of all links, one after another, which saves an allocation for each.
    paths: String,
    links: Vec<Link>,
}

struct Link {
    /// Nil for an id that has no known meaning.
    target: Guid,
    /// The path starts where that of the previous link ends.
    path_end: usize,
    is_by_id: bool,
}

impl Outgoing {
    pub(crate) fn new(id: ResourceId) -> Self {
        Self {
            id,
            paths: String::new(),
            links: Vec::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub(crate) fn add_guid(&mut self, path: &str, target: Guid) {
        self.add(path, target, false);
    }

    /// Adds a field with an id, and returns its position. It counts once it is
    /// [resolved](Self::resolve).
    pub(crate) fn add_id(&mut self, path: &str) -> usize {
        self.add(path, Guid::NIL, true);
        self.links.len() - 1
    }

    fn add(&mut self, path: &str, target: Guid, is_by_id: bool) {
        self.paths.push_str(path);
        self.links.push(Link {
            target,
            path_end: self.paths.len(),
            is_by_id,
        });
    }

    pub(crate) fn resolve(&mut self, position: usize, target: Guid) {
        self.links[position].target = target;
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.paths.shrink_to_fit();
        self.links.shrink_to_fit();
    }

    fn get(&self, position: usize) -> Reference<'_> {
        let link = &self.links[position];
        let previous = self.links[..position].last();
        let path_start = previous.map_or(0, |previous| previous.path_end);
        Reference {
            source: self.id,
            path: &self.paths[path_start..link.path_end],
            target: link.target,
            is_by_id: link.is_by_id,
        }
    }

    fn iter(&self) -> impl Iterator<Item = Reference<'_>> {
        let all = (0..self.links.len()).map(|position| self.get(position));
        all.filter(|reference| !reference.target.is_nil())
    }
}

impl References {
    pub(crate) fn new(sources: Vec<Outgoing>, skipped: Vec<ResourceId>) -> Self {
        let mut by_source = HashMap::with_capacity(sources.len());
        let mut by_target = HashMap::<Guid, Vec<Position>>::new();
        for (source, outgoing) in (0..).zip(&sources) {
            by_source.insert(outgoing.id, source as usize);
            for (link, &Link { target, .. }) in (0..).zip(&outgoing.links) {
                if !target.is_nil() {
                    let positions = by_target.entry(target).or_default();
                    positions.push(Position { source, link });
                }
            }
        }
        Self {
            sources,
            by_source,
            by_target,
            skipped,
        }
    }

    /// Returns the fields that refer to `guid`, in stored order.
    pub fn to(&self, guid: Guid) -> impl Iterator<Item = Reference<'_>> {
        let positions = self.by_target.get(&guid).into_iter().flatten();
        positions.map(|at| self.sources[at.source as usize].get(at.link as usize))
    }

    /// Returns the references in the resource `id`, in the order of its fields. There are none if
    /// the game has no such resource.
    pub fn from<'a>(&'a self, id: &ResourceId) -> impl Iterator<Item = Reference<'a>> + use<'a> {
        let outgoing = self.by_source.get(id).map(|&source| &self.sources[source]);
        outgoing.into_iter().flat_map(Outgoing::iter)
    }

    /// Returns the resources that were not indexed, because their types are unknown.
    pub fn skipped(&self) -> &[ResourceId] {
        &self.skipped
    }
}

impl fmt::Debug for References {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("References")
            .field("targets", &self.by_target.len())
            .field("skipped", &self.skipped.len())
            .finish_non_exhaustive()
    }
}
