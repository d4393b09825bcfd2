//! Values that go from one build to another.

use gamearc_kfc_game::{Diff, Game, Guid, Job};
use gamearc_kfc_resource::registry::{Builder, Kind};
use serde_json::json;
use tempfile::TempDir;

use crate::custom_game;

const GUID: Guid = Guid::from_bytes([1; 16]);

/// A game whose one template holds a component with these fields, in this order.
fn game_with_stats(stats: [(&str, u32); 2]) -> (TempDir, Game) {
    let mut types = Builder::new();
    let word = types.primitive(Kind::Uint32);
    let base = types.structure("keen::Component", None, &[]);
    types.structure(
        "keen::Stats",
        Some(base),
        &stats.map(|(name, _)| (name, word)),
    );
    let variant = types.variant(base);
    types.structure("keen::Template", None, &[("component", variant)]);
    let value = json!({stats[0].0: stats[0].1, stats[1].0: stats[1].1});
    let template = json!({"component": {"$type": "keen::Stats", "$value": value}});
    let folder = tempfile::tempdir().unwrap();
    let game = custom_game(
        folder.path(),
        &types.finish(),
        &[("Template", GUID, template)],
    );
    (folder, game)
}

#[test]
fn a_subtype_whose_fields_moved_is_compared_and_copied_by_name() {
    // Both resources have the same bytes, and both templates the same internal hash.
    let (_old_folder, old) = game_with_stats([("health", 100), ("armour", 5)]);
    let (_new_folder, new) = game_with_stats([("armour", 100), ("health", 5)]);
    let id = old.find("Template", GUID).unwrap();
    let printed = Diff::between(&old, &new, &Job::new()).changes()[0].to_string();
    assert!(printed.contains("component.health: 100 -> 5"), "{printed}");

    let value = old.edit().value(&id).unwrap();
    let mut edit = new.edit();
    edit.put(id, &value).unwrap();
    let copied = edit.value(&id).unwrap();
    assert_eq!(
        copied.get("component.health").unwrap().as_u64().unwrap(),
        100
    );
}
