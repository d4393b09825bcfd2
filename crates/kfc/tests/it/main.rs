//! Tests of `gamearc-kfc` through its public API.

mod corpus;
mod create;
mod large;
mod patch;
mod read;
mod record;
mod restore;
mod supplied;
mod support;
