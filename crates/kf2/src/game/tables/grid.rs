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
    /// One of the area's collision shapes. It is turned and raised with the tile.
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
///
/// ```
/// use gamearc_kf2::t;
/// use gamearc_kf2::tables::TileGrid;
///
/// # let file = gamearc_samples::kf2::full_fdat();
/// let archive = t::Archive::parse(file)?;
/// let mut grid = TileGrid::read(&archive, 0)?;
/// grid.cell_mut(39, 27).unwrap()[1].elevation += 1;
/// assert!(grid.check_edits(&archive, None)?.is_empty());
///
/// let mut edit = archive.edit();
/// edit.set(grid.slot(), grid.to_bytes());
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Clone)]
pub struct TileGrid {
    /// Row by row, from the south.
    pub(crate) cells: Vec<[Tile; 2]>,
    pub(super) stored: Payload,
}

impl TileGrid {
    /// The cells along each side.
    pub const SIDE: u8 = 80;
    pub(crate) const STORED_LEN: usize = (Self::SIDE as usize).pow(2) * size_of::<[Tile; 2]>();

    /// Reads the grid of an area of `FDAT.T`. Fails if the archive has no such area, or its grid
    /// has another size.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, area: usize) -> Result<Self> {
        Self::from_payload(Payload::read(fdat, map_slot(area)?)?)
    }

    pub(crate) fn from_payload(stored: Payload) -> Result<Self> {
        let cell_len = size_of::<[Tile; 2]>();
        let bytes = stored.table(0, Self::STORED_LEN)?;
        let cells = bytes.chunks_exact(cell_len).map(Record::decode).collect();
        Ok(Self { cells, stored })
    }

    /// The slot of `FDAT.T` that it was read from.
    pub fn slot(&self) -> usize {
        self.stored.slot()
    }

    /// The tiles of layers 1 and 2 in column `x` and row `z`; `None` outside the grid. Either layer
    /// may be the higher.
    pub fn cell(&self, x: u8, z: u8) -> Option<[Tile; 2]> {
        Some(self.cells[Self::index_of(x, z)?])
    }

    /// Like [`cell`](Self::cell), for editing.
    pub fn cell_mut(&mut self, x: u8, z: u8) -> Option<&mut [Tile; 2]> {
        Some(&mut self.cells[Self::index_of(x, z)?])
    }

    /// The payload for [its slot](Self::slot), with the collision shapes as they were. Values are
    /// not checked; see [`check_edits`](Self::check_edits).
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_payload().into_bytes()
    }

    pub(crate) fn to_payload(&self) -> Payload {
        let mut payload = self.stored.clone();
        payload.overwrite(0, self.cells.as_bytes());
        payload
    }

    /// The x and z of the cell at `index`.
    pub(crate) fn position_of(index: usize) -> [u8; 2] {
        let side = usize::from(Self::SIDE);
        [(index % side) as u8, (index / side) as u8]
    }

    fn index_of(x: u8, z: u8) -> Option<usize> {
        let is_inside = x < Self::SIDE && z < Self::SIDE;
        is_inside.then(|| usize::from(z) * usize::from(Self::SIDE) + usize::from(x))
    }
}

impl fmt::Debug for TileGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TileGrid").finish_non_exhaustive()
    }
}
