//! Identifying data that is valid in one of the formats.

use crate::error::Result;
use crate::game::framing::checksum::without_checksum;
use crate::game::framing::measure::{Found, file_len, single_file};
use crate::game::framing::split::{self, Split};
use crate::game::framing::table;
use crate::game::mo;
use crate::game::role::Role;
use crate::kind::Kind;
use crate::raw;

/// The length of the file or MIX of this `kind` at the start of `data`.
pub(super) fn measure(kind: Kind, data: &[u8]) -> Result<usize> {
    match kind {
        Kind::SizedMix => Ok(split::sized(data)?.end),
        Kind::ModelPack => Ok(split::model_pack(data)?.end),
        _ => file_len(kind, data),
    }
}

/// What `data` holds, by its content alone.
pub(crate) fn identify(data: &[u8]) -> Found {
    if data.is_empty() {
        return Found::new(Kind::Empty, 0);
    }
    match single_file(data) {
        Some(first) => identify_after(first, data),
        None => identify_container(data),
    }
}

/// What `data` holds, preferring the format that its role calls for.
pub(crate) fn identify_as(role: Option<Role>, data: &[u8]) -> Found {
    let Some(role) = role else {
        return identify(data);
    };
    match role.kind() {
        Kind::Raw => {
            let found = identify(data);
            // A table of small numbers can pass for a sized MIX, which has no signature.
            if found.kind == Kind::SizedMix {
                Found::new(Kind::Raw, data.len())
            } else {
                found
            }
        }
        // Several pictures or models may share an entry, which measuring the first would hide.
        Kind::Tim | Kind::Tmd | Kind::Mo => identify(data),
        // A file's signature counts for more than the role.
        Kind::SizedMix if single_file(data).is_some() => identify(data),
        kind => match measure(kind, data) {
            Ok(len @ 1..) => Found::new(kind, len),
            _ => identify(data),
        },
    }
}

/// Identifies data that starts with no known file: a container with a header, or raw data.
fn identify_container(data: &[u8]) -> Found {
    if let Ok(pack) = split::model_pack(data)
        && holds_only_models(&pack, data)
    {
        return Found::new(Kind::ModelPack, pack.end);
    }
    if let Some(len) = table::nested_len(data) {
        return Found::new(Kind::T, len);
    }
    if let Ok(mix) = split::sized(data)
        && is_plausible(&mix, data)
    {
        return Found::new(Kind::SizedMix, mix.end);
    }
    Found::new(Kind::Raw, data.len())
}

/// Identifies data that starts with the file `first`: that file alone, or a MIX.
fn identify_after(first: Found, data: &[u8]) -> Found {
    let rest = without_checksum(data).get(first.len..).unwrap_or_default();
    if raw::is_blank(rest) {
        return first;
    }
    let sizeless = split::sizeless(data);
    for member in sizeless.members.iter().skip(1) {
        // The zeros that pad a VH would pass for a short sound body.
        if member.kind != Some(Kind::Raw) && !raw::is_blank(member.bytes(data)) {
            return Found::new(Kind::SizelessMix, sizeless.end);
        }
    }
    // A first member of 16 or 65 bytes gives a sized MIX the signature of a TIM or a TMD.
    if let Ok(mix) = split::sized(data)
        && is_plausible(&mix, data)
        && mix.members.len() > 1
    {
        return Found::new(Kind::SizedMix, mix.end);
    }
    first
}

/// Whether a sized MIX is likely to be one. Sparse data splits into mostly empty members, and a
/// number before padding into one member of zeros.
fn is_plausible(mix: &Split, data: &[u8]) -> bool {
    let members = &mix.members;
    let has_content = members
        .iter()
        .any(|member| !raw::is_blank(member.bytes(data)));
    let filled = members
        .iter()
        .filter(|member| !member.range.is_empty())
        .count();
    (has_content || mix.end == data.len()) && members.len() <= 4 * filled
}

/// Whether each member is an MO or a placeholder. Placeholders alone must fill the data exactly.
fn holds_only_models(pack: &Split, data: &[u8]) -> bool {
    let members = &pack.members;
    if members.iter().all(|member| member.range.is_empty()) {
        return !members.is_empty() && pack.end == data.len();
    }
    members
        .iter()
        .all(|member| member.range.is_empty() || mo::measure(member.bytes(data)).is_ok())
}
