//! The names of the formats. Telling them apart is the job of `game::detect`.

use std::fmt;

/// A format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An empty slot or member.
    Empty,
    /// Data in no known format, such as the game's tables and code.
    Raw,
    /// A [T archive](crate::t).
    T,
    /// A [MIX](crate::mix) with a length before each member.
    SizedMix,
    /// A [MIX](crate::mix) of several files back to back.
    SizelessMix,
    /// A [counted list](crate::mix) of MO models.
    ModelPack,
    /// A [picture](crate::Tim).
    Tim,
    /// A [stream of textures](crate::Rtim).
    Rtim,
    /// A [model](crate::Tmd).
    Tmd,
    /// A [model](crate::Tmd) prepared for the game: an area's tile set.
    Rtmd,
    /// A [model with animations](crate::Mo), or with none.
    Mo,
    /// The header of a sound bank.
    Vh,
    /// The body of a sound bank, known only by its place after a header.
    Vb,
    /// Music.
    Seq,
    /// A [disc image](crate::disc).
    Disc,
    /// A [cue sheet](crate::disc::Cue).
    Cue,
    /// A [single sample](crate::sound::Vag).
    Vag,
}

impl Kind {
    /// A file extension for the format, in lower case and without a dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Empty | Self::Raw => "raw",
            Self::T => "t",
            Self::SizedMix | Self::SizelessMix => "mix",
            Self::ModelPack => "pack",
            Self::Tim => "tim",
            Self::Rtim => "rtim",
            Self::Tmd => "tmd",
            Self::Rtmd => "rtmd",
            Self::Mo => "mo",
            Self::Vh => "vh",
            Self::Vb => "vb",
            Self::Seq => "seq",
            Self::Disc => "iso",
            Self::Cue => "cue",
            Self::Vag => "vag",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Empty => "empty",
            Self::Raw => "raw",
            Self::T => "T",
            Self::SizedMix => "sized MIX",
            Self::SizelessMix => "sizeless MIX",
            Self::ModelPack => "model pack",
            Self::Tim => "TIM",
            Self::Rtim => "RTIM",
            Self::Tmd => "TMD",
            Self::Rtmd => "RTMD",
            Self::Mo => "MO",
            Self::Vh => "VH",
            Self::Vb => "VB",
            Self::Seq => "SEQ",
            Self::Disc => "disc image",
            Self::Cue => "cue sheet",
            Self::Vag => "VAG",
        })
    }
}
