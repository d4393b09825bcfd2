//! Textures of 16 bits, and the bounds on a mod's pictures.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use gamearc_core::{ContentHash, Grey16};
use gamearc_kfc::Archive;
use gamearc_kfc_game::{Error, Game, Image, Job, Mod, Registry, ResourceId, Warning};
use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};
use gamearc_samples::testing::{files_in, from_hex, snapshot};
use tempfile::TempDir;

use crate::faults;

const HEIGHTS: [u16; 4] = [9073, 9100, 1, 65_535];

fn grey(samples: [u16; 4]) -> Grey16 {
    Grey16::new(2, 2, samples.into_iter()).unwrap()
}

/// Opens the sample game with `R16_unorm` in the place of a pixel format that it does not use.
fn open(folder: &Path) -> Game {
    let game = Game::open(folder).unwrap();
    let mut defs: Vec<_> = game.registry().types().map(|ty| ty.def().clone()).collect();
    let values = defs.iter_mut().flat_map(|def| &mut def.values);
    for value in values.filter(|value| value.name == "R32_sfloat") {
        "R16_unorm".clone_into(&mut value.name);
    }
    Game::new(Archive::open(folder).unwrap(), Registry::new(defs, ""))
}

/// A game in which the torch's icon holds [`HEIGHTS`], and the id of that texture.
fn game_with_heights() -> (TempDir, ResourceId) {
    let folder = temporary_crafting_game();
    let mut edit = open(folder.path()).edit();
    let id = edit.game().find("UiTextureResource", TORCH).unwrap();
    let bytes = grey(HEIGHTS).le_bytes().to_vec();
    // This stores eight bytes, and the texture is then described as 2 by 2 samples.
    edit.replace_texture(&id, &Image::new(2, 1, bytes).unwrap())
        .unwrap();
    edit.set(&id, "size.y", &2).unwrap();
    edit.set(&id, "format", "R16_unorm").unwrap();
    edit.commit(&Job::new()).unwrap();
    (folder, id)
}

fn apply(folder: &Path, name: &str, file: &[u8]) -> Result<Vec<Warning>, Error> {
    let files = tempfile::tempdir().unwrap();
    fs::create_dir(files.path().join("textures")).unwrap();
    fs::write(files.path().join("textures").join(name), file).unwrap();
    let mut edit = open(folder).edit();
    let warnings = edit.apply(&Mod::open([files.path()])?, &Job::new())?;
    edit.commit(&Job::new())?;
    Ok(warnings)
}

fn assert_heights(folder: &Path, id: &ResourceId, expected: [u16; 4]) {
    let game = open(folder);
    let texture = game.textures(id).unwrap().remove(0);
    assert_eq!((texture.format(), texture.level_count()), ("R16_unorm", 1));
    assert_eq!(texture.blocks(0, 0).unwrap(), grey(expected).le_bytes());
}

#[test]
fn exported_heights_are_whole_and_change_nothing_when_applied() {
    let (folder, id) = game_with_heights();
    let out = tempfile::tempdir().unwrap();
    let exported = open(folder.path()).export_assets(out.path(), &Job::new());
    assert!(exported.unwrap().faults.is_empty());
    let files = files_in(&out.path().join("textures"), "png");
    let is_icon = |path: &&PathBuf| path.to_string_lossy().contains(&id.to_string());
    let png = fs::read(files.iter().find(is_icon).unwrap()).unwrap();
    assert_eq!(Grey16::from_png(&png).unwrap(), Some(grey(HEIGHTS)));

    // Version 0.1.0 exported the rounded picture, which must not replace the heights either.
    let rounded = open(folder.path()).icon(TORCH).unwrap().unwrap();
    let before = snapshot(folder.path());
    for file in [png, rounded.to_png().unwrap()] {
        apply(folder.path(), &format!("{TORCH}.png"), &file).unwrap();
        assert_heights(folder.path(), &id, HEIGHTS);
    }
    let archive = |mut files: BTreeMap<String, String>| files.remove("enshrouded.kfc").unwrap();
    assert_eq!(archive(snapshot(folder.path())), archive(before));
}

#[test]
fn heights_keep_their_format_whatever_replaces_them() {
    let (folder, id) = game_with_heights();
    let name = format!("{TORCH}.png");
    // These differ from the old ones only in bits that 8-bit pixels do not have.
    let raised = [9074, 9101, 2, 65_534];
    let warnings = apply(folder.path(), &name, &grey(raised).to_png().unwrap());
    assert_eq!(warnings.unwrap(), []);
    assert_heights(folder.path(), &id, raised);

    let coloured = Image::from_fn(2, 2, |x, _| [1 + x as u8, 0, 0, 255]);
    let warnings = apply(folder.path(), &name, &coloured.to_png().unwrap()).unwrap();
    let says_so = |warning: &Warning| warning.to_string().ends_with("green and blue");
    assert!(warnings.iter().any(says_so), "{warnings:?}");
    assert_heights(folder.path(), &id, [257, 514, 257, 514]);

    let mut edit = open(folder.path()).edit();
    let refusal = edit.replace_texture(&id, &coloured).unwrap_err();
    assert!(matches!(refusal.innermost(), Error::NotGrey(_)));
    let dds = crate::import::dds("DXT1", None, 4, 1, &[0; 8]);
    let refusal = edit.replace_texture_with_dds(&id, None, &dds, &Job::new());
    assert_eq!(crate::codes(refusal), ["other-pixel-format"]);
    edit.replace_texture(&id, &Image::from_fn(2, 2, |_, _| [255; 4]))
        .unwrap();
    edit.commit(&Job::new()).unwrap();
    assert_heights(folder.path(), &id, [65_535; 4]);
}

#[test]
fn a_material_of_16_bits_gets_a_chain_of_16_bits() {
    let folder = temporary_crafting_game();
    let game = open(folder.path());
    let guid = game.model(SWORD).unwrap().materials()[0];
    let id = game.find("RenderMaterialResource", guid).unwrap();
    let mut edit = game.edit();
    edit.set(&id, "images[1].texture.format", "R16_unorm")
        .unwrap();
    edit.commit(&Job::new()).unwrap();

    let png = grey([9001, 9003, 9005, 9007]).to_png().unwrap();
    apply(folder.path(), &format!("{guid}_image1.png"), &png).unwrap();
    let chain = [9001_u16, 9003, 9005, 9007, 9004].map(u16::to_le_bytes);
    let content = open(folder.path()).textures(&id).unwrap()[1].content();
    assert_eq!(content, ContentHash::of(chain.as_flattened()));
}

#[test]
fn a_huge_picture_is_refused_by_its_header() {
    let header =
        from_hex("89504e470d0a1a0a 0000000d 49484452 00004000 00004000 0100000000 81b32d29");
    let folder = temporary_crafting_game();
    let refusal = faults(apply(folder.path(), &format!("{TORCH}.png"), &header));
    assert!(
        refusal[0].contains("16384 x 16384") && refusal[0].contains("8192"),
        "{refusal:?}"
    );
}

#[test]
fn a_rebuild_keeps_an_encoded_texture_until_its_picture_changes() {
    let folder = temporary_crafting_game();
    let game = Game::open(folder.path()).unwrap();
    let material = game.model(SWORD).unwrap().materials()[0];
    let id = game.find("RenderMaterialResource", material).unwrap();
    drop(game);
    let files = tempfile::tempdir().unwrap();
    let picture = files.path().join(format!("textures/{material}_image0.png"));
    fs::create_dir(files.path().join("textures")).unwrap();
    let rebuild = |red: u8| {
        Image::from_fn(8, 8, |_, _| [red, 0, 0, 255])
            .save(&picture)
            .unwrap();
        let mut edit = Game::open(folder.path())
            .unwrap()
            .edit_from_stock()
            .unwrap();
        edit.apply(&Mod::open([files.path()]).unwrap(), &Job::new())
            .unwrap();
        let committed = edit.commit(&Job::new()).unwrap();
        let game = Game::open(folder.path()).unwrap();
        let content = game.textures(&id).unwrap()[0].content();
        let record = fs::read_to_string(folder.path().join("enshrouded.kfc.mods")).unwrap();
        assert!(record.contains(r#""textures":"#));
        (committed.is_empty(), content)
    };
    let (_, first) = rebuild(200);
    assert_eq!(rebuild(200), (true, first));
    assert_ne!(rebuild(90).1, first);
}
