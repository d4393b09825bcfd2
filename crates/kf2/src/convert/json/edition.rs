//! The forms in which releases have written the tables.
//!
//! An export's record holds a fingerprint of each table's text. To recognise the tables of an older
//! export, an import has to write them as that export did.

use crate::game::tables::labels;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edition {
    /// Release 0.1.0: classes lack their drops and behaviours, and fewer records have labels.
    First,
    Current,
}

impl Edition {
    pub fn creature_label(self, model: u8) -> Option<&'static str> {
        if self == Self::Current {
            return labels::creature(model);
        }
        match model {
            6 | 7 => Some("Sting Fly"),
            16 => Some("S. Knight"),
            17 => Some("Soldier"),
            25 => Some("Giant Termite"),
            41 => Some("Cable"),
            3 | 8 | 26 | 36..=38 | 43..=49 | 52.. => None,
            _ => labels::creature(model),
        }
    }

    pub fn object_label(self, id: u16) -> Option<&'static str> {
        if self == Self::Current {
            return labels::object(id);
        }
        match id {
            195 => Some("well"),
            0..=123 | 130 | 132 | 158 | 177 | 179 | 189 | 230 | 240 | 270 | 277 | 279 | 280 => {
                labels::object(id)
            }
            _ => None,
        }
    }
}
