//! A triangle in the layout of the builds before 1.0.

use gamearc_core::Guid;
use gamearc_kfc_resource::Value as Resource;
use gamearc_kfc_resource::registry::{Builder, Kind};
use serde_json::json;

use super::types::{range_type, uniform};
use crate::testing::from_hex;

/// A vertex that no mesh uses, the triangle's three, and its indices.
const CONTENT: &str = "\
    ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff \
    00000000 00000000 00001020 ff010040 01020304 00000000 \
    00080000 00000000 00001020 ff010040 05060708 003c0000 \
    00000000 00004000 00001020 ff0100c0 090a0b0c 0000003c \
    0000 0100 0200";

/// A `RenderModel` and its content. The corners are (1, 1, 1), (3, 1, 1) and (1, 5, 1).
pub fn interleaved_model() -> (Resource, Vec<u8>) {
    let mut types = Builder::new();
    let short = types.primitive(Kind::Uint16);
    let word = types.primitive(Kind::Uint32);
    let float = types.primitive(Kind::Float32);
    let guid = types.primitive(Kind::Guid);
    let range = range_type(&mut types);
    let vector = uniform(&mut types, "keen::Vector3", float, &["x", "y", "z"]);
    let bounds = uniform(&mut types, "keen::AxisAlignedBox", vector, &["min", "max"]);
    let material = uniform(&mut types, "keen::RenderModelMaterial", guid, &["material"]);
    let names = ["firstMeshIndex", "meshCount"];
    let lod = uniform(&mut types, "keen::RenderModelLod", word, &names);
    let names = [
        "materialIndex",
        "vertexBufferIndex",
        "vertexOffset",
        "indexOffset",
        "indexCount",
    ];
    let mesh = uniform(&mut types, "keen::RenderModelMesh", word, &names);
    let fields = [
        ("stride", word),
        ("positionFetchScale", float),
        ("data", range),
    ];
    let buffer = types.structure("keen::RenderVertexBuffer", None, &fields);
    let fields = [
        ("boundingBox", bounds),
        ("positionScale", vector),
        ("positionOffset", vector),
        ("materials", types.array(material)),
        ("vertexBuffers", types.array(buffer)),
        ("meshes", types.array(mesh)),
        ("lods", types.array(lod)),
        ("hierarchy", guid),
        ("skinningMap", types.array(short)),
        ("skinningData", range),
        ("indexData", range),
        ("indexStride", word),
    ];
    types.structure("keen::RenderModel", None, &fields);

    let model = json!({
        "boundingBox": {"min": [1, 1, 1], "max": [3, 5, 1]},
        "positionScale": [8, 8, 8],
        "positionOffset": [1, 1, 1],
        "materials": [{"material": Guid::NIL}],
        "vertexBuffers": [
            {"stride": 24, "positionFetchScale": 0.25, "data": {"start": 0, "count": 96}},
        ],
        "meshes": [{
            "materialIndex": 0, "vertexBufferIndex": 0, "vertexOffset": 1,
            "indexOffset": 0, "indexCount": 3,
        }],
        "lods": [{"firstMeshIndex": 0, "meshCount": 1}],
        "hierarchy": Guid::NIL,
        "skinningMap": [],
        "skinningData": {"start": 0, "count": 0},
        "indexData": {"start": 96, "count": 6},
        "indexStride": 2,
    });
    let registry = types.finish();
    let ty = registry.find("RenderModel").unwrap();
    let bytes = ty.serialize(&model).unwrap();
    (
        ty.view(&bytes).unwrap().to_value().unwrap(),
        from_hex(CONTENT),
    )
}
