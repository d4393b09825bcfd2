//! Raw sectors, encoded straight from the definitions so that they can judge the library's.

/// The sectors of lead-in before sector 0, which an address counts.
const LEAD_IN: usize = 150;
/// Where the part that the ECC covers starts.
const ADDRESS_AT: usize = 12;

/// Sector `number` in Mode 1, with 2048 bytes of `data`.
pub fn mode1_sector(number: usize, data: &[u8]) -> Vec<u8> {
    let mut sector = header(number, 1);
    sector.extend(data);
    sector.extend(edc(&sector));
    sector.extend([0; 8]);
    sector.extend(ecc(sector[ADDRESS_AT..].to_vec()));
    sector
}

/// Sector `number` in Mode 2 Form 1, with 2048 bytes of `data`.
pub fn mode2_sector(number: usize, subheader: [u8; 4], data: &[u8]) -> Vec<u8> {
    let mut body = [&subheader, &subheader, data].concat();
    body.extend(edc(&body));
    // The address and the mode count as zeros.
    body.extend(ecc([&[0; 4], &body[..]].concat()));
    [header(number, 2), body].concat()
}

fn header(number: usize, mode: u8) -> Vec<u8> {
    let two_decimal_digits = |value: usize| (value / 10 * 16 + value % 10) as u8;
    let address = number + LEAD_IN;
    let seconds = address / 75;
    let mut header = b"\0\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\0".to_vec();
    header.extend([seconds / 60, seconds % 60, address % 75].map(two_decimal_digits));
    header.push(mode);
    header
}

fn edc(bytes: &[u8]) -> [u8; 4] {
    let mut crc = 0u32;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ ((crc & 1) * 0xd801_8001);
        }
    }
    crc.to_le_bytes()
}

/// The P and Q parity of the 2064 bytes from the address on.
fn ecc(mut covered: Vec<u8>) -> Vec<u8> {
    covered.resize(2340, 0);
    for word in 0..86 {
        let bytes = (0..24).map(|step| covered[word + 86 * step]);
        [covered[2064 + word], covered[2150 + word]] = parity(bytes);
    }
    for word in 0..52 {
        let bytes = (0..43).map(|step| covered[(word / 2 * 86 + word % 2 + 88 * step) % 2236]);
        [covered[2236 + word], covered[2288 + word]] = parity(bytes);
    }
    covered.split_off(2064)
}

/// The two bytes after which a word's plain sum and its sum by powers of 2 are both zero.
fn parity(bytes: impl Iterator<Item = u8>) -> [u8; 2] {
    let double = |value: u8| (value << 1) ^ ((value >> 7) * 0x1d);
    let mut sum = 0;
    let mut weighted = 0;
    for byte in bytes {
        sum ^= byte;
        weighted = double(weighted ^ byte);
    }
    let cancels = |&first: &u8| double(weighted ^ first) == sum ^ first;
    let first = (0..=u8::MAX).find(cancels).unwrap();
    [first, sum ^ first]
}
