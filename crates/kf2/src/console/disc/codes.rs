//! A raw sector, with its error detection code (EDC) and error correction code (ECC).

use std::ops::Range;

use crc::{CRC_32_CD_ROM_EDC, Crc, Table};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::sectors::{SECTOR, SYNC};
use crate::raw::is_blank;

pub(super) const RAW_LEN: usize = 2352;
/// The subheader is stored twice.
pub(super) const SUBHEADER_LEN: usize = 2 * size_of::<Subheader>();

// The bits of a submode.
pub(super) const END_OF_RECORD: u8 = 0x01;
pub(super) const DATA: u8 = 0x08;
pub(super) const FORM2: u8 = 0x20;
pub(super) const REAL_TIME: u8 = 0x40;
pub(super) const END_OF_FILE: u8 = 0x80;

const ADDRESS: Range<usize> = 12..15;
const MODE_AT: usize = 15;
const SUBHEADER: Range<usize> = 16..16 + SUBHEADER_LEN;
const EDC_LEN: usize = 4;
const ECC_AT: usize = 2076;
/// Sector 0 has the address of two seconds.
const LEAD_IN: u64 = 150;

/// The ECC takes the sector from its address on as rows of this many bytes. Each column is a P
/// word.
const P_WORDS: usize = 86;
const P_ROWS: usize = 24;
/// The Q words run diagonally through those rows and the two of P parity.
const Q_WORDS: usize = 52;
const Q_ROWS: usize = 43;

static EDC: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_CD_ROM_EDC);

/// How a track's sectors are encoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    One = 1,
    /// With a subheader, as on every PlayStation disc.
    Two = 2,
}

impl Mode {
    /// The position of the 2048 bytes of data in a raw sector.
    pub fn data(self) -> Range<usize> {
        match self {
            Self::One => SUBHEADER.start..SUBHEADER.start + SECTOR,
            Self::Two => SUBHEADER.end..SUBHEADER.end + SECTOR,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Subheader {
    pub file: u8,
    pub channel: u8,
    pub submode: u8,
    pub coding: u8,
}

/// What a check of one sector finds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    Intact,
    /// Its codes are zeros, as some tools leave them.
    WithoutCodes,
    /// This part of it is wrong.
    Wrong(&'static str),
}

#[derive(Clone)]
pub(super) struct RawSector {
    pub bytes: [u8; RAW_LEN],
    mode: Mode,
}

impl RawSector {
    /// Sector `number`, with nothing but zeros after its address and mode.
    pub fn empty(mode: Mode, number: u64) -> Self {
        let mut bytes = [0; RAW_LEN];
        bytes[..SYNC.len()].copy_from_slice(SYNC);
        bytes[ADDRESS].copy_from_slice(&address(number));
        bytes[MODE_AT] = mode as u8;
        Self { bytes, mode }
    }

    pub fn data_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.mode.data()]
    }

    /// Sets both copies of the subheader. Mode 1 has none.
    pub fn set_subheader(&mut self, subheader: Subheader) {
        if self.mode == Mode::Two {
            self.bytes[SUBHEADER].copy_from_slice([subheader; 2].as_bytes());
        }
    }

    fn is_form2(&self) -> bool {
        let submode = self.bytes[SUBHEADER.start + std::mem::offset_of!(Subheader, submode)];
        self.mode == Mode::Two && submode & FORM2 != 0
    }

    /// The bytes that the EDC covers. It follows them.
    fn checked_part(&self) -> Range<usize> {
        match self.mode {
            Mode::One => 0..self.mode.data().end,
            Mode::Two if self.is_form2() => SUBHEADER.start..RAW_LEN - EDC_LEN,
            Mode::Two => SUBHEADER.start..self.mode.data().end,
        }
    }

    /// Computes the EDC and, except in Form 2, the ECC.
    pub fn update_codes(&mut self) {
        let checked = self.checked_part();
        let edc = EDC.checksum(&self.bytes[checked.clone()]);
        self.bytes[checked.end..][..EDC_LEN].copy_from_slice(&edc.to_le_bytes());
        if self.is_form2() {
            return;
        }
        self.bytes[checked.end + EDC_LEN..ECC_AT].fill(0);

        // In Mode 2 the ECC takes the address and the mode as zeros.
        let header = ADDRESS.start..SUBHEADER.start;
        let mut covered = self.bytes;
        if self.mode == Mode::Two {
            covered[header.clone()].fill(0);
        }
        write_ecc(&mut covered[header.start..]);
        self.bytes[ECC_AT..].copy_from_slice(&covered[ECC_AT..]);
    }

    /// Whether the EDC matches the data. Form 2 may leave it out.
    pub fn has_valid_edc(&self) -> bool {
        let checked = self.checked_part();
        let stored = &self.bytes[checked.end..][..EDC_LEN];
        let computed = EDC.checksum(&self.bytes[checked]).to_le_bytes();
        stored == computed || (self.is_form2() && is_blank(stored))
    }

    /// Checks the sector, which should be sector `number`.
    pub fn condition(&self, number: u64) -> Condition {
        if !self.bytes.starts_with(SYNC) {
            return Condition::Wrong("sync pattern");
        }
        if self.bytes[ADDRESS] != address(number) {
            return Condition::Wrong("address");
        }
        let mut right = self.clone();
        right.update_codes();
        let edc_at = self.checked_part().end;
        let codes = &self.bytes[edc_at..];
        let right_codes = &right.bytes[edc_at..];
        // Form 2 may leave out its EDC.
        if codes == right_codes || (self.is_form2() && is_blank(codes)) {
            Condition::Intact
        } else if is_blank(codes) {
            Condition::WithoutCodes
        } else if codes[..EDC_LEN] != right_codes[..EDC_LEN] {
            Condition::Wrong("EDC")
        } else {
            Condition::Wrong("ECC")
        }
    }
}

/// The minutes, seconds and frames of a sector, each as two decimal digits.
fn address(number: u64) -> [u8; 3] {
    let frames = number + LEAD_IN;
    let seconds = frames / 75;
    [seconds / 60, seconds % 60, frames % 75].map(|value| (value / 10 * 16 + value % 10) as u8)
}

/// Fills in the P and then the Q parity of a sector that starts at its address.
fn write_ecc(sector: &mut [u8]) {
    let (covered, parity) = sector.split_at_mut(P_ROWS * P_WORDS);
    let mut p = Words::<P_WORDS>::new();
    for row in covered.as_chunks().0 {
        p.push(row);
    }
    p.write_parity(parity);

    // Neighbouring words take neighbouring bytes, so those are gathered in pairs.
    let (covered, parity) = sector.split_at_mut(Q_ROWS * Q_WORDS);
    let (pairs, _) = covered.as_chunks::<2>();
    let mut q = Words::<Q_WORDS>::new();
    for places in &Q_PAIRS {
        let mut row = [0; Q_WORDS];
        for (pair, &place) in row.as_chunks_mut().0.iter_mut().zip(places) {
            *pair = pairs[usize::from(place)];
        }
        q.push(&row);
    }
    q.write_parity(parity);
}

/// `N` Reed-Solomon words over GF(256), which take a byte each at a time so that the loop is
/// vectorised.
struct Words<const N: usize> {
    sums: [u8; N],
    /// Each byte is doubled once for itself and once for each byte after it.
    weighted_sums: [u8; N],
}

impl<const N: usize> Words<N> {
    fn new() -> Self {
        Self {
            sums: [0; N],
            weighted_sums: [0; N],
        }
    }

    fn push(&mut self, row: &[u8; N]) {
        for (word, &byte) in row.iter().enumerate() {
            self.sums[word] ^= byte;
            self.weighted_sums[word] = double(self.weighted_sums[word] ^ byte);
        }
    }

    /// Writes the first parity byte of every word, and then the second.
    fn write_parity(&self, parity: &mut [u8]) {
        for (word, &sum) in self.sums.iter().enumerate() {
            let first = THIRDS[usize::from(sum ^ double(self.weighted_sums[word]))];
            parity[word] = first;
            parity[N + word] = first ^ sum;
        }
    }
}

/// Multiplies by 2 in the field of the polynomial 0x11D.
const fn double(value: u8) -> u8 {
    let reduction = if value < 0x80 { 0 } else { 0x1d };
    (value << 1) ^ reduction
}

/// Each value divided by 3.
static THIRDS: [u8; 256] = {
    let mut thirds = [0; 256];
    let mut value = 0;
    while value < 256 {
        thirds[(value as u8 ^ double(value as u8)) as usize] = value as u8;
        value += 1;
    }
    thirds
};

/// For each row of the Q words, which pair of the sector's bytes each pair of words takes.
static Q_PAIRS: [[u16; Q_WORDS / 2]; Q_ROWS] = {
    let pairs_in_p_row = P_WORDS / 2;
    let pair_count = Q_ROWS * Q_WORDS / 2;
    let mut places = [[0; Q_WORDS / 2]; Q_ROWS];
    let mut index = 0;
    while index < pair_count {
        let row = index % Q_ROWS;
        let diagonal = index / Q_ROWS;
        let place = (diagonal + row) * pairs_in_p_row + row;
        places[row][diagonal] = (place % pair_count) as u16;
        index += 1;
    }
    places
};

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::sha256;

    use super::*;

    fn sector(number: u64, submode: u8, data: impl Fn(usize) -> u8) -> [u8; RAW_LEN] {
        let mut sector = RawSector::empty(Mode::Two, number);
        sector.set_subheader(Subheader {
            submode,
            ..Subheader::default()
        });
        for (at, byte) in sector.data_mut().iter_mut().enumerate() {
            *byte = data(at);
        }
        sector.update_codes();
        assert_eq!(sector.condition(number), Condition::Intact);
        sector.bytes
    }

    #[test]
    fn codes_have_the_known_values() {
        assert_eq!(EDC.checksum(b"123456789"), 0x6ec2_edc4);
        assert!(is_blank(&sector(0, 0, |_| 0)[16..]));
        assert_eq!(sector(0, DATA, |_| 0)[2072..2076], [0x0b, 0x88, 0x81, 0x94]);
        assert_eq!(sector(0, FORM2, |_| 0)[2348..], [0x3f, 0x13, 0xb0, 0xbe]);
        assert_eq!(
            sha256(&sector(24, 0x89, |at| at as u8)),
            "a0592fdaea3886471ce84ef099765827089cdddf4ef1dc3d27cc688f3e2f9e8b"
        );
    }
}
