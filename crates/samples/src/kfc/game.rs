//! A small game with two items, their icons and names, a material and two sounds.

use std::path::Path;

use gamearc_core::{ContentHash, Guid, Image, Job, ResourceId};
use gamearc_kfc::{Builder, Version};
use gamearc_kfc_resource::Registry;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::types::crafting_registry;
use super::{Layout, SWORD_MODEL, crafting, executable, registry};
use crate::Rng;

/// The GUID of an item, and of its icon.
pub const TORCH: Guid = Guid::from_bytes([0x11; 16]);
/// The GUID of the other item, and of its icon.
pub const SWORD: Guid = Guid::from_bytes([0x22; 16]);
/// The GUID of a material whose one texture is 4 by 2 grey pixels in three levels, counting up
/// from 0.
pub const MATERIAL: Guid = Guid::from_bytes([0x33; 16]);
const TORCH_NAME: Guid = Guid::from_bytes([0xa1; 16]);
const SWORD_NAME: Guid = Guid::from_bytes([0xa2; 16]);

/// The sample game of the newest version, in a folder that is removed when it is dropped.
pub fn temporary_game() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("enshrouded.kfc");
    write_game(&path, Version::Kfc4, Layout::Release);
    folder
}

/// Writes the sample game, with its executable, so that its index is `path`.
pub fn write_game(path: &Path, version: Version, layout: Layout) {
    Writer::start(path, version, layout, registry(layout)).finish(path);
}

/// The sample game with crafting, in a folder that is removed when it is dropped.
pub fn temporary_crafting_game() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_crafting_game(&folder.path().join("enshrouded.kfc"));
    folder
}

/// Like [`write_game`] in the newest version, with recipes, registries, knowledge, a menu,
/// templates and two models.
pub fn write_crafting_game(path: &Path) {
    let mut game = Writer::start(path, Version::Kfc4, Layout::Release, crafting_registry());
    for (type_name, guid, fields) in crafting::resources() {
        game.add(type_name, guid, fields);
    }
    game.models();
    game.finish(path);
}

pub(super) struct Writer {
    pub(super) builder: Builder,
    pub(super) registry: Registry,
    pub(super) layout: Layout,
}

impl Writer {
    /// Starts a game with the items and the assets.
    pub(super) fn start(path: &Path, version: Version, layout: Layout, registry: Registry) -> Self {
        let build = format!("1|sample|{layout:?}");
        let builder = Builder::create(path, version, build, &Job::new()).unwrap();
        let mut game = Self {
            builder,
            registry,
            layout,
        };
        game.items();
        game.icons();
        game.material();
        game.sounds();
        game.text();
        game
    }

    pub(super) fn finish(self, path: &Path) {
        self.builder.finish().unwrap();
        std::fs::write(path.with_extension("exe"), executable(&self.registry)).unwrap();
    }

    /// Adds a resource. Those of `fields` that this layout lacks are left out.
    pub(super) fn add(&mut self, type_name: &str, guid: Guid, mut fields: Value) {
        let ty = self.registry.find(type_name).unwrap();
        let object = fields.as_object_mut().unwrap();
        object.retain(|name, _| ty.fields().any(|field| field.name == name));
        let id = ResourceId::new(guid, ty.hash(), 0);
        let bytes = ty.serialize(&fields).unwrap();
        self.builder.declare_type(ty.hash(), ty.def().internal_hash);
        self.builder.add_resource(id, &bytes).unwrap();
    }

    /// Adds a content, and returns the value of a field that names it.
    pub(super) fn content(&mut self, bytes: &[u8]) -> Value {
        let hash = self.builder.add_content(bytes).unwrap();
        self.content_field(hash)
    }

    fn content_field(&self, hash: ContentHash) -> Value {
        match self.layout {
            Layout::EarlyAccess => json!(hash),
            Layout::Release => {
                json!({"hash": hash, "category": {"value": 7}, "bundleId": 8, "sortKey": 9})
            }
        }
    }

    fn items(&mut self) {
        let [torch, sword] = item_fields();
        self.add("ItemInfo", TORCH, torch);
        self.add("ItemInfo", SWORD, sword);
    }

    fn icons(&mut self) {
        self.icon(TORCH, "Torch_icon", &Image::from_fn(32, 32, torch_pixel));
        self.icon(SWORD, "Sword_icon", &Image::from_fn(32, 32, sword_pixel));
    }

    fn icon(&mut self, item: Guid, name: &str, image: &Image) {
        let fields = json!({
            "data": self.content(image.rgba()),
            "size": [32, 32],
            "format": "R8G8B8A8_unorm",
            "levelCount": 1,
            "debugName": name,
        });
        self.add("UiTextureResource", item, fields);
    }

    fn material(&mut self) {
        let mip_chain: Vec<u8> = (0..11).collect();
        let mut texture = json!({
            "width": 4,
            "height": 2,
            "levelCount": 3,
            "format": "R8_unorm",
            "debugName": "../stone",
        });
        let image = match self.layout {
            Layout::EarlyAccess => {
                texture["data"] = self.content(&mip_chain);
                texture
            }
            Layout::Release => {
                let (largest_level, tail) = mip_chain.split_at(8);
                texture["content"] = self.content(largest_level);
                texture["mipTailContent"] = self.content(tail);
                texture["mipChainContentRanges"] = json!([]);
                json!({"dataOffset": 0, "texture": texture})
            }
        };
        let fields = json!({
            "effectId": "Billboard",
            "flags": [],
            "data": [],
            "dataTypeSignature": {"value": 0},
            "images": [image],
            "debugName": "stone",
        });
        self.add("RenderMaterialResource", MATERIAL, fields);
    }

    /// Adds a sawtooth whose samples are inline, and noise whose samples are a content.
    fn sounds(&mut self) {
        let stream_key = self.layout.pick("dataHash", "streamedData");
        let sawtooth = (0..480_i16).map(|frame| frame % 48 * 500 - 12_000);
        let samples: Vec<u8> = sawtooth.flat_map(i16::to_le_bytes).collect();
        let beep = json!({
            "channelConfiguration": "Mono",
            "format": "Uncompressed",
            "framesPerSecond": 48_000,
            "frameCount": 480,
            "duration": {"value": 10_000_000},
            "data": samples,
            stream_key: self.content_field(ContentHash::default()),
            "debugName": "beep",
        });
        self.add("SoundResource", Guid::from_bytes([0x44; 16]), beep);

        let noise = json!({
            "channelConfiguration": "Stereo",
            "format": "FramelessQOA",
            "framesPerSecond": 48_000,
            "frameCount": 480,
            "duration": {"value": 10_000_000},
            "data": [],
            stream_key: self.content(&Rng::new(3).bytes(384)),
            "debugName": "noise",
        });
        self.add("SoundResource", Guid::from_bytes([0x55; 16]), noise);
    }

    /// Adds the items' names. German has none for the sword.
    fn text(&mut self) {
        self.languages([
            &[(TORCH_NAME, "torch"), (SWORD_NAME, "sword")],
            &[(TORCH_NAME, "Torch"), (SWORD_NAME, "Sword")],
            &[(TORCH_NAME, "Fackel")],
        ]);
    }

    /// Adds the strings of the fallback language, of English and of German.
    pub(super) fn languages(&mut self, tables: [&[(Guid, &str)]; 3]) {
        let [fallback, english, german] = tables.map(|texts| self.text_table(texts));
        let fallback_key = self.layout.pick("keenglishDataHash", "keenglishData");
        let data_key = self.layout.pick("dataHash", "data");
        let fields = json!({
            fallback_key: fallback,
            "languages": [
                {"language": "En_Us", data_key: english},
                {"language": "De_De", data_key: german},
            ],
        });
        let guid = Guid::from_bytes([0x66; 16]);
        self.add("LocaTagCollectionResource", guid, fields);
    }

    /// Adds the content of one language, and returns the value of a field that names it.
    fn text_table(&mut self, texts: &[(Guid, &str)]) -> Value {
        let mut texts = texts.to_vec();
        texts.sort_by_key(|(guid, _)| guid.hash32());
        let mut tags = Vec::new();
        for (guid, text) in texts {
            tags.push(json!({
                "id": {"value": guid.hash32()},
                "text": text,
                "arguments": [{"id": 3}],
                "genericArguments": 1,
            }));
        }
        let ty = self.registry.find("LocaTagCollectionResourceData").unwrap();
        let bytes = ty.serialize(&json!({"tags": tags})).unwrap();
        self.content(&bytes)
    }
}

/// The fields of the torch and of the sword.
pub(super) fn item_fields() -> [Value; 2] {
    let light = json!({
        "$type": "keen::Light",
        "$value": {"radius": 4.5, "colour": [1.0, 0.6, 0.2]},
    });
    let damage = json!({
        "$type": "keen::Damage",
        "$value": {"amount": 12, "label": "slash"},
    });
    let torch = json!({
        "salvageValue": 1,
        "maxStackSize": 20,
        "rarity": "Common",
        "traits": ["Flammable"],
        "name": TORCH_NAME,
        "equipment": {"slot": "Hand", "twoHanded": false, "gripOffset": [0.0, 0.1, 0.0]},
        "tags": [{"id": 5, "weight": 1.0}, {"id": 6, "weight": 0.25}],
        "effects": [light, damage],
        "mainEffect": light,
        "glow": [1.0, 0.5, 0.0],
        "levelRange": [1, 5],
        "exchangeOnBroken": null,
        "debugName": "Torch",
        "itemId": crafting::id_of(TORCH),
        "objectId": TORCH,
        "iconModel": Guid::NIL,
    });
    let sword = json!({
        "salvageValue": 30,
        "maxStackSize": 1,
        "rarity": "Rare",
        "traits": ["Heavy", "Cursed"],
        "name": SWORD_NAME,
        "equipment": {"slot": "Hand", "twoHanded": true, "gripOffset": [0.0, 0.0, 0.0]},
        "tags": [],
        "effects": [damage],
        "mainEffect": null,
        "glow": null,
        "levelRange": [10, 25],
        "exchangeOnBroken": TORCH,
        "debugName": "Sword",
        "itemId": crafting::id_of(SWORD),
        "objectId": SWORD,
        "iconModel": SWORD_MODEL,
    });
    [torch, sword]
}

/// A flame on a handle.
fn torch_pixel(x: u32, y: u32) -> [u8; 4] {
    let from_middle = x.abs_diff(16);
    if y < 14 && from_middle * 2 <= y.min(22 - y) {
        [255, 240 - 12 * y as u8, 30, 255]
    } else if from_middle < 2 && (14..30).contains(&y) {
        [110, 70, 30, 255]
    } else {
        [0; 4]
    }
}

/// A hilt and a blade along the rising diagonal, with a guard across them.
fn sword_pixel(x: u32, y: u32) -> [u8; 4] {
    let is_on_axis = x.abs_diff(31 - y) < 2;
    let is_guard = x.abs_diff(y.wrapping_sub(14)) < 2 && (4..14).contains(&x);
    if is_guard {
        [200, 160, 40, 255]
    } else if is_on_axis && x > 8 {
        [210, 220, 235, 255]
    } else if is_on_axis {
        [90, 50, 30, 255]
    } else {
        [0; 4]
    }
}
