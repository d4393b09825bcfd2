//! A game of the 1.0 client's size: 91,812 resources of 146 types in 481 MB, and 101,459
//! contents.

mod crafting;

use std::path::{Path, PathBuf};

use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc::{Builder, Version};
use gamearc_kfc_resource::registry::{self, Kind};
use gamearc_kfc_resource::{Registry, Type};

pub use self::crafting::write_adding_mods;
use super::Layout;
use super::game::Writer;
use super::generator::lifelike_resource;
use super::types::add_record;
use crate::Rng;

const RESOURCES: usize = 91_812;
const TYPES: usize = 146;
const BYTES: usize = 481_000_000;
const CONTENTS: usize = 101_459;
/// Three languages and a texture.
const REAL_CONTENTS: usize = 4;

/// What the bulk of a type's resources is made of.
#[derive(Clone, Copy)]
enum Bulk {
    Samples,
    Voxels,
    Placements,
    Records,
    /// The resources are items, in a layout like the client's.
    Items,
}

/// The client's largest and most numerous types, with their number of resources and of kilobytes.
const MAIN_TYPES: [(&str, Bulk, usize, usize); 16] = [
    ("JointAnimation", Bulk::Samples, 5459, 168_652),
    ("SoundResource", Bulk::Samples, 16_472, 53_292),
    ("SceneEntityChunkResource", Bulk::Placements, 1609, 49_080),
    ("VoxelTemperatureResource", Bulk::Voxels, 1, 44_660),
    ("TemplateResource", Bulk::Records, 12_267, 43_718),
    ("RenderModel", Bulk::Placements, 10_470, 24_276),
    ("VfxResource", Bulk::Records, 1573, 19_057),
    ("SamplerInstrumentResource", Bulk::Samples, 7, 15_279),
    ("ItemInfo", Bulk::Items, 4262, 12_725),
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
    /// Ten times the entries in twice the bytes. The format cannot hold ten times the bytes.
    pub const TENFOLD_ENTRIES: Self = Self {
        entries: 100,
        bytes: 20,
    };
}

/// One type's part of the client.
struct Share {
    type_name: String,
    bulk: Bulk,
    resources: usize,
    bytes: usize,
}

/// The main types, and then the others with even parts of what remains.
fn shares() -> Vec<Share> {
    let mut shares = Vec::new();
    let mut resources_left = RESOURCES - crafting::SINGLE_TYPES;
    let mut bytes_left = BYTES;
    for (name, bulk, resources, kilobytes) in MAIN_TYPES {
        let bytes = kilobytes * 1000;
        resources_left -= resources;
        bytes_left -= bytes;
        shares.push(Share {
            type_name: format!("keen::{name}"),
            bulk,
            resources,
            bytes,
        });
    }
    let other_types = TYPES - MAIN_TYPES.len() - crafting::SINGLE_TYPES;
    for number in 0..other_types {
        shares.push(Share {
            type_name: format!("keen::Other{number}"),
            bulk: [Bulk::Records, Bulk::Placements][number % 2],
            // Adding `number` spreads the remainder, so that the sum is exact.
            resources: (resources_left + number) / other_types,
            bytes: bytes_left / other_types,
        });
    }
    shares
}

fn types() -> Registry {
    let mut types = registry::Builder::new();
    let record = add_record(&mut types);
    crafting::add_types(&mut types);
    let byte = types.primitive(Kind::Uint8);
    let word = types.primitive(Kind::Uint32);
    let float = types.primitive(Kind::Float32);
    let text = types.primitive(Kind::BlobString);
    let voxel = types.typedef("keen::Voxel", byte);
    // The item has made it, so this only looks it up.
    let float3 = types.declare("keen::float3");
    let fields = ["x", "y", "z", "w"].map(|name| (name, float));
    let rotation = types.structure("keen::quaternion", None, &fields);
    let fields = [
        ("position", float3),
        ("orientation", rotation),
        ("scale", float3),
        ("template", types.reference(record)),
        ("materialIndex", word),
    ];
    let placement = types.structure("keen::Placement", None, &fields);
    for share in shares() {
        let element = match share.bulk {
            Bulk::Samples => byte,
            Bulk::Voxels => voxel,
            Bulk::Placements => placement,
            Bulk::Records => record,
            Bulk::Items => continue,
        };
        let fields = [
            ("entries", types.array(element)),
            ("revision", word),
            ("debugName", text),
        ];
        types.structure(&share.type_name, None, &fields);
    }
    types.finish()
}

/// The index of the large game in a folder below `cache`, where it is written unless it is there
/// already. Its contents are a few bytes each.
pub fn cached_large_game(cache: &Path, scale: Scale) -> PathBuf {
    let path = cache.join(format!("large-sample-{}/enshrouded.kfc", scale.entries));
    // The executable is written last, so without it the folder is what an interrupted run left.
    if !path.with_extension("exe").exists() {
        let _ = std::fs::remove_dir_all(path.parent().unwrap());
        write(&path, scale);
    }
    path
}

/// A resource that is yet to be made.
struct Planned<'a> {
    guid: Guid,
    ty: Type<'a>,
    len: usize,
}

/// All the resources, in the order in which they are stored.
fn plan<'a>(registry: &'a Registry, scale: Scale, rng: &mut Rng) -> Vec<Planned<'a>> {
    let mut plan = Vec::new();
    for share in shares() {
        let ty = registry.find(&share.type_name).unwrap();
        if share.resources == 1 {
            // The one huge resource stays single, and never outgrows the client's.
            let guid = rng.guid();
            let len = share.bytes * scale.bytes.min(10) / 10;
            plan.push(Planned { guid, ty, len });
            continue;
        }
        let mean_len = share.bytes / share.resources * scale.bytes / scale.entries;
        for _ in 0..share.resources * scale.entries / 10 {
            let guid = rng.guid();
            let len = mean_len / 4 + rng.below(mean_len * 3 / 2);
            plan.push(Planned { guid, ty, len });
        }
    }
    give_items_icons(&mut plan);
    // How the game orders its stream is not known. Mixed types are the harder case for a reader.
    plan.sort_by_key(|resource| resource.guid);
    plan
}

/// An item's icon is the UI texture with its GUID.
fn give_items_icons(plan: &mut [Planned<'_>]) {
    let items = plan
        .iter()
        .filter(|resource| resource.ty.name() == "ItemInfo");
    let guids: Vec<_> = items.map(|item| item.guid).collect();
    let icons = plan
        .iter_mut()
        .filter(|resource| resource.ty.name() == "UiTextureResource");
    for (icon, guid) in icons.zip(guids) {
        icon.guid = guid;
    }
}

fn write(path: &Path, scale: Scale) {
    let registry = types();
    let mut rng = Rng::new(4);
    let mut builder = Builder::create(path, Version::Kfc4, "1|large sample", &Job::new()).unwrap();
    for share in shares() {
        let ty = registry.find(&share.type_name).unwrap();
        builder.declare_type(ty.hash(), ty.def().internal_hash);
    }
    let mut items = Vec::new();
    for Planned { guid, ty, len } in plan(&registry, scale, &mut rng) {
        if ty.name() == "ItemInfo" {
            let bytes = ty
                .serialize(&crafting::item(guid, items.len(), &mut rng))
                .unwrap();
            builder
                .add_resource(ResourceId::new(guid, ty.hash(), 0), &bytes)
                .unwrap();
            items.push(guid);
            continue;
        }
        let part = if rng.one_in(6) { rng.below(1600) } else { 0 };
        let id = ResourceId::new(guid, ty.hash(), part as u32);
        let bytes = lifelike_resource(ty, len, &mut rng);
        builder.add_resource(id, &bytes).unwrap();
    }
    for _ in 0..CONTENTS * scale.entries / 10 - REAL_CONTENTS {
        let len = 16 + rng.below(200);
        builder.add_content(&rng.bytes(len)).unwrap();
    }
    let layout = Layout::Release;
    let mut game = Writer {
        builder,
        registry,
        layout,
    };
    crafting::add_resources(&mut game, &items, scale.entries);
    game.finish(path);
}
