//! The types of models, under the field names of 1.0.

use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};

use crate::kfc::types::byte_enum;

pub(in crate::kfc) fn range_type(types: &mut Builder) -> TypeIndex {
    let word = types.primitive(Kind::Uint32);
    types.structure("keen::Range32", None, &[("start", word), ("count", word)])
}

/// A struct whose fields all have one type.
pub(super) fn uniform(
    types: &mut Builder,
    name: &str,
    ty: TypeIndex,
    fields: &[&str],
) -> TypeIndex {
    let fields: Vec<_> = fields.iter().map(|&field| (field, ty)).collect();
    types.structure(name, None, &fields)
}

/// `content` is what a resource names a content with.
pub(in crate::kfc) fn add_types(types: &mut Builder, content: TypeIndex) {
    let float = types.primitive(Kind::Float32);
    let vector = uniform(types, "keen::Vector3", float, &["x", "y", "z"]);
    add_model(types, vector, content);
    add_hierarchy(types, vector);
    add_parameters(types);
}

fn add_model(types: &mut Builder, vector: TypeIndex, content: TypeIndex) {
    let short = types.primitive(Kind::Uint16);
    let word = types.primitive(Kind::Uint32);
    let guid = types.primitive(Kind::Guid);
    let range = range_type(types);
    let format = byte_enum(
        types,
        "keen::RenderVertexFormat",
        &["P", "PC", "PCT", "PNTCT"],
    );
    let names = ["none", "x21y21z21_unorm"];
    let quantization = byte_enum(types, "keen::VertexPositionQuantization", &names);
    let fields = [
        ("materialIndex", word),
        ("vertexCount", word),
        ("indexOffset", word),
        ("indexCount", word),
        ("vertexDataByteOffset", word),
        ("skinVertexOffset", word),
        ("vertexStride", short),
        ("vertexFormat", format),
        ("positionQuantization", quantization),
    ];
    let mesh = types.structure("keen::RenderModelMesh", None, &fields);
    let lod = uniform(
        types,
        "keen::RenderModelLod",
        word,
        &["meshOffset", "meshCount"],
    );
    let material = uniform(types, "keen::RenderModelMaterial", guid, &["material"]);
    let bounds = uniform(types, "keen::AxisAlignedBox", vector, &["min", "max"]);
    let fields = [
        ("debugName", types.primitive(Kind::BlobString)),
        ("boundingBox", bounds),
        ("positionScale", vector),
        ("positionOffset", vector),
        ("materials", types.array(material)),
        ("meshes", types.array(mesh)),
        ("lods", types.array(lod)),
        ("hierarchy", guid),
        ("skinningMap", types.array(short)),
        ("renderData", content),
        ("indexData", range),
        ("meshletData", range),
        ("vertexData", range),
        ("skinningData", range),
    ];
    types.structure("keen::RenderModel", None, &fields);
}

fn add_hierarchy(types: &mut Builder, vector: TypeIndex) {
    let short = types.primitive(Kind::Uint16);
    let word = types.primitive(Kind::Uint32);
    let float = types.primitive(Kind::Float32);
    let quaternion = uniform(types, "keen::Quaternion", float, &["x", "y", "z", "w"]);
    let fields = [
        ("orientation", quaternion),
        ("position", vector),
        ("scale", vector),
    ];
    let joint = types.structure("keen::AnimationJoint", None, &fields);
    let columns = uniform(types, "keen::Matrix33", vector, &["x", "y", "z"]);
    let matrix = types.structure("keen::Matrix43", None, &[("rot", columns), ("pos", vector)]);
    let fields = [
        ("jointNames", types.array(word)),
        ("jointParentIndices", types.array(short)),
        ("skinToJointMatrices", types.array(matrix)),
        ("jointCount", word),
        ("defaultPoseJoints", types.array(joint)),
    ];
    types.structure("keen::ModelHierarchyResource", None, &fields);
}

fn add_parameters(types: &mut Builder) {
    let word = types.primitive(Kind::Uint32);
    let float = types.primitive(Kind::Float32);
    let layers = types.static_array(word, 2);
    let scale = uniform(types, "keen::float2", float, &["x", "y"]);
    let emission = uniform(
        types,
        "keen::PbrMaterialEmissiveMapShaderData",
        float,
        &["intensity"],
    );
    let fields = [
        ("albedoMap", layers),
        ("normalMap", layers),
        ("emissiveMap", layers),
        ("materialParamsMap", layers),
        ("texCoordScaling", types.static_array(scale, 2)),
        ("multiplyAlbedoVertexColorChannelSwizzle", word),
        ("emissiveMapShaderData", types.static_array(emission, 2)),
        ("flags", word),
    ];
    types.structure("keen::PbrRfxRenderMaterial", None, &fields);
}
