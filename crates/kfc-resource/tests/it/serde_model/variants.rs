//! The ways to read and write a resource's variant.

use std::collections::BTreeMap;

use gamearc_kfc_resource::{Deserializer, ErrorKind};
use serde::Deserialize;
use serde_json::json;

use super::{
    Flattened, is_not_read, is_not_written, item, models, read, read_through_json, reads,
    reads_and_writes, reads_and_writes_directly,
};

models! {
    /// Every field has a default, so one that is missed shows only in its value.
    #[derive(Default)]
    #[serde(default)]
    struct Light {
        radius: f32,
        colour: serde_json::Value,
    }

    #[serde(tag = "$type")]
    enum Internal {
        #[serde(rename = "keen::Light")]
        Light(Light),
        #[serde(rename = "keen::Damage")]
        Damage { amount: u32, label: String },
    }

    #[serde(tag = "$type", content = "$value", deny_unknown_fields)]
    enum Adjacent {
        #[serde(rename = "keen::Effect")]
        Nothing {},
        #[serde(rename = "keen::Light")]
        Light(Light),
    }

    #[serde(rename_all = "camelCase")]
    struct Item<T> {
        main_effect: T,
    }
}

fn light() -> Light {
    Light {
        radius: 4.5,
        colour: json!({"x": 1.0, "y": 0.5, "z": 0.25}),
    }
}

#[test]
fn tag_and_content_is_the_json_form() {
    let main_effect = Adjacent::Light(light());
    reads_and_writes("mainEffect", &main_effect);
    let inner = Item { main_effect };
    reads("", &Flattened { inner });
    is_not_read::<Adjacent>("effects[0]", "unknown variant `keen::Damage`");
}

#[test]
fn tag_alone_finds_the_fields() {
    reads_and_writes_directly("mainEffect", &Internal::Light(light()));
    let damage = Internal::Damage {
        amount: 12,
        label: "a \"cut\"\n".into(),
    };
    reads_and_writes_directly("effects", &vec![damage]);
    let main_effect = Some(Internal::Light(light()));
    assert_eq!(read(""), Ok(Item { main_effect }));
}

#[test]
fn tag_with_deny_unknown_fields_and_other() {
    models! {
        #[serde(tag = "$type", deny_unknown_fields)]
        enum Strict {
            #[serde(rename = "keen::Light")]
            Light { radius: f32 },
            #[serde(rename = "keen::Damage")]
            Damage { amount: u32, label: String },
        }

        #[serde(tag = "$type")]
        enum Open {
            #[serde(other)]
            Other,
        }
    }
    is_not_read::<Strict>("mainEffect", "unknown field `colour`");
    let damage = read("effects[0]");
    assert!(matches!(damage, Ok(Strict::Damage { amount: 12, .. })));
    reads("mainEffect", &Open::Other);
}

#[test]
fn a_type_that_asks_for_value_gets_it() {
    models! {
        #[serde(tag = "$type", deny_unknown_fields)]
        enum Nested<T> {
            #[serde(rename = "keen::Light")]
            Light {
                #[serde(rename = "$value")]
                value: T,
            },
        }
    }
    reads_and_writes("mainEffect", &Nested::Light { value: light() });
    is_not_read::<Nested<bool>>("mainEffect", "expected a boolean");
    let inner = json!({"$type": "keen::Light", "$value": light()});
    reads_and_writes("mainEffect", &inner);
    reads_and_writes("mainEffect", &Flattened { inner });
}

#[test]
fn a_struct_finds_the_fields_with_flatten_or_beside_type() {
    models! {
        struct Radius {
            radius: f32,
        }

        struct Typed {
            #[serde(rename = "$type")]
            ty: String,
            radius: Option<f32>,
        }

        #[serde(tag = "$type", rename = "keen::Light")]
        struct SelfTagged {
            radius: f32,
            colour: [f32; 3],
        }
    }
    assert_eq!(read("mainEffect"), Ok(light()));
    assert_eq!(read("mainEffect"), Ok(Flattened { inner: light() }));
    let inner = Some(Radius { radius: 4.5 });
    assert_eq!(read("mainEffect"), Ok(Flattened { inner }));
    let inner = Internal::Light(light());
    reads_and_writes_directly("mainEffect", &Flattened { inner });
    let typed = Typed {
        ty: "keen::Light".into(),
        radius: Some(4.5),
    };
    assert_eq!(read("mainEffect"), Ok(typed));
    let tagged = SelfTagged {
        radius: 4.5,
        colour: [1.0, 0.5, 0.25],
    };
    reads_and_writes_directly("mainEffect", &tagged);
    is_not_written("mainEffect", &Flattened { inner: light() }, "`$type`");
}

#[test]
fn fields_that_a_buffer_would_hide_are_an_error_and_not_a_default() {
    models! {
        #[serde(untagged)]
        enum OrAnything<T> {
            Known(T),
            Unknown(serde_json::Value),
        }

        #[serde(tag = "rarity")]
        enum ByRarity {
            Rare(Item<Internal>),
        }
    }
    for message in [
        read::<Flattened<Item<Internal>>>("").unwrap_err(),
        read::<Flattened<Item<Light>>>("").unwrap_err(),
        read::<Flattened<Option<Item<Light>>>>("").unwrap_err(),
        read::<ByRarity>("").unwrap_err(),
        read::<OrAnything<Light>>("mainEffect").unwrap_err(),
        read::<OrAnything<Item<Internal>>>("").unwrap_err(),
    ] {
        assert!(message.contains("content = \"$value\""), "{message}");
    }
    let known = OrAnything::Known(Adjacent::Light(light()));
    reads_and_writes("mainEffect", &known);
}

#[test]
fn a_flattened_map_that_misses_value_is_told_how_to_get_it() {
    type Fields = BTreeMap<String, serde_json::Value>;
    models! {
        struct Rest {
            #[serde(rename = "$type")]
            ty: String,
            #[serde(flatten)]
            rest: BTreeMap<String, Fields>,
        }

        struct Advised {
            #[serde(rename = "$type")]
            ty: String,
            #[serde(rename = "$value")]
            value: Fields,
        }
    }
    let item = item();
    let error = item.view().deserialize::<Item<Rest>>().unwrap_err();
    assert_eq!(error.path(), "mainEffect");
    let advice = r#"#[serde(rename = "$value")]"#;
    assert!(matches!(error.kind(), ErrorKind::Serde(message) if message.contains(advice)));

    let advised: Advised = read("mainEffect").unwrap();
    assert_eq!(advised.value["radius"], 4.5);
    let bare = Item::<Rest>::deserialize(&mut Deserializer::new(item.view())).unwrap();
    assert_eq!(bare.main_effect.rest["$value"], advised.value);
}

#[test]
fn the_bare_deserializer_gives_what_serde_json_gives() {
    let item = item();
    let mut deserializer = Deserializer::new(item.get("mainEffect").unwrap());
    let expected: Internal = read_through_json("mainEffect").unwrap();
    assert_eq!(Internal::deserialize(&mut deserializer).unwrap(), expected);
}

#[test]
fn an_empty_variant_is_none_or_its_base() {
    models! {
        enum External {
            Effect,
        }
    }
    let torch = crate::torch_value();
    let empty = torch.get("mainEffect").unwrap();
    assert_eq!(empty.deserialize::<Option<Adjacent>>().unwrap(), None);
    assert_eq!(
        empty.deserialize::<Adjacent>().unwrap(),
        Adjacent::Nothing {}
    );
    assert_eq!(empty.deserialize::<External>().unwrap(), External::Effect);
    assert_eq!(empty.ty().serialize(&External::Effect).unwrap(), [0; 12]);
}

#[test]
fn fields_both_inside_and_beside_value_are_not_written() {
    let both = json!({"$type": "keen::Light", "$value": light(), "radius": 1});
    is_not_written("mainEffect", &both, "found both");
}
