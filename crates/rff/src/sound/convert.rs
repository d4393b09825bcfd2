//! Converting any sound into one that the game can play.

use std::ops::Range;

use gamearc_core::Job;

use super::Audio;
use super::sfx::{DEFAULT_RATE, FORMATS};
use crate::{Error, Warning};

/// A new sound, and what is known about the sound that it replaces.
pub(super) struct Conversion<'a> {
    /// The file name to use in warnings.
    pub file: &'a str,
    pub new: &'a Audio,
    /// The sound that it replaces, if that can be read.
    pub old: Option<&'a Audio>,
    /// Without an SFX, nothing states a rate or a loop.
    pub has_sfx: bool,
    /// Whether the SFX already plays at the new sound's rate, which then needs no conversion.
    pub keeps_rate: bool,
}

impl Conversion<'_> {
    /// The sound as the game will play it, and a warning for each change that this needed.
    pub fn run(&self, job: &Job<'_>) -> Result<(Audio, Vec<Warning>), Error> {
        let mut warnings = Vec::new();
        let file = || self.file.to_owned();
        let mut audio = self.new.to_mono();
        if self.new.channels() > 1 {
            warnings.push(Warning::MixedDown(file()));
        }
        let has_loop = audio.loop_range().is_some();
        if audio.ignored_loops() > 0 || (has_loop && !self.has_sfx) {
            warnings.push(Warning::LoopIgnored(file()));
        }

        let mut loop_range = audio.loop_range().filter(|_| self.has_sfx);
        if let Some(range) = &loop_range
            && range.end < audio.frames()
        {
            warnings.push(Warning::CutAfterLoop(file()));
        }
        if !has_loop && let Some(old) = self.old.filter(|old| old.loop_range().is_some()) {
            loop_range = self.inherited_loop(old);
            warnings.push(match loop_range {
                Some(_) => Warning::LoopKept(file()),
                None => Warning::LoopLost(file()),
            });
        } else if loop_range.is_some() && self.old.is_some_and(|old| old.loop_range().is_none()) {
            warnings.push(Warning::LoopAdded(file()));
        }
        let end = loop_range
            .as_ref()
            .map_or(audio.frames(), |range| range.end);
        audio = Audio::new(1, audio.rate(), audio.samples()[..end].to_vec())?;
        if let Some(range) = loop_range {
            audio = audio.with_loop(range)?;
        }

        let from = audio.rate();
        let to = self.rate();
        if from != to {
            audio.require_recording_rate()?;
            audio = resample(&audio, to, job)?;
            let file = file();
            warnings.push(Warning::Resampled { file, from, to });
        }
        Ok((audio, warnings))
    }

    /// The rate to store the sound at. If it needs one of the game's rates, that is the lowest that
    /// loses nothing, or else the highest.
    fn rate(&self) -> u32 {
        if self.keeps_rate {
            return self.new.rate();
        }
        if !self.has_sfx {
            return DEFAULT_RATE;
        }
        let [lower @ .., highest] = FORMATS.map(|(rate, _)| rate);
        let enough = lower.into_iter().find(|&rate| rate >= self.new.rate());
        enough.unwrap_or(highest)
    }

    /// The loop of `old`, if the new sound has the same duration and its file has no loop
    /// information. Many editors drop that information.
    fn inherited_loop(&self, old: &Audio) -> Option<Range<usize>> {
        let new = self.new;
        let states_loops = new.root_note().is_some() || new.ignored_loops() > 0;
        let old_rate = u64::from(old.rate());
        let scale =
            |frames: usize| (frames as u64 * u64::from(new.rate()) + old_rate / 2) / old_rate;
        // Editors round the length of what they resample in different ways.
        let tolerance = u64::from(new.rate() != old.rate());
        let lasts_as_long = scale(old.frames()).abs_diff(new.frames() as u64) <= tolerance;
        let range = scale(old.loop_range()?.start) as usize..new.frames();
        (lasts_as_long && !states_loops && !range.is_empty()).then_some(range)
    }
}

#[cfg(feature = "resample")]
fn resample(audio: &Audio, rate: u32, job: &Job<'_>) -> Result<Audio, Error> {
    Ok(audio.resample_with(rate, job)?)
}

#[cfg(not(feature = "resample"))]
fn resample(audio: &Audio, rate: u32, _: &Job<'_>) -> Result<Audio, Error> {
    Err(Error::SoundRate {
        expected: rate,
        found: audio.rate(),
    })
}
