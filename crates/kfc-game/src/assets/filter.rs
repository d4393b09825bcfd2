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

/// Selects the assets that [`Game::export_matching_assets`](crate::Game::export_matching_assets)
/// writes. An asset must have one of the filter's kinds and match one of its names.
#[derive(Debug, Clone, Default)]
pub struct AssetFilter {
    kinds: Vec<AssetKind>,
    /// In lower case.
    globs: Vec<String>,
}

impl AssetFilter {
    /// Creates a filter that matches every asset.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a kind. If no kind is added, all kinds match.
    pub fn kind(mut self, kind: AssetKind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Adds a name pattern. If no pattern is added, all names match.
    ///
    /// Case is ignored. `*` matches any number of characters, and `?` matches one. The pattern is
    /// compared with an asset's `debugName` and GUID, with the `debugName` of an image's material,
    /// and with the name of a language.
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

    /// Whether any of these names matches the filter.
    pub(super) fn takes_any(&self, names: &[&str]) -> bool {
        let is_taken = |name: &&str| {
            let name = name.to_lowercase();
            self.globs.iter().any(|glob| glob_matches(glob, &name))
        };
        self.globs.is_empty() || names.iter().any(is_taken)
    }
}
