//! "Did you mean ...?"

/// Longer input is no typo, and comparing it would be slow.
const LONGEST: usize = 200;

/// The candidate that `wanted` is most likely a typo for.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let ranked = candidates.into_iter().filter_map(|candidate| {
        let distance = distance(&wanted, candidate)?;
        Some((distance, candidate))
    });
    ranked.min().map(|(_, candidate)| candidate)
}

/// How unlike `candidate` is to the lower-case `wanted`, or `None` if it is too far to suggest.
///
/// A few edits are nearest. After them come names that contain `wanted`, the shortest first.
fn distance(wanted: &str, candidate: &str) -> Option<usize> {
    if wanted.len().max(candidate.len()) > LONGEST {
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

/// The first few of `names`, for a message.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let mut names = names.into_iter();
    let first_names = names.by_ref().take(SHOWN);
    let shown: Vec<_> = first_names.map(|name| format!("`{name}`")).collect();
    if shown.is_empty() {
        return "none".to_owned();
    }
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The end of a message about the unknown name `wanted`.
pub fn hint<'a>(wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(wanted, names.clone()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("there are: {}", list(names)),
    }
}

/// `text`, cut to a length that suits a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}
