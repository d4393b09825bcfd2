//! The text and the shops in `GAME.EXE`, for the US and Japanese releases.
//!
//! ```
//! use gamearc_kf2::executable::{Executable, Price, TextTable};
//!
//! # let file = gamearc_samples::kf2::executable();
//! let mut game = Executable::parse(file)?;
//! assert_eq!(game.texts(TextTable::Items)[0].text, "DAGGER");
//! let mut warnings = game.set_text(TextTable::Items, 0, "DOLCH")?;
//!
//! let mut shop = game.shops().remove(0);
//! shop.wares.push(Price { item: 14, price: 9000 });
//! warnings.extend(game.set_shop(0, &shop)?);
//!
//! assert!(warnings.is_empty());
//! let file = game.into_bytes();
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```
//!
//! The tables are found by the bytes before them, so a file that was edited before opens too. No
//! table moves or changes its size.

mod font;
mod layout;
mod shops;
mod text;

use std::fmt;

use self::layout::Layout;
pub use self::shops::{Price, Shop};
pub use self::text::{Text, TextTable};
use crate::error::Result;

/// How the text of a release is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// One byte for each character: capitals, digits and some punctuation.
    Us,
    /// Two bytes for each character: kana and about 130 kanji.
    Japanese,
}

/// `GAME.EXE`, with its tables located.
#[derive(Clone)]
pub struct Executable {
    bytes: Vec<u8>,
    layout: Layout,
}

impl Executable {
    /// Finds the tables. Fails with
    /// [`UnsupportedExecutable`](crate::tables::TableError::UnsupportedExecutable) for any file
    /// in which they are not as in the US or Japanese release, such as the European one.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let layout = Layout::find(&bytes)?;
        Ok(Self { bytes, layout })
    }

    /// How its text is stored.
    pub fn encoding(&self) -> Encoding {
        self.layout.encoding
    }

    /// The file. Every byte that was not edited is as it was read.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Whether `file` starts like any PlayStation program.
pub(crate) fn is_program(file: &[u8]) -> bool {
    file.starts_with(b"PS-X EXE")
}

impl fmt::Debug for Executable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Executable")
            .field("encoding", &self.encoding())
            .finish_non_exhaustive()
    }
}
