//! Exports sounds as WAV files, and imports them again.
//!
//! A sound consists of an SFX entry, which the game finds by id, and the RAW entry with the samples
//! that the SFX refers to.
//!
//! ```
//! use gamearc_rff::sound::{Audio, Import};
//! use gamearc_rff::{Archive, Version};
//!
//! # let file = gamearc_samples::rff::archive(Version::V301);
//! let archive = Archive::parse(file)?; // or `Archive::open("SOUNDS.RFF")`
//! let gong = archive.sound(archive.find_id("SFX", 12000).unwrap())?;
//! assert!(gong.to_8_bit_wav()?.starts_with(b"RIFF"));
//!
//! let backwards = gong.samples().iter().rev().copied().collect();
//! let mut import = Import::new(); // or `Import::from_folder("sounds")`
//! import.add("GONG.12000.wav", Audio::new(1, gong.rate(), backwards)?);
//! import.add("ECHO.12001.wav", gong);
//! let imported = import.apply(archive)?;
//! assert_eq!(imported.changes.len(), 2);
//!
//! let (bytes, _warnings) = imported.builder.finish()?; // or `save(path)`
//! assert!(Archive::parse(bytes)?.find("ECHO.RAW").is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | file name | contents |
//! |---|---|
//! | `NAME.<id>.wav` | the SFX with that id, and its RAW |
//! | `NAME.SFX.wav` | an SFX that has no id, and its RAW |
//! | `NAME.wav` | a RAW that no SFX refers to, which the game plays at 11,025 Hz |

pub(crate) mod check;
mod convert;
mod export;
mod import;
mod index;
mod sfx;
mod store;

pub use export::{Exported, export};
#[doc(no_inline)]
pub use gamearc_media::Audio;
pub use import::{Change, Import, Imported};
pub use sfx::Sfx;
