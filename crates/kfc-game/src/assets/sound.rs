//! Reading and replacing sounds.

use gamearc_core::{ContentHash, ResourceId};
use gamearc_kfc_resource::View;
use gamearc_media::Audio;
use gamearc_media::qoa;

use super::{ContentField, read_asset, wrong_type};
use crate::error::about;
use crate::rules::types::SOUND;
use crate::store::Workspace;
use crate::{Error, Game};

pub(crate) const GAME_RATE: u32 = 48_000;
/// The `category` of a 1.0 reference to a sound's samples.
const STREAM_CATEGORY: u32 = 3_016_399_412;
const STREAM_FIELD: [&str; 2] = ["streamedData", "dataHash"];
/// The values of `channelConfiguration`, with their numbers of channels.
const CONFIGURATIONS: [(&str, u16); 5] = [
    ("Mono", 1),
    ("Stereo", 2),
    ("Quadrophonic", 4),
    ("FiveDotOne", 6),
    ("SevenDotOne", 8),
];

/// Decoded sound, as interleaved 16-bit samples. It converts to and from [`Audio`], which the
/// crates for the other games use.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sound(Audio);

impl Sound {
    /// Creates a sound with a sample rate of `rate` Hz. Fails if `channels` is 0, or if the number
    /// of samples is not a multiple of it.
    pub fn new(channels: u16, rate: u32, samples: Vec<i16>) -> Result<Self, Error> {
        let refusal = Error::Channels {
            channels,
            samples: samples.len(),
        };
        Audio::new(channels, rate, samples)
            .map(Self)
            .map_err(|_| refusal)
    }

    /// Returns the number of channels, which is never 0.
    pub fn channels(&self) -> u16 {
        self.0.channels()
    }

    /// Returns the sample rate in Hz.
    pub fn rate(&self) -> u32 {
        self.0.rate()
    }

    /// Returns the interleaved samples.
    pub fn samples(&self) -> &[i16] {
        self.0.samples()
    }

    /// The game's name for its number of channels. Fails if the game has none.
    pub(crate) fn channel_configuration(&self) -> Result<&'static str, Error> {
        let channels = self.channels();
        match CONFIGURATIONS.iter().find(|(_, count)| *count == channels) {
            Some((name, _)) => Ok(name),
            None => Err(Error::Channels {
                channels,
                samples: self.samples().len(),
            }),
        }
    }

    /// Returns the sound resampled to `rate` Hz. The game needs 48,000. See [`Audio::resample`].
    #[cfg(feature = "resample")]
    pub fn resample(&self, rate: u32) -> Result<Self, Error> {
        let resampled = self.0.resample(rate);
        resampled
            .map(Self)
            .map_err(|cause| Error::Resample(cause.to_string()))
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

    /// Encodes a 16-bit WAV file. Fails if the rate is 0 or the file would be larger than 4 GiB.
    #[cfg(feature = "wav")]
    pub fn to_wav(&self) -> Result<Vec<u8>, Error> {
        self.0
            .to_wav()
            .map_err(|cause| Error::Wav(cause.to_string()))
    }
}

impl From<Audio> for Sound {
    fn from(audio: Audio) -> Self {
        Self(audio)
    }
}

impl From<Sound> for Audio {
    fn from(sound: Sound) -> Self {
        sound.0
    }
}

/// How samples are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Codec {
    Uncompressed,
    Qoa,
}

impl Codec {
    /// Its value of `format`.
    fn name(self) -> &'static str {
        match self {
            Self::Uncompressed => "Uncompressed",
            Self::Qoa => "FramelessQOA",
        }
    }
}

/// All that a sound's samples depend on, apart from inline data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Storage {
    pub(crate) codec: Codec,
    channels: u16,
    frames: u32,
    rate: u32,
    /// `None` if the samples are in the resource.
    pub(super) stream: Option<ContentHash>,
}

impl Storage {
    pub(crate) fn parse(sound: View<'_>) -> Result<Self, Error> {
        let configuration: String = sound.field("channelConfiguration")?.deserialize()?;
        let Some(&(_, channels)) = CONFIGURATIONS
            .iter()
            .find(|(name, _)| *name == configuration)
        else {
            return Err(Error::UnsupportedFormat(configuration));
        };
        let format: String = sound.field("format")?.deserialize()?;
        let mut codecs = [Codec::Uncompressed, Codec::Qoa].into_iter();
        let Some(codec) = codecs.find(|codec| codec.name() == format) else {
            return Err(Error::UnsupportedFormat(format));
        };
        let frames = sound.field("frameCount")?.deserialize()?;
        let mut stream = None;
        if frames > 0 && sound.field("data")?.as_bytes()?.is_empty() {
            stream = Some(ContentField::find(sound, &STREAM_FIELD)?.hash);
        }
        Ok(Self {
            codec,
            channels,
            frames,
            rate: sound.field("framesPerSecond")?.deserialize()?,
            stream,
        })
    }

    pub(super) fn decode(self, data: &[u8]) -> Result<Sound, Error> {
        let frames = u64::from(self.frames);
        let samples = match self.codec {
            Codec::Uncompressed => {
                let len = frames * u64::from(self.channels) * 2;
                let (pairs, _) = first_bytes(data, len)?.as_chunks();
                pairs.iter().copied().map(i16::from_le_bytes).collect()
            }
            Codec::Qoa => {
                let slices = first_bytes(data, qoa::encoded_len(frames, self.channels))?;
                qoa::decode(slices, frames as usize, self.channels.into())
            }
        };
        Sound::new(self.channels, self.rate, samples)
    }
}

/// A sound in the form in which the game stores it.
pub(crate) struct Encoded {
    codec: Codec,
    configuration: &'static str,
    frames: u64,
    bytes: Vec<u8>,
}

impl Encoded {
    pub(crate) fn new(sound: &Sound, codec: Codec) -> Result<Self, Error> {
        if sound.rate() != GAME_RATE {
            return Err(Error::SampleRate(sound.rate()));
        }
        let configuration = sound.channel_configuration()?;
        let channels = sound.channels();
        let samples = sound.samples();
        let bytes = match codec {
            Codec::Uncompressed => samples.iter().copied().flat_map(i16::to_le_bytes).collect(),
            Codec::Qoa => qoa::encode(samples, channels.into()),
        };
        Ok(Self {
            codec,
            configuration,
            frames: sound.0.frames() as u64,
            bytes,
        })
    }
}

fn require_sound(game: &Game, id: &ResourceId) -> Result<(), Error> {
    if id.type_hash() == SOUND {
        Ok(())
    } else {
        Err(wrong_type(game, *id, "`SoundResource`"))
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

pub(crate) fn sound(game: &Game, id: &ResourceId) -> Result<Sound, Error> {
    require_sound(game, id)?;
    about(*id, || decode_sound(game, game.resource(id)?.view()?))
}

pub(crate) fn decode_sound(game: &Game, sound: View<'_>) -> Result<Sound, Error> {
    let storage = Storage::parse(sound)?;
    match storage.stream {
        Some(hash) => storage.decode(&read_asset(game, hash)?),
        None => storage.decode(sound.field("data")?.as_bytes()?),
    }
}

pub(crate) fn replace_sound(
    workspace: &mut Workspace,
    id: &ResourceId,
    sound: &Sound,
) -> Result<(), Error> {
    store_sound(workspace, id, Encoded::new(sound, Codec::Uncompressed)?)
}

pub(crate) fn replace_sound_with_qoa(
    workspace: &mut Workspace,
    id: &ResourceId,
    sound: &Sound,
) -> Result<(), Error> {
    store_sound(workspace, id, Encoded::new(sound, Codec::Qoa)?)
}

pub(crate) fn store_sound(
    workspace: &mut Workspace,
    id: &ResourceId,
    sound: Encoded,
) -> Result<(), Error> {
    require_sound(&workspace.game, id)?;
    let nanoseconds = sound.frames * 1_000_000_000 / u64::from(GAME_RATE);
    // The game keeps up to one second in the resource itself.
    let is_inline = sound.frames <= GAME_RATE.into();
    workspace.update(id, |value| {
        value.set("channelConfiguration", sound.configuration)?;
        value.set("format", sound.codec.name())?;
        value.set("framesPerSecond", &GAME_RATE)?;
        value.set("frameCount", &sound.frames)?;
        value.set("duration.value", &nanoseconds)?;
        let stream = ContentField::find(value.view(), &STREAM_FIELD)?;
        if is_inline {
            value.set("data", &sound.bytes)?;
            value.set(&stream.path, &ContentHash::default())?;
            return Ok(());
        }
        value.set("data", &[0_u8; 0])?;
        value.set(&stream.path, &ContentHash::of(&sound.bytes))?;
        // A sound that was inline may have an empty reference.
        let category = "streamedData.category.value";
        if let Ok(0) = value.get(category).and_then(View::as_u64) {
            value.set(category, &STREAM_CATEGORY)?;
        }
        Ok(())
    })?;
    if !is_inline {
        workspace.add_content(sound.bytes);
    }
    Ok(())
}
