//! Documents: what is printed, what is accepted, what is refused and how, and merging.

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Document, Error, JsonStyle};

use crate::{TORCH, encode_as, torch, torch_value};

/// Encodes an item as if it came from `torch.json`.
fn encode(text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    let (registry, _) = torch();
    let document = Document::parse(text.as_ref())?.named("torch.json");
    document.encode_as(registry.find("ItemInfo")?)
}

/// [`TORCH`] with the first `old` replaced.
fn edited(old: &str, new: &str) -> String {
    assert!(TORCH.contains(old), "{old}");
    TORCH.replacen(old, new, 1)
}

#[test]
fn the_printed_form_is_the_written_one() {
    let (registry, bytes) = torch();
    let view = registry.find("ItemInfo").unwrap().view(&bytes).unwrap();
    assert_eq!(view.to_json(JsonStyle::Indented).unwrap(), TORCH);
}

#[test]
fn what_people_and_their_tools_write_is_accepted() {
    let (_, expected) = torch();
    for (old, new) in [
        ("20,", "20.0 /* twenty */, // a stack\r"),
        ("20,", "\"20\","),
        ("20,", "2E+1,"),
        ("\"Rare\"", "\"rARE\""),
        ("\"Rare\"", "2"),
        (r#"["Flammable", "Cursed", 7]"#, "133"),
        (r#"["Flammable", "Cursed", 7]"#, r#"[7, "cursed", 0,]"#),
        (
            "\"00112233-4455-6677-8899-aabbccddeeff\"",
            "\"{00112233-4455-6677-8899-AABBCCDDEEFF}\"",
        ),
        ("0.1,", "0.10000000149011612,"),
        ("\"-inf\"", "-Infinity"),
        ("false", "\"False\""),
        ("\"Torch\"", "\"\\u0054orch\",\t"),
        ("\"slot\":", "\"\\u0073lot\"  :"),
        (
            "{\n    \"$type\": \"keen::Effect\",\n    \"$value\": {}\n  }",
            "null",
        ),
        ("\"keen::Damage\"", "\"Damage\""),
    ] {
        assert_eq!(encode(edited(old, new)).unwrap(), expected, "{new}");
    }
    let windows = format!("\u{feff}{}", TORCH.replace('\n', "\r\n"));
    assert_eq!(encode(&windows).unwrap(), expected);
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(encode(utf16).unwrap(), expected);
    let sorted: serde_json::Value = serde_json::from_str(TORCH).unwrap();
    assert_eq!(encode(sorted.to_string()).unwrap(), expected);
}

#[test]
fn type_may_come_last_at_any_level() {
    let (registry, expected) = torch();
    let text = edited("\"$type\": \"keen::Damage\",", "")
        .replace("\"\n      }", "\"}, \"$type\": \"keen::Damage\"");
    let header = r#""$guid": "11111111-1111-1111-1111-111111111111", "$type": "keen::ItemInfo""#;
    for text in [
        text.replace("\"Torch\"", &format!("\"Torch\", {header}")),
        text.replace("\"glow\"", &format!("{header}, \"glow\"")),
    ] {
        let document = Document::parse(text.as_bytes()).unwrap();
        let (header, bytes) = document.encode(&registry).unwrap();
        assert_eq!(header.ty.name(), "ItemInfo");
        assert_eq!(header.part, None);
        assert_eq!(bytes, expected);
    }
}

#[test]
fn each_fault_names_its_place_and_what_is_right() {
    for (old, new, message) in [
        (
            "maxStackSize",
            "maxStakSize",
            "line 3: `keen::ItemInfo` has no field `maxStakSize`; did you mean `maxStackSize`?",
        ),
        (
            "\"rarity\"",
            "\"maxStackSize\": 1, \"rarity\"",
            "line 4: the field `maxStackSize` is given twice",
        ),
        (
            "20,",
            "65536,",
            "line 3, at `maxStackSize`: 65536 is out of range; it must be from 0 to 65535",
        ),
        ("20,", "-1,", "-1 is out of range"),
        (
            "20,",
            "20.5,",
            "expected a whole number from 0 to 65535, found 20.5",
        ),
        ("20,", "20", "line 4: expected `,` or `}`"),
        (
            "1.0",
            "1e39",
            "line 19, at `tags[0].weight`: 1e39 is out of range",
        ),
        (
            "\"Hand\"",
            "\"Hnad\"",
            "line 8, at `equipment.slot`: `keen::EquipmentSlot` has no value `Hnad`; \
             did you mean `Hand`?",
        ),
        (
            "7]",
            "8]",
            "at `traits`: 8 is out of range; it must be from 0 to 7",
        ),
        (
            "[1, 5]",
            "[1, 5, 9]",
            "line 36, at `levelRange`: expected exactly 2 elements, found 3",
        ),
        (
            "keen::Damage",
            "keen::float3",
            "line 24, at `effects[0]`: `keen::float3` is not a subtype of `keen::Effect`",
        ),
        (
            "\"twoHanded\": false,",
            "",
            "line 7, at `equipment`: a new `keen::EquipmentSetup` needs all of its fields, \
             but lacks `twoHanded`",
        ),
        ("eeff", "eef", "at `name`: expected a GUID"),
        ("\"Torch\"", "\"C:\\Games\"", "write a backslash as \\\\"),
        ("\"Torch\"", "\u{201c}Torch\u{201d}", "plain ASCII quotes"),
        (
            "\"Torch\"\n}",
            "\"Torch\"} {}",
            "expected the end of the document",
        ),
        (
            "\"glow\"",
            "\"$type\": \"keen::Light\", \"glow\"",
            "at `$type`: expected `keen::ItemInfo`, found `keen::Light`",
        ),
    ] {
        let error = encode(edited(old, new)).unwrap_err().to_string();
        assert!(
            error.starts_with("torch.json, line ") && error.contains(message),
            "{error}"
        );
    }
    let legacy = encode(b"{\n\"debugName\": \"Gr\xfc\xdfe\"}").unwrap_err();
    let message = "line 2: byte 0xfc is not UTF-8";
    assert!(legacy.to_string().contains(message));
}

#[test]
fn a_name_in_another_case_must_be_unambiguous() {
    let mut types = Builder::new();
    let byte = types.primitive(Kind::Uint8);
    let index = types.enumeration("E", byte, &[("Ab", 0), ("AB", 1)]);
    let registry = types.finish();
    let encode = |text| encode_as(registry.get(index).unwrap(), text);
    assert_eq!(encode("\"AB\"").unwrap(), [1]);
    let error = encode("\"ab\"").unwrap_err();
    assert!(matches!(
        error.kind(),
        gamearc_kfc_resource::ErrorKind::UnknownName { .. }
    ));
}

#[test]
fn byte_arrays_take_every_spelling_and_nothing_else() {
    let mut types = Builder::new();
    let byte = types.primitive(Kind::Uint8);
    let index = types.array(byte);
    let registry = types.finish();
    // The spaces let the fast path, which reads eight bytes at a time, reach every number.
    let encode = |text| encode_as(registry.get(index).unwrap(), &format!("{text}        "));
    assert_eq!(
        encode("[0,9, 10 ,99,\n 100, 255,2.0,\"3\", 1e2, 0004,]").unwrap()[8..],
        [0, 9, 10, 99, 100, 255, 2, 3, 100, 4]
    );
    assert_eq!(encode("[1,2, /* , */ ]").unwrap()[8..], [1, 2]);
    for count in [255, 256, 257] {
        let text = format!("[{}]        ", "7, ".repeat(count));
        let bytes = encode_as(registry.get(index).unwrap(), &text).unwrap();
        assert_eq!(bytes[8..], vec![7; count]);
    }
    for bad in [
        "[1,256,2]",
        "[1,1000,2]",
        "[1,-1,2]",
        "[1,,2]",
        "[1,:1,2]",
        "[1,1.5,2]",
        "[1,p,2]",
    ] {
        assert_eq!(encode(bad).unwrap_err().path(), "[1]", "{bad}");
    }
}

#[test]
fn a_merge_sets_what_it_names_or_reports_every_fault() {
    let mut value = torch_value();
    let mut merge = |text: &str| value.merge(&Document::parse(text.as_bytes()).unwrap());

    let four_faults = r#"{
        "maxStackSize": 1,
        "rarty": 1,
        "glow": {"x": 1},
        "equipment": {"slot": []},
        "tags": [{"id": 1}]
    }"#;
    let faults = merge(four_faults).unwrap_err();
    let paths: Vec<_> = faults.errors().iter().map(Error::path).collect();
    assert_eq!(paths, ["", "glow", "equipment.slot", "tags[0]"]);

    let whole_values = r#"{
        "mainEffect": {"$type": "keen::Damage", "$value": {"amount": 1, "label": "x"}},
        "tags": []
    }"#;
    merge(whole_values).unwrap();
    let single_fields = r#"{
        "mainEffect": {"$value": {"amount": 2}},
        "equipment": {"gripOffset": {"x": 3}}
    }"#;
    let set = merge(single_fields).unwrap();
    assert_eq!(set, ["mainEffect.amount", "equipment.gripOffset.x"]);
    let part_of_other_type = r#"{"mainEffect": {"$type": "keen::Light", "$value": {"radius": 1}}}"#;
    assert!(merge(part_of_other_type).is_err());

    let expected = edited("0.1,", "3,").replace(
        "Effect\",\n    \"$value\": {}",
        r#"Damage", "$value": {"amount": 2, "label": "x"}"#,
    );
    let expected = expected.replace("{\n      \"id\": 5,\n      \"weight\": 1.0\n    }", "");
    assert_eq!(value.to_bytes().unwrap(), encode(expected).unwrap());
}
