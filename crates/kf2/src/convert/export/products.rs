//! What one item turns into, held in memory until it is that item's turn to be written.

use crate::error::Error;
use crate::game::role::Role;
use crate::game::walk::{Item, ItemPath};
use crate::warning::Warning;

/// Where a file goes.
pub(super) enum Place {
    /// Its name is that of `item`, followed by `ending`.
    NamedAfter { item: ItemPath, ending: String },
    /// It is the file `name` in a folder at the top of the export, such as `tables`.
    InTopFolder { folder: &'static str, name: String },
}

pub(super) enum Product {
    File { place: Place, bytes: Vec<u8> },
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
        let place = Place::NamedAfter {
            item: named_after.clone(),
            ending: ending.to_owned(),
        };
        self.list.push(Product::File { place, bytes });
    }

    /// Adds the file `folder/name` at the top of the export.
    pub fn write_in(&mut self, folder: &'static str, name: String, bytes: Vec<u8>) {
        let place = Place::InTopFolder { folder, name };
        self.list.push(Product::File { place, bytes });
    }

    pub fn warn(&mut self, warning: Warning) {
        self.list
            .push(Product::Warning(warning.in_item(&self.item)));
    }

    pub fn fail(&mut self, cause: Error) {
        self.list.push(Product::Fault(cause.in_item(&self.item)));
    }
}
