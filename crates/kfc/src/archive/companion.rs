//! What gamearc's other crates need to keep with an archive, and to know about its stock form.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use gamearc_core::fs;

use super::Archive;
use crate::{Index, Resource};

/// A value that is dropped with the archive, so that it holds no file open after that.
#[derive(Default)]
pub(super) struct Companion(Mutex<Option<Arc<dyn Any + Send + Sync>>>);

/// The index from before the first patch. It is for gamearc's own crates.
#[doc(hidden)]
#[derive(Debug)]
pub struct StockIndex(pub Index<Vec<u8>>);

impl StockIndex {
    /// Whether no patch has replaced or added `resource`. Patches only append, so a resource that
    /// was replaced has another offset.
    pub fn has_unchanged(&self, resource: Resource) -> bool {
        let stock = self.0.resource(&resource.id());
        stock.is_some_and(|stock| stock.offset() == resource.offset())
    }
}

impl Archive {
    /// The value that `make` gave on the first call. The facade keeps the game's types here, which
    /// this crate cannot name and which are too costly to read for every entry.
    #[doc(hidden)]
    pub fn companion<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let slot = &self.companion.0;
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = slot.clone().and_then(|value| value.downcast().ok()) {
            return known;
        }
        let value = Arc::new(make());
        *slot = Some(value.clone());
        value
    }

    /// The archive's backup, if it has a readable one of its own build.
    #[doc(hidden)]
    pub fn stock_index(&self) -> Option<StockIndex> {
        let stock = Index::parse(fs::read(self.backup_path()).ok()?).ok()?;
        (stock.build() == self.index().build()).then_some(StockIndex(stock))
    }
}
