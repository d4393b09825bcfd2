//! Random values of random types, through every form and back.

use gamearc_kfc_resource::{Document, Guid, JsonStyle, Registry, ResourceId, Type, View};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{executable, random_registry, random_resource};
use proptest::prelude::*;

/// Asserts that the document of `view` encodes as `bytes`, and turns `other` into them if merged.
fn survives_json(view: View<'_>, bytes: &[u8], other: View<'_>, style: JsonStyle) {
    let ty = view.ty();
    let id = ResourceId::new(Guid::from_bytes([1; 16]), ty.hash(), 7);
    let mut text = Vec::new();
    view.write_document(id, style, &mut text).unwrap();
    let shown = String::from_utf8_lossy(&text);
    let strict = serde_json::from_slice::<serde_json::Value>(&text);
    assert!(strict.is_ok(), "{shown}");

    let document = Document::parse(&text).unwrap();
    let (header, encoded) = document.encode(ty.registry()).expect(&shown);
    assert_eq!(header.id(), id, "{shown}");
    assert_eq!(encoded, bytes, "{shown}");

    let mut merged = other.to_value().unwrap();
    merged.merge(&document).unwrap();
    assert_eq!(merged.to_bytes().unwrap(), bytes, "{shown}");
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(200))]

    #[test]
    fn random_values_of_random_types_survive_every_way(seed: u64) {
        let mut rng = Rng::new(seed);
        let registry = random_registry(&mut rng);
        for ty in registry.types() {
            let bytes = random_resource(ty, &mut rng);
            let other = random_resource(ty, &mut rng);
            let view = ty.view(&bytes).unwrap();
            prop_assert_eq!(view.extent().unwrap(), bytes.len());
            prop_assert_eq!(&view.to_value().unwrap().to_bytes().unwrap(), &bytes);
            prop_assert_eq!(&ty.serialize(&view).unwrap(), &bytes, "{}", ty);
            for style in [JsonStyle::Indented, JsonStyle::Compact] {
                survives_json(view, &bytes, ty.view(&other).unwrap(), style);
            }
        }
    }

    #[test]
    fn random_types_survive_json_and_an_executable(seed: u64) {
        let registry = random_registry(&mut Rng::new(seed));
        let from_json = Registry::from_json(registry.to_json().as_bytes()).unwrap();
        let from_executable = Registry::from_executable(&executable(&registry)).unwrap();
        for copy in [from_json, from_executable] {
            prop_assert!(copy.types().map(Type::def).eq(registry.types().map(Type::def)));
        }
    }
}
