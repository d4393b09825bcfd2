//! Bytes and texts that are out to cost time or memory.

use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Document, Error, ErrorKind, JsonStyle, Limits, Registry, Type};
use gamearc_samples::testing::damaged;

use crate::{TORCH, encode_as, torch};

/// `Tree` is an array of itself, and `Voids` an array of values without a size.
fn trees() -> Registry {
    let mut types = Builder::new();
    let tree = types.declare("Tree");
    let void = types.primitive(Kind::None);
    let children = types.array(tree);
    let voids = types.array(void);
    types.typedef("Tree", children);
    types.typedef("Voids", voids);
    types.finish()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().copied().flat_map(u32::to_le_bytes).collect()
}

/// The result of each way of reading all of a resource.
fn read_all(ty: Type<'_>, bytes: &[u8]) -> [Result<(), Error>; 3] {
    let view = match ty.view(bytes) {
        Ok(view) => view,
        Err(error) => return [Err(error.clone()), Err(error.clone()), Err(error)],
    };
    [
        view.to_json(JsonStyle::Indented).map(drop),
        view.to_value().map(drop),
        view.deserialize::<serde_json::Value>().map(drop),
    ]
}

fn all_fail(ty: Type<'_>, bytes: &[u8], expected: fn(&ErrorKind) -> bool) {
    for result in read_all(ty, bytes) {
        assert!(
            result.as_ref().is_err_and(|error| expected(error.kind())),
            "{result:?}"
        );
    }
}

#[test]
fn overlaps_loops_and_huge_counts_are_errors() {
    let registry = trees();
    let tree = registry.find("Tree").unwrap();
    let voids = registry.find("Voids").unwrap();
    // Both arrays of each level point at the next level, which makes 2^100 paths.
    let doubling = [
        words(&[8, 2]),
        words(&[16, 2, 8, 2]).repeat(100),
        vec![0; 16],
    ]
    .concat();
    all_fail(tree, &doubling, |kind| matches!(kind, ErrorKind::Overlap));
    all_fail(tree, &words(&[8, 1, 8_u32.wrapping_neg(), 1]), |kind| {
        matches!(kind, ErrorKind::Truncated(_))
    });
    all_fail(tree, &words(&[0, 1]), |kind| {
        matches!(kind, ErrorKind::NullBlob(0))
    });
    all_fail(tree, &words(&[8, u32::MAX]), |kind| {
        matches!(kind, ErrorKind::Truncated(_))
    });
    all_fail(voids, &words(&[8, u32::MAX]), |kind| {
        matches!(kind, ErrorKind::SizelessElements(u32::MAX))
    });
}

#[test]
fn values_without_a_size_are_refused_alike_in_both_directions_whatever_follows_them() {
    let registry = trees();
    let voids = registry.find("Voids").unwrap();
    let is_refusal = |kind: &ErrorKind| matches!(kind, ErrorKind::SizelessElements(2));
    all_fail(voids, &words(&[8, 2, 0, 0]), is_refusal);
    let encode = |text| encode_as(voids, text);
    assert!(is_refusal(encode("[null, null]").unwrap_err().kind()));
    assert_eq!(encode("[null]").unwrap(), words(&[8, 1]));
}

#[test]
fn nesting_ends_just_above_the_limit() {
    let nested = |depth| [words(&[8, 1]).repeat(depth), vec![0; 8]].concat();
    let text = |depth| "[".repeat(depth + 1) + &"]".repeat(depth + 1);
    let registry = trees();
    let tree = registry.find("Tree").unwrap();
    let roomy = trees().with_limits(Limits::new().depth(129));
    let roomy_tree = roomy.find("Tree").unwrap();
    for (tree, depth) in [(tree, 128), (roomy_tree, 129)] {
        assert!(read_all(tree, &nested(depth)).iter().all(Result::is_ok));
        assert_eq!(encode_as(tree, &text(depth)).unwrap(), nested(depth));
    }
    let is_too_deep = |kind: &ErrorKind| matches!(kind, ErrorKind::TooDeep(128));
    for depth in [129, 100_000] {
        all_fail(tree, &nested(depth), is_too_deep);
        let error = encode_as(tree, &text(depth)).unwrap_err();
        assert!(is_too_deep(error.kind()));
    }
}

#[test]
fn a_resource_just_over_the_size_limit_is_not_written() {
    let (registry, bytes) = torch();
    let encode = |limit| {
        let registry = registry.clone().with_limits(Limits::new().size(limit));
        encode_as(registry.find("ItemInfo").unwrap(), TORCH)
    };
    assert_eq!(encode(bytes.len()).unwrap(), bytes);
    assert!(matches!(
        encode(bytes.len() - 1).unwrap_err().kind(),
        ErrorKind::TooLarge(_)
    ));
}

#[test]
fn damaged_bytes_and_texts_give_errors_or_valid_values() {
    let (registry, bytes) = torch();
    let item = registry.find("ItemInfo").unwrap();
    let mut refused = 0;
    for bytes in damaged(&bytes, 3000) {
        let [printed, copied, _] = read_all(item, &bytes);
        assert_eq!(printed.is_ok(), copied.is_ok());
        refused += usize::from(printed.is_err());
    }
    assert!((500..3000).contains(&refused));
    for text in damaged(TORCH.as_bytes(), 3000) {
        let Ok(document) = Document::parse(&text) else {
            continue;
        };
        let mut value = item.view(&bytes).unwrap().to_value().unwrap();
        let merged = value.merge(&document);
        if let Ok(whole) = document.encode_as(item) {
            assert!(merged.is_ok());
            assert_eq!(value.to_bytes().unwrap(), whole);
        }
        assert!(document.header(&registry).is_err());
    }
}
