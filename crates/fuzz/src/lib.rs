//! What each fuzz target does with its input. Besides not crashing, whatever parses must survive
//! being written.

mod blood;
mod discs;
mod enshrouded;
mod kings_field;
mod kings_field_executable;
mod kings_field_world;
mod sound;

use std::fs;
use std::sync::LazyLock;

pub use blood::*;
pub use discs::*;
pub use enshrouded::*;
use gamearc::Job;
pub use kings_field::*;
pub use kings_field_executable::*;
pub use kings_field_world::*;
pub use sound::*;
use tempfile::TempDir;

/// A folder of this process's own, with an `input` folder in it.
static SCRATCH: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("input")).unwrap();
    folder
});

/// Packs a folder under this manifest.
pub fn manifest(bytes: &[u8]) {
    let input = SCRATCH.path().join("input");
    let output = SCRATCH.path().join("output");
    let is_kfc = bytes.windows(5).any(|window| window == b"\"kfc\"");
    // The other formats get files to pack. A KFC folder would refuse these at once.
    for name in ["000.raw", "1.vb"] {
        if is_kfc {
            let _ = fs::remove_file(input.join(name));
        } else {
            fs::write(input.join(name), "data").unwrap();
        }
    }
    fs::write(input.join("manifest.json"), bytes).unwrap();
    if gamearc::pack(&input, &output, &Job::new()).is_ok()
        && let Ok(archive) = gamearc::open(&output)
    {
        archive.entries().for_each(drop);
    }
    if output.is_dir() {
        fs::remove_dir_all(&output).unwrap();
    } else {
        let _ = fs::remove_file(&output);
    }
}
