//! The meshes of a model.

use super::{Packet, Primitive};
use crate::console::scalar::SVector;
use crate::error::{Result, check_index};

/// One mesh of a model.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Object {
    /// Positions in whole units. A map tile is 2048 wide.
    pub vertices: Vec<SVector>,
    /// Directions in [`Fixed16`](crate::Fixed16).
    pub normals: Vec<SVector>,
    /// What is drawn.
    pub packets: Vec<Packet>,
    /// A power of two that the game ignores, so it is preserved and never applied.
    pub scale: i32,
}

impl Object {
    /// Fails at the first packet that names a missing vertex or normal.
    pub(super) fn check_references(&self) -> Result<()> {
        for primitive in self.packets.iter().filter_map(Packet::primitive) {
            match primitive {
                Primitive::Polygon(polygon) => {
                    for corner in polygon.corners.iter() {
                        if polygon.shading.is_lit() {
                            check_index("normal", corner.normal.into(), self.normals.len())?;
                        }
                        self.check_vertex(corner.vertex)?;
                    }
                }
                Primitive::Line(line) => {
                    self.check_vertex(line.vertices[0])?;
                    self.check_vertex(line.vertices[1])?;
                }
                Primitive::Sprite(sprite) => self.check_vertex(sprite.vertex)?,
            }
        }
        Ok(())
    }

    fn check_vertex(&self, index: u16) -> Result<()> {
        check_index("vertex", index.into(), self.vertices.len())
    }
}
