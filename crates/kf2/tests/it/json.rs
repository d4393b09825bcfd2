use gamearc_kf2::json::{self, Imported, Table};
use gamearc_kf2::tables::{Database, Population};
use gamearc_kf2::{Error, t};
use gamearc_samples::testing::seeded;
use gamearc_samples::{Rng, kf2 as samples};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::tables::{archive, differences, with_member};

pub fn text_of(file_name: &str) -> String {
    let table = Table::named(file_name).unwrap();
    table.to_json(&archive()).unwrap()
}

pub fn value_of(file_name: &str) -> Value {
    serde_json::from_str(&text_of(file_name)).unwrap()
}

fn import(file_name: &str, text: &str) -> Result<Imported, Error> {
    json::import(&samples::full_fdat(), file_name, text.as_bytes())
}

pub fn import_edit(file_name: &str, edit: impl FnOnce(&mut Value)) -> Result<Imported, Error> {
    let mut value = value_of(file_name);
    edit(&mut value);
    import(file_name, &value.to_string())
}

pub fn stored(fdat: &[u8], imported: Imported) -> Vec<u8> {
    let mut edit = t::Archive::parse(fdat).unwrap().edit();
    edit.set(imported.slot, imported.payload.unwrap());
    edit.finish().unwrap().0
}

#[test]
fn records_have_their_index_label_and_fields() {
    let weapons = value_of("weapons.json");
    assert_eq!(weapons.as_array().unwrap().len(), 18);
    assert_eq!(weapons[0]["name"], "Dagger");
    assert_eq!(weapons[0]["reach"], 850);
    assert_eq!(weapons[0]["attack"]["stab"], 14);
    assert_eq!(weapons[7]["name"], Value::Null);
    assert_eq!(weapons[7]["index"], 7);
    assert_eq!(value_of("armour.json")[0]["name"], "Iron Mask");
    assert_eq!(value_of("armour.json")[46]["name"], "unused");
    assert_eq!(value_of("area0-creatures.json")[0]["name"], "Sigill");
    assert_eq!(value_of("AREA0-OBJECTS.JSON")[1]["name"], "unused");
    assert_eq!(value_of("area0-effects.json")[0]["dy"], -1200);
}

#[test]
fn an_unedited_file_changes_nothing() {
    let tables: Vec<_> = Table::all()
        .filter(|table| matches!(table.slot(), 1 | 48))
        .collect();
    assert_eq!(tables.len(), 11);
    for name in tables.iter().map(Table::to_string) {
        let imported = import(&name, &text_of(&name)).unwrap();
        assert!(imported.payload.is_none() && imported.warnings.is_empty());
    }
}

#[test]
fn every_byte_of_a_record_goes_through_json() {
    let fdat = samples::full_fdat();
    for (name, member) in [
        ("object-classes.json", 0),
        ("armour.json", 2),
        ("levels.json", 3),
        ("spells.json", 4),
        ("lighting.json", 5),
        ("sound-effects.json", 6),
    ] {
        let noisy = with_member(&fdat, [48, member], |bytes| {
            *bytes = Rng::new(7).bytes(bytes.len());
        });
        let imported = json::import(&noisy, name, text_of(name).as_bytes()).unwrap();
        assert!(stored(&noisy, imported) == fdat, "{name}");
    }
}

#[test]
fn edits_of_one_slot_add_up() {
    let fdat = samples::full_fdat();
    let first = import_edit("weapons.json", |weapons| weapons[0]["reach"] = json!(851)).unwrap();
    let changed = differences(
        archive().get(48).unwrap().payload(),
        first.payload.as_ref().unwrap(),
    );
    assert_eq!(changed, [4 + 7680 + 4 + 0x1a]);
    let fdat = stored(&fdat, first);

    let mut levels = value_of("levels.json");
    levels[0]["experience"] = json!(70_000);
    let second = json::import(&fdat, "levels.json", levels.to_string().as_bytes()).unwrap();
    let archive = t::Archive::parse(stored(&fdat, second)).unwrap();
    assert!(archive.verify().is_ok());
    let database = Database::read(&archive).unwrap();
    assert_eq!(database.weapons[0].reach, 851);
    assert_eq!(database.levels[0].experience, 70_000);
}

#[test]
fn a_value_that_does_not_fit_is_refused_with_its_file_and_field() {
    let whole = "but must be a whole number from 0 to 65535";
    for (pointer, value, message) in [
        ("/reach", json!(65536), format!("reach is 65536, {whole}")),
        ("/reach", json!(8.5), format!("reach is 8.5, {whole}")),
        (
            "/reach",
            json!("9"),
            format!("reach is the text \"9\", {whole}"),
        ),
        (
            "/attack/fire",
            json!(-1),
            format!("attack.fire is -1, {whole}"),
        ),
        (
            "/timing/2",
            json!(null),
            format!("timing[2] is null, {whole}"),
        ),
        (
            "/position",
            json!([1]),
            "position is an array of 1, but must be an array of 3".into(),
        ),
        (
            "/first_spell",
            json!(64),
            "first_spell is 64, but must be a spell from 0 to 63".into(),
        ),
        (
            "/index",
            json!("0"),
            format!("index is the text \"0\", {whole}"),
        ),
        ("/index", json!(3), "index is 3, but must be 0".into()),
    ] {
        let edit = |weapons: &mut Value| *weapons[0].pointer_mut(pointer).unwrap() = value;
        let error = import_edit("weapons.json", edit).unwrap_err().to_string();
        let expected = format!("weapons.json: record 0 (Dagger): {message}");
        assert!(error.starts_with(&expected), "{error}");
    }
}

#[test]
fn a_field_or_record_cannot_be_added_or_lost() {
    let weapons = text_of("weapons.json");
    for (replacement, message) in [
        ("", "reach is missing"),
        ("\"reach\": 1, \"reach\": 850,", "reach is given twice"),
        (
            "\"raech\": 850,",
            "no field \"raech\"; the fields are sound, ",
        ),
        (
            "\"reach\": 850",
            "not valid JSON: expected `,` or `}` at line 15",
        ),
    ] {
        let text = weapons.replacen("\"reach\": 850,", replacement, 1);
        let error = import("weapons.json", &text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let remove = |weapons: &mut Value| drop(weapons.as_array_mut().unwrap().pop());
    let error = import_edit("weapons.json", remove).unwrap_err().to_string();
    assert!(error.contains("an array of 17, but must be an array of 18"));
    let error = import("swords.json", &weapons).unwrap_err();
    assert!(matches!(error.innermost(), Error::UnknownTable));
}

#[test]
fn a_placement_must_point_into_the_games_tables() {
    for (name, index, field, value, message) in [
        ("area0-objects.json", 0, "id", 320, "id is 320"),
        ("area0-objects.json", 0, "cell_x", 80, "cell_x is 80"),
        // Taking an unused record into use brings its other fields into play.
        ("area0-objects.json", 9, "id", 5, "layer is 255"),
        ("area0-creatures.json", 0, "class", 40, "class is 40"),
        ("area0-effects.json", 0, "layer", 0, "layer is 0"),
    ] {
        let error = import_edit(name, |records| records[index][field] = json!(value));
        let error = error.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_edited_label_is_a_warning_and_a_stale_one_is_not() {
    let name = "area0-objects.json";
    let renamed = import_edit(name, |objects| objects[3]["name"] = json!("Bow")).unwrap();
    assert!(renamed.payload.is_none());
    assert!(renamed.warnings[0].to_string().contains("record 3"));

    let swapped = import_edit(name, |objects| objects[3]["id"] = json!(16)).unwrap();
    assert!(swapped.warnings.is_empty());
    let archive = t::Archive::parse(stored(&samples::full_fdat(), swapped)).unwrap();
    assert_eq!(Population::read(&archive, 0).unwrap().objects[3].id, 16);
}

#[test]
fn a_file_may_be_saved_as_editors_save_it() {
    let text = text_of("weapons.json")
        .replacen("850,", "8.5e2, // short", 1)
        .replace("\n]", ",\n]")
        .replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{text}");
    let bytes: Vec<_> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let imported = json::import(&samples::full_fdat(), "weapons.json", &bytes).unwrap();
    assert!(imported.payload.is_none());
}

#[test]
fn fields_are_at_their_offsets() {
    // With each byte set to its offset, a field's low byte tells where it was read.
    let check = |name: &str, member: [usize; 2], fields: &[(&str, i64)]| {
        let counting = with_member(&samples::full_fdat(), member, |bytes| {
            for (offset, byte) in bytes.iter_mut().enumerate() {
                *byte = offset as u8;
            }
        });
        let archive = t::Archive::parse(counting).unwrap();
        let text = Table::named(name).unwrap().to_json(&archive).unwrap();
        let records: Value = serde_json::from_str(&text).unwrap();
        for (pointer, offset) in fields {
            let value = records[0].pointer(pointer).unwrap().as_i64().unwrap();
            assert_eq!(value & 0xff, *offset, "{name}{pointer}");
        }
    };
    check(
        "object-classes.json",
        [48, 0],
        &[("/flags", 3), ("/use_radius", 6), ("/height", 8)],
    );
    check(
        "weapons.json",
        [48, 1],
        &[("/shots", 5), ("/hit_phase", 0x1e), ("/rotation/0", 0x3c)],
    );
    check(
        "armour.json",
        [48, 2],
        &[("/defence/poison", 8), ("/hp_loss_ticks", 0x16)],
    );
    check(
        "spells.json",
        [48, 4],
        &[("/status", 4), ("/damage/slash", 6)],
    );
    check(
        "lighting.json",
        [48, 5],
        &[
            ("/colours/0/0", 0x14),
            ("/ambient/0", 0x26),
            ("/fog_start", 0x2a),
        ],
    );
    check(
        "area0-creature-classes.json",
        [1, 0],
        &[
            ("/contact_damage", 6),
            ("/appear_distance", 0x0a),
            ("/height", 0x14),
        ],
    );
    check(
        "area0-creatures.json",
        [1, 1],
        &[("/chance", 5), ("/drop", 6)],
    );
    check(
        "area0-effects.json",
        [1, 3],
        &[("/cell_z", 5), ("/dz", 0x0a)],
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_table_of_any_bytes_comes_back_unedited(choice in 0..11usize, seed: u64) {
        let (slot, member) = if choice < 4 { (1, choice) } else { (48, choice - 4) };
        let table = Table::all().filter(|table| table.slot() == slot).nth(member).unwrap();
        let fdat = with_member(&samples::full_fdat(), [slot, member], |bytes| {
            *bytes = Rng::new(seed).bytes(bytes.len());
        });
        let text = table.to_json(&t::Archive::parse(&fdat).unwrap()).unwrap();
        let imported = json::import(&fdat, &table.to_string(), text.as_bytes()).unwrap();
        prop_assert!(imported.payload.is_none() && imported.warnings.is_empty());
    }
}
