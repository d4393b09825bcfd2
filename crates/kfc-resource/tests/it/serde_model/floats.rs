//! NaN and the infinities, which `serde_json` has no number for.

use gamearc_kfc_resource::registry::{Builder, Kind};
use serde_json::json;

use super::{Flattened, item, models};

#[test]
fn they_pass_through_a_json_value_bit_for_bit() {
    let mut types = Builder::new();
    let narrow = types.primitive(Kind::Float32);
    let wide = types.primitive(Kind::Float64);
    let fields = [
        ("narrow", types.array(narrow)),
        ("wide", types.array(wide)),
        ("maybe", types.optional(narrow)),
    ];
    types.structure("Root", None, &fields);
    let registry = types.finish();
    let root = registry.find("Root").unwrap();
    let mut value = root.default_value().unwrap();
    let narrow = [f32::NAN, f32::from_bits(0xffc0_0001), f32::INFINITY];
    value.set("narrow", &narrow).unwrap();
    value.set("wide", &[f64::NEG_INFINITY, 0.5]).unwrap();
    value.set("maybe", &f32::NAN).unwrap();

    let tree = json!({
        "narrow": ["NaN", "NaN(0xffc00001)", "inf"],
        "wide": ["-inf", 0.5],
        "maybe": "NaN",
    });
    assert_eq!(serde_json::to_value(&value).unwrap(), tree);
    assert_eq!(
        value.view().deserialize::<serde_json::Value>().unwrap(),
        tree
    );
    assert_eq!(root.serialize(&tree).unwrap(), value.to_bytes().unwrap());
}

#[test]
fn a_float_takes_them_even_inside_flatten() {
    models! {
        struct Depth {
            z: f32,
        }
    }
    let torch = crate::torch_value();
    let offset = torch.get("equipment.gripOffset").unwrap();
    let depth: Flattened<Depth> = offset.deserialize().unwrap();
    assert_eq!(depth.inner.z.to_bits(), f32::NEG_INFINITY.to_bits());
}

#[test]
fn the_null_that_serde_json_makes_of_them_is_refused() {
    let error = item().set("mainEffect.radius", &json!(f32::NAN));
    assert!(error.unwrap_err().to_string().contains("found null"));
}
