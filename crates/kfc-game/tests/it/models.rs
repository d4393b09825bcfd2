//! Models, and their glTF files.

use gamearc_kfc_game::{
    Edit, Error, Game, Guid, Image, Job, Mesh, Model, ResourceId, TypeHash, Warning,
};
use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_samples::kfc::{
    BANNER, SWORD, SWORD_MODEL, TORCH, interleaved_model, models, temporary_crafting_game,
};
use gamearc_samples::testing::{damaged, from_hex};
use serde_json::{Value, json};

use crate::corpus::at;
use crate::{codes, custom_game, edit};

/// A `.glb` file, read without the library.
struct Gltf {
    json: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    fn parse(file: &[u8]) -> Self {
        let json_len = u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
        Self {
            json: serde_json::from_slice(&file[20..][..json_len]).unwrap(),
            buffer: file[28 + json_len..].to_vec(),
        }
    }

    fn get(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    fn bytes_of(&self, owner: &Value) -> &[u8] {
        let view = self.get("bufferViews", &owner["bufferView"]);
        let [start, len] = ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap());
        &self.buffer[start as usize..][..len as usize]
    }

    /// Every component of an accessor of floats or of indices.
    fn numbers(&self, accessor: &Value) -> Vec<f64> {
        let accessor = self.get("accessors", accessor);
        let words = self.bytes_of(accessor).as_chunks().0.iter();
        let decode = |word: &[u8; 4]| match accessor["componentType"].as_u64() {
            Some(5126) => f32::from_le_bytes(*word).into(),
            _ => f64::from(u32::from_le_bytes(*word)),
        };
        words.map(decode).collect()
    }

    fn image(&self, info: &Value) -> Image {
        let texture = self.get("textures", &info["index"]);
        Image::from_png(self.bytes_of(self.get("images", &texture["source"]))).unwrap()
    }
}

/// The numbers in nested arrays.
fn flat(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(elements) => elements.iter().flat_map(flat).collect(),
        _ => vec![value.as_f64().unwrap()],
    }
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        ours.len() == expected.len() && ours.iter().zip(expected).all(is_close),
        "{ours:?} is not {expected:?}"
    );
}

fn model_id(guid: Guid) -> ResourceId {
    ResourceId::new(guid, TypeHash::of("keen::RenderModel"), 0)
}

/// The sample game after `change`.
fn changed(change: impl FnOnce(&mut Edit)) -> (tempfile::TempDir, Game) {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    change(&mut edit);
    edit.commit(&Job::new()).unwrap();
    let game = Game::open(folder.path()).unwrap();
    (folder, game)
}

fn assert_mesh(mesh: &Mesh, expected: &Value) {
    assert_eq!(mesh.material_index(), expected["material"]);
    for (ours, key, tolerance) in [
        (json!(mesh.positions()), "positions", 2e-6),
        (json!(mesh.normals()), "normals", 2e-3),
        (json!(mesh.tangents()), "tangents", 2e-3),
        (json!(mesh.uvs()), "uvs", 0.0),
        (json!(mesh.colours()), "colors", 0.0),
        (json!(mesh.triangles()), "triangles", 0.0),
    ] {
        assert_close(&flat(&ours), &flat(&expected[key]), tolerance);
    }
}

/// KFC3's sample has no block of parameters.
fn assert_primitive(file: &Gltf, primitive: &Value, mesh: &Value, material: &Value, is_1_0: bool) {
    let attribute = |name| file.numbers(&primitive["attributes"][name]);
    assert_close(&attribute("POSITION"), &flat(&mesh["positions"]), 2e-6);
    assert_close(&attribute("NORMAL"), &flat(&mesh["normals"]), 2e-3);
    assert_close(&attribute("TANGENT"), &flat(&mesh["tangents"]), 2e-3);
    assert_close(
        &file.numbers(&primitive["indices"]),
        &flat(&mesh["triangles"]),
        0.0,
    );
    let mut uvs = flat(&mesh["uvs"]);
    if is_1_0 {
        for (coordinate, scale) in uvs
            .iter_mut()
            .zip(flat(&material["uvScale"]).iter().cycle())
        {
            *coordinate *= scale;
        }
    }
    assert_close(&attribute("TEXCOORD_0"), &uvs, 0.0);
    let has_colours = !primitive["attributes"]["COLOR_0"].is_null();
    assert_eq!(has_colours, is_1_0 && material["vertexColors"] == true);

    let ours = file.get("materials", &primitive["material"]);
    for key in ["name", "alphaMode", "doubleSided"] {
        assert_eq!(ours[key], material[key]);
    }
    let has_occlusion = !ours["occlusionTexture"].is_null();
    assert_eq!(has_occlusion, is_1_0 && material["occlusion"] == true);
    let pbr = &ours["pbrMetallicRoughness"];
    for (info, role, channels) in [
        (&pbr["baseColorTexture"], "albedo", &[0, 1, 2, 3][..]),
        (&ours["normalTexture"], "normal", &[0, 1]),
        (&pbr["metallicRoughnessTexture"], "material", &[2, 1, 0]),
    ] {
        let image = file.image(info);
        let expected = &material["images"][role];
        assert_eq!(image.width(), expected["width"]);
        assert_eq!(image.height(), expected["height"]);
        let width = image.width() as usize;
        let len = image.pixels().len();
        let corners = [0, width - 1, len - width, len - 1].map(|at| image.pixels()[at]);
        let chosen = |pixel: [u8; 4]| channels.iter().map(|&at| pixel[at]).collect::<Vec<_>>();
        // Decoders of BC1 differ by one in how they widen six bits.
        let tolerance = if role == "material" { 1.0 } else { 0.0 };
        let quarters = flat(&json!(corners.map(chosen)));
        assert_close(&quarters, &flat(&expected["quarters"]), tolerance);
        if role == "normal" {
            assert_eq!(corners.map(|pixel| pixel[2]), [255, 238, 238, 218]);
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_corpus_model_has_its_expected_values_in_both_layouts() {
    let expected = std::fs::read(at("supplement/model-sample/expected.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    let guid = "5a3b1e02-1111-4a22-8b33-0000000000b0".parse().unwrap();
    for (name, is_1_0) in [("workshop/client", true), ("workshop/models-kfc3", false)] {
        let game = Game::open(at(name)).unwrap();
        assert_eq!(game.check_assets(&Job::new()), []);
        let model = game.model(guid).unwrap();
        assert_eq!(model.lod_count(), 2);
        for (lod, mesh_count) in [(0, 2), (1, 1)] {
            let meshes = model.meshes(lod).unwrap();
            assert_eq!(meshes.len(), mesh_count);
            let glb = game.model_to_glb(guid, lod).unwrap();
            assert_eq!(glb.warnings, []);
            let file = Gltf::parse(&glb.bytes);
            for (number, mesh) in meshes.iter().enumerate() {
                assert_mesh(mesh, &expected["gameLods"][lod][number]);
                let primitive = &file.json["meshes"][0]["primitives"][number];
                let material = &expected["materials"][mesh.material_index()];
                let mirrored = &expected["gltfLods"][lod][number];
                assert_primitive(&file, primitive, mirrored, material, is_1_0);
            }
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn items_lead_to_it_and_the_layout_of_2025_is_refused() {
    let game = Game::open(at("workshop/client")).unwrap();
    let mut with_model = Vec::new();
    for item in game.resources::<Value>("ItemInfo").unwrap() {
        let (id, item) = item.unwrap();
        if game.item_model(id.guid()).unwrap().is_some() {
            assert_eq!(game.model(id.guid()).unwrap().name(), "sample_flag_post");
            with_model.push(item["debugName"].as_str().unwrap().to_owned());
        }
    }
    with_model.sort();
    assert_eq!(with_model, ["Chest", "Sword"]);

    let server = Game::open(at("workshop/server")).unwrap();
    let item = server.ids("ItemInfo").unwrap().next().unwrap();
    assert!(matches!(server.model(item.guid()), Err(Error::Server)));

    let old = Game::open(at("kfc4")).unwrap();
    let id = old.ids("RenderModel").unwrap().next().unwrap();
    let refusal = old.model(id.guid()).unwrap_err().to_string();
    assert!(refusal.contains("February 2025"), "{refusal}");
}

#[test]
fn an_item_has_the_first_of_its_models_that_exists() {
    let mut types = Builder::new();
    let guid = types.primitive(Kind::Guid);
    let base = types.structure("keen::ecs::Component", None, &[]);
    types.structure("keen::ecs::ModelResource", Some(base), &[("model", guid)]);
    let component = types.variant(base);
    let fields = [("components", types.array(component))];
    types.structure("keen::ecs::TemplateResource", None, &fields);
    types.structure("keen::RenderModel", None, &[("hierarchy", guid)]);
    let worn = types.structure("keen::EquipmentModel", None, &[("model", guid)]);
    let fields = [("visualEntity", guid), ("visualModels", types.array(worn))];
    let equipment = types.structure("keen::EquipmentSetup", None, &fields);
    let fields = [("equipment", equipment), ("iconModel", guid)];
    types.structure("keen::ItemInfo", None, &fields);

    let id = |byte| Guid::from_bytes([byte; 16]);
    let item = |entity, worn, icon| {
        let equipment = json!({"visualEntity": id(entity), "visualModels": [{"model": id(worn)}]});
        json!({"equipment": equipment, "iconModel": id(icon)})
    };
    let held = json!({"$type": "keen::ecs::ModelResource", "$value": {"model": id(1)}});
    let mut resources = vec![
        (
            "TemplateResource",
            id(4),
            json!({"components": [null, held]}),
        ),
        ("ItemInfo", id(10), item(4, 2, 3)),
        ("ItemInfo", id(11), item(0, 2, 3)),
        ("ItemInfo", id(12), item(9, 9, 3)),
        ("ItemInfo", id(13), item(0, 0, 9)),
    ];
    resources.extend([1, 2, 3].map(|byte| ("RenderModel", id(byte), json!({"hierarchy": id(0)}))));
    let folder = tempfile::tempdir().unwrap();
    let game = custom_game(folder.path(), &types.finish(), &resources);
    let found = [10, 11, 12, 13].map(|byte| game.item_model(id(byte)).unwrap());
    assert_eq!(found, [Some(id(1)), Some(id(2)), Some(id(3)), None]);
}

#[test]
fn what_does_not_exist_is_named() {
    let folder = temporary_crafting_game();
    let game = Game::open(folder.path()).unwrap();
    assert_eq!(game.item_model(SWORD).unwrap(), Some(SWORD_MODEL));
    assert!(matches!(game.model(TORCH), Err(Error::NoModel(TORCH))));
    assert!(matches!(
        game.model(Guid::NIL),
        Err(Error::NoItemOrModel(_))
    ));
    assert_eq!(codes(game.model_to_glb(SWORD, 2)), ["no-such-lod"]);
}

#[test]
fn every_range_and_index_is_checked() {
    for (path, value, expected) in [
        ("meshes[0].vertexCount", json!(47), "vertices"),
        (
            "meshes[0].vertexCount",
            json!(u32::MAX),
            "bytes of vertices",
        ),
        (
            "meshes[0].vertexDataByteOffset",
            json!(1),
            "bytes of vertices",
        ),
        ("meshes[0].indexOffset", json!(1), "bytes of indices"),
        ("meshes[0].indexCount", json!(4), "bad-model"),
        ("meshes[0].materialIndex", json!(1), "materials"),
        (
            "meshes[0].skinVertexOffset",
            json!(1),
            "bytes of skinning data",
        ),
        ("meshes[0].vertexFormat", json!("PC"), "unsupported-format"),
        ("meshes[0].vertexStride", json!(28), "unsupported-format"),
        ("lods[0].meshCount", json!(2), "meshes"),
        ("indexData.start", json!(u32::MAX), "bytes of content"),
        ("skinningMap", json!([0, 1]), "mapped joints"),
    ] {
        let [_, (mut banner, content)] = models();
        banner.set(path, &value).unwrap();
        let meshes = Model::parse(banner.view(), content).and_then(|model| model.meshes(0));
        match meshes.unwrap_err() {
            Error::ModelRange { what, .. } => assert_eq!(what, expected, "{path}"),
            other => assert_eq!(other.diagnostics()[0].code, expected, "{path}"),
        }
    }
}

#[test]
fn a_model_cannot_decode_to_far_more_than_its_size() {
    let [(mut sword, content), _] = models();
    let mesh = serde_json::to_value(sword.get("meshes[0]").unwrap()).unwrap();
    sword.set("meshes", &vec![mesh; 100]).unwrap();
    sword.set("lods[0].meshCount", &100).unwrap();
    let model = Model::parse(sword.view(), content).unwrap();
    assert!(matches!(model.meshes(0), Err(Error::BadModel(_))));
}

#[test]
fn damaged_models_do_not_panic() {
    let mut refused = 0;
    for (resource, content) in models().into_iter().chain([interleaved_model()]) {
        for bytes in damaged(&resource.to_bytes().unwrap(), 1000) {
            let view = resource.view().ty().view(&bytes).map_err(Error::from);
            let model = view.and_then(|view| Model::parse(view, content.clone()));
            refused += usize::from(model.and_then(|model| model.meshes(0)).is_err());
        }
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn interleaved_vertices_start_at_the_meshs_offset() {
    let (resource, content) = interleaved_model();
    let meshes = Model::parse(resource.view(), content)
        .unwrap()
        .meshes(0)
        .unwrap();
    let expected = json!({
        "material": 0,
        "positions": [[1, 1, 1], [3, 1, 1], [1, 5, 1]],
        "normals": [[0, 0, -1], [0, 0, -1], [0, 0, -1]],
        "tangents": [[1, 0, 0, 1], [1, 0, 0, 1], [1, 0, 0, -1]],
        "colors": [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]],
        "uvs": [[0, 0], [1, 0], [0, 1]],
        "triangles": [[0, 1, 2]],
    });
    assert_mesh(&meshes[0], &expected);
}

#[test]
fn half_float_positions_need_no_normals() {
    let positions = "0000 0000 0000 003c  003c 0000 0000 003c  0000 00c0 0038 003c";
    let colours_and_uvs = "01020304 05060708 090a0b0c  00000000 003c0000 0000003c";
    for (format, stride, rest) in [("P", 8, ""), ("PCT", 16, colours_and_uvs)] {
        let (_folder, game) = changed(|edit| {
            let content = from_hex(&format!("0000 0100 0200 {positions} {rest}"));
            let fields = json!({
                "renderData": {"hash": edit.add_content(content)},
                "indexData": {"start": 0, "count": 6},
                "vertexData": {"start": 6, "count": 3 * stride},
                "meshes": {"$edit": [{
                    "$index": 0, "vertexCount": 3, "indexCount": 3, "vertexFormat": format,
                    "vertexStride": stride, "positionQuantization": "none",
                }]},
            });
            edit.merge(&model_id(SWORD_MODEL), &fields).unwrap();
        });
        let mesh = game.model(SWORD).unwrap().meshes(0).unwrap().remove(0);
        assert_eq!(
            mesh.positions(),
            [[0.0; 3], [1.0, 0.0, 0.0], [0.0, -2.0, 0.5]]
        );
        assert!(mesh.normals().is_empty());
        if format == "PCT" {
            assert_eq!(mesh.colours()[1], [5, 6, 7, 8]);
            assert_eq!(mesh.uvs(), [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
        }
        let file = Gltf::parse(&game.model_to_glb(SWORD, 0).unwrap().bytes);
        let material = &file.json["materials"][0];
        assert!(material["normalTexture"].is_null());
        assert_eq!(
            material["pbrMetallicRoughness"]["baseColorTexture"].is_null(),
            format == "P"
        );
    }
}

#[test]
fn verify_finds_positions_outside_the_box() {
    let (_folder, game) = changed(|_| {});
    assert_eq!(game.check_assets(&Job::new()), []);
    let (_folder, game) = changed(|edit| {
        edit.set(&model_id(SWORD_MODEL), "boundingBox.max.y", &0.745)
            .unwrap();
        edit.set(&model_id(BANNER), "indexData.count", &2).unwrap();
    });
    let [warning] = &game.check_assets(&Job::new())[..] else {
        panic!("not one warning");
    };
    let message = warning.to_string();
    assert!(
        message.ends_with("outside its bounding box (and 1 more)"),
        "{message}"
    );
}

/// Where a node takes a point.
fn transform(node: &Value, point: [f64; 3]) -> [f64; 3] {
    let cross =
        |a: &[f64], b: &[f64]| [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
    let rotation = flat(&node["rotation"]);
    let translation = flat(&node["translation"]);
    let once = cross(&rotation, &point);
    let twice = cross(&rotation, &once);
    [0, 1, 2].map(|i| point[i] + 2.0 * (rotation[3] * once[i] + twice[i]) + translation[i])
}

#[test]
fn a_mirrored_skin_in_its_bind_pose_moves_nothing() {
    let (_folder, game) = changed(|_| {});
    let mesh = game.model(BANNER).unwrap().meshes(0).unwrap().remove(0);
    assert_eq!(mesh.joints()[1], [0, 1, 0, 0]);
    assert_eq!(mesh.weights()[1], [191, 64, 0, 0]);

    let glb = game.model_to_glb(BANNER, 0).unwrap();
    assert_eq!(glb.warnings, []);
    let file = Gltf::parse(&glb.bytes);
    let nodes = &file.json["nodes"];
    let children = [0, 1, 3].map(|node| nodes[node]["children"].clone());
    assert_eq!(json!(children), json!([[1], [2], [0]]));
    assert_eq!(nodes[1]["translation"], json!([-0.5, 0.0, 0.0]));
    let matrices = file.numbers(&file.json["skins"][0]["inverseBindMatrices"]);
    let point = [0.3, 0.5, 0.7];
    for (joint, matrix) in matrices.chunks(16).enumerate() {
        let row = |i: usize| (0..3).map(|j| matrix[4 * j + i] * point[j]).sum::<f64>();
        let mut moved = [0, 1, 2].map(|i| row(i) + matrix[12 + i]);
        for node in (0..=joint).rev() {
            moved = transform(&nodes[node], moved);
        }
        assert_close(&moved, &point, 1e-6);
    }
}

#[test]
fn what_cannot_be_converted_is_left_out_with_a_warning() {
    let (_folder, game) = changed(|edit| {
        let hierarchy = edit.game().find("ModelHierarchyResource", BANNER).unwrap();
        edit.set(&hierarchy, "jointParentIndices[0]", &2).unwrap();
        let cloth = edit.game().model(BANNER).unwrap().materials()[0];
        let cloth = edit.game().find("RenderMaterialResource", cloth).unwrap();
        edit.set(&cloth, "images[1].texture.format", "R32_sfloat")
            .unwrap();
        edit.set(&model_id(SWORD_MODEL), "materials[0].material", &TORCH)
            .unwrap();
    });
    let glb = game.model_to_glb(BANNER, 0).unwrap();
    let messages: Vec<_> = glb.warnings.iter().map(Warning::to_string).collect();
    assert_eq!(messages.len(), 2);
    assert_eq!(
        messages[0],
        "left out the skin: a joint is its own ancestor"
    );
    assert!(messages[1].starts_with("left out the image cloth_normal_map_0"));
    assert!(Gltf::parse(&glb.bytes).json["skins"].is_null());
    let warnings = game.model_to_glb(SWORD, 0).unwrap().warnings;
    assert!(warnings[0].to_string().starts_with("left out a material"));
}

#[test]
fn an_image_has_the_role_of_its_offset_whatever_its_name() {
    let (_folder, game) = changed(|edit| {
        let game = edit.game();
        let steel = game.model(SWORD).unwrap().materials()[0];
        let steel = game.find("RenderMaterialResource", steel).unwrap();
        let ty = game.registry().find("PbrRfxRenderMaterial").unwrap();
        let offset = ty.field("emissiveMap").unwrap().offset;
        let mut block = ty.default_value().unwrap();
        block
            .set("emissiveMapShaderData[0].intensity", &4.0)
            .unwrap();
        edit.set(&steel, "data", &block.to_bytes().unwrap())
            .unwrap();
        edit.set(&steel, "images[2].dataOffset", &offset).unwrap();
    });
    let file = Gltf::parse(&game.model_to_glb(SWORD, 0).unwrap().bytes);
    let material = &file.json["materials"][0];
    let strength = &material["extensions"]["KHR_materials_emissive_strength"];
    assert_eq!(strength["emissiveStrength"], 4.0);
    assert_eq!(material["pbrMetallicRoughness"]["metallicFactor"], 0.0);
    // The image is linear, and 130 is 189 on the sRGB curve.
    let glow = file.image(&material["emissiveTexture"]);
    assert_eq!(glow.pixels()[0], [0, 189, 255, 255]);
}
