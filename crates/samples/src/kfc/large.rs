//! A game of the 1.0 client's size: 91,812 resources of 146 types in 481 MB, and 101,459 contents.

use std::path::{Path, PathBuf};

use gamearc_core::{Job, ResourceId};
use gamearc_kfc::{Builder, Version};
use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{self, Kind};

use super::random::Generator;
use super::types::add_item;
use super::{Layout, executable};
use crate::Rng;

const RESOURCES: usize = 91_812;
const TYPES: usize = 146;
const BYTES: usize = 481_000_000;
const CONTENTS: usize = 101_459;

/// What the bulk of a type's resources is made of.
#[derive(Clone, Copy)]
enum Bulk {
    Samples,
    Voxels,
    Placements,
    Records,
}

/// The client's largest and most numerous types, with their number of resources and of kilobytes.
/// The rest are filled with an even share of what remains.
const MIX: [(&str, Bulk, usize, usize); 16] = [
    ("JointAnimation", Bulk::Samples, 5459, 168_652),
    ("SoundResource", Bulk::Samples, 16_472, 53_292),
    ("SceneEntityChunkResource", Bulk::Placements, 1609, 49_080),
    ("VoxelTemperatureResource", Bulk::Voxels, 1, 44_660),
    ("TemplateResource", Bulk::Records, 12_267, 43_718),
    ("RenderModel", Bulk::Placements, 10_470, 24_276),
    ("VfxResource", Bulk::Records, 1573, 19_057),
    ("SamplerInstrumentResource", Bulk::Samples, 7, 15_279),
    ("ItemResource", Bulk::Records, 4262, 12_725),
    (
        "RenderModelChunkModelResource",
        Bulk::Placements,
        1609,
        8271,
    ),
    ("ActorSequenceResource", Bulk::Records, 2157, 4891),
    ("RenderMaterialResource", Bulk::Records, 3458, 3637),
    ("SequenceResource", Bulk::Records, 2899, 2391),
    ("SoundContainerResource", Bulk::Placements, 6940, 1440),
    ("UiTextureResource", Bulk::Placements, 5699, 514),
    ("AnimationSequenceContainer", Bulk::Samples, 2894, 70),
];

/// The size of a game, in tenths of the client's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scale {
    entries: usize,
    bytes: usize,
}

impl Scale {
    /// A tenth of the entries and of the bytes.
    pub const TENTH: Self = Self {
        entries: 1,
        bytes: 1,
    };
    /// The 1.0 client.
    pub const CLIENT: Self = Self {
        entries: 10,
        bytes: 10,
    };
    /// Ten times the entries in twice the bytes. Ten times the bytes would be more than the format holds.
    pub const TENFOLD_ENTRIES: Self = Self {
        entries: 100,
        bytes: 20,
    };
}

fn mix() -> impl Iterator<Item = (String, Bulk, usize, usize)> {
    let other_types = TYPES - MIX.len();
    let other_resources = RESOURCES - MIX.iter().map(|row| row.2).sum::<usize>();
    let other_bytes = BYTES - MIX.iter().map(|row| row.3 * 1000).sum::<usize>();
    let others = (0..other_types).map(move |number| {
        let count = (other_resources + number) / other_types;
        (
            format!("keen::Other{number}"),
            [Bulk::Records, Bulk::Placements][number % 2],
            count,
            other_bytes / other_types,
        )
    });
    MIX.iter()
        .map(|&(name, bulk, count, kilobytes)| {
            (format!("keen::{name}"), bulk, count, kilobytes * 1000)
        })
        .chain(others)
}

fn types() -> Registry {
    let mut types = registry::Builder::new();
    let record = add_item(&mut types, Layout::Release);
    let [byte, word, float, text] = [Kind::Uint8, Kind::Uint32, Kind::Float32, Kind::BlobString]
        .map(|kind| types.primitive(kind));
    let (voxel, float3, template) = (
        types.typedef("keen::Voxel", byte),
        types.declare("keen::float3"),
        types.reference(record),
    );
    let rotation = types.structure(
        "keen::quaternion",
        None,
        &[("x", float), ("y", float), ("z", float), ("w", float)],
    );
    let placement = [
        ("position", float3),
        ("orientation", rotation),
        ("scale", float3),
        ("template", template),
        ("materialIndex", word),
    ];
    let placement = types.structure("keen::Placement", None, &placement);
    for (name, bulk, ..) in mix() {
        let elements = types.array([byte, voxel, placement, record][bulk as usize]);
        types.structure(
            &name,
            None,
            &[
                ("entries", elements),
                ("revision", word),
                ("debugName", text),
            ],
        );
    }
    types.finish()
}

/// The index of the large game in a folder below `cache`, where it is written unless it is there already.
/// Its contents are a few bytes each.
pub fn cached_large_game(cache: &Path, scale: Scale) -> PathBuf {
    let path = cache.join(format!("large-game-{}/enshrouded.kfc", scale.entries));
    // The executable is written last, so without it the folder is what an interrupted run left.
    if !path.with_extension("exe").exists() {
        let _ = std::fs::remove_dir_all(path.parent().unwrap());
        write(&path, scale);
    }
    path
}

fn write(path: &Path, scale: Scale) {
    let (registry, mut rng) = (types(), Rng::new(4));
    let mut builder = Builder::create(path, Version::Kfc4, "1|large sample", &Job::new()).unwrap();
    let mut plan = Vec::new();
    for (name, _, count, bytes) in mix() {
        let (ty, mean) = (registry.find(&name).unwrap(), bytes / count);
        builder.declare_type(ty.hash(), ty.def().internal_hash);
        if count == 1 {
            plan.push((rng.guid(), ty, mean * scale.bytes.min(10) / 10));
        } else {
            let mean = mean * scale.bytes / scale.entries;
            plan.extend(
                (0..count * scale.entries / 10)
                    .map(|_| (rng.guid(), ty, mean / 4 + rng.below(mean * 3 / 2))),
            );
        }
    }
    // How the game orders its stream is not known. Mixing the types is the harder case for every reader.
    plan.sort_by_key(|(guid, ..)| *guid);
    for (guid, ty, len) in plan {
        let part = if rng.below(6) == 0 {
            rng.below(1600) as u32
        } else {
            0
        };
        let bytes = Generator {
            rng: &mut rng,
            out: Vec::new(),
            lifelike: Some(len.max(1)),
        }
        .resource(ty);
        builder
            .add_resource(ResourceId::new(guid, ty.hash(), part), &bytes)
            .unwrap();
    }
    for _ in 0..CONTENTS * scale.entries / 10 {
        let len = 16 + rng.below(200);
        builder.add_content(&rng.bytes(len)).unwrap();
    }
    builder.finish().unwrap();
    std::fs::write(path.with_extension("exe"), executable(&registry)).unwrap();
}
