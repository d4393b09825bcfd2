//! Entries in a form that a viewer can show.

use gamearc_media::Decoded;

use crate::{Archive, Entry, Error, Flags};

/// Such files were written with DOS editors, so they may have box drawings and an end-of-file mark.
const TEXT_EXTENSIONS: [&[u8]; 3] = [b"TXT", b"INI", b"RFS"];
const DOS_END_OF_FILE: char = '\x1a';

impl<B: AsRef<[u8]>> Archive<B> {
    /// Decodes a sound or a text. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn decode(&self, entry: Entry) -> Result<Decoded, Error> {
        if entry.flags().contains(Flags::EXTERNAL) {
            return Ok(Decoded::Bytes);
        }
        let name = entry.name();
        let has_extension = |extension: &[u8]| name.extension().eq_ignore_ascii_case(extension);
        let bytes = self.read(entry)?;
        if has_extension(b"SFX") || has_extension(b"RAW") {
            // A mod's SFX often names a RAW that only the game's own archive has.
            let sound = self.sound(entry);
            return Ok(sound.map_or(Decoded::Bytes, |sound| Decoded::Sounds(vec![sound])));
        }
        if TEXT_EXTENSIONS.into_iter().any(has_extension) {
            let text = String::from_utf8_lossy(&bytes);
            return Ok(Decoded::Text(text.trim_end_matches(DOS_END_OF_FILE).into()));
        }
        Ok(Decoded::text_or_bytes(&bytes))
    }
}
