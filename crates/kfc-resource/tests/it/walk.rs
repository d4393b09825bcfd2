//! Visiting every value with its path.

use gamearc_kfc_resource::ErrorKind;
use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{random_registry, random_resource};

#[test]
fn values_come_in_order_and_a_refused_one_is_not_entered() {
    let mut paths = Vec::new();
    let torch = crate::torch_value();
    let walked = torch.view().walk(|path, _| {
        paths.push(path.to_owned());
        path != "equipment"
    });
    walked.unwrap();
    let expected = " salvageValue maxStackSize rarity traits name equipment tags tags[0] \
        tags[0].id tags[0].weight effects effects[0] effects[0].amount effects[0].label \
        mainEffect glow levelRange levelRange[0] levelRange[1] exchangeOnBroken debugName";
    assert_eq!(paths.join(" "), expected);
}

#[test]
fn each_path_leads_to_its_value() {
    for seed in 0..40 {
        let mut rng = Rng::new(seed);
        let types = random_registry(&mut rng);
        let ty = types.find("Root").unwrap();
        let bytes = random_resource(ty, &mut rng);
        let root = ty.view(&bytes).unwrap();
        let mut seen = std::collections::HashSet::new();
        let walked = root.walk(|path, value| {
            // A field that repeats an inherited one's name has the same path.
            let is_first = seen.insert(path.to_owned());
            if is_first {
                let found = root.get(path).unwrap();
                assert_eq!(format!("{found:?}"), format!("{value:?}"), "{path}");
            }
            is_first
        });
        walked.unwrap();
    }
}

#[test]
fn damage_is_an_error_with_its_path() {
    let mut types = Builder::new();
    let byte = types.primitive(Kind::Uint8);
    let list = types.array(byte);
    types.structure("Pair", None, &[("a", list), ("b", list)]);
    let types = types.finish();
    // Both arrays claim the same 100 bytes.
    let mut bytes = [16_u32, 100, 8, 100].map(u32::to_le_bytes).concat();
    bytes.resize(116, 0);
    let view = types.find("Pair").unwrap().view(&bytes).unwrap();
    let error = view.walk(|_, _| true).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Overlap));
    assert_eq!(error.path(), "b");
}
