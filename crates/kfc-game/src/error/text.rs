//! Parts of the errors' messages.

use std::path::Path;

use gamearc_core::ResourceId;
use gamearc_core::text::wording::{did_you_mean, listed};

use super::Error;
use crate::wording::the_mods;

pub(super) fn no_such_image(index: Option<usize>, available: &[usize]) -> String {
    match (index, available) {
        (None, []) => "the resource has no texture with pixel data".to_owned(),
        (None, _) => format!("no image was chosen; the material has the images {available:?}"),
        (Some(index), []) => {
            format!("there is no image {index}, because the resource is not a material with images")
        }
        (Some(index), _) => {
            format!("there is no image {index}; the material has the images {available:?}")
        }
    }
}

pub(super) fn suggestion(nearest: Option<ResourceId>) -> String {
    nearest.map_or_else(String::new, |id| format!(" (did you mean {id}?)"))
}

pub(super) fn place(file: Option<&Path>, line: usize, path: &str) -> String {
    let mut parts = Vec::new();
    if let Some(file) = file {
        parts.push(format!("{}, line {line}", file.display()));
    }
    if !path.is_empty() {
        parts.push(format!("at `{path}`"));
    }
    if parts.is_empty() {
        "in the changes".to_owned()
    } else {
        parts.join(", ")
    }
}

pub(super) fn key_advice(nearest: Option<&str>, allowed: &[&str]) -> String {
    match nearest {
        Some(key) => did_you_mean(key),
        None if allowed.is_empty() => "remove it".to_owned(),
        None => format!("the allowed keys are {}", listed(allowed)),
    }
}

pub(super) fn nearest_value(nearest: Option<&str>) -> String {
    match nearest {
        Some(value) => format!("; the closest value is {value}"),
        None => ", because there are no values to search; add `\"$optional\": true` next to \
            `$where` if that is acceptable"
            .to_owned(),
    }
}

pub(super) fn one_a_line(faults: &[Error]) -> String {
    let lines: Vec<_> = faults.iter().map(|fault| format!("\n  {fault}")).collect();
    lines.concat()
}

pub(super) fn removal(mods: &[String]) -> String {
    match mods {
        [] => String::new(),
        _ => format!("; it may have been removed by {}", the_mods(mods)),
    }
}

pub(super) fn some_of(candidates: &[String]) -> String {
    match candidates {
        [] => String::new(),
        _ => format!(" (such as {})", candidates.join(", ")),
    }
}

pub(super) fn missing_source(path: Option<&Path>, cause: Option<&Error>) -> String {
    match (path.map(Path::display), cause) {
        (None, _) => "was recorded without the path of its files".to_owned(),
        (Some(path), None) => format!("is no longer in {path}"),
        (Some(_), Some(cause)) => format!("cannot be opened again ({cause})"),
    }
}
