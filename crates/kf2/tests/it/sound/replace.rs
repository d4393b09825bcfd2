use gamearc_kf2::sound::{Audio, Bank, Built, Pitch, Sample, SoundError, encode};
use gamearc_kf2::{Error, Warning, t};
use gamearc_samples::testing::variants;
use gamearc_samples::{kf2 as samples, testing};
use proptest::prelude::*;

use super::{assert_pitch, frequency, sine};

const RATE: u32 = 11_025;
const SAME_RATE: Pitch = Pitch::Resample { rate: RATE };

fn vab() -> Vec<u8> {
    [samples::vh(), samples::vb()].concat()
}

/// The sample bank with its two real samples only.
fn vab_without_filler() -> Vec<u8> {
    let mut vh = samples::vh();
    vh[0x16] = 2;
    let filler_len_at = vh.len() - 506;
    vh[filler_len_at..].fill(0);
    [&vh, &samples::vb()[..992]].concat()
}

fn joined(built: Built) -> Vec<u8> {
    [built.header, built.body].concat()
}

/// The bank with a new sample, and the warnings.
fn replaced(vab: &[u8], number: usize, audio: &Audio) -> Result<(Vec<u8>, String), Error> {
    let mut edit = Bank::parse(vab)?.edit();
    let warnings = edit.replace_sample(number, audio, SAME_RATE)?;
    Ok((joined(edit.finish()?), variants(&warnings)))
}

fn decoded(vab: &[u8], number: usize) -> Audio {
    let bank = Bank::parse(vab).unwrap();
    bank.sample(number)
        .unwrap()
        .decode(bank.rate(number))
        .unwrap()
}

fn flags(sample: &[u8]) -> Vec<u8> {
    sample.chunks(16).map(|block| block[1]).collect()
}

/// The frequency of many passes of the loop.
fn loop_frequency(audio: &Audio) -> f64 {
    let passes = audio.samples()[audio.loop_range().unwrap()].repeat(20);
    frequency(&passes, audio.rate())
}

#[test]
fn flags_are_those_of_sonys_encoder() {
    let (once, _) = encode(&sine(440.0, RATE, 100), RATE).unwrap();
    assert_eq!(flags(&once), [0, 4, 0, 0, 1]);
    assert_eq!(once[..16], [0; 16]);

    let looped = sine(440.0, RATE, 140).with_loop(56..140).unwrap();
    let (looped, warnings) = encode(&looped, RATE).unwrap();
    assert_eq!(flags(&looped), [0, 2, 2, 6, 2, 3]);
    assert!(warnings.is_empty());
    // The loop's first block predicts nothing, so every pass is the same.
    let twice = Sample::new(&looped).decode_seamless(RATE).unwrap();
    assert_eq!(twice.samples()[84..168], twice.samples()[168..]);

    let (empty, _) = encode(&sine(440.0, RATE, 0), RATE).unwrap();
    assert_eq!(flags(&empty), [0, 5]);
}

#[test]
fn a_decoded_sample_encodes_to_the_same_bank() {
    for number in [1, 2] {
        let result = replaced(&vab(), number, &decoded(&vab(), number)).unwrap();
        assert_eq!(decoded(&result.0, number), decoded(&vab(), number));
        assert!(result.0.starts_with(&samples::vh()) && result.1.is_empty());
    }
}

#[test]
fn the_filler_makes_up_the_difference_until_it_is_used_up() {
    let mut file = vab();
    for (frames, filler_len) in [(28, 3232), (5684, 0), (280, 3088)] {
        file = replaced(&file, 1, &sine(440.0, RATE, frames)).unwrap().0;
        assert_eq!(file.len(), vab().len());
        assert_eq!(Bank::parse(&file).unwrap().filler_len(), Some(filler_len));
        assert_eq!(decoded(&file, 1).frames(), frames as usize + 28);
        assert_eq!(decoded(&file, 2), decoded(&vab(), 2));
    }

    let mut edit = Bank::parse(&file).unwrap().edit();
    edit.allow_growth();
    edit.replace_sample(1, &sine(440.0, RATE, 5685), SAME_RATE)
        .unwrap();
    let error = edit.finish().unwrap_err().to_string();
    let expected = "the new sound takes 3280 bytes, but there is room for 3264; shorten it by 3 ms";
    assert!(error.starts_with(expected), "{error}");
}

#[test]
fn without_filler_one_sample_can_take_what_another_gave_up() {
    let original = vab_without_filler();
    let longer = sine(440.0, RATE, 1000);
    let refused = replaced(&original, 1, &longer);
    assert!(matches!(
        refused,
        Err(Error::Sound(SoundError::NoRoom { .. }))
    ));

    let (shrunk, _) = replaced(&original, 2, &sine(440.0, RATE, 280)).unwrap();
    let (grown, _) = replaced(&shrunk, 1, &longer).unwrap();
    assert_eq!(grown.len(), original.len());
    assert_eq!(decoded(&grown, 1).frames(), 1036);
    assert_eq!(decoded(&grown, 2), decoded(&shrunk, 2));
}

#[test]
fn a_bank_grows_only_on_request_and_with_a_warning() {
    let original = vab_without_filler();
    let mut edit = Bank::parse(&original).unwrap().edit();
    edit.allow_growth();
    edit.replace_sample(1, &sine(440.0, RATE, 280), SAME_RATE)
        .unwrap();
    let built = edit.finish().unwrap();
    assert!(variants(&built.warnings).contains("Grew { old: 992, new: 1008 }"));
    let file = joined(built);
    assert_eq!(file[0x0c..0x10], (file.len() as u32).to_le_bytes());
}

#[test]
fn retuning_keeps_the_sounds_rate_and_its_pitch() {
    let vab = vab();
    let mut edit = Bank::parse(&vab).unwrap().edit();
    let pitch = Pitch::Retune { note: 60 };
    edit.replace_sample(2, &sine(440.0, 13_290, 2000), pitch)
        .unwrap();
    let too_slow = edit.replace_sample(1, &sine(40.0, 500, 20), pitch);
    assert!(matches!(
        too_slow,
        Err(Error::Sound(SoundError::Untunable { .. }))
    ));
    let file = joined(edit.finish().unwrap());
    let tones = Bank::parse(&file).unwrap().tones();
    let tunings: Vec<_> = tones.map(|tone| (tone.centre(), tone.shift())).collect();
    assert_eq!(tunings, [(81, 30), (84, 0)]);
    let sound = decoded(&file, 2);
    assert_pitch(frequency(sound.samples(), sound.rate()), 440.0, 1.0);
}

#[test]
fn a_change_in_looping_is_told() {
    let (kept, warnings) = replaced(&vab(), 1, &sine(262.5, RATE, 280)).unwrap();
    assert_eq!(decoded(&kept, 1).loop_range(), Some(140..308));
    assert!(warnings.contains("LoopKept"), "{warnings}");

    let (_, warnings) = replaced(&vab(), 1, &sine(262.5, RATE, 400)).unwrap();
    assert!(warnings.contains("LoopLost"), "{warnings}");

    let looped = sine(262.5, RATE, 100).with_loop(0..84).unwrap();
    let (_, warnings) = replaced(&vab(), 2, &looped).unwrap();
    assert!(warnings.contains("LoopAdded"), "{warnings}");
    assert!(
        warnings.contains("CutAfterLoop { frames: 16 }"),
        "{warnings}"
    );
}

#[test]
fn a_short_loop_is_repeated_and_keeps_its_pitch() {
    let looped = sine(441.0, RATE, 35).with_loop(10..35).unwrap();
    let (file, warnings) = replaced(&vab(), 1, &looped).unwrap();
    assert!(warnings.contains("LoopFitted"), "{warnings}");
    assert_pitch(loop_frequency(&decoded(&file, 1)), 441.0, 3.0);
}

#[test]
#[cfg(feature = "resample")]
fn any_sound_is_mixed_and_resampled_to_its_own_pitch() {
    let mono = sine(480.0, 48_000, 4900);
    let stereo = mono
        .samples()
        .iter()
        .flat_map(|&sample| [sample, sample / 2]);
    let stereo = Audio::new(2, 48_000, stereo.collect()).unwrap();
    let (file, warnings) = replaced(&vab(), 1, &stereo.with_loop(1000..4900).unwrap()).unwrap();
    assert!(
        warnings.contains("MixedDown { channels: 2 }")
            && warnings.contains("from: 48000, to: 11025")
    );
    let sound = decoded(&file, 1);
    assert_pitch(loop_frequency(&sound), 480.0, 3.0);
    let peak = *sound.samples()[sound.loop_range().unwrap()]
        .iter()
        .max()
        .unwrap();
    assert!((8700..9400).contains(&peak), "{peak}");
}

#[test]
fn a_sound_that_no_sample_can_hold_is_refused() {
    let endless = Audio::new(1, RATE, vec![0; 1 << 20]).unwrap();
    let error = encode(&endless, RATE).unwrap_err();
    assert!(matches!(error, Error::Sound(SoundError::TooLong { .. })));
    for rate in [0, 1, u32::MAX] {
        let error = encode(&Audio::new(1, rate, vec![0; 9]).unwrap(), RATE).unwrap_err();
        assert!(matches!(error, Error::Sound(SoundError::Rate { .. })));
    }
}

#[test]
fn headers_and_music_that_outgrow_the_games_buffers_are_warned_of() {
    for (slot, len, expected) in [
        (0, 0x1000, 0x1000),
        (2, 0x2800, 0x2800),
        (320, 0x3000, 0x3000),
    ] {
        let archive = t::Archive::parse(samples::vab_archive())
            .unwrap()
            .with_name("VAB.T");
        let mut payload = archive.get(slot).unwrap().payload().to_vec();
        // With its checksum, this takes one more sector.
        payload.resize(len, 1);
        let mut edit = archive.edit();
        edit.set(slot, payload);
        let (_, warnings) = edit.finish().unwrap();
        let [Warning::OutgrowsBuffer { buffer, .. }] = warnings[..] else {
            panic!("{warnings:?}");
        };
        assert_eq!(buffer, expected);
    }
}

proptest! {
    #![proptest_config(testing::seeded(48))]

    /// Without prediction, 4 bits come within 4096 of any frame, and the search can only do better.
    #[test]
    fn any_frames_come_back_near(frames in prop::collection::vec(any::<i16>(), 1..120)) {
        prop_assume!(frames[0] != 0);
        let (bytes, _) = encode(&Audio::new(1, RATE, frames.clone()).unwrap(), RATE).unwrap();
        let back = Sample::new(&bytes).decode(RATE).unwrap().into_samples();
        prop_assert_eq!(back.len(), 28 + frames.len().next_multiple_of(28));
        let errors = frames.iter().zip(&back[28..]).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2));
        prop_assert!(errors.sum::<u64>() <= frames.len() as u64 * 4096 * 4096);
    }

    #[test]
    fn any_loop_ends_the_sample_and_follows_its_silent_block(start in 0_u32..60, len in 1_u32..60) {
        let range = start as usize..(start + len) as usize;
        let looped = sine(440.0, RATE, start + len).with_loop(range).unwrap();
        let (bytes, _) = encode(&looped, RATE).unwrap();
        let found = Sample::new(&bytes).loop_range().unwrap();
        prop_assert_eq!(&bytes[..16], [0; 16]);
        prop_assert_eq!(found.start, 28 + start.next_multiple_of(28) as usize);
        prop_assert_eq!(found.end, bytes.len() / 16 * 28);
    }
}
