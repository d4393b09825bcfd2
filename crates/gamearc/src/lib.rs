//! Reads and writes game data.
#![forbid(unsafe_code)]

pub use gamearc_core as core;
pub use gamearc_core::{Image, Job};
pub use gamearc_kf2 as kf2;
