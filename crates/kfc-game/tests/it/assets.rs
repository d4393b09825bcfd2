use std::path::Path;

use gamearc_core::fs::files_below;
use gamearc_kfc::Version;
use gamearc_kfc_game::{Error, Game, Image, Job, Sound, TextId};
use gamearc_kfc_resource::registry::{self, Kind};
use gamearc_samples::kfc::{Layout, MATERIAL, SWORD, TORCH, write_game};
use gamearc_samples::testing::{damaged, from_hex};

use serde_json::json;

use crate::{LAYOUTS, codes, custom_game, game};

/// Replaces an icon, two sounds and strings of the game in `folder`, and reads them back.
pub fn replace_and_read_back(folder: &Path) {
    let game = Game::open(folder).unwrap();
    let icon = game.ids("UiTextureResource").unwrap().next().unwrap();
    let sound: Vec<_> = game.ids("SoundResource").unwrap().take(2).collect();
    let german = game.text("de-de").unwrap();
    let mut strings: Vec<_> = german
        .iter()
        .map(|(id, text)| (id, text.to_owned()))
        .collect();
    let (old_id, _) = strings[0];
    let picture = Image::from_fn(5, 3, |x, y| [x as u8, y as u8, 9, 128]);
    let sounds = [(2, 20), (6, 6 * 48_001)].map(|(channels, len)| {
        Sound::new(
            channels,
            48_000,
            (0..len).map(|at: i32| at as i16).collect(),
        )
        .unwrap()
    });

    let mut edit = game.edit();
    edit.replace_icon(
        icon.guid(),
        &Image::from_png(&picture.to_png().unwrap()).unwrap(),
    )
    .unwrap();
    for (id, new) in sound.iter().zip(&sounds) {
        edit.replace_sound(id, &Sound::from_wav(&new.to_wav().unwrap()).unwrap())
            .unwrap();
    }
    edit.set_text(old_id, "De_De", "Leuchte").unwrap();
    edit.set_texts(
        "De_De",
        [(TextId::from(u32::MAX), "zuletzt"), (1.into(), "zuerst")],
    )
    .unwrap();
    assert_eq!(edit.commit(&Job::new()).unwrap().contents_added, 3);

    let game = Game::open(folder).unwrap();
    assert_eq!(game.icon(icon.guid()).unwrap(), Some(picture));
    assert_eq!([0, 1].map(|at| game.sound(&sound[at]).unwrap()), sounds);
    strings[0].1 = "Leuchte".into();
    let strings = strings.iter().map(|(id, text)| (*id, text.as_str()));
    assert!(
        game.text("De_De").unwrap().iter().eq([(1.into(), "zuerst")]
            .into_iter()
            .chain(strings)
            .chain([(u32::MAX.into(), "zuletzt")]))
    );
}

#[test]
fn replaced_assets_read_back_equal_and_keep_what_stands_beside_them() {
    let folders = LAYOUTS.map(game);
    for folder in &folders {
        replace_and_read_back(folder.path());
    }
    let game = Game::open(folders[1].path()).unwrap();
    let icon = game
        .resource(&game.find("UiTextureResource", TORCH).unwrap())
        .unwrap();
    assert_eq!(
        ["data.category.value", "data.bundleId", "data.sortKey"].map(|path| icon
            .get(path)
            .unwrap()
            .as_u64()
            .unwrap()),
        [7, 8, 9]
    );

    let id = game
        .ids("LocaTagCollectionResource")
        .unwrap()
        .next()
        .unwrap();
    let collection = game.resource(&id).unwrap();
    let hash = collection.get("languages[1].data.hash").unwrap();
    let table = game
        .archive()
        .read_content(&hash.deserialize().unwrap())
        .unwrap();
    let table_type = game
        .registry()
        .find("LocaTagCollectionResourceData")
        .unwrap();
    let tags = table_type.view(&table).unwrap().get("tags").unwrap();
    let stored = tags.elements().unwrap().map(|tag| {
        (
            tag.get("text").unwrap().as_str().unwrap(),
            tag.get("arguments").unwrap().elements().unwrap().len(),
        )
    });
    assert!(stored.eq([("zuerst", 0), ("Leuchte", 1), ("zuletzt", 0)]));
}

#[test]
fn names_fall_back_and_every_mip_level_is_found() {
    for folder in LAYOUTS.map(game) {
        let game = Game::open(folder.path()).unwrap();
        assert!(
            game.languages()
                .unwrap()
                .eq(["Keenglish", "En_Us", "De_De"])
        );
        assert_eq!(
            [TORCH, SWORD].map(|item| game.item_name(item, "De_De").unwrap()),
            [Some("Fackel"), Some("sword")]
        );
        assert_eq!(codes(game.text("Fr_Fr")), ["no-such-language"]);

        assert_eq!(game.icon(MATERIAL).unwrap(), None);
        let texture = game
            .textures(&game.find("RenderMaterialResource", MATERIAL).unwrap())
            .unwrap()
            .remove(0);
        let greys = |level| {
            texture
                .decode(level)
                .unwrap()
                .pixels()
                .iter()
                .map(|pixel| pixel[0])
                .collect::<Vec<_>>()
        };
        assert_eq!(
            [greys(0), greys(1), greys(2)],
            [(0..8).collect(), vec![8, 9], vec![10]]
        );
        assert_eq!(codes(texture.decode(3)), ["no-such-picture"]);
    }
}

#[test]
fn an_export_names_what_it_cannot_decode_and_goes_on() {
    let folder = game(Layout::Release);
    let mut edit = Game::open(folder.path()).unwrap().edit();
    let [torch, sword] =
        [TORCH, SWORD].map(|guid| edit.game().find("UiTextureResource", guid).unwrap());
    edit.set(&torch, "format", "R32_sfloat").unwrap();
    edit.set(&sword, "size", &[16_385, 1]).unwrap();
    edit.commit(&Job::new()).unwrap();
    let output = folder.path().join("out");
    let exported = Game::open(folder.path())
        .unwrap()
        .export_assets(&output, &Job::new())
        .unwrap();
    let faults: Vec<_> = exported.faults.iter().map(Error::to_string).collect();
    assert!(
        faults.len() == 2 && faults[0].contains("R32_sfloat") && faults[1].contains("16384"),
        "{faults:?}"
    );
    let files = files_below(&output).unwrap();
    assert_eq!((exported.written, files.len()), (6, 6));
    assert!(
        files[5]
            .to_str()
            .unwrap()
            .contains(&format!("___stone_{MATERIAL}"))
    );
}

#[test]
fn a_server_says_that_it_has_no_assets() {
    let folder = tempfile::tempdir().unwrap();
    write_game(
        &folder.path().join("enshrouded_server.kfc"),
        Version::Kfc4,
        Layout::Release,
    );
    let mut patch = gamearc_kfc::Archive::open(folder.path())
        .unwrap()
        .edit()
        .unwrap();
    for content in patch.archive().index().contents_in_stored_order() {
        patch.remove_content(&content.hash());
    }
    let inline_sound = patch
        .archive()
        .index()
        .resources_with_guid(gamearc_core::Guid::from_bytes([0x44; 16]))
        .next()
        .unwrap();
    patch.remove_resource(&inline_sound.id());
    patch.commit(&Job::new()).unwrap();
    let game = Game::open(folder.path()).unwrap();
    let results = [
        game.icon(TORCH).err(),
        game.text("En_Us").err(),
        game.export_assets(folder.path().join("out"), &Job::new())
            .err(),
    ];
    assert!(
        results
            .iter()
            .all(|result| matches!(result, Some(Error::Server))),
        "{results:?}"
    );
}

#[test]
fn wav_files_have_these_bytes_and_other_rates_are_refused() {
    let wav = from_hex(
        "52494646 28000000 57415645 666d7420 10000000 0100 0100 44ac0000 88580100 0200 1000 \
         64617461 04000000 0100 feff",
    );
    let sound = Sound::new(1, 44_100, vec![1, -2]).unwrap();
    assert_eq!(
        (sound.to_wav().unwrap(), Sound::from_wav(&wav).unwrap()),
        (wav.clone(), sound.clone())
    );
    let deep = from_hex(
        "52494646 2a000000 57415645 666d7420 10000000 0100 0100 44ac0000 cc040200 0300 1800 \
         64617461 06000000 ffff7f 000080",
    );
    assert_eq!(
        Sound::from_wav(&deep).unwrap().samples(),
        [i16::MAX, i16::MIN]
    );
    assert!(
        damaged(&wav, 3000)
            .filter_map(|bytes| Sound::from_wav(&bytes)
                .and_then(|sound| sound.to_wav())
                .err())
            .count()
            > 1000
    );

    let folder = game(Layout::Release);
    let mut edit = Game::open(folder.path()).unwrap().edit();
    let id = edit.game().ids("SoundResource").unwrap().next().unwrap();
    assert_eq!(codes(edit.replace_sound(&id, &sound)), ["sample-rate"]);
    assert!(matches!(
        edit.replace_sound(&id, &Sound::new(3, 48_000, vec![]).unwrap()),
        Err(Error::Channels { .. })
    ));
}

#[test]
fn a_tiled_texture_is_named_and_its_replacement_stays_srgb() {
    let mut types = registry::Builder::new();
    let word = types.primitive(Kind::Uint32);
    let words = ["size", "hash0", "hash1", "hash2"].map(|name| (name, word));
    let formats = [
        ("R8G8B8A8_unorm", 0),
        ("R8G8B8A8_srgb", 1),
        ("BC7_srgb_block", 2),
    ];
    let fields = [
        ("data", types.structure("keen::ContentHash", None, &words)),
        (
            "size",
            types.structure("keen::uint2", None, &[("x", word), ("y", word)]),
        ),
        (
            "format",
            types.enumeration("keen::PixelFormat", word, &formats),
        ),
        ("levelCount", word),
        ("isTiled", types.primitive(Kind::Bool)),
    ];
    types.structure("keen::UiTextureResource", None, &fields);
    let icon = json!({
        "data": [16, 1, 2, 3], "size": [4, 4], "format": "BC7_srgb_block", "levelCount": 1,
        "isTiled": true,
    });
    let folder = tempfile::tempdir().unwrap();
    let game = custom_game(
        folder.path(),
        &types.finish(),
        &[("UiTextureResource", TORCH, icon)],
    );
    assert!(matches!(
        game.icon(TORCH).unwrap_err().innermost(),
        Error::Tiled
    ));

    let id = game.find("UiTextureResource", TORCH).unwrap();
    let mut edit = game.edit();
    edit.replace_icon(TORCH, &Image::from_fn(1, 1, |_, _| [9; 4]))
        .unwrap();
    let replaced = edit.value(&id).unwrap();
    assert_eq!(
        replaced.get("format").unwrap().as_str().unwrap(),
        "R8G8B8A8_srgb"
    );
    assert!(!replaced.get("isTiled").unwrap().as_bool().unwrap());
}
