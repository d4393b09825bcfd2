//! Tests of `gamearc-kfc-resource` through its public API.

mod blobs;
mod builds;
mod errors;
mod hostile;
mod json;
mod registry;
mod round_trip;
mod rust;
mod serde_model;
mod typed;
mod walk;

// Generated source imports from `gamearc::kfc_resource`.
extern crate self as gamearc;
use gamearc_kfc_resource as kfc_resource;

use gamearc_kfc_resource::{Document, Error, Registry, Type, Value};
use gamearc_samples::kfc::{Layout, registry};

const TORCH: &str = r#"{
  "salvageValue": 1,
  "maxStackSize": 20,
  "rarity": "Rare",
  "traits": ["Flammable", "Cursed", 7],
  "name": "00112233-4455-6677-8899-aabbccddeeff",
  "equipment": {
    "slot": "Hand",
    "twoHanded": false,
    "gripOffset": {
      "x": 0.1,
      "y": -0.0,
      "z": "-inf"
    }
  },
  "tags": [
    {
      "id": 5,
      "weight": 1.0
    }
  ],
  "effects": [
    {
      "$type": "keen::Damage",
      "$value": {
        "amount": 12,
        "label": "a \"cut\"\n"
      }
    }
  ],
  "mainEffect": {
    "$type": "keen::Effect",
    "$value": {}
  },
  "glow": null,
  "levelRange": [1, 5],
  "exchangeOnBroken": null,
  "debugName": "Torch"
}"#;

fn encode_as(ty: Type<'_>, json: &str) -> Result<Vec<u8>, Error> {
    Document::parse(json.as_bytes()).unwrap().encode_as(ty)
}

/// The sample types, and the bytes of [`TORCH`].
fn torch() -> (Registry, Vec<u8>) {
    let registry = registry(Layout::Release);
    let bytes = encode_as(registry.find("ItemInfo").unwrap(), TORCH).unwrap();
    (registry, bytes)
}

/// [`TORCH`] as a value.
fn torch_value() -> Value {
    let (registry, bytes) = torch();
    let item = registry.find("ItemInfo").unwrap();
    item.view(&bytes).unwrap().to_value().unwrap()
}
