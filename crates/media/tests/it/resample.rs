use std::f64::consts::TAU;

use gamearc_core::{CancelToken, Job};
use gamearc_media::{Audio, Error};
use gamearc_samples::testing;
use proptest::prelude::*;

/// Of an amplitude of 20,000. It allows for a delay of one of the filter's 512 phases.
const TOLERANCE: u16 = 64;

fn sine(hertz: f64, rate: u32, frames: u32) -> Vec<i16> {
    let phase = |frame| TAU * hertz * f64::from(frame) / f64::from(rate);
    (0..frames)
        .map(|frame| (20_000.0 * phase(frame).sin()).round() as i16)
        .collect()
}

fn largest_difference(left: &[i16], right: &[i16]) -> u16 {
    assert_eq!(left.len(), right.len());
    let pairs = left.iter().zip(right);
    pairs.map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[test]
fn a_tone_keeps_its_pitch_phase_and_level() {
    for (from, to) in [
        (44_100, 48_000),
        (48_000, 13_110),
        (11_000, 44_100),
        (96_000, 4000),
    ] {
        let tone = Audio::new(1, from, sine(1000.0, from, from / 10)).unwrap();
        let resampled = tone.resample(to).unwrap();
        let expected = sine(1000.0, to, to / 10);
        assert_eq!(resampled.rate(), to);
        assert_eq!(resampled.frames(), expected.len());
        let middle = expected.len() / 4..expected.len() * 3 / 4;
        let error = largest_difference(&resampled.samples()[middle.clone()], &expected[middle]);
        assert!(error <= TOLERANCE, "{from} to {to} Hz is off by {error}");
    }
}

#[test]
fn what_the_new_rate_cannot_hold_is_removed() {
    let tone = Audio::new(1, 44_100, sine(5700.0, 44_100, 4410)).unwrap();
    let resampled = tone.resample(11_025).unwrap();
    assert!(largest_difference(&resampled.samples()[200..900], &[0; 700]) <= 2);
}

#[test]
fn channels_stay_apart() {
    let left = sine(500.0, 8000, 800);
    let stereo = left.iter().flat_map(|&sample| [sample, 0]).collect();
    let stereo = Audio::new(2, 8000, stereo).unwrap().resample(12_000);
    let mono = Audio::new(1, 8000, left).unwrap().resample(12_000).unwrap();
    let expected = mono.samples().iter().flat_map(|&sample| [sample, 0]);
    assert!(expected.eq(stereo.unwrap().into_samples()));
}

#[test]
fn a_loop_at_the_end_stays_seamless() {
    let tone = Audio::new(1, 8000, sine(1000.0, 8000, 800)).unwrap();
    let tone = tone.with_loop(400..800).unwrap().with_root_note(72);
    let resampled = tone.resample(12_000).unwrap();
    assert_eq!(resampled.loop_range(), Some(600..1200));
    assert_eq!(resampled.root_note(), Some(72));
    let expected = sine(1000.0, 12_000, 1200);
    assert!(largest_difference(&resampled.samples()[600..], &expected[600..]) <= TOLERANCE);
}

#[test]
fn absurd_rates_are_refused() {
    for (from, to) in [(0, 8000), (8000, 0), (0, 0), (1, 8000), (u32::MAX, 8000)] {
        let result = Audio::new(1, from, vec![1; 10]).unwrap().resample(to);
        assert!(matches!(result, Err(Error::Resample { .. })), "{from} {to}");
    }
}

proptest! {
    #![proptest_config(testing::seeded(24))]

    #[test]
    fn any_length_keeps_its_duration(
        from in 400_u32..100_000,
        to in 400_u32..100_000,
        frames in 0_u32..60,
    ) {
        let audio = Audio::new(1, from, vec![1000; frames as usize]).unwrap();
        let expected = (frames * to + from / 2) / from;
        prop_assert_eq!(audio.resample(to).unwrap().frames(), expected as usize);
    }
}

#[test]
fn a_wrong_rate_cannot_make_a_huge_sound() {
    let at = |rate| Audio::new(1, rate, vec![0; 66_000]).unwrap();
    for rate in [188, 2999] {
        let result = at(rate).resample(48_000);
        assert!(matches!(result, Err(Error::Resample { .. })), "{rate}");
    }
    assert_eq!(at(3000).resample(48_000).unwrap().frames(), 16 * 66_000);
}

#[test]
fn resampling_can_be_cancelled() {
    let token = CancelToken::new();
    let job = Job::new().cancel_with(&token);
    let tone = Audio::new(1, 8000, sine(1000.0, 8000, 800)).unwrap();
    assert_eq!(tone.resample_with(12_000, &job), tone.resample(12_000));
    token.cancel();
    let result = tone.resample_with(12_000, &job);
    assert!(matches!(result, Err(Error::Cancelled(_))));
    assert!(result.unwrap_err().is_cancelled());
    assert!(!Error::MissingChunk("data").is_cancelled());
}
