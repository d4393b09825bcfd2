use gamearc_kfc_resource::registry::{Builder, FieldDef, Kind, TypeDef, TypeFault, TypeIndex};
use gamearc_kfc_resource::{ErrorKind, JsonStyle, Registry};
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
    let mut odd = |name, kind, size, alignment, inner, fields: &[(TypeIndex, u64)]| {
        let mut def = TypeDef::new(name, kind, size, alignment);
        (def.inner, def.fields) = (
            inner,
            fields
                .iter()
                .map(|&(ty, offset)| FieldDef::new("f", ty, offset))
                .collect(),
        );
        types.add(def)
    };
    let cases = [
        (
            odd("Loop", Kind::Typedef, 4, 4, Some(TypeIndex::new(1)), &[]),
            TypeFault::Cycle,
        ),
        (
            odd(
                "Dangling",
                Kind::BlobArray,
                8,
                4,
                Some(TypeIndex::new(99)),
                &[],
            ),
            TypeFault::MissingType,
        ),
        (
            odd("Short", Kind::Struct, 4, 4, None, &[(word, 1)]),
            TypeFault::FieldOutside("f".into()),
        ),
        (
            odd("Skewed", Kind::Struct, 4, 3, None, &[]),
            TypeFault::Alignment(3),
        ),
        (
            odd("Wide", Kind::Uint8, 2, 1, None, &[]),
            TypeFault::Size {
                expected: 1,
                found: 2,
            },
        ),
        (
            odd("Future", Kind::from_ordinal(30), 4, 4, None, &[]),
            TypeFault::UnknownKind(30),
        ),
        (
            odd("Union", Kind::Struct, 4, 4, None, &vec![(word, 0); 2000]),
            TypeFault::Implausible,
        ),
    ];
    let editor = odd("Editor", Kind::DsString, 40, 8, None, &[]);
    let fields = [
        ("loops", types.array(cases[0].0)),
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
    assert!(
        matches!(
            (error.kind(), error.path()),
            (ErrorKind::EditorType(_), "editor")
        ),
        "{error}"
    );
}

#[test]
fn sorted_keys_do_not_reorder_the_fields() {
    let original = registry(Layout::Release);
    let sorted = serde_json::from_str::<serde_json::Value>(&original.to_json())
        .unwrap()
        .to_string();
    let loaded = Registry::from_json(sorted.as_bytes()).unwrap();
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
    file[0x200 + 0x70..][..8].copy_from_slice(&past_the_file.to_le_bytes());
    let registry = Registry::from_executable(&file).unwrap();
    assert_eq!(
        registry.find("Tail").unwrap().def().default_value,
        Some(vec![0; 8])
    );
}

#[test]
fn damaged_types_give_errors() {
    let sample = registry(Layout::Release);
    let mut usable = 0;
    let mut exercise = |registry: Registry| {
        for value in registry.types().filter_map(|ty| ty.default_value().ok()) {
            usable += usize::from(value.view().to_json(JsonStyle::Compact).is_ok());
        }
    };
    damaged(&executable(&sample), 600)
        .filter_map(|file| Registry::from_executable(&file).ok())
        .for_each(&mut exercise);
    damaged(sample.to_json().as_bytes(), 300)
        .filter_map(|file| Registry::from_json(&file).ok())
        .for_each(&mut exercise);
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
        assert_eq!(
            loaded.types().find_map(gamearc_kfc_resource::Type::fault),
            None
        );
    }
}
