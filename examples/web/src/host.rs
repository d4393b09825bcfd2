//! The boundary with `worker.js`, and all the `unsafe` code of this crate.
//!
//! Rust owns every buffer. JavaScript touches one only during the call that lends it, so there is
//! no allocator to export and nothing to free.

use std::io;

use gamearc::core::fs::ReadAt;
use serde::{Deserialize, Serialize};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Fills the buffer with the request.
    fn read_request(buffer: *mut u8, len: usize);
    /// Fills the buffer from a file. Returns 1 on success. The offset is a JavaScript number.
    fn read_file(id: u32, offset: f64, buffer: *mut u8, len: usize) -> u32;
    /// Copies the bytes into a `Blob`, and returns its number.
    fn make_blob(bytes: *const u8, len: usize) -> u32;
    /// Copies the JSON of the reply.
    fn write_reply(bytes: *const u8, len: usize);
}

/// Answers one request, which is `len` bytes of JSON.
// SAFETY: nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn handle_request(len: usize) {
    // A panic stops the module, and its message would otherwise be lost.
    std::panic::set_hook(Box::new(|panic| reply(Err(panic.to_string().into()))));

    let mut request = vec![0; len];
    // SAFETY: the host writes at most `len` bytes, and keeps no pointer.
    unsafe { read_request(request.as_mut_ptr(), len) };
    reply(crate::answer(&request));
}

fn reply(result: crate::Result<serde_json::Value>) {
    let reply = match result {
        Ok(value) => serde_json::json!({ "value": value }),
        Err(error) => serde_json::json!({ "error": error.to_string() }),
    };
    let text = reply.to_string();
    // SAFETY: the host only copies these bytes, and keeps no pointer.
    unsafe { write_reply(text.as_ptr(), text.len()) };
}

/// Bytes for the page. Wherever this is in a reply, the page gets a JavaScript `Blob`.
#[derive(Serialize)]
pub struct Blob {
    #[serde(rename = "$blob")]
    number: u32,
}

impl Blob {
    pub fn new(bytes: &[u8]) -> Self {
        // SAFETY: the host only copies these bytes, and keeps no pointer.
        let number = unsafe { make_blob(bytes.as_ptr(), bytes.len()) };
        Self { number }
    }
}

/// A file that the user chose. It stays on the disk, and only the parts that are read are loaded.
#[derive(Clone, Deserialize)]
pub struct File {
    id: u32,
    /// Its name, after the folders that were dropped with it, with `/` between the parts.
    pub path: String,
    pub size: u64,
}

impl File {
    /// A module has 4 GiB at most, and a replacement needs several copies of its archive.
    const LARGEST_IN_MEMORY: u64 = 1 << 30;

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn has_extension(&self, wanted: &str) -> bool {
        let parts = self.name().rsplit_once('.');
        parts.is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(wanted))
    }

    pub fn read_all(&self) -> crate::Result<Vec<u8>> {
        let path = &self.path;
        if self.size > Self::LARGEST_IN_MEMORY {
            return Err(format!("{path} is over 1 GiB, which is too large for this page").into());
        }
        let mut bytes = vec![0; usize::try_from(self.size)?];
        let read = self.read_exact_at(&mut bytes, 0);
        read.map_err(|cause| format!("cannot read {path}: {cause}"))?;
        Ok(bytes)
    }
}

impl ReadAt for File {
    fn size(&self) -> io::Result<u64> {
        Ok(self.size)
    }

    #[expect(clippy::cast_precision_loss, reason = "no file has 2^53 bytes")]
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.size {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        // SAFETY: the host writes only inside the buffer, and keeps no pointer.
        let status =
            unsafe { read_file(self.id, offset as f64, buffer.as_mut_ptr(), buffer.len()) };
        if status != 1 {
            return Err(io::Error::other("it was changed or moved; open it again"));
        }
        Ok(())
    }
}
