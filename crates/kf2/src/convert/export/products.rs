//! What one item turns into, held in memory until it is that item's turn to be written.

use super::naming::Destination;
use crate::convert::import::Fingerprint;
use crate::error::Error;
use crate::game::role::Role;
use crate::game::walk::{Item, ItemPath};
use crate::warning::Warning;

pub(super) struct NewFile {
    pub destination: Destination,
    pub bytes: Vec<u8>,
    pub fingerprint: Fingerprint,
}

pub(super) enum Product {
    File(NewFile),
    Warning(Warning),
    Fault(Error),
}

/// The files and messages of one item, in the order in which they arose.
pub(super) struct Products {
    pub item: ItemPath,
    pub role: Option<Role>,
    /// What the item counts for in the progress, in bytes.
    pub size: usize,
    pub list: Vec<Product>,
}

impl Products {
    /// None yet, for something that the walk does not count.
    pub fn at(item: ItemPath, role: Option<Role>) -> Self {
        Self {
            item,
            role,
            size: 0,
            list: Vec::new(),
        }
    }

    /// None yet, for an item of the walk.
    pub fn of(item: Item<'_>) -> Self {
        Self {
            size: item.bytes().len(),
            ..Self::at(item.path().clone(), item.role())
        }
    }

    /// Adds a file whose name is that of `named_after`, followed by `ending`.
    pub fn write(&mut self, named_after: &ItemPath, ending: &str, bytes: Vec<u8>) {
        self.write_to(Destination::named_after(named_after, ending), bytes);
    }

    pub fn write_to(&mut self, destination: Destination, bytes: Vec<u8>) {
        let (Destination::NamedAfter { ending: name, .. } | Destination::InTopFolder { name, .. }) =
            &destination;
        self.list.push(Product::File(NewFile {
            fingerprint: Fingerprint::of_file(name, &bytes),
            destination,
            bytes,
        }));
    }

    pub fn warn(&mut self, warning: Warning) {
        self.list
            .push(Product::Warning(warning.in_item(&self.item)));
    }

    pub fn fail(&mut self, cause: Error) {
        self.list.push(Product::Fault(cause.in_item(&self.item)));
    }
}
