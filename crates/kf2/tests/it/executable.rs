//! The text and shops of `GAME.EXE`.

use gamearc_kf2::executable::{Encoding, Executable, Price, TextTable};
use gamearc_kf2::tables::{TableError, TableWarning};
use gamearc_samples::kf2::{SPRITES_AT, executable, japanese_executable};
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::tables::{differences, table_error, table_warnings};

const ITEMS: usize = SPRITES_AT + 0xf40;
const STOCK: usize = SPRITES_AT + 0x1c60;
const BUYING: usize = SPRITES_AT + 0x1f30;
const SELLING: usize = SPRITES_AT + 0x24d0;

fn us() -> Executable {
    Executable::parse(executable()).unwrap()
}

fn japanese() -> Executable {
    Executable::parse(japanese_executable()).unwrap()
}

fn text_of(game: &Executable, table: TextTable, index: usize) -> String {
    let mut texts = game.texts(table).into_iter();
    texts.find(|text| text.index == index).unwrap().text
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    let mut record = bytes.to_vec();
    record.resize(24, 0);
    record
}

#[test]
fn the_sample_has_the_games_bytes_and_they_read_as_its_text() {
    let file = executable();
    assert_eq!(file[ITEMS..][..7], [3, 0, 6, 6, 4, 0x11, 0xff]);
    assert_eq!(file[ITEMS + 7 * 24..][..2], [0, 0xff]);
    let sword = b"\x12\x04\x00\x13\x07\x32\x12\x7f\x12\x16\x0e\x11\x03\xff";
    assert_eq!(file[ITEMS + 13 * 24..][..14], *sword);
    let menu = b"\x1f\x00\x13\x00\x14\x12\x04\x7f\x08\x13\x04\x0c\xff";
    assert_eq!(file[SPRITES_AT + 0xf0 + 28..][..13], *menu);
    let button = b"\x39\x7f\x01\x14\x13\x13\x0e\x0d\xff";
    assert_eq!(file[SPRITES_AT + 0xa90 + 9 * 24..][..9], *button);

    let game = us();
    assert_eq!(game.encoding(), Encoding::Us);
    for (table, index, text) in [
        (TextTable::Items, 0, "DAGGER"),
        (TextTable::Items, 7, "A"),
        (TextTable::Items, 13, "SEATH'S SWORD"),
        (TextTable::Spells, 19, "BREATH"),
        (TextTable::Words, 0, "WEAPON"),
        (TextTable::Words, 9, "■ BUTTON"),
        (TextTable::Words, 22, "      GOOD"),
        (TextTable::CardMessages, 0, "CHECKING THE RAM CARD"),
        (TextTable::CardMessages, 20, "PLEASE INSERT A NEW CARD"),
    ] {
        assert_eq!(text_of(&game, table, index), text);
    }
    assert_eq!(game.texts(TextTable::CardMessages).len(), 21);
    let menus = game.texts(TextTable::Menus);
    let menus: Vec<_> = (menus.iter())
        .map(|menu| (menu.index, menu.position.unwrap(), menu.text.as_str()))
        .collect();
    assert_eq!(menus, [(1, [31, 19], "USE ITEM"), (68, [98, 120], "LOAD")]);
}

#[test]
fn a_text_changes_only_its_record() {
    let mut game = us();
    let warnings = game.set_text(TextTable::Items, 0, "Z9.,'-=/*#!■? {41}");
    assert!(warnings.unwrap().is_empty());
    game.set_menu_position(1, [300, 5]).unwrap();

    let mut expected = executable();
    let codes = b"\x19\x29\x30\x31\x32\x33\x34\x35\x36\x37\x38\x39\x3a\x7f\x41\xff";
    expected[ITEMS..][..24].copy_from_slice(&padded(codes));
    expected[SPRITES_AT + 0xf0 + 28..][..4].copy_from_slice(&[0x2c, 1, 5, 0]);
    assert_eq!(text_of(&game, TextTable::Items, 0), "Z9.,'-=/*#!■? {41}");
    assert_eq!(differences(&game.into_bytes(), &expected), [0; 0]);
}

#[test]
fn an_unchanged_text_keeps_its_top_bits_and_what_follows_its_end() {
    let mut file = executable();
    file[ITEMS] |= 0x80;
    file[ITEMS + 20] = 7;
    let mut game = Executable::parse(file.clone()).unwrap();
    assert_eq!(text_of(&game, TextTable::Items, 0), "DAGGER");
    game.set_text(TextTable::Items, 0, "DAGGER").unwrap();
    assert!(game.into_bytes() == file);
}

#[test]
fn capitals_and_overlong_lines_are_warnings() {
    let mut game = us();
    let warnings = game.set_text(TextTable::Items, 0, "Dolch").unwrap();
    assert_eq!(table_warnings(&warnings), [TableWarning::Capitalised]);
    assert_eq!(text_of(&game, TextTable::Items, 0), "DOLCH");
    game.set_text(TextTable::Items, 0, "L\u{2019}ARC\u{a0}2")
        .unwrap();
    assert_eq!(text_of(&game, TextTable::Items, 0), "L'ARC 2");
    for (table, index, width) in [
        (TextTable::Items, 0, 20),
        (TextTable::Spells, 0, 20),
        (TextTable::Menus, 1, 16),
        (TextTable::Words, 9, 12),
        (TextTable::Words, 23, 11),
    ] {
        let mut set = |len| table_warnings(&game.set_text(table, index, &"B".repeat(len)).unwrap());
        assert_eq!(set(width), []);
        assert!(matches!(*set(24), [TableWarning::TextTooWide { limit, .. }] if limit == width));
    }
}

#[test]
fn a_text_that_cannot_be_stored_is_refused() {
    let mut game = us();
    let mut refusal = |table, index, text: &str| table_error(game.set_text(table, index, text));
    assert!(matches!(
        refusal(TextTable::Items, 0, "Ä"),
        TableError::MissingCharacter {
            character: 'Ä', ..
        }
    ));
    assert!(matches!(
        refusal(TextTable::Items, 0, "_"),
        TableError::MissingCharacter { .. }
    ));
    assert!(matches!(
        refusal(TextTable::Items, 0, &"B".repeat(25)),
        TableError::TextTooLong { limit: 24, .. }
    ));
    for escape in ["{FF}", "{", "{}", "{G1}", "{100}", "{+1}"] {
        assert_eq!(
            refusal(TextTable::Items, 0, escape),
            TableError::InvalidEscape
        );
    }
    let zeros = "A".repeat(24);
    assert_eq!(
        refusal(TextTable::Items, 0, &zeros),
        TableError::TextOfZeros
    );
    assert_eq!(refusal(TextTable::Menus, 0, "B"), TableError::UnusedText);
    assert_eq!(
        refusal(TextTable::CardMessages, 21, "B"),
        TableError::UnusedText
    );
    for position in [[0, 0], [320, 0], [1, 240], [1, -1]] {
        let error = table_error(game.set_menu_position(1, position));
        assert!(matches!(error, TableError::MenuPosition { .. }));
    }
    assert!(game.into_bytes() == executable());
}

#[test]
fn japanese_marks_are_composed_and_decomposed() {
    let mut game = japanese();
    assert_eq!(game.encoding(), Encoding::Japanese);
    assert_eq!(text_of(&game, TextTable::Items, 0), "ダガー");
    assert_eq!(text_of(&game, TextTable::Items, 11), "スパイダー");
    assert_eq!(text_of(&game, TextTable::Words, 0), "武器");

    game.set_text(TextTable::Items, 0, "ヴハ\u{309a}\u{3000}源{F0}")
        .unwrap();
    assert_eq!(text_of(&game, TextTable::Items, 0), "ヴパ 源{F0}");
    let codes = b"\x02\x10\x19\x20\xff\x00\x0f\x01\xf0\x00\xff\xff";
    assert_eq!(game.into_bytes()[SPRITES_AT + 0xdb0..][..24], padded(codes));
}

#[test]
fn japanese_text_keeps_its_terminator_and_words_do_not_grow() {
    let mut game = japanese();
    game.set_text(TextTable::Items, 0, &"ア".repeat(11))
        .unwrap();
    let mut refusal = |table, text: &str| table_error(game.set_text(table, 0, text));
    assert!(matches!(
        refusal(TextTable::Items, &"ア".repeat(12)),
        TableError::TextTooLong { limit: 11, .. }
    ));
    assert!(matches!(
        refusal(TextTable::Words, "アアア"),
        TableError::TextTooLong { limit: 2, .. }
    ));
    assert_eq!(
        refusal(TextTable::CardMessages, "ア"),
        TableError::ReadOnlyText
    );
}

#[test]
fn a_release_that_fails_any_check_is_refused() {
    let damages: [fn(&mut Vec<u8>); 9] = [
        |file| file[0] = b'X',
        |file| file[SPRITES_AT + 8] = 8,
        |file| file.copy_within(SPRITES_AT..SPRITES_AT + 20, 2048),
        |file| file[SPRITES_AT + 20] = 9,
        |file| file[SPRITES_AT + 230] = 0,
        |file| file.truncate(SPRITES_AT + 0x2980 - 1),
        |file| file[SPRITES_AT + 0xf0 + 87 * 28 + 2] = 240,
        |file| file[STOCK + 719] = 2,
        |file| file[STOCK..BUYING].fill(0),
    ];
    for damage in damages {
        let mut file = executable();
        damage(&mut file);
        let error = table_error(Executable::parse(file));
        assert!(matches!(error, TableError::UnsupportedExecutable { .. }));
    }
    // The tables are found at the real offsets too, and may end the file.
    for (file, offset, len) in [
        (executable(), 0x543e4, 0x56d64),
        (japanese_executable(), 0x53680, 0x55e70),
    ] {
        let mut moved = [&file[..8], &vec![0; offset - 8], &file[SPRITES_AT..]].concat();
        moved.truncate(len);
        assert_eq!(Executable::parse(moved).unwrap().shops(), us().shops());
    }
}

fn pairs(prices: &[Price]) -> Vec<(u8, u16)> {
    prices.iter().map(|ware| (ware.item, ware.price)).collect()
}

#[test]
fn shops_have_their_wares_and_prices() {
    let shops = us().shops();
    assert_eq!(
        pairs(&shops[0].wares)[..3],
        [(3, 990), (5, 2850), (16, 1830)]
    );
    assert_eq!(shops[0].wares.len(), 11);
    assert_eq!(pairs(&shops[0].pays)[0], (0, 70));
    assert_eq!(pairs(&shops[4].wares), [(82, 2), (117, 1)]);
    assert_eq!(
        pairs(&shops[5].wares),
        [(106, 8350), (107, 1530), (108, 13500)]
    );
    assert!(shops[4].pays.is_empty() && shops[5].pays.is_empty());
    assert_eq!(pairs(&shops[5].key_copies)[0], (99, 70 + 4 * 120 + 99));
}

#[test]
fn a_shop_edit_changes_its_stock_and_price_bytes() {
    let mut game = us();
    let mut shops = game.shops();
    shops[1].wares[0] = Price {
        item: 14,
        price: 0x1234,
    };
    shops[1].pays[2].price = 7;
    shops[5].key_copies[10].price = 9;
    for (index, shop) in shops.iter().enumerate() {
        assert!(game.set_shop(index, shop).unwrap().is_empty());
    }

    let mut expected = executable();
    expected[STOCK + 120 + 1] = 0;
    expected[STOCK + 120 + 14] = 1;
    expected[BUYING + 240 + 2..][..2].copy_from_slice(&[0x50, 0xc3]);
    expected[BUYING + 240 + 28..][..2].copy_from_slice(&[0x34, 0x12]);
    expected[SELLING + 240 + 4..][..2].copy_from_slice(&[7, 0]);
    expected[SELLING + 4 * 240 + 218..][..2].copy_from_slice(&[9, 0]);
    assert_eq!(differences(&game.into_bytes(), &expected), [0; 0]);
}

#[test]
fn a_list_of_wares_must_fit_the_game() {
    let with_wares = |index: usize, items: &[u8], price: u16| {
        let mut game = us();
        let mut shop = game.shops().remove(index);
        shop.wares = items.iter().map(|&item| Price { item, price }).collect();
        game.set_shop(index, &shop)
    };
    let items: Vec<u8> = (0..120).collect();
    assert!(with_wares(0, &items[..40], 1).unwrap().is_empty());
    assert!(with_wares(3, &items[20..60], 1).unwrap().is_empty());
    for (shop, count, most) in [(0, 0, 40), (0, 41, 40), (3, 40, 39)] {
        let error = table_error(with_wares(shop, &items[..count], 1));
        assert!(matches!(error, TableError::WareCount { limit, .. } if limit == most));
    }
    let twice = table_error(with_wares(0, &[5, 5], 1));
    assert!(matches!(twice, TableError::RepeatedWare { item: 5, .. }));
    assert!(with_wares(0, &[120], 1).is_err());
    assert!(matches!(
        *table_warnings(&with_wares(3, &[1], 50_000).unwrap()),
        [
            TableWarning::StillOnSale { item: 51, .. },
            TableWarning::PlaceholderPrice { item: 1, .. }
        ]
    ));

    let mut shop = us().shops().remove(0);
    shop.pays.pop();
    let shorter = table_error(us().set_shop(0, &shop));
    assert!(matches!(
        shorter,
        TableError::FixedPriceList { list: "pays", .. }
    ));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_record_can_be_copied_to_another_as_text(record: [u8; 24], is_us: bool) {
        let (mut file, at) = if is_us {
            (executable(), ITEMS)
        } else {
            (japanese_executable(), SPRITES_AT + 0xdb0)
        };
        file[at..][..22].copy_from_slice(&record[..22]);
        file[at + 22..][..2].fill(0xff);
        let mut game = Executable::parse(file).unwrap();
        let text = text_of(&game, TextTable::Items, 0);
        game.set_text(TextTable::Items, 11, &text).unwrap();
        prop_assert_eq!(text_of(&game, TextTable::Items, 11), text);
    }
}
