//! Tests of the public API.

#[cfg(feature = "texture-encoders")]
mod dds;
#[cfg(feature = "glb")]
mod glb;
mod messages;
#[cfg(feature = "resample")]
mod resample;
mod wav;
