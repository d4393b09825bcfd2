use std::collections::HashSet;
use std::path::{Component, Path};

use gamearc_core::{SafeName, UniqueNames};
use proptest::collection::vec;
use proptest::prelude::*;

#[test]
fn hostile_names_are_escaped() {
    for (stored, safe) in [
        ("", "%"),
        ("..", "%2E%2E"),
        ("C:x", "C%3Ax"),
        ("com1.txt", "%63om1.txt"),
        ("AUX .a.b", "%41UX .a.b"),
        ("COM10", "COM10"),
        ("THUMBS.DB", "%54HUMBS.D%42"),
        (".A~", "%2EA%7E"),
        ("a ", "a%20"),
        ("é", "%C3%A9"),
    ] {
        assert_eq!(SafeName::escape(stored).as_str(), safe);
    }
    let long = SafeName::escape("x".repeat(999) + ".png");
    assert_eq!(
        (long.as_str().len(), &long.as_str()[194..]),
        (200, "x%.png")
    );
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(128))]

    #[test]
    fn claimed_names_are_single_distinct_components(
        stored in vec(r"[aA./\\ ]{0,3}( \(2\))?", 0..40),
    ) {
        let mut names = UniqueNames::new();
        let mut seen = HashSet::new();
        for name in stored {
            let name = names.claim(SafeName::escape(name));
            let components: Vec<_> = Path::new(name.as_str()).components().collect();
            prop_assert!(matches!(components[..], [Component::Normal(_)]));
            prop_assert!(!name.as_str().ends_with(['.', ' ']));
            prop_assert!(seen.insert(name.as_str().to_lowercase()));
        }
    }
}
