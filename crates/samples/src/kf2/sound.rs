use crate::Rng;

const BODY_LEN: usize = 4096;

/// The header of a sound bank with one program, whose body is [`vb`]. As in the game, its total
/// size is too small.
pub fn vh() -> Vec<u8> {
    const TOTAL_SIZE_AT: usize = 0x0c;
    const PROGRAM_COUNT_AT: usize = 0x12;
    let mut header = vec![0; 0xa20 + 512];
    header[..5].copy_from_slice(b"pBAV\x07");
    header[TOTAL_SIZE_AT..][..2].copy_from_slice(&4000u16.to_le_bytes());
    header[PROGRAM_COUNT_AT] = 1;
    // The last 512 bytes are the samples' sizes in units of 8, of which the first is unused.
    let first_sample = header.len() - 510;
    header[first_sample..][..2].copy_from_slice(&(BODY_LEN as u16 / 8).to_le_bytes());
    header
}

/// A sound body of noise that fills its sectors to the last byte, and contains the end marker of a
/// SEQ.
pub fn vb() -> Vec<u8> {
    let mut body = vec![0; 16];
    body.extend(b"\xff\x2f\0");
    body.extend(Rng::new(7).bytes(BODY_LEN - body.len()));
    body
}

/// Music of two notes, with running status and a change of tempo. Its length is odd.
pub fn seq() -> Vec<u8> {
    let mut file = b"pQES\0\0\0\x01\x01\xe0\x07\xa1\x20\x04\x02".to_vec();
    file.extend(b"\0\xc0\x05"); // a program
    file.extend(b"\0\x90\x3c\x64\x83\x60\x3c\0"); // a note, and its end
    file.extend(b"\0\xff\x51\xff\x2f\0"); // a tempo that looks like the end marker
    file.extend(b"\0\x90\x40\x64\x60\x40\0"); // another note
    file.extend(b"\0\xff\x2f\0"); // the end
    file
}
