//! Which GUID each 32-bit id means.

use std::collections::{HashMap, HashSet};

use gamearc_core::Guid;

/// The fields in which an id has a certain meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Everywhere,
    /// The paired fields with this name. The id of a workshop can be a small number, which means
    /// something else in other fields.
    Field(&'static str),
}

/// An id that was found beside its GUID.
pub(super) struct Meaning {
    pub(super) scope: Scope,
    pub(super) id: u32,
    pub(super) guid: Guid,
}

/// An id whose meaning is to be looked up.
pub(super) enum Id {
    Alone(u32),
    Paired {
        id: u32,
        /// The name of its field.
        field: &'static str,
        /// The GUID beside it, which may be nil.
        beside: Guid,
    },
}

#[derive(Default)]
pub(super) struct Meanings {
    first: HashMap<(Scope, u32), Guid>,
    /// Every meaning, including those of ids that have several.
    all: HashSet<(u32, Guid)>,
    /// The GUID of each resource, by its hash. There are so many that an id alone would too often
    /// match one by chance.
    resources: HashMap<u32, Guid>,
}

impl Meanings {
    pub(super) fn add(&mut self, &Meaning { scope, id, guid }: &Meaning) {
        self.first.entry((scope, id)).or_insert(guid);
        self.all.insert((id, guid));
    }

    pub(super) fn add_resource(&mut self, guid: Guid) {
        self.resources.entry(guid.hash32()).or_insert(guid);
    }

    /// What an id refers to. `None` if that is unknown, or if the GUID beside it says the same.
    pub(super) fn target_of(&self, id: &Id) -> Option<Guid> {
        let target = match *id {
            Id::Alone(id) => self.first.get(&(Scope::Everywhere, id)),
            Id::Paired { id, beside, .. } if self.all.contains(&(id, beside)) => None,
            Id::Paired { id, field, .. } => self
                .first
                .get(&(Scope::Field(field), id))
                .or_else(|| self.first.get(&(Scope::Everywhere, id)))
                .or_else(|| self.resources.get(&id)),
        };
        target.copied()
    }
}
