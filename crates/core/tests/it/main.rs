//! Tests of `gamearc-core` through its public API.

mod files;
#[cfg(feature = "content-hash")]
mod hash;
mod ids;
#[cfg(feature = "png")]
mod image;
mod job;
mod messages;
mod names;
mod seekable;
mod staging;
mod text;
