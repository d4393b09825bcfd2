//! What a `RenderModel` says about its content, in one form for both of its layouts.

use gamearc_core::Guid;
use gamearc_kfc_resource::View;
use serde::Deserialize;

use crate::Error;
use crate::assets::debug_name;

/// The game has up to eight. Each may read the whole content, so their number bounds the work.
const MOST_LODS: usize = 64;
const INTERLEAVED_STRIDE: u32 = 24;
const INDEX_LEN: u32 = 2;
/// The greatest coordinate of 21 bits.
const FULL_SCALE: f64 = 2_097_151.0;

#[derive(Clone, Copy, Deserialize)]
pub(super) struct Vector {
    x: f32,
    y: f32,
    z: f32,
}

impl From<Vector> for [f32; 3] {
    fn from(Vector { x, y, z }: Vector) -> Self {
        [x, y, z]
    }
}

/// Bytes of the content.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct ByteRange {
    pub(super) start: u32,
    pub(super) count: u32,
}

/// A run of meshes.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Lod {
    #[serde(alias = "firstMeshIndex")]
    mesh_offset: u32,
    mesh_count: u32,
}

/// How a position is stored.
#[derive(Clone, Copy)]
pub(super) enum Positions {
    HalfFloats,
    /// Three times 21 bits, each of which counts this fraction of `positionScale`.
    Quantised {
        step: f64,
    },
}

/// Which attributes a vertex has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VertexFormat {
    Position,
    PositionColourUv,
    /// Position, normal, tangent, colour and UV.
    Full,
}

impl VertexFormat {
    pub(super) fn stride(self) -> u32 {
        match self {
            Self::Position => 8,
            Self::PositionColourUv => 16,
            Self::Full => 24,
        }
    }
}

/// How the vertices of a mesh are arranged in their range.
#[derive(Clone, Copy)]
pub(super) enum Arrangement {
    /// One attribute of all vertices after another, from this byte on.
    Planar {
        offset: u32,
        count: u32,
        first_skin_vertex: u32,
    },
    /// One vertex after another. The mesh has those from `first` up to its greatest index.
    Interleaved { first: u32 },
}

#[derive(Clone)]
pub(super) struct MeshLayout {
    pub(super) material_index: u32,
    pub(super) index_offset: u32,
    pub(super) index_count: u32,
    pub(super) vertex_data: ByteRange,
    pub(super) arrangement: Arrangement,
    pub(super) format: VertexFormat,
    pub(super) positions: Positions,
}

#[derive(Clone)]
pub(super) struct Description {
    pub(super) name: String,
    pub(super) bounding_box: [[f32; 3]; 2],
    pub(super) position_offset: [f32; 3],
    pub(super) position_scale: [f32; 3],
    pub(super) materials: Vec<Guid>,
    pub(super) hierarchy: Guid,
    /// From the joints that vertices name to those of the hierarchy.
    pub(super) skinning_map: Vec<u16>,
    pub(super) index_data: ByteRange,
    pub(super) skinning_data: ByteRange,
    pub(super) lods: Vec<Lod>,
    meshes: Vec<MeshLayout>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PlanarMesh {
    material_index: u32,
    index_offset: u32,
    index_count: u32,
    vertex_count: u32,
    vertex_data_byte_offset: u32,
    skin_vertex_offset: u32,
    vertex_format: String,
    vertex_stride: u32,
    position_quantization: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct InterleavedMesh {
    material_index: u32,
    index_offset: u32,
    index_count: u32,
    vertex_buffer_index: u32,
    vertex_offset: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct VertexBuffer {
    stride: u32,
    position_fetch_scale: f32,
    data: ByteRange,
}

/// Fails if `end` is greater than `limit`. `what` names the things that are counted.
pub(super) fn require_within(what: &'static str, end: u64, limit: usize) -> Result<(), Error> {
    let limit = limit as u64;
    if end <= limit {
        Ok(())
    } else {
        Err(Error::ModelRange { what, end, limit })
    }
}

/// Whether the model has the layout of February 2025, which cannot be read.
pub(super) fn is_of_2025(model: View<'_>) -> bool {
    let has = |name| model.field(name).is_ok();
    has("aabb") && !has("meshletData") && !has("vertexBuffers")
}

impl Description {
    pub(super) fn parse(model: View<'_>) -> Result<Self, Error> {
        let fields = model.fields()?;
        let has = |name| fields.get(name).is_some();
        let meshes = if has("meshletData") {
            planar_meshes(model)?
        } else if has("vertexBuffers") {
            interleaved_meshes(model)?
        } else if is_of_2025(model) {
            return Err(Error::ModelLayout("the layout of February 2025"));
        } else {
            return Err(Error::ModelLayout("an unknown layout"));
        };

        let lods: Vec<Lod> = model.field("lods")?.deserialize()?;
        require_within("levels of detail", lods.len() as u64, MOST_LODS)?;
        let mut materials = Vec::new();
        for material in model.field("materials")?.elements()? {
            materials.push(material.field("material")?.as_guid()?);
        }
        let vector = |path| -> Result<[f32; 3], Error> {
            Ok(model.get(path)?.deserialize::<Vector>()?.into())
        };
        Ok(Self {
            name: debug_name(model),
            bounding_box: [vector("boundingBox.min")?, vector("boundingBox.max")?],
            position_offset: vector("positionOffset")?,
            position_scale: vector("positionScale")?,
            materials,
            hierarchy: model.field("hierarchy")?.as_guid()?,
            skinning_map: model.field("skinningMap")?.deserialize()?,
            index_data: model.field("indexData")?.deserialize()?,
            skinning_data: model.field("skinningData")?.deserialize()?,
            lods,
            meshes,
        })
    }

    /// The meshes of a level of detail.
    pub(super) fn lod(&self, index: usize) -> Result<&[MeshLayout], Error> {
        let Some(lod) = self.lods.get(index) else {
            let count = self.lods.len();
            return Err(Error::NoSuchLod { index, count });
        };
        let end = u64::from(lod.mesh_offset) + u64::from(lod.mesh_count);
        require_within("meshes", end, self.meshes.len())?;
        Ok(&self.meshes[lod.mesh_offset as usize..end as usize])
    }
}

fn unsupported_stride(format: &str, stride: u32) -> Error {
    Error::UnsupportedFormat(format!("{format} of {stride} bytes each"))
}

/// The meshes of 1.0.
fn planar_meshes(model: View<'_>) -> Result<Vec<MeshLayout>, Error> {
    let vertex_data = model.field("vertexData")?.deserialize()?;
    let mut layouts = Vec::new();
    for mesh in model.field("meshes")?.deserialize::<Vec<PlanarMesh>>()? {
        let format = match &*mesh.vertex_format {
            "P" => Some(VertexFormat::Position),
            "PCT" => Some(VertexFormat::PositionColourUv),
            "PNTCT" => Some(VertexFormat::Full),
            _ => None,
        };
        let Some(format) = format.filter(|format| format.stride() == mesh.vertex_stride) else {
            let name = format!("of {} vertices", mesh.vertex_format);
            return Err(unsupported_stride(&name, mesh.vertex_stride));
        };
        let positions = match &*mesh.position_quantization {
            "none" => Positions::HalfFloats,
            "x21y21z21_unorm" => Positions::Quantised {
                step: FULL_SCALE.recip(),
            },
            _ => return Err(Error::UnsupportedFormat(mesh.position_quantization)),
        };
        layouts.push(MeshLayout {
            material_index: mesh.material_index,
            index_offset: mesh.index_offset,
            index_count: mesh.index_count,
            vertex_data,
            arrangement: Arrangement::Planar {
                offset: mesh.vertex_data_byte_offset,
                count: mesh.vertex_count,
                first_skin_vertex: mesh.skin_vertex_offset,
            },
            format,
            positions,
        });
    }
    Ok(layouts)
}

/// The meshes of builds before 1.0, whose vertices are in buffers.
fn interleaved_meshes(model: View<'_>) -> Result<Vec<MeshLayout>, Error> {
    let buffers: Vec<VertexBuffer> = model.field("vertexBuffers")?.deserialize()?;
    let index_stride = model.field("indexStride")?.deserialize()?;
    let mut layouts = Vec::new();
    for mesh in model
        .field("meshes")?
        .deserialize::<Vec<InterleavedMesh>>()?
    {
        if index_stride != INDEX_LEN {
            return Err(unsupported_stride("of indices", index_stride));
        }
        let end = u64::from(mesh.vertex_buffer_index) + 1;
        require_within("vertex buffers", end, buffers.len())?;
        let buffer = &buffers[mesh.vertex_buffer_index as usize];
        if buffer.stride != INTERLEAVED_STRIDE {
            return Err(unsupported_stride("of vertices", buffer.stride));
        }
        layouts.push(MeshLayout {
            material_index: mesh.material_index,
            index_offset: mesh.index_offset,
            index_count: mesh.index_count,
            vertex_data: buffer.data,
            arrangement: Arrangement::Interleaved {
                first: mesh.vertex_offset,
            },
            format: VertexFormat::Full,
            positions: Positions::Quantised {
                step: buffer.position_fetch_scale.into(),
            },
        });
    }
    Ok(layouts)
}
