//! Helpers for the parts of messages that every crate words in the same way: plurals, shortened
//! text, lists of names and suggestions.

use std::fmt::Display;

/// How many names [`listed`] shows.
const MOST_LISTED: usize = 12;

/// The length in bytes of the longest name that [`nearest`] compares. Longer input is unlikely to
/// be a typo, and comparing it would be slow.
const LONGEST_COMPARED: usize = 200;

/// Returns the count with its noun, such as "1 item" or "2 entries".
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

/// Returns a size with its unit, such as "1 byte" or "4096 bytes". Unlike [`counted`], it accepts
/// file sizes that do not fit in a `usize`.
pub fn counted_bytes(count: u64) -> String {
    let noun = if count == 1 { "byte" } else { "bytes" };
    format!("{count} {noun}")
}

/// Returns " (and N more)", to end a message that describes only the first of `count` problems.
///
/// `count` includes that first problem, so the result is empty for 0 and 1.
pub fn and_more(count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        _ => format!(" (and {} more)", count - 1),
    }
}

/// Returns the first `longest` characters of `text`, followed by "..." if there were more.
pub fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Joins the first `most` items with commas and counts the rest, as in "a, b and 3 more".
///
/// `most` should be at least 1. The result is empty if there are no items.
pub fn first_few(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items = items.into_iter().fuse();
    let first_items = items.by_ref().take(most);
    let shown: Vec<_> = first_items.map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Like [`first_few`], but shows up to 12 names, each in backticks, or "none" if there are none.
pub fn listed(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut quoted = names.into_iter().map(|name| format!("`{name}`")).peekable();
    if quoted.peek().is_none() {
        return "none".to_owned();
    }
    first_few(quoted, MOST_LISTED)
}

/// Returns the question "did you mean `name`?".
pub fn did_you_mean(name: impl Display) -> String {
    format!("did you mean `{name}`?")
}

/// Returns the end of a message about the unknown name `wanted`.
///
/// It suggests the [`nearest`] of `names`, or lists them if none is similar.
pub fn hint<'a>(wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(wanted, names.clone()) {
        Some(name) => did_you_mean(name),
        None if names.clone().next().is_none() => "there are none to choose from".to_owned(),
        None => format!("the choices are {}", listed(names)),
    }
}

/// Returns the candidate that `wanted` is most likely a typo for, ignoring case.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let ranked = candidates.into_iter().filter_map(|candidate| {
        let distance = distance(&wanted, candidate)?;
        Some((distance, candidate))
    });
    ranked.min().map(|(_, candidate)| candidate)
}

/// Measures how much `candidate` differs from the lower-case `wanted`. Returns `None` if it is too
/// different to suggest.
///
/// Names within a few edits rank first. Names that contain `wanted` follow, the shortest first.
fn distance(wanted: &str, candidate: &str) -> Option<usize> {
    if wanted.len().max(candidate.len()) > LONGEST_COMPARED {
        return None;
    }
    let candidate = candidate.to_lowercase();
    let most_edits = (wanted.len() / 3).clamp(1, 5);
    if candidate.len().abs_diff(wanted.len()) <= most_edits {
        let edits = strsim::osa_distance(wanted, &candidate);
        if edits <= most_edits {
            return Some(edits);
        }
    }
    if wanted.len() >= 4 && candidate.contains(wanted) {
        return Some(most_edits + candidate.len());
    }
    None
}

#[cfg(test)]
mod tests {
    use super::{counted, counted_bytes, first_few, hint, listed, nearest};

    #[test]
    fn long_lists_end_with_a_count() {
        assert_eq!(first_few(1..1, 2), "");
        assert_eq!(first_few(1..=2, 2), "1, 2");
        assert_eq!(first_few(1..=5, 2), "1, 2 and 3 more");
        assert_eq!(listed(1..1), "none");
        assert_eq!(listed(["a", "b"]), "`a`, `b`");
        assert!(listed(1..=13).ends_with("`11`, `12` and 1 more"));
    }

    #[test]
    fn typos_rank_before_longer_names() {
        let names = ["slotCount", "slots", "maxStackSize"];
        assert_eq!(nearest("SLOT", names), Some("slots"));
        assert_eq!(nearest("sltos", names), Some("slots"));
        assert_eq!(nearest("stack", names), Some("maxStackSize"));
        assert_eq!(nearest("max", names), None);
        let long = "a".repeat(201);
        assert_eq!(nearest(&long, [long.as_str()]), None);
    }

    #[test]
    fn a_hint_suggests_a_name_or_lists_the_choices() {
        let names = ["hand", "head"].into_iter();
        assert_eq!(hint("hnad", names.clone()), "did you mean `hand`?");
        assert_eq!(hint("x", names), "the choices are `hand`, `head`");
        assert_eq!(hint("x", [].into_iter()), "there are none to choose from");
    }

    #[test]
    fn plurals_are_spelt_correctly() {
        assert_eq!(counted(1, "entry"), "1 entry");
        assert_eq!(counted(0, "entry"), "0 entries");
        assert_eq!(counted(2, "key"), "2 keys");
        assert_eq!(counted(2, "class"), "2 classes");
        assert_eq!(counted(2, "mesh"), "2 meshes");
        assert_eq!(counted(2, "file"), "2 files");
        assert_eq!(counted_bytes(1), "1 byte");
        assert_eq!(counted_bytes(1 << 32), "4294967296 bytes");
    }
}
