//! Choosing assets by kind and name.

use crate::query::glob_matches;

/// A kind of asset that is exported as a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AssetKind {
    /// A `UiTextureResource`, such as an item's icon.
    UiTexture,
    /// A `RenderTextureResource`.
    RenderTexture,
    /// An image of a `RenderMaterialResource`.
    MaterialTexture,
    /// A `SoundResource`.
    Sound,
    /// The strings of one language.
    Text,
}

/// Which assets [`Game::export_matching_assets`](crate::Game::export_matching_assets) writes: those
/// of any of its kinds that have any of its names.
#[derive(Debug, Clone, Default)]
pub struct AssetFilter {
    kinds: Vec<AssetKind>,
    /// In lower case.
    globs: Vec<String>,
}

impl AssetFilter {
    /// Every asset.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a kind. Without any, all kinds match.
    pub fn kind(mut self, kind: AssetKind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Adds a name in any letter case, in which `*` is any run of characters and `?` any one.
    /// Without any, all names match.
    ///
    /// An asset goes by its `debugName` and its GUID, an image also by its material's `debugName`,
    /// and text by its language.
    pub fn name(mut self, glob: &str) -> Self {
        self.globs.push(glob.to_lowercase());
        self
    }

    pub(super) fn takes_all(&self) -> bool {
        self.kinds.is_empty() && self.globs.is_empty()
    }

    pub(super) fn takes_kind(&self, kind: AssetKind) -> bool {
        self.kinds.is_empty() || self.kinds.contains(&kind)
    }

    /// Whether it takes an asset that goes by these names.
    pub(super) fn takes_any(&self, names: &[&str]) -> bool {
        let is_taken = |name: &&str| {
            let name = name.to_lowercase();
            self.globs.iter().any(|glob| glob_matches(glob, &name))
        };
        self.globs.is_empty() || names.iter().any(is_taken)
    }
}
