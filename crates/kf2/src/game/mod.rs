//! The containers and data of King's Field II. Nothing here imports `convert`.
//!
//! Containers store no types, and some store no lengths, so they are read in four steps. Each uses
//! only those before it: `framing` finds where entries start and end, `detect` names their formats,
//! `t` and `mix` are the public readers and writers, and `walk` descends through them.

pub mod area;
pub(crate) mod catalogue;
pub(crate) mod detect;
pub mod executable;
pub(crate) mod framing;
pub(crate) mod hazards;
pub mod mix;
pub mod mo;
pub(crate) mod nesting;
pub(crate) mod role;
pub(crate) mod rtim;
pub mod t;
pub mod tables;
pub mod walk;
