use std::collections::HashMap;

use gamearc_kf2::area::Area;
use gamearc_kf2::gltf::Options;
use gamearc_kf2::{Tmd, Warning, t};
use gamearc_samples::kf2 as samples;
use serde_json::{Value, json};

use crate::glb::{Glb, index};
use crate::tables::with_member;

fn area_of(fdat: &[u8]) -> Area {
    Area::read(&t::Archive::parse(fdat).unwrap(), 0).unwrap()
}

/// The scene of `fdat`'s area with the sample's models, and its warnings but for the textures.
fn scene_of(fdat: &[u8]) -> (Glb, Vec<Warning>) {
    let files: HashMap<_, _> = samples::full_game_files().into_iter().collect();
    let tile_sets = t::Archive::parse(&files["CD/COM/RTMD.T"]).unwrap();
    let tile_set = Tmd::parse(tile_sets.get(0).unwrap().payload()).unwrap();
    let (glb, mut warnings) = area_of(fdat)
        .to_glb(
            Some(&tile_set),
            Some(&files["CD/COM/MO.T"]),
            &Options::new(),
        )
        .unwrap();
    warnings.retain(|warning| !matches!(warning, Warning::MissingTextures { .. }));
    (Glb::parse(&glb), warnings)
}

fn node<'a>(glb: &'a Glb, name: &str) -> &'a Value {
    let nodes = glb.json["nodes"].as_array().unwrap();
    nodes.iter().find(|node| node["name"] == name).expect(name)
}

fn numbers<const N: usize>(value: &Value, default: [f64; N]) -> [f64; N] {
    std::array::from_fn(|at| value[at].as_f64().unwrap_or(default[at]))
}

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

/// Where a node puts a point of its model, as a viewer computes it. Both are in the game's axes.
fn place(node: &Value, [x, y, z]: [i32; 3]) -> [i32; 3] {
    let scale = numbers(&node["scale"], [1.0])[0];
    let point = [x, -y, -z].map(|part| f64::from(part) * scale);
    let [axis @ .., w] = numbers(&node["rotation"], [0.0, 0.0, 0.0, 1.0]);
    let once = cross(axis, point);
    let twice = cross(axis, once);
    let origin = numbers(&node["translation"], [0.0; 3]);
    let moved = [0, 1, 2].map(|at| origin[at] + point[at] + 2.0 * (w * once[at] + twice[at]));
    let [x, y, z] = moved.map(|part| part.round() as i32);
    [x, -y, -z]
}

/// The way that a node's model faces, which on its own is toward -z.
fn facing(node: &Value) -> [i32; 3] {
    let origin = place(node, [0; 3]);
    let ahead = place(node, [0, 0, -100]);
    [0, 1, 2].map(|axis| (ahead[axis] - origin[axis]).signum())
}

fn with_record(fdat: &[u8], member: [usize; 2], offset: usize, record: &[u8]) -> Vec<u8> {
    with_member(fdat, member, |bytes| {
        bytes[offset..][..record.len()].copy_from_slice(record);
    })
}

fn with_cell(fdat: &[u8], [x, z]: [usize; 2], cell: [u8; 10]) -> Vec<u8> {
    with_record(fdat, [0, 0], (80 * z + x) * 10, &cell)
}

#[test]
fn records_of_the_us_release_land_where_the_game_puts_them() {
    let cell = [0xff, 0, 0, 0x3f, 0x8f, 0x2b, 0x5a, 0x01, 0x17, 0x90];
    let object = [2, 0x0d, 0x44, 0xff, 0x80, 0, 0, 4, 0, 7, 0xff, 7, 0, 0];
    let creature = [
        1, 0x10, 1, 0x1c, 0x2b, 0xff, 0xff, 2, 0, 6, 0, 1, 0, 4, 0, 0,
    ];
    let mut fdat = with_cell(&samples::full_fdat(), [40, 45], cell);
    // A tile gives its elevation even if it draws nothing.
    fdat = with_cell(&fdat, [68, 13], [255, 7, 0, 0, 0, 251, 100, 0, 0, 0]);
    fdat = with_record(&fdat, [1, 2], 2 * 24, &object);
    fdat = with_record(&fdat, [1, 1], 0, &creature);
    let (glb, warnings) = scene_of(&fdat);

    let tile = node(&glb, "tile 40,45 layer 2");
    assert_eq!(place(tile, [1024, -640, -1024]), [81920, -12160, 92160]);
    let object = node(&glb, "object 2 big grey door");
    assert_eq!(place(object, [0; 3]), [141_311, -12800, 28416]);
    assert_eq!(facing(object), [1, 0, 0]);
    let creature = node(&glb, "creature 0");
    assert_eq!(place(creature, [0; 3]), [89088, -11520, 57600]);
    assert_eq!(facing(creature), [-1, 0, -1]);

    // The sample has neither that shape nor that class.
    assert!(matches!(
        warnings[0],
        Warning::MissingModels {
            archive: "FDAT.T",
            ..
        }
    ));
    assert!(
        matches!(&warnings[1], Warning::MissingModels { archive: "RTMD.T", first, .. } if first == "shape 43")
    );
}

#[test]
fn quarter_turns_are_clockwise_from_above() {
    let (glb, _) = scene_of(&samples::full_fdat());
    for (name, expected) in [
        ("tile 44,31 layer 2", [1, 2]),
        ("tile 44,26 layer 2", [2, -1]),
        ("tile 38,26 layer 2", [-1, -2]),
        ("tile 38,31 layer 2", [-2, 1]),
    ] {
        let [centre_x, _, centre_z] = place(node(&glb, name), [0; 3]);
        let [x, _, z] = place(node(&glb, name), [1, 0, 2]);
        assert_eq!([x - centre_x, z - centre_z], expected);
    }
}

#[test]
fn the_walls_of_the_court_meet() {
    let (glb, _) = scene_of(&samples::full_fdat());
    // How many tiles have each outer corner of a wall's top, with the overlap taken away.
    let mut corners = HashMap::<_, usize>::new();
    for child in node(&glb, "layer 2")["children"].as_array().unwrap() {
        let tile = &glb.json["nodes"][index(child)];
        let mut own = Vec::new();
        for primitive in glb.json["meshes"][index(&tile["mesh"])]["primitives"]
            .as_array()
            .unwrap()
        {
            for [x, y, z] in glb.corners(primitive, &primitive["attributes"]["POSITION"]) {
                let [x, y, z] = [x, -y, -z].map(|part| part as i32);
                if y == -1500 && x.abs() == 1034 && z.abs() == 1034 {
                    own.push(place(tile, [x.signum() * 1024, y, z.signum() * 1024]));
                }
            }
        }
        own.sort_unstable();
        own.dedup();
        for corner in own {
            *corners.entry(corner).or_default() += 1;
        }
    }
    // Only the court's four corners and the two sides of its gate belong to one tile.
    assert_eq!(corners.len(), 26);
    assert_eq!(corners.values().filter(|&&tiles| tiles == 1).count(), 6);
}

#[test]
fn the_scene_has_a_node_for_everything_and_a_mesh_for_each_model() {
    let (glb, warnings) = scene_of(&samples::full_fdat());
    assert!(warnings.is_empty());
    assert_eq!(
        node(&glb, "area 0 Western Shore")["scale"],
        json!([0.001, 0.001, 0.001])
    );
    let groups = ["layer 1", "layer 2", "objects", "creatures", "effects"];
    let counts = groups.map(|name| node(&glb, name)["children"].as_array().unwrap().len());
    assert_eq!(counts, [1, 42, 7, 4, 2]);
    // Six shapes, five objects, two creatures and the flame.
    assert_eq!(glb.json["meshes"].as_array().unwrap().len(), 14);
    assert_eq!(
        node(&glb, "creature 0 Sigill")["scale"],
        json!([2.0, 2.0, 2.0])
    );
    assert_eq!(node(&glb, "creature 4 hit box")["mesh"], Value::Null);
    assert_eq!(
        place(node(&glb, "effect 2"), [0; 3]),
        [87040, -12720, 60416]
    );

    let chest = node(&glb, "object 2 wooden chest body");
    assert_eq!(place(chest, [0; 3])[1], -128 * 106);
    assert_eq!(chest["extras"]["contains_object"], 3);
    assert_eq!(chest["extras"]["cell_x"], 43);
    assert_eq!(node(&glb, "object 4 Gold Coin")["extras"]["gold"], 300);
    assert_eq!(facing(node(&glb, "object 4 Gold Coin")), [0, 0, 1]);
}

#[test]
fn the_offsets_of_triggers_and_attached_creatures_are_no_position() {
    let (glb, _) = scene_of(&samples::full_fdat());
    let trigger = node(&glb, "object 5 loading trigger");
    assert_eq!(place(trigger, [0; 3]), [41 * 2048, -11520, 26 * 2048]);
    assert_eq!(trigger["mesh"], Value::Null);
    assert_eq!(trigger["extras"]["loads_area"], 1);
    assert_eq!(trigger["extras"]["loads_textures"], Value::Null);

    let part = node(&glb, "creature 3 Green Slime");
    assert_eq!(place(part, [0; 3]), [82944, -11520, 58368]);
    assert_eq!(facing(part), [0, 0, 1]);
    assert_eq!(part["extras"]["attached_to_creature"], 1);
}

#[test]
fn an_item_turns_about_z_then_x_then_y() {
    // Its yaw is 1024, and a quarter turn is 16.
    let turned = |angles: [u8; 3]| {
        let mut fdat = with_record(&samples::full_fdat(), [1, 2], 3 * 24 + 0x12, &angles);
        fdat = with_record(&fdat, [1, 2], 3 * 24 + 6, &[0, 4]);
        let (glb, _) = scene_of(&fdat);
        let dagger = node(&glb, "object 3 Dagger");
        let origin = place(dagger, [0; 3]);
        let point = place(dagger, [1, 2, 3]);
        [0, 1, 2].map(|axis| point[axis] - origin[axis])
    };
    assert_eq!(turned([255, 255, 255]), [-3, 2, 1]);
    assert_eq!(turned([255, 32, 255]), [1, 2, 3]);
    assert_eq!(turned([255, 16, 255]), [3, 2, -1]);
    assert_eq!(turned([16, 32, 255]), [1, -3, 2]);
    assert_eq!(turned([255, 32, 16]), [-2, 1, 3]);
    assert_eq!(turned([16, 48, 16]), [-1, -3, -2]);
}

#[test]
fn a_thing_outside_the_grid_is_told() {
    let fdat = with_record(&samples::full_fdat(), [1, 2], 2, &[80]);
    let (_, warnings) = scene_of(&fdat);
    assert!(
        matches!(&warnings[0], Warning::OutsideGrid { first, .. } if first.contains("object 0"))
    );
}
