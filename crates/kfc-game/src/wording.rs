//! Helpers for messages that only this crate needs.

use gamearc_core::text::wording::{listed, shortened};

/// "the mod `a`" or "the mods `a`, `b`".
pub(crate) fn the_mods(ids: &[String]) -> String {
    let noun = if ids.len() == 1 { "mod" } else { "mods" };
    format!("the {noun} {}", listed(ids))
}

/// `text` on one line, cut to a length that suits a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(4 * LONGEST).collect();
    let words: Vec<_> = start.split_whitespace().collect();
    shortened(&words.join(" "), LONGEST)
}

/// `text` as a JSON string.
pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
