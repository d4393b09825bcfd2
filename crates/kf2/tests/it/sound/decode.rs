use gamearc_kf2::sound::{
    Bank, Pitch, Sample, Seq, SoundError, SoundFontOptions, SoundWarning, Vag,
};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Error, Kind, Warning};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::{damaged, from_hex};

use super::CHIME_TONE;

/// Blocks with these flags, each a rising ramp that depends on the frames before it.
fn blocks(flags: &[u8]) -> Vec<u8> {
    let block = |&flags: &u8| [&[0x18, flags][..], &[0x21; 14]].concat();
    flags.iter().flat_map(block).collect()
}

fn frames_of(bytes: &[u8]) -> Vec<i16> {
    Sample::new(bytes).decode(1).unwrap().into_samples()
}

#[test]
fn the_clamped_frame_is_the_one_remembered() {
    let block = from_hex("40 00 77 77 77 77 77 77 88 88 88 88 88 88 0F 00");
    let expected = [
        &[28672][..],
        &[32767; 11],
        &[-1025],
        &[-32768; 12],
        &[-31744, -29792, -27031],
    ];
    assert_eq!(frames_of(&block), expected.concat());
}

#[test]
fn a_shift_above_12_is_9_and_a_filter_above_4_is_an_error() {
    let mut bytes = blocks(&[0, 0]);
    bytes[0] = 0x0d;
    assert_eq!(frames_of(&bytes)[..2], [8, 16]);
    bytes[16] = 0x50;
    let error = Sample::new(&bytes).decode(1).unwrap_err().to_string();
    assert_eq!(error, "the filter at offset 16 is 5, but must be 0 to 4");
}

#[test]
fn flags_give_the_end_and_the_loop() {
    let cases: [(&[u8], usize, Option<usize>); 7] = [
        (&[0, 4, 0, 1, 0, 3], 4, None),
        (&[0, 6, 2], 3, None),
        (&[0, 6, 6, 3, 6], 4, Some(2)),
        (&[0, 2, 3], 3, Some(0)),
        (&[0, 4, 7], 3, Some(2)),
        (&[0, 5], 2, None),
        (&[], 0, None),
    ];
    for (flags, count, loop_block) in cases {
        let audio = Sample::new(&blocks(flags)).decode(1).unwrap();
        assert_eq!(audio.frames(), 28 * count, "{flags:?}");
        let expected = loop_block.map(|block| 28 * block..28 * count);
        assert_eq!(audio.loop_range(), expected, "{flags:?}");
    }
}

#[test]
fn padding_is_not_sound_even_without_a_last_block() {
    for fill in [0x07, 0x77, 0] {
        let bytes = [blocks(&[0, 4]), vec![0, 7], vec![fill; 14]].concat();
        let sample = Sample::new(&bytes);
        assert_eq!((sample.frames(), sample.loop_range()), (56, None));
    }
}

#[test]
fn a_seamless_loop_is_the_second_pass() {
    let audio = Sample::new(&blocks(&[0, 6, 3])).decode_seamless(1).unwrap();
    assert_eq!(audio.samples(), frames_of(&blocks(&[0; 5])));
    assert_eq!(audio.loop_range(), Some(84..140));
}

#[test]
fn tone_blocks_are_packed_and_filler_is_no_sample() {
    let mut vh = samples::vh();
    let vb = samples::vb();
    let bank = Bank::from_parts(&vh, &vb).unwrap();
    let tones: Vec<_> = bank
        .tones()
        .map(|tone| (tone.program(), tone.sample()))
        .collect();
    assert_eq!(tones, [(0, 2), (5, 1)]);
    assert_eq!((bank.sample_count(), bank.filler_len()), (2, Some(3104)));
    assert!(bank.sample(0).is_err() && bank.sample(3).is_err());

    // It takes both signs: no tone uses it, and the total leaves it out.
    let mut used = vh.clone();
    used[CHIME_TONE + 22] = 3;
    vh[0x0d] += 1;
    for vh in [used, vh] {
        let bank = Bank::from_parts(&vh, &vb).unwrap();
        assert_eq!((bank.sample_count(), bank.filler_len()), (3, None));
    }
}

#[test]
fn a_samples_rate_is_that_of_the_note_nearest_middle_c() {
    let vb = samples::vb();
    // The centre, the shift, the lowest note and the highest.
    for (tuning, rate) in [
        ([81, 30, 0, 127], 13_290),
        ([84, 0, 72, 80], 22_050),
        ([60, 0, 0, 48], 22_050),
        ([60, 255, 60, 60], 46_701),
        ([0, 0, 0, 127], 176_400),
    ] {
        let mut vh = samples::vh();
        vh[CHIME_TONE + 4..][..4].copy_from_slice(&tuning);
        assert_eq!(Bank::from_parts(&vh, &vb).unwrap().rate(2), rate);
    }
    let mut unused = samples::vh();
    unused[CHIME_TONE + 22] = 0;
    assert_eq!(Bank::from_parts(&unused, &vb).unwrap().rate(2), 22_050);
}

#[test]
fn a_vag_is_recognised_and_has_its_own_rate() {
    let file = [samples::vag(), vec![0; 40]].concat();
    assert_eq!(Kind::detect(&file), Some(Kind::Vag));
    let vag = Vag::parse(&file).unwrap();
    assert_eq!((vag.rate(), vag.name()), (11_025, &b"chime"[..]));
    assert_eq!(vag.sample().frames(), 1428);
    assert!(vag.warnings().is_empty());
}

#[test]
fn a_vag_that_states_too_much_gives_its_whole_blocks() {
    let mut file = samples::vag();
    let len = file.len() - 48;
    file[12..16].copy_from_slice(&(len as u32 + 48).to_be_bytes());
    for (file, expected) in [(&file[..], len), (&file[..100], 48)] {
        let vag = Vag::parse(file).unwrap();
        assert_eq!(vag.sample().bytes(), &file[48..48 + expected]);
        let [Warning::Sound(SoundWarning::ShortVag { stated, found, .. })] = *vag.warnings() else {
            panic!("{:?}", vag.warnings())
        };
        assert_eq!((stated, found), (len + 48, expected));
        let report = Source::parse("A.VAG", file).unwrap().verify();
        assert!(report.is_ok() && report.warnings().len() == 1);
    }
    assert!(matches!(
        Vag::parse(&file[..63]),
        Err(Error::OutOfBounds(_))
    ));
    file[12..16].fill(0);
    assert!(matches!(
        Vag::parse(&file),
        Err(Error::InvalidField { offset: 12, .. })
    ));
}

#[test]
fn one_version_of_vag_is_little_endian() {
    let mut file = samples::vag();
    file[4..20].copy_from_slice(b"\x40\0\0\0\0\0\0\0\x20\0\0\0\x22\x56\0\0");
    let vag = Vag::parse(&file).unwrap();
    assert_eq!((vag.rate(), vag.sample().bytes().len()), (22_050, 32));
}

#[test]
fn other_variants_of_vag_are_recognised_and_refused() {
    let starts: [&[u8]; 7] = [
        b"VAGi",
        b"pGAV",
        b"VAG1",
        b"VAG2",
        b"AAAp",
        b"VAGp\0\x02\0\x01",
        b"VAGp\0\x03\0\0",
    ];
    for start in starts {
        let file = [start, &samples::vag()[start.len()..]].concat();
        let report = Source::parse("A.VAG", file).unwrap().verify();
        assert!(matches!(
            report.faults()[0].innermost(),
            Error::Sound(SoundError::UnsupportedVag { .. })
        ));
    }
}

#[test]
fn damage_is_an_error_and_never_a_panic() {
    let sound = super::sine(440.0, 11_025, 30);
    let mut read = 0;
    for bytes in damaged(&[samples::vh(), samples::vb()].concat(), 400) {
        let Ok(bank) = Bank::parse(&bytes) else {
            continue;
        };
        read += 1;
        bank.to_sound_font(&SoundFontOptions::new());
        let mut edit = bank.edit();
        _ = edit.replace_sample(2, &sound, Pitch::Retune { note: 60 });
        if let Ok(built) = edit.finish() {
            assert_eq!(built.header.len() + built.body.len(), bytes.len());
        }
    }
    assert!((100..400).contains(&read), "{read}");
    for bytes in damaged(&samples::vag(), 200) {
        _ = Vag::parse(&bytes).map(|vag| vag.sample().decode_seamless(vag.rate()));
    }
    for bytes in damaged(&samples::music(), 400) {
        _ = Seq::parse(&bytes).map(Seq::to_midi);
    }
}
