//! Types that no resource uses, which are nearly all of a real executable's.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Attribute, Builder, Kind, TypeDef, TypeIndex};
use serde_json::json;

use crate::Rng;

const TYPES: usize = 12_000;

/// `registry` and so many more types that there are 12,000, half of them the editor's twins.
///
/// Like the game's, they average three fields or values, and names of thirty letters. Structs have
/// a default value, and fields an attribute.
pub fn with_crowd(registry: &Registry) -> Registry {
    let mut types = Builder::new();
    for ty in registry.types() {
        types.add(ty.def().clone());
    }
    let own_count = registry.types().len();
    let word = types.primitive(Kind::Uint32);
    let text = types.primitive(Kind::BlobString);
    let editor_text = types.add(TypeDef::new("keen::ds::String", Kind::DsString, 32, 8));
    add_many(&mut types, "keen", [word, text], TYPES / 2);
    add_many(&mut types, "keen::ds", [word, editor_text], TYPES);

    let minimum = json!({"name": "min", "namespace": ["keen"], "value": "0"});
    let minimum: Attribute = serde_json::from_value(minimum).unwrap();
    let mut defs: Vec<_> = types.finish().types().map(|ty| ty.def().clone()).collect();
    for def in &mut defs[own_count..] {
        if def.kind == Kind::Struct {
            def.default_value = Some(vec![0; def.size as usize]);
        }
        for field in &mut def.fields {
            field.attributes.push(minimum.clone());
        }
    }
    Registry::new(defs, "")
}

/// Adds types to `namespace` until there are `total` in all.
fn add_many(types: &mut Builder, namespace: &str, plain: [TypeIndex; 2], total: usize) {
    let mut rng = Rng::new(5);
    let mut usable = plain.to_vec();
    for number in 0.. {
        let name = format!("{namespace}::ecs::SomeComponentData{number}");
        let names: Vec<_> = (0..=rng.below(8))
            .map(|at| format!("someProperty{at}"))
            .collect();
        let names = names.iter().map(String::as_str);
        let added = if rng.one_in(7) {
            let values: Vec<_> = names.zip(0..).collect();
            types.enumeration(&name, plain[0], &values)
        } else {
            let fields: Vec<_> = names
                .map(|name| (name, usable[rng.below(usable.len())]))
                .collect();
            types.structure(&name, None, &fields)
        };
        if added.get() + 1 >= total {
            return;
        }
        // Only the first few are parts of others, which keeps the sizes like the game's.
        if number < 40 {
            usable.extend([added, plain[0], plain[0], plain[0], plain[1], plain[1]]);
        }
    }
}
