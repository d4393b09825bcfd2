//! The text and the shops of `GAME.EXE`.

use std::fmt;

use serde_json::json;

use super::object::{self, Object, wrong};
use super::value::Value;
use super::write::entry;
use crate::error::Result;
use crate::game::executable::{Executable, Price, Shop, Text, TextTable};
use crate::game::tables::labels;
use crate::report;
use crate::warning::Warning;

const KEEPERS: [&str; 6] = [
    "Celffy Foss, in area 2",
    "Raffy Foss",
    "Al Hunt",
    "Celffy Foss, in area 4",
    "Radd Bilheim, who takes Crystals",
    "Mark Wozz, the locksmith",
];

/// One table of `GAME.EXE`. It displays as the name of its file, such as `items.json`.
///
/// ```
/// use gamearc_kf2::executable::{Executable, TextTable};
/// use gamearc_kf2::json::ExecutableTable;
///
/// let mut game = Executable::parse(gamearc_samples::kf2::executable())?;
/// let table = ExecutableTable::Text(TextTable::Items);
/// let edited = table.to_json(&game).replace("DAGGER", "DOLCH");
/// table.import(&mut game, edited.as_bytes())?;
/// assert_eq!(game.texts(TextTable::Items)[0].text, "DOLCH");
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExecutableTable {
    /// The records of a table that the game uses, with `index` and `text`; menus also have `x` and
    /// `y`.
    Text(TextTable),
    /// The shops, with the fields of [`Shop`].
    Shops,
}

impl ExecutableTable {
    /// Every table.
    pub fn all() -> impl Iterator<Item = Self> {
        let texts = [
            TextTable::Items,
            TextTable::Spells,
            TextTable::Menus,
            TextTable::Words,
            TextTable::CardMessages,
        ];
        texts.into_iter().map(Self::Text).chain([Self::Shops])
    }

    /// The text of its file.
    pub fn to_json(self, executable: &Executable) -> String {
        let records: Vec<_> = match self {
            Self::Text(table) => executable.texts(table).iter().map(text_to_json).collect(),
            Self::Shops => (executable.shops().iter().enumerate())
                .map(|(index, shop)| shop_to_json(index, shop))
                .collect(),
        };
        format!("[\n{}\n]\n", records.join(",\n"))
    }

    /// Stores the values of its file, which may be in any Unicode encoding and have comments.
    ///
    /// Fails, and changes nothing, if a record or field was added, removed or moved, or as
    /// [`Executable::set_text`] and [`Executable::set_shop`] do.
    pub fn import(self, executable: &mut Executable, file: &[u8]) -> Result<Vec<Warning>> {
        let mut edited = executable.clone();
        let warnings = match self {
            Self::Text(table) => import_texts(&mut edited, table, file)?,
            Self::Shops => import_shops(&mut edited, file)?,
        };
        *executable = edited;
        Ok(report::grouped_warnings(warnings))
    }
}

impl fmt::Display for ExecutableTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Text(TextTable::Items) => "items.json",
            Self::Text(TextTable::Spells) => "spells.json",
            Self::Text(TextTable::Menus) => "menus.json",
            Self::Text(TextTable::Words) => "words.json",
            Self::Text(TextTable::CardMessages) => "card-messages.json",
            Self::Shops => "shops.json",
        })
    }
}

fn text_to_json(text: &Text) -> String {
    let mut entries = vec![entry("index", text.index)];
    if let Some([x, y]) = text.position {
        entries.extend([entry("x", x), entry("y", y)]);
    }
    entries.push(entry("text", json!(text.text)));
    format!("  {{ {} }}", entries.join(", "))
}

fn shop_to_json(index: usize, shop: &Shop) -> String {
    let entries = [
        entry("index", index),
        entry("name", json!(KEEPERS[index])),
        entry("wares", prices_to_json(&shop.wares)),
        entry("pays", prices_to_json(&shop.pays)),
        entry("key_copies", prices_to_json(&shop.key_copies)),
    ];
    format!("  {{\n    {}\n  }}", entries.join(",\n    "))
}

fn prices_to_json(prices: &[Price]) -> String {
    if prices.is_empty() {
        return "[]".to_owned();
    }
    let mut lines = Vec::new();
    for &Price { item, price } in prices {
        let name = json!(labels::object(item.into()));
        lines.push(format!(
            r#"      {{ "item": {item}, "name": {name}, "price": {price} }}"#
        ));
    }
    format!("[\n{}\n    ]", lines.join(",\n"))
}

fn import_texts(
    executable: &mut Executable,
    table: TextTable,
    file: &[u8],
) -> Result<Vec<Warning>> {
    let texts = executable.texts(table);
    let items = object::records(file, texts.len())?;
    let mut warnings = Vec::new();
    for (old, item) in texts.iter().zip(items) {
        let place = format!("record {}", old.index);
        let result = import_text(executable, table, old, item);
        for warning in result.map_err(|cause| cause.in_item(&place))? {
            warnings.push(warning.in_item(&place));
        }
    }
    Ok(warnings)
}

fn import_text(
    executable: &mut Executable,
    table: TextTable,
    old: &Text,
    item: Value,
) -> Result<Vec<Warning>> {
    let known: &[_] = match old.position {
        Some(_) => &["index", "x", "y", "text"],
        None => &["index", "text"],
    };
    let mut object = Object::new(item, "", known)?;
    object.check_position("index", old.index)?;
    if old.position.is_some() {
        let position = [object.number("x")?, object.number("y")?];
        executable.set_menu_position(old.index, position)?;
    }
    match object.require("text")? {
        Value::Text(text) => executable.set_text(table, old.index, &text),
        other => Err(wrong("text", other, "text in quotes")),
    }
}

fn import_shops(executable: &mut Executable, file: &[u8]) -> Result<Vec<Warning>> {
    let shops = executable.shops();
    let items = object::records(file, shops.len())?;
    let mut warnings = Vec::new();
    let mut relabelled = Vec::new();
    for (index, (mut shop, item)) in shops.into_iter().zip(items).enumerate() {
        let place = format!("shop {index}");
        let in_this_shop = |cause: crate::error::Error| cause.in_item(&place);
        let names = read_shop(&mut shop, index, item).map_err(in_this_shop)?;
        if !names.iter().all(|name| is_label(name)) {
            relabelled.push(index);
        }
        for warning in executable.set_shop(index, &shop).map_err(in_this_shop)? {
            warnings.push(warning.in_item(&place));
        }
    }
    if let Some(&first) = relabelled.first() {
        let count = relabelled.len();
        warnings.push(Warning::LabelIgnored { first, count });
    }
    Ok(warnings)
}

/// Whether an export could have written `name`. The name of a ware whose item was changed is still
/// a label, and a translated one is not.
fn is_label(name: &str) -> bool {
    let is_item = |item: u8| labels::object(item.into()) == Some(name);
    KEEPERS.contains(&name) || (0..=u8::MAX).any(is_item)
}

/// Overwrites `shop`, and returns all the names that the file gives to it and its items.
fn read_shop(shop: &mut Shop, index: usize, item: Value) -> Result<Vec<String>> {
    let known = ["index", "name", "wares", "pays", "key_copies"];
    let mut object = Object::new(item, "", &known)?;
    object.check_position("index", index)?;
    let mut names = Vec::from_iter(object.label("name")?);
    shop.wares = read_prices(&mut object, "wares", &mut names)?;
    shop.pays = read_prices(&mut object, "pays", &mut names)?;
    shop.key_copies = read_prices(&mut object, "key_copies", &mut names)?;
    Ok(names)
}

fn read_prices(shop: &mut Object, key: &str, names: &mut Vec<String>) -> Result<Vec<Price>> {
    let items = match shop.require(key)? {
        Value::List(items) => items,
        other => return Err(wrong(key, other, "an array")),
    };
    let mut prices = Vec::new();
    for (position, item) in items.into_iter().enumerate() {
        let path = format!("{key}[{position}]");
        let mut object = Object::new(item, &path, &["item", "name", "price"])?;
        names.extend(object.label("name")?);
        prices.push(Price {
            item: object.number("item")?,
            price: object.number("price")?,
        });
    }
    Ok(prices)
}
