//! The blob rules, pinned by literal bytes. In them, each line is one block.

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{JsonStyle, TypeHash};
use gamearc_samples::testing::from_hex;

/// Asserts that `json` and `hex` are the same `Root`, in both directions.
fn pin(types: Builder, json: &str, hex: &str) {
    let registry = types.finish();
    let root = registry.find("Root").unwrap();
    let bytes = from_hex(hex);
    assert_eq!(crate::encode_as(root, json).unwrap(), bytes);
    let view = root.view(&bytes).unwrap();
    assert_eq!(view.to_json(JsonStyle::Compact).unwrap(), json);
}

/// A type's hash as it is stored, in hex.
fn hash(name: &str) -> String {
    format!("{:08x}", TypeHash::of(name).get().swap_bytes())
}

#[test]
fn a_block_comes_before_its_nested_blobs_and_nothing_pads_the_end() {
    let mut types = Builder::new();
    let text = types.primitive(Kind::BlobString);
    let texts = types.array(text);
    let fields = [("list", texts), ("none", texts), ("last", text)];
    types.structure("Root", None, &fields);
    let hex = "
        18000000 02000000  00000000 00000000  1b000000 01000000
        10000000 01000000  09000000 02000000
        61
        6263
        64";
    pin(types, r#"{"list":["a","bc"],"none":[],"last":"d"}"#, hex);
}

#[test]
fn a_blob_is_aligned_as_its_elements_are() {
    let mut types = Builder::new();
    let text = types.primitive(Kind::BlobString);
    let long = types.primitive(Kind::Uint64);
    let maybe = types.optional(long);
    let fields = [("text", text), ("long", maybe), ("none", maybe)];
    types.structure("Root", None, &fields);
    let json = r#"{"text":"x","long":18446744073709551615,"none":null}"#;
    let hex = "
        10000000 01000000  10000000  00000000
        78 00000000000000
        ffffffffffffffff";
    pin(types, json, hex);
}

#[test]
fn a_variant_has_its_hash_an_offset_from_the_offset_word_and_its_fixed_size() {
    let mut types = Builder::new();
    let text = types.primitive(Kind::BlobString);
    let base = types.structure("Base", None, &[]);
    types.structure("Named", Some(base), &[("name", text)]);
    let any = types.variant(base);
    types.structure("Root", None, &[("a", any), ("b", any), ("c", any)]);
    let json = concat!(
        r#"{"a":{"$type":"Named","$value":{"name":"hi"}},"#,
        r#""b":{"$type":"Base","$value":{}},"#,
        r#""c":{"$type":"Base","$stored":true,"$value":{}}}"#,
    );
    let named = hash("Named");
    let base = hash("Base");
    let hex = format!(
        "{named} 20000000 08000000  00000000 00000000 00000000  {base} 12000000 01000000
        08000000 02000000
        6869
        00"
    );
    pin(types, json, &hex);
}

#[test]
fn odd_bits_have_their_own_spellings() {
    let mut types = Builder::new();
    let flag = types.primitive(Kind::Bool);
    let float = types.primitive(Kind::Float32);
    let text = types.primitive(Kind::BlobString);
    let guid = types.primitive(Kind::Guid);
    let small = types.primitive(Kind::Sint8);
    let sign = types.enumeration("Sign", small, &[("Minus", -1), ("Negative", -1)]);
    let fields = [
        ("b", flag),
        ("e", types.static_array(sign, 2)),
        ("f", types.static_array(float, 3)),
        ("t", text),
        ("g", types.optional(guid)),
    ];
    types.structure("Root", None, &fields);
    let json = concat!(
        r#"{"b":"true(0x02)","e":["Minus",-2],"f":["NaN","NaN(0xffc00001)",-0.0],"#,
        r#""t":{"$bytes":[255]},"g":{"$some":null}}"#,
    );
    let hex = "
        02 ff fe 00  0000c07f 0100c0ff 00000080  0c000000 01000000  08000000
        ff 000000
        00000000 00000000 00000000 00000000";
    pin(types, json, hex);
}
