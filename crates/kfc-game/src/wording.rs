//! Pieces of messages.

pub(crate) use gamearc_core::text::wording::{and_more, counted, shortened};

/// The first few names in backticks, with the number of the others.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    gamearc_kfc_resource::suggest::list(names.iter().map(AsRef::as_ref))
}

/// "the mod `a`" or "the mods `a`, `b`".
pub(crate) fn the_mods(ids: &[impl AsRef<str>]) -> String {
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
