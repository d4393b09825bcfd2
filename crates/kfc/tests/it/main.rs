//! Tests of `gamearc-kfc` through its public API.

mod corpus;
mod create;
mod installs;
mod large;
mod messages;
mod patch;
mod read;
mod rebuild;
mod record;
mod restore;
mod supplied;
mod support;
