use gamearc_kf2::gltf::Options;
use gamearc_kf2::tmd::{Corner, Corners, Polygon, Primitive};
use gamearc_kf2::{Depth, Error, Image, Mo, Rtim, Texture, Tmd, Vram, Warning};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::seeded;
use proptest::prelude::*;

use crate::glb::{Glb, index};
use crate::mo::{animated, any_model, frame};

fn vram() -> Vram {
    let mut vram = Vram::new();
    vram.load(Rtim::parse(&samples::rtim()).unwrap().blocks());
    vram
}

/// Plays each animation as a viewer does, and compares every corner at every phase. The model must
/// have one material.
pub fn assert_animations_match(model: &Mo) {
    let glb = Glb::parse(&model.to_glb(&Options::new()).unwrap().0);
    let [primitive] = glb.primitives() else {
        panic!("several materials")
    };
    let rest = glb.corners(primitive, &primitive["attributes"]["POSITION"]);
    let targets = primitive["targets"].as_array().unwrap().iter();
    let targets: Vec<_> = targets
        .map(|target| glb.corners(primitive, &target["POSITION"]))
        .collect();
    let mut vertices = Vec::new();
    for packet in &model.tmd().objects()[0].packets {
        let Some(Primitive::Polygon(Polygon { corners, .. })) = packet.primitive() else {
            panic!("no polygon")
        };
        vertices.extend(
            [0, 2, 1, 1, 2, 3][..3 * (corners.len() - 2)]
                .iter()
                .map(|&at| usize::from(corners[at].vertex)),
        );
    }
    for animation in 0..model.animations().len() {
        let sampler = &glb.json["animations"][animation]["samplers"][0];
        let (times, weights) = (
            glb.floats(&sampler["input"]),
            glb.floats(&sampler["output"]),
        );
        assert!(times.is_sorted_by(|a, b| a < b) && weights.len() == times.len() * targets.len());
        for phase in 0..=4096 {
            let time = f32::from(phase) / 4096.0;
            let key = times
                .partition_point(|&at| at <= time)
                .clamp(1, times.len() - 1)
                - 1;
            let along = (time - times[key]) / (times[key + 1] - times[key]);
            let mut shown = rest.concat();
            for (target, offsets) in targets.iter().enumerate() {
                let [from, to] = [key, key + 1].map(|key| weights[key * targets.len() + target]);
                shown
                    .iter_mut()
                    .zip(offsets.as_flattened())
                    .for_each(|(at, by)| *at += by * (from + (to - from) * along));
            }
            let pose = model.pose(animation, phase).unwrap();
            let game = vertices
                .iter()
                .map(|&vertex| pose[vertex])
                .flat_map(|[x, y, z]| [x, -y, -z]);
            for (shown, game) in shown.iter().zip(game) {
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

#[test]
fn the_tower_is_upright_and_faces_outward() {
    let vram = vram();
    let (file, warnings) = Tmd::parse(&samples::tmd())
        .unwrap()
        .to_glb(&Options::new().textures(&vram))
        .unwrap();
    let glb = Glb::parse(&file);
    assert!(warnings.is_empty());
    for primitive in glb.primitives() {
        let [positions, normals] = ["POSITION", "NORMAL"]
            .map(|name| glb.corners(primitive, &primitive["attributes"][name]));
        for ([origin, first, second], [normal, ..]) in positions
            .as_chunks()
            .0
            .iter()
            .zip(normals.as_chunks::<3>().0)
        {
            let [a, b] =
                [first, second].map(|point| [0, 1, 2].map(|axis| point[axis] - origin[axis]));
            let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
            assert!(
                origin[1] >= 0.0 && cross.iter().zip(normal).map(|(a, b)| a * b).sum::<f32>() > 0.0
            );
            assert!(origin[0] * normal[0] + origin[2] * normal[2] >= 0.0);
        }
        assert!(
            glb.floats(&primitive["attributes"]["TEXCOORD_0"])
                .iter()
                .all(|uv| [0.0, 0.25].contains(uv))
        );
    }
    assert_eq!(
        (
            glb.json["images"].as_array().unwrap().len(),
            index(&glb.json["samplers"][0]["magFilter"])
        ),
        (4, 9728)
    );
    let stone = vram.page(Texture::new([320, 256], Depth::Indexed4, [0, 490]));
    assert_eq!(
        Image::from_png(glb.bytes(&glb.json["images"][0])).unwrap(),
        stone
    );
}

#[test]
fn pages_of_every_depth_have_the_texels_of_video_memory() {
    let mut vram = vram();
    vram.load(&[crate::tim::block(
        0,
        490,
        256,
        (0..256).map(|entry| entry * 251),
    )]);
    for depth in [Depth::Indexed4, Depth::Indexed8, Depth::Direct16] {
        let (mut model, texture) = (
            Tmd::parse(&samples::tmd()).unwrap(),
            Texture::new([320, 256], depth, [0, 490]),
        );
        let packets = &mut model.objects_mut()[0].packets;
        let Some(Primitive::Polygon(polygon)) = packets[0].primitive() else {
            panic!("no polygon")
        };
        let corners = Corners::Triangle([Corner::default(); 3]);
        *packets = vec![
            Primitive::Polygon(Polygon {
                texture: Some(texture),
                corners,
                ..polygon
            })
            .into(),
        ];
        let glb = Glb::parse(&model.to_glb(&Options::new().textures(&vram)).unwrap().0);
        assert!(
            Image::from_png(glb.bytes(&glb.json["images"][0])).unwrap() == vram.page(texture),
            "{depth:?}"
        );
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

    let glb = Glb::parse(&model.to_glb(&Options::new().textures(&vram())).unwrap().0);
    let material = |at: usize| &glb.json["materials"][index(&glb.primitives()[at]["material"])];
    assert_eq!(
        [0, 1, 2, 3].map(|at| &material(at)["alphaMode"]),
        ["OPAQUE", "BLEND", "MASK", "BLEND"]
    );
    assert!(
        material(4)["doubleSided"] == true
            && material(6)["extensions"]["KHR_materials_unlit"].is_object()
    );
    assert!(
        glb.primitives()
            .iter()
            .any(|primitive| primitive["mode"] == 1)
    );
    // Only texels with their STP bit set are blended, which in the banner is its black.
    let blended = Image::from_png(glb.bytes(&glb.json["images"][1])).unwrap();
    assert_eq!(
        [0, 256 * 22 + 17, 100].map(|at| blended.pixels()[at][3]),
        [255, 128, 0]
    );
}

#[test]
fn an_export_out_of_proportion_is_refused() {
    let targets: Vec<_> = (0..2000).map(|x| [Some([x, 0, 0]), None, None]).collect();
    let model = animated(
        &targets,
        (0..2000)
            .map(|target| frame(2, target, &[], false))
            .collect(),
    );
    assert!(matches!(
        model.to_glb(&Options::new().size_limit(8 << 20)),
        Err(Error::TooMany { .. })
    ));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_animation_is_within_one_unit(model in any_model()) {
        assert_animations_match(&model);
    }
}
