use gamearc_media::{Audio, Error};
use gamearc_samples::testing;
use proptest::prelude::*;

const SAMPLES: [i16; 4] = [0, 16384, -1, i16::MIN];

fn chunk(tag: &[u8], body: &[u8]) -> Vec<u8> {
    let size = (body.len() as u32).to_le_bytes();
    [tag, &size, body, &[0][..body.len() % 2]].concat()
}

fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

/// The body of a `fmt ` chunk for one channel at 8,000 Hz.
fn mono(tag: u16, bits: u16) -> Vec<u8> {
    let size = bits / 8;
    let words = [tag, 1, 8000, 0, 8000 * size, 0, size, bits];
    words.map(u16::to_le_bytes).concat()
}

fn pcm() -> Vec<u8> {
    SAMPLES.map(i16::to_le_bytes).concat()
}

fn read(file: &[u8]) -> Vec<i16> {
    Audio::from_wav(file).unwrap().into_samples()
}

#[test]
fn stereo_is_written_to_the_byte() {
    let audio = Audio::new(2, 44_100, vec![1, -2]).unwrap();
    let expected =
        b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0\
                     data\x04\0\0\0\x01\0\xfe\xff";
    assert_eq!(audio.to_wav().unwrap(), expected);
}

#[test]
fn surround_names_its_speakers() {
    for (channels, mask) in [(3, 0_u32), (4, 0x33), (6, 0x3f), (8, 0x63f)] {
        let file = Audio::new(channels, 48_000, vec![])
            .unwrap()
            .to_wav()
            .unwrap();
        assert_eq!(file[20..22], [0xfe, 0xff]);
        assert_eq!(file[40..44], mask.to_le_bytes(), "{channels} channels");
    }
}

#[test]
fn every_sample_format_gives_the_same_sound() {
    let wide = SAMPLES.map(|sample| (i32::from(sample) << 16).to_le_bytes());
    let scaled = SAMPLES.map(|sample| f32::from(sample) / 32768.0);
    let mut valid_24_in_32 = mono(0xfffe, 32);
    valid_24_in_32.extend(b"\x16\0\x18\0\x04\0\0\0\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71");
    let forms = [
        (mono(1, 16), pcm()),
        (mono(1, 24), wide.map(|bytes| bytes[1..].to_vec()).concat()),
        (mono(1, 32), wide.concat()),
        (valid_24_in_32, wide.concat()),
        (mono(3, 32), scaled.map(f32::to_le_bytes).concat()),
        (
            mono(3, 64),
            scaled
                .map(|sample| f64::from(sample).to_le_bytes())
                .concat(),
        ),
    ];
    for (format, data) in forms {
        let file = wav(&[chunk(b"fmt ", &format), chunk(b"data", &data)]);
        assert_eq!(read(&file), SAMPLES, "{format:?}");
    }
    let bytes = wav(&[chunk(b"fmt ", &mono(1, 8)), chunk(b"data", &[128, 192, 0])]);
    assert_eq!(read(&bytes), [0, 16384, i16::MIN]);
}

#[test]
fn chunks_may_be_odd_unpadded_or_in_any_order() {
    let format = chunk(b"fmt ", &mono(1, 16));
    let data = chunk(b"data", &pcm());
    let odd = chunk(b"note", b"odd");
    let unpadded = odd[..11].to_vec();
    assert_eq!(read(&wav(&[format.clone(), odd, data.clone()])), SAMPLES);
    assert_eq!(
        read(&wav(&[format.clone(), unpadded, data.clone()])),
        SAMPLES
    );
    assert_eq!(read(&wav(&[data, format])), SAMPLES);
}

#[test]
fn piped_output_runs_to_the_end() {
    for size in [u32::MAX, 0x7fff_f000, 0] {
        let size = size.to_le_bytes();
        let format = chunk(b"fmt ", &mono(1, 16));
        let file = [b"RIFF", &size[..], b"WAVE", &format, b"data", &size, &pcm()].concat();
        assert_eq!(read(&file), SAMPLES);
    }
}

#[test]
fn an_empty_sound_does_not_play_its_tags() {
    let file = wav(&[
        chunk(b"fmt ", &mono(1, 16)),
        chunk(b"data", b""),
        chunk(b"LIST", b"INFO"),
    ]);
    assert!(read(&file).is_empty());
}

#[test]
fn rf64_takes_its_size_from_ds64() {
    let sizes = [0, 8, 4].map(u64::to_le_bytes).concat();
    let parts = [
        b"RF64\xff\xff\xff\xffWAVE".to_vec(),
        chunk(b"ds64", &sizes),
        chunk(b"fmt ", &mono(1, 16)),
        b"data\xff\xff\xff\xff".to_vec(),
        pcm(),
        chunk(b"LIST", b"INFO"),
    ];
    assert_eq!(read(&parts.concat()), SAMPLES);
}

#[test]
fn what_cannot_be_read_is_named() {
    let whole = wav(&[chunk(b"fmt ", &mono(1, 16)), chunk(b"data", &pcm())]);
    for length in 0..whole.len() {
        assert!(Audio::from_wav(&whole[..length]).is_err(), "{length} bytes");
    }
    let a_law = wav(&[chunk(b"fmt ", &mono(6, 8)), chunk(b"data", &[0])]);
    let refusal = Audio::from_wav(&a_law);
    assert!(matches!(
        refusal,
        Err(Error::SampleFormat { format: 6, .. })
    ));
    assert_eq!(Audio::from_wav(b"OggS"), Err(Error::NotWav("an Ogg file")));
}

proptest! {
    #![proptest_config(testing::seeded(64))]

    #[test]
    fn sound_survives_a_round_trip(
        channels in 1_u16..9,
        rate in 1_u32..200_000,
        mut samples: Vec<i16>,
    ) {
        samples.truncate(samples.len() - samples.len() % usize::from(channels));
        let audio = Audio::new(channels, rate, samples).unwrap();
        prop_assert_eq!(Audio::from_wav(&audio.to_wav().unwrap()), Ok(audio));
    }
}

/// A `smpl` chunk for note 72. Each loop is its direction, first frame and last frame.
fn sampler(loops: &[[u32; 3]]) -> Vec<u8> {
    let mut words = vec![0, 0, 125_000, 72, 0, 0, 0, loops.len() as u32, 0];
    for &[direction, first, last] in loops {
        words.extend([0, direction, first, last, 0, 0]);
    }
    let body: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
    chunk(b"smpl", &body)
}

#[test]
fn a_loop_is_written_to_the_byte_and_read_from_either_side_of_the_sound() {
    let audio = Audio::new(1, 8000, SAMPLES.to_vec()).unwrap();
    let audio = audio.with_loop(1..3).unwrap().with_root_note(72);
    let mut chunks = [
        chunk(b"fmt ", &mono(1, 16)),
        chunk(b"data", &pcm()),
        sampler(&[[0, 1, 2]]),
    ];
    assert_eq!(audio.to_wav().unwrap(), wav(&chunks));
    assert_eq!(Audio::from_wav(&wav(&chunks)).unwrap(), audio);
    chunks.swap(1, 2);
    assert_eq!(Audio::from_wav(&wav(&chunks)).unwrap(), audio);
}

#[test]
fn loops_of_no_use_are_counted() {
    let cases: [(&[[u32; 3]], _, _); 4] = [
        (&[[0, 1, 4]], Some(1..4), 0),
        (&[[0, 4, 9]], None, 1),
        (&[[1, 0, 3], [0, 2, 3], [0, 0, 1]], Some(2..4), 2),
        (&[], None, 0),
    ];
    for (loops, range, ignored) in cases {
        let format = chunk(b"fmt ", &mono(1, 16));
        let file = wav(&[format, chunk(b"data", &pcm()), sampler(loops)]);
        let audio = Audio::from_wav(&file).unwrap();
        assert_eq!(audio.loop_range(), range);
        assert_eq!(audio.ignored_loops(), ignored);
    }
}

#[test]
fn a_loop_must_lie_within_the_sound() {
    for range in [2..2, 0..5] {
        let result = Audio::new(1, 8000, vec![0; 4]).unwrap().with_loop(range);
        assert!(matches!(result, Err(Error::LoopRange { .. })));
    }
}

#[test]
fn eight_bits_are_rounded_and_padded() {
    let audio = Audio::new(1, 8000, vec![i16::MIN, -129, 127, 128, i16::MAX]).unwrap();
    let format = chunk(b"fmt ", &mono(1, 8));
    let expected = wav(&[format, chunk(b"data", &[0, 127, 128, 129, 255])]);
    assert_eq!(audio.to_8_bit_wav().unwrap(), expected);

    let all: Vec<u8> = (0..=255).collect();
    assert_eq!(Audio::from_8_bit(1, 8000, &all).unwrap().to_8_bit(), all);
}

#[test]
fn mixing_down_takes_the_mean_and_keeps_the_loop() {
    let stereo = Audio::new(2, 8000, vec![i16::MAX, i16::MAX, 100, -300]).unwrap();
    let mixed = stereo.with_loop(1..2).unwrap().to_mono();
    assert_eq!(mixed.samples(), [i16::MAX, -100]);
    assert_eq!(mixed.loop_range(), Some(1..2));
}

#[test]
fn an_implausible_header_is_refused() {
    let read = |channels: u16, rate: u32| {
        let silence = Audio::new(channels, 8000, vec![0; channels.into()]).unwrap();
        let mut file = silence.to_wav().unwrap();
        file[24..28].copy_from_slice(&rate.to_le_bytes());
        Audio::from_wav(&file)
    };
    for (channels, rate, wrong) in [(65, 8000, 65), (1, 0, 0), (2, 1_536_001, 1_536_001)] {
        let result = read(channels, rate);
        let is_refused = matches!(result, Err(Error::Implausible { found, .. }) if found == wrong);
        assert!(is_refused, "{result:?}");
    }
    assert_eq!(read(64, 1_536_000).unwrap().channels(), 64);
}
