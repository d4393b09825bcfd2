//! Tests of the public API.

#[cfg(feature = "glb")]
mod glb;
mod wav;
