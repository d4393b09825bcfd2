//! "Did you mean ...?"

/// Longer input is no typo, and comparing it would be slow.
const LONGEST: usize = 200;

/// The candidate that `wanted` is most likely a slip for.
pub(crate) fn nearest<'a>(
    wanted: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let tolerance = (wanted.len() / 3).clamp(1, 5);
    let distance = |candidate: &str| {
        if wanted.len().max(candidate.len()) > LONGEST {
            return None;
        }
        let candidate = candidate.to_lowercase();
        let edits = (candidate.len().abs_diff(wanted.len()) <= tolerance)
            .then(|| strsim::osa_distance(&wanted, &candidate));
        let is_part = wanted.len() >= 4 && candidate.contains(&wanted);
        edits
            .filter(|&edits| edits <= tolerance)
            .or(is_part.then(|| tolerance + candidate.len()))
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min()
        .map(|(_, best)| best)
}

/// The first few of `names`, for a message.
pub(crate) fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<_> = names
        .by_ref()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    match names.count() {
        _ if shown.is_empty() => "none".to_owned(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The end of a message about the unknown name `wanted`.
pub(crate) fn hint<'a>(wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(wanted, names.clone()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("there are: {}", list(names)),
    }
}

/// `text`, cut to a length that suits a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}
