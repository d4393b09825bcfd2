//! Paths such as `tags[2].id`.

use std::borrow::Cow;

/// One step of a path.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Step<'a> {
    /// A field of a struct.
    Field(&'a str),
    /// The element at a position.
    Element(usize),
    /// The element that has `value` at the path `field`, which is empty for the element itself.
    Key {
        /// The path within the element.
        field: &'a str,
        /// The key's [label](crate::View::label).
        value: Cow<'a, str>,
    },
}

/// Returns the first step of the non-empty `path` and what follows it, or `None` if it is
/// malformed.
pub fn split_first(path: &str) -> Option<(Step<'_>, &str)> {
    let (step, rest) = if let Some(inside) = path.strip_prefix('[') {
        let end = find_outside_brackets(inside, b']')?;
        (selector(&inside[..end])?, &inside[end + 1..])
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

/// Reads the text between the brackets of a step.
fn selector(text: &str) -> Option<Step<'_>> {
    if let Ok(index) = text.parse() {
        return Some(Step::Element(index));
    }
    let (field, value) = match find_outside_brackets(text, b'=') {
        Some(equals) => (&text[..equals], &text[equals + 1..]),
        None if is_number(text) => return None,
        None => ("", text),
    };
    // Looking a key up follows its path in every element, so keys within keys would multiply.
    if value.is_empty() || field.contains(['=', '"']) {
        return None;
    }
    let value = if value.starts_with('"') {
        Cow::Owned(serde_json::from_str(value).ok()?)
    } else {
        Cow::Borrowed(value)
    };
    Some(Step::Key { field, value })
}

fn is_number(text: &str) -> bool {
    let is_part_of_a_number = |byte: u8| byte.is_ascii_digit() || b"+-.".contains(&byte);
    text.bytes().all(is_part_of_a_number)
}

/// The position of the first `wanted` that is neither in quotes nor in nested brackets.
fn find_outside_brackets(text: &str, wanted: u8) -> Option<usize> {
    let mut depth = 0_usize;
    let mut is_quoted = false;
    let mut bytes = text.bytes().enumerate();
    while let Some((position, byte)) = bytes.next() {
        match byte {
            b'\\' if is_quoted => drop(bytes.next()),
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            _ if byte == wanted && depth == 0 => return Some(position),
            b'[' => depth += 1,
            b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Returns the step that [`split_first`] reads as the key `value` at the path `field`, with its
/// brackets.
pub fn key_step(field: &str, value: &str) -> String {
    let is_special = |letter: char| "[]=\"".contains(letter) || letter.is_control();
    let looks_like_a_position = field.is_empty() && is_number(value);
    let equals = if field.is_empty() { "" } else { "=" };
    if value.is_empty() || value.contains(is_special) || looks_like_a_position {
        format!("[{field}{equals}{}]", serde_json::Value::from(value))
    } else {
        format!("[{field}{equals}{value}]")
    }
}

/// Returns the path that goes along `head` and then along `tail`. Either may be empty.
pub fn join(head: &str, tail: &str) -> String {
    let needs_dot = !head.is_empty() && !tail.is_empty() && !tail.starts_with('[');
    let dot = if needs_dot { "." } else { "" };
    [head, dot, tail].concat()
}

/// Continues `path` with the field `name`.
#[inline]
pub fn push_field(path: &mut String, name: &str) {
    if !path.is_empty() {
        path.push('.');
    }
    path.push_str(name);
}

/// Continues `path` with the element `index`.
#[inline]
pub fn push_element(path: &mut String, index: usize) {
    path.push('[');
    path.push_str(itoa::Buffer::new().format(index));
    path.push(']');
}
