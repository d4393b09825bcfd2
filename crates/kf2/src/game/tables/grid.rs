//! The tiles of an area.

use std::fmt;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::member::{Payload, map_slot};
use super::record::{Field, Record, record};
use crate::error::Result;
use crate::game::t;

/// One storey of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Tile {
    /// An object of the area's tile set. From 240 on it draws nothing.
    pub shape: u8,
    /// In steps of 128 units up.
    pub elevation: u8,
    /// In bits 0 and 1. Seen from above they are clockwise: one takes north to east.
    pub quarter_turns: u8,
    /// An entry of the member after the grid.
    pub collision_shape: u8,
    /// Bits 0 to 5 choose a [`Lighting`](super::Lighting). Bit 6 blocks creatures, and bit 7 lets
    /// the other layer be seen from here.
    pub flags: u8,
}
record!(Tile, 5 bytes: shape, elevation, quarter_turns, collision_shape, flags);

impl Tile {
    /// Whether it has a shape. One without still gives its elevation to what stands on it.
    pub fn is_drawn(&self) -> bool {
        self.shape < 240
    }
}

/// An area's cells as they are stored. On loading, the game also copies spare blocks of cells under
/// doors and fills in secret walls.
#[derive(Clone)]
pub struct TileGrid {
    /// Row by row, from the south.
    cells: Vec<[Tile; 2]>,
}

impl TileGrid {
    /// The cells along each side.
    pub const SIDE: u8 = 80;

    /// Reads the grid of an area of `FDAT.T`. Fails if the archive has no such area, or its grid
    /// has another size.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, area: usize) -> Result<Self> {
        let cell_len = size_of::<[Tile; 2]>();
        let payload = Payload::read(fdat, map_slot(area)?)?;
        let bytes = payload.table(0, usize::from(Self::SIDE).pow(2) * cell_len)?;
        let cells = bytes.chunks_exact(cell_len).map(Record::decode).collect();
        Ok(Self { cells })
    }

    /// The tiles of layers 1 and 2 in column `x` and row `z`; `None` outside the grid. Either layer
    /// may be the higher.
    pub fn cell(&self, x: u8, z: u8) -> Option<[Tile; 2]> {
        if x >= Self::SIDE || z >= Self::SIDE {
            return None;
        }
        Some(self.cells[usize::from(z) * usize::from(Self::SIDE) + usize::from(x)])
    }
}

impl fmt::Debug for TileGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TileGrid").finish_non_exhaustive()
    }
}
