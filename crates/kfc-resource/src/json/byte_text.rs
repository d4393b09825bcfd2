//! Bytes as decimal numbers. Most of a game's JSON is arrays of them.
//!
//! Whether a byte has one, two or three digits is as good as random, so a branch on that would
//! often be mispredicted. Writing uses a table instead, and reading uses arithmetic.

/// A byte's digits with `, ` after them, in a block that is copied whole.
#[derive(Clone, Copy)]
pub(super) struct ByteText(pub(super) [u8; 8]);

impl ByteText {
    #[inline]
    pub(super) fn of(byte: u8) -> &'static Self {
        static TABLE: [ByteText; 256] = {
            let mut table = [ByteText([0; 8]); 256];
            let mut byte = 0;
            while byte < 256 {
                table[byte] = ByteText::new(byte as u8);
                byte += 1;
            }
            table
        };
        &TABLE[usize::from(byte)]
    }

    /// The block's last byte holds the number of digits.
    const fn new(byte: u8) -> Self {
        let hundreds = b'0' + byte / 100;
        let tens = b'0' + byte / 10 % 10;
        let ones = b'0' + byte % 10;
        Self(match byte {
            0..10 => [ones, b',', b' ', 0, 0, 0, 0, 1],
            10..100 => [tens, ones, b',', b' ', 0, 0, 0, 2],
            _ => [hundreds, tens, ones, b',', b' ', 0, 0, 3],
        })
    }

    #[inline]
    pub(super) fn digit_count(self) -> u8 {
        self.0[7]
    }
}

/// A byte that was read from a text.
pub(super) struct ScannedByte {
    pub(super) value: u8,
    /// The length of its digits, its comma and the space after that, if there is one.
    pub(super) len: usize,
}

/// Reads one to three digits and a comma from the start of `text`.
///
/// It is `None` for any other spelling, for a number above 255, and within eight bytes of the end.
/// The comments follow the text `42, 7`, and show a word's bytes lowest first.
#[inline]
pub(super) fn byte_and_comma(text: &[u8]) -> Option<ScannedByte> {
    let word = u64::from_le_bytes(*text.first_chunk()?);
    let first_four = word as u32;

    // Bit 4 is set in a digit and clear in a comma. The extra mark caps the count at three.
    let non_digits = !first_four & 0x1010_1010;
    let digit_count = (non_digits | (1 << 31)).trailing_zeros() / 8;

    // Turn the digits into their values, and push what follows them out of the word: [0, 0, 4, 2].
    let values = first_four ^ u32::from_le_bytes(*b"0000");
    let digits = (values << 8).unbounded_shl(8 * (3 - digit_count));
    let hundreds = (digits >> 8) & 0xff;
    let tens = (digits >> 16) & 0xff;
    let ones = digits >> 24;
    let value = 100 * hundreds + 10 * tens + ones;

    // Other characters have bit 4 too. Only 0 to 9 stay below 16 when 6 is added.
    let are_digits = (digits | digits.wrapping_add(0x0606_0606)) & 0xf0f0_f0f0 == 0;
    let after_digits = word >> (8 * digit_count);
    let has_comma = after_digits as u8 == b',';
    let has_space = (after_digits >> 8) as u8 == b' ';

    let is_byte = are_digits && digit_count > 0 && has_comma && value < 256;
    is_byte.then_some(ScannedByte {
        value: value as u8,
        len: digit_count as usize + 1 + usize::from(has_space),
    })
}
