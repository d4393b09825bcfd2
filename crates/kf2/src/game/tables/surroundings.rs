//! The records of light and sound.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::record::{Field, Record, record};

/// Three lights and fog, which a [`Tile`](super::Tile) chooses by number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Lighting {
    /// The x, y and z of each light, with 4096 for 1.
    pub directions: [[i16; 3]; 3],
    /// Of unknown meaning.
    pub unknown_12: [u8; 2],
    /// The red of the three lights, then their green, then their blue, with 4096 for 1.
    pub colours: [[i16; 3]; 3],
    /// Red, green and blue.
    pub ambient: [u8; 3],
    /// Of unknown meaning.
    pub unknown_29: u8,
    /// The distance at which fog starts.
    pub fog_start: u16,
}
record!(Lighting, 44 bytes: directions, unknown_12, colours, ambient, unknown_29, fog_start);

/// One tone of a sound bank, played at one note.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct SoundEffect {
    /// -1 if unused, 0 for bank 0 and 1 for the area's bank. Any other is the bank's number less
    /// 30.
    pub bank_code: i16,
    /// The program in that bank.
    pub program: i16,
    /// The tone in that program.
    pub tone: i16,
    /// As in MIDI. Some callers add to it.
    pub note: i16,
    /// Its priority among the sounds that are playing.
    pub priority: i16,
}
record!(SoundEffect, 10 bytes: bank_code, program, tone, note, priority);
