//! What one item turns into, held in memory until it is that item's turn to be written.

use crate::convert::inventory::{Fingerprint, Output};
use crate::error::Error;
use crate::game::walk::ItemPath;
use crate::warning::Warning;

pub(super) struct NewFile {
    pub output: Output,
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
    /// What the item counts for in the progress, in bytes.
    pub size: usize,
    pub list: Vec<Product>,
}

impl Products {
    /// None yet.
    pub fn new(item: ItemPath, size: usize) -> Self {
        Self {
            item,
            size,
            list: Vec::new(),
        }
    }

    pub fn write(&mut self, output: &Output, bytes: Vec<u8>, fingerprint: Fingerprint) {
        self.list.push(Product::File(NewFile {
            output: output.clone(),
            bytes,
            fingerprint,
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
