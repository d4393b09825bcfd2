//! Rust source for types. `generated.rs` is the reviewed source for the sample item and for some
//! awkward types, so the compiler and clippy check it with these tests.

mod corpus;
#[rustfmt::skip]
#[deny(warnings)]
#[allow(clippy::option_option, reason = "the awkward type nests optionals")]
mod generated;

use gamearc_kfc_resource::registry::{Builder, Kind, TypeDef, TypeIndex};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{ErrorKind, Registry, View};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{Layout, random_resource, registry};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

/// The sample types, with `Awkward` and the typedef `Forest`.
fn types() -> Registry {
    let mut types = Builder::new();
    for ty in registry(Layout::Release).types() {
        types.add(ty.def().clone());
    }
    let byte = types.primitive(Kind::Uint8);
    let guid = types.primitive(Kind::Guid);
    let maybe_guid = types.optional(guid);
    let mode = add_mode(&mut types);
    let tree = add_tree(&mut types);
    let row = types.static_array(mode, 2);
    let unit = types.primitive(Kind::None);
    let fields = [
        ("type", mode),
        ("self", types.bitmask(Kind::Bitmask16, mode)),
        ("UIScale", types.primitive(Kind::Float64)),
        ("uiScale", types.primitive(Kind::Float32)),
        ("2d \"größe\"\n", types.static_array(byte, 33)),
        ("grid", types.static_array(row, 3)),
        ("nested", types.optional(maybe_guid)),
        ("nothing", types.optional(unit)),
        ("first", types.structure("a::State", None, &[("on", byte)])),
        ("second", types.structure("b::State", None, &[])),
        ("option", types.structure("Option", None, &[])),
        ("tree", tree),
    ];
    types.structure("Awkward", None, &fields);
    let trees = types.array(tree);
    types.typedef("Forest", trees);
    types.finish()
}

fn add_mode(types: &mut Builder) -> TypeIndex {
    let signed = types.primitive(Kind::Sint8);
    let values = [
        ("Self", 0),
        ("Alias", 0),
        ("low_res", 1),
        ("LowRes", 2),
        ("7", 9),
        ("Unnamed", -1),
    ];
    types.enumeration("mode_2d", signed, &values)
}

/// A struct that contains itself in every way, and a subtype that repeats one of its fields.
fn add_tree(types: &mut Builder) -> TypeIndex {
    let byte = types.primitive(Kind::Uint8);
    let tree = types.declare("Tree");
    let fields = [
        ("weight", byte),
        ("next", types.optional(tree)),
        ("children", types.array(tree)),
        ("any", types.variant(tree)),
    ];
    types.structure("Tree", None, &fields);
    types.structure("Shadow", Some(tree), &[("weight", byte)]);
    tree
}

#[test]
fn the_source_is_the_reviewed_one() {
    let source = types().to_rust(&["ItemInfo", "Awkward", "Forest"]).unwrap();
    let reviewed = include_str!("generated.rs");
    assert!(source.lines().eq(reviewed.lines()), "{source}");
}

/// Whether `view` has none of the values that `to_rust` names as exceptions.
fn is_representable(view: View<'_>) -> bool {
    let mut is_plain = true;
    let check = |_: &str, value: View<'_>| {
        is_plain &= match value.data().unwrap() {
            Data::Bool(_) => value.to_bytes().unwrap()[0] < 2,
            Data::Text(bytes) => str::from_utf8(bytes).is_ok(),
            Data::Variant(Some(held)) => held.ty().fields().len() > 0,
            _ => true,
        };
        true
    };
    view.walk(check).unwrap();
    is_plain
}

fn round_trips<T: Serialize + DeserializeOwned>(name: &str, tries: u64) {
    let types = types();
    let ty = types.find(name).unwrap();
    let mut checked = 0;
    for seed in 0..tries {
        let bytes = random_resource(ty, &mut Rng::new(seed));
        let view = ty.view(&bytes).unwrap();
        if is_representable(view) {
            let value: T = view.deserialize().unwrap();
            assert_eq!(ty.serialize(&value).unwrap(), bytes, "{name}, seed {seed}");
            checked += 1;
        }
    }
    assert!(checked >= 20, "only {checked} of {name}");
}

#[test]
fn random_resources_keep_their_bytes() {
    round_trips::<generated::ItemInfo>("ItemInfo", 1000);
    round_trips::<generated::Awkward>("Awkward", 100);
    round_trips::<generated::Forest>("Forest", 20);
}

#[test]
fn the_fields_have_the_values_and_a_long_array_keeps_its_length() {
    let torch: generated::ItemInfo = crate::torch_value().view().deserialize().unwrap();
    assert_eq!(torch.max_stack_size, 20);
    assert_eq!(torch.traits[2], generated::ItemTrait::Unnamed(7));
    assert!(torch.equipment.grip_offset.z.is_infinite());
    let effect = json!({"$type": "keen::Damage", "$value": {"amount": 12, "label": "a \"cut\"\n"}});
    assert_eq!(json!(torch.effects), json!([effect]));

    let mut item = crate::torch_value();
    item.set("maxStackSize", &1).unwrap();
    item.set("", &torch).unwrap();
    assert_eq!(item.to_bytes().unwrap(), crate::torch().1);

    let types = types();
    let ty = types.find("Awkward").unwrap();
    let default = ty.default_value().unwrap();
    let mut awkward: generated::Awkward = default.view().deserialize().unwrap();
    awkward.field_2d_gr_e.pop();
    let error = ty.serialize(&awkward).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::WrongLength { .. }));
}

#[test]
fn a_root_that_cannot_be_written_is_an_error() {
    let mut types = Builder::new();
    let editor = types.add(TypeDef::new("Editor", Kind::DsString, 8, 8));
    let editors = types.array(editor);
    types.structure("Holder", None, &[("editors", editors)]);
    types.declare("Broken");
    let endless = types.declare("keen::BlobArray<Endless>");
    let alias = types.add(TypeDef::new("Endless", Kind::Typedef, 8, 4));
    assert_eq!(types.array(alias), endless);
    let mut defs: Vec<_> = types.finish().types().map(|ty| ty.def().clone()).collect();
    defs[alias.get()].inner = Some(endless);
    let types = Registry::new(defs, "");

    let refusal = |name| types.to_rust(&[name]).unwrap_err().kind().clone();
    assert!(matches!(refusal("Missing"), ErrorKind::UnknownType { .. }));
    assert!(matches!(refusal("Broken"), ErrorKind::BrokenType { .. }));
    assert!(matches!(refusal("Editor"), ErrorKind::EditorType(_)));
    assert!(matches!(refusal("Endless"), ErrorKind::TooDeep(_)));
    let holder = types.to_rust(&["Holder"]).unwrap();
    assert!(holder.contains("pub enum Editor {}"));
}
