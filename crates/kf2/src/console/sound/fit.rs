//! Making a sample of any sound: one channel, the right rate, and a loop of whole blocks.

use zerocopy::IntoBytes;

use super::adpcm::{BLOCK_FRAMES, BLOCK_LEN, Block, Filters, History, LAST, LOOP_START, REPEAT};
use super::sample::looped_audio;
use super::{Audio, Sample, SoundError, SoundWarning};
use crate::error::{Error, Result};
use crate::raw;
use crate::warning::Warning;

/// The whole blocks that a bank's table of lengths can count.
pub(super) const LONGEST_SAMPLE: usize = 524_272;
const MOST_FRAMES: usize = LONGEST_SAMPLE / BLOCK_LEN * BLOCK_FRAMES;
/// A loop of one block would have the flags of padding.
const SHORTEST_LOOP: usize = 2 * BLOCK_FRAMES;
/// How far a loop may be stretched to whole blocks: just under 3 cents. Beyond that it is repeated.
const MOST_STRETCH: f64 = if cfg!(feature = "resample") {
    0.0017
} else {
    0.0
};
/// As in [`Audio::resample`]. It bounds how often a loop is repeated.
const WIDEST_RATIO: u64 = if cfg!(feature = "resample") { 256 } else { 1 };

/// Encodes a sound as a [`Sample`] that plays at `rate`, and returns a warning for each change that
/// this needed.
///
/// The channels are mixed to mono. The sample starts with a block of silence, which is added unless
/// the sound has one. More silence moves a loop to the start of a block. The loop is repeated, or
/// stretched by less than 3 cents, to fill whole blocks, and any sound after it is left out.
///
/// Fails if the sample would pass 524,272 bytes, or needs resampling without the `resample`
/// feature.
pub fn encode(audio: &Audio, rate: u32) -> Result<(Vec<u8>, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let fitted = fit(audio, rate, &mut warnings)?;
    let bytes = encode_blocks(&fitted);
    if bytes.len() > LONGEST_SAMPLE {
        return Err(too_long(rate));
    }
    Ok((bytes, warnings.into_iter().map(Warning::from).collect()))
}

/// As [`encode`], for a sound that takes the place of `old`.
pub(super) fn encode_replacement(
    old: Sample<'_>,
    audio: &Audio,
    rate: u32,
) -> Result<(Vec<u8>, Vec<Warning>)> {
    let inherited = with_old_loop(old, audio, rate);
    let (mut bytes, mut warnings) = encode(inherited.as_ref().unwrap_or(audio), rate)?;
    let loops = Sample::new(&bytes).loop_range().is_some();
    match (old.loop_range().is_some(), loops) {
        _ if inherited.is_some() => warnings.push(SoundWarning::LoopKept.into()),
        (true, false) => warnings.push(SoundWarning::LoopLost.into()),
        (false, true) => warnings.push(SoundWarning::LoopAdded.into()),
        _ => {}
    }
    // Padding is never heard, so it stays only where it costs no room. Then a sound of the old
    // length moves no other sample.
    let had_padding = !raw::is_blank(old.tail());
    if !loops && had_padding && bytes.len() + BLOCK_LEN <= old.bytes().len() {
        bytes.extend(Block::PADDING.as_bytes());
    }
    Ok((bytes, warnings))
}

/// The sound with the loop of `old`, if it has the same length and does not state a loop itself.
fn with_old_loop(old: Sample<'_>, audio: &Audio, rate: u32) -> Option<Audio> {
    if states_loops(audio) {
        return None;
    }
    let old_loop = old.loop_range()?;
    let scale = |frames: usize| {
        let product = frames as u64 * u64::from(audio.rate());
        Some((product + u64::from(rate / 2)).checked_div(rate.into())? as usize)
    };
    // Editors round the length of what they resample in different ways.
    let tolerance = usize::from(audio.rate() != rate);
    // The old sample may have been made from this very sound, and have gained a silent block then.
    for lead in [0, BLOCK_FRAMES] {
        if audio.frames().abs_diff(scale(old.frames() - lead)?) <= tolerance {
            let start = scale(old_loop.start.checked_sub(lead)?)?;
            return audio.clone().with_loop(start..audio.frames()).ok();
        }
    }
    None
}

/// Whether the sound has a loop, or came with the chunk in which a WAV file would state one.
fn states_loops(audio: &Audio) -> bool {
    audio.loop_range().is_some() || audio.root_note().is_some() || audio.ignored_loops() > 0
}

#[cfg(feature = "gltf")]
impl Sample<'_> {
    /// Whether `audio` has exactly the frames and the loop of this sample, whatever its rate. Many
    /// editors drop loop points, so a sound that does not state any may match too.
    pub(crate) fn is_same_as(self, audio: &Audio) -> bool {
        let has_same_loop = audio.loop_range() == self.loop_range() || !states_loops(audio);
        has_same_loop
            && audio.channels() == 1
            && self
                .decode(audio.rate())
                .is_ok_and(|decoded| decoded.samples() == audio.samples())
    }
}

/// How long `bytes` of blocks play at `rate`, rounded up.
pub(super) fn milliseconds(bytes: usize, rate: u32) -> u64 {
    let frames = bytes.div_ceil(BLOCK_LEN) * BLOCK_FRAMES;
    (frames as u64 * 1000).div_ceil(rate.max(1).into())
}

fn too_long(rate: u32) -> Error {
    let milliseconds = milliseconds(LONGEST_SAMPLE, rate) - 1;
    SoundError::TooLong { rate, milliseconds }.into()
}

/// The sound in one channel at `rate`. Any loop is at its end, and is a multiple of a block long.
fn fit(audio: &Audio, rate: u32, warnings: &mut Vec<SoundWarning>) -> Result<Audio> {
    let from = audio.rate();
    let wrong_rate = SoundError::Rate {
        expected: rate,
        found: from,
    };
    let lower = u64::from(from.min(rate));
    if lower == 0 || u64::from(from.max(rate)) > lower * WIDEST_RATIO {
        return Err(wrong_rate.into());
    }
    let end = audio.loop_range().map_or(audio.frames(), |range| range.end);
    if end as u64 * u64::from(rate) / u64::from(from) > MOST_FRAMES as u64 {
        return Err(too_long(rate));
    }
    warnings.extend(losses(audio, rate, end));

    let mut frames = audio.to_mono().into_samples();
    frames.truncate(end);
    let Some(range) = audio.loop_range() else {
        let once = looped_audio(frames, from, None)?;
        return Ok(resample(once, rate).ok_or(wrong_rate)?);
    };

    let exact_len = f64::from(range.len() as u32) * f64::from(rate) / f64::from(from);
    let (repeats, fitted_len) = fit_loop(exact_len);
    if repeats > 1 || (f64::from(fitted_len) - exact_len).abs() >= 0.5 {
        let frames = fitted_len as usize;
        warnings.push(SoundWarning::LoopFitted { repeats, frames });
    }
    for _ in 1..repeats {
        frames.extend_from_within(range.clone());
    }
    // Only the ratio of two rates matters. Using the loop's lengths as the rates makes its new
    // length exact.
    let repeated = range.start..frames.len();
    let looped = looped_audio(frames, repeated.len() as u32, Some(repeated))?;
    Ok(resample(looped, fitted_len).ok_or(wrong_rate)?)
}

/// What a sample at `rate` cannot keep of a sound that plays up to the frame `end`.
fn losses(audio: &Audio, rate: u32, end: usize) -> Vec<SoundWarning> {
    let mut losses = Vec::new();
    if audio.channels() > 1 {
        let channels = audio.channels();
        losses.push(SoundWarning::MixedDown { channels });
    }
    if audio.rate() != rate {
        let from = audio.rate();
        losses.push(SoundWarning::Resampled { from, to: rate });
    }
    if audio.ignored_loops() > 0 {
        let count = audio.ignored_loops();
        losses.push(SoundWarning::IgnoredLoops { count });
    }
    if end < audio.frames() {
        let frames = audio.frames() - end;
        losses.push(SoundWarning::CutAfterLoop { frames });
    }
    losses
}

/// The fewest repeats of a loop of `exact_len` frames that come near enough to whole blocks, and
/// the frames of those blocks.
fn fit_loop(exact_len: f64) -> (usize, u32) {
    let block = f64::from(BLOCK_FRAMES as u32);
    let mut repeats = 1_u32;
    loop {
        let total = exact_len * f64::from(repeats);
        let fitted = (total / block).round() * block;
        if fitted as usize >= SHORTEST_LOOP && (fitted - total).abs() <= total * MOST_STRETCH {
            return (repeats as usize, fitted as u32);
        }
        repeats += 1;
    }
}

fn resample(audio: Audio, rate: u32) -> Option<Audio> {
    #[cfg(feature = "resample")]
    if audio.rate() != rate {
        return audio.resample(rate).ok();
    }
    (audio.rate() == rate).then_some(audio)
}

/// Encodes a [fitted](fit) sound, with the flags that Sony's encoder writes.
fn encode_blocks(audio: &Audio) -> Vec<u8> {
    let loop_start = audio.loop_range().map(|range| range.start);
    let lead = leading_silence(audio.samples(), loop_start);
    let mut frames = vec![0; lead];
    frames.extend(audio.samples());
    // The opening block has no flags, so another must be the last.
    let block_count = frames.len().div_ceil(BLOCK_FRAMES).max(2);
    frames.resize(block_count * BLOCK_FRAMES, 0);

    let loop_block = loop_start.map(|start| (lead + start) / BLOCK_FRAMES);
    let mut history = History::default();
    let mut bytes = vec![0; BLOCK_LEN];
    for (index, frames) in frames.as_chunks().0.iter().enumerate().skip(1) {
        let filters = if loop_block == Some(index) {
            Filters::Independent
        } else {
            Filters::Any
        };
        let mut block = history.encode(frames, filters);
        if loop_block.is_some() {
            block.flags |= REPEAT;
        }
        if index == loop_block.unwrap_or(1) {
            block.flags |= LOOP_START;
        }
        if index + 1 == block_count {
            block.flags |= LAST;
        }
        bytes.extend(block.as_bytes());
    }
    bytes
}

/// The silent frames to put in front, so that the first block is silent and a later one starts the
/// loop.
fn leading_silence(frames: &[i16], loop_start: Option<usize>) -> usize {
    let alignment = loop_start.map_or(0, |start| start.next_multiple_of(BLOCK_FRAMES) - start);
    let mut first_block = frames.iter().take(BLOCK_FRAMES - alignment);
    if loop_start != Some(0) && first_block.all(|&frame| frame == 0) {
        alignment
    } else {
        alignment + BLOCK_FRAMES
    }
}
