//! A game whose tables have their real sizes. Records are written by their offsets, and not through
//! the library's structs, so that the two check each other.

use gamearc_kf2::mix::Layout;

use super::behaviours;
use super::containers::{archive_of, mix_of};
use super::pictures::rtim_with_compass;
use super::scenery::{self, Shape};
use super::{area_rtim, executable, game_files, mo, model_pack, sizeless_mix, static_mo, tim, tmd};
use crate::Rng;

const GROUND: u8 = 90;
const TERRACE: u8 = GROUND + 4;
const GALLERY: u8 = GROUND + 16;

/// Each shape of the tile set has the collision shape that is this much higher.
const FIRST_COLLISION_SHAPE: u8 = 20;
const SOLID_ROCK: u8 = 63;

const DAGGER: u16 = 0;
const GOLD_COIN: u16 = 70;
const CHEST: u16 = 121;
const DOOR: u16 = 125;
const TOWER: u16 = 128;
const TRIGGER: u16 = 240;
const TORCH: u16 = 279;

/// `count` records of `len` bytes of noise, so that a byte that an edit loses is noticed.
fn noise(count: usize, len: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::new((count * len) as u64);
    (0..count).map(|_| rng.bytes(len)).collect()
}

fn put_halfwords(record: &mut [u8], offset: usize, values: &[u16]) {
    for (index, value) in values.iter().enumerate() {
        record[offset + 2 * index..][..2].copy_from_slice(&value.to_le_bytes());
    }
}

fn database() -> Vec<u8> {
    let mut classes = noise(320, 24);
    for class in &mut classes {
        class[..2].copy_from_slice(&[255, 0]);
    }
    for (id, behaviour, kind) in [
        (DAGGER, 64, 16),
        (GOLD_COIN, 64, 32),
        (CHEST, 8, 0),
        (DOOR, 3, 0),
        (TRIGGER, 224, 0),
    ] {
        classes[usize::from(id)][..2].copy_from_slice(&[behaviour, kind]);
    }

    let mut weapons = noise(18, 68);
    weapons[0][3..5].fill(255);
    put_halfwords(&mut weapons[0], 0x06, &[39, 6, 14, 0, 0, 0, 0, 0]);
    put_halfwords(&mut weapons[0], 0x1a, &[850]);
    weapons.push(vec![0; 8]);
    let mut armour = noise(64, 32);
    put_halfwords(&mut armour[0], 0x02, &[14, 4, 2, 0, 0, 1, 0, 1, 0]);
    let mut levels = noise(100, 12);
    put_halfwords(&mut levels[0], 0, &[50, 30, 20, 20, 50, 0]);
    put_halfwords(&mut levels[1], 0, &[57, 34, 1, 1, 110, 0]);
    let mut spells = noise(64, 26);
    put_halfwords(&mut spells[7], 0x06, &[0, 0, 0, 0, 55, 0, 0, 0, 3]);

    let lighting = noise(64, 44);
    let sounds = super::sound::effects();
    let tables = [classes, weapons, armour, levels, spells, lighting, sounds];
    let mut members: Vec<_> = tables.iter().map(|records| records.concat()).collect();
    members.push(model_pack());
    members.push(mix_of(Layout::ModelPack, [scenery::flame()]));
    mix_of(Layout::Sized, members)
}

/// A walled court of 7 by 6 cells in layer 2, with a terrace, and a gallery in layer 1.
fn grid() -> Vec<u8> {
    let (west, east) = (38, 44);
    let (south, north) = (26, 31);
    let mut grid = [255, 0, 0, SOLID_ROCK, 0].repeat(2 * 80 * 80);
    let mut put = |x: usize, z: usize, layer: usize, shape: Shape, elevation: u8, turns: u8| {
        let at = (80 * z + x) * 10 + (layer - 1) * 5;
        let collision_shape = FIRST_COLLISION_SHAPE + shape as u8;
        grid[at..at + 4].copy_from_slice(&[shape as u8, elevation, turns, collision_shape]);
    };
    for z in south..=north {
        for x in west..=east {
            put(x, z, 2, Shape::Floor, GROUND, 0);
        }
        put(east, z, 2, Shape::NorthWall, GROUND, 1);
        put(west, z, 2, Shape::NorthWall, GROUND, 3);
    }
    for x in west..=east {
        put(x, north, 2, Shape::NorthWall, GROUND, 0);
        put(x, south, 2, Shape::NorthWall, GROUND, 2);
    }
    put(east, north, 2, Shape::NorthEastCorner, GROUND, 0);
    put(east, south, 2, Shape::NorthEastCorner, GROUND, 1);
    put(west, south, 2, Shape::NorthEastCorner, GROUND, 2);
    put(west, north, 2, Shape::NorthEastCorner, GROUND, 3);
    put(41, south, 2, Shape::Floor, GROUND, 0);

    for x in 40..=42 {
        put(x, 30, 2, Shape::Terrace, TERRACE, 0);
    }
    put(41, 29, 2, Shape::StairsUpNorth, GROUND, 0);
    put(39, 30, 2, Shape::StairsUpNorth, GROUND, 1);
    put(43, 30, 1, Shape::Gallery, GALLERY, 0);
    grid
}

/// A floor of 3 by 3 cells in layer 2, around the spot that the court's trigger leads to.
fn landing_grid() -> Vec<u8> {
    let mut grid = [255, 0, 0, SOLID_ROCK, 0].repeat(2 * 80 * 80);
    for z in 69..=71 {
        for x in 11..=13 {
            let tile = [Shape::Floor as u8, 95, 0, FIRST_COLLISION_SHAPE];
            grid[(80 * z + x) * 10 + 5..][..4].copy_from_slice(&tile);
        }
    }
    grid
}

/// The offsets of 256 collision shapes, of which the area has seven, and then noise for each.
fn collision_shapes() -> Vec<u8> {
    let mut table = vec![0; 512];
    for shape in (FIRST_COLLISION_SHAPE..FIRST_COLLISION_SHAPE + 6).chain([SOLID_ROCK]) {
        let offset = table.len() as u16;
        put_halfwords(&mut table, 2 * usize::from(shape), &[offset]);
        table.extend(Rng::new(shape.into()).bytes(16));
    }
    table
}

/// A class with each of these models and scales. The third is attached to another creature.
fn creature_classes() -> Vec<u8> {
    let used = [(0, 4096), (2, 8192), (0, 2048), (254, 4096)];
    let mut classes = noise(40, 120);
    for class in &mut classes {
        class[0] = 255;
        class[0x34..0x38].fill(0);
        class[0x38..].fill(255);
    }
    for (class, (model, scale)) in classes.iter_mut().zip(used) {
        class[0] = model;
        put_halfwords(class, 0x32, &[scale]);
    }
    put_halfwords(&mut classes[1], 0x1a, &[150]);
    let experience_defence_and_gold = [7, 50, 50, 20, 100, 30, 30, 30, 100, 11];
    put_halfwords(&mut classes[1], 0x1e, &experience_defence_and_gold);
    classes[2][0x34] = 0x10;
    behaviours::append(classes, &behaviours::of_court())
}

/// A Reik, a Tarn that summons it, and Celffy Foss, who talks.
fn landing_population() -> [Vec<u8>; 4] {
    let mut classes = vec![vec![255; 120]; 40];
    for (class, model) in classes.iter_mut().zip([11, 33, 64]) {
        class[..0x38].fill(0);
        class[0] = model;
        put_halfwords(class, 0x1a, &[80]);
        put_halfwords(class, 0x32, &[4096]);
    }
    let classes = behaviours::append(classes, &behaviours::of_landing());
    let mut creatures = vec![255; 200 * 16];
    creatures[..16].copy_from_slice(&[0, 0, 0, 71, 12, 255, 255, 2, 0, 0, 0, 4, 0, 4, 0, 0]);

    // A door that copies the cell (2, 3) over (13, 70).
    let mut objects = vec![255; 350 * 24];
    objects[..3].copy_from_slice(&[2, 70, 13]);
    put_halfwords(&mut objects, 4, &[DOOR, 0, 1024, 1024, 0]);
    objects[0x11..0x15].copy_from_slice(&[13, 70, 2, 3]);
    [classes, creatures, objects, vec![255; 128 * 16]]
}

fn creatures() -> Vec<u8> {
    let creature = |class: u8, [x, z]: [u8; 2], yaw: u16, dz: u16| {
        let mut record = vec![1, class, 1, z, x, 255, 255, 2];
        record.resize(16, 0);
        put_halfwords(&mut record, 8, &[yaw, dz, 1024, 0]);
        record
    };
    let mut creatures = vec![vec![255; 16]; 200];
    creatures[0] = creature(1, [43, 28], 1536, 256);
    creatures[1] = creature(0, [39, 28], 2560, 1024);
    creatures[3] = creature(2, [40, 28], 777, 1);
    creatures[4] = creature(3, [41, 27], 0, 1024);
    creatures.concat()
}

fn objects() -> Vec<u8> {
    let object = |id: u16, layer: u8, [x, z]: [u8; 2], yaw: u16, arguments: &[u8]| {
        let mut record = vec![255; 24];
        record[..3].copy_from_slice(&[layer, z, x]);
        put_halfwords(&mut record, 4, &[id, yaw, 1024, 1024, 0]);
        record[0x12..][..arguments.len()].copy_from_slice(arguments);
        record
    };
    let mut objects = vec![vec![255; 24]; 350];
    objects[0] = object(TOWER, 2, [41, 30], 2048, &[]);
    put_halfwords(&mut objects[1], 4, &[0x00ff]);
    objects[2] = object(CHEST, 1, [43, 30], 2048, &[3, 0]);
    objects[3] = object(DAGGER, 2, [42, 28], 0, &[4, 8, 2]);
    objects[4] = object(GOLD_COIN, 2, [42, 30], 0, &[44, 1]);
    objects[5] = object(TRIGGER, 2, [41, 26], 0, &[1, 1, 255, 2, 1]);
    objects[5][0x10..0x12].copy_from_slice(&[1, 2]);
    put_halfwords(&mut objects[5], 8, &[70, 12, 95]);
    objects[6] = object(TORCH, 2, [40, 29], 0, &[]);
    objects[7] = object(TORCH, 2, [42, 29], 0, &[]);
    objects.concat()
}

fn effects() -> Vec<u8> {
    let mut effects = vec![vec![255; 16]; 128];
    for (index, x) in [(0, 40), (2, 42)] {
        effects[index][..7].copy_from_slice(&[0, 0, 3, 2, 2, 29, x]);
        put_halfwords(&mut effects[index], 0x0a, &[1024, 1024, -1200i16 as u16]);
    }
    effects.concat()
}

/// An `FDAT.T` with every table at its real size, a walled court as area 0 and a small landing as
/// area 1. Weapon 0 has a reach of 850.
pub fn full_fdat() -> Vec<u8> {
    let population = [creature_classes(), creatures(), objects(), effects()];
    archive_of([
        (0, mix_of(Layout::Sized, [grid(), collision_shapes()])),
        (1, mix_of(Layout::Sized, population)),
        (
            3,
            mix_of(Layout::Sized, [landing_grid(), collision_shapes()]),
        ),
        (4, mix_of(Layout::Sized, landing_population())),
        (47, rtim_with_compass()),
        (48, database()),
        (49, mo()),
        (69, Vec::new()),
    ])
}

/// The files of [`game_files`], with [`full_fdat`] the tiles and models of its areas, pictures
/// of text, the US title screen and `GAME.EXE`.
pub fn full_game_files() -> Vec<(&'static str, Vec<u8>)> {
    let object_slot = |id: u16| 128 + usize::from(id);
    let models = archive_of([
        (0, scenery::slime()),
        (2, scenery::slime()),
        (11, scenery::slime()),
        (object_slot(DAGGER), scenery::post()),
        (object_slot(GOLD_COIN), mo()),
        (object_slot(CHEST), mo()),
        (object_slot(DOOR), scenery::post()),
        (object_slot(TOWER), static_mo()),
        (object_slot(TORCH), scenery::post()),
    ]);
    let mut files = game_files();
    for (path, bytes) in &mut files {
        match *path {
            "CD/COM/FDAT.T" => *bytes = full_fdat(),
            "CD/COM/MO.T" => bytes.clone_from(&models),
            "CD/COM/RTMD.T" => *bytes = archive_of([0, 1].map(|area| (area, scenery::tile_set()))),
            "CD/COM/RTIM.T" => *bytes = archive_of([0, 1].map(|area| (area, area_rtim()))),
            "CD/COM/ITEM.T" => {
                let pictures = [1, 242, 360].map(|slot| (slot, tim()));
                *bytes = archive_of([(0, tmd())].into_iter().chain(pictures));
            }
            _ => {}
        }
    }
    files.extend([
        ("CD/COM/TALK.T", archive_of([(20, tim()), (21, tim())])),
        ("GAME.EXE", executable()),
        ("OP/OPU.D", sizeless_mix()),
    ]);
    files
}
