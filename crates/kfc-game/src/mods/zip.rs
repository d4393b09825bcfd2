//! Reading the files of a zip. Nothing of it is ever written to the disk.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::PathBuf;

use flate2::bufread::DeflateDecoder;
use gamearc_core::fs::is_stray_file;
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord, ZipSliceArchive};

/// The characters of code page 437 from 128 on, which a name is in unless it is UTF-8.
const CODE_PAGE_437: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ",
    "áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀",
    "αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
);

/// Each file's path and bytes, or what is wrong with the zip.
pub(super) fn unpack(zip: &[u8], limit: u64) -> Result<BTreeMap<PathBuf, Vec<u8>>, String> {
    let unreadable = |cause| format!("not a readable zip file: {cause}");
    let too_large = || {
        format!(
            "the zip unpacks to more than the limit of {limit} bytes; unpack it yourself and use \
             the folder"
        )
    };
    let archive = ZipArchive::from_slice(zip).map_err(unreadable)?;
    let mut files = BTreeMap::new();
    let mut room = limit;
    for entry in archive.entries() {
        let entry = entry.map_err(unreadable)?;
        // Windows PowerShell writes backslashes.
        let name = decode_name(entry.file_path().as_bytes()).replace('\\', "/");
        let path = path_inside(&name);
        let is_stray = path
            .as_ref()
            .is_some_and(|path| path.iter().any(is_stray_file));
        if is_stray {
            continue;
        }
        let path = path.filter(|_| !entry.mode().is_symlink());
        let path =
            path.ok_or_else(|| format!("{name:?} is a link, or its path leads out of the zip"))?;
        if name.ends_with('/') {
            continue;
        }
        let size = entry.uncompressed_size_hint();
        room = room.checked_sub(size).ok_or_else(too_large)?;
        let bytes = inflate(&archive, &entry).map_err(|reason| format!("{name:?} {reason}"))?;
        if files.insert(path, bytes).is_some() {
            return Err(format!("the zip contains {name:?} twice"));
        }
    }
    Ok(files)
}

/// Many programs write UTF-8 without setting its flag, so the bytes decide.
fn decode_name(name: &[u8]) -> String {
    let character = |&byte: &u8| match byte.checked_sub(128) {
        Some(high) => CODE_PAGE_437.chars().nth(high.into()).unwrap_or_default(),
        None => char::from(byte),
    };
    str::from_utf8(name).map_or_else(|_| name.iter().map(character).collect(), str::to_owned)
}

/// The path that an entry's `name` means, unless it leads out of the zip.
fn path_inside(name: &str) -> Option<PathBuf> {
    let is_drive = |part: &str| part.as_bytes().get(1) == Some(&b':');
    let parts = name.split('/').filter(|part| !["", "."].contains(part));
    let leads_out =
        name.starts_with('/') || parts.clone().any(|part| part == ".." || is_drive(part));
    (!leads_out).then(|| parts.collect())
}

/// An entry's bytes, of which no more are made than the zip states.
fn inflate(
    archive: &ZipSliceArchive<&[u8]>,
    entry: &ZipFileHeaderRecord<'_>,
) -> Result<Vec<u8>, String> {
    if entry.flags().is_encrypted() {
        return Err("is protected by a password; unpack the zip first".to_owned());
    }
    let stored = archive.get_entry(entry.wayfinder());
    let stored = stored.map_err(|cause| format!("is damaged: {cause}"))?;
    let decoder: Box<dyn Read> = match entry.compression_method() {
        CompressionMethod::STORE => Box::new(stored.data()),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(stored.data())),
        other => {
            return Err(format!(
                "uses the unsupported compression method {other}; unpack the zip first"
            ));
        }
    };
    let size = entry.uncompressed_size_hint();
    let mut bytes = Vec::new();
    stored
        .verifying_reader(decoder)
        .take(size.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|cause| format!("is damaged: {cause}"))?;
    if bytes.len() as u64 != size {
        return Err("is damaged: its size differs from the size that the zip states".to_owned());
    }
    Ok(bytes)
}
