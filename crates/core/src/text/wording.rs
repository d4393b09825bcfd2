//! Pieces of messages that every crate words in the same way.

/// The count with its noun, such as "1 item" or "2 entries".
pub fn counted(count: usize, noun: &str) -> String {
    if count == 1 {
        return format!("1 {noun}");
    }
    let has_vowel_before_y = ["ay", "ey", "oy"].iter().any(|end| noun.ends_with(end));
    if let Some(stem) = noun.strip_suffix('y')
        && !has_vowel_before_y
    {
        return format!("{count} {stem}ies");
    }
    let takes_es = ["s", "x", "ch", "sh"].iter().any(|end| noun.ends_with(end));
    let ending = if takes_es { "es" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// Ends the message about the first of `count` findings.
pub fn and_more(count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        _ => format!(" (and {} more)", count - 1),
    }
}

/// `text`, cut after `longest` characters.
pub fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::counted;

    #[test]
    fn plurals_are_spelt_correctly() {
        assert_eq!(counted(1, "entry"), "1 entry");
        assert_eq!(counted(0, "entry"), "0 entries");
        assert_eq!(counted(2, "key"), "2 keys");
        assert_eq!(counted(2, "class"), "2 classes");
        assert_eq!(counted(2, "mesh"), "2 meshes");
        assert_eq!(counted(2, "file"), "2 files");
    }
}
