//! King's Field II's containers, pictures and models.
#![forbid(unsafe_code)]
