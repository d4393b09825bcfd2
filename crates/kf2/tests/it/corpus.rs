//! Files that other programs wrote.

use std::collections::BTreeMap;
use std::fs;

use gamearc_kf2::t::{self, Checksum};
use gamearc_kf2::tmd::{Packet, Primitive, Variant};
use gamearc_kf2::{Error, Kind, Mo, Rtim, Tim, Tmd, mix};
use gamearc_samples::testing::{corpus, sha256, tsv};

pub fn read(path: &str) -> Vec<u8> {
    fs::read(corpus().join("ps1").join(path)).unwrap()
}

fn table(path: &str) -> Vec<BTreeMap<String, String>> {
    tsv(&corpus().join("ps1").join(path))
}

fn joined(values: impl IntoIterator<Item = impl ToString>) -> String {
    values
        .into_iter()
        .map(|value| value.to_string())
        .collect::<Vec<_>>()
        .join(",")
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn pictures_match_and_rewrite() {
    for row in table("tim/expected.tsv") {
        let (name, file) = (&row["file"], read(&format!("tim/{}", row["file"])));
        let mut tim = Tim::parse(&file).unwrap();
        let (picture, mix) = (tim.picture(), mix::Archive::parse(&file).unwrap());
        let (at, image) = (picture.pixels().rect(), picture.to_image().unwrap());
        let found = [
            picture.depth().bits(),
            picture.width(),
            picture.height(),
            at.x.into(),
            at.y.into(),
        ];
        assert_eq!(
            joined(found),
            joined(["depth", "width", "height", "vram_x", "vram_y"].map(|key| &row[key])),
            "{name}"
        );
        let palette_at = picture.palettes().map_or("-,-".into(), |block| {
            joined([block.rect().x, block.rect().y])
        });
        assert_eq!(
            palette_at,
            joined([&row["clut_x"], &row["clut_y"]]),
            "{name}"
        );
        assert_eq!(
            picture.palette_count().to_string(),
            row["clut_count"],
            "{name}"
        );
        assert_eq!(sha256(image.rgba()), row["rgba8_sha256"], "{name}");
        assert_eq!(
            mix.get(0).unwrap().bytes().len().to_string(),
            row["tim_bytes"],
            "{name}"
        );
        assert_eq!(
            mix.entries().len(),
            if name == "playground_dino.tim" { 6 } else { 1 },
            "{name}"
        );
        assert!(
            crate::mix::repack(&mix) == file && tim.to_bytes() == file,
            "{name}"
        );
        tim.replace_image(0, &image).unwrap();
        assert!(
            tim.to_bytes() == file,
            "{name} changed when its own picture was put back"
        );
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn models_match_and_rewrite() {
    for row in table("tmd/expected.tsv") {
        let (name, file) = (&row["file"], read(&format!("tmd/{}", row["file"])));
        assert_eq!(Kind::detect(&file), Some(Kind::Tmd), "{name}");
        if row["objects"] == "ERROR" {
            assert!(matches!(Tmd::parse(&file), Err(Error::RamAddresses)));
            continue;
        }
        let tmd = Tmd::parse(&file).unwrap();
        let objects = tmd.objects();
        let vertices: Vec<_> = objects
            .iter()
            .flat_map(|object| &object.vertices)
            .map(|vertex| vertex.xyz())
            .collect();
        let (mut modes, mut triangles, mut index_sum) = (BTreeMap::new(), 0, 0);
        for packet in objects.iter().flat_map(|object| &object.packets) {
            let Some(Primitive::Polygon(polygon)) = packet.primitive() else {
                panic!("{name}: {packet:?}")
            };
            *modes.entry(packet.mode()).or_insert(0) += 1;
            triangles += polygon.corners.len() - 2;
            index_sum += polygon
                .corners
                .iter()
                .zip(1..)
                .map(|(corner, at)| at * usize::from(corner.vertex))
                .sum::<usize>();
            assert_eq!(
                Packet::from(Primitive::Polygon(polygon)).primitive(),
                packet.primitive(),
                "{name}"
            );
        }
        let normals = objects.iter().map(|object| object.normals.len()).sum();
        let counts = [
            objects.len(),
            vertices.len(),
            normals,
            modes.values().sum(),
            triangles,
            index_sum,
        ];
        let keys = [
            "objects",
            "vertices",
            "normals",
            "primitives",
            "triangles",
            "index_sum",
        ];
        assert_eq!(joined(counts), joined(keys.map(|key| &row[key])), "{name}");
        assert_eq!(
            joined(
                modes
                    .iter()
                    .map(|(mode, count)| format!("{mode:02x}:{count}"))
            ),
            row["mode_histogram"]
        );
        let bound = |pick: fn(i16, i16) -> i16| {
            [0, 1, 2].map(|axis| vertices.iter().map(|at| at[axis]).reduce(pick).unwrap())
        };
        assert_eq!(
            [&joined(bound(i16::min)), &joined(bound(i16::max))],
            [&row["bbox_min"], &row["bbox_max"]]
        );

        assert!(tmd.to_bytes().unwrap() == file, "{name}");
        let prepared = tmd.clone().with_variant(Variant::Rtmd).to_bytes().unwrap();
        assert!(
            Tmd::parse(&prepared).unwrap().objects() == objects,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn archive_matches_and_is_rebuilt_from_decoded_payloads() {
    let file = read("kf2/MADEUP.T");
    let (archive, rows) = (t::Archive::parse(&file).unwrap(), table("kf2/expected.tsv"));
    assert!(archive.verify().is_ok() && archive.slot_count() == rows.len());
    let mut rebuilt = t::Builder::new();
    for (entry, row) in archive.entries().zip(rows) {
        let found = [
            entry.offset() / t::SECTOR,
            entry.bytes().len() / t::SECTOR,
            entry.payload().len(),
        ];
        assert_eq!(
            joined(found),
            joined(["start_sector", "sectors", "payload_bytes"].map(|key| &row[key]))
        );
        assert_eq!(
            entry.kind().to_string().trim_start_matches("sized "),
            row["kind"].trim_end_matches(" static")
        );
        let payload = entry.payload();
        if !entry.is_empty() {
            assert_eq!(
                (entry.checksum(), &sha256(payload)),
                (Checksum::Valid, &row["payload_sha256"])
            );
            assert_eq!(
                format!("{:08x}", t::checksum(entry.bytes())),
                row["checksum"]
            );
        }
        // Built anew from their parts, so that nothing can be copied from the source.
        let anew = |tmd: &Tmd| Tmd::new(tmd.objects().to_vec()).with_variant(tmd.variant());
        rebuilt.push(match entry.kind() {
            Kind::Tim => Tim::parse(payload).unwrap().to_bytes(),
            Kind::Rtim => Rtim::new(Rtim::parse(payload).unwrap().blocks().to_vec())
                .to_bytes()
                .unwrap(),
            Kind::Tmd | Kind::Rtmd => anew(&Tmd::parse(payload).unwrap()).to_bytes().unwrap(),
            Kind::Mo => {
                let old = Mo::parse(payload).unwrap();
                assert_eq!(old.to_bytes().unwrap(), payload);
                let mut new = Mo::new(anew(old.tmd()));
                (*new.animations_mut(), *new.targets_mut()) =
                    (old.animations().to_vec(), old.targets().to_vec());
                new.to_bytes().unwrap()
            }
            _ => payload.to_vec(),
        });
    }
    assert!(rebuilt.finish().unwrap().0 == file);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn poses_match() {
    let model = Mo::parse(
        t::Archive::parse(read("kf2/MADEUP.T"))
            .unwrap()
            .get(5)
            .unwrap()
            .bytes(),
    )
    .unwrap();
    for row in table("kf2/expected_poses.tsv") {
        let pose: Vec<_> = model
            .pose(0, row["phase"].parse().unwrap())
            .unwrap()
            .into_iter()
            .map(joined)
            .collect();
        assert_eq!(
            pose,
            ["v0", "v1", "v2", "v3"].map(|key| row[key].clone()),
            "phase {}",
            row["phase"]
        );
    }
    #[cfg(feature = "gltf")]
    crate::gltf::assert_animations_match(&model);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn other_games_files_are_not_claimed() {
    for folder in ["kfc", "rff"].map(|name| corpus().join(name)) {
        for file in gamearc_core::fs::files_below(&folder).unwrap() {
            assert_eq!(
                Kind::detect(&fs::read(folder.join(&file)).unwrap()),
                None,
                "{}",
                file.display()
            );
        }
    }
}
