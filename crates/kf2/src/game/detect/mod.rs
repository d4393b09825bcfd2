//! Telling the formats apart.

mod identify;
mod resemble;

pub(crate) use identify::{identify, identify_as};
pub(crate) use resemble::damage;

use super::framing::table;
use crate::console::disc;
use crate::kind::Kind;

impl Kind {
    /// Detects the format of a file from its content. Returns `None` if it is in none of this
    /// crate's formats.
    ///
    /// A truncated or damaged file is still detected if its format can be recognised. Parsing it
    /// then reports the damage.
    ///
    /// ```
    /// use gamearc_kf2::{Error, Kind, t};
    ///
    /// # let archive = gamearc_samples::kf2::archive();
    /// let start = &archive[..5000];
    /// assert_eq!(Kind::detect(start), Some(Kind::T));
    /// assert!(matches!(t::Archive::parse(start), Err(Error::OutOfBounds(_))));
    /// assert_eq!(Kind::detect(b"Dear diary"), None);
    /// ```
    pub fn detect(file: &[u8]) -> Option<Self> {
        if table::is_intact(file) {
            return Some(Self::T);
        }
        if disc::resembles_image(file) {
            return Some(Self::Disc);
        }
        match identify(file).kind {
            Self::Empty => None,
            Self::Raw => resemble::resemblance(file),
            kind => Some(kind),
        }
    }
}
