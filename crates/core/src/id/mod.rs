//! Enshrouded's identifiers and their text forms.

mod content;
mod guid;
mod resource;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "uuid")]
mod uuid;

pub use content::ContentHash;
pub use guid::Guid;
pub use resource::{ResourceId, TypeHash};

use crate::text::wording::shortened;

/// An error returned when text cannot be parsed as an id.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{found:?} is not {expected}")]
pub struct ParseIdError {
    found: String,
    expected: &'static str,
}

impl ParseIdError {
    fn new(found: &str, expected: &'static str) -> Self {
        Self {
            found: shortened(found, 80),
            expected,
        }
    }
}

/// Prints an id the same way for `{:?}` as for `{}`.
macro_rules! debug_as_display {
    ($($id:ty),*) => {$(
        impl std::fmt::Debug for $id {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}
debug_as_display!(ContentHash, Guid, ResourceId, TypeHash);
