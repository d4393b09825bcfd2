//! Reading files, and writing them safely.
//!
//! ```
//! use gamearc_core::SafeName;
//! use gamearc_core::fs::{self, FileBytes, OutputDir};
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! let path = OutputDir::create(folder)?.write(&SafeName::escape("SOUNDS.RFF"), b"old")?;
//! fs::replace(&path, b"new")?; // atomic
//!
//! let found = fs::find_ignoring_case(folder, "sounds.rff").unwrap();
//! assert_eq!(*FileBytes::open(found)?, *b"new");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod error;
#[doc(hidden)]
pub mod folder;
mod foreign;
mod input;
mod lock;
mod mapped;
mod output;
mod platform;
mod read_at;
mod replace;
mod seekable;
#[doc(hidden)]
pub mod staging;

pub use change::{remove_file, rename, require_writable};
pub use error::{FileError, IoContext};
pub use foreign::foreign_format;
pub(crate) use input::is_stray_name;
pub use input::{files_below, find_ignoring_case, folder_of, is_litter, is_stray_file, read};
pub use lock::WriteLock;
pub use mapped::{FileBytes, LargeBuffer, with_mapped};
pub use output::OutputDir;
pub use platform::{name_on_disk, read_exact_at, sync_folder};
pub use read_at::ReadAt;
pub use replace::{ReplacedLink, replace, replace_in_folder, replace_with};
pub use seekable::Seekable;
