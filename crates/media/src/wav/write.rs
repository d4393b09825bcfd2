//! Writing WAV files.

use byteorder::{ByteOrder, LittleEndian};
use zerocopy::IntoBytes;

use super::{EXTENSIBLE, Extension, FORMAT_GUID_TAIL, Format, INTEGERS};
use crate::riff::push_chunk;
use crate::{Audio, Error};

/// An upper bound on the size of everything in the file except the samples.
const HEADER_ROOM: u32 = 256;

impl Audio {
    /// Writes a 16-bit WAV file. Four, six and eight channels are marked as quadraphonic, 5.1 and
    /// 7.1.
    ///
    /// A loop or a root note is stored in a `smpl` chunk. If there is only a loop, the root note is
    /// 60.
    ///
    /// Fails if the rate is 0 or the file would exceed 4 GiB.
    pub fn to_wav(&self) -> Result<Vec<u8>, Error> {
        self.write_wav(2, |file| {
            let start = file.len();
            file.resize(start + size_of_val(self.samples()), 0);
            LittleEndian::write_i16_into(self.samples(), &mut file[start..]);
        })
    }

    /// Like [`to_wav`](Self::to_wav), but writes the 8-bit samples that
    /// [`to_8_bit`](Self::to_8_bit) returns.
    pub fn to_8_bit_wav(&self) -> Result<Vec<u8>, Error> {
        self.write_wav(1, |file| file.extend(self.to_8_bit()))
    }

    /// Writes the chunks around samples of `sample_size` bytes, which `push_samples` appends.
    fn write_wav(
        &self,
        sample_size: u16,
        push_samples: impl FnOnce(&mut Vec<u8>),
    ) -> Result<Vec<u8>, Error> {
        let out_of_range = || Error::HeaderRange {
            frames: self.frames(),
            channels: self.channels(),
            rate: self.rate(),
        };
        let format = self.format_chunk(sample_size).ok_or_else(out_of_range)?;
        let data_size = self.samples().len() * usize::from(sample_size);
        if data_size > (u32::MAX - HEADER_ROOM) as usize {
            return Err(out_of_range());
        }

        let mut file = Vec::with_capacity(HEADER_ROOM as usize + data_size);
        push_chunk(&mut file, *b"RIFF", |file| {
            file.extend(b"WAVE");
            push_chunk(file, *b"fmt ", |file| file.extend(format));
            push_chunk(file, *b"data", push_samples);
            if let Some(sampler) = self.sampler_chunk() {
                push_chunk(file, *b"smpl", |file| file.extend(sampler));
            }
        });
        Ok(file)
    }

    /// The body of the `fmt ` chunk; `None` if a number does not fit.
    fn format_chunk(&self, sample_size: u16) -> Option<Vec<u8>> {
        if self.rate() == 0 {
            return None;
        }
        let frame_size = self.channels().checked_mul(sample_size)?;
        let bits = sample_size * 8;
        let is_extensible = self.channels() > 2;
        let tag = if is_extensible { EXTENSIBLE } else { INTEGERS };
        let format = Format {
            tag: tag.into(),
            channels: self.channels().into(),
            rate: self.rate().into(),
            bytes_per_second: self.rate().checked_mul(frame_size.into())?.into(),
            frame_size: frame_size.into(),
            bits: bits.into(),
        };
        let mut chunk = format.as_bytes().to_vec();
        if is_extensible {
            let extension = Extension {
                size: 22.into(),
                valid_bits: bits.into(),
                speaker_mask: speaker_mask(self.channels()).into(),
                tag: INTEGERS.into(),
                guid_tail: FORMAT_GUID_TAIL,
            };
            chunk.extend_from_slice(extension.as_bytes());
        }
        Some(chunk)
    }
}

/// The speakers of the usual layout with so many channels. A mask of 0 claims none.
fn speaker_mask(channels: u16) -> u32 {
    const FRONT_PAIR: u32 = 0x3;
    const CENTRE_AND_BASS: u32 = 0xc;
    const REAR_PAIR: u32 = 0x30;
    const SIDE_PAIR: u32 = 0x600;
    match channels {
        4 => FRONT_PAIR | REAR_PAIR,
        6 => FRONT_PAIR | CENTRE_AND_BASS | REAR_PAIR,
        8 => FRONT_PAIR | CENTRE_AND_BASS | REAR_PAIR | SIDE_PAIR,
        _ => 0,
    }
}
