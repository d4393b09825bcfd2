//! What the six shops sell and buy.

use std::ops::Range;

use super::Executable;
use super::layout::{ITEM_COUNT, SHOP_COUNT};
use crate::error::{Result, check_index};
use crate::game::tables::{TableError, TableWarning};
use crate::warning::Warning;

/// The price of an item that is not on sale.
const PLACEHOLDER_PRICE: u16 = 50_000;
/// The game's list of wares has this much room, and the game does not check.
const MOST_WARES: usize = 40;
/// The game itself puts this item on sale in this shop, while the player has none.
const RESTOCKED: (usize, u8) = (3, 51);
/// The shops from this one on buy nothing.
const CRYSTAL_SHOP: usize = 4;
const LOCKSMITH: usize = 5;
/// The locksmith's prices for copies are in the row of selling prices that no shop uses.
const KEY_COPIES_ROW: usize = 4;
const KEYS: Range<u8> = 99..110;
const ALL_ITEMS: Range<u8> = 0..ITEM_COUNT as u8;

/// An item with its price.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Price {
    /// The item's id, below 120.
    pub item: u8,
    /// In gold, except that shop 4 takes Crystals.
    pub price: u16,
}

/// One shop. Shops 0 and 3 are Celffy Foss's, 1 is Raffy Foss's, 2 Al Hunt's, 4 Radd Bilheim's and
/// 5 that of Mark Wozz, the locksmith.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shop {
    /// What the player can buy: from 1 to 40 items. The game lists them by id, whatever the order
    /// here.
    pub wares: Vec<Price>,
    /// What the shop pays for each of the 120 items. It is empty for shops 4 and 5.
    pub pays: Vec<Price>,
    /// What the locksmith charges for copying each key. It is empty for the other shops.
    pub key_copies: Vec<Price>,
}

impl Executable {
    /// The six shops.
    pub fn shops(&self) -> Vec<Shop> {
        (0..SHOP_COUNT).map(|index| self.shop(index)).collect()
    }

    /// Replaces a shop's wares and prices.
    ///
    /// Fails, and changes nothing, if it has no wares or too many, if an item is listed twice or
    /// does not exist, or if `pays` or `key_copies` lists other items than before.
    pub fn set_shop(&mut self, index: usize, shop: &Shop) -> Result<Vec<Warning>> {
        check_index("shop", index, SHOP_COUNT)?;
        let old = self.shop(index);
        check_same_items("pays", &old.pays, &shop.pays)?;
        check_same_items("key_copies", &old.key_copies, &shop.key_copies)?;
        let mut warnings = Vec::new();
        if shop.wares != old.wares {
            check_wares(index, &shop.wares)?;
            warnings = self.replace_wares(index, &old.wares, &shop.wares);
        }
        for &price in &shop.pays {
            self.write_price(self.layout.selling.row(index), price);
        }
        for &price in &shop.key_copies {
            self.write_price(self.layout.selling.row(KEY_COPIES_ROW), price);
        }
        Ok(warnings)
    }

    fn shop(&self, index: usize) -> Shop {
        let layout = &self.layout;
        let stock = &self.bytes[layout.stock.row(index)];
        let mut shop = Shop {
            wares: self.prices(layout.buying.row(index), ALL_ITEMS),
            pays: Vec::new(),
            key_copies: Vec::new(),
        };
        shop.wares.retain(|ware| stock[usize::from(ware.item)] != 0);
        if index < CRYSTAL_SHOP {
            shop.pays = self.prices(layout.selling.row(index), ALL_ITEMS);
        }
        if index == LOCKSMITH {
            shop.key_copies = self.prices(layout.selling.row(KEY_COPIES_ROW), KEYS);
        }
        shop
    }

    fn replace_wares(&mut self, shop: usize, old: &[Price], new: &[Price]) -> Vec<Warning> {
        let stock = self.layout.stock.row(shop).start;
        let prices = self.layout.buying.row(shop);
        let mut warnings = Vec::new();
        for &Price { item, .. } in old {
            if new.iter().any(|ware| ware.item == item) {
                continue;
            }
            self.bytes[stock + usize::from(item)] = 0;
            if (shop, item) == RESTOCKED {
                warnings.push(TableWarning::StillOnSale { item }.into());
            } else {
                let price = PLACEHOLDER_PRICE;
                self.write_price(prices.clone(), Price { item, price });
            }
        }
        for &ware in new {
            self.bytes[stock + usize::from(ware.item)] = 1;
            self.write_price(prices.clone(), ware);
            if ware.price == PLACEHOLDER_PRICE && !old.contains(&ware) {
                warnings.push(TableWarning::PlaceholderPrice { item: ware.item }.into());
            }
        }
        warnings
    }

    fn prices(&self, row: Range<usize>, items: Range<u8>) -> Vec<Price> {
        let (prices, _) = self.bytes[row].as_chunks();
        let price_of = |item| Price {
            item,
            price: u16::from_le_bytes(prices[usize::from(item)]),
        };
        items.map(price_of).collect()
    }

    fn write_price(&mut self, row: Range<usize>, price: Price) {
        let (prices, _) = self.bytes[row].as_chunks_mut();
        prices[usize::from(price.item)] = price.price.to_le_bytes();
    }
}

fn check_same_items(list: &'static str, old: &[Price], new: &[Price]) -> Result<()> {
    let item = |price: &Price| price.item;
    if !old.iter().map(item).eq(new.iter().map(item)) {
        return Err(TableError::FixedPriceList { list }.into());
    }
    Ok(())
}

fn check_wares(shop: usize, wares: &[Price]) -> Result<()> {
    let mut is_listed = [false; ITEM_COUNT];
    for &Price { item, .. } in wares {
        check_index("item", item.into(), ITEM_COUNT)?;
        if is_listed[usize::from(item)] {
            return Err(TableError::RepeatedWare { item }.into());
        }
        is_listed[usize::from(item)] = true;
    }
    let (restocked_shop, restocked_item) = RESTOCKED;
    let game_adds_one = shop == restocked_shop && !is_listed[usize::from(restocked_item)];
    let limit = MOST_WARES - usize::from(game_adds_one);
    let found = wares.len();
    if !(1..=limit).contains(&found) {
        return Err(TableError::WareCount { found, limit }.into());
    }
    Ok(())
}
