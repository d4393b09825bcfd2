//! A tone as the generators of a SoundFont's zone.

use std::f64::consts::FRAC_PI_2;

use super::file::{Generator, SampleId};
use crate::console::sound::Tone;
use crate::console::sound::envelope::Envelope;
use crate::console::sound::tone::{HIGHEST, SHIFTS_PER_SEMITONE};

const PAN: u16 = 17;
const ATTACK: u16 = 34;
const DECAY: u16 = 36;
const SUSTAIN: u16 = 37;
const RELEASE: u16 = 38;
const KEY_RANGE: u16 = 43;
const ATTENUATION: u16 = 48;
const COARSE_TUNE: u16 = 51;
const FINE_TUNE: u16 = 52;
const SAMPLE: u16 = 53;
const SAMPLE_MODE: u16 = 54;
const ROOT_KEY: u16 = 58;

/// In centibels.
const MOST_ATTENUATION: i16 = 1440;

/// The key range must come first and the sample last.
pub(super) fn of_tone(tone: Tone<'_>, sample: SampleId, attenuation_factor: f64) -> Vec<Generator> {
    let keys = i16::from_le_bytes([*tone.notes().start(), *tone.notes().end()]);
    let [left, right] = tone.gains();
    let pan = 1000.0 * right.atan2(left) / FRAC_PI_2 - 500.0;
    let envelope = Envelope::from_registers(tone.adsr());
    let cents = f64::from(tone.shift()) * 100.0 / f64::from(SHIFTS_PER_SEMITONE);
    let root_key = tone.centre().min(HIGHEST);

    let mut zone = vec![
        Generator::new(KEY_RANGE, keys),
        Generator::new(PAN, pan.round() as i16),
        Generator::new(ATTACK, timecents(envelope.attack)),
        Generator::new(DECAY, timecents(envelope.decay)),
        Generator::new(SUSTAIN, envelope.sustain.round() as i16),
        Generator::new(RELEASE, timecents(envelope.release)),
        Generator::new(ATTENUATION, attenuation(left, right, attenuation_factor)),
        Generator::new(FINE_TUNE, cents.round() as i16),
        Generator::new(SAMPLE_MODE, sample.loops.into()),
        Generator::new(ROOT_KEY, root_key.into()),
    ];
    if root_key < tone.centre() {
        let semitones = i16::from(root_key) - i16::from(tone.centre());
        zone.push(Generator::new(COARSE_TUNE, semitones));
    }
    zone.push(Generator::new(SAMPLE, sample.index));
    zone
}

pub(super) fn silent(sample: SampleId) -> Vec<Generator> {
    vec![
        Generator::new(ATTENUATION, MOST_ATTENUATION),
        Generator::new(SAMPLE, sample.index),
    ]
}

fn timecents(seconds: f64) -> i16 {
    (1200.0 * seconds.log2()).round().clamp(-12_000.0, 8000.0) as i16
}

/// The centibels by which the mean power of both sides is below full scale, times `factor`.
fn attenuation(left: f64, right: f64, factor: f64) -> i16 {
    let power = f64::midpoint(left * left, right * right);
    if power == 0.0 {
        return MOST_ATTENUATION;
    }
    let centibels = -100.0 * power.log10() * factor;
    (centibels.round() as i16).clamp(0, MOST_ATTENUATION)
}
