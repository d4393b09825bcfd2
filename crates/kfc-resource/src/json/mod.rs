//! Resources as JSON, in the form that existing mods use. Neither direction builds a tree.
//!
//! To read, a [`Document`] leads a `parse::Parser` over a `lexer::Lexer`. To write, a
//! `print::Printer` fills an `output::Output`.

mod byte_text;
mod cursor;
mod document;
mod escape;
mod header;
mod lexer;
mod merge;
pub(crate) mod number;
mod output;
mod parse;
mod print;
pub(crate) mod spelling;
mod spelt;
mod variant;

pub use self::cursor::Json;
pub use self::document::Document;
pub use self::header::Header;
pub use self::output::JsonStyle;
pub use self::spelt::SpeltFloats;

pub(crate) const TYPE_KEY: &str = "$type";
pub(crate) const GUID_KEY: &str = "$guid";
pub(crate) const PART_KEY: &str = "$part";
/// Holds a variant's struct, or a root that is not a struct.
pub(crate) const VALUE_KEY: &str = "$value";
/// Marks a document that removes its resource.
const REMOVE_KEY: &str = "$remove";
/// Tells an editor where the document's JSON Schema is. It is ignored.
const SCHEMA_KEY: &str = "$schema";

// The keys below tell apart bytes that the usual form would print alike.

/// Marks a variant that really holds its empty base.
pub(crate) const STORED_KEY: &str = "$stored";
/// Wraps the content of an optional when that prints as null.
const SOME_KEY: &str = "$some";
/// Holds a string that is not UTF-8.
const BYTES_KEY: &str = "$bytes";
