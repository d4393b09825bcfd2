//! Sony's sound formats: banks of samples (VAB, or VH and VB), single samples (VAG) and music
//! (SEQ).
//!
//! ```
//! use gamearc_kf2::sound::{Audio, Bank, Pitch, Seq, SoundFontOptions};
//!
//! # let (vh, vb) = (gamearc_samples::kf2::vh(), gamearc_samples::kf2::vb());
//! # let seq = gamearc_samples::kf2::music();
//! let bank = Bank::from_parts(&vh, &vb)?; // or `Bank::parse(&vab)`
//! let rate = bank.rate(2);
//! let chime = bank.sample(2)?.decode(rate)?;
//! assert!(chime.to_wav()?.starts_with(b"RIFF"));
//!
//! // Music, and the instruments to play it with.
//! let (midi, _warnings) = Seq::parse(&seq)?.to_midi()?;
//! let (sound_font, _warnings) = bank.to_sound_font(&SoundFontOptions::new());
//! assert!(midi.starts_with(b"MThd") && sound_font.starts_with(b"RIFF"));
//!
//! // Another sound in its place. The bank keeps its size.
//! let backwards = Audio::new(1, rate, chime.samples().iter().rev().copied().collect())?;
//! let mut edit = bank.edit();
//! edit.replace_sample(2, &backwards, Pitch::Resample { rate })?;
//! assert_eq!(edit.finish()?.body.len(), vb.len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adpcm;
mod bank;
mod builder;
mod envelope;
mod fit;
mod midi;
mod problem;
mod record;
mod sample;
mod seq;
mod sound_font;
mod tone;
mod vag;

pub use bank::Bank;
pub(crate) use bank::{VH_SIGNATURE, starts_like_vb, vb_len, vh_len};
pub use builder::{Builder, Built, Pitch};
pub use fit::encode;
#[doc(no_inline)]
pub use gamearc_media::Audio;
pub use problem::{SoundError, SoundWarning};
pub use sample::Sample;
pub use seq::Seq;
pub(crate) use seq::{resembles_seq, seq_len};
pub use sound_font::SoundFontOptions;
pub use tone::Tone;
pub use vag::Vag;
pub(crate) use vag::{resembles_vag, vag_len};

use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::raw;

fn expect_signature(data: &[u8], signatures: &[&[u8]], expected: Kind) -> Result<()> {
    let found = raw::word_at(data, 0, "the signature")?;
    if signatures.contains(&&data[..4]) {
        Ok(())
    } else {
        Err(Error::WrongFormat { expected, found })
    }
}
