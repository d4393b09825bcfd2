//! The attributes of structs and enums as a whole.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{
    Flattened, TAG, Tag, is_not_read, is_not_written, models, read, reads, reads_and_writes, write,
};

#[test]
fn rename_rename_all_default_bound_crate_and_expecting() {
    models! {
        #[serde(rename = "Other", rename_all = "camelCase", crate = "serde")]
        #[serde(bound = "T: Serialize + DeserializeOwned", expecting = "a setup")]
        struct Setup<T> {
            slot: T,
            two_handed: bool,
            grip_offset: BTreeMap<String, f32>,
        }

        #[derive(Default)]
        #[serde(default)]
        struct Defaults {
            id: u32,
            absent: u32,
        }
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(default = "sevens")]
    struct Sevens {
        id: u32,
        absent: u32,
    }
    fn sevens() -> Sevens {
        Sevens { id: 7, absent: 7 }
    }
    let offset = [("x", 0.5), ("y", 1.0), ("z", 2.0)];
    let setup = Setup {
        slot: "Hand".to_owned(),
        two_handed: false,
        grip_offset: offset.map(|(axis, value)| (axis.to_owned(), value)).into(),
    };
    reads_and_writes("equipment", &setup);
    is_not_read::<Setup<String>>("debugName", "expected a setup");
    reads("tags[0]", &Defaults { id: 5, absent: 0 });
    reads("tags[0]", &Sevens { id: 5, absent: 7 });
    is_not_written("tags[0]", &sevens(), "has no field `absent`");
}

#[test]
fn deny_unknown_fields() {
    models! {
        #[serde(deny_unknown_fields)]
        struct Whole {
            weight: f32,
            #[serde(alias = "number")]
            id: u32,
        }

        #[serde(deny_unknown_fields)]
        struct OnlyId {
            id: u32,
            absent: Option<u32>,
        }

        #[serde(deny_unknown_fields)]
        struct OnlyRadius {
            radius: f32,
        }

        #[serde(deny_unknown_fields)]
        enum Effect {
            Light { radius: f32 },
        }
    }
    reads_and_writes("tags[0]", &Whole { weight: 1.0, id: 5 });
    is_not_read::<OnlyId>("tags[0]", "unknown field `weight`");
    is_not_read::<Vec<OnlyId>>("tags", "at `[0]`: unknown field `weight`");
    is_not_read::<OnlyRadius>("mainEffect", "unknown field `colour`");
    is_not_read::<Effect>("mainEffect", "unknown field `colour`");
}

#[test]
fn transparent_newtypes_from_try_from_into_and_remote() {
    models! {
        #[serde(transparent)]
        struct Transparent {
            count: u128,
        }

        #[derive(Eq, PartialOrd, Ord)]
        struct Newtype(String);

        #[serde(from = "Tag", into = "Tag")]
        struct Id(u32);

        #[serde(try_from = "u16")]
        struct Small(u8);

        struct Local(#[serde(with = "RemoteTag")] Tag);
    }
    #[derive(Serialize, Deserialize)]
    #[serde(remote = "Tag")]
    struct RemoteTag {
        id: u32,
        weight: f32,
    }
    impl From<Tag> for Id {
        fn from(tag: Tag) -> Self {
            Self(tag.id)
        }
    }
    impl From<Id> for Tag {
        fn from(Id(id): Id) -> Self {
            Self { id, weight: 1.0 }
        }
    }
    impl TryFrom<u16> for Small {
        type Error = &'static str;

        fn try_from(number: u16) -> Result<Self, Self::Error> {
            match number {
                0..10 => Ok(Self(number as u8)),
                _ => Err("not small"),
            }
        }
    }
    reads_and_writes("maxStackSize", &Transparent { count: 20 });
    assert!(write("maxStackSize", &u128::MAX).is_err());
    reads_and_writes("debugName", &Newtype("Torch".into()));
    let by_name = [(Newtype("id".into()), 5.0), (Newtype("weight".into()), 1.0)];
    reads_and_writes("tags[0]", &BTreeMap::from(by_name));
    let flags = (Newtype("Flammable".into()), Some("Cursed".to_owned()), 7);
    reads_and_writes("traits", &flags);
    reads_and_writes("tags[0]", &Id(5));
    reads("salvageValue", &Small(1));
    is_not_read::<Small>("maxStackSize", "not small");
    reads_and_writes("tags[0]", &Local(TAG));
}

#[test]
fn a_field_of_a_struct_as_the_tag_and_rename_all_fields() {
    models! {
        #[serde(tag = "slot", rename_all_fields = "camelCase")]
        enum BySlot {
            Head,
            Hand { two_handed: bool, grip_offset: serde_json::Value },
        }

        #[serde(tag = "slot", content = "twoHanded")]
        enum Grip {
            Hand(bool),
        }

        #[serde(tag = "salvageValue")]
        enum ByNumber {
            First,
            Second,
        }
    }
    let hand = BySlot::Hand {
        two_handed: false,
        grip_offset: serde_json::json!({"x": 0.5, "y": 1.0, "z": 2.0}),
    };
    reads_and_writes("equipment", &hand);
    is_not_written("equipment", &BySlot::Head, "lacks `twoHanded`");
    reads("equipment", &Grip::Hand(false));
    is_not_read::<ByNumber>("", "invalid type: integer `1`");
}

#[test]
fn untagged() {
    models! {
        #[serde(untagged)]
        enum Any {
            Nothing,
            Number(u16),
            Text(String),
            Pair(u32, u32),
            Tag(Tag),
        }

        #[serde(untagged)]
        enum OnlyText {
            Text(String),
        }
    }
    reads_and_writes("glow", &Any::Nothing);
    reads_and_writes("maxStackSize", &Any::Number(20));
    reads_and_writes("rarity", &Any::Text("Rare".into()));
    reads_and_writes("tags[0]", &Any::Tag(TAG));
    reads_and_writes("levelRange", &Any::Pair(1, 5));
    is_not_read::<OnlyText>("maxStackSize", "did not match any variant");
}

#[test]
fn identifiers_go_by_name_and_never_by_position() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(variant_identifier)]
    enum Rarity {
        Common,
        Rare,
    }
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Key {
        Id,
        Other(String),
    }
    reads("rarity", &Rarity::Rare);
    is_not_read::<Rarity>("salvageValue", "invalid type: integer `1`");
    let by_key = [(Key::Id, 5.0), (Key::Other("weight".into()), 1.0)];
    reads("tags[0]", &BTreeMap::from(by_key));
    let flags = read::<Vec<Key>>("traits").unwrap();
    assert_eq!(flags[2], Key::Other("7".into()));
}

#[test]
fn forms_beyond_json_are_errors_inside_flatten() {
    models! {
        #[serde(rename_all = "camelCase")]
        struct Exchange<T> {
            exchange_on_broken: T,
        }

        struct RarityNumber {
            rarity: u8,
        }

        struct TraitsNumber {
            traits: u8,
        }
    }
    use gamearc_kfc_resource::Guid;
    let exchange = read::<Exchange<Guid>>("").unwrap();
    assert_eq!(exchange.exchange_on_broken, Guid::NIL);
    assert_eq!(read(""), Ok(RarityNumber { rarity: 2 }));
    assert_eq!(read(""), Ok(TraitsNumber { traits: 133 }));

    is_not_read::<Flattened<Exchange<Guid>>>("", "invalid type");
    is_not_read::<Flattened<RarityNumber>>("", "invalid type");
    is_not_read::<Flattened<TraitsNumber>>("", "invalid type");
    let inner = Exchange {
        exchange_on_broken: None::<Guid>,
    };
    reads("", &Flattened { inner });
}
