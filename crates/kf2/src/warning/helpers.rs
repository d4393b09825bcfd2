//! Adding context to warnings, and text that several share.

use super::Warning;

/// The cause and remedy of a warning about a missing archive.
pub(super) fn lack_of(archive: &str) -> String {
    format!(
        "there is no readable {archive} in the same folder; copy what is missing from CD/COM of \
         the disc, or export the whole disc"
    )
}

impl Warning {
    pub(crate) fn in_item(self, path: impl std::fmt::Display) -> Self {
        Self::InItem {
            path: path.to_string(),
            cause: Box::new(self),
        }
    }
}
