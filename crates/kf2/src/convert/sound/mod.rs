//! The samples of a file, as the export and the import both see them.
//!
//! A [`Site`] is a bank or a VAG. Its files are named after its item [`named_after`]: sample 3 of
//! the bank whose header is `VAB.T/2` is `VAB/2-3.wav`, that of `PIANO.VAB` or `PIANO.VH` is
//! `PIANO-3.wav`, and `BELL.VAG` is `BELL.wav`.
//!
//! An import gives all of a site's WAV files to one call of [`Site::replace`], and stores the new
//! bytes that it returns.
//!
//! [`named_after`]: Site::named_after

pub(super) mod effects;
#[cfg(feature = "gltf")]
mod find;
#[cfg(feature = "gltf")]
mod replace;
#[cfg(feature = "gltf")]
mod site;

#[cfg(feature = "gltf")]
pub(crate) use find::Finder;
#[cfg(feature = "gltf")]
pub(crate) use replace::{Overwrite, SampleFile};
#[cfg(feature = "gltf")]
pub(crate) use site::{Site, Sounds};
