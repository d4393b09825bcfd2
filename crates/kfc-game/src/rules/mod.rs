//! What the game demands of its data, beyond the types.
//!
//! The facts are tables: [`id_pairs`], [`arrays`], [`registration`] and [`server`]. Every field is
//! found by name, so a rule does not apply to a build that lacks its fields.
//!
//! The rules act at three times. Ids and parallel arrays follow while a document is applied. A
//! [`Settlement`] repairs what spans several arrays or resources once a mod's documents are done.
//! [`check`] reports whatever is still broken, after any kind of edit.

pub(crate) mod arrays;
pub(crate) mod check;
mod id_pairs;
pub(crate) mod ids;
mod inspect;
mod items;
pub(crate) mod keys;
mod knowledge;
pub(crate) mod legacy;
mod lookup;
pub(crate) mod map;
mod menu;
mod order;
pub(crate) mod parallel;
pub(crate) mod recipes;
pub(crate) mod references;
pub(crate) mod registration;
pub(crate) mod server;
mod settle;
mod skills;
mod tooltips;
pub(crate) mod types;
pub(crate) mod variables;

pub(crate) use self::lookup::{Indexes, Lookup};
pub(crate) use self::settle::Settlement;
