use crate::Rng;

const BODY_LEN: usize = 4096;

/// The header of a sound bank with one program, whose body is [`vb`]. As in the game, its total
/// size is too small.
pub fn vh() -> Vec<u8> {
    let mut header = vec![0; 0xa20 + 512];
    header[..5].copy_from_slice(b"pBAV\x07");
    header[0x0c..0x0e].copy_from_slice(&4000u16.to_le_bytes());
    header[0x12] = 1;
    let first_sample = header.len() - 510;
    header[first_sample..][..2].copy_from_slice(&(BODY_LEN as u16 / 8).to_le_bytes());
    header
}

/// A sound body of noise that fills its sectors to the last byte, and contains the end marker of a
/// SEQ.
pub fn vb() -> Vec<u8> {
    [
        &[0; 16][..],
        b"\xff\x2f\0",
        &Rng::new(7).bytes(BODY_LEN - 19),
    ]
    .concat()
}

/// Music of two notes, with running status and a change of tempo. Its length is odd.
pub fn seq() -> Vec<u8> {
    let header = b"pQES\0\0\0\x01\x01\xe0\x07\xa1\x20\x04\x02";
    let events = b"\0\xc0\x05\0\x90\x3c\x64\x83\x60\x3c\0\0\xff\x51\xff\x2f\0\0\x90\x40\x64\x60\x40\0\0\xff\x2f\0";
    [&header[..], events].concat()
}
