//! An entry of an archive in a form that a viewer can show.

use gamearc_core::Image;

use crate::Audio;

/// The contents of an archive's entry, in a form that does not depend on the game.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoded {
    /// One picture or several, such as the textures of a material or a picture in each palette.
    Images(Vec<Image>),
    /// One sound or several, such as the samples of a bank.
    Sounds(Vec<Audio>),
    /// A model as a binary glTF file (`.glb`).
    Glb(Vec<u8>),
    /// A table or a typed resource as JSON text.
    Json(String),
    /// Plain text.
    Text(String),
    /// Data that has no decoder, or that is itself an archive. Read its bytes instead.
    Bytes,
}

impl Decoded {
    /// [`Text`](Self::Text) if `bytes` are UTF-8 without control characters other than tabs and
    /// line ends, and otherwise [`Bytes`](Self::Bytes).
    #[doc(hidden)]
    pub fn text_or_bytes(bytes: &[u8]) -> Self {
        let is_text = |character: char| !character.is_control() || character.is_ascii_whitespace();
        match str::from_utf8(bytes) {
            Ok(text) if !text.is_empty() && text.chars().all(is_text) => Self::Text(text.into()),
            _ => Self::Bytes,
        }
    }
}
