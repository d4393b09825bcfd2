//! Finding the tables in `GAME.EXE`.

use std::ops::Range;

use super::text::{SCREEN_SIZE, position_in};
use super::{Encoding, TextTable, is_program};
use crate::error::Result;
use crate::game::tables::TableError;

/// The start of the descriptions of the menus' sprites, which come just before the tables. They
/// hold no text, so a translation does not change them.
const SPRITES_START: [u8; 20] = [
    0x1d, 0x00, 0x64, 0x7f, 0xf0, 0x00, 0x00, 0x00, 0x07, 0x00, 0x0e, 0x00, 0x1d, 0x00, 0x64, 0x7f,
    0x00, 0x00, 0x00, 0x00,
];
const SPRITES_END: [u8; 12] = [
    0x1e, 0x00, 0xa4, 0x7f, 0x48, 0x00, 0xc0, 0x00, 0x21, 0x00, 0x21, 0x00,
];
const SPRITES_LEN: usize = 240;

pub(super) const ITEM_COUNT: usize = 120;
pub(super) const SHOP_COUNT: usize = 6;

/// A table of records of one length.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    start: usize,
    pub count: usize,
    len: usize,
}

impl Rows {
    /// Where a record is in the file.
    pub fn row(self, index: usize) -> Range<usize> {
        let start = self.start + index * self.len;
        start..start + self.len
    }

    fn all(self) -> Range<usize> {
        self.start..self.start + self.count * self.len
    }

    /// The table that starts where this one ends.
    fn followed_by(self, count: usize, len: usize) -> Self {
        let start = self.all().end;
        Self { start, count, len }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub encoding: Encoding,
    menus: Rows,
    words: Rows,
    card_messages: Rows,
    items: Rows,
    spells: Rows,
    /// For each shop, a byte for each item.
    pub stock: Rows,
    /// For each shop, 16 bits for each item.
    pub buying: Rows,
    /// Five rows of 16 bits for each item.
    pub selling: Rows,
}

impl Layout {
    pub fn find(file: &[u8]) -> Result<Self> {
        Self::checked(file).map_err(|reason| TableError::UnsupportedExecutable { reason }.into())
    }

    pub fn rows(&self, table: TextTable) -> Rows {
        match table {
            TextTable::Menus => self.menus,
            TextTable::Words => self.words,
            TextTable::CardMessages => self.card_messages,
            TextTable::Items => self.items,
            TextTable::Spells => self.spells,
        }
    }

    fn checked(file: &[u8]) -> Result<Self, &'static str> {
        const CUT_SHORT: &str = "it ends before its tables do";
        if !is_program(file) {
            return Err("it does not start with PS-X EXE");
        }
        let start = find_sprites(file)?;
        let sprites = file.get(start..start + SPRITES_LEN).ok_or(CUT_SHORT)?;
        // The width of a character comes next.
        let encoding = match sprites[SPRITES_START.len()..] {
            [8, 0, ..] => Encoding::Us,
            [15, 0, ..] => Encoding::Japanese,
            _ => return Err("its font has an unknown size"),
        };
        if !sprites.ends_with(&SPRITES_END) {
            return Err("the bytes before its tables are not the known ones");
        }

        let layout = Self::at(start + SPRITES_LEN, encoding);
        if layout.selling.all().end > file.len() {
            return Err(CUT_SHORT);
        }
        let mut menus = file[layout.menus.all()].chunks(layout.menus.len);
        if !menus.all(|menu| is_on_screen(position_in(menu))) {
            return Err("a menu is positioned outside the screen");
        }
        if file[layout.stock.all()].iter().max() != Some(&1) {
            return Err("its shops are not where they should be");
        }
        Ok(layout)
    }

    /// The tables follow one another without gaps.
    fn at(start: usize, encoding: Encoding) -> Self {
        let (word_len, card_message_count) = match encoding {
            Encoding::Us => (24, 26),
            Encoding::Japanese => (20, 16),
        };
        let menus = Rows {
            start,
            count: 88,
            len: 28,
        };
        let words = menus.followed_by(24, word_len);
        let card_messages = words.followed_by(card_message_count, word_len);
        let items = card_messages.followed_by(ITEM_COUNT, 24);
        let spells = items.followed_by(20, 24);
        let stock = spells.followed_by(SHOP_COUNT, ITEM_COUNT);
        let buying = stock.followed_by(SHOP_COUNT, 2 * ITEM_COUNT);
        let selling = buying.followed_by(SHOP_COUNT - 1, 2 * ITEM_COUNT);
        Self {
            encoding,
            menus,
            words,
            card_messages,
            items,
            spells,
            stock,
            buying,
            selling,
        }
    }
}

fn find_sprites(file: &[u8]) -> Result<usize, &'static str> {
    let offsets = (0..file.len()).step_by(4);
    let mut matches = offsets.filter(|&offset| file[offset..].starts_with(&SPRITES_START));
    match (matches.next(), matches.next()) {
        (Some(offset), None) => Ok(offset),
        (None, _) => Err("its tables of text were not found"),
        (Some(_), Some(_)) => Err("the bytes that mark its tables occur more than once"),
    }
}

pub(super) fn is_on_screen([x, y]: [i16; 2]) -> bool {
    let [width, height] = SCREEN_SIZE;
    (0..width).contains(&x) && (0..height).contains(&y)
}
