//! The tiles and models of the sample area.

use gamearc_kf2::tmd::{Corner, Corners, Object, Polygon, Primitive, Variant};
use gamearc_kf2::{Fixed16, Mo, SVector, Tmd};

use super::models::{add_block, add_quad};
use super::pictures::Material;

/// How far a shape reaches from its centre. As in the game, neighbours overlap a little.
const EDGE: i16 = 1034;
const WALL_FACE: i16 = 700;
const WALL_TOP: i16 = -1500;

/// The objects of the tile set. The walls and stairs are lopsided, so that a wrong turn shows.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Floor,
    NorthWall,
    NorthEastCorner,
    /// A floor that is four steps of elevation thick.
    Terrace,
    StairsUpNorth,
    /// A floor on posts that are sixteen steps of elevation long.
    Gallery,
}

/// Adds the top and sides of a box, given by its least and greatest x, y and z.
fn add_box(object: &mut Object, least: [i16; 3], greatest: [i16; 3], lid: Material) {
    let [west, top, south] = least;
    let [east, bottom, north] = greatest;
    let ring =
        |y| [[west, south], [east, south], [east, north], [west, north]].map(|[x, z]| [x, y, z]);
    let upper = ring(top);
    let lower = ring(bottom);
    add_quad(object, [upper[3], upper[2], upper[0], upper[1]], lid);
    if top == bottom {
        return;
    }
    for left in 0..4 {
        let right = (left + 1) % 4;
        let side = [upper[left], upper[right], lower[left], lower[right]];
        add_quad(object, side, Material::Stone);
    }
}

fn slab(thickness: i16, lid: Material) -> Object {
    let mut slab = Object::default();
    add_box(&mut slab, [-EDGE, 0, -EDGE], [EDGE, thickness, EDGE], lid);
    slab
}

pub(super) fn tile_set() -> Vec<u8> {
    let floor = slab(0, Material::Floor);
    let far_foot = [EDGE, 0, EDGE];
    let mut wall = floor.clone();
    add_box(
        &mut wall,
        [-EDGE, WALL_TOP, WALL_FACE],
        far_foot,
        Material::Roof,
    );
    let mut corner = wall.clone();
    add_box(
        &mut corner,
        [WALL_FACE, WALL_TOP, -EDGE],
        [EDGE, 0, WALL_FACE],
        Material::Roof,
    );

    let mut stairs = Object::default();
    for step in 0..4 {
        let south = -EDGE + step * EDGE / 2;
        let least = [-EDGE, -128 * (step + 1), south];
        add_box(
            &mut stairs,
            least,
            [EDGE, 0, south + EDGE / 2],
            Material::Stone,
        );
    }
    let mut gallery = slab(160, Material::Planks);
    for [x, z] in [[-900, -900], [700, -900], [-900, 700], [700, 700]] {
        add_box(
            &mut gallery,
            [x, 160, z],
            [x + 200, 2048, z + 200],
            Material::Stone,
        );
    }

    let terrace = slab(512, Material::Stone);
    let shapes = vec![floor, wall, corner, terrace, stairs, gallery];
    let tile_set = Tmd::new(shapes).with_variant(Variant::Rtmd);
    tile_set.to_bytes().unwrap()
}

fn model_of(objects: Vec<Object>) -> Vec<u8> {
    Mo::new(Tmd::new(objects)).to_bytes().unwrap()
}

pub(super) fn post() -> Vec<u8> {
    let mut post = Object::default();
    add_block(&mut post, [110, -1200, 110], [60, 0, 60], Material::Planks);
    model_of(vec![post])
}

/// A lump with a banner on its front, which is toward -z.
pub(super) fn slime() -> Vec<u8> {
    let mut slime = Object::default();
    add_block(&mut slime, [200, -700, 200], [380, 0, 380], Material::Roof);
    let face = [
        [-170, -620, -230],
        [170, -620, -230],
        [-170, -100, -370],
        [170, -100, -370],
    ];
    add_quad(&mut slime, face, Material::Banner);
    model_of(vec![slime])
}

/// Three frames, each an orange triangle that faces -z.
pub(super) fn flame() -> Vec<u8> {
    let frame = |lean: i16| {
        let corner = |vertex: u16| Corner {
            vertex,
            colour: [255, 190, 40],
            ..Corner::default()
        };
        let triangle = Polygon::new(Corners::Triangle([0, 1, 2].map(corner)));
        let points = [(lean, -800), (240, 0), (-240, 0)];
        Object {
            vertices: points.map(|(x, y)| SVector::new(x, y, 0)).into(),
            normals: vec![SVector::new(0, 0, -Fixed16::ONE.0)],
            packets: vec![Primitive::Polygon(triangle).into()],
            scale: 0,
        }
    };
    model_of([0, -60, 60].map(frame).into())
}
