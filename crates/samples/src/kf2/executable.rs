//! A made-up `GAME.EXE`: noise for the code, and tables at their real distances. They are written
//! by their offsets, and not through the library, so that the two check each other.

use gamearc_kf2::tables::labels;

use crate::Rng;

/// Where the sample's descriptions of sprites start. The tables follow them.
pub const SPRITES_AT: usize = 0x13e4;

const SHOP_0: [(usize, u16); 11] = [
    (3, 990),
    (5, 2850),
    (16, 1830),
    (22, 680),
    (23, 2950),
    (35, 780),
    (42, 1200),
    (43, 3400),
    (71, 320),
    (74, 23),
    (75, 48),
];
const WARES: [&[(usize, u16)]; 6] = [
    &SHOP_0,
    &[(1, 400), (74, 30)],
    &[(2, 1500), (75, 60)],
    &[(51, 9000), (76, 5000)],
    &[(82, 2), (117, 1)],
    &[(106, 8350), (107, 1530), (108, 13500)],
];

/// A program with a font of this width, empty tables up to `stock_at`, and then the shops.
struct Program(Vec<u8>);

impl Program {
    fn new(character_width: u8, stock_at: usize) -> Self {
        let mut program = Self(Rng::new(9).bytes(0x4800));
        program.0[..2048].fill(0);
        program.0[..8].copy_from_slice(b"PS-X EXE");
        program.0[0x18..0x1c].copy_from_slice(&0x8001_1000u32.to_le_bytes());
        program.0[0x1c..0x20].copy_from_slice(&0x4000u32.to_le_bytes());
        program.put_halfwords(0, &[0x1d, 0x7f64, 0xf0, 0, 7, 14, 0x1d, 0x7f64, 0, 0]);
        program.put(20, &[character_width, 0]);
        program.put_halfwords(228, &[0x1e, 0x7fa4, 0x48, 0xc0, 0x21, 0x21]);
        program.put(0xf0, &vec![0; stock_at + 720 - 0xf0]);

        let buying_at = stock_at + 720;
        program.put_halfwords(buying_at, &[50_000; 6 * 120]);
        for (shop, wares) in WARES.into_iter().enumerate() {
            for &(item, price) in wares {
                program.put(stock_at + 120 * shop + item, &[1]);
                program.put_halfwords(buying_at + 240 * shop + 2 * item, &[price]);
            }
        }
        let selling: Vec<u16> = (70..70 + 5 * 120).collect();
        program.put_halfwords(buying_at + 1440, &selling);
        program
    }

    fn put(&mut self, from_sprites: usize, bytes: &[u8]) {
        self.0[SPRITES_AT + from_sprites..][..bytes.len()].copy_from_slice(bytes);
    }

    fn put_halfwords(&mut self, from_sprites: usize, values: &[u16]) {
        let bytes: Vec<_> = values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect();
        self.put(from_sprites, &bytes);
    }

    fn put_us_text(&mut self, from_sprites: usize, text: &str) {
        let code_of = |character: char| match character.to_ascii_uppercase() {
            letter @ 'A'..='Z' => letter as u8 - b'A',
            digit @ '0'..='9' => digit as u8 - b'0' + 0x20,
            '\'' => 0x32,
            '■' => 0x39,
            _ => 0x7f,
        };
        let codes: Vec<_> = text.chars().map(code_of).chain([0xff]).take(24).collect();
        self.put(from_sprites, &codes);
    }
}

/// A `GAME.EXE` in the layout of the US release. Item 0 is DAGGER, and shop 0 sells item 3 for 990.
pub fn executable() -> Vec<u8> {
    let mut program = Program::new(8, 0x1c60);
    for (index, x, y, text) in [
        (0, 0, 0, ""),
        (1, 31, 19, "USE ITEM"),
        (68, 98, 120, "LOAD"),
    ] {
        program.put_halfwords(0xf0 + 28 * index, &[x, y]);
        program.put_us_text(0xf4 + 28 * index, text);
    }
    for index in 0..24 {
        let word = match index {
            0 => "WEAPON".to_owned(),
            9 => "■ BUTTON".to_owned(),
            22 => "      GOOD".to_owned(),
            _ => format!("WORD {index}"),
        };
        program.put_us_text(0xa90 + 24 * index, &word);
    }
    for index in 0..21 {
        let message = match index {
            0 => "CHECKING THE RAM CARD".to_owned(),
            20 => "PLEASE INSERT A NEW CARD".to_owned(),
            _ => format!("MESSAGE {index}"),
        };
        program.put_us_text(0xcd0 + 24 * index, &message);
    }
    for id in 0..120 {
        let name = labels::object(id).unwrap_or("A");
        program.put_us_text(0xf40 + 24 * usize::from(id), name);
    }
    for number in 0..20 {
        program.put_us_text(0x1a80 + 24 * number, labels::spell(number).unwrap());
    }
    program.0
}

/// A `GAME.EXE` in the layout of the Japanese releases, with items 0 and 11, menu 1, word 0 and
/// card message 0 in use.
pub fn japanese_executable() -> Vec<u8> {
    let mut program = Program::new(15, 0x1ad0);
    program.put_halfwords(0xf0 + 28, &[31, 19, 0x70, 0x71, 0xffff]);
    program.put_halfwords(0xa90, &[0x76, 0x77, 0xffff]);
    program.put_halfwords(0xc70, &[0x05; 10]);
    program.put_halfwords(0xdb0, &[0x100f, 0x1005, 0x002d, 0xffff]);
    let spider = [0x000c, 0x2019, 0x0001, 0x100f, 0x002d, 0xffff];
    program.put_halfwords(0xdb0 + 11 * 24, &spider);
    program.0
}
