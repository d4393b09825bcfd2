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
        let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
        (
            Step::Field(Some(name).filter(|name| !name.is_empty())?),
            rest,
        )
    };
    match rest.as_bytes() {
        [] | [b'[', ..] => Some((step, rest)),
        [b'.', next, ..] if *next != b'[' => Some((step, &rest[1..])),
        _ => None,
    }
}

pub(crate) fn join(head: &str, tail: &str) -> String {
    let dot = if head.is_empty() || tail.is_empty() || tail.starts_with('[') {
        ""
    } else {
        "."
    };
    format!("{head}{dot}{tail}")
}
