use std::collections::HashSet;
use std::sync::Arc;

use gamearc_kf2::sound::{Bank, Seq, SoundFontOptions};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::variants;
use rustysynth::{
    MidiFile, MidiFileSequencer, Preset, SoundFont, Synthesizer, SynthesizerSettings,
};

use super::{CHIME_TONE, assert_pitch, frequency};

pub const RATE: u32 = 22_050;

/// The left side of the first two seconds, as rustysynth plays them.
pub fn play(bank: Bank<'_>, seq: &[u8]) -> Vec<f32> {
    let (font, _) = bank.to_sound_font(&SoundFontOptions::new());
    let (midi, _) = Seq::parse(seq).unwrap().to_midi().unwrap();
    let font = Arc::new(SoundFont::new(&mut &font[..]).unwrap());
    let mut settings = SynthesizerSettings::new(RATE as i32);
    settings.enable_reverb_and_chorus = false;
    let mut sequencer = MidiFileSequencer::new(Synthesizer::new(&font, &settings).unwrap());
    sequencer.play(&Arc::new(MidiFile::new(&mut &midi[..]).unwrap()), false);
    let mut left = vec![0.0; 2 * RATE as usize];
    let mut right = left.clone();
    sequencer.render(&mut left, &mut right);
    left
}

pub fn between(wave: &[f32], start_ms: usize, end_ms: usize) -> &[f32] {
    &wave[start_ms * RATE as usize / 1000..end_ms * RATE as usize / 1000]
}

/// The generators of every instrument's zones, as kinds and values.
pub fn zones(bank: Bank<'_>, options: &SoundFontOptions) -> Vec<Vec<(i16, i16)>> {
    let (font, _) = bank.to_sound_font(options);
    let tag = font.windows(4).rposition(|tag| tag == b"igen").unwrap();
    let len = u32::from_le_bytes(*font[tag + 4..].first_chunk().unwrap());
    let mut generators = Vec::new();
    // The last record only closes the list.
    for &[a, b, c, d] in font[tag + 8..][..len as usize - 4].as_chunks().0 {
        generators.push((i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d])));
    }
    let zones = generators.split_inclusive(|&(kind, _)| kind == 53);
    zones.map(Vec::from).collect()
}

#[test]
fn a_synthesizer_plays_our_music_at_the_consoles_pitch() {
    let mut vh = samples::vh();
    // The organ is tuned up by 30/128 of a semitone.
    vh[CHIME_TONE + 512 + 5] = 30;
    let organ = 262.5 * (30.0_f64 / 128.0 / 12.0).exp2();
    let vb = samples::vb();
    let wave = play(Bank::from_parts(&vh, &vb).unwrap(), &samples::music());

    // The organ's sample lasts 25 ms, so these hear its loop.
    assert_pitch(frequency(between(&wave, 100, 450), RATE), organ, 1.0);
    let fifth = organ * (7.0_f64 / 12.0).exp2();
    assert_pitch(frequency(between(&wave, 650, 950), RATE), fifth, 1.0);
    assert!(
        between(&wave, 1200, 1490)
            .iter()
            .all(|level| level.abs() < 1e-4)
    );
    assert_pitch(frequency(between(&wave, 1520, 1580), RATE), 1050.0, 2.0);
    assert!(
        between(&wave, 1700, 2000)
            .iter()
            .all(|level| level.abs() < 1e-4)
    );
}

#[test]
fn a_tone_becomes_these_generators() {
    let mut vh = samples::vh();
    vh[CHIME_TONE + 2..][..6].copy_from_slice(&[100, 107, 81, 30, 10, 90]);
    vh[CHIME_TONE + 16..][..4].copy_from_slice(&[0xb7, 0x28, 0xed, 0x5f]);
    let vb = samples::vb();
    let bank = Bank::from_parts(&vh, &vb).unwrap();
    let mut expected = [
        (43, 90 << 8 | 0x0a),
        (17, 436),
        (34, -5083),
        (36, 116),
        (37, 60),
        (38, 2516),
        (48, 71),
        (52, 23),
        (54, 0),
        (58, 81),
        (53, 1),
    ];
    let exact = SoundFontOptions::new().attenuation_factor(1.0);
    assert_eq!(zones(bank, &exact)[0], expected);
    expected[6].1 = 178;
    assert_eq!(zones(bank, &SoundFontOptions::new())[0], expected);
}

#[test]
fn every_program_is_in_both_banks_and_a_loop_is_followed_by_its_opening() {
    let vab = [samples::vh(), samples::vb()].concat();
    let (font, _) = Bank::parse(&vab)
        .unwrap()
        .to_sound_font(&SoundFontOptions::new());
    let font = SoundFont::new(&mut &font[..]).unwrap();
    let presets = font.get_presets().iter();
    let found = presets.map(|preset| (preset.get_bank_number(), preset.get_patch_number()));
    let expected = [0, 128].map(|bank| (0..128).map(move |program| (bank, program)));
    assert!(found.eq(expected.into_iter().flatten()));

    let organ = &font.get_sample_headers()[0];
    assert_eq!((organ.get_start_loop(), organ.get_end_loop()), (112, 280));
    let frames = font.get_wave_data();
    assert_eq!(frames[280..288], frames[112..120]);
    assert_eq!(frames[288..334], [0; 46]);
}

#[test]
fn a_tone_without_a_sound_is_left_out() {
    let options = SoundFontOptions::new();
    let mut vb = samples::vb();
    for sample in [0, 200] {
        let mut vh = samples::vh();
        vh[CHIME_TONE + 22] = sample;
        // The organ's zone, and the silent one.
        assert_eq!(
            zones(Bank::from_parts(&vh, &vb).unwrap(), &options).len(),
            2
        );
    }
    vb[16] = 0xf0;
    let vh = samples::vh();
    let (_, warnings) = Bank::from_parts(&vh, &vb).unwrap().to_sound_font(&options);
    assert!(variants(&warnings).contains("UndecodableSample { number: 1 }"));
}

#[test]
fn every_preset_has_its_own_name() {
    let vab = [samples::vh(), samples::vb()].concat();
    let (font, _) = Bank::parse(&vab)
        .unwrap()
        .to_sound_font(&SoundFontOptions::new());
    let font = SoundFont::new(&mut &font[..]).unwrap();
    let names: HashSet<_> = font.get_presets().iter().map(Preset::get_name).collect();
    assert_eq!(names.len(), 256);
    assert!(names.contains("Program 0") && names.contains("Silence 127 (ch 10)"));
}
