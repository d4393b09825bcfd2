//! Changing the rate of a sound.

use std::iter;
use std::ops::Range;

use gamearc_core::Job;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction, calculate_cutoff,
};

use crate::{Audio, Error};

/// Rates further apart than this come from a damaged header.
const WIDEST_RATIO: u64 = 256;
/// A long sound may grow this many times, as from 3,000 to 48,000 Hz. More than that comes from a
/// wrong rate, and would turn a small file into a huge sound.
const MOST_GROWTH: u64 = 16;
/// A result of up to this many samples is cheap, however much it has grown.
const SMALL_RESULT: u64 = 1 << 20;
/// What a WAV file can hold.
const MOST_SAMPLES: u64 = 1 << 31;
/// The filter's length, in frames of the lower rate.
const FILTER_LEN: usize = 128;
/// The filter's phases between two frames of the lower rate.
const FILTER_PHASES: usize = 512;
const WINDOW: WindowFunction = WindowFunction::BlackmanHarris2;
const CHUNK_LEN: usize = 1024;
/// How many lengths of leading silence are tried. The best puts the output in step with the input
/// exactly for the usual rates, and to a fraction of a frame for any others.
const LEAD_CANDIDATES: u64 = 512;

impl Audio {
    /// Resamples the sound to `rate` Hz, keeping its pitch and duration. If `rate` is already the
    /// sound's rate, the result is an exact copy.
    ///
    /// The start and the length of the loop are each rounded to a whole frame. A loop at the end of
    /// the sound is filtered as if it repeated, so that no click is introduced. Peaks beyond full
    /// scale are clipped.
    ///
    /// Fails if either rate is 0, if one rate is more than 256 times the other, if the result would
    /// exceed 4 GiB, or if it would both exceed 2 MiB and be more than 16 times as large as the
    /// original.
    pub fn resample(&self, rate: u32) -> Result<Self, Error> {
        self.resample_with(rate, &Job::new())
    }

    /// Like [`resample`](Self::resample), but stops with [`Error::Cancelled`] soon after the job is
    /// cancelled. It runs on the calling thread, and reports no progress.
    pub fn resample_with(&self, rate: u32, job: &Job<'_>) -> Result<Self, Error> {
        let refusal = || Error::Resample {
            frames: self.frames(),
            from: self.rate(),
            to: rate,
        };
        let rates = Rates::new(self.rate(), rate).ok_or_else(refusal)?;
        if rate == self.rate() {
            return Ok(self.clone());
        }

        let loop_range = self.loop_range().map(|range| rates.scale_range(&range));
        let frames = match &loop_range {
            Some(range) if self.final_loop().is_some() => range.end,
            Some(range) => rates.scale(self.frames()).max(range.end),
            None => rates.scale(self.frames()),
        };
        let channels = usize::from(self.channels());
        let grown = (self.samples().len() as u64 + channels as u64).saturating_mul(MOST_GROWTH);
        let most_samples = grown.clamp(SMALL_RESULT, MOST_SAMPLES);
        if frames as u64 > most_samples / channels as u64 {
            return Err(refusal());
        }

        let mut samples = vec![0; frames * channels];
        if frames > 0 {
            let mut filter = Filter::new(rates).ok_or_else(refusal)?;
            for channel in 0..channels {
                let mut input = self.padded_channel(channel, filter.input_lead, filter.len);
                let mut places = samples[channel..].iter_mut().step_by(channels);
                filter.restart();
                while places.len() > 0 {
                    job.check_cancelled()?;
                    let output = filter.next_chunk(&mut input).ok_or_else(refusal)?;
                    for (sample, place) in output.iter().zip(&mut places) {
                        *place = sample.round() as i16;
                    }
                }
            }
        }
        let mut resampled = Self::new(self.channels(), rate, samples)?;
        resampled.loop_range = loop_range;
        resampled.root_note = self.root_note;
        resampled.ignored_loops = self.ignored_loops;
        Ok(resampled)
    }

    /// The loop, if nothing follows it.
    fn final_loop(&self) -> Option<Range<usize>> {
        self.loop_range().filter(|range| range.end == self.frames())
    }

    /// One channel after `lead` silent frames, followed by `reach` frames of what is heard next.
    fn padded_channel(
        &self,
        channel: usize,
        lead: usize,
        reach: usize,
    ) -> impl Iterator<Item = f32> {
        let channels = usize::from(self.channels());
        let sample = move |frame: usize| f32::from(self.samples()[frame * channels + channel]);
        let repeated = self.final_loop().unwrap_or_default().cycle().take(reach);
        let frames = (0..self.frames()).chain(repeated);
        iter::repeat_n(0.0, lead).chain(frames.map(sample))
    }
}

#[derive(Clone, Copy)]
struct Rates {
    from: u64,
    to: u64,
}

impl Rates {
    fn new(from: u32, to: u32) -> Option<Self> {
        let lower = u64::from(from.min(to));
        let higher = u64::from(from.max(to));
        (lower > 0 && higher <= lower * WIDEST_RATIO).then_some(Self {
            from: from.into(),
            to: to.into(),
        })
    }

    /// The nearest number of output frames.
    fn scale(self, frames: usize) -> usize {
        let product = frames as u128 * u128::from(self.to);
        let scaled = (product + u128::from(self.from / 2)) / u128::from(self.from);
        usize::try_from(scaled).unwrap_or(usize::MAX)
    }

    /// Rounds the length rather than the end, because a short loop's length is its pitch.
    fn scale_range(self, range: &Range<usize>) -> Range<usize> {
        let start = self.scale(range.start);
        start..start.saturating_add(self.scale(range.len()).max(1))
    }
}

/// A resampler for one channel, without its delay.
struct Filter {
    resampler: Async<f32>,
    /// In input frames.
    len: usize,
    /// The silent frames that must precede the input.
    input_lead: usize,
    /// The output frames that precede the one in step with the input's first.
    output_lead: usize,
    /// How many of those are still to come.
    to_drop: usize,
    input: Vec<f32>,
    output: Vec<f32>,
}

impl Filter {
    fn new(rates: Rates) -> Option<Self> {
        let Rates { from, to } = rates;
        let stretch = from.div_ceil(to) as usize;
        let len = FILTER_LEN * stretch;
        let parameters = SincInterpolationParameters::new(len, WINDOW)
            .f_cutoff(calculate_cutoff(FILTER_LEN, WINDOW))
            .oversampling_factor((FILTER_PHASES / stretch).max(4));
        let ratio = f64::from(to as u32) / f64::from(from as u32);
        let resampler =
            Async::new_sinc(ratio, 1.0, &parameters, CHUNK_LEN, 1, FixedAsync::Input).ok()?;

        // The resampler's nth frame, counted from 1, is at n / ratio - len / 2 in its input, and
        // only whole frames of that delay can be dropped. So find an n that falls on an input
        // frame, and start the sound there.
        let first = resampler.output_delay() as u64 + 2;
        let miss = |n: &u64| {
            let remainder = n * from % to;
            remainder.min(to - remainder)
        };
        let n = (first..first + LEAD_CANDIDATES).min_by_key(miss)?;
        let input_frame = ((n * from + to / 2) / to) as usize;
        Some(Self {
            input: vec![0.0; CHUNK_LEN],
            output: vec![0.0; resampler.output_frames_max()],
            resampler,
            len,
            input_lead: input_frame - len / 2,
            output_lead: (n - 1) as usize,
            to_drop: 0,
        })
    }

    /// Gets ready for the start of a channel.
    fn restart(&mut self) {
        self.resampler.reset();
        self.to_drop = self.output_lead;
    }

    /// Resamples the next chunk of `frames`. Silence follows their end.
    fn next_chunk(&mut self, frames: &mut impl Iterator<Item = f32>) -> Option<&[f32]> {
        self.input.fill_with(|| frames.next().unwrap_or(0.0));
        let room = self.output.len();
        let source = InterleavedSlice::new(&self.input, 1, CHUNK_LEN).ok()?;
        let mut sink = InterleavedSlice::new_mut(&mut self.output, 1, room).ok()?;
        let processed = self.resampler.process_into_buffer(&source, &mut sink, None);
        let (_, count) = processed.ok()?;
        let dropped = self.to_drop.min(count);
        self.to_drop -= dropped;
        Some(&self.output[dropped..count])
    }
}
