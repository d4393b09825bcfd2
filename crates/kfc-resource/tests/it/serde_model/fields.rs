//! The attributes of fields, and of the variants of Rust enums.

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    Flattened, TAG, Tag, is_not_read, is_not_written, item, models, reads, reads_and_writes, writes,
};

/// A number that is twice as large in Rust as in the resource.
mod doubled {
    use super::{Deserialize, Deserializer, Serializer};

    #[expect(clippy::trivially_copy_pass_by_ref, reason = "serde's signature")]
    pub fn serialize<S: Serializer>(number: &u32, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(number / 2)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
        Ok(2 * u32::deserialize(deserializer)?)
    }
}

#[test]
fn rename_alias_default_and_bound() {
    models! {
        struct Renamed<T> {
            #[serde(rename = "id", bound = "T: Serialize + DeserializeOwned")]
            number: T,
            #[serde(rename(serialize = "weight", deserialize = "mass"), alias = "weight")]
            heft: f32,
        }

        struct Defaults {
            #[serde(default)]
            id: u32,
            #[serde(default)]
            absent: u32,
            #[serde(default = "seven")]
            also_absent: u32,
        }

        struct Ambiguous {
            #[serde(alias = "weight")]
            id: f32,
        }
    }
    fn seven() -> u32 {
        7
    }
    let renamed = Renamed {
        number: 5,
        heft: 1.0,
    };
    reads_and_writes("tags[0]", &renamed);
    let defaults = Defaults {
        id: 5,
        absent: 0,
        also_absent: 7,
    };
    reads("tags[0]", &defaults);
    is_not_read::<Ambiguous>("tags[0]", "duplicate field `id`");
    is_not_read::<Tag>("equipment", "missing field `id`");
}

#[test]
fn skipped_fields() {
    models! {
        struct Extra {
            id: u32,
            weight: f32,
            #[serde(skip)]
            note: u8,
            #[serde(skip_serializing_if = "Option::is_none")]
            colour: Option<u8>,
        }

        struct Unread {
            #[serde(skip_deserializing)]
            id: u32,
            #[serde(skip_serializing)]
            weight: f32,
        }

        #[serde(deny_unknown_fields)]
        struct Strict {
            #[serde(skip)]
            id: u32,
            weight: f32,
        }
    }
    let mut extra = Extra {
        id: 5,
        weight: 1.0,
        note: 0,
        colour: None,
    };
    reads_and_writes("tags[0]", &extra);
    extra.colour = Some(1);
    is_not_written("tags[0]", &extra, "has no field `colour`");
    let unread = Unread { id: 0, weight: 1.0 };
    reads("tags[0]", &unread);
    is_not_written("tags[0]", &unread, "lacks `weight`");
    is_not_read::<Strict>("tags[0]", "unknown field `id`");
}

#[test]
fn with_and_getter() {
    models! {
        struct With {
            #[serde(with = "doubled")]
            id: u32,
            weight: f32,
        }

        struct Halves(
            #[serde(serialize_with = "doubled::serialize")]
            #[serde(deserialize_with = "doubled::deserialize")]
            u32,
        );
    }
    #[derive(Serialize)]
    #[serde(remote = "Tag")]
    struct RemoteTag {
        #[serde(getter = "id_of")]
        id: u32,
        weight: f32,
    }
    #[derive(Serialize)]
    struct Local(#[serde(with = "RemoteTag")] Tag);
    fn id_of(tag: &Tag) -> u32 {
        tag.id
    }
    let with = With {
        id: 10,
        weight: 1.0,
    };
    reads_and_writes("tags[0]", &with);
    reads_and_writes("maxStackSize", &Halves(40));
    writes("tags[0]", &Local(TAG));
}

#[test]
fn borrow() {
    #[derive(Deserialize)]
    struct Named<'a> {
        #[serde(borrow, rename = "debugName")]
        name: Cow<'a, str>,
    }
    #[derive(Deserialize)]
    enum Effect<'a> {
        #[serde(borrow)]
        Damage(Label<'a>),
    }
    #[derive(Deserialize)]
    struct Label<'a> {
        label: &'a str,
    }
    let item = item();
    let named: Flattened<Named<'_>> = item.view().deserialize().unwrap();
    assert!(matches!(named.inner.name, Cow::Borrowed("Torch")));
    let Effect::Damage(damage) = item.get("effects[0]").unwrap().deserialize().unwrap();
    assert_eq!(damage.label, "a \"cut\"\n");
}

#[test]
fn flatten_keeps_the_rest_of_a_struct_in_the_json_form() {
    models! {
        struct Item {
            rarity: String,
            #[serde(flatten)]
            rest: serde_json::Map<String, serde_json::Value>,
        }
    }
    reads_and_writes("tags[0]", &Flattened { inner: TAG });
    let whole: Item = super::read_through_json("").unwrap();
    assert_eq!(whole.rest["mainEffect"]["$value"]["radius"], 4.5);
    reads_and_writes("", &whole);
}

#[test]
fn the_attributes_of_variants() {
    models! {
        #[serde(rename_all = "lowercase")]
        enum Name {
            #[serde(rename = "Rare")]
            Scarce,
            #[serde(alias = "Torch")]
            Lamp,
            #[serde(skip_serializing, rename = "Common")]
            ReadOnly,
            #[serde(skip_deserializing, rename = "Hand")]
            WriteOnly,
            #[serde(skip)]
            Internal,
            #[serde(other)]
            Other,
        }

        #[serde(tag = "slot")]
        enum BySlot {
            #[serde(rename_all = "camelCase")]
            Hand { two_handed: bool },
        }

        enum Mixed<T> {
            Rare,
            #[serde(untagged, bound = "T: Serialize + DeserializeOwned")]
            Tag(T),
            #[serde(untagged, with = "doubled")]
            Number(u32),
        }
    }
    reads_and_writes("rarity", &Name::Scarce);
    reads("debugName", &Name::Lamp);
    reads("equipment.slot", &Name::Other);
    writes("equipment.slot", &Name::WriteOnly);
    is_not_written("rarity", &Name::ReadOnly, "cannot be serialized");
    is_not_written("rarity", &Name::Internal, "cannot be serialized");
    is_not_written("rarity", &Name::Other, "has no value `other`");
    reads("equipment", &BySlot::Hand { two_handed: false });
    reads_and_writes("rarity", &Mixed::<Tag>::Rare);
    reads_and_writes("tags[0]", &Mixed::Tag(TAG));
    reads_and_writes("maxStackSize", &Mixed::<Tag>::Number(40));
}
