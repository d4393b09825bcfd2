//! Recognising a file that is too damaged to validate, so that it gets an error and does not pass
//! as raw data.

use super::identify::measure;
use crate::console::{disc, picture, sound, tmd};
use crate::error::Error;
use crate::game::framing::{split, table};
use crate::game::role::Role;
use crate::game::{mo, rtim};
use crate::kind::Kind;
use crate::raw;

/// Far above anything that fits in the console's memory.
const LONGEST_MEMBER: u32 = 16 << 20;

/// The format that `file` starts like.
pub(super) fn resemblance(file: &[u8]) -> Option<Kind> {
    if table::resembles_archive(file) {
        Some(Kind::T)
    } else if let Some(kind) = signature(file) {
        Some(kind)
    } else if starts_like_model_pack(file) {
        Some(Kind::ModelPack)
    } else if starts_like_sized_mix(file) {
        Some(Kind::SizedMix)
    } else if disc::resembles_cue(file) {
        Some(Kind::Cue)
    } else {
        None
    }
}

/// Why `data`, which was identified as raw, is not what its role or its first bytes promise.
pub(crate) fn damage(role: Option<Role>, data: &[u8]) -> Option<Error> {
    let promised = match role.map(Role::kind) {
        Some(Kind::Raw | Kind::Vb) => return None,
        Some(kind) => kind,
        None => signature(data)?,
    };
    measure(promised, data).err()
}

/// The format, other than a container, whose header `data` starts with.
fn signature(data: &[u8]) -> Option<Kind> {
    if data.starts_with(sound::VH_SIGNATURE) {
        Some(Kind::Vh)
    } else if sound::resembles_seq(data) {
        Some(Kind::Seq)
    } else if sound::resembles_vag(data) {
        Some(Kind::Vag)
    } else if picture::resembles_tim(data) {
        Some(Kind::Tim)
    } else if let Some(kind) = tmd::resemblance(data) {
        Some(kind)
    } else if mo::resembles_mo(data) {
        Some(Kind::Mo)
    } else if rtim::resembles_rtim(data) {
        Some(Kind::Rtim)
    } else {
        None
    }
}

/// Whether a small count comes before an MO. A sized MIX would repeat the model's length there.
fn starts_like_model_pack(data: &[u8]) -> bool {
    let Some(count) = raw::word(data, 0) else {
        return false;
    };
    let Some(model_len) = raw::word(data, 1) else {
        return false;
    };
    signature(&data[4..]) == Some(Kind::Mo) && count < model_len.min(1 << 16)
}

/// Whether `data` is a broken sized MIX: it has a believable length before a known file, or a short
/// chain of believable lengths whose last reaches too far.
fn starts_like_sized_mix(data: &[u8]) -> bool {
    let mut rest = data;
    for whole_members in 0..4 {
        let Some(len @ 4..LONGEST_MEMBER) = raw::word(rest, 0) else {
            return false;
        };
        if signature(&rest[4..]).is_some() {
            break;
        }
        match rest.get(4 + len as usize..) {
            Some(next) => rest = next,
            None => return whole_members > 0,
        }
    }
    split::sized(data).is_err()
}
