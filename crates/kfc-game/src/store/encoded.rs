//! Which contents earlier edits encoded from which files, so that a rebuild can use them again.

use std::collections::BTreeMap;

use gamearc_core::ContentHash;
use serde::{Deserialize, Serialize};

/// Encoded textures, each under a digest of everything that its bytes depend on. A missing or
/// outdated entry only costs time.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct EncodedTextures(pub(crate) BTreeMap<String, EncodedTexture>);

impl EncodedTextures {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct EncodedTexture {
    /// The whole mip chain.
    pub(crate) content: ContentHash,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// The content that the texture had before.
    pub(crate) replaced: ContentHash,
    /// The channels of the picture that the format could not hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) lost: Option<String>,
}
