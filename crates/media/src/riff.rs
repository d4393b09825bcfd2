//! The chunks of RIFF files, such as WAV and SoundFont. This is for gamearc's own crates.

use byteorder::{ByteOrder, LittleEndian};

/// A tag of four bytes, and a size that counts neither this header nor a padding byte.
pub(crate) const HEADER_LEN: usize = 8;

/// Appends a chunk whose body is what `fill` appends, and pads it to an even length. The body must
/// be shorter than 4 GiB.
pub fn push_chunk(file: &mut Vec<u8>, tag: [u8; 4], fill: impl FnOnce(&mut Vec<u8>)) {
    file.extend(tag);
    let size_at = file.len();
    file.extend([0; 4]);
    let start = file.len();
    fill(file);
    let size = file.len() - start;
    LittleEndian::write_u32(&mut file[size_at..], size as u32);
    if size % 2 == 1 {
        file.push(0);
    }
}

/// The tag and the body's size of the chunk at `offset`; `None` if its header is cut short.
pub(crate) fn header_at(file: &[u8], offset: u64) -> Option<(&[u8], u64)> {
    let rest = file.get(usize::try_from(offset).ok()?..)?;
    let (tag, size) = rest.get(..HEADER_LEN)?.split_at(4);
    Some((tag, LittleEndian::read_u32(size).into()))
}
