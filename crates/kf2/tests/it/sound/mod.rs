//! Samples, banks and music.

mod corpus;
mod decode;
#[cfg(feature = "gltf")]
mod export;
mod font;
mod midi;
mod replace;

use std::f64::consts::TAU;

use gamearc_kf2::sound::Audio;

/// Where the tone of the sample bank's program 0 is in its header.
const CHIME_TONE: usize = 0x820;

fn sine(hertz: f64, rate: u32, frames: u32) -> Audio {
    let phase = |frame| TAU * hertz * f64::from(frame) / f64::from(rate);
    let samples = (0..frames).map(|frame| (12_000.0 * phase(frame).cos()) as i16);
    Audio::new(1, rate, samples.collect()).unwrap()
}

/// The frequency of a wave, from the first and the last time that it rises through zero.
fn frequency(wave: &[impl Copy + Into<f64>], rate: u32) -> f64 {
    let mut crossings = Vec::new();
    for (pair, frame) in wave.windows(2).zip(0_u32..) {
        let [before, after]: [f64; 2] = [pair[0].into(), pair[1].into()];
        if before < 0.0 && after >= 0.0 {
            crossings.push(f64::from(frame) + before / (before - after));
        }
    }
    let cycles = crossings.len() - 1;
    f64::from(rate) * f64::from(cycles as u32) / (crossings[cycles] - crossings[0])
}

#[track_caller]
fn assert_pitch(found: f64, expected: f64, most_cents: f64) {
    let cents = 1200.0 * (found / expected).log2();
    println!("{found:.2} Hz for {expected:.2}: {cents:+.2} cents");
    assert!(cents.abs() <= most_cents, "{found} Hz for {expected}");
}
