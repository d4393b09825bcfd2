//! What a caller can learn from an error without reading its text.

use std::io;

use gamearc_kfc_resource::{Document, ErrorKind, Guid, JsonStyle, Registry, ResourceId};

#[test]
fn the_systems_error_is_reachable() {
    let missing = Registry::open("no such folder/enshrouded.exe").unwrap_err();
    assert!(matches!(missing.innermost().kind(), ErrorKind::File(_)));
    assert_eq!(missing.io_error().unwrap().kind(), io::ErrorKind::NotFound);

    let (registry, bytes) = crate::torch();
    let item = registry.find("ItemInfo").unwrap();
    let id = ResourceId::new(Guid::NIL, item.hash(), 0);
    let mut too_small = [0; 8];
    let view = item.view(&bytes).unwrap();
    let full = view
        .write_document(id, JsonStyle::Compact, &mut too_small[..])
        .unwrap_err();
    assert_eq!(full.io_error().unwrap().kind(), io::ErrorKind::WriteZero);

    let not_text = Document::parse(b"\xfc").unwrap_err();
    assert!(not_text.io_error().is_none());
    assert!(!not_text.is_cancelled());
}
