//! Views, values and serde.

use gamearc_kfc_resource::registry::{Builder, Kind, TypeDef};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{ErrorKind, Guid, JsonStyle};
use serde::{Deserialize, Serialize};

use crate::torch;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Effect<'a> {
    #[serde(rename = "Effect")]
    Nothing,
    Light(Light),
    Damage {
        amount: u32,
        label: &'a str,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Light {
    radius: f32,
    colour: [f32; 3],
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Rarity {
    Rare,
}

#[test]
fn a_struct_takes_just_the_fields_it_names() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Item<'a> {
        debug_name: &'a str,
        rarity: Rarity,
        traits: Vec<String>,
        name: Guid,
        exchange_on_broken: Option<Guid>,
        effects: Vec<Effect<'a>>,
        main_effect: Option<Effect<'a>>,
        level_range: (u8, u8),
        not_in_this_build: Option<u32>,
    }
    let (registry, bytes) = torch();
    let view = registry.find("ItemInfo").unwrap().view(&bytes).unwrap();
    let expected = Item {
        debug_name: "Torch",
        rarity: Rarity::Rare,
        traits: ["Flammable", "Cursed", "7"].map(String::from).into(),
        name: "00112233-4455-6677-8899-aabbccddeeff".parse().unwrap(),
        exchange_on_broken: None,
        effects: vec![Effect::Damage {
            amount: 12,
            label: "a \"cut\"\n",
        }],
        main_effect: None,
        level_range: (1, 5),
        not_in_this_build: None,
    };
    assert_eq!(view.deserialize::<Item<'_>>().unwrap(), expected);
    let field = |name| view.get(name).unwrap();
    assert_eq!(field("traits").deserialize::<u8>().unwrap(), 133);
    let wrong_kind = field("tags").deserialize::<Vec<(u32, bool)>>();
    assert_eq!(wrong_kind.unwrap_err().path(), "[0][1]");
    assert!(field("levelRange").deserialize::<[u32; 1]>().is_err());
}

#[test]
fn paths_reach_into_arrays_and_variants() {
    let (registry, bytes) = torch();
    let view = registry.find("ItemInfo").unwrap().view(&bytes).unwrap();
    assert_eq!(
        view.get("equipment.slot").unwrap().as_str().unwrap(),
        "Hand"
    );
    assert_eq!(view.get("effects[0].amount").unwrap().as_u64().unwrap(), 12);
    let Data::Flags(flags) = view.get("traits").unwrap().data().unwrap() else {
        panic!("the traits are not a bitmask");
    };
    assert!(flags.contains("Cursed"));
    assert!(!flags.contains("Heavy"));
    let failure = |path| {
        let error = view.get(path).unwrap_err();
        (error.kind().clone(), error.path().to_owned())
    };
    let (kind, path) = failure("tags[1].id");
    assert!(matches!(
        kind,
        ErrorKind::NoSuchElement {
            index: 1,
            len: 1,
            ..
        }
    ));
    assert_eq!(path, "tags");
    let (kind, path) = failure("equipment.slto");
    assert!(matches!(kind, ErrorKind::UnknownField { hint, .. } if hint.contains("`slot`")));
    assert_eq!(path, "equipment");
    let (kind, path) = failure("glow.x");
    assert!(matches!(kind, ErrorKind::Mismatch { .. }));
    assert_eq!(path, "glow");
    for path in ["tags[0]id", "equipment."] {
        assert!(matches!(failure(path).0, ErrorKind::BadPath(_)));
    }
}

#[test]
fn edits_take_rust_values_and_leave_the_rest() {
    let (registry, bytes) = torch();
    let original = registry.find("ItemInfo").unwrap().view(&bytes).unwrap();
    let mut value = original.to_value().unwrap();
    let light = || Light {
        radius: 2.0,
        colour: [1.0, 0.5, 0.0],
    };
    value.insert("effects", 0, &Effect::Light(light())).unwrap();
    value.push("effects", &light()).unwrap();
    value.push("effects", &Effect::Nothing).unwrap();
    value
        .set("effects[1].label", "long".repeat(2000).as_str())
        .unwrap();
    value.set("glow", &[1, 2, 3]).unwrap();
    value.set("traits", &["Heavy"]).unwrap();
    let effects: Vec<Option<Effect<'_>>> = value.get("effects").unwrap().deserialize().unwrap();
    let damage = Effect::Damage {
        amount: 12,
        label: &"long".repeat(2000),
    };
    assert_eq!(
        effects,
        [
            Some(Effect::Light(light())),
            Some(damage),
            Some(Effect::Light(light())),
            None
        ]
    );

    assert!(matches!(
        value.set("maxStackSize", &-1).unwrap_err().kind(),
        ErrorKind::OutOfRange { .. }
    ));
    assert!(matches!(
        value.set("levelRange", &[1]).unwrap_err().kind(),
        ErrorKind::WrongLength { .. }
    ));
    assert!(matches!(
        value.set("equipment", &light()).unwrap_err().kind(),
        ErrorKind::UnknownField { .. }
    ));
    assert!(value.push("levelRange", &1).is_err());
    assert!(value.remove("effects", 4).is_err());

    for index in [3, 2, 0] {
        value.remove("effects", index).unwrap();
    }
    for path in ["effects[0].label", "glow", "traits"] {
        value.set(path, &original.get(path).unwrap()).unwrap();
    }
    assert_eq!(value.to_bytes().unwrap(), bytes);
}

#[test]
fn a_default_value_uses_the_defaults_of_its_parts() {
    let mut types = Builder::new();
    let mut one = TypeDef::new("One", Kind::Float32, 4, 4);
    one.default_value = Some(1_f32.to_le_bytes().into());
    let one = types.add(one);
    let byte = types.primitive(Kind::Uint8);
    let base = types.structure("Base", None, &[("scale", one)]);
    let fields = [
        ("pair", types.static_array(one, 2)),
        ("data", types.array(byte)),
    ];
    types.structure("Root", Some(base), &fields);
    let registry = types.finish();
    let mut value = registry.find("Root").unwrap().default_value().unwrap();
    assert_eq!(
        value.view().to_json(JsonStyle::Compact).unwrap(),
        r#"{"scale":1.0,"pair":[1.0,1.0],"data":[]}"#
    );
    value.set("data", b"abc").unwrap();
    assert_eq!(value.get("data").unwrap().as_bytes().unwrap(), b"abc");
}

#[test]
fn a_path_can_choose_an_element_by_its_key() {
    let (registry, bytes) = torch();
    let view = registry.find("ItemInfo").unwrap().view(&bytes).unwrap();
    let mut item = view.to_value().unwrap();
    let tag = view.get("tags[0]").unwrap().to_value().unwrap();
    item.push("tags", &tag).unwrap();
    let id = tag.get("id").unwrap().as_u64().unwrap();
    let ambiguous = item.get(&format!("tags[id={id}]")).unwrap_err();
    assert!(matches!(ambiguous.kind(), ErrorKind::AmbiguousKey { .. }));

    item.set("tags[1].id", &77).unwrap();
    let by_key = item.get("tags[id=77]").unwrap().to_value().unwrap();
    assert_eq!(by_key, item.get("tags[1]").unwrap().to_value().unwrap());
    assert_ne!(by_key, tag);
    let missing = view.get("tags[id=999]").unwrap_err();
    assert!(matches!(missing.kind(), ErrorKind::NoSuchKey { .. }));
}
