//! Reading and replacing sounds.

use std::fmt;

use gamearc_core::{ContentHash, ResourceId, TypeHash};
use gamearc_kfc_resource::View;

use super::{ContentField, qoa};
use crate::error::about;
use crate::{Edit, Error, Game};

pub(super) const SOUND: TypeHash = TypeHash::of("keen::SoundResource");
const GAME_RATE: u32 = 48_000;
const STREAM_FIELD: [&str; 2] = ["streamedData", "dataHash"];
const CONFIGURATIONS: [(&str, u16); 5] = [
    ("Mono", 1),
    ("Stereo", 2),
    ("Quadrophonic", 4),
    ("FiveDotOne", 6),
    ("SevenDotOne", 8),
];

/// Decoded sound: 16-bit samples, with the channels of each frame side by side.
#[derive(Clone, PartialEq, Eq)]
pub struct Sound {
    channels: u16,
    rate: u32,
    samples: Vec<i16>,
}

impl Sound {
    /// A sound of `rate` frames a second. The samples must fill whole frames.
    pub fn new(channels: u16, rate: u32, samples: Vec<i16>) -> Result<Self, Error> {
        if channels == 0 || !samples.len().is_multiple_of(channels.into()) {
            return Err(Error::Channels {
                channels,
                samples: samples.len(),
            });
        }
        Ok(Self {
            channels,
            rate,
            samples,
        })
    }

    /// The number of channels.
    pub fn channels(&self) -> u16 {
        self.channels
    }

    /// The number of frames in a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The samples.
    pub fn samples(&self) -> &[i16] {
        &self.samples
    }
}

impl fmt::Debug for Sound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sound")
            .field("channels", &self.channels)
            .field("rate", &self.rate)
            .field("samples", &self.samples.len())
            .finish()
    }
}

fn require_sound(id: &ResourceId) -> Result<(), Error> {
    if id.type_hash() == SOUND {
        Ok(())
    } else {
        Err(Error::NotAnAsset("`SoundResource`").in_resource(*id))
    }
}

impl Game {
    /// Decodes the `SoundResource` `id`, whether it is PCM or QOA, inline or streamed.
    pub fn sound(&self, id: &ResourceId) -> Result<Sound, Error> {
        require_sound(id)?;
        about(*id, || self.decode_sound(self.resource(id)?.view()?))
    }

    pub(super) fn decode_sound(&self, sound: View<'_>) -> Result<Sound, Error> {
        let name_in = |field| sound.field(field)?.deserialize::<String>();
        let (configuration, format) = (name_in("channelConfiguration")?, name_in("format")?);
        let channels = CONFIGURATIONS
            .iter()
            .find(|(name, _)| *name == configuration)
            .ok_or(Error::UnsupportedFormat(configuration))?
            .1;
        let frames: u32 = sound.field("frameCount")?.deserialize()?;

        let (inline, stream) = (
            sound.field("data")?.as_bytes()?,
            ContentField::find(sound, &STREAM_FIELD)?.hash,
        );
        let streamed = (inline.is_empty() && frames > 0)
            .then(|| self.read_asset(stream))
            .transpose()?;
        let data = streamed.as_deref().unwrap_or(inline);
        let take = |expected: u64| {
            data.get(..usize::try_from(expected).unwrap_or(usize::MAX))
                .ok_or(Error::ShortAsset {
                    expected,
                    found: data.len() as u64,
                })
        };
        let samples = match &*format {
            "Uncompressed" => take(u64::from(frames) * u64::from(channels) * 2)?
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(i16::from_le_bytes)
                .collect(),
            "FramelessQOA" => qoa::decode(
                take(qoa::encoded_len(frames.into(), channels))?,
                frames as usize,
                channels.into(),
            ),
            _ => return Err(Error::UnsupportedFormat(format)),
        };
        Sound::new(
            channels,
            sound.field("framesPerSecond")?.deserialize()?,
            samples,
        )
    }
}

impl Edit {
    /// Replaces the `SoundResource` `id`, without loss. The sound must have 48,000 frames a second.
    pub fn replace_sound(&mut self, id: &ResourceId, sound: &Sound) -> Result<(), Error> {
        require_sound(id)?;
        if sound.rate != GAME_RATE {
            return Err(Error::SampleRate(sound.rate));
        }
        let (channels, samples) = (sound.channels, sound.samples.len());
        let configuration = CONFIGURATIONS
            .iter()
            .find(|(_, count)| *count == channels)
            .ok_or(Error::Channels { channels, samples })?
            .0;
        let frames = (samples / usize::from(channels)) as u64;
        let bytes: Vec<u8> = sound
            .samples
            .iter()
            .copied()
            .flat_map(i16::to_le_bytes)
            .collect();
        // The game keeps up to one second in the resource itself.
        let is_inline = frames <= GAME_RATE.into();
        let (inline, stream) = if is_inline {
            (&bytes[..], ContentHash::default())
        } else {
            (&[][..], ContentHash::of(&bytes))
        };
        self.update(id, |value| {
            value.set("channelConfiguration", configuration)?;
            value.set("format", "Uncompressed")?;
            value.set("framesPerSecond", &GAME_RATE)?;
            value.set("frameCount", &frames)?;
            value.set(
                "duration.value",
                &(frames * 1_000_000_000 / u64::from(GAME_RATE)),
            )?;
            value.set("data", inline)?;
            Ok(value.set(
                &ContentField::find(value.view(), &STREAM_FIELD)?.path,
                &stream,
            )?)
        })?;
        if !is_inline {
            self.add_content(bytes);
        }
        Ok(())
    }
}
