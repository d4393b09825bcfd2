use std::f64::consts::TAU;

use gamearc_kf2::sound::{Audio, encode};

use super::containers::archive_of;
use crate::Rng;

const BODY_LEN: usize = 4096;
const HEADER_LEN: usize = 0xa20 + 2 * 512;
/// The rate at which both tones play middle C.
const RATE: u32 = 11_025;
/// The frames in a cycle of the organ, whose middle C is therefore 262.5 Hz.
const ORGAN_PERIOD: u32 = 42;

fn wave(frames: u32, level: impl Fn(f64) -> f64) -> Audio {
    let samples = (0..frames).map(|frame| (16_000.0 * level(frame.into())) as i16);
    Audio::new(1, RATE, samples.collect()).unwrap()
}

/// A sine that loops from its third cycle to its sixth.
fn organ() -> Vec<u8> {
    let period = ORGAN_PERIOD as usize;
    let sound = wave(6 * ORGAN_PERIOD, |frame| {
        (TAU * frame / f64::from(ORGAN_PERIOD)).sin()
    });
    let looped = sound.with_loop(2 * period..6 * period).unwrap();
    encode(&looped, RATE).unwrap().0
}

/// A sine of 1,050 Hz that dies away, with the block of padding that Sony's encoder adds.
fn chime() -> Vec<u8> {
    let sound = wave(1400, |frame| {
        (TAU * frame / 10.5).sin() * (-frame / 300.0).exp()
    });
    let mut sample = encode(&sound, RATE).unwrap().0;
    sample.push(0);
    sample.extend([7; 15]);
    sample
}

fn put(header: &mut [u8], at: usize, bytes: &[u8]) {
    header[at..][..bytes.len()].copy_from_slice(bytes);
}

/// The header of the bank whose body is [`vb`]. Program 0 plays sample 2, a chime, and program 5
/// plays sample 1, an organ that loops. As in the game, the total leaves out a last sample of
/// filler.
pub fn vh() -> Vec<u8> {
    let lengths = [organ().len(), chime().len()];
    let used: usize = lengths.iter().sum();
    let mut header = vec![0; HEADER_LEN];
    put(&mut header, 0, b"pBAV\x06");
    put(
        &mut header,
        0x0c,
        &((HEADER_LEN + used) as u32).to_le_bytes(),
    );
    // Two programs, two tones and three samples, at full volume in the centre.
    put(&mut header, 0x12, &[2, 0, 2, 0, 3, 0, 127, 64]);

    for (block, (program, sample)) in [(0, 2), (5, 1)].into_iter().enumerate() {
        let program_at = 0x20 + 16 * usize::from(program);
        put(&mut header, program_at, &[1, 127, 0, 0, 64]);
        // The volume and pan, centre note 84, and every note.
        let tone_at = 0x820 + 512 * block;
        put(&mut header, tone_at + 2, &[127, 64, 84, 0, 0, 127]);
        // An instant attack, a full sustain and a quick release.
        put(&mut header, tone_at + 16, &[0xff, 0x80, 0xc8, 0x5f]);
        put(&mut header, tone_at + 20, &[program, 0, sample, 0]);
    }

    // The last 512 bytes are the samples' sizes in units of 8, of which the first is unused.
    for (index, len) in lengths.into_iter().chain([BODY_LEN - used]).enumerate() {
        let at = HEADER_LEN - 510 + 2 * index;
        put(&mut header, at, &(len as u16 / 8).to_le_bytes());
    }
    header
}

/// A sound body that fills its sectors to the last byte. Its filler is noise that does not decode,
/// and contains the end marker of a SEQ.
pub fn vb() -> Vec<u8> {
    let mut body = [organ(), chime()].concat();
    body.extend(b"\xff\x2f\0");
    body.extend(Rng::new(7).bytes(BODY_LEN - body.len()));
    body
}

/// The chime as a file of its own, at 11,025 Hz.
pub fn vag() -> Vec<u8> {
    let sample = chime();
    let mut file = vec![0; 48];
    put(&mut file, 0, b"VAGp\0\0\0\x20");
    put(&mut file, 0x0c, &(sample.len() as u32).to_be_bytes());
    put(&mut file, 0x10, &RATE.to_be_bytes());
    put(&mut file, 0x20, b"chime");
    file.extend(sample);
    file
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

/// Four notes of half a second each for the bank of [`vh`]: the organ's middle C and the G above
/// it, a note of a program that the bank lacks, and the chime.
pub fn music() -> Vec<u8> {
    let mut file = b"pQES\0\0\0\x01\x01\xe0\x07\xa1\x20\x04\x02".to_vec();
    file.extend(b"\0\x95\x3c\x7f\x83\x60\x3c\0"); // channel 5 starts with program 5
    file.extend(b"\0\xc9\x05\0\x99\x43\x7f\x83\x60\x43\0"); // channel 9 is no drum kit
    file.extend(b"\0\x93\x3c\x7f\x83\x60\x3c\0");
    file.extend(b"\0\x90\x3c\x7f\x83\x60\x3c\0");
    file.extend(b"\0\xff\x2f\0");
    file
}

/// A `VAB.T` with the bank of [`vh`] for the common effects and for area 0, and that area's
/// [`music`].
pub fn vab_archive() -> Vec<u8> {
    archive_of([(0, vh()), (1, vb()), (2, vh()), (3, vb()), (320, music())])
}

/// The game's table of sound effects. Effect 0 plays the chime of bank 0 an octave above middle C,
/// and the rest are unused.
pub(super) fn effects() -> Vec<Vec<u8>> {
    let record = |fields: [i16; 5]| fields.map(i16::to_le_bytes).concat();
    let mut effects = vec![record([-1, 0, 0, 0, 0]); 256];
    effects[0] = record([0, 0, 0, 72, 1]);
    effects
}
