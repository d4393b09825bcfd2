//! Text as the numbers of cells in the game's font.

use std::fmt::Write;

use super::Encoding;
use crate::game::tables::TableError;

/// Marks a cell without a known character in the rows below.
const NO_CHARACTER: char = '_';

/// Sixteen cells in each row.
const US_ROWS: [&str; 4] = [
    "ABCDEFGHIJKLMNOP",
    "QRSTUVWXYZ______",
    "0123456789______",
    ".,'-=/*#!■?_____",
];
const US_SPACE: u16 = 0x7f;
/// The game ignores the top bit of a byte.
const US_CELL_BITS: u16 = 0x7f;

const JAPANESE_ROWS: [&str; 17] = [
    "アイウエオカキクケコサシスセソタ",
    "チツテトナニヌネノハヒフヘホマミ",
    "ムメモヤユヨワンラリルレロー__",
    "ァィゥェォッャュョ・▶っ____",
    "あいうえおかきくけこさしすせそた",
    "ちつてとなにぬねのはひふへほまみ",
    "むめもやゆよわんらりるれろを士笛",
    "装備使売買捨武器魔法防具盾頭胴腕",
    "足剣経験値状態矢毒攻撃力体水晶薬",
    "草消回復竜王兜実月星太陽輪鎧指掘",
    "紫電雷撃鍵海賊鐘地図炎幻杖瓶真理",
    "鏡涙牢坑夫教僧兵神殿石土風光火羽",
    "導師髑髏像正常重針国個数蠍霊屋作",
    "御金銀深淵効果音楽表示方向所持戦",
    "NEWHMP12345678歩行",
    "______一目巨人首森霧除波_",
    "複製鑑定聞交換切打刺聖容量CD源",
];
const JAPANESE_SPACE: u16 = 0xff;

/// A mark that the game draws beside a kana if a bit of its code is set.
struct Mark {
    bit: u16,
    combining: char,
    plain: &'static str,
    /// Each of `plain` with the mark, as one character.
    composed: &'static str,
}

const MARKS: [Mark; 2] = [
    Mark {
        bit: 0x1000,
        combining: '\u{3099}',
        plain: "ウカキクケコサシスセソタチツテトハヒフヘホうかきくけこさしすせそたちつてとはひふへほ",
        composed: "ヴガギグゲゴザジズゼゾダヂヅデドバビブベボゔがぎぐげござじずぜぞだぢづでどばびぶべぼ",
    },
    Mark {
        bit: 0x2000,
        combining: '\u{309a}',
        plain: "ハヒフヘホはひふへほ",
        composed: "パピプペポぱぴぷぺぽ",
    },
];

/// The character of `to` at the position that `character` has in `from`.
fn translate(character: char, from: &str, to: &str) -> Option<char> {
    let position = from.chars().position(|other| other == character)?;
    to.chars().nth(position)
}

/// A text as the codes of its characters.
pub(super) struct Encoded {
    pub codes: Vec<u16>,
    pub was_capitalised: bool,
}

impl Encoding {
    /// The code that ends a text.
    pub(super) fn terminator(self) -> u16 {
        match self {
            Self::Us => 0xff,
            Self::Japanese => 0xffff,
        }
    }

    /// A code without a character becomes an escape, such as `{41}`.
    pub(super) fn decode(self, codes: &[u16]) -> String {
        let mut text = String::new();
        for &code in codes {
            match self.characters_of(code) {
                Some(characters) => text.push_str(&characters),
                // Writing to a string cannot fail.
                None => drop(write!(text, "{{{code:02X}}}")),
            }
        }
        text
    }

    pub(super) fn encode(self, text: &str) -> Result<Encoded, TableError> {
        let mut codes = Vec::new();
        let mut was_capitalised = false;
        let mut rest = text.chars();
        while let Some(character) = rest.next() {
            if character == '{' {
                let (code, after) = self.escape(rest.as_str())?;
                codes.push(code);
                rest = after.chars();
            } else if let Some(mark) = self.marks().iter().find(|mark| mark.combining == character)
                && let Some(last) = codes.last_mut()
                && *last | mark.bit != self.terminator()
            {
                *last |= mark.bit;
            } else {
                let code = self.code_of(character.to_ascii_uppercase());
                codes.push(code.ok_or(TableError::MissingCharacter { character })?);
                was_capitalised |= character.is_ascii_lowercase();
            }
        }
        Ok(Encoded {
            codes,
            was_capitalised,
        })
    }

    /// Reads what follows a `{`, and returns the code and the rest of the text.
    fn escape(self, text: &str) -> Result<(u16, &str), TableError> {
        let (digits, rest) = text.split_once('}').ok_or(TableError::InvalidEscape)?;
        let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        match u16::from_str_radix(digits, 16) {
            Ok(code) if is_hex && code < self.terminator() => Ok((code, rest)),
            _ => Err(TableError::InvalidEscape),
        }
    }

    fn characters_of(self, code: u16) -> Option<String> {
        if self == Self::Us {
            return self.character_in(code & US_CELL_BITS).map(String::from);
        }
        let Some(mark) = MARKS.iter().find(|mark| code & mark.bit != 0) else {
            return self.character_in(code).map(String::from);
        };
        let plain = self.character_in(code & !mark.bit)?;
        Some(match translate(plain, mark.plain, mark.composed) {
            Some(composed) => composed.into(),
            None => [plain, mark.combining].iter().collect(),
        })
    }

    fn character_in(self, cell: u16) -> Option<char> {
        if cell == self.space() {
            return Some(' ');
        }
        let row = self.rows().get(usize::from(cell / 16))?;
        let character = row.chars().nth(usize::from(cell % 16))?;
        (character != NO_CHARACTER).then_some(character)
    }

    fn code_of(self, character: char) -> Option<u16> {
        for mark in self.marks() {
            if let Some(plain) = translate(character, mark.composed, mark.plain) {
                return Some(self.code_of(plain)? | mark.bit);
            }
        }
        match character {
            // Editors and input methods also write no-break and ideographic spaces, and curly
            // apostrophes. The font has one cell for each kind.
            ' ' | '\u{a0}' | '\u{3000}' => Some(self.space()),
            '\u{2018}' | '\u{2019}' => self.code_of('\''),
            NO_CHARACTER => None,
            _ => {
                let mut cells = self.rows().iter().flat_map(|row| row.chars());
                Some(cells.position(|other| other == character)? as u16)
            }
        }
    }

    fn rows(self) -> &'static [&'static str] {
        match self {
            Self::Us => &US_ROWS,
            Self::Japanese => &JAPANESE_ROWS,
        }
    }

    fn space(self) -> u16 {
        match self {
            Self::Us => US_SPACE,
            Self::Japanese => JAPANESE_SPACE,
        }
    }

    fn marks(self) -> &'static [Mark] {
        match self {
            Self::Us => &[],
            Self::Japanese => &MARKS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_sixteen_cells() {
        for row in US_ROWS.iter().chain(&JAPANESE_ROWS) {
            assert_eq!(row.chars().count(), 16, "{row}");
        }
    }

    #[test]
    fn every_code_is_written_back_as_the_same_character() {
        for encoding in [Encoding::Us, Encoding::Japanese] {
            let with_any_marks =
                (0..16).flat_map(|top| (0..0x120).map(move |cell| top << 12 | cell));
            for code in with_any_marks.filter(|&code| code < encoding.terminator()) {
                let text = encoding.decode(&[code]);
                let codes = encoding.encode(&text).unwrap().codes;
                assert_eq!(codes.len(), 1);
                assert_eq!(encoding.decode(&codes), text, "{code:#x}");
            }
        }
    }
}
