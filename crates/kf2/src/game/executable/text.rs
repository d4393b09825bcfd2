//! The tables of text.

use std::ops::Range;

use super::layout::is_on_screen;
use super::{Encoding, Executable};
use crate::error::{Result, check_index};
use crate::game::tables::{TableError, TableWarning};
use crate::raw;
use crate::warning::Warning;

pub(super) const SCREEN_SIZE: [i16; 2] = [320, 240];
/// A menu record has its x and y before its text.
const POSITION_LEN: usize = 4;

/// One of the tables of text in `GAME.EXE`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextTable {
    /// Eight menus of 11 records: a title, and then ten rows.
    Menus,
    /// Equipment slots, headings and conditions.
    Words,
    /// The lines of the messages about the memory card.
    CardMessages,
    /// The names of the items, by their ids.
    Items,
    /// The names of the player's spells.
    Spells,
}

/// A record of a [`TextTable`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// Its position in the table.
    pub index: usize,
    /// With any leading and trailing spaces, which align it. A cell of the font that has no known
    /// character is written as its hexadecimal number in braces, such as `{41}`.
    pub text: String,
    /// Its x and y on the screen of 320 by 240 pixels, if it is a menu's.
    pub position: Option<[i16; 2]>,
}

impl Executable {
    /// The records of a table that the game uses.
    pub fn texts(&self, table: TextTable) -> Vec<Text> {
        let rows = self.layout.rows(table);
        let mut texts = Vec::new();
        for index in (0..rows.count).filter(|&index| self.is_used(table, index)) {
            let record = &self.bytes[rows.row(index)];
            texts.push(Text {
                index,
                text: self.encoding().decode(&self.codes(table, index)),
                position: (table == TextTable::Menus).then(|| position_in(record)),
            });
        }
        texts
    }

    /// Replaces a text, which is given as in [`Text::text`].
    ///
    /// Lower-case letters become capitals, and a US text may be too wide for its place on the
    /// screen; each of those is a warning. Fails on an unused record, a character that the font
    /// lacks, or too many characters: the most is 24 in the US release and 11 in the Japanese one,
    /// where a word cannot grow and the card messages cannot change.
    pub fn set_text(&mut self, table: TextTable, index: usize, text: &str) -> Result<Vec<Warning>> {
        self.check_used(table, index)?;
        let encoding = self.encoding();
        let encoded = encoding.encode(text)?;
        let mut warnings = Vec::new();
        if encoded.was_capitalised {
            warnings.push(TableWarning::Capitalised.into());
        }
        let old = self.codes(table, index);
        if encoding.decode(&encoded.codes) == encoding.decode(&old) {
            return Ok(warnings);
        }

        let range = self.text_range(table, index);
        let found = encoded.codes.len();
        let bytes = match encoding {
            Encoding::Us => us_record(&encoded.codes, range.len())?,
            Encoding::Japanese => japanese_record(table, &encoded.codes, old.len(), range.len())?,
        };
        self.bytes[range].copy_from_slice(&bytes);
        if encoding == Encoding::Us
            && let Some(limit) = width_on_screen(table, index)
            && found > limit
        {
            warnings.push(TableWarning::TextTooWide { found, limit }.into());
        }
        Ok(warnings)
    }

    /// Moves a record of the menus. Fails on an unused record, and on a position outside the screen
    /// or with x = 0.
    pub fn set_menu_position(&mut self, index: usize, position: [i16; 2]) -> Result<()> {
        self.check_used(TextTable::Menus, index)?;
        let [x, y] = position;
        if x == 0 || !is_on_screen(position) {
            return Err(TableError::MenuPosition { x, y }.into());
        }
        let record = &mut self.bytes[self.layout.rows(TextTable::Menus).row(index)];
        record[..POSITION_LEN].copy_from_slice(position.map(i16::to_le_bytes).as_flattened());
        Ok(())
    }

    fn check_used(&self, table: TextTable, index: usize) -> Result<()> {
        check_index("record", index, self.layout.rows(table).count)?;
        if !self.is_used(table, index) {
            return Err(TableError::UnusedText.into());
        }
        Ok(())
    }

    fn is_used(&self, table: TextTable, index: usize) -> bool {
        let record = &self.bytes[self.layout.rows(table).row(index)];
        match table {
            TextTable::Menus => position_in(record)[0] != 0,
            _ => !raw::is_blank(record),
        }
    }

    fn text_range(&self, table: TextTable, index: usize) -> Range<usize> {
        let record = self.layout.rows(table).row(index);
        match table {
            TextTable::Menus => record.start + POSITION_LEN..record.end,
            _ => record,
        }
    }

    /// The characters of a text, up to its terminator or the end of its record.
    fn codes(&self, table: TextTable, index: usize) -> Vec<u16> {
        let bytes = &self.bytes[self.text_range(table, index)];
        let mut codes: Vec<u16> = match self.encoding() {
            Encoding::Us => bytes.iter().copied().map(u16::from).collect(),
            Encoding::Japanese => raw::halfwords_of(bytes).collect(),
        };
        let terminator = self.encoding().terminator();
        if let Some(end) = codes.iter().position(|&code| code == terminator) {
            codes.truncate(end);
        }
        codes
    }
}

/// The x and y of a menu record.
pub(super) fn position_in(record: &[u8]) -> [i16; 2] {
    [0, 2].map(|at| i16::from_le_bytes([record[at], record[at + 1]]))
}

/// A text that fills its record needs no terminator.
fn us_record(codes: &[u16], len: usize) -> Result<Vec<u8>, TableError> {
    check_len(codes, len)?;
    let mut bytes: Vec<u8> = codes.iter().map(|&code| code as u8).collect();
    bytes.push(Encoding::Us.terminator() as u8);
    bytes.resize(len, 0);
    if raw::is_blank(&bytes) {
        return Err(TableError::TextOfZeros);
    }
    Ok(bytes)
}

/// The Japanese program reads past the end of a record, so there is always a terminator.
fn japanese_record(
    table: TextTable,
    codes: &[u16],
    old_count: usize,
    len: usize,
) -> Result<Vec<u8>, TableError> {
    let room = len / 2 - 1;
    let limit = match table {
        TextTable::CardMessages => return Err(TableError::ReadOnlyText),
        // The game copies only as much of a word as it originally had.
        TextTable::Words => old_count.min(room),
        _ => room,
    };
    check_len(codes, limit)?;
    let mut bytes: Vec<u8> = raw::bytes_of(codes).collect();
    bytes.extend(Encoding::Japanese.terminator().to_le_bytes());
    bytes.resize(len, 0);
    Ok(bytes)
}

fn check_len(codes: &[u16], limit: usize) -> Result<(), TableError> {
    let found = codes.len();
    if found > limit {
        return Err(TableError::TextTooLong { found, limit });
    }
    Ok(())
}

/// How many characters of a US text fit where the game draws it, if that is fewer than 24.
fn width_on_screen(table: TextTable, index: usize) -> Option<usize> {
    match (table, index) {
        (TextTable::Items | TextTable::Spells, _) => Some(20),
        (TextTable::Menus, _) => Some(16),
        (TextTable::Words, 0..=9) => Some(12),
        (TextTable::Words, 12 | 13 | 23) => Some(11),
        _ => None,
    }
}
