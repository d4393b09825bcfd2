use gamearc_kfc_resource::{Document, Guid, JsonStyle, Registry, ResourceId};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{executable, random_registry, random_resource};
use proptest::prelude::*;

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(200))]

    #[test]
    fn random_values_of_random_types_survive_every_way(seed: u64) {
        let mut rng = Rng::new(seed);
        let registry = random_registry(&mut rng);
        for ty in registry.types() {
            let (bytes, other) = (random_resource(ty, &mut rng), random_resource(ty, &mut rng));
            let view = ty.view(&bytes).unwrap();
            prop_assert_eq!(view.extent().unwrap(), bytes.len());
            prop_assert_eq!(&view.to_value().unwrap().to_bytes().unwrap(), &bytes);
            prop_assert_eq!(&ty.serialize(&view).unwrap(), &bytes, "{}", ty);
            for style in [JsonStyle::Indented, JsonStyle::Compact] {
                let (id, mut text) = (ResourceId::new(Guid::from_bytes([1; 16]), ty.hash(), 7), Vec::new());
                view.write_document(id, style, &mut text).unwrap();
                let (document, shown) = (Document::parse(&text).unwrap(), String::from_utf8_lossy(&text));
                prop_assert!(serde_json::from_slice::<serde_json::Value>(&text).is_ok(), "{}", shown);
                let (header, encoded) = document.encode(&registry).map_err(|error| TestCaseError::fail(format!("{error}\n{shown}")))?;
                prop_assert_eq!((header.id(), &encoded), (id, &bytes), "{}", shown);

                let mut merged = ty.view(&other).unwrap().to_value().unwrap();
                merged.merge(&document).unwrap();
                prop_assert_eq!(&merged.to_bytes().unwrap(), &bytes, "{}", shown);
            }
        }
    }

    #[test]
    fn random_types_survive_json_and_an_executable(seed: u64) {
        let registry = random_registry(&mut Rng::new(seed));
        for copy in [Registry::from_json(registry.to_json().as_bytes()), Registry::from_executable(&executable(&registry))] {
            prop_assert!(copy.unwrap().types().map(gamearc_kfc_resource::Type::def).eq(registry.types().map(gamearc_kfc_resource::Type::def)));
        }
    }
}
