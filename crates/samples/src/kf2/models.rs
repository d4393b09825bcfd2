use gamearc_kf2::mo::{Animation, Frame, Target};
use gamearc_kf2::tmd::{
    Corner, Corners, Line, Object, Packet, Polygon, Primitive, Shading, Sprite, Variant,
};
use gamearc_kf2::{Fixed16, Mo, SVector, Tmd};

use super::pictures::{Material, SIDE};

type Point = [i16; 3];

/// The corners of a whole texture, in the order of a quad's.
const QUAD_UVS: [[u8; 2]; 4] = [[0, 0], [SIDE, 0], [0, SIDE], [SIDE, SIDE]];

/// Adds a textured quad, whose points are its top left, top right, bottom left and bottom right
/// from the front.
pub(super) fn add_quad(object: &mut Object, points: [Point; 4], material: Material) {
    let corner = |index: usize| Corner {
        vertex: (object.vertices.len() + index) as u16,
        normal: object.normals.len() as u16,
        uv: QUAD_UVS[index],
        ..Corner::default()
    };
    let mut quad = Polygon::new(Corners::Quad(std::array::from_fn(corner)));
    quad.texture = Some(material.texture());
    object.packets.push(Primitive::Polygon(quad).into());
    object.normals.push(normal_of(points));
    for [x, y, z] in points {
        object.vertices.push(SVector::new(x, y, z));
    }
}

fn normal_of([top_left, _, bottom_left, bottom_right]: [Point; 4]) -> SVector {
    let edge = |from: Point, to: Point| [0, 1, 2].map(|axis| f32::from(to[axis] - from[axis]));
    let across = edge(bottom_left, bottom_right);
    let down = edge(top_left, bottom_left);
    let normal = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| down[a] * across[b] - down[b] * across[a]);
    let length = normal.iter().map(|part| part * part).sum::<f32>().sqrt();
    let [x, y, z] = normal.map(|part| Fixed16::from_f32(part / length).0);
    SVector::new(x, y, z)
}

/// Adds a closed block around the y axis. Each end is given as half its width, its y, and half its
/// depth.
pub(super) fn add_block(object: &mut Object, top: Point, bottom: Point, material: Material) {
    let ring = |[x, y, z]: Point| [[-x, y, -z], [x, y, -z], [x, y, z], [-x, y, z]];
    let top = ring(top);
    let bottom = ring(bottom);
    for (left, right) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
        let side = [top[left], top[right], bottom[left], bottom[right]];
        add_quad(object, side, material);
    }
    let lid = [top[3], top[2], top[0], top[1]];
    let base = [bottom[0], bottom[1], bottom[3], bottom[2]];
    add_quad(object, lid, material);
    add_quad(object, base, material);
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
    let door = [
        [-200, -620, -535],
        [200, -620, -535],
        [-200, 0, -590],
        [200, 0, -590],
    ];
    add_quad(&mut tower, door, Material::Planks);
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
    let mut floor = Object::default();
    let mut pillar = Object::default();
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

/// Where a point of the chest's lid is once the lid has opened by the angle of this sine and
/// cosine.
fn opened([x, y, z]: Point, sine: f32, cosine: f32) -> Point {
    const HINGE_Y: f32 = -560.0;
    const HINGE_Z: f32 = 400.0;
    let down = f32::from(y) - HINGE_Y;
    let back = f32::from(z) - HINGE_Z;
    let y = HINGE_Y + down * cosine + back * sine;
    let z = HINGE_Z + back * cosine - down * sine;
    [x, y as i16, z as i16]
}

/// A frame toward `target`, from the pose that the targets in `start` give.
fn forward(duration: u16, start: &[u16], target: u16) -> Frame {
    Frame {
        duration,
        target,
        journey: start.into(),
        reverse: false,
    }
}

/// The same frame as [`forward`], played from its end.
fn backward(duration: u16, start: &[u16], target: u16) -> Frame {
    Frame {
        reverse: true,
        ..forward(duration, start, target)
    }
}

/// A chest. In its first animation the lid opens and shuts; in the second it jumps open, and falls.
pub fn mo() -> Vec<u8> {
    const AJAR: u16 = 0;
    const OPEN: u16 = 1;
    let wood = Material::Planks;
    let mut chest = Object::default();
    add_block(&mut chest, [640, -560, 400], [600, 0, 360], wood);
    let first_lid_vertex = chest.vertices.len();
    add_block(&mut chest, [620, -800, 260], [640, -560, 400], wood);

    let mut model = Mo::new(Tmd::new(vec![chest]));
    let rest = model.rest_pose();
    // The sine and cosine of about 37 and 74 degrees, as numbers that every platform computes
    // alike.
    for (sine, cosine) in [(0.6, 0.8), (0.96, 0.28)] {
        let mut positions = vec![None; first_lid_vertex];
        for &point in &rest[first_lid_vertex..] {
            positions.push(Some(opened(point, sine, cosine)));
        }
        model.targets_mut().push(Target::new(positions).unwrap());
    }

    let swing = vec![
        forward(1024, &[], AJAR),
        forward(1024, &[AJAR], OPEN),
        backward(1024, &[AJAR], OPEN),
        backward(1024, &[], AJAR),
    ];
    let jump = vec![forward(1365, &[], AJAR), backward(2731, &[], OPEN)];
    *model.animations_mut() = vec![Animation { frames: swing }, Animation { frames: jump }];
    model.to_bytes().unwrap()
}

/// What colours a polygon of [`every_packet`].
#[derive(Clone, Copy, PartialEq)]
enum Paint {
    Plain,
    Textured,
    Gradient,
}

/// An opaque triangle and a semi-transparent quad. With a gradient, both have two sides.
fn triangle_and_quad(shading: Shading, paint: Paint) -> [Primitive; 2] {
    let red_step = if paint == Paint::Gradient { 50 } else { 0 };
    let corner = |index: usize| Corner {
        vertex: index as u16,
        normal: 0,
        colour: [40 + red_step * index as u8, 90, 120],
        uv: QUAD_UVS[index],
    };
    let triangle = Polygon {
        corners: Corners::Triangle(std::array::from_fn(corner)),
        shading,
        texture: (paint == Paint::Textured).then(|| Material::Banner.texture()),
        semi_transparent: false,
        double_sided: paint == Paint::Gradient,
    };
    let quad = Polygon {
        corners: Corners::Quad(std::array::from_fn(corner)),
        semi_transparent: true,
        ..triangle
    };
    [triangle, quad].map(Primitive::Polygon)
}

/// A TMD with a packet of every form: 20 polygons, 2 lines, 4 sprites, and one that is unknown.
pub fn every_packet() -> Vec<u8> {
    let mut primitives = Vec::new();
    for shading in [
        Shading::Flat,
        Shading::Gouraud,
        Shading::UnlitFlat,
        Shading::UnlitGouraud,
    ] {
        primitives.extend(triangle_and_quad(shading, Paint::Plain));
        primitives.extend(triangle_and_quad(shading, Paint::Textured));
        // Only lit polygons have a form of their own for a gradient.
        if shading.is_lit() {
            primitives.extend(triangle_and_quad(shading, Paint::Gradient));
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
            texture: Material::Banner.texture(),
            uv: [8, 8],
            size,
            semi_transparent: false,
        }));
    }

    let mut packets: Vec<_> = primitives.into_iter().map(Packet::from).collect();
    packets.push(Packet::new([1, 2, 0, 0xe1], b"unknown!").unwrap());
    let square = [(0, -200), (200, -200), (0, 0), (200, 0)];
    let object = Object {
        vertices: square.map(|(x, y)| SVector::new(x, y, 0)).into(),
        normals: vec![SVector::new(0, 0, -Fixed16::ONE.0)],
        packets,
        scale: 0,
    };
    Tmd::new(vec![object]).to_bytes().unwrap()
}
