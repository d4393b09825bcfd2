//! Pieces of messages.

/// The count with its noun, such as "1 item" or "2 items".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// Ends the message about the first of `count` findings.
pub(crate) fn and_more(count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        _ => format!(" (and {} more)", count - 1),
    }
}

/// The first few names in backticks, with the number of the others.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    gamearc_kfc_resource::suggest::list(names.iter().map(AsRef::as_ref))
}

/// "the mod `a`" or "the mods `a`, `b`".
pub(crate) fn the_mods(ids: &[impl AsRef<str>]) -> String {
    let noun = if ids.len() == 1 { "mod" } else { "mods" };
    format!("the {noun} {}", listed(ids))
}

/// `text`, cut after `longest` characters.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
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
