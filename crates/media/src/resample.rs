//! Changing the rate of a sound.

use std::ops::Range;

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction, calculate_cutoff,
};

use crate::{Audio, Error};

/// Rates further apart than this come from a damaged header.
const WIDEST_RATIO: u64 = 256;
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
    /// The same sound at `rate` frames a second, with the same pitch and duration. At the sound's
    /// own rate it is an exact copy.
    ///
    /// The loop's start and length are each rounded to a frame. A loop at the end of the sound is
    /// filtered as if it went on, so it gains no click. Peaks beyond full scale are clipped.
    ///
    /// Fails if a rate is 0, if the rates are more than 256 times apart, or if the result would
    /// pass 4 GiB.
    pub fn resample(&self, rate: u32) -> Result<Self, Error> {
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
        if frames as u64 > MOST_SAMPLES / channels as u64 {
            return Err(refusal());
        }

        let mut samples = vec![0; frames * channels];
        if frames > 0 {
            let mut filter = Filter::new(rates).ok_or_else(refusal)?;
            for channel in 0..channels {
                let input = self.padded_channel(channel, &filter);
                let output = filter.run(&input).ok_or_else(refusal)?;
                let places = samples[channel..].iter_mut().step_by(channels);
                for (place, sample) in places.zip(output) {
                    *place = sample.round() as i16;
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

    /// One channel, with what is heard before and after it as far as the filter reaches.
    fn padded_channel(&self, channel: usize, filter: &Filter) -> Vec<f32> {
        let channels = usize::from(self.channels());
        let sample = |frame: usize| f32::from(self.samples()[frame * channels + channel]);
        let mut padded = vec![0.0; filter.input_lead];
        padded.extend((0..self.frames()).map(sample));
        match self.final_loop() {
            Some(range) => padded.extend(range.cycle().take(filter.len).map(sample)),
            None => padded.resize(padded.len() + filter.len, 0.0),
        }
        padded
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

        // The resampler's nth frame, counted from 1, lies at n / ratio - len / 2 in its input, and
        // it drops only whole frames of that delay. So find an n that falls on an input frame, and
        // start the sound there.
        let dropped = resampler.output_delay() as u64;
        let first = dropped + 2;
        let miss = |n: &u64| {
            let remainder = n * from % to;
            remainder.min(to - remainder)
        };
        let n = (first..first + LEAD_CANDIDATES).min_by_key(miss)?;
        let input_frame = ((n * from + to / 2) / to) as usize;
        Some(Self {
            resampler,
            len,
            input_lead: input_frame - len / 2,
            output_lead: (n - 1 - dropped) as usize,
        })
    }

    fn run(&mut self, input: &[f32]) -> Option<Vec<f32>> {
        self.resampler.reset();
        let room = self.resampler.process_all_needed_output_len(input.len());
        let mut output = vec![0.0; room];
        let source = InterleavedSlice::new(input, 1, input.len()).ok()?;
        let mut sink = InterleavedSlice::new_mut(&mut output, 1, room).ok()?;
        self.resampler
            .process_all_into_buffer(&source, &mut sink, input.len(), None)
            .ok()?;
        output.drain(..self.output_lead);
        Some(output)
    }
}
