//! Parts of the errors' messages.

use std::path::Path;

use gamearc_core::text::wording::{counted, did_you_mean, listed};
use gamearc_core::{ContentHash, ResourceId};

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

pub(super) fn other_build(name: &str, in_types: u32, in_archive: u32) -> String {
    format!(
        "these types are from another build: `{name}` has the layout hash {in_types:08x}, but the \
         archive has {in_archive:08x}; use the executable that came with the archive"
    )
}

pub(super) fn other_pixel_format(expected: &str, found: &str) -> String {
    format!(
        "the texture must keep its format {expected}, but the DDS file is {found}; save the file \
         in that format, or as a PNG"
    )
}

pub(super) fn missing_content(path: &str, hash: ContentHash) -> String {
    format!(
        "`{path}` refers to the content {hash}, which is in neither the game nor the mod; check \
         that the mod's `contents` folder is complete, and that the mod was made for this build"
    )
}

pub(super) fn incomplete(name: &str, missing: &[String]) -> String {
    format!(
        "a new `{name}` needs all of its fields, but lacks {}; add what is missing, or copy an \
         existing value with `$from`",
        listed(missing)
    )
}

pub(super) fn already_installed(id: &str) -> String {
    format!(
        "the mod `{id}` is already installed, and applying it again would repeat its changes. To \
         update it or change a setting, rebuild from stock. If this is a different mod, give it \
         its own `id` in mod.json"
    )
}

pub(super) fn leftover_changes(id: &str, count: usize, example: &str) -> String {
    format!(
        "the mod `{id}` is already installed, and this version would leave {} of the old version \
         in the game, such as {example}; rebuild from stock to update it",
        counted(count, "change")
    )
}

pub(super) fn channels(channels: u16, samples: usize) -> String {
    format!(
        "the sound's channel count is {channels} and its sample count is {samples}; the game needs \
         1, 2, 4, 6 or 8 channels of equal length"
    )
}
