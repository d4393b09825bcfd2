//! Mods as folders and zips, the record of what is installed, and conflicts.

use std::fs;
use std::io::Write;
use std::path::Path;

use gamearc_kfc_game::{
    Error, Game, Image, Installed, Job, Mod, Sound, Warning, restore, saves_at_risk,
};
use gamearc_samples::kfc::{Layout, SWORD, TORCH, temporary_crafting_game};
use gamearc_samples::testing::{copy_files, snapshot};
use rawzip::{CompressionMethod, ZipArchiveWriter, path::EntryPath};

use crate::crafting::BIG_TORCH_MOD;
use crate::{codes, differences, documents, edit, game, patch};

const TENFOLD: &str = r#"{"$type": "ItemInfo", "$where": {}, "maxStackSize": {"$multiply": 10}}"#;
const FIFTY: &str = r#"{"$type": "ItemInfo", "$where": {}, "maxStackSize": 50}"#;

fn named(name: &str, text: &str) -> Mod {
    let mut made = Mod::new();
    made.add_text(name, text);
    made
}

fn installed(folder: &Path) -> Vec<String> {
    let Installed::Mods(mods) = Game::open(folder).unwrap().installed().unwrap() else {
        panic!("not recorded")
    };
    mods.into_iter()
        .map(|listed| listed.id + &listed.version.unwrap_or_default())
        .collect()
}

fn from_stock(folder: &Path, mods: &Mod) -> Vec<Warning> {
    let mut edit = Game::open(folder).unwrap().edit_from_stock().unwrap();
    let warnings = edit.apply(mods, &Job::new()).unwrap();
    edit.commit(&Job::new()).unwrap();
    warnings
}

pub fn write_zip(path: &Path, files: &[(&str, &[u8])]) {
    let mut zip = ZipArchiveWriter::new(fs::File::create(path).unwrap());
    for (name, bytes) in files {
        let file = zip.new_file(EntryPath::verbatim(name.as_bytes()));
        let file = file.compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let encoder = flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast());
        let mut writer = config.wrap(encoder);
        writer.write_all(bytes).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    zip.finish().unwrap();
}

#[test]
fn a_mod_that_accumulates_is_installed_once_and_updated_from_stock() {
    let folder = game(Layout::Release);
    let folder = folder.path();
    let stock = snapshot(folder);
    let tenfold = named("tenfold.json", TENFOLD);
    patch(folder, &tenfold).unwrap();
    assert_eq!(codes(patch(folder, &tenfold)), ["already-installed"]);
    for _ in 0..2 {
        patch(folder, &named("fifty.json", FIFTY)).unwrap();
    }
    assert_eq!(installed(folder), ["tenfold", "fifty"]);

    from_stock(folder, &tenfold);
    assert_eq!(installed(folder), ["tenfold"]);
    let changes = differences(&folder.join("enshrouded.kfc.bak"), folder).concat();
    assert!(
        changes.contains("20 -> 200") && changes.contains("1 -> 10"),
        "{changes}"
    );
    let once = snapshot(folder);
    from_stock(folder, &tenfold);
    assert_eq!(snapshot(folder), once);

    from_stock(folder, &Mod::new());
    assert!(installed(folder).is_empty());
    assert!(differences(&folder.join("enshrouded.kfc.bak"), folder).is_empty());
    restore(folder, &Job::new()).unwrap();
    assert_eq!(snapshot(folder), stock);
}

#[test]
fn an_update_is_noticed_and_lets_the_mod_in_again() {
    let folder = game(Layout::EarlyAccess);
    let folder = folder.path();
    let tenfold = named("tenfold.json", TENFOLD);
    patch(folder, &tenfold).unwrap();
    copy_files(game(Layout::Release).path(), folder);
    let listed = Game::open(folder).unwrap().installed().unwrap();
    assert!(matches!(listed, Installed::Replaced(mods) if mods.len() == 1));
    patch(folder, &tenfold).unwrap();
    assert_eq!(installed(folder), ["tenfold"]);
}

#[test]
fn dropping_or_restoring_a_new_item_warns_about_saves() {
    let folder = temporary_crafting_game();
    let folder = folder.path();
    assert_eq!(saves_at_risk(folder), None);
    assert_eq!(from_stock(folder, &documents(&BIG_TORCH_MOD)), []);
    assert_eq!(from_stock(folder, &documents(&BIG_TORCH_MOD)), []);
    let warning = saves_at_risk(folder).unwrap();
    assert!(matches!(
        warning,
        Warning::SavesLose {
            items: 1,
            templates: 0,
            ..
        }
    ));

    assert!(matches!(
        &from_stock(folder, &named("fifty.json", FIFTY))[..],
        [Warning::SavesLose { items: 1, mods, .. }, Warning::ModsDropped { .. }] if mods == &["0"]
    ));
}

#[test]
fn only_overwriting_is_a_conflict_also_across_patches() {
    let folder = game(Layout::Release);
    let folder = folder.path();
    let warnings = |texts: &[&str]| edit(folder).apply(&documents(texts), &Job::new()).unwrap();
    assert_eq!(warnings(&[TENFOLD, TENFOLD]), []);
    assert_eq!(warnings(&[FIFTY, TENFOLD]), []);
    assert_eq!(warnings(&[FIFTY, FIFTY]), []);
    assert!(matches!(
        warnings(&[TENFOLD, FIFTY])[..],
        [Warning::Conflict { count: 2, .. }]
    ));

    patch(folder, &named("tenfold.json", TENFOLD)).unwrap();
    let message = warnings(&[FIFTY])[0].to_string();
    assert!(
        message.starts_with("the mods `tenfold` and `0` both change `maxStackSize` of ItemInfo"),
        "{message}"
    );
}

#[test]
fn exported_assets_are_a_mod_that_changes_only_what_is_edited() {
    let folder = game(Layout::Release);
    let assets = tempfile::tempdir().unwrap();
    let exported = Game::open(folder.path())
        .unwrap()
        .export_assets(assets.path(), &Job::new())
        .unwrap();
    assert_eq!(exported.written, 8);
    let before = snapshot(folder.path());
    assert_eq!(
        patch(folder.path(), &Mod::open([assets.path()]).unwrap()).unwrap(),
        []
    );
    assert_eq!(snapshot(folder.path()), before);

    let picture = Image::from_fn(2, 2, |x, y| [x as u8, y as u8, 0, 255]);
    picture
        .save(assets.path().join(format!("textures/{SWORD}.png")))
        .unwrap();
    picture
        .save(assets.path().join("textures/preview.png"))
        .unwrap();
    let beep = Game::open(folder.path())
        .unwrap()
        .ids("SoundResource")
        .unwrap()
        .next()
        .unwrap();
    let sound = Sound::new(1, 48_000, vec![3; 9]).unwrap();
    fs::write(
        assets.path().join(format!("sounds/beep_{beep}.wav")),
        sound.to_wav().unwrap(),
    )
    .unwrap();
    fs::write(
        assets.path().join("text/De_De.json"),
        r#"{"00000001": "eins", /* new */ }"#,
    )
    .unwrap();
    let warnings = patch(folder.path(), &Mod::open([assets.path()]).unwrap()).unwrap();
    assert!(matches!(
        warnings[..],
        [
            Warning::IgnoredFiles { count: 1, .. },
            Warning::UnknownTextIds { count: 1, .. }
        ]
    ));

    let game = Game::open(folder.path()).unwrap();
    assert_eq!(game.icon(SWORD).unwrap(), Some(picture));
    assert_eq!(game.sound(&beep).unwrap(), sound);
    assert_eq!(game.translate(1, "De_De").unwrap(), Some("eins"));
    assert_eq!(game.item_name(TORCH, "De_De").unwrap(), Some("Fackel"));
}

#[test]
fn a_zip_is_its_folder() {
    let folder = game(Layout::Release);
    let zip = folder.path().join("download.zip");
    let files = [
        (
            "stacks\\mod.json",
            &br#"{"id": "stacks", "version": 2, "author": []}"#[..],
        ),
        ("stacks/a.json", TENFOLD.as_bytes()),
        ("stacks/text/en-us.json", br#"{"00000001": "one"}"#),
        ("__MACOSX/stacks/._a.json", b"\0"),
    ];
    write_zip(&zip, &files);
    assert_eq!(
        patch(folder.path(), &Mod::open([&zip]).unwrap()).unwrap(),
        []
    );
    assert_eq!(installed(folder.path()), ["stacks2"]);
    assert_eq!(
        Game::open(folder.path())
            .unwrap()
            .translate(1, "En_Us")
            .unwrap(),
        Some("one")
    );
}

#[test]
fn a_zip_stays_inside_itself_and_within_its_limit() {
    let folder = tempfile::tempdir().unwrap();
    let zip = folder.path().join("a.zip");
    let open = |files: &[(&str, &[u8])]| {
        write_zip(&zip, files);
        let mut mods = Mod::new();
        mods.set_zip_limit(1000);
        mods.add_path(&zip)
    };
    for name in ["../a.json", "/a.json", "C:\\a.json"] {
        assert_eq!(codes(open(&[(name, b"{}")])), ["zip"]);
    }
    open(&[("a.json", &[b' '; 1000])]).unwrap();
    let over = open(&[("a.json", &[b' '; 1000]), ("b.json", b" ")]);
    assert_eq!(codes(over), ["zip"]);
    assert!(matches!(
        open(&[("src/mod.lua", b"")]),
        Err(Error::NotAMod { .. })
    ));

    let twice = open(&[("a.json", b"{}"), ("./a.json", b"{}")]);
    assert_eq!(codes(twice), ["zip"]);

    // The stated size is wrong.
    write_zip(&zip, &[("a.json", &vec![b' '; 0x12345])]);
    let mut bytes = fs::read(&zip).unwrap();
    while let Some(at) = bytes
        .windows(4)
        .position(|size| size == 0x12345_u32.to_le_bytes())
    {
        bytes[at..at + 4].copy_from_slice(&5_u32.to_le_bytes());
    }
    fs::write(&zip, bytes).unwrap();
    assert!(matches!(Mod::open([&zip]), Err(Error::Zip { .. })));
}
