//! Telling whether a file was edited, however a program has saved it.

use std::io::Write;

use gamearc_core::{Image, text};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use twox_hash::XxHash3_64;

use crate::console::sound::Audio;

/// A larger PNG is not decoded. This is eight times what the console's video memory can hold.
const MOST_PIXELS: u64 = 4096 * 4096;

/// A hash of the pixels, the sound or the values of a file. Users store these in their export's
/// record, so they must stay the same in every release.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    /// Decodes a file by the extension of its `name`. Any other, or a damaged one, counts as bytes.
    pub fn of_file(name: &str, bytes: &[u8]) -> Self {
        let decoded = match extension(name).as_str() {
            "png" => Self::of_png(bytes),
            "wav" => Audio::from_wav(bytes).ok().as_ref().map(Self::of_audio),
            "json" => Self::of_json(bytes),
            _ => None,
        };
        decoded.unwrap_or_else(|| Self::of_bytes(bytes))
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(XxHash3_64::oneshot(bytes))
    }

    fn of_png(bytes: &[u8]) -> Option<Self> {
        let [width, height] = Image::size_of_png(bytes).ok()?;
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            return None;
        }
        Image::from_png(bytes).ok().map(Self::of_image)
    }

    pub fn of_image(mut image: Image) -> Self {
        // Editors differ in the colour that they leave in transparent pixels.
        for pixel in image.pixels_mut() {
            if pixel[3] == 0 {
                *pixel = [0; 4];
            }
        }
        Self(XxHash3_64::oneshot_with_seed(
            image.width().into(),
            image.rgba(),
        ))
    }

    pub fn of_audio(audio: &Audio) -> Self {
        let looped = audio.loop_range().unwrap_or_default();
        let format = format!(
            "{} {} {} {}",
            audio.channels(),
            audio.rate(),
            looped.start,
            looped.end
        );
        let mut bytes = format.into_bytes();
        bytes.extend(
            audio
                .samples()
                .iter()
                .flat_map(|sample| sample.to_le_bytes()),
        );
        Self(XxHash3_64::oneshot(&bytes))
    }

    pub fn of_json(bytes: &[u8]) -> Option<Self> {
        let text = text::decode(bytes).ok()?;
        let json = String::from_utf8(text::strict_json(&text)).ok()?;
        let mut canonical = Vec::new();
        write_canonical(&json.parse().ok()?, &mut canonical);
        Some(Self::of_bytes(&canonical))
    }
}

/// What follows the last dot of `name`, in small letters.
pub(crate) fn extension(name: &str) -> String {
    let (_, extension) = name.rsplit_once('.').unwrap_or_default();
    extension.to_ascii_lowercase()
}

/// Writes a value in a form that does not depend on its spacing, or on the order of its keys.
fn write_canonical(value: &Value, output: &mut Vec<u8>) {
    match value {
        Value::Array(items) => {
            output.push(b'[');
            for item in items {
                write_canonical(item, output);
            }
        }
        Value::Object(fields) => {
            let mut fields: Vec<_> = fields.iter().collect();
            fields.sort_unstable_by_key(|&(key, _)| key);
            output.push(b'{');
            for (key, field) in fields {
                output.extend_from_slice(key.as_bytes());
                output.push(b':');
                write_canonical(field, output);
            }
        }
        // Writing to a vector cannot fail.
        scalar => drop(write!(output, "{scalar}")),
    }
    output.push(b';');
}
