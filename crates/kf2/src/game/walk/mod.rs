//! Everything in a file, folder or disc, at any depth of nesting.
//!
//! ```
//! use gamearc_kf2::walk::Source;
//! use gamearc_kf2::Kind;
//!
//! # let image = gamearc_samples::kf2::plain_disc();
//! let source = Source::parse("game.iso", image)?; // or `Source::open(path)`
//! let mut models = Vec::new();
//! source.walk(|item| match item {
//!     Ok(item) if item.kind() == Kind::Mo => models.push(item.path().to_string()),
//!     Ok(_) => {}
//!     Err(fault) => eprintln!("{fault}"),
//! });
//! assert!(models.contains(&"CD/COM/FDAT.T/48/7/0".to_owned()));
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

pub(crate) mod files;
mod item;
pub(crate) mod nested;
pub(crate) mod node;
mod source;

pub use item::{Item, ItemPath};
pub use source::Source;
