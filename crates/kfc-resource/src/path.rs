//! Paths such as `tags[2].id`.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step<'a> {
    Field(&'a str),
    Element(usize),
}

/// The first step of the non-empty `path` and what follows it, or `None` if it is malformed.
pub(crate) fn split_first(path: &str) -> Option<(Step<'_>, &str)> {
    let (step, rest) = if let Some(inside) = path.strip_prefix('[') {
        let (index, rest) = inside.split_once(']')?;
        (Step::Element(index.parse().ok()?), rest)
    } else {
        let name_len = path.find(['.', '[']).unwrap_or(path.len());
        if name_len == 0 {
            return None;
        }
        let (name, rest) = path.split_at(name_len);
        (Step::Field(name), rest)
    };
    // An index follows directly, and a field after a dot.
    match rest.as_bytes() {
        [] | [b'[', ..] => Some((step, rest)),
        [b'.', next, ..] if *next != b'[' => Some((step, &rest[1..])),
        _ => None,
    }
}

/// The path that goes along `head` and then along `tail`. Either may be empty.
pub(crate) fn join(head: &str, tail: &str) -> String {
    let needs_dot = !head.is_empty() && !tail.is_empty() && !tail.starts_with('[');
    let dot = if needs_dot { "." } else { "" };
    [head, dot, tail].concat()
}
