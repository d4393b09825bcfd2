//! Which file of an export goes where, and an import of every kind of edit at once.

use std::fs;
use std::path::Path;

use gamearc_kf2::disc::Ppf;
use gamearc_kf2::export::Exporter;
use gamearc_kf2::import::Importer;
use gamearc_kf2::tables::{TableError, TableWarning};
use gamearc_kf2::walk::Source;
use gamearc_kf2::{Error, Image, Job, Warning};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::corpus;
use serde_json::{Value, json};

use crate::importer::{RECORD, Workshop};
use crate::tables::{cause_of, table_error, table_warnings};

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn edit_json(workshop: &Workshop, name: &str, edit: impl FnOnce(&mut Value)) {
    let path = workshop.export.join(name);
    let mut value = read_json(&path);
    edit(&mut value);
    fs::write(path, value.to_string()).unwrap();
}

fn tint_red(pixels: &mut [[u8; 4]]) {
    for pixel in pixels {
        pixel[1..3].fill(0);
    }
}

/// Makes one edit of each kind in an export of the sample disc, and imports them all.
fn import_everything() -> Workshop {
    let workshop = Workshop::of_disc();
    edit_json(&workshop, "text/items.json", |items| {
        items[0]["text"] = json!("DOLCH");
    });
    edit_json(&workshop, "tables/shops.json", |shops| {
        shops[0]["wares"][0]["price"] = json!(5);
    });
    let mut reik = read_json(&workshop.export.join("tables/area1-creature-classes.json"))[0].take();
    reik["index"] = json!(4);
    edit_json(&workshop, "tables/area0-creature-classes.json", |classes| {
        classes[4] = reik.clone();
    });
    edit_json(&workshop, "tables/area1-creature-classes.json", |classes| {
        classes[0]["drop"] = json!(14);
    });
    edit_json(&workshop, "tables/area0-tiles.json", |cells| {
        cells[2199]["layers"][1]["elevation"] = json!(91);
    });
    let stripes = ["CD/COM/FDAT/47-4.png", "CD/COM/FDAT/47-5.png"];
    let tinted = stripes.map(|png| workshop.paint(png, tint_red));

    let patch = workshop.game.with_extension("ppf");
    let mut importer = Importer::new();
    importer
        .set_ppf(&patch)
        .run(&workshop.export, &workshop.game, &Job::new())
        .unwrap();
    let imported = workshop.import().unwrap();
    assert!(imported.warnings.is_empty(), "{:?}", imported.warnings);
    assert_eq!(imported.replaced.len(), 7);
    let patch = fs::read(patch).unwrap();
    let (patched, _) = Ppf::parse(&patch)
        .unwrap()
        .apply(&samples::full_disc())
        .unwrap();
    assert!(patched == fs::read(workshop.game.with_extension("bin")).unwrap());

    let again = workshop.export_to("again");
    let table = |name: &str| read_json(&again.join(name));
    assert_eq!(table("text/items.json")[0]["text"], "DOLCH");
    assert_eq!(table("tables/shops.json")[0]["wares"][0]["price"], 5);
    assert_eq!(table("tables/area1-creature-classes.json")[0]["drop"], 14);
    let copy = table("tables/area0-creature-classes.json")[4].take();
    assert_eq!(copy["behaviours"], reik["behaviours"]);
    assert_eq!(copy["behaviour_offsets"][0], 290);
    assert_eq!(
        table("tables/area0-tiles.json")[2199]["layers"][1]["elevation"],
        91
    );
    assert_eq!(
        stripes.map(|png| Image::open(again.join(png)).unwrap()),
        tinted
    );
    workshop
}

#[test]
fn one_import_makes_every_kind_of_edit() {
    import_everything().assert_import_changes_nothing();
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn an_independent_reader_accepts_the_disc_with_every_kind_of_edit() {
    let workshop = import_everything();
    let checked = std::process::Command::new("python3")
        .arg(corpus().join("../tools/check_disc.py"))
        .arg(workshop.game.with_extension("bin"))
        .output();
    let checked = checked.unwrap();
    assert!(checked.status.success(), "{checked:?}");
}

#[test]
fn an_edit_of_a_truncated_picture_never_goes_into_its_namesake() {
    for has_record in [true, false] {
        let workshop = Workshop::of("", &[("LOGO.TIM", samples::tim())]);
        let tim = samples::tim();
        fs::write(workshop.game.join("LOGO.OLD"), &tim[..tim.len() - 4]).unwrap();
        let source = Source::open(&workshop.game).unwrap();
        let exported = Exporter::new().run(&source, &workshop.export, &Job::new());
        assert_eq!(exported.unwrap().files.len(), 2);
        drop(source);
        if !has_record {
            fs::remove_file(workshop.export.join(RECORD)).unwrap();
        }
        workshop.paint("LOGO.png", tint_red);
        let imported = workshop.import().unwrap();
        assert!(imported.written.is_empty());
        assert!(matches!(
            cause_of(&imported.warnings[0]),
            Warning::EditNotImported | Warning::Misnamed
        ));
    }
}

#[test]
fn files_follow_their_items_when_the_game_gains_or_loses_a_namesake() {
    let files = ["LOGO.B", "LOGO.C"].map(|name| (name, samples::tim()));
    let changes: [fn(&Path); 2] = [
        |game| fs::write(game.join("LOGO.A"), samples::tim()).unwrap(),
        |game| fs::remove_file(game.join("LOGO.B")).unwrap(),
    ];
    for change in changes {
        let workshop = Workshop::of("", &files);
        workshop.paint("LOGO (2).png", tint_red);
        change(&workshop.game);
        assert_eq!(
            workshop.import().unwrap().written,
            [workshop.game.join("LOGO.C")]
        );
    }
}

#[test]
fn the_tables_of_a_disc_go_into_a_loose_file() {
    let workshop = Workshop::of_disc();
    edit_json(&workshop, "text/spells.json", |spells| {
        spells[0]["text"] = json!("RAIN");
    });
    let loose = workshop.root.path().join("game.exe");
    fs::write(&loose, samples::executable()).unwrap();
    let imported = Importer::new().run(&workshop.export, &loose, &Job::new());
    assert_eq!(imported.unwrap().written, [loose]);
}

#[test]
fn an_edit_can_be_taken_back_after_the_record_missed_its_import() {
    let workshop = Workshop::of_file("GAME.EXE", samples::executable());
    let [record, items] = [RECORD, "text/items.json"].map(|name| workshop.export.join(name));
    let [old_record, old_items] = [&record, &items].map(|path| fs::read(path).unwrap());
    edit_json(&workshop, "text/items.json", |items| {
        items[0]["text"] = json!("DOLCH");
    });
    workshop.import().unwrap();
    fs::write(record, old_record).unwrap();

    workshop.assert_import_changes_nothing();
    fs::write(items, old_items).unwrap();
    workshop.import().unwrap();
    assert!(fs::read(&workshop.game).unwrap() == samples::executable());
}

#[test]
fn an_unsupported_executable_is_not_exported_and_takes_no_edit() {
    let files = [
        ("GAME.EXE", samples::executable()),
        ("A.TIM", samples::tim()),
    ];
    let workshop = Workshop::of("", &files);
    let executable = workshop.game.join("GAME.EXE");
    fs::write(&executable, &samples::executable()[..4096]).unwrap();
    workshop.assert_import_changes_nothing();
    edit_json(&workshop, "text/items.json", |items| {
        items[0]["text"] = json!("DOLCH");
    });
    for error in [
        table_error(workshop.import()),
        table_error(Source::open(&executable)),
    ] {
        assert!(matches!(error, TableError::UnsupportedExecutable { .. }));
    }

    let source = Source::open(&workshop.game).unwrap();
    let exported = Exporter::new().run(&source, workshop.root.path().join("again"), &Job::new());
    let exported = exported.unwrap();
    assert_eq!(exported.files.len(), 1);
    assert!(matches!(
        exported.report.warnings(),
        [Warning::NotExported { .. }]
    ));
}

#[test]
fn text_files_are_checked_like_the_other_tables() {
    let workshop = Workshop::of_file("GAME.EXE", samples::japanese_executable());
    workshop.assert_import_changes_nothing();
    edit_json(&workshop, "text/menus.json", |menus| {
        assert_eq!(
            *menus,
            json!([{ "index": 1, "x": 31, "y": 19, "text": "装備" }])
        );
        menus[0] = json!({ "x": 40, "y": 19, "text": "new" });
    });
    edit_json(&workshop, "tables/shops.json", |shops| {
        shops[1]["wares"][0]["name"] = json!("Schwert");
    });
    let warnings = workshop.import().unwrap().warnings;
    assert_eq!(table_warnings(&warnings[..1]), [TableWarning::Capitalised]);
    assert!(matches!(
        cause_of(&warnings[1]),
        Warning::LabelIgnored { first: 1, .. }
    ));
    let menus = read_json(&workshop.export_to("again").join("text/menus.json"));
    assert_eq!(
        menus,
        json!([{ "index": 1, "x": 40, "y": 19, "text": "NEW" }])
    );

    edit_json(&workshop, "text/items.json", |items| {
        items[1]["index"] = json!(1);
    });
    let error = workshop.import().unwrap_err();
    assert!(matches!(error.innermost(), Error::WrongValue { field, .. } if field == "index"));
}

#[test]
fn the_japanese_title_screen_alone_gets_a_warning() {
    let files = ["OP/OP.D", "OP/OPU.D"].map(|path| (path, samples::sizeless_mix()));
    for (pngs, count) in [(&["OP"][..], 1), (&["OPU"], 0), (&["OP", "OPU"], 0)] {
        let workshop = Workshop::of("", &files);
        for folder in pngs {
            workshop.paint(&format!("OP/{folder}/0.png"), tint_red);
        }
        let warnings = workshop.import().unwrap().warnings;
        assert_eq!(warnings.len(), count);
        let is_expected = |warning| matches!(cause_of(warning), Warning::UnusedTitleScreen);
        assert!(warnings.iter().all(is_expected));
    }
}

#[test]
fn pictures_of_text_say_what_they_show() {
    let mut item_pictures = gamearc_kf2::t::Builder::new();
    for slot in [123, 242, 360, 490, 514] {
        item_pictures.set(slot, samples::tim());
    }
    let mut files = samples::full_game_files();
    files.retain(|(path, _)| {
        ["FDAT.T", "TALK.T", "OPU.D"]
            .iter()
            .any(|name| path.ends_with(name))
    });
    files.push(("ITEM.T", item_pictures.finish().unwrap().0));
    let folder = tempfile::tempdir().unwrap();
    let source = Source::parse("game.iso", samples::iso(&files)).unwrap();
    let exported = Exporter::new()
        .run(&source, folder.path(), &Job::new())
        .unwrap();
    for (item, role) in [
        ("ITEM.T/123", "sign 3"),
        ("ITEM.T/242", "description of Sigill"),
        ("ITEM.T/360", "description of Dagger"),
        ("ITEM.T/490", "Miner's Map of area 2 (Central Village)"),
        ("ITEM.T/514", "place name 4"),
        ("CD/COM/TALK.T/20", "dialogue picture of Celffy Foss"),
        (
            "CD/COM/TALK.T/21",
            "dialogue picture, probably of Celffy Foss",
        ),
        ("OP/OPU.D/0", "title screen: logo"),
    ] {
        let file = exported
            .files
            .iter()
            .find(|file| file.item().to_string() == item);
        assert_eq!(file.unwrap().role().unwrap().to_string(), role);
    }
}

#[test]
fn a_shared_palette_is_fitted_again_when_its_other_picture_is_edited() {
    let textures = gamearc_kf2::t::Archive::parse(samples::full_fdat()).unwrap();
    let workshop = Workshop::of_file("A.RTIM", textures.get(47).unwrap().payload().to_vec());
    let first = workshop.paint("A-4.png", tint_red);
    // Without the `quantize` feature, the first edit is refused and not approximated.
    assert_eq!(workshop.import().is_ok(), cfg!(feature = "quantize"));
    let second = workshop.paint("A-5.png", tint_red);
    let imported = workshop.import().unwrap();
    assert!(imported.warnings.is_empty(), "{:?}", imported.warnings);
    assert_eq!(
        [workshop.picture("A-4.png"), workshop.picture("A-5.png")],
        [first, second]
    );
    workshop.assert_import_changes_nothing();
}
