//! Recognising a file that is too damaged to validate, so that it gets an error and does not pass as raw data.

use super::identify::measure;
use crate::mix::split;
use crate::{Error, Kind, Role, mo, picture, raw, sound, tmd};

/// Far above anything that fits in the console's memory.
const LONGEST_MEMBER: u32 = 16 << 20;

/// The format that `data` starts like.
pub(super) fn resemblance(data: &[u8]) -> Option<Kind> {
    signature(data).or_else(|| {
        let first = data.get(4..)?;
        // A pack's count is small, where a sized MIX would repeat the model's length.
        if signature(first) == Some(Kind::Mo)
            && raw::word(data, 0)? < raw::word(first, 0)?.min(1 << 16)
        {
            return Some(Kind::ModelPack);
        }
        starts_like_sized_mix(data).then_some(Kind::SizedMix)
    })
}

/// Why `data`, which was identified as raw, is not what its place or its first bytes promise.
pub(crate) fn damage(role: Option<Role>, data: &[u8]) -> Option<Error> {
    let promised = match role.map(Role::kind) {
        Some(Kind::Raw | Kind::Vb) => return None,
        Some(kind) => kind,
        None => signature(data)?,
    };
    measure(promised, data).err()
}

fn signature(data: &[u8]) -> Option<Kind> {
    if data.starts_with(sound::VH_SIGNATURE) {
        Some(Kind::Vh)
    } else if data.starts_with(sound::SEQ_SIGNATURE) {
        Some(Kind::Seq)
    } else {
        (picture::resembles_tim(data).then_some(Kind::Tim))
            .or_else(|| tmd::resemblance(data))
            .or_else(|| mo::resembles_mo(data).then_some(Kind::Mo))
            .or_else(|| picture::resembles_rtim(data).then_some(Kind::Rtim))
    }
}

/// A believable length before a known file, or a short chain of believable lengths whose last reaches too far.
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
