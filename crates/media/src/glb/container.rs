//! The header and chunks of a `.glb` file.

use zerocopy::little_endian::U32;
use zerocopy::{Immutable, IntoBytes};

use crate::Error;

/// Chunks, and the views in the buffer, start on a multiple of this.
pub(super) const ALIGNMENT: usize = 4;

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct FileHeader {
    signature: [u8; 4],
    version: U32,
    len: U32,
}

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct ChunkHeader {
    len: U32,
    kind: [u8; 4],
}

/// The file of this JSON and buffer. The buffer must be padded, and gets no chunk if it is empty.
pub(super) fn write(mut json: Vec<u8>, buffer: &[u8]) -> Result<Vec<u8>, Error> {
    json.resize(json.len().next_multiple_of(ALIGNMENT), b' ');
    let mut len = size_of::<FileHeader>() + size_of::<ChunkHeader>() + json.len();
    if !buffer.is_empty() {
        len += size_of::<ChunkHeader>() + buffer.len();
    }
    let stated_len = u32::try_from(len).map_err(|_| Error::GlbTooLarge { len })?;
    let header = FileHeader {
        signature: *b"glTF",
        version: 2.into(),
        len: stated_len.into(),
    };

    let mut file = Vec::with_capacity(len);
    file.extend(header.as_bytes());
    put_chunk(&mut file, *b"JSON", &json);
    if !buffer.is_empty() {
        put_chunk(&mut file, *b"BIN\0", buffer);
    }
    Ok(file)
}

fn put_chunk(file: &mut Vec<u8>, kind: [u8; 4], data: &[u8]) {
    let len = (data.len() as u32).into();
    file.extend(ChunkHeader { len, kind }.as_bytes());
    file.extend(data);
}
