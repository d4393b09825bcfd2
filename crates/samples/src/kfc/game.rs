//! A small game with two items, their icons and names, a material and two sounds.

use std::path::Path;

use gamearc_core::{Guid, Image, Job, ResourceId};
use gamearc_kfc::{Builder, Version};
use gamearc_kfc_resource::Registry;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Layout, executable, registry};
use crate::Rng;

/// The GUID of an item, and of its icon.
pub const TORCH: Guid = Guid::from_bytes([0x11; 16]);
/// The GUID of the other item, and of its icon.
pub const SWORD: Guid = Guid::from_bytes([0x22; 16]);
/// The GUID of a material whose one texture is 4 by 2 grey pixels in three levels, counting up from 0.
pub const MATERIAL: Guid = Guid::from_bytes([0x33; 16]);
const TORCH_NAME: Guid = Guid::from_bytes([0xa1; 16]);
const SWORD_NAME: Guid = Guid::from_bytes([0xa2; 16]);

/// The sample game of the newest version, in a folder that is removed when it is dropped.
pub fn temporary_game() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_game(
        &folder.path().join("enshrouded.kfc"),
        Version::Kfc4,
        Layout::Release,
    );
    folder
}

/// Writes the sample game, with its executable, so that its index is `path`.
pub fn write_game(path: &Path, version: Version, layout: Layout) {
    let builder =
        Builder::create(path, version, format!("1|sample|{layout:?}"), &Job::new()).unwrap();
    let mut game = Writer {
        builder,
        registry: registry(layout),
        layout,
    };
    game.items();
    game.textures();
    game.sounds();
    game.text();
    game.builder.finish().unwrap();
    std::fs::write(path.with_extension("exe"), executable(&game.registry)).unwrap();
}

struct Writer {
    builder: Builder,
    registry: Registry,
    layout: Layout,
}

impl Writer {
    fn pick<T>(&self, early: T, release: T) -> T {
        if self.layout == Layout::Release {
            release
        } else {
            early
        }
    }

    /// `fields` may hold more than this layout has.
    fn add(&mut self, type_name: &str, guid: Guid, mut fields: Value) {
        let ty = self.registry.find(type_name).unwrap();
        fields
            .as_object_mut()
            .unwrap()
            .retain(|name, _| ty.fields().any(|field| field.name == name));
        self.builder.declare_type(ty.hash(), ty.def().internal_hash);
        self.builder
            .add_resource(
                ResourceId::new(guid, ty.hash(), 0),
                &ty.serialize(&fields).unwrap(),
            )
            .unwrap();
    }

    fn content(&mut self, bytes: Option<&[u8]>) -> Value {
        let hash = bytes
            .map(|bytes| self.builder.add_content(bytes).unwrap())
            .unwrap_or_default();
        self.pick(
            json!(hash),
            json!({"hash": hash, "category": {"value": 7}, "bundleId": 8, "sortKey": 9}),
        )
    }

    fn items(&mut self) {
        let light =
            json!({"$type": "keen::Light", "$value": {"radius": 4.5, "colour": [1.0, 0.6, 0.2]}});
        let damage = json!({"$type": "keen::Damage", "$value": {"amount": 12, "label": "slash"}});
        let torch = json!({
            "salvageValue": 1, "maxStackSize": 20, "rarity": "Common", "traits": ["Flammable"], "name": TORCH_NAME,
            "equipment": {"slot": "Hand", "twoHanded": false, "gripOffset": [0.0, 0.1, 0.0]},
            "tags": [{"id": 5, "weight": 1.0}, {"id": 6, "weight": 0.25}], "effects": [light, damage], "mainEffect": light,
            "glow": [1.0, 0.5, 0.0], "levelRange": [1, 5], "exchangeOnBroken": null, "debugName": "Torch",
        });
        let sword = json!({
            "salvageValue": 30, "maxStackSize": 1, "rarity": "Rare", "traits": ["Heavy", "Cursed"], "name": SWORD_NAME,
            "equipment": {"slot": "Hand", "twoHanded": true, "gripOffset": [0.0, 0.0, 0.0]},
            "tags": [], "effects": [damage], "mainEffect": null,
            "glow": null, "levelRange": [10, 25], "exchangeOnBroken": TORCH, "debugName": "Sword",
        });
        self.add("ItemInfo", TORCH, torch);
        self.add("ItemInfo", SWORD, sword);
    }

    fn textures(&mut self) {
        let torch = Image::from_fn(32, 32, |x, y| match (x.abs_diff(16), y) {
            (from_middle, ..14) if from_middle * 2 <= y.min(22 - y) => {
                [255, 240 - 12 * y as u8, 30, 255]
            }
            (..2, 14..30) => [110, 70, 30, 255],
            _ => [0; 4],
        });
        let sword = Image::from_fn(32, 32, |x, y| {
            match (x.abs_diff(31 - y), x.abs_diff(y.wrapping_sub(14))) {
                (_, ..2) if (4..14).contains(&x) => [200, 160, 40, 255],
                (..2, _) if x > 8 => [210, 220, 235, 255],
                (..2, _) => [90, 50, 30, 255],
                _ => [0; 4],
            }
        });
        for (guid, name, icon) in [(TORCH, "Torch_icon", torch), (SWORD, "Sword_icon", sword)] {
            let data = self.content(Some(icon.rgba()));
            let fields = json!({"data": data, "size": [32, 32], "format": "R8G8B8A8_unorm", "levelCount": 1, "debugName": name});
            self.add("UiTextureResource", guid, fields);
        }
        let chain: Vec<u8> = (0..11).collect();
        let mut image = json!({"width": 4, "height": 2, "levelCount": 3, "format": "R8_unorm", "debugName": "../stone"});
        if self.layout == Layout::Release {
            (image["content"], image["mipTailContent"]) = (
                self.content(Some(&chain[..8])),
                self.content(Some(&chain[8..])),
            );
            image = json!({"texture": image});
        } else {
            image["data"] = self.content(Some(&chain));
        }
        self.add(
            "RenderMaterialResource",
            MATERIAL,
            json!({"images": [image]}),
        );
    }

    fn sounds(&mut self) {
        let beep: Vec<u8> = (0..480_i16)
            .flat_map(|frame| (frame % 48 * 500 - 12_000).to_le_bytes())
            .collect();
        let (stream, noise) = (
            self.pick("dataHash", "streamedData"),
            Rng::new(3).bytes(384),
        );
        for (byte, name, channels, format, inline, streamed) in [
            (0x44, "beep", "Mono", "Uncompressed", &beep[..], None),
            (
                0x55,
                "noise",
                "Stereo",
                "FramelessQOA",
                &[],
                Some(&noise[..]),
            ),
        ] {
            let fields = json!({
                "channelConfiguration": channels, "format": format, "framesPerSecond": 48_000, "frameCount": 480,
                "duration": {"value": 10_000_000}, "data": inline, stream: self.content(streamed), "debugName": name,
            });
            self.add("SoundResource", Guid::from_bytes([byte; 16]), fields);
        }
    }

    /// German has no name for the sword.
    fn text(&mut self) {
        let mut table = |names: &[&str]| {
            let mut strings: Vec<_> = [TORCH_NAME, SWORD_NAME]
                .map(Guid::hash32)
                .into_iter()
                .zip(names)
                .collect();
            strings.sort_unstable();
            let tag = |(id, text): &(u32, _)| json!({"id": {"value": id}, "text": text, "arguments": [{"id": 3}], "genericArguments": 1});
            let tags = json!({"tags": strings.iter().map(tag).collect::<Vec<_>>()});
            let bytes = self
                .registry
                .find("LocaTagCollectionResourceData")
                .unwrap()
                .serialize(&tags)
                .unwrap();
            self.content(Some(&bytes))
        };
        let [fallback, english, german] =
            [&["torch", "sword"][..], &["Torch", "Sword"], &["Fackel"]].map(&mut table);
        let (data, fallback_data) =
            self.pick(("dataHash", "keenglishDataHash"), ("data", "keenglishData"));
        let languages =
            json!([{"language": "En_Us", data: english}, {"language": "De_De", data: german}]);
        self.add(
            "LocaTagCollectionResource",
            Guid::from_bytes([0x66; 16]),
            json!({fallback_data: fallback, "languages": languages}),
        );
    }
}
