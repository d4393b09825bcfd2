//! Made-up game files for tests, benches and the tour. Every sample is the same on every run.
//!
//! ```
//! let mut rng = gamearc_samples::Rng::new(1);
//! assert_eq!(rng.bytes(3), gamearc_samples::Rng::new(1).bytes(3));
//! ```
#![forbid(unsafe_code)]
#![expect(
    clippy::missing_panics_doc,
    reason = "a sample that cannot be built is a bug, and should fail its test"
)]

pub mod kf2;
pub mod kfc;
pub mod rff;
mod rng;
pub mod testing;

pub use rng::Rng;
