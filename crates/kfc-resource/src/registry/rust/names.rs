//! Turning the game's names into Rust identifiers.

use std::collections::HashMap;

/// The keywords of every edition that can be written as raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while \
    yield";
/// The keywords in lower case that cannot.
const PATH_KEYWORDS: [&str; 3] = ["crate", "self", "super"];

/// The identifiers that are taken in one scope, each with the last number that was appended to it.
pub(super) struct Scope(HashMap<String, usize>);

impl Scope {
    pub(super) fn without(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| (name.to_owned(), 1)).collect())
    }

    pub(super) fn is_free(&self, name: &str) -> bool {
        !self.0.contains_key(name)
    }

    /// Takes `wanted`, with `separator` and a number after it if it is not free.
    pub(super) fn take(&mut self, wanted: &str, separator: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.is_free(&name) {
            let number = self.0.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// The words of `name`. Anything but an ASCII letter or digit separates words.
fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for run in name.split(|letter: char| !letter.is_ascii_alphanumeric()) {
        let bytes = run.as_bytes();
        let mut start = 0;
        for at in 1..bytes.len() {
            // In `UIScale`, the `S` starts a word although a capital comes before it.
            let ends_acronym = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            let follows_capital = bytes[at - 1].is_ascii_uppercase();
            if bytes[at].is_ascii_uppercase() && (!follows_capital || ends_acronym) {
                words.push(&run[start..at]);
                start = at;
            }
        }
        words.push(&run[start..]);
    }
    words.retain(|word| !word.is_empty());
    words
}

fn starts_with_letter(name: &str) -> bool {
    name.starts_with(|letter: char| letter.is_ascii_alphabetic())
}

/// Appends `word`, which is ASCII, with a capital as its first letter.
fn push_capitalized(name: &mut String, word: &str) {
    let mut letters = word.chars();
    name.extend(letters.next().map(|first| first.to_ascii_uppercase()));
    name.extend(letters);
}

/// `name` as the name of a type or a variant. It gets `prefix` unless it starts with a letter.
pub(super) fn upper_camel_case(name: &str, prefix: &str) -> String {
    let mut joined = String::new();
    for word in words(name) {
        push_capitalized(&mut joined, word);
    }
    if !starts_with_letter(&joined) {
        joined.insert_str(0, prefix);
    }
    joined
}

/// `name` as the name of a field, which may still be a keyword.
pub(super) fn snake_case(name: &str) -> String {
    let mut words = words(name);
    if !words.first().is_some_and(|word| starts_with_letter(word)) {
        words.insert(0, "field");
    }
    words.join("_").to_ascii_lowercase()
}

/// The key that serde's `rename_all = "camelCase"` gives to a field in snake case.
pub(super) fn camel_case(field: &str) -> String {
    let mut words = field.split('_');
    let mut key = words.next().unwrap_or_default().to_owned();
    for word in words {
        push_capitalized(&mut key, word);
    }
    key
}

/// The name of a field, in a form that is not a keyword.
pub(super) fn escape_keyword(field: &str) -> String {
    if PATH_KEYWORDS.contains(&field) {
        format!("{field}_")
    } else if KEYWORDS.split(' ').any(|keyword| keyword == field) {
        format!("r#{field}")
    } else {
        field.to_owned()
    }
}
