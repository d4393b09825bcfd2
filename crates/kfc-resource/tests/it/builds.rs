//! Values and types of one build of the game, used with those of another.

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Document, ErrorKind, JsonStyle, Registry};

const TEMPLATE: &str =
    r#"{"part":{"$type":"Stats","$value":{"health":100,"armour":5,"size":"Big","can":["Big"]}}}"#;

/// A `Template` holds `Stats` in a variant, so its own hash is the same in every build.
fn build(number_fields: [&str; 2], sizes: [&str; 2]) -> Registry {
    let mut types = Builder::new();
    let word = types.primitive(Kind::Uint32);
    let size = types.enumeration("Size", word, &[(sizes[0], 0), (sizes[1], 1)]);
    let base = types.structure("Component", None, &[]);
    let fields = [
        (number_fields[0], word),
        (number_fields[1], word),
        ("size", size),
        ("can", types.bitmask(Kind::Bitmask8, size)),
    ];
    types.structure("Stats", Some(base), &fields);
    let part = types.variant(base);
    types.structure("Template", None, &[("part", part)]);
    types.finish()
}

#[test]
fn a_view_of_another_build_is_written_by_name_or_refused() {
    let old = build(["health", "armour"], ["Small", "Big"]);
    let old_type = old.find("Template").unwrap();
    let document = Document::parse(TEMPLATE.as_bytes()).unwrap();
    let bytes = document.encode_as(old_type).unwrap();
    let view = old_type.view(&bytes).unwrap();

    let reordered = build(["armour", "health"], ["Big", "Small"]);
    let new_type = reordered.find("Template").unwrap();
    assert_eq!(new_type.def().internal_hash, old_type.def().internal_hash);
    let expected = document.encode_as(new_type).unwrap();
    assert_ne!(expected, bytes);
    assert_eq!(new_type.serialize(&view).unwrap(), expected);
    let mut value = new_type.default_value().unwrap();
    value.set("part", &view.get("part").unwrap()).unwrap();
    let json = value.view().to_json(JsonStyle::Compact).unwrap();
    assert!(json.contains(r#""armour":5,"health":100,"size":"Big""#));

    let refusal = |registry: Registry| {
        let ty = registry.find("Template").unwrap();
        ty.serialize(&view).unwrap_err().kind().clone()
    };
    let renamed_field = refusal(build(["health", "shield"], ["Small", "Big"]));
    assert!(matches!(renamed_field, ErrorKind::UnknownField { .. }));
    let renamed_value = refusal(build(["health", "armour"], ["Small", "Huge"]));
    assert!(matches!(renamed_value, ErrorKind::UnknownName { .. }));
}

#[test]
fn a_base_of_another_registry_is_matched_by_name_and_not_by_position() {
    let game = build(["health", "armour"], ["Small", "Big"]);
    let stats = game.find("Stats").unwrap();
    let mut types = Builder::new();
    for name in ["Component", "A", "B", "C", "D"] {
        types.structure(name, None, &[]);
    }
    let other = types.finish();
    let bases: Vec<_> = other.types().filter(|&base| stats.is_a(base)).collect();
    assert_eq!(format!("{bases:?}"), "[Component]");
}
