//! A sword and a skinned banner, with their materials, in the layout of 1.0.

mod interleaved;
mod shape;
mod types;

use gamearc_core::{ContentHash, Guid};
use gamearc_kfc_resource::Value as Resource;
use serde_json::{Value, json};

pub use self::interleaved::interleaved_model;
use self::shape::{Corner, Shape};
pub(super) use self::types::{add_types, range_type};
use super::game::Writer;
use super::textures::{Format, Picture};
use super::types::crafting_registry;

/// The GUID of the sword's model, which has two levels of detail.
pub const SWORD_MODEL: Guid = Guid::from_bytes([0x81; 16]);
/// The GUID of a model with a skin of three joints, and of its hierarchy. Its default pose is its
/// bind pose.
pub const BANNER: Guid = Guid::from_bytes([0x82; 16]);
const STEEL: Guid = Guid::from_bytes([0x83; 16]);
const CLOTH: Guid = Guid::from_bytes([0x84; 16]);

/// The sword's outline from the pommel up: a height, and there half its width and half its depth.
const SWORD_OUTLINE: [[f32; 3]; 11] = [
    [-0.25, 0.002, 0.002],
    [-0.22, 0.045, 0.04],
    [-0.1875, 0.02, 0.02],
    [-0.032, 0.026, 0.024],
    [-0.031, 0.15, 0.03],
    [-0.01, 0.19, 0.035],
    [0.0, 0.15, 0.03],
    [0.001, 0.055, 0.016],
    [0.3, 0.052, 0.014],
    [0.6, 0.048, 0.012],
    [0.75, 0.001, 0.001],
];

/// Rings of four corners. v runs from 0 at the tip to 1 at the pommel.
fn sword(outline: &[[f32; 3]]) -> Shape {
    let corner = |[y, width, depth]: [f32; 3], side: u8| {
        let around = [[width, 0.0], [0.0, -depth], [-width, 0.0], [0.0, depth]];
        let [x, z] = around[usize::from(side % 4)];
        Corner {
            position: [x, y, z],
            uv: [f32::from(side) / 4.0, 0.75 - y],
            skin: None,
        }
    };
    let mut shape = Shape::default();
    for &[lower, upper] in outline.array_windows() {
        for side in 0..4 {
            shape.add_quad([
                corner(upper, side),
                corner(upper, side + 1),
                corner(lower, side + 1),
                corner(lower, side),
            ]);
        }
    }
    shape
}

fn sword_colour(_: usize, y: usize) -> [u8; 4] {
    match y {
        0..192 => [205, 215, 230, 255],
        192..200 | 240.. => [225, 175, 50, 255],
        _ if y % 8 < 4 => [110, 65, 35, 255],
        _ => [75, 40, 25, 255],
    }
}

/// A sheet that flies along x from 0 to 1.5, with a joint at each of 0, 0.5 and 1.
fn banner() -> Shape {
    let corner = |column: u8, v: f32| {
        let joint = (column / 4).min(2);
        let next_weight = if joint < 2 { column % 4 * 64 } else { 0 };
        // The skinning map lists the joints backwards.
        let joints = [2 - joint, 1 - joint.min(1), 99, 99];
        let [first, second, third, fourth] = joints;
        let x = f32::from(column) / 8.0;
        Corner {
            position: [x, 1.0 - 0.75 * v, 0.08 * (6.0 * x).sin()],
            uv: [x / 1.5, v],
            skin: Some([
                first,
                second,
                third,
                fourth,
                255 - next_weight,
                next_weight,
                0,
                0,
            ]),
        }
    };
    let mut shape = Shape::default();
    for column in 0..12 {
        shape.add_quad([
            corner(column, 0.0),
            corner(column + 1, 0.0),
            corner(column + 1, 1.0),
            corner(column, 1.0),
        ]);
    }
    shape
}

/// A cross, and a swallowtail cut out of the far end.
fn banner_colour(x: usize, y: usize) -> [u8; 4] {
    let alpha = if x > 184 + y.abs_diff(128) / 2 {
        0
    } else {
        255
    };
    if x.abs_diff(80) < 12 || y.abs_diff(96) < 20 {
        [240, 200, 60, alpha]
    } else {
        [170, 30, 40, alpha]
    }
}

/// The second joint is turned by a quarter about y, and the third is turned back.
fn banner_hierarchy() -> Value {
    let half = std::f32::consts::FRAC_1_SQRT_2;
    let pose = |orientation: [f32; 4], position: [f32; 3]| json!({"orientation": orientation, "position": position, "scale": [1, 1, 1]});
    let straight = json!([[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
    let turned_back = json!([[0, 0, 1], [0, 1, 0], [-1, 0, 0]]);
    json!({
        "jointCount": 3,
        "jointNames": [0xa, 0xb, 0xc],
        "jointParentIndices": [u16::MAX, 0, 1, 0],
        "defaultPoseJoints": [
            pose([0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0]),
            pose([0.0, half, 0.0, half], [0.5, 0.0, 0.0]),
            pose([0.0, -half, 0.0, half], [0.0, 0.0, 0.5]),
        ],
        "skinToJointMatrices": [
            {"rot": straight, "pos": [0, -1, 0]},
            {"rot": turned_back, "pos": [0, -1, -0.5]},
            {"rot": straight, "pos": [-1, -1, 0]},
        ],
    })
}

/// All fields of a `RenderModel` but `renderData`, and its content.
fn model(name: &str, material: Guid, lods: &[Shape]) -> (Value, Vec<u8>) {
    let (mut fields, content) = shape::pack(lods);
    fields["debugName"] = json!(name);
    fields["materials"] = json!([{"material": material}]);
    fields["hierarchy"] = json!(Guid::NIL);
    fields["skinningMap"] = json!([]);
    (fields, content)
}

fn sword_parts() -> (Value, Vec<u8>) {
    let coarse = [0, 3, 5, 7, 10].map(|ring| SWORD_OUTLINE[ring]);
    model("sword", STEEL, &[sword(&SWORD_OUTLINE), sword(&coarse)])
}

fn banner_parts() -> (Value, Vec<u8>) {
    let (mut fields, content) = model("banner", CLOTH, &[banner()]);
    fields["hierarchy"] = json!(BANNER);
    fields["skinningMap"] = json!([2, 1, 0]);
    (fields, content)
}

/// The `RenderModel`s of the sword and the banner, each with its content.
pub fn models() -> [(Resource, Vec<u8>); 2] {
    let registry = crafting_registry();
    let ty = registry.find("RenderModel").unwrap();
    [sword_parts(), banner_parts()].map(|(mut fields, content)| {
        let hash = ContentHash::of(&content);
        fields["renderData"] = json!({"hash": hash, "category": [0], "bundleId": 0, "sortKey": 0});
        let bytes = ty.serialize(&fields).unwrap();
        (ty.view(&bytes).unwrap().to_value().unwrap(), content)
    })
}

impl Writer {
    pub(super) fn models(&mut self) {
        for (guid, (mut fields, content)) in
            [(SWORD_MODEL, sword_parts()), (BANNER, banner_parts())]
        {
            fields["renderData"] = self.content(&content);
            self.add("RenderModel", guid, fields);
        }
        self.add("ModelHierarchyResource", BANNER, banner_hierarchy());
        self.pbr_material(STEEL, "steel", &[], sword_colour);
        self.pbr_material(
            CLOTH,
            "cloth",
            &["AlphaTested", "DoubleSided"],
            banner_colour,
        );
    }

    fn pbr_material(
        &mut self,
        guid: Guid,
        name: &str,
        flags: &[&str],
        albedo: fn(usize, usize) -> [u8; 4],
    ) {
        let picture = |format, side, colour_at| Picture {
            format,
            side,
            colour_at,
            grain: None,
        };
        let flat = picture(Format::Bc5, 8, |_, _| [128, 128, 0, 255]);
        // Red is metal, green is roughness and blue is the light that is not occluded.
        let dull = picture(Format::Bc1, 8, |_, _| [0, 130, 255, 255]);
        let registry = self.registry.clone();
        let block_type = registry.find("PbrRfxRenderMaterial").unwrap();
        let mut images = Vec::new();
        for (field, ending, picture) in [
            (
                "albedoMap",
                "albedo_map_0",
                picture(Format::Bc7, 256, albedo),
            ),
            ("normalMap", "normal_map_0", flat),
            ("materialParamsMap", "material_map_0", dull),
        ] {
            images.push(json!({
                "dataOffset": block_type.field(field).unwrap().offset,
                "texture": self.streamed_texture(&format!("{name}_{ending}"), picture),
            }));
        }

        let mut block = block_type.default_value().unwrap();
        block.set("texCoordScaling[0]", &[1.0, 1.0]).unwrap();
        block
            .set("multiplyAlbedoVertexColorChannelSwizzle", &255)
            .unwrap();
        let fields = json!({
            "effectId": "Pbr",
            "flags": flags,
            "data": block.to_bytes().unwrap(),
            "dataTypeSignature": {"value": block_type.def().internal_hash},
            "images": images,
            "debugName": name,
        });
        self.add("RenderMaterialResource", guid, fields);
    }
}
