//! The behaviour records of the sample's creature classes.

use crate::Rng;

/// The 16 places of a class, as far as they are filled.
type Records = Vec<Option<Vec<u8>>>;

/// A record of this type and length, with noise for the rest.
fn record(kind: u8, len: usize) -> Vec<u8> {
    let mut bytes = Rng::new(kind.into()).bytes(len);
    bytes[0] = kind;
    bytes
}

fn death(object: u8, chance: u8) -> Vec<u8> {
    let mut bytes = record(3, 14);
    bytes[12..].copy_from_slice(&[object, chance]);
    bytes
}

fn in_order<const N: usize>(records: [Vec<u8>; N]) -> Records {
    records.into_iter().map(Some).collect()
}

/// Classes 0 and 1 have the types, offsets and drops of the game's own. Class 2 has a record after
/// a gap, and class 3 is a hit box.
pub(super) fn of_court() -> Vec<Records> {
    let [approach, attack, flinch] = [record(5, 26), record(4, 28), record(2, 14)];
    vec![
        in_order([
            record(0, 12),
            approach.clone(),
            attack.clone(),
            attack.clone(),
            attack.clone(),
            flinch.clone(),
            death(255, 0),
        ]),
        in_order([record(1, 18), approach, attack, flinch, death(0, 5)]),
        vec![Some(record(14, 14)), None, Some(death(75, 15))],
        in_order([record(240, 12)]),
    ]
}

/// Class 0 leaves item 97, class 1 summons class 0, and class 2 talks from slot 20 of `TALK.T` on.
pub(super) fn of_landing() -> Vec<Records> {
    let mut summons = record(25, 0x1a);
    summons[0x0c] = 110;
    summons.extend([1, 0x8003, 1, 0, 0x8000u16].map(u16::to_le_bytes).concat());
    let mut talk = record(112, 0x14);
    talk[0x0c..0x0e].copy_from_slice(&[20, 0]);
    talk.extend([0, 1, 0xff, 0]);
    vec![
        in_order([
            record(10, 18),
            record(11, 28),
            record(2, 14),
            death(97, 150),
        ]),
        in_order([summons, death(255, 0)]),
        in_order([talk]),
    ]
}

/// The 40 `classes` with their offsets, followed by the 8192 bytes that hold their records.
pub(super) fn append(mut classes: Vec<Vec<u8>>, records: &[Records]) -> Vec<u8> {
    let mut data = Vec::new();
    for (class, places) in classes.iter_mut().zip(records) {
        for (place, record) in places.iter().enumerate() {
            if let Some(record) = record {
                let offset = (data.len() as i32).to_le_bytes();
                class[0x38 + 4 * place..][..4].copy_from_slice(&offset);
                data.extend(record);
            }
        }
    }
    data.resize(8192, 0);
    [classes.concat(), data].concat()
}
