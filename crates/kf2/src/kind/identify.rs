//! Identifying data by validating it in full. Looser tests mistake sound and code for pictures.

use crate::error::{Error, Result};
use crate::mix::split::{self, Split};
use crate::{Kind, Role, mo, picture, raw, sound, t, tmd};

/// A format, and the length of the data in it. Padding may follow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    pub kind: Kind,
    pub len: usize,
}

/// The length of the file of this `kind` at the start of `data`.
pub(super) fn measure(kind: Kind, data: &[u8]) -> Result<usize> {
    match kind {
        Kind::Tim => picture::tim_len(data),
        Kind::Rtim => picture::rtim_len(data),
        Kind::Tmd | Kind::Rtmd => tmd::measure(data, kind),
        Kind::Mo => mo::measure(data),
        Kind::Vh => sound::vh_len(data),
        Kind::Seq => sound::seq_len(data),
        Kind::SizedMix => split::sized(data).map(|split| split.end),
        Kind::ModelPack => split::model_pack(data).map(|split| split.end),
        _ => Err(Error::Unrecognised),
    }
}

/// The file at the start of `data`, of the formats that show their own length.
pub(crate) fn single_file(data: &[u8]) -> Option<Found> {
    [
        Kind::Tim,
        Kind::Tmd,
        Kind::Vh,
        Kind::Seq,
        Kind::Mo,
        Kind::Rtmd,
        Kind::Rtim,
    ]
    .into_iter()
    .find_map(|kind| {
        let len = measure(kind, data).ok()?;
        // A header with nothing behind it is too easily met by chance.
        let bare_header = match kind {
            Kind::Tim => 20,
            Kind::Rtim => 16,
            _ => 12,
        };
        (len > bare_header).then_some(Found { kind, len })
    })
}

/// What `data` holds, by its content alone.
pub(crate) fn identify(data: &[u8]) -> Found {
    if data.is_empty() {
        return Found {
            kind: Kind::Empty,
            len: 0,
        };
    }
    let sized_mix = || split::sized(data).ok().filter(|mix| mix.is_plausible(data));
    let Some(first) = single_file(data) else {
        let pack = split::model_pack(data)
            .ok()
            .filter(|pack| holds_only_models(pack, data));
        return (pack.map(|pack| Found {
            kind: Kind::ModelPack,
            len: pack.end,
        }))
        .or_else(|| t::nested_len(data).map(|len| Found { kind: Kind::T, len }))
        .or_else(|| {
            sized_mix().map(|mix| Found {
                kind: Kind::SizedMix,
                len: mix.end,
            })
        })
        .unwrap_or(Found {
            kind: Kind::Raw,
            len: data.len(),
        });
    };
    if t::without_checksum(data)
        .get(first.len..)
        .is_none_or(raw::is_blank)
    {
        return first;
    }
    let sizeless = split::sizeless(data);
    let mut later = sizeless
        .members
        .iter()
        .skip(1)
        .filter(|member| member.kind != Some(Kind::Raw));
    // The zeros that pad a VH would pass for a short sound body.
    if later.any(|member| !raw::is_blank(&data[member.range.clone()])) {
        return Found {
            kind: Kind::SizelessMix,
            len: sizeless.end,
        };
    }
    // A first member of 16 or 65 bytes gives a sized MIX the signature of a TIM or a TMD.
    match sized_mix() {
        Some(mix) if mix.members.len() > 1 => Found {
            kind: Kind::SizedMix,
            len: mix.end,
        },
        _ => first,
    }
}

/// What `data` holds, preferring the format that its place calls for.
pub(crate) fn identify_as(role: Option<Role>, data: &[u8]) -> Found {
    match role.map(Role::kind) {
        _ if data.is_empty() => identify(data),
        // A table of small numbers can pass for a sized MIX, which has no signature.
        Some(Kind::Raw) => {
            let signed = Some(identify(data)).filter(|found| found.kind != Kind::SizedMix);
            signed.unwrap_or(Found {
                kind: Kind::Raw,
                len: data.len(),
            })
        }
        // Several pictures or models may share an entry, which measuring the first would hide.
        Some(Kind::Tim | Kind::Tmd | Kind::Mo) | None => identify(data),
        Some(kind) => match measure(kind, data) {
            Ok(len @ 1..) if kind != Kind::SizedMix || single_file(data).is_none() => {
                Found { kind, len }
            }
            _ => identify(data),
        },
    }
}

fn holds_only_models(pack: &Split, data: &[u8]) -> bool {
    let mut models = pack
        .members
        .iter()
        .filter(|member| !member.range.is_empty())
        .peekable();
    if models.peek().is_none() {
        return !pack.members.is_empty() && pack.end == data.len();
    }
    models.all(|member| mo::measure(&data[member.range.clone()]).is_ok())
}
