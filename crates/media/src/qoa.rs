//! The Quite OK Audio codec as the game stores it: little-endian slices, no headers, and a state
//! that is never reset.

const SLICE_FRAMES: usize = 20;
const SLICE_LEN: usize = 8;

/// `round((s + 1)^2.75)` for each scale index `s`.
const SCALES: [i32; 16] = [
    1, 7, 21, 45, 84, 138, 211, 304, 421, 562, 731, 928, 1157, 1419, 1715, 2048,
];
/// The factor of each pair of codes, in quarters. The odd code of a pair is the negative.
const QUARTERS: [i32; 4] = [3, 10, 18, 28];

/// Returns the number of bytes that this many frames take.
pub fn encoded_len(frames: u64, channels: u16) -> u64 {
    frames.div_ceil(SLICE_FRAMES as u64) * SLICE_LEN as u64 * u64::from(channels)
}

#[derive(Clone, Copy)]
struct Predictor {
    history: [i32; 4],
    weights: [i32; 4],
}

impl Predictor {
    /// The state in which every channel starts.
    const START: Self = Self {
        history: [0; 4],
        weights: [0, 0, -8192, 16384],
    };

    fn predict(&self) -> i32 {
        let mut sum = 0_i32;
        for (past, weight) in self.history.into_iter().zip(self.weights) {
            sum = sum.wrapping_add(past.wrapping_mul(weight));
        }
        sum >> 13
    }

    /// Adds `residual` to the prediction, learns from it, and returns the sample.
    fn next(&mut self, residual: i32) -> i16 {
        let sample = (self.predict() + residual).clamp(i16::MIN.into(), i16::MAX.into());
        let step = residual >> 4;
        for (weight, past) in self.weights.iter_mut().zip(self.history) {
            *weight = weight.wrapping_add(if past < 0 { -step } else { step });
        }
        self.history = [self.history[1], self.history[2], self.history[3], sample];
        sample as i16
    }
}

/// The residual that the three-bit `code` means at `scale`.
fn residual(scale: i32, code: usize) -> i32 {
    let magnitude = (scale * QUARTERS[code / 2] + 2) / 4;
    if code.is_multiple_of(2) {
        magnitude
    } else {
        -magnitude
    }
}

/// Decodes `data` into interleaved samples. `data` must have the [`encoded_len`], and `channels`
/// must not be 0.
pub fn decode(data: &[u8], frames: usize, channels: usize) -> Vec<i16> {
    let mut samples = vec![0; frames * channels];
    let mut predictors = vec![Predictor::START; channels];
    let (slices, _) = data.as_chunks::<SLICE_LEN>();
    // A block is one slice of each channel.
    let blocks = samples.chunks_mut(SLICE_FRAMES * channels);
    for (block, slices) in blocks.zip(slices.chunks(channels)) {
        for (channel, predictor) in predictors.iter_mut().enumerate() {
            let slice = u64::from_le_bytes(slices[channel]);
            let scale = SCALES[(slice >> 60) as usize];
            for (number, frame) in block.chunks_mut(channels).enumerate() {
                let code = (slice >> (57 - 3 * number)) as usize & 7;
                frame[channel] = predictor.next(residual(scale, code));
            }
        }
    }
    samples
}

/// One way to encode a slice, and where it leaves its channel.
struct Attempt {
    slice: u64,
    cost: u64,
    predictor: Predictor,
}

/// The code whose residual at `scale` is nearest to `difference`.
fn quantise(difference: i32, scale: i32) -> usize {
    let reciprocal = i64::from((65_535 + scale) / scale);
    let steps = (i64::from(difference) * reciprocal + 32_768) >> 16;
    let pair = (steps.unsigned_abs() / 2).min(3) as usize;
    2 * pair + usize::from(difference < 0)
}

impl Predictor {
    /// A cost that keeps the weights from growing until the prediction overflows.
    fn penalty(&self) -> u64 {
        let squares = self.weights.map(|weight| i64::from(weight).pow(2) as u64);
        let sum = squares.into_iter().fold(0, u64::saturating_add);
        (sum >> 18).saturating_sub(2303).saturating_pow(2)
    }

    /// Encodes `samples` at one scale; `None` as soon as that costs `bound` or more.
    fn attempt(mut self, samples: &[i16], scale_index: usize, bound: u64) -> Option<Attempt> {
        let scale = SCALES[scale_index];
        let mut slice = (scale_index as u64) << 60;
        let mut cost = 0_u64;
        for (number, &sample) in samples.iter().enumerate() {
            let code = quantise(i32::from(sample) - self.predict(), scale);
            let penalty = self.penalty();
            let error = sample.abs_diff(self.next(residual(scale, code)));
            cost = cost.saturating_add(penalty);
            cost = cost.saturating_add(u64::from(error).pow(2));
            if cost >= bound {
                return None;
            }
            slice |= (code as u64) << (57 - 3 * number);
        }
        Some(Attempt {
            slice,
            cost,
            predictor: self,
        })
    }

    /// The slice of the cheapest scale, which is the lowest of several.
    fn encode_slice(&mut self, samples: &[i16]) -> u64 {
        let mut best = Attempt {
            slice: 0,
            cost: u64::MAX,
            predictor: *self,
        };
        for scale_index in 0..SCALES.len() {
            if let Some(better) = self.attempt(samples, scale_index, best.cost) {
                best = better;
            }
        }
        *self = best.predictor;
        best.slice
    }
}

/// Encodes interleaved samples. They must fill whole frames, and `channels` must not be 0.
pub fn encode(samples: &[i16], channels: usize) -> Vec<u8> {
    let mut data = Vec::new();
    let mut predictors = vec![Predictor::START; channels];
    let mut own_samples = Vec::with_capacity(SLICE_FRAMES);
    for block in samples.chunks(SLICE_FRAMES * channels) {
        for (channel, predictor) in predictors.iter_mut().enumerate() {
            own_samples.clear();
            own_samples.extend(block.chunks(channels).map(|frame| frame[channel]));
            data.extend(predictor.encode_slice(&own_samples).to_le_bytes());
        }
    }
    data
}

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::from_hex;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_scales_follow_their_formula() {
        assert!(
            (1..=16)
                .map(|s| f64::from(s).powf(2.75).round() as i32)
                .eq(SCALES)
        );
    }

    #[test]
    fn two_channels_worked_out_on_paper() {
        // Left: scale 7, codes 2 and 3, so residuals 17.5 -> 18 and -18. Right: scale 2048, codes 7
        // and 7.
        let slices = [(1_u64 << 60) | (2 << 57) | (3 << 54), u64::MAX].map(u64::to_le_bytes);
        // After 18 every weight gains 1: (18 * 16385 >> 13) - 18 = 18. The right channel clamps.
        assert_eq!(
            decode(slices.as_flattened(), 2, 2),
            [18, -14336, 18, -32768]
        );
    }

    #[test]
    fn the_search_finds_the_slices_of_the_reference_encoder() {
        let samples: Vec<_> = (0..45)
            .map(|i| (37 * i * i % 20_001 - 10_000) as i16)
            .collect();
        let expected = from_hex("9a124443906098dfd1001e9a06f108e2000000000020f1f5");
        assert_eq!(encode(&samples, 1), expected);
    }

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(64))]

        #[test]
        fn tones_come_back_40_db_above_the_noise(
            pitches in proptest::collection::vec(0.02..0.3_f64, 1..4),
            frames in 1000..1100_u32,
        ) {
            let mut samples = Vec::new();
            for frame in 0..frames {
                let tone = |pitch: &f64| (20_000.0 * (pitch * f64::from(frame)).sin()) as i16;
                samples.extend(pitches.iter().map(tone));
            }
            let data = encode(&samples, pitches.len());
            prop_assert_eq!(data.len() as u64, encoded_len(frames.into(), pitches.len() as u16));
            let mut signal = 0;
            let mut noise = 0;
            for (old, new) in samples.iter().zip(decode(&data, frames as usize, pitches.len())) {
                signal += u64::from(old.unsigned_abs()).pow(2);
                noise += u64::from(old.abs_diff(new)).pow(2);
            }
            prop_assert!(noise * 10_000 < signal);
        }

        #[test]
        fn channels_do_not_affect_each_other(
            slices in proptest::collection::vec(any::<[[u8; 8]; 2]>(), 1..200),
            cut in 0..20_usize,
        ) {
            let frames = slices.len() * SLICE_FRAMES - cut;
            let stereo = decode(slices.as_flattened().as_flattened(), frames, 2);
            let right: Vec<u8> = slices.iter().flat_map(|pair| pair[1]).collect();
            prop_assert!(stereo.into_iter().skip(1).step_by(2).eq(decode(&right, frames, 1)));
        }
    }
}
