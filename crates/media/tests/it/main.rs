//! Tests of the public API.

mod wav;
