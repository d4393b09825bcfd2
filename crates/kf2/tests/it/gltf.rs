use gamearc_kf2::gltf::Options;
use gamearc_kf2::tmd::{Corner, Corners, Polygon, Primitive};
use gamearc_kf2::{Depth, Error, Image, Mo, Rtim, Texture, Tmd, Vram, Warning};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::glb::{Glb, index};
use crate::mo::{animated, any_model, frame};
use crate::tim::block;

// Constants of glTF.
const NEAREST: usize = 9728;
const LINES: usize = 1;

fn vram() -> Vram {
    let mut vram = Vram::new();
    vram.load(Rtim::parse(&samples::rtim()).unwrap().blocks());
    vram
}

/// The export of `model` with the textures of `vram`.
fn textured(model: &Tmd, vram: &Vram) -> (Glb, Vec<Warning>) {
    let (file, warnings) = model.to_glb(&Options::new().textures(vram)).unwrap();
    (Glb::parse(&file), warnings)
}

fn image(glb: &Glb, number: usize) -> Image {
    Image::from_png(glb.bytes(&glb.json["images"][number])).unwrap()
}

/// The index of the model's vertex at each corner of each exported triangle.
fn vertices_of_corners(model: &Mo) -> Vec<usize> {
    let mut vertices = Vec::new();
    for packet in &model.tmd().objects()[0].packets {
        let Some(Primitive::Polygon(Polygon { corners, .. })) = packet.primitive() else {
            panic!("no polygon")
        };
        let triangles = corners.len() - 2;
        for &corner in &[0, 2, 1, 1, 2, 3][..3 * triangles] {
            vertices.push(usize::from(corners[corner].vertex));
        }
    }
    vertices
}

/// The weight of each morph target at `time`, blended between two keys as a viewer does.
fn weights_at(time: f32, times: &[f32], weights: &[f32]) -> Vec<f32> {
    let next = times
        .partition_point(|&at| at <= time)
        .clamp(1, times.len() - 1);
    let along = (time - times[next - 1]) / (times[next] - times[next - 1]);
    let keys: Vec<_> = weights.chunks(weights.len() / times.len()).collect();
    let pairs = keys[next - 1].iter().zip(keys[next]);
    pairs.map(|(from, to)| from + (to - from) * along).collect()
}

/// Plays each animation as a viewer does, and compares every corner at every phase. The model must
/// have one material.
pub fn assert_animations_match(model: &Mo) {
    let (file, _) = model.to_glb(&Options::new()).unwrap();
    let glb = Glb::parse(&file);
    let [primitive] = glb.primitives() else {
        panic!("several materials")
    };
    let rest = glb.corners(primitive, &primitive["attributes"]["POSITION"]);
    let mut targets = Vec::new();
    for target in primitive["targets"].as_array().unwrap() {
        targets.push(glb.corners(primitive, &target["POSITION"]).concat());
    }
    let vertices = vertices_of_corners(model);

    for animation in 0..model.animations().len() {
        let sampler = &glb.json["animations"][animation]["samplers"][0];
        let times = glb.floats(&sampler["input"]);
        let weights = glb.floats(&sampler["output"]);
        assert!(times.is_sorted_by(|a, b| a < b));
        assert_eq!(weights.len(), times.len() * targets.len());
        for phase in 0..=4096 {
            let mut shown = rest.concat();
            let time = f32::from(phase) / 4096.0;
            for (offsets, weight) in targets.iter().zip(weights_at(time, &times, &weights)) {
                for (coordinate, offset) in shown.iter_mut().zip(offsets) {
                    *coordinate += offset * weight;
                }
            }
            let pose = model.pose(animation, phase).unwrap();
            let in_game = vertices.iter().map(|&vertex| pose[vertex]);
            let upright = in_game.flat_map(|[x, y, z]| [x, -y, -z]);
            for (shown, game) in shown.iter().zip(upright) {
                assert!(
                    (shown - f32::from(game)).abs() <= 1.0,
                    "{animation} at {phase}: {shown} for {game}"
                );
            }
        }
    }
}

#[test]
fn the_chest_moves_as_in_the_game() {
    assert_animations_match(&Mo::parse(&samples::mo()).unwrap());
}

/// Whether a triangle runs counter-clockwise when it is seen from where `normal` points.
fn winds_with([origin, first, second]: [[f32; 3]; 3], normal: [f32; 3]) -> bool {
    let a = [0, 1, 2].map(|axis| first[axis] - origin[axis]);
    let b = [0, 1, 2].map(|axis| second[axis] - origin[axis]);
    let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
    cross[0] * normal[0] + cross[1] * normal[1] + cross[2] * normal[2] > 0.0
}

#[test]
fn the_tower_is_upright_and_faces_outward() {
    let vram = vram();
    let (glb, warnings) = textured(&Tmd::parse(&samples::tmd()).unwrap(), &vram);
    assert!(warnings.is_empty());
    for primitive in glb.primitives() {
        let attributes = &primitive["attributes"];
        let positions = glb.corners(primitive, &attributes["POSITION"]);
        let normals = glb.corners(primitive, &attributes["NORMAL"]);
        let (triangles, _) = positions.as_chunks();
        for (&triangle, &normal) in triangles.iter().zip(normals.iter().step_by(3)) {
            let [x, y, z] = triangle[0];
            assert!(y >= 0.0);
            assert!(winds_with(triangle, normal));
            assert!(x * normal[0] + z * normal[2] >= 0.0);
        }
        for uv in glb.floats(&attributes["TEXCOORD_0"]) {
            assert!([0.0, 0.25].contains(&uv));
        }
    }
    assert_eq!(glb.json["images"].as_array().unwrap().len(), 4);
    assert_eq!(glb.json["samplers"][0]["magFilter"], NEAREST);
    let stone = vram.page(Texture::new([320, 256], Depth::Indexed4, [0, 490]));
    assert_eq!(image(&glb, 0), stone);
}

#[test]
fn pages_of_every_depth_have_the_texels_of_video_memory() {
    let mut vram = vram();
    vram.load(&[block(0, 490, 256, (0..256).map(|entry| entry * 251))]);
    for depth in [Depth::Indexed4, Depth::Indexed8, Depth::Direct16] {
        let texture = Texture::new([320, 256], depth, [0, 490]);
        let mut triangle = Polygon::new(Corners::Triangle([Corner::default(); 3]));
        triangle.texture = Some(texture);
        let mut model = Tmd::parse(&samples::tmd()).unwrap();
        model.objects_mut()[0].packets = vec![Primitive::Polygon(triangle).into()];

        let (glb, _) = textured(&model, &vram);
        assert!(image(&glb, 0) == vram.page(texture), "{depth:?}");
    }
}

#[test]
fn every_packet_gets_its_material_or_a_warning() {
    let model = Tmd::parse(&samples::every_packet()).unwrap();
    let (_, warnings) = model.to_glb(&Options::new()).unwrap();
    assert!(matches!(
        *warnings,
        [
            Warning::SkippedPackets { count: 1, .. },
            Warning::MissingTextures { count: 12, .. }
        ]
    ));

    let (glb, _) = textured(&model, &vram());
    let material = |at: usize| &glb.json["materials"][index(&glb.primitives()[at]["material"])];
    assert_eq!(
        [0, 1, 2, 3].map(|at| &material(at)["alphaMode"]),
        ["OPAQUE", "BLEND", "MASK", "BLEND"]
    );
    assert_eq!(material(4)["doubleSided"], true);
    assert!(material(6)["extensions"]["KHR_materials_unlit"].is_object());
    let is_lines = |primitive: &serde_json::Value| primitive["mode"] == LINES;
    assert!(glb.primitives().iter().any(is_lines));
    // Only texels with their STP bit set are blended, which in the banner is its black.
    let blended = image(&glb, 1);
    assert_eq!(
        [0, 256 * 22 + 17, 100].map(|at| blended.pixels()[at][3]),
        [255, 128, 0]
    );
}

#[test]
fn an_export_out_of_proportion_is_refused() {
    let targets: Vec<_> = (0..2000).map(|x| [Some([x, 0, 0]), None, None]).collect();
    let frames = (0..2000).map(|target| frame(2, target, &[], false));
    let model = animated(&targets, frames.collect());
    let result = model.to_glb(&Options::new().size_limit(8 << 20));
    assert!(matches!(result, Err(Error::TooMany { .. })));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_animation_is_within_one_unit(model in any_model()) {
        assert_animations_match(&model);
    }
}
