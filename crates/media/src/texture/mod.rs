//! The pixel formats of graphics cards, mip chains and DDS files.

mod bc7;
#[cfg(feature = "texture-encoders")]
mod chain;
pub mod channel;
#[cfg(feature = "texture-encoders")]
mod dds;
mod decode;
#[cfg(feature = "texture-encoders")]
mod encode;
#[cfg(feature = "texture-encoders")]
mod error;
mod format;
#[cfg(feature = "texture-encoders")]
mod mips;

pub use format::Format;
use gamearc_core::{ImageError, ImageLimit};

#[cfg(feature = "texture-encoders")]
pub use self::{
    chain::{Chain, ENCODER_VERSION, level_lens},
    dds::Dds,
    error::Error,
};

/// Fails if an image has more pixels than a square of 8,192 by 8,192, which takes 256 MiB. Call
/// this before decoding, because a file of a few kilobytes can claim to need gigabytes.
pub fn require_plausible_size(width: u32, height: u32) -> Result<(), ImageError> {
    const SIDE: u32 = 8192;
    let is_large = u64::from(width) * u64::from(height) > u64::from(SIDE).pow(2);
    let limit = if is_large {
        ImageLimit::new(SIDE)
    } else {
        ImageLimit::default()
    };
    limit.check(width, height)
}
