//! Reading and replacing sounds.

use std::borrow::Cow;

use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::View;
use gamearc_media::Audio;

use super::{ContentField, qoa};
use crate::error::about;
use crate::known::SOUND;
use crate::{Edit, Error, Game};

const GAME_RATE: u32 = 48_000;
const STREAM_FIELD: [&str; 2] = ["streamedData", "dataHash"];
/// The values of `channelConfiguration`, with their numbers of channels.
const CONFIGURATIONS: [(&str, u16); 5] = [
    ("Mono", 1),
    ("Stereo", 2),
    ("Quadrophonic", 4),
    ("FiveDotOne", 6),
    ("SevenDotOne", 8),
];

/// Decoded sound: 16-bit samples, with the channels of each frame side by side.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sound(Audio);

impl Sound {
    /// A sound of `rate` frames a second. Fails unless there is a channel and the samples fill
    /// whole frames.
    pub fn new(channels: u16, rate: u32, samples: Vec<i16>) -> Result<Self, Error> {
        let refusal = Error::Channels {
            channels,
            samples: samples.len(),
        };
        Audio::new(channels, rate, samples)
            .map(Self)
            .map_err(|_| refusal)
    }

    /// The number of samples in a frame; never 0.
    pub fn channels(&self) -> u16 {
        self.0.channels()
    }

    /// The number of frames in a second.
    pub fn rate(&self) -> u32 {
        self.0.rate()
    }

    /// Every frame's samples, one frame after another.
    pub fn samples(&self) -> &[i16] {
        self.0.samples()
    }

    /// Reads a WAV file of integers or floats, and rounds its samples to 16 bits. See
    /// [`Audio::from_wav`].
    #[cfg(feature = "wav")]
    pub fn from_wav(bytes: &[u8]) -> Result<Self, Error> {
        Self::read_wav(bytes)
    }

    pub(crate) fn read_wav(bytes: &[u8]) -> Result<Self, Error> {
        Audio::from_wav(bytes)
            .map(Self)
            .map_err(|cause| Error::Wav(cause.to_string()))
    }

    /// Writes a 16-bit WAV file. Fails if the rate is 0 or the file would pass 4 GiB.
    #[cfg(feature = "wav")]
    pub fn to_wav(&self) -> Result<Vec<u8>, Error> {
        self.0
            .to_wav()
            .map_err(|cause| Error::Wav(cause.to_string()))
    }
}

fn require_sound(id: &ResourceId) -> Result<(), Error> {
    if id.type_hash() == SOUND {
        Ok(())
    } else {
        Err(Error::NotAnAsset("`SoundResource`").in_resource(*id))
    }
}

/// The first `len` bytes of an asset's data.
fn first_bytes(data: &[u8], len: u64) -> Result<&[u8], Error> {
    let found = data.len() as u64;
    if found < len {
        return Err(Error::ShortAsset {
            expected: len,
            found,
        });
    }
    Ok(&data[..len as usize])
}

impl Game {
    /// Decodes the `SoundResource` `id`, whether it is PCM or QOA, inline or streamed.
    pub fn sound(&self, id: &ResourceId) -> Result<Sound, Error> {
        require_sound(id)?;
        about(*id, || self.decode_sound(self.resource(id)?.view()?))
    }

    pub(crate) fn decode_sound(&self, sound: View<'_>) -> Result<Sound, Error> {
        let configuration: String = sound.field("channelConfiguration")?.deserialize()?;
        let Some(&(_, channels)) = CONFIGURATIONS
            .iter()
            .find(|(name, _)| *name == configuration)
        else {
            return Err(Error::UnsupportedFormat(configuration));
        };
        let format: String = sound.field("format")?.deserialize()?;
        let frames: u32 = sound.field("frameCount")?.deserialize()?;
        let rate = sound.field("framesPerSecond")?.deserialize()?;

        let mut data = Cow::Borrowed(sound.field("data")?.as_bytes()?);
        if data.is_empty() && frames > 0 {
            let stream = ContentField::find(sound, &STREAM_FIELD)?;
            data = Cow::Owned(self.read_asset(stream.hash)?);
        }
        let samples = match &*format {
            "Uncompressed" => {
                let len = u64::from(frames) * u64::from(channels) * 2;
                let (pairs, _) = first_bytes(&data, len)?.as_chunks();
                pairs.iter().copied().map(i16::from_le_bytes).collect()
            }
            "FramelessQOA" => {
                let slices = first_bytes(&data, qoa::encoded_len(frames.into(), channels))?;
                qoa::decode(slices, frames as usize, channels.into())
            }
            _ => return Err(Error::UnsupportedFormat(format)),
        };
        Sound::new(channels, rate, samples)
    }
}

impl Edit {
    /// Replaces the `SoundResource` `id`, without loss.
    ///
    /// Fails unless the sound has 48,000 frames a second, and 1, 2, 4, 6 or 8 channels.
    pub fn replace_sound(&mut self, id: &ResourceId, sound: &Sound) -> Result<(), Error> {
        require_sound(id)?;
        if sound.rate() != GAME_RATE {
            return Err(Error::SampleRate(sound.rate()));
        }
        let channels = sound.channels();
        let Some((configuration, _)) = CONFIGURATIONS.iter().find(|(_, count)| *count == channels)
        else {
            return Err(Error::Channels {
                channels,
                samples: sound.samples().len(),
            });
        };
        let frames = sound.0.frames() as u64;
        let nanoseconds = frames * 1_000_000_000 / u64::from(GAME_RATE);
        let bytes: Vec<u8> = sound
            .samples()
            .iter()
            .flat_map(|sample| sample.to_le_bytes())
            .collect();
        // The game keeps up to one second in the resource itself.
        let is_inline = frames <= GAME_RATE.into();
        self.update(id, |value| {
            value.set("channelConfiguration", configuration)?;
            value.set("format", "Uncompressed")?;
            value.set("framesPerSecond", &GAME_RATE)?;
            value.set("frameCount", &frames)?;
            value.set("duration.value", &nanoseconds)?;
            let stream = ContentField::find(value.view(), &STREAM_FIELD)?;
            if is_inline {
                value.set("data", &bytes)?;
                value.set(&stream.path, &ContentHash::default())?;
            } else {
                value.set("data", &[0_u8; 0])?;
                value.set(&stream.path, &ContentHash::of(&bytes))?;
            }
            Ok(())
        })?;
        if !is_inline {
            self.add_content(bytes);
        }
        Ok(())
    }
}
