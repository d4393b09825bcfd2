//! Files that other programs wrote.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs;

use gamearc_kf2::t::{self, Checksum};
use gamearc_kf2::tmd::{Object, Packet, Primitive, Variant};
use gamearc_kf2::{Error, Kind, Mo, Picture, Rtim, SVector, Tim, Tmd, mix};
use gamearc_samples::testing::{corpus, sha256, tsv};

/// A line of expected values, by column.
type Row = BTreeMap<String, String>;

pub fn read(path: &str) -> Vec<u8> {
    fs::read(corpus().join("ps1").join(path)).unwrap()
}

pub fn table(path: &str) -> Vec<Row> {
    tsv(&corpus().join("ps1").join(path))
}

#[track_caller]
pub fn assert_column(row: &Row, column: &str, found: impl Display) {
    assert_eq!(found.to_string(), row[column], "{column} of {row:?}");
}

fn joined(values: [i16; 3]) -> String {
    values.map(|value| value.to_string()).join(",")
}

fn assert_picture_matches(row: &Row, picture: Picture<'_>) {
    assert_column(row, "depth", picture.depth().bits());
    assert_column(row, "width", picture.width());
    assert_column(row, "height", picture.height());
    assert_column(row, "vram_x", picture.pixels().rect().x);
    assert_column(row, "vram_y", picture.pixels().rect().y);
    if let Some(palettes) = picture.palettes() {
        assert_column(row, "clut_x", palettes.rect().x);
        assert_column(row, "clut_y", palettes.rect().y);
    } else {
        assert_column(row, "clut_x", "-");
        assert_column(row, "clut_y", "-");
    }
    assert_column(row, "clut_count", picture.palette_count());
    assert_column(
        row,
        "rgba8_sha256",
        sha256(picture.to_image().unwrap().rgba()),
    );
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn pictures_match_and_rewrite() {
    for row in table("tim/expected.tsv") {
        let name = &row["file"];
        let file = read(&format!("tim/{name}"));
        let mut tim = Tim::parse(&file).unwrap();
        assert_picture_matches(&row, tim.picture());
        assert!(tim.to_bytes() == file, "{name}");

        let mix = mix::Archive::parse(&file).unwrap();
        assert_column(&row, "tim_bytes", mix.get(0).unwrap().bytes().len());
        let pictures = if name == "playground_dino.tim" { 6 } else { 1 };
        assert_eq!(mix.entries().len(), pictures, "{name}");
        assert!(crate::mix::repack(&mix) == file, "{name}");

        let image = tim.picture().to_image().unwrap();
        let warnings = tim.replace_image(0, &image).unwrap();
        assert!(warnings.is_empty(), "{name}: {warnings:?}");
        assert!(
            tim.to_bytes() == file,
            "{name} changed when its own picture was put back"
        );
    }
}

fn assert_vertices_match(row: &Row, objects: &[Object]) {
    let vertices = objects.iter().flat_map(|object| object.vertices.clone());
    let vertices: Vec<_> = vertices.map(SVector::xyz).collect();
    let normals: usize = objects.iter().map(|object| object.normals.len()).sum();
    assert_column(row, "vertices", vertices.len());
    assert_column(row, "normals", normals);

    let along = |axis: usize| vertices.iter().map(move |vertex| vertex[axis]);
    let least = [0, 1, 2].map(|axis| along(axis).min().unwrap());
    let most = [0, 1, 2].map(|axis| along(axis).max().unwrap());
    assert_column(row, "bbox_min", joined(least));
    assert_column(row, "bbox_max", joined(most));
}

fn assert_packets_match(row: &Row, objects: &[Object]) {
    let mut modes = BTreeMap::<u8, usize>::new();
    let mut triangles = 0;
    let mut index_sum = 0;
    for packet in objects.iter().flat_map(|object| &object.packets) {
        let Some(Primitive::Polygon(polygon)) = packet.primitive() else {
            panic!("{}: {packet:?}", row["file"])
        };
        *modes.entry(packet.mode()).or_default() += 1;
        triangles += polygon.corners.len() - 2;
        for (corner, factor) in polygon.corners.iter().zip(1..) {
            index_sum += factor * usize::from(corner.vertex);
        }
        let encoded = Packet::from(Primitive::Polygon(polygon));
        assert_eq!(encoded.primitive(), packet.primitive(), "{}", row["file"]);
    }
    assert_column(row, "primitives", modes.values().sum::<usize>());
    assert_column(row, "triangles", triangles);
    assert_column(row, "index_sum", index_sum);
    let histogram: Vec<_> = modes
        .iter()
        .map(|(mode, count)| format!("{mode:02x}:{count}"))
        .collect();
    assert_column(row, "mode_histogram", histogram.join(","));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn models_match_and_rewrite() {
    for row in table("tmd/expected.tsv") {
        let name = &row["file"];
        let file = read(&format!("tmd/{name}"));
        assert_eq!(Kind::detect(&file), Some(Kind::Tmd), "{name}");
        if row["objects"] == "ERROR" {
            assert!(matches!(Tmd::parse(&file), Err(Error::RamAddresses)));
            continue;
        }
        let tmd = Tmd::parse(&file).unwrap();
        assert_column(&row, "objects", tmd.objects().len());
        assert_vertices_match(&row, tmd.objects());
        assert_packets_match(&row, tmd.objects());

        assert!(tmd.to_bytes().unwrap() == file, "{name}");
        let prepared = tmd.clone().with_variant(Variant::Rtmd).to_bytes().unwrap();
        assert!(
            Tmd::parse(&prepared).unwrap().objects() == tmd.objects(),
            "{name}"
        );
    }
}

/// Decodes an entry's payload and builds it anew from its parts, so that nothing can be copied.
fn rebuilt_payload(entry: t::Entry<'_>) -> Vec<u8> {
    let payload = entry.payload();
    let anew = |tmd: &Tmd| Tmd::new(tmd.objects().to_vec()).with_variant(tmd.variant());
    match entry.kind() {
        Kind::Tim => Tim::parse(payload).unwrap().to_bytes(),
        Kind::Rtim => {
            let blocks = Rtim::parse(payload).unwrap().blocks().to_vec();
            Rtim::new(blocks).to_bytes().unwrap()
        }
        Kind::Tmd | Kind::Rtmd => anew(&Tmd::parse(payload).unwrap()).to_bytes().unwrap(),
        Kind::Mo => {
            let old = Mo::parse(payload).unwrap();
            assert_eq!(old.to_bytes().unwrap(), payload);
            let mut new = Mo::new(anew(old.tmd()));
            *new.animations_mut() = old.animations().to_vec();
            *new.targets_mut() = old.targets().to_vec();
            new.to_bytes().unwrap()
        }
        _ => payload.to_vec(),
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn archive_matches_and_is_rebuilt_from_decoded_payloads() {
    let file = read("kf2/MADEUP.T");
    let archive = t::Archive::parse(&file).unwrap();
    let rows = table("kf2/expected.tsv");
    assert!(archive.verify().is_ok());
    assert_eq!(archive.slot_count(), rows.len());

    let mut rebuilt = t::Builder::new();
    for (entry, row) in archive.entries().zip(&rows) {
        assert_column(row, "start_sector", entry.offset() / t::SECTOR);
        assert_column(row, "sectors", entry.bytes().len() / t::SECTOR);
        assert_column(row, "payload_bytes", entry.payload().len());
        assert_eq!(
            entry.kind().to_string().trim_start_matches("sized "),
            row["kind"].trim_end_matches(" static")
        );
        if !entry.is_empty() {
            assert_eq!(entry.checksum(), Checksum::Valid);
            assert_column(row, "payload_sha256", sha256(entry.payload()));
            assert_column(
                row,
                "checksum",
                format!("{:08x}", t::checksum(entry.bytes())),
            );
        }
        rebuilt.push(rebuilt_payload(entry));
    }
    assert!(rebuilt.finish().unwrap().0 == file);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn poses_match() {
    let archive = t::Archive::parse(read("kf2/MADEUP.T")).unwrap();
    let model = Mo::parse(archive.get(5).unwrap().bytes()).unwrap();
    for row in table("kf2/expected_poses.tsv") {
        let pose = model.pose(0, row["phase"].parse().unwrap()).unwrap();
        assert_eq!(pose.len(), 4);
        for (index, vertex) in pose.into_iter().enumerate() {
            assert_column(&row, &format!("v{index}"), joined(vertex));
        }
    }
    #[cfg(feature = "gltf")]
    crate::gltf::assert_animations_match(&model);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn other_games_files_are_not_claimed() {
    for folder in ["kfc", "rff"].map(|name| corpus().join(name)) {
        for file in gamearc_core::fs::files_below(&folder).unwrap() {
            let bytes = fs::read(folder.join(&file)).unwrap();
            assert_eq!(Kind::detect(&bytes), None, "{}", file.display());
        }
    }
}
