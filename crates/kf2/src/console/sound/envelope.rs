//! The chip's envelope, in the terms of a SoundFont's.

use super::tone::CENTRE_RATE;

/// An exponential attack takes its last quarter at a quarter of the speed.
const EXPONENTIAL_ATTACK: f64 = 1.75;
/// The time constants in which an exponential fall loses the 100 dB that a SoundFont's times are
/// for.
const TIME_CONSTANTS: f64 = 11.51;
/// A SoundFont fades in decibels, so a linear fall has no exact form. This multiple of its time
/// sounds the most like it.
const LINEAR_FALL: f64 = 6.0;
/// The step of every decay and release.
const FULL_STEP: u16 = 8;
/// The sustain's shift and step, with all bits set.
const HOLDS: u16 = 0x7f;
/// From this level on, the decay is too slight to keep in place of a falling sustain.
const SLIGHT_DECAY: f64 = 0.75;
const SILENT_CENTIBELS: f64 = 1000.0;

/// Times are in seconds.
pub(super) struct Envelope {
    pub attack: f64,
    pub decay: f64,
    /// In centibels below the peak.
    pub sustain: f64,
    pub release: f64,
}

impl Envelope {
    pub fn from_registers([first, second]: [u16; 2]) -> Self {
        let level = f64::from(bits(first, 0, 4) + 1) / 16.0;
        let fall = |is_exponential: bool, sweep: f64| {
            if is_exponential {
                TIME_CONSTANTS * sweep
            } else {
                LINEAR_FALL * level * sweep
            }
        };

        let mut attack = sweep_time(bits(first, 10, 5), 7 - bits(first, 8, 2));
        if is_set(first, 15) {
            attack *= EXPONENTIAL_ATTACK;
        }
        let mut envelope = Self {
            attack,
            decay: fall(true, sweep_time(bits(first, 4, 4), FULL_STEP)),
            sustain: -200.0 * level.log10(),
            release: fall(is_set(second, 5), sweep_time(bits(second, 0, 5), FULL_STEP)),
        };

        // A SoundFont's sustain is constant. A falling sustain therefore replaces the decay if it
        // matters more, and a rising one is ignored.
        if is_set(second, 14) && bits(second, 6, 7) != HOLDS {
            let sweep = sweep_time(bits(second, 8, 5), FULL_STEP - bits(second, 6, 2));
            let time = fall(is_set(second, 15), sweep);
            if level >= SLIGHT_DECAY || time < envelope.decay {
                envelope.decay = time;
                envelope.sustain = SILENT_CENTIBELS;
            }
        }
        envelope
    }
}

fn bits(register: u16, lowest: u32, count: u32) -> u16 {
    (register >> lowest) & ((1 << count) - 1)
}

fn is_set(register: u16, bit: u32) -> bool {
    bits(register, bit, 1) == 1
}

/// The seconds in which a linear envelope crosses its whole range.
fn sweep_time(shift: u16, step: u16) -> f64 {
    let change_per_frame = f64::from(step) * (11.0 - f64::from(shift)).exp2();
    32768.0 / change_per_frame / f64::from(CENTRE_RATE)
}
