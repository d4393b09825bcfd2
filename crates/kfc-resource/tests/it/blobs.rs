//! The blob rules, pinned by bytes that were worked out by hand.

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Document, JsonStyle, TypeHash};
use gamearc_samples::testing::from_hex;

/// Asserts that `json` and `hex` are the same `Root`, in both directions.
fn pin(types: Builder, json: &str, hex: &str) {
    let (registry, bytes) = (types.finish(), from_hex(hex));
    let root = registry.find("Root").unwrap();
    assert_eq!(
        Document::parse(json.as_bytes())
            .unwrap()
            .encode_as(root)
            .unwrap(),
        bytes
    );
    assert_eq!(
        root.view(&bytes)
            .unwrap()
            .to_json(JsonStyle::Compact)
            .unwrap(),
        json
    );
}

fn hash(name: &str) -> String {
    format!("{:08x}", TypeHash::of(name).get().swap_bytes())
}

#[test]
fn a_block_comes_before_its_nested_blobs_and_nothing_pads_the_end() {
    let mut types = Builder::new();
    let text = types.primitive(Kind::BlobString);
    let texts = types.array(text);
    types.structure(
        "Root",
        None,
        &[("list", texts), ("none", texts), ("last", text)],
    );
    let hex = "18000000 02000000  00000000 00000000  1b000000 01000000  10000000 01000000  09000000 02000000  61 6263 64";
    pin(types, r#"{"list":["a","bc"],"none":[],"last":"d"}"#, hex);
}

#[test]
fn a_blob_is_aligned_as_its_elements_are() {
    let mut types = Builder::new();
    let (text, long) = (
        types.primitive(Kind::BlobString),
        types.primitive(Kind::Uint64),
    );
    let maybe = types.optional(long);
    types.structure(
        "Root",
        None,
        &[("text", text), ("long", maybe), ("none", maybe)],
    );
    let hex = "10000000 01000000  10000000  00000000  78 00000000000000  ffffffffffffffff";
    pin(
        types,
        r#"{"text":"x","long":18446744073709551615,"none":null}"#,
        hex,
    );
}

#[test]
fn a_variant_has_its_hash_an_offset_from_the_offset_word_and_its_fixed_size() {
    let mut types = Builder::new();
    let (text, base) = (
        types.primitive(Kind::BlobString),
        types.structure("Base", None, &[]),
    );
    types.structure("Named", Some(base), &[("name", text)]);
    let any = types.variant(base);
    types.structure("Root", None, &[("a", any), ("b", any), ("c", any)]);
    let json = r#"{"a":{"$type":"Named","$value":{"name":"hi"}},"b":{"$type":"Base","$value":{}},"c":{"$type":"Base","$stored":true,"$value":{}}}"#;
    let (named, base) = (hash("Named"), hash("Base"));
    pin(
        types,
        json,
        &format!(
            "{named} 20000000 08000000  {:024}  {base} 12000000 01000000  08000000 02000000 6869  00",
            0
        ),
    );
}

#[test]
fn odd_bits_have_their_own_spellings() {
    let mut types = Builder::new();
    let [flag, float, text, guid, small] = [
        Kind::Bool,
        Kind::Float32,
        Kind::BlobString,
        Kind::Guid,
        Kind::Sint8,
    ]
    .map(|kind| types.primitive(kind));
    let sign = types.enumeration("Sign", small, &[("Minus", -1), ("Negative", -1)]);
    let fields = [
        ("b", flag),
        ("e", types.static_array(sign, 2)),
        ("f", types.static_array(float, 3)),
        ("t", text),
        ("g", types.optional(guid)),
    ];
    types.structure("Root", None, &fields);
    let json = r#"{"b":"true(0x02)","e":["Minus",-2],"f":["NaN","NaN(0xffc00001)",-0.0],"t":{"$bytes":[255]},"g":{"$some":null}}"#;
    pin(
        types,
        json,
        &format!(
            "02 ff fe 00  0000c07f 0100c0ff 00000080  0c000000 01000000  08000000  ff 000000  {:032}",
            0
        ),
    );
}
