//! Putting edits back where they came from, at any depth of nesting.
//!
//! An `Importer`, under the `gltf` feature, takes all that was edited in an export's folder.
//! [`replace_picture`] takes one picture from anywhere:
//!
//! ```
//! use gamearc_kf2::import::{self, Which};
//! use gamearc_kf2::{Image, t};
//!
//! # let mut file = gamearc_samples::kf2::fdat();
//! let red = Image::from_fn(64, 64, |_, _| [255, 0, 0, 255]);
//! // The third picture of the RTIM in slot 47. `file` is the bytes of FDAT.T.
//! let which = Which::ExportedAs("47-2.png");
//! let warnings = import::replace_picture("FDAT.T", &mut file, &[47], which, &red)?;
//! assert!(warnings.is_empty());
//! assert!(t::Archive::parse(file)?.verify().is_ok());
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

#[cfg(feature = "gltf")]
mod importer;
mod picture;
mod place;

#[cfg(feature = "gltf")]
pub use importer::{Imported, Importer};
pub use picture::{Which, replace_picture};
