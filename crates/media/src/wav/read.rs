//! Reading WAV files, including the irregular ones that recorders, editors and pipes write.

use std::ops::RangeInclusive;

use byteorder::{ByteOrder, LittleEndian};
use gamearc_core::bytes;

use super::{EXTENSIBLE, Extension, FLOATS, Format, INTEGERS};
use crate::audio::widen;
use crate::{Audio, Error, riff};

/// The RIFF header and the word `WAVE`.
const FIRST_CHUNK: u64 = 12;
const HEADER_SIZE: u64 = riff::HEADER_LEN as u64;

/// A program that writes to a pipe cannot go back to fill in the size, and leaves a huge
/// placeholder. SoX's placeholder is the smallest.
const LEAST_PLACEHOLDER_SIZE: u64 = 0x7fff_0000;

/// The highest rate that audio hardware offers. There is no lower bound here, because a sampler's
/// sound can have any rate: its rate is its pitch.
const HIGHEST_RATE: u32 = 1_536_000;
/// The lowest rate of a sound that is played as it was recorded.
const LOWEST_RECORDING_RATE: u32 = 1000;
const MOST_CHANNELS: u32 = 64;
const RATE: &str = "sample rate in Hz";

impl Audio {
    /// Reads a WAV or RF64 file whose samples are 8- to 32-bit integers, or 32- or 64-bit floats.
    /// Files that were written to a pipe, and so have no sizes, are accepted too.
    ///
    /// Samples are rounded to 16 bits, and floats beyond full scale are clipped. The loop and the
    /// root note come from the `smpl` chunk. A loop that extends past the end of the sound is
    /// shortened.
    ///
    /// Fails if the file is compressed or truncated. A rate of 0 or above 1,536,000 Hz, or more
    /// than 64 channels, is rejected before any sample is decoded.
    pub fn from_wav(file: &[u8]) -> Result<Self, Error> {
        check_signature(file)?;
        let chunks = Chunks::find(file)?;
        let format: &Format = bytes::record(chunks.format, 0, "the sample format")?;
        let sample_size = sample_size(format)?;
        let channels = format.channels.get().into();
        require_within("number of channels", channels, 1..=MOST_CHANNELS)?;
        require_within(RATE, format.rate.get(), 1..=HIGHEST_RATE)?;

        let frame_size = usize::from(format.frame_size.get());
        let mut data = chunks.data;
        if chunks.is_open_ended {
            // A pipe can end anywhere, and may have a pad byte.
            data = &data[..data.len() - data.len() % frame_size];
        } else {
            let whole_frames = data.len().next_multiple_of(frame_size);
            bytes::check(data.len() as u64, 0, whole_frames as u64, "the sound")?;
        }

        let mut tag = format.tag.get();
        if tag == EXTENSIBLE {
            let offset = size_of::<Format>() as u64;
            let extension: &Extension = bytes::record(chunks.format, offset, "the sample format")?;
            tag = extension.tag.get();
        }
        // If a sample has fewer valid bits than its size, they are the highest bits. So the size
        // alone determines the scale.
        let samples = match (tag, sample_size) {
            (INTEGERS, 1) => convert::<1>(data, |sample| widen(sample[0])),
            (INTEGERS, 2) => convert::<2>(data, LittleEndian::read_i16),
            (INTEGERS, 3) => convert::<3>(data, from_24_bits),
            (INTEGERS, 4) => convert::<4>(data, |sample| from_i32(LittleEndian::read_i32(sample))),
            (FLOATS, 4) => convert::<4>(data, |sample| from_float(LittleEndian::read_f32(sample))),
            (FLOATS, 8) => convert::<8>(data, |sample| from_float(LittleEndian::read_f64(sample))),
            _ => {
                return Err(Error::SampleFormat {
                    format: tag,
                    bits: format.bits.get(),
                });
            }
        };
        let mut audio = Self::new(format.channels.get(), format.rate.get(), samples)?;
        if let Some(chunk) = chunks.sampler {
            audio.read_sampler_chunk(chunk);
        }
        Ok(audio)
    }

    /// Fails if the rate is too low for a recording. Importers check this before they resample a
    /// file to a game's fixed rate. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn require_recording_rate(&self) -> Result<(), Error> {
        require_within(RATE, self.rate(), LOWEST_RECORDING_RATE..=HIGHEST_RATE)
    }
}

fn require_within(what: &'static str, found: u32, range: RangeInclusive<u32>) -> Result<(), Error> {
    if range.contains(&found) {
        return Ok(());
    }
    Err(Error::Implausible {
        what,
        found,
        least: *range.start(),
        most: *range.end(),
    })
}

fn check_signature(file: &[u8]) -> Result<(), Error> {
    let is_wave = file.get(8..12) == Some(b"WAVE");
    let found = match file {
        [b'R', b'I', b'F', b'F', ..]
        | [b'R', b'F', b'6', b'4', ..]
        | [b'B', b'W', b'6', b'4', ..]
            if is_wave =>
        {
            return Ok(());
        }
        [] => "empty",
        [b'R', b'I', b'F', b'X', ..] => "a big-endian WAV file",
        [b'O', b'g', b'g', b'S', ..] => "an Ogg file",
        [b'f', b'L', b'a', b'C', ..] => "a FLAC file",
        [b'F', b'O', b'R', b'M', ..] => "an AIFF file",
        [b'I', b'D', b'3', ..] | [0xff, 0xe0..=0xff, ..] => "an MP3 file",
        _ => "not a WAV file",
    };
    Err(Error::NotWav(found))
}

/// The bytes that one sample takes up.
fn sample_size(format: &Format) -> Result<u16, Error> {
    let tag = format.tag.get();
    let bits = format.bits.get();
    if ![INTEGERS, FLOATS, EXTENSIBLE].contains(&tag) {
        return Err(Error::SampleFormat { format: tag, bits });
    }
    let channels = format.channels.get();
    let frame_size = format.frame_size.get();
    let size = frame_size.checked_div(channels).unwrap_or(0);
    // Without the extension, the file does not say which bytes of an oversized sample are used, and
    // programs disagree.
    if size == 0 || size * channels != frame_size || size != bits.div_ceil(8) {
        return Err(Error::FrameSize {
            frame_size,
            channels,
            bits,
        });
    }
    Ok(size)
}

fn convert<const SIZE: usize>(data: &[u8], to_i16: impl Fn(&[u8]) -> i16) -> Vec<i16> {
    data.chunks_exact(SIZE).map(to_i16).collect()
}

fn from_24_bits(sample: &[u8]) -> i16 {
    from_i32(LittleEndian::read_i24(sample) << 8)
}

fn from_i32(sample: i32) -> i16 {
    from_float(f64::from(sample) / 2_147_483_648.0)
}

/// The cast clips, and turns NaN into silence.
fn from_float(sample: impl Into<f64>) -> i16 {
    (sample.into() * 32768.0).round() as i16
}

/// The bodies of the chunks that hold the sound.
struct Chunks<'a> {
    format: &'a [u8],
    data: &'a [u8],
    sampler: Option<&'a [u8]>,
    /// The data's size was never filled in, so it runs to the end of the file.
    is_open_ended: bool,
}

impl<'a> Chunks<'a> {
    fn find(file: &'a [u8]) -> Result<Self, Error> {
        let file_size = file.len() as u64;
        let riff_size = LittleEndian::read_u32(bytes::slice(file, 4, 4, "the header")?);
        let riff_end = HEADER_SIZE + u64::from(riff_size);

        let mut format = None;
        let mut data = None;
        let mut sampler = None;
        let mut long_data_size = None;
        let mut is_open_ended = false;
        let mut offset = FIRST_CHUNK;
        while let Some((tag, mut size)) = riff::header_at(file, offset) {
            let start = offset + HEADER_SIZE;
            let has_sound = format.is_some() && data.is_some();
            match tag {
                b"smpl" if has_sound || size <= file_size - start => {
                    let end = file_size.min(start + size);
                    sampler = Some(&file[start as usize..end as usize]);
                }
                // Tags and stray bytes often follow the sound, and do it no harm.
                _ if has_sound => {}
                b"ds64" => {
                    let stated = bytes::slice(file, start + 8, 8, "the RF64 sizes")?;
                    // In a pipe, this size stays 0.
                    long_data_size =
                        Some(LittleEndian::read_u64(stated)).filter(|&stated| stated > 0);
                }
                b"fmt " => format = Some(bytes::slice(file, start, size, "the sample format")?),
                b"data" => {
                    let rest = file_size - start;
                    let is_huge = size > rest && size >= LEAST_PLACEHOLDER_SIZE;
                    let is_unfinished = size == 0 && (riff_end <= start || riff_end > file_size);
                    if let Some(long_size) = long_data_size {
                        size = long_size;
                    } else if is_huge || is_unfinished {
                        size = rest;
                        is_open_ended = true;
                    }
                    data = Some(bytes::slice(file, start, size, "the sound")?);
                }
                _ => bytes::check(file_size, start, size, "a chunk")?,
            }
            offset = start + size;
            if size % 2 == 1 && has_pad_byte(file, offset) {
                offset += 1;
            }
        }
        Ok(Self {
            format: format.ok_or(Error::MissingChunk("fmt "))?,
            data: data.ok_or(Error::MissingChunk("data"))?,
            sampler,
            is_open_ended,
        })
    }
}

/// Whether the chunk of odd size that ends at `end` is padded. Some programs start the next tag
/// right there.
fn has_pad_byte(file: &[u8], end: u64) -> bool {
    !file.get(end as usize).is_some_and(u8::is_ascii_alphabetic)
}
