//! RTIM: the game's stream of textures.

mod pairs;
mod replace;
mod sharing;
mod stream;

use gamearc_core::Image;

use self::pairs::pairs;
pub(crate) use self::replace::Replaced;
use self::stream::Filler;
pub(crate) use self::stream::{resembles_rtim, rtim_len};

use crate::console::picture::{Block, Picture};
use crate::error::Result;
use crate::warning::Warning;

/// The game's texture stream: blocks to copy into video memory, one after another.
///
/// The file does not say which blocks are palettes. [`pictures`](Self::pictures) pairs them as the
/// game's files do.
///
/// ```
/// # let file = gamearc_samples::kf2::rtim();
/// let textures = gamearc_kf2::Rtim::parse(&file)?;
/// for picture in textures.pictures() {
///     assert_eq!(picture.to_image()?.width(), picture.width());
/// }
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rtim {
    blocks: Vec<Block>,
    fillers: Vec<Filler>,
    trailing: Vec<u8>,
}

impl Rtim {
    /// A stream of these blocks.
    pub fn new(blocks: Vec<Block>) -> Self {
        Self {
            blocks,
            ..Self::default()
        }
    }

    /// Reads up to the terminator. What follows it is preserved, so that
    /// [`to_bytes`](Self::to_bytes) gives the same file.
    ///
    /// Fails if there is no terminator, or a rectangle is malformed or outside video memory.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let contents = stream::read(file)?;
        Ok(Self {
            blocks: contents.blocks,
            fillers: contents.fillers,
            trailing: file[contents.end..].to_vec(),
        })
    }

    /// Encodes the stream, with a gap wherever a header or row would cross a multiple of 32 KiB.
    /// Fails on a block that is outside video memory or empty. The game would hang on an empty one.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut file = stream::write(&self.blocks, &self.fillers)?;
        file.extend(&self.trailing);
        Ok(file)
    }

    /// The blocks in the order of loading. Where they overlap, the last wins.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks, for editing.
    pub fn blocks_mut(&mut self) -> &mut Vec<Block> {
        &mut self.blocks
    }

    /// Each row of 16 colours with the 4-bit picture after it, or of 256 with an 8-bit one.
    /// A block that is in no such pair is shown as a 16-bit picture.
    pub fn pictures(&self) -> impl Iterator<Item = Picture<'_>> {
        pairs(&self.blocks).map(|pair| pair.picture(&self.blocks))
    }

    /// The `index`th of the [`pictures`](Self::pictures).
    pub fn picture(&self, index: usize) -> Option<Picture<'_>> {
        self.pictures().nth(index)
    }

    /// Replaces the `index`th of the [`pictures`](Self::pictures), as
    /// [`Tim::replace_image`](crate::Tim::replace_image) does, and fails as that does.
    ///
    /// A *copy* is a block with the same place in video memory and the same contents. Only the last
    /// copy would show, so all follow the edit:
    ///
    /// - If all pixels of each old index still have one colour, only the palette changes. Pictures
    ///   with the same pixels and another palette stay as they are.
    /// - Otherwise every copy of the pixels gets the new ones, and its own palette the colours that
    ///   are new.
    /// - Every copy of a changed palette gets the new colours. They go only into entries that no
    ///   other picture with that palette uses. If too few are free, the nearest colours are taken
    ///   under the `quantize` feature, and the picture is refused without it.
    ///
    /// A different picture never changes, even in the same place: see [`Warning::SharedVram`].
    pub fn replace_image(&mut self, index: usize, image: &Image) -> Result<Vec<Warning>> {
        let replaced = self.replace_images(&[(index, image)]).swap_remove(0)?;
        Ok(replaced.warnings)
    }

    /// Replaces several pictures, each given by its index, and says what became of each. The
    /// colours of those that share a palette are fitted into it together.
    pub(crate) fn replace_images(&mut self, edits: &[(usize, &Image)]) -> Vec<Result<Replaced>> {
        replace::replace_images(&mut self.blocks, edits)
    }
}
