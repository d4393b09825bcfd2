//! Writing a file that is given as pieces, so that it need not be joined in memory.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Staged;
use crate::fs::{FileError, IoContext};

/// Writes `pieces` to a caller's writer, and flushes it. A writer has no path, so an error calls it
/// "the output".
pub fn write_pieces(pieces: &[impl AsRef<[u8]>], out: impl Write) -> Result<(), FileError> {
    write_buffered(pieces, out).cannot("write", Path::new("the output"))
}

/// Writes `pieces` to a staged file that will replace the game file at `path`.
pub fn stage_pieces(pieces: &[impl AsRef<[u8]>], path: &Path) -> Result<Staged, FileError> {
    let mut staged = Staged::in_folder(path)?;
    write_buffered(pieces, staged.file()).cannot("write", path)?;
    Ok(staged)
}

/// Small pieces are gathered, and large ones are passed on without a copy.
fn write_buffered(pieces: &[impl AsRef<[u8]>], out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, out);
    for piece in pieces {
        out.write_all(piece.as_ref())?;
    }
    out.flush()
}
