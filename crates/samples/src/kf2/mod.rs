//! King's Field II files.
