//! Loading types, finding them, and telling the broken ones.

use gamearc_kfc_resource::registry::{Builder, FieldDef, Kind, TypeDef, TypeFault, TypeIndex};
use gamearc_kfc_resource::{ErrorKind, JsonStyle, Registry, Type};
use gamearc_samples::kfc::{Layout, executable, registry};
use gamearc_samples::testing::{corpus, damaged};

#[test]
fn types_are_found_by_any_name() {
    let mut types = Builder::new();
    for name in [
        "keen::ds::ItemInfo",
        "keen::ItemInfo",
        "keen::a::State",
        "keen::b::State",
    ] {
        types.structure(name, None, &[]);
    }
    let registry = types.finish();
    for name in ["keen::ItemInfo", "ItemInfo", "b5ce8765"] {
        assert_eq!(registry.find(name).unwrap().index().get(), 1);
    }
    let refusal = |name| registry.find(name).unwrap_err().to_string();
    assert_eq!(
        refusal("iteminf"),
        "there is no type `iteminf`; did you mean `ItemInfo`?"
    );
    assert_eq!(
        refusal("State"),
        "`State` is ambiguous; write one of `keen::a::State`, `keen::b::State`"
    );
}

#[test]
fn an_odd_type_costs_only_what_uses_it() {
    let mut types = Builder::new();
    let word = types.primitive(Kind::Uint32);
    let over = |name, kind, size, inner| {
        let mut def = TypeDef::new(name, kind, size, 4);
        def.inner = Some(TypeIndex::new(inner));
        def
    };
    let with_words_at = |name, offsets: &[u64]| {
        let mut def = TypeDef::new(name, Kind::Struct, 4, 4);
        let field = |&offset| FieldDef::new("f", word, offset);
        def.fields = offsets.iter().map(field).collect();
        def
    };
    let endless = types.add(over("Loop", Kind::Typedef, 4, 1));
    let dangling = types.add(over("Dangling", Kind::BlobArray, 8, 99));
    let short = types.add(with_words_at("Short", &[1]));
    let skewed = types.add(TypeDef::new("Skewed", Kind::Struct, 4, 3));
    let wide = types.add(TypeDef::new("Wide", Kind::Uint8, 2, 1));
    let future = types.add(TypeDef::new("Future", Kind::from_ordinal(30), 4, 4));
    let union = types.add(with_words_at("Union", &vec![0; 2000]));
    let too_wide = TypeFault::Size {
        expected: 1,
        found: 2,
    };
    let cases = [
        (endless, TypeFault::Cycle),
        (dangling, TypeFault::MissingType),
        (short, TypeFault::FieldOutside("f".into())),
        (skewed, TypeFault::Alignment(3)),
        (wide, too_wide),
        (future, TypeFault::UnknownKind(30)),
        (union, TypeFault::Implausible),
    ];
    let editor = types.add(TypeDef::new("Editor", Kind::DsString, 40, 8));
    let fields = [
        ("loops", types.array(endless)),
        ("word", word),
        ("editor", editor),
    ];
    types.structure("User", None, &fields);
    let registry = types.finish();
    for (index, fault) in cases {
        assert_eq!(registry.get(index).unwrap().fault(), Some(&fault));
    }
    let user = registry.find("User").unwrap().view(&[0; 56]).unwrap();
    assert_eq!(user.get("word").unwrap().as_u64().unwrap(), 0);
    let error = user.to_json(JsonStyle::Compact).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::EditorType(_)), "{error}");
    assert_eq!(error.path(), "editor");
}

#[test]
fn sorted_keys_do_not_reorder_the_fields() {
    let original = registry(Layout::Release);
    let sorted: serde_json::Value = serde_json::from_str(&original.to_json()).unwrap();
    let loaded = Registry::from_json(sorted.to_string().as_bytes()).unwrap();
    assert_eq!(
        loaded.find("ItemInfo").unwrap().def(),
        original.find("ItemInfo").unwrap().def()
    );
}

#[test]
fn a_default_may_lie_in_zero_filled_memory() {
    let mut def = TypeDef::new("keen::Tail", Kind::Uint64, 8, 8);
    def.default_value = Some(b"DEFAULT!".into());
    let mut file = executable(&Registry::new(vec![def], ""));
    let past_the_file = 0x1_4000_1000 + file.len() as u64;
    // The only type record follows the headers, and has its default's address at 0x70.
    file[0x200 + 0x70..][..8].copy_from_slice(&past_the_file.to_le_bytes());
    let registry = Registry::from_executable(&file).unwrap();
    assert_eq!(
        registry.find("Tail").unwrap().def().default_value,
        Some(vec![0; 8])
    );
}

/// How many types have a default value that prints.
fn usable_types(registry: &Registry) -> usize {
    let values = registry.types().filter_map(|ty| ty.default_value().ok());
    values
        .filter(|value| value.view().to_json(JsonStyle::Compact).is_ok())
        .count()
}

/// Each type's fault and default value, as text.
fn answers<'a>(types: impl Iterator<Item = Type<'a>>) -> Vec<String> {
    let answer = |ty: Type<'_>| {
        let default = ty.default_value();
        let json = default.and_then(|value| value.view().to_json(JsonStyle::Compact));
        let def = ty.def();
        assert_eq!((ty.name(), ty.hash()), (&*def.name, def.qualified_hash));
        format!("{ty} {:?} {json:?}", ty.fault())
    };
    types.map(answer).collect()
}

#[test]
fn types_that_are_read_late_and_in_any_order_answer_alike() {
    for file in damaged(&executable(&registry(Layout::Release)), 200) {
        let Ok(late) = Registry::from_executable(&file) else {
            continue;
        };
        let types: Vec<_> = late.types().collect();
        let mut backwards = answers(types.into_iter().rev());
        backwards.reverse();
        let at_once = Registry::new(late.types().map(|ty| ty.def().clone()).collect(), "");
        assert_eq!(backwards, answers(at_once.types()));
    }
}

#[test]
fn a_chain_too_deep_for_the_stack_is_judged_as_when_read_at_once() {
    let mut defs = vec![TypeDef::new("keen::Link0", Kind::Uint8, 1, 1)];
    for number in 1..20_000 {
        let mut link = TypeDef::new(&format!("keen::Link{number}"), Kind::Typedef, 1, 1);
        link.inner = Some(TypeIndex::new(number - 1));
        defs.push(link);
    }
    let late = Registry::from_executable(&executable(&Registry::new(defs, ""))).unwrap();
    assert_eq!(late.find("Link19999").unwrap().kind(), Kind::Uint8);
}

#[test]
fn damaged_types_give_errors() {
    let sample = registry(Layout::Release);
    let mut usable = 0;
    for file in damaged(&executable(&sample), 600) {
        if let Ok(registry) = Registry::from_executable(&file) {
            usable += usable_types(&registry);
        }
    }
    for file in damaged(sample.to_json().as_bytes(), 300) {
        if let Ok(registry) = Registry::from_json(&file) {
            usable += usable_types(&registry);
        }
    }
    assert!(usable > 1000, "{usable}");
    assert!(matches!(
        Registry::from_executable(b"MZ").unwrap_err().kind(),
        ErrorKind::NotExecutable(_)
    ));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn each_executable_yields_its_types() {
    for (executable, year) in [
        ("kfc2/enshrouded", 2025),
        ("kfc3-server/enshrouded_server", 2025),
        ("kfc3-patched/enshrouded_server", 2025),
        ("kfc4/enshrouded", 2026),
    ] {
        let expected = corpus().join(format!("kfc/types-{year}.json"));
        let loaded = Registry::open(&expected).unwrap();
        let extracted = Registry::open(corpus().join(format!("kfc/{executable}.exe")))
            .unwrap()
            .with_build(loaded.build());
        assert!(
            extracted.to_json() == std::fs::read_to_string(expected).unwrap().trim_end(),
            "{executable}"
        );
        assert!(loaded.to_json() == extracted.to_json());
        assert_eq!(loaded.types().find_map(Type::fault), None);
    }
}
