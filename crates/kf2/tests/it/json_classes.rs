//! The JSON of creature classes and tiles.

use gamearc_kf2::json::{self, Imported};
use gamearc_kf2::tables::{ClassDrop, Population, TableError, TableWarning, TileGrid};
use gamearc_kf2::{Error, t};
use gamearc_samples::kf2 as samples;
use serde_json::{Value, json};

use crate::json::{import_edit, stored, text_of, value_of};
use crate::tables::{archive, table_error, table_warnings};

const CLASSES: &str = "area0-creature-classes.json";

fn court_after(imported: Imported) -> Population {
    let fdat = t::Archive::parse(stored(&samples::full_fdat(), imported)).unwrap();
    Population::read(&fdat, 0).unwrap()
}

fn landing_class(class: usize, new_index: usize) -> Value {
    let mut class = value_of("area1-creature-classes.json")[class].take();
    class["index"] = json!(new_index);
    class
}

fn without_new_fields(class: &mut Value) {
    for key in ["drop", "drop_chance", "behaviours"] {
        class.as_object_mut().unwrap().remove(key);
    }
}

#[test]
fn a_class_has_its_drop_and_its_records() {
    let classes = value_of(CLASSES);
    assert_eq!([&classes[1]["drop"], &classes[1]["drop_chance"]], [0, 5]);
    assert!(classes[2]["drop"].is_null() && classes[2]["drop_chance"].is_null());
    assert_eq!(classes[3]["name"], "hit box");
    let records = classes[1]["behaviours"].as_array().unwrap();
    let death = records[4].as_str().unwrap();
    assert!(death.len() == 28 && death.starts_with("03") && death.ends_with("0005"));
    assert!(records.len() == 16 && records[5].is_null());
}

#[test]
fn pasted_classes_bring_their_behaviours_and_can_be_imported_again() {
    let mut classes = value_of(CLASSES);
    classes[0] = landing_class(0, 0);
    classes[4] = landing_class(0, 4);
    classes[5] = landing_class(1, 5);
    classes[4]["drop"] = json!(14);
    let text = classes.to_string();
    let imported = json::import(&samples::full_fdat(), CLASSES, text.as_bytes()).unwrap();
    assert!(matches!(
        *table_warnings(&imported.warnings),
        [
            TableWarning::ClassDropIgnored,
            TableWarning::NeedsSummonedClass { .. }
        ] | [
            TableWarning::NeedsSummonedClass { .. },
            TableWarning::ClassDropIgnored
        ]
    ));

    let court = court_after(imported.clone());
    let landing = Population::read(&archive(), 1).unwrap();
    assert_eq!(court.behaviours(0), landing.behaviours(0));
    assert_eq!(court.behaviours(5), landing.behaviours(1));
    assert_eq!(
        court.class_drop(4),
        Some(ClassDrop {
            object: 14,
            chance: 150
        })
    );
    assert_eq!(court.creature_classes[4].behaviour_offsets[..2], [214, 232]);

    // The file's offsets are out of date now, and must not be taken for an edit.
    let fdat = stored(&samples::full_fdat(), imported);
    assert!(
        json::import(&fdat, CLASSES, text.as_bytes())
            .unwrap()
            .payload
            .is_none()
    );
}

#[test]
fn a_class_of_an_older_export_goes_by_its_offsets() {
    let imported = import_edit(CLASSES, |classes| {
        classes[4] = landing_class(0, 4);
        classes
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(without_new_fields);
    });
    let imported = imported.unwrap();
    assert!(matches!(
        table_warnings(&imported.warnings)[0],
        TableWarning::OffsetWithoutRecord { offset: 18, .. }
    ));
    let offsets = court_after(imported).creature_classes[4].behaviour_offsets;
    assert_eq!(offsets[..4], [0, 18, 46, 60]);
}

#[test]
fn an_edit_of_a_field_that_another_overrides_is_a_warning() {
    let offsets = import_edit(CLASSES, |classes| {
        classes[0]["behaviour_offsets"][1] = json!(168);
    });
    let offsets = offsets.unwrap();
    assert_eq!(
        table_warnings(&offsets.warnings),
        [TableWarning::OffsetsIgnored]
    );
    assert!(offsets.payload.is_none());

    let in_record = import_edit(CLASSES, |classes| {
        let death = classes[1]["behaviours"][4].as_str().unwrap();
        classes[1]["behaviours"][4] = json!(format!("{} 0E 80", &death[..24]));
    });
    let warnings = in_record.unwrap().warnings;
    assert_eq!(
        table_warnings(&warnings),
        [TableWarning::DropInRecordIgnored]
    );
}

#[test]
fn wrong_drops_and_records_are_refused() {
    let with = |class: usize, pointer: &str, value: Value| {
        import_edit(CLASSES, |classes| {
            *classes[class].pointer_mut(pointer).unwrap() = value;
        })
    };
    assert_eq!(
        table_error(with(3, "/drop", json!(1))),
        TableError::NoDeathRecord
    );
    let short = table_error(with(0, "/behaviours/0", json!("0000")));
    assert!(matches!(
        short,
        TableError::BehaviourLength { expected: 12, .. }
    ));
    for (pointer, value, name) in [
        ("/drop", json!(null), "drop"),
        ("/drop_chance", json!(256), "drop_chance"),
        ("/behaviours", json!([]), "behaviours"),
        ("/behaviours/0", json!("abc"), "behaviours[0]"),
        ("/behaviours/0", json!(12), "behaviours[0]"),
        ("/behaviour_offsets/0", json!(1), "behaviour_offsets[0]"),
    ] {
        let error = with(0, pointer, value).unwrap_err();
        assert!(matches!(error.innermost(), Error::WrongValue { field, .. } if field == name));
    }
}

#[test]
fn a_creatures_drop_is_checked_against_its_spawning() {
    let imported = import_edit("area0-creatures.json", |creatures| {
        creatures[0]["spawning"] = json!(0);
        creatures[0]["drop"] = json!(14);
    });
    assert!(matches!(
        *table_warnings(&imported.unwrap().warnings),
        [TableWarning::CreatureDropIgnored { class: 1, .. }]
    ));
}

#[test]
fn a_grid_has_a_line_for_each_cell_and_takes_edits() {
    let text = text_of("area0-tiles.json");
    assert_eq!(text.lines().count(), 6402);
    let line = text.lines().nth(1 + 80 * 27 + 39).unwrap();
    let rock = json!({ "shape": 255, "elevation": 0, "quarter_turns": 0, "collision_shape": 63, "flags": 0 });
    let floor = json!({ "shape": 0, "elevation": 90, "quarter_turns": 0, "collision_shape": 20, "flags": 0 });
    let cell: Value = serde_json::from_str(line.trim_end_matches(',')).unwrap();
    assert_eq!(
        cell,
        json!({ "index": 2199, "x": 39, "z": 27, "layers": [rock, floor] })
    );

    let import = |old: &str, new: &str| {
        let edited = text.replace(line, &line.replace(old, new));
        json::import(&samples::full_fdat(), "area0-tiles.json", edited.as_bytes())
    };
    let fdat = stored(&samples::full_fdat(), import("90", "91").unwrap());
    let grid = TileGrid::read(&t::Archive::parse(fdat).unwrap(), 0).unwrap();
    assert_eq!(grid.cell(39, 27).unwrap()[1].elevation, 91);

    let moved = import("\"x\": 39", "\"x\": 38").unwrap_err();
    assert!(matches!(moved.innermost(), Error::WrongValue { field, .. } if field == "x"));
    let solid = table_error(import(": 20", ": 99"));
    assert!(matches!(
        solid,
        TableError::MissingCollisionShape { shape: 99, .. }
    ));
}
