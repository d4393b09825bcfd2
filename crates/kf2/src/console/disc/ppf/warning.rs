//! The warnings that only patches have.

use std::path::PathBuf;

use gamearc_core::text::printable;

use crate::warning::Warning;

/// Why a patch that was applied may not suit the image: the cause in a [`Warning::Patch`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatchWarning {
    /// The check block differs from the image, and the caller
    /// [allowed that](super::Ppf::allow_other_release).
    #[error("the patch is for another release or kind of image, and was applied anyway")]
    OtherRelease,
    /// The image does not have the length that a PPF 2.0 patch states.
    #[error(
        "the patch was made for an image of {expected} bytes, and this one has {found}; that is \
         harmless if the two dumps differ only in their padding"
    )]
    #[non_exhaustive]
    OtherLength {
        /// The length in the patch.
        expected: u64,
        /// The image's length.
        found: u64,
    },
    /// The patch is not for raw sectors and neither is the image, but nothing else is known.
    #[error("the patch has no usable check block, so nothing shows that it is for this disc")]
    Unchecked,
    /// The image does not have sectors of 2352 bytes, and the patch does not show which it needs.
    #[error(
        "the patch does not show which kind of image it is for, and such patches are nearly \
         always for a .bin with 2352-byte sectors, which this image is not; check the result"
    )]
    ProbablyForRaw,
    /// The image was backed up, because the patch was [probably](Self::ProbablyForRaw) not for it.
    #[error("the unpatched image was kept as {}", printable(backup.display()))]
    #[non_exhaustive]
    BackupKept {
        /// The backup.
        backup: PathBuf,
    },
    /// Sectors that the patch changed do not match their error detection codes.
    #[error(
        "the EDC is wrong in {count} of the patched sectors, starting with sector {sector}; the \
         patch either omits the codes, which many emulators accept, or is for another disc"
    )]
    #[non_exhaustive]
    WrongCodes {
        /// The first of them.
        sector: u64,
        /// How many there are.
        count: usize,
    },
}

impl From<PatchWarning> for Warning {
    fn from(cause: PatchWarning) -> Self {
        Self::Patch(cause)
    }
}
