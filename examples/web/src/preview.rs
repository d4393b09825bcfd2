//! An entry as files that a browser can show. Nothing here depends on the format.

use gamearc::media::Audio;
use gamearc::{Archive, Decoded, Entry, Image};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Result;
use crate::host::Blob;
use crate::tree::Found;

/// The hex view shows this many bytes.
const HEX_LEN: usize = 512;

/// One picture, sound, model or text.
#[derive(Serialize)]
struct Part {
    /// The extension of its file, which tells the page how to show it.
    kind: &'static str,
    caption: String,
    blob: Blob,
}

/// A damaged entry still has a preview, so that it can be downloaded or replaced.
pub fn preview(found: &Found<'_>) -> Value {
    let mut errors = Vec::from_iter(found.damage().map(str::to_owned));
    let mut parts = Vec::new();
    if let Some((archive, entry)) = found.entry() {
        match decode(archive, entry) {
            Ok(decoded) => parts = decoded,
            Err(error) => {
                errors.push(error.to_string());
                parts.extend(first_bytes(archive, entry).ok());
            }
        }
    }
    errors.dedup();

    let archive = found.branch().map(|branch| {
        let warnings = branch.archive.warnings();
        json!({
            "description": branch.archive.description(),
            "entries": branch.nodes.len(),
            "warnings": warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        })
    });
    let (_, size, details) = found.label();
    json!({
        "names": found.names(),
        "size": size,
        "details": details,
        "isEntry": found.entry().is_some(),
        "canReplace": found.source.is_one_file,
        "archive": archive,
        "parts": parts,
        "errors": errors,
    })
}

fn decode(archive: &Archive, entry: &Entry) -> Result<Vec<Part>> {
    match archive.decode(entry)? {
        Decoded::Images(images) => images.iter().map(picture).collect(),
        Decoded::Sounds(sounds) => sounds.iter().map(sound).collect(),
        Decoded::Glb(bytes) => Ok(vec![part("glb", "Model", &bytes)]),
        Decoded::Json(text) => Ok(vec![part("json", "JSON", text.as_bytes())]),
        Decoded::Text(text) => Ok(vec![part("txt", "Text", text.as_bytes())]),
        // This also covers what later versions of the library add.
        _ => Ok(vec![first_bytes(archive, entry)?]),
    }
}

fn picture(image: &Image) -> Result<Part> {
    let caption = format!("{} × {}", image.width(), image.height());
    Ok(part("png", &caption, &image.to_png()?))
}

fn sound(audio: &Audio) -> Result<Part> {
    let channels = match audio.channels() {
        1 => "mono".to_owned(),
        2 => "stereo".to_owned(),
        count => format!("{count} channels"),
    };
    let caption = format!("{} Hz, {channels}", audio.rate());
    Ok(part("wav", &caption, &audio.to_wav()?))
}

fn first_bytes(archive: &Archive, entry: &Entry) -> Result<Part> {
    let bytes = archive.payload(entry)?;
    if bytes.len() <= HEX_LEN {
        return Ok(part("bin", "Bytes", &bytes));
    }
    let caption = format!("The first {HEX_LEN} bytes");
    Ok(part("bin", &caption, &bytes[..HEX_LEN]))
}

fn part(kind: &'static str, caption: &str, bytes: &[u8]) -> Part {
    Part {
        kind,
        caption: caption.to_owned(),
        blob: Blob::new(bytes),
    }
}
