//! What in a replaced file may stop King's Field II, however sound the disc is.

use std::path::Path;

use gamearc_kf2::mix::{self, Layout};
use gamearc_kf2::t::{self, Store};

use crate::Warning;
use crate::folder::has_extension;

/// The warnings for giving the file at `path` on a disc the `new` bytes for the `old`.
pub(super) fn of(path: &str, old: &[u8], new: &[u8]) -> Vec<Warning> {
    let name = path.rsplit('/').next().unwrap_or_default();
    let reasons = if has_extension(Path::new(name), "t") {
        in_archive(name, old, new)
    } else if has_extension(Path::new(name), "d") {
        Ok(Vec::from_iter(in_sizeless_mix(old, new)))
    } else {
        Ok(Vec::new())
    };
    let reasons = reasons.unwrap_or_else(|fault| vec![format!("it is damaged ({fault})")]);
    let mut warnings = Vec::new();
    for reason in reasons {
        let file = path.to_owned();
        warnings.push(Warning::MayBreakGame { file, reason });
    }
    warnings
}

/// Stores the new entries over the old, which warns of checksums, sizes and changed formats.
fn in_archive(name: &str, old: &[u8], new: &[u8]) -> Result<Vec<String>, gamearc_kf2::Error> {
    let Ok(old) = t::Archive::parse(old) else {
        return Ok(Vec::new());
    };
    let new = t::Archive::parse(new)?;
    let is_lost = |entry: &t::Entry<'_>| {
        !entry.is_empty() && new.get(entry.slot()).is_none_or(t::Entry::is_empty)
    };
    let mut reasons = Vec::new();
    if let Some(entry) = old.entries().find(is_lost) {
        reasons.push(format!(
            "slot {} is now empty, and the game asks for slots by their numbers",
            entry.slot()
        ));
    }
    let mut edit = old.with_name(name).edit();
    for entry in new.entries() {
        edit.set_as(entry.slot(), entry.bytes(), Store::Verbatim);
    }
    let (_, warnings) = edit.finish()?;
    reasons.extend(warnings.iter().map(ToString::to_string));
    Ok(reasons)
}

/// Names the first member that is no longer where the game's program expects it.
fn in_sizeless_mix(old: &[u8], new: &[u8]) -> Option<String> {
    let old = mix::Archive::parse_as(old, Layout::Sizeless).ok()?;
    let new = mix::Archive::parse_as(new, Layout::Sizeless).ok()?;
    let has_moved = |member: &mix::Entry<'_>| {
        new.get(member.index()).map(mix::Entry::offset) != Some(member.offset())
    };
    let moved = old.entries().find(has_moved)?;
    Some(format!(
        "member {} is no longer at offset {}, which the game has built in",
        moved.index(),
        moved.offset()
    ))
}
