//! Making sure that each field of a struct is given once.

use gamearc_core::text::wording;

use crate::registry::Registry;
use crate::registry::node::{Member, Members, Node};
use crate::{Error, ErrorKind};

/// Which fields of a struct have been given.
pub(crate) struct GivenFields<'a> {
    members: &'a [Member],
    /// The fields before this position came in order, which needs no other bookkeeping.
    in_order: usize,
    /// For each field, whether it came after the order was broken. It is empty until then.
    out_of_order: Vec<bool>,
}

impl<'a> GivenFields<'a> {
    #[inline]
    pub(crate) fn new(members: &'a Members) -> Self {
        Self {
            members: &members.all,
            in_order: 0,
            out_of_order: Vec::new(),
        }
    }

    /// Whether no field has been given yet.
    pub(crate) fn is_empty(&self) -> bool {
        self.in_order == 0 && self.out_of_order.is_empty()
    }

    /// The field that comes next, as long as the order holds.
    #[inline]
    pub(crate) fn expected(&self) -> Option<&'a Member> {
        if !self.out_of_order.is_empty() {
            return None;
        }
        self.members.get(self.in_order)
    }

    /// Marks the [`expected`](Self::expected) field as given.
    #[inline]
    pub(crate) fn claim_expected(&mut self) {
        self.in_order += 1;
    }

    /// Marks the field `name` of the struct `owner` as given, and returns it.
    ///
    /// A struct can repeat the name of an inherited field, so the first that is missing is meant.
    pub(crate) fn claim(
        &mut self,
        name: &str,
        registry: &Registry,
        owner: &Node,
    ) -> Result<&'a Member, Error> {
        if let Some(member) = self.expected()
            && *member.name == *name
        {
            self.claim_expected();
            return Ok(member);
        }
        let mut exists = false;
        for (position, member) in self.members.iter().enumerate() {
            if *member.name != *name {
                continue;
            }
            if self.is_missing(position) {
                self.out_of_order.resize(self.members.len(), false);
                self.out_of_order[position] = true;
                return Ok(member);
            }
            exists = true;
        }
        if exists {
            Err(ErrorKind::RepeatedField(name.to_owned()).into())
        } else {
            Err(registry.unknown_field(owner, self.members, name))
        }
    }

    fn is_missing(&self, position: usize) -> bool {
        position >= self.in_order && self.out_of_order.get(position) != Some(&true)
    }

    /// Refuses a struct that lacks any field.
    #[inline]
    pub(crate) fn require_all(&self, registry: &Registry, owner: &Node) -> Result<(), Error> {
        let mut unordered = self.in_order..self.members.len();
        if unordered.any(|position| self.is_missing(position)) {
            return Err(self.missing_fields(registry, owner));
        }
        Ok(())
    }

    #[cold]
    fn missing_fields(&self, registry: &Registry, owner: &Node) -> Error {
        let missing = (0..self.members.len()).filter(|&position| self.is_missing(position));
        let names = missing.map(|position| &*self.members[position].name);
        Error::from(ErrorKind::MissingFields {
            owner: registry.name_of(owner),
            names: wording::listed(names),
        })
    }
}
