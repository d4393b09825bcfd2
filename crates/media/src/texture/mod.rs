//! The pixel formats of graphics cards, mip chains and DDS files.

#[cfg(feature = "texture-encoders")]
mod chain;
pub mod channel;
#[cfg(feature = "texture-encoders")]
mod dds;
#[cfg(feature = "texture-encoders")]
mod encode;
mod format;
#[cfg(feature = "texture-encoders")]
mod mips;

#[cfg(feature = "texture-encoders")]
pub use self::{
    chain::{Chain, Error, level_lens},
    dds::Dds,
    encode::loss,
};
pub use format::Format;
