use gamearc_kf2::mo::{Animation, Frame, Target};
use gamearc_kf2::tmd::{
    Corner, Corners, Line, Object, Packet, Polygon, Primitive, Shading, Sprite, Variant,
};
use gamearc_kf2::{Fixed16, Mo, SVector, Tmd};

use super::pictures::{Material, SIDE};

type Point = [i16; 3];

/// Adds a textured quad, whose points are its top left, top right, bottom left and bottom right
/// from the front.
fn add_quad(object: &mut Object, points: [Point; 4], material: Material) {
    let edge = |from: usize, to: usize| {
        [0, 1, 2].map(|axis| f32::from(points[to][axis] - points[from][axis]))
    };
    let (across, down) = (edge(2, 3), edge(0, 2));
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| down[a] * across[b] - down[b] * across[a]);
    let length = normal.iter().map(|part| part * part).sum::<f32>().sqrt();
    let [x, y, z] = normal.map(|part| Fixed16::from_f32(part / length).0);
    let corner = |at: usize| Corner {
        vertex: (object.vertices.len() + at) as u16,
        normal: object.normals.len() as u16,
        uv: [at as u8 % 2 * SIDE, at as u8 / 2 * SIDE],
        ..Corner::default()
    };
    let plain = Polygon::new(Corners::Quad(std::array::from_fn(corner)));
    object.packets.push(
        Primitive::Polygon(Polygon {
            texture: Some(material.texture()),
            ..plain
        })
        .into(),
    );
    object.normals.push(SVector::new(x, y, z));
    object
        .vertices
        .extend(points.map(|[x, y, z]| SVector::new(x, y, z)));
}

/// Adds a closed block around the y axis. Each end is given as half its width, its y, and half its
/// depth.
fn add_block(object: &mut Object, top: Point, bottom: Point, material: Material) {
    let ring = |[x, y, z]: Point| [[-x, y, -z], [x, y, -z], [x, y, z], [-x, y, z]];
    let (top, bottom) = (ring(top), ring(bottom));
    for (left, right) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
        add_quad(
            object,
            [top[left], top[right], bottom[left], bottom[right]],
            material,
        );
    }
    add_quad(object, [top[3], top[2], top[0], top[1]], material);
    add_quad(
        object,
        [bottom[0], bottom[1], bottom[3], bottom[2]],
        material,
    );
}

fn tower() -> Tmd {
    let mut tower = Object::default();
    add_block(&mut tower, [500, -900, 500], [580, 0, 580], Material::Stone);
    add_block(
        &mut tower,
        [500, -1800, 500],
        [500, -900, 500],
        Material::Stone,
    );
    add_block(
        &mut tower,
        [30, -2600, 30],
        [660, -1800, 660],
        Material::Roof,
    );
    let banner = [
        [-260, -1680, -510],
        [260, -1680, -510],
        [-260, -950, -510],
        [260, -950, -510],
    ];
    add_quad(&mut tower, banner, Material::Banner);
    add_quad(
        &mut tower,
        [
            [-200, -620, -535],
            [200, -620, -535],
            [-200, 0, -590],
            [200, 0, -590],
        ],
        Material::Planks,
    );
    Tmd::new(vec![tower])
}

/// A tower with a door and a banner.
pub fn tmd() -> Vec<u8> {
    tower().to_bytes().unwrap()
}

/// The tower as an MO without animations.
pub fn static_mo() -> Vec<u8> {
    Mo::new(tower()).to_bytes().unwrap()
}

/// A tile set: a floor, an empty object, and a pillar.
pub fn rtmd() -> Vec<u8> {
    let (mut floor, mut pillar) = (Object::default(), Object::default());
    add_block(
        &mut floor,
        [1024, 0, 1024],
        [1024, 160, 1024],
        Material::Floor,
    );
    add_block(
        &mut pillar,
        [400, -300, 400],
        [520, 0, 520],
        Material::Stone,
    );
    add_block(
        &mut pillar,
        [300, -1400, 300],
        [300, -300, 300],
        Material::Stone,
    );
    Tmd::new(vec![floor, Object::default(), pillar])
        .with_variant(Variant::Rtmd)
        .to_bytes()
        .unwrap()
}

/// A chest. In its first animation the lid opens and shuts; in the second it jumps open, and falls.
pub fn mo() -> Vec<u8> {
    const HINGE: [f32; 2] = [-560.0, 400.0];
    let mut chest = Object::default();
    add_block(
        &mut chest,
        [640, -560, 400],
        [600, 0, 360],
        Material::Planks,
    );
    let lid = chest.vertices.len();
    add_block(
        &mut chest,
        [620, -800, 260],
        [640, -560, 400],
        Material::Planks,
    );

    let mut model = Mo::new(Tmd::new(vec![chest]));
    let rest = model.rest_pose();
    // The sine and cosine of about 37 and 74 degrees, as numbers that every platform computes
    // alike.
    for (sine, cosine) in [(0.6, 0.8), (0.96, 0.28)] {
        let turn = |&[x, y, z]: &Point| {
            let (up, back) = (f32::from(y) - HINGE[0], f32::from(z) - HINGE[1]);
            [
                x,
                (HINGE[0] + up * cosine + back * sine) as i16,
                (HINGE[1] + back * cosine - up * sine) as i16,
            ]
        };
        let positions = rest
            .iter()
            .enumerate()
            .map(|(vertex, point)| (vertex >= lid).then(|| turn(point)));
        model.targets_mut().push(Target::new(positions).unwrap());
    }
    let frame = |duration, target, journey: &[u16], reverse| Frame {
        duration,
        target,
        journey: journey.into(),
        reverse,
    };
    let swing = [
        (0, &[][..], false),
        (1, &[0], false),
        (1, &[0], true),
        (0, &[], true),
    ];
    let swing = swing.map(|(target, journey, reverse)| frame(1024, target, journey, reverse));
    let jump = [frame(1365, 0, &[], false), frame(2731, 1, &[], true)];
    *model.animations_mut() = vec![
        Animation {
            frames: swing.into(),
        },
        Animation {
            frames: jump.into(),
        },
    ];
    model.to_bytes().unwrap()
}

/// A TMD with a packet of every form: 20 polygons, 2 lines, 4 sprites, and one that is unknown.
pub fn every_packet() -> Vec<u8> {
    let texture = Material::Banner.texture();
    let mut primitives = Vec::new();
    for shading in [
        Shading::Flat,
        Shading::Gouraud,
        Shading::UnlitFlat,
        Shading::UnlitGouraud,
    ] {
        for (texture, step) in [(None, 0), (Some(texture), 0), (None, 50)] {
            if step > 0 && !shading.is_lit() {
                continue;
            }
            let corner = |at: usize| {
                let (vertex, at) = (at as u16, at as u8);
                Corner {
                    vertex,
                    normal: 0,
                    colour: [40 + step * at, 90, 120],
                    uv: [at % 2 * SIDE, at / 2 * SIDE],
                }
            };
            for corners in [
                Corners::Triangle(std::array::from_fn(corner)),
                Corners::Quad(std::array::from_fn(corner)),
            ] {
                let (semi_transparent, double_sided) = (corners.len() == 4, step > 0);
                primitives.push(Primitive::Polygon(Polygon {
                    corners,
                    shading,
                    texture,
                    semi_transparent,
                    double_sided,
                }));
            }
        }
    }
    for end in [[255, 0, 0], [0, 0, 255]] {
        primitives.push(Primitive::Line(Line {
            vertices: [0, 3],
            colours: [[255, 0, 0], end],
            semi_transparent: false,
        }));
    }
    for size in [[40, 24], [1, 1], [8, 8], [16, 16]] {
        primitives.push(Primitive::Sprite(Sprite {
            vertex: 1,
            texture,
            uv: [8, 8],
            size,
            semi_transparent: false,
        }));
    }
    let unknown = Packet::new([1, 2, 0, 0xe1], b"unknown!").unwrap();
    let object = Object {
        vertices: [(0, -200), (200, -200), (0, 0), (200, 0)]
            .map(|(x, y)| SVector::new(x, y, 0))
            .into(),
        normals: vec![SVector::new(0, 0, -Fixed16::ONE.0)],
        packets: primitives
            .into_iter()
            .map(Packet::from)
            .chain([unknown])
            .collect(),
        scale: 0,
    };
    Tmd::new(vec![object]).to_bytes().unwrap()
}
