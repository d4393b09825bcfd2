//! Textures and sounds that go in, from Rust and as the files of a mod.

use std::fs;
use std::path::Path;

use gamearc_core::CancelToken;
use gamearc_kfc_game::{Error, Game, Guid, Image, Job, Mod, ResourceId, Sound, Warning};
use gamearc_samples::kfc::{BANNER, Layout, MATERIAL, SWORD, TORCH, temporary_crafting_game};
use gamearc_samples::testing::{damaged, from_hex, snapshot};
use serde_json::{Value, json};

use crate::corpus::{checker_accepts, copy_of};
use crate::{codes, custom_game, edit, game, patch};

const DXGI_BC7: u32 = 98;

fn material_of(folder: &Path, model: Guid) -> ResourceId {
    let game = Game::open(folder).unwrap();
    let guid = game.model(model).unwrap().materials()[0];
    game.find("RenderMaterialResource", guid).unwrap()
}

fn gradient(width: u32, height: u32) -> Image {
    Image::from_fn(width, height, |x, y| {
        [x as u8 + 60, (x + y) as u8 + 40, 90, 255]
    })
}

/// The greatest difference in red or green.
fn greatest_error(old: &Image, new: &Image) -> u8 {
    assert_eq!([old.width(), old.height()], [new.width(), new.height()]);
    let pairs = old.pixels().iter().zip(new.pixels());
    let errors = pairs.map(|(old, new)| old[0].abs_diff(new[0]).max(old[1].abs_diff(new[1])));
    errors.max().unwrap()
}

/// With a `dxgi` format, the code must be `DX10`.
pub fn dds(code: &str, dxgi: Option<u32>, side: u32, levels: u32, data: &[u8]) -> Vec<u8> {
    let mut words = vec![124, 0x2_1007, side, side, 0, 0, levels];
    words.extend([0; 11]);
    words.extend([
        32,
        4,
        u32::from_le_bytes(code.as_bytes().try_into().unwrap()),
    ]);
    words.extend([0, 0, 0, 0, 0, 0x1000, 0, 0, 0, 0]);
    if let Some(format) = dxgi {
        words.extend([format, 3, 0, 1, 0]);
    }
    let header: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
    [b"DDS ", &header[..], data].concat()
}

/// Replaces the BC7, BC5 and BC1 images of a material, and returns the resource.
fn reskin(folder: &Path, material: &ResourceId) -> Value {
    let picture = gradient(130, 50);
    let mut edit = edit(folder);
    for image in 0..3 {
        let warnings = edit.encode_texture(material, Some(image), &picture, &Job::new());
        assert_eq!(warnings.unwrap(), []);
    }
    edit.commit(&Job::new()).unwrap();

    let game = Game::open(folder).unwrap();
    for (texture, format) in game
        .textures(material)
        .unwrap()
        .iter()
        .zip(["BC7", "BC5", "BC1"])
    {
        assert!(texture.format().starts_with(format));
        assert_eq!(texture.level_count(), 8);
        assert!(greatest_error(&picture, &texture.to_image().unwrap()) <= 6);
        let mean = Image::from_fn(1, 1, |_, _| [127, 131, 0, 0]);
        assert!(greatest_error(&mean, &texture.decode(7).unwrap()) <= 8);
    }
    game.resource(material).unwrap().deserialize().unwrap()
}

fn assert_streamed(folder: &Path, texture: &Value) {
    // The levels have 33 by 13, 17 by 7, 8 by 3, 4 by 2, 2 by 1 and three times 1 block.
    assert_eq!(
        texture["mipChainContentRanges"],
        json!([{"start": 0, "count": 9360}])
    );
    let archive = Game::open(folder).unwrap().into_archive();
    let [chain, tail] = ["content", "mipTailContent"].map(|field| {
        let hash = serde_json::from_value(texture[field]["hash"].clone()).unwrap();
        archive.read_content(&hash).unwrap()
    });
    assert_eq!(chain.len(), 9360);
    assert_eq!(tail, chain[33 * 13 * 16..]);
    let tail = &texture["mipTailContent"];
    assert_eq!(tail["sortKey"], tail["hash"]["hash2"]);
}

#[test]
fn a_material_keeps_its_formats_and_others_keep_what_it_shared() {
    let folder = temporary_crafting_game();
    let [steel, cloth] = [SWORD, BANNER].map(|model| material_of(folder.path(), model));
    let normals = |material| {
        let game = Game::open(folder.path()).unwrap();
        game.textures(material).unwrap()[1].content()
    };
    let shared = normals(&steel);
    let material = reskin(folder.path(), &steel);
    assert_streamed(folder.path(), &material["images"][0]["texture"]);
    assert_eq!(material["images"][0]["texture"]["content"]["sortKey"], 9);
    assert_ne!(normals(&steel), shared);
    assert_eq!(normals(&cloth), shared);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn materials_of_both_real_layouts_are_reskinned() {
    let model = "5a3b1e02-1111-4a22-8b33-0000000000b0".parse().unwrap();
    for name in ["workshop/client", "workshop/models-kfc3"] {
        let folder = copy_of(name);
        let material = reskin(folder.path(), &material_of(folder.path(), model));
        match material["images"][0].get("texture") {
            Some(texture) => assert_streamed(folder.path(), texture),
            None => assert_eq!(material["images"][0]["data"]["size"], 9360),
        }
        assert!(checker_accepts(folder.path()));
    }
}

#[test]
fn a_render_texture_gets_ranges_unless_it_has_layers() {
    let types = gamearc_samples::kfc::registry(Layout::Release);
    let texture = |layers| {
        json!({
            "width": 4, "height": 4, "depth": 1, "layerCount": layers, "levelCount": 1,
            "format": "BC6H_ufloat_block", "debugName": "sky", "mipChainContentRanges": [],
            "content": {"hash": [16, 1, 2, 3], "category": [0], "bundleId": 0, "sortKey": 0},
        })
    };
    let name = "RenderTextureResource";
    let folder = tempfile::tempdir().unwrap();
    let game = custom_game(
        folder.path(),
        &types,
        &[(name, TORCH, texture(1)), (name, SWORD, texture(6))],
    );
    let [flat, layered] = [TORCH, SWORD].map(|guid| game.find(name, guid).unwrap());
    let mut edit = game.edit();
    let picture = gradient(64, 64);
    edit.encode_texture(&flat, None, &picture, &Job::new())
        .unwrap();
    let ranges = serde_json::to_value(
        edit.value(&flat)
            .unwrap()
            .get("mipChainContentRanges")
            .unwrap(),
    );
    assert_eq!(ranges.unwrap(), json!([{"start": 0, "count": 5488}]));
    let refusal = edit.encode_texture(&layered, None, &picture, &Job::new());
    assert_eq!(codes(refusal), ["not-an-asset"]);
}

#[test]
fn what_is_lost_or_wrong_is_said() {
    let folder = temporary_crafting_game();
    let steel = material_of(folder.path(), SWORD);
    let mut edit = edit(folder.path());
    let job = Job::new();
    let glass = Image::from_fn(1, 1, |_, _| [1, 2, 3, 4]);
    let warnings = edit.encode_texture(&steel, Some(2), &glass, &job).unwrap();
    assert!(matches!(
        warnings[..],
        [Warning::ChannelsDropped { lost: "alpha", .. }]
    ));
    for (image, picture, expected) in [
        (None, glass.clone(), "no-such-image"),
        (Some(3), glass.clone(), "no-such-image"),
        (Some(0), gradient(0, 4), "empty-picture"),
        (Some(0), Image::from_fn(16_385, 1, |_, _| [0; 4]), "image"),
    ] {
        let result = edit.encode_texture(&steel, image, &picture, &job);
        assert_eq!(codes(result), [expected]);
    }

    let token = CancelToken::new();
    token.cancel();
    let stopped = edit.encode_texture(&steel, Some(0), &glass, &Job::new().cancel_with(&token));
    assert!(stopped.unwrap_err().is_cancelled());
}

#[test]
fn the_blocks_of_a_dds_file_stay_as_they_are() {
    let folder = temporary_crafting_game();
    let steel = material_of(folder.path(), SWORD);
    let icon = Game::open(folder.path())
        .unwrap()
        .find("UiTextureResource", TORCH)
        .unwrap();
    let noise = gamearc_samples::Rng::new(1).bytes(112);
    let red = from_hex("00f8 0000 00000000").repeat(4);
    let mut edit = edit(folder.path());
    for (id, image, file) in [
        (steel, Some(0), dds("DX10", Some(DXGI_BC7), 8, 4, &noise)),
        (steel, Some(1), dds("BC5U", None, 8, 2, &noise)),
        (steel, Some(2), dds("DXT1", None, 8, 0, &red)),
        (icon, None, dds("DXT1", None, 8, 1, &red)),
    ] {
        edit.replace_texture_with_dds(&id, image, &file, &Job::new())
            .unwrap();
    }
    edit.commit(&Job::new()).unwrap();

    let game = Game::open(folder.path()).unwrap();
    let textures = game.textures(&steel).unwrap();
    assert!(textures.iter().all(|texture| texture.level_count() == 4));
    assert_eq!(
        game.archive().read_content(&textures[0].content()).unwrap(),
        noise
    );
    assert_eq!(textures[1].blocks(1, 0).unwrap(), noise[64..80]);
    assert_eq!(textures[2].blocks(0, 0).unwrap(), red);
    assert_eq!(textures[2].decode(3).unwrap().pixels(), [[255, 0, 0, 255]]);
    assert_eq!(
        game.icon(TORCH).unwrap().unwrap().pixels(),
        [[255, 0, 0, 255]; 64]
    );
}

#[test]
fn an_unsuitable_dds_file_is_refused() {
    let folder = temporary_crafting_game();
    let steel = material_of(folder.path(), SWORD);
    let mut edit = edit(folder.path());
    let mut replace =
        |file: &[u8]| edit.replace_texture_with_dds(&steel, Some(0), file, &Job::new());
    let good = dds("DX10", Some(DXGI_BC7), 4, 3, &[64; 48]);
    let mut array = good.clone();
    array[140] = 2;
    for (file, expected) in [
        (dds("DXT5", None, 4, 1, &[0; 16]), "other-pixel-format"),
        (dds("ETC2", None, 4, 1, &[0; 16]), "dds"),
        (
            dds("DX10", Some(DXGI_BC7), 16_384, 1, &[0; 16]),
            "short-asset",
        ),
        (good[..100].to_vec(), "dds"),
        (array, "dds"),
    ] {
        assert_eq!(codes(replace(&file)), [expected]);
    }
    let refused = damaged(&good, 600).filter(|file| replace(file).is_err());
    assert!(refused.count() > 100);
}

#[test]
fn a_mod_reskins_by_the_exported_names_or_by_guid() {
    let folder = temporary_crafting_game();
    let steel = material_of(folder.path(), SWORD);
    let files = tempfile::tempdir().unwrap();
    let exported = Game::open(folder.path())
        .unwrap()
        .export_assets(files.path(), &Job::new());
    assert!(exported.unwrap().faults.is_empty());
    let apply = || patch(folder.path(), &Mod::open([files.path()]).unwrap());
    let stock = snapshot(folder.path());
    apply().unwrap();
    assert_eq!(snapshot(folder.path()), stock);

    let textures = files.path().join("textures");
    let picture = gradient(20, 12);
    picture
        .save(textures.join(format!("steel_albedo_map_0_{steel}_image0.png")))
        .unwrap();
    let blocks = from_hex("e007 0000 00000000");
    let file = dds("DXT1", None, 4, 1, &blocks);
    fs::write(textures.join(format!("{}_image2.DDS", steel.guid())), file).unwrap();
    assert_eq!(apply().unwrap(), []);
    let game = Game::open(folder.path()).unwrap();
    let replaced = game.textures(&steel).unwrap();
    assert!(greatest_error(&picture, &replaced[0].to_image().unwrap()) <= 3);
    assert_eq!(replaced[2].blocks(0, 0).unwrap(), blocks);
    drop(game);

    picture
        .save(textures.join(format!("{MATERIAL}.png")))
        .unwrap();
    assert_eq!(codes(apply()), ["no-such-image"]);
}

/// A tone of 1 kHz that lasts 1.25 seconds.
fn tone(rate: u32) -> Sound {
    let phase = |frame| std::f64::consts::TAU * 1000.0 * f64::from(frame) / f64::from(rate);
    let samples = (0..rate / 4 * 5).map(|frame| (10_000.0 * phase(frame).sin()) as i16);
    Sound::new(1, rate, samples.collect()).unwrap()
}

#[test]
fn a_mods_sound_is_resampled_and_compressed_on_request() {
    for (ending, format, size) in [
        ("wav", "Uncompressed", 120_000),
        ("QOA.wav", "FramelessQOA", 24_000),
    ] {
        let folder = game(Layout::Release);
        let id = Game::open(folder.path())
            .unwrap()
            .ids("SoundResource")
            .unwrap()
            .next()
            .unwrap();
        let files = tempfile::tempdir().unwrap();
        fs::create_dir(files.path().join("sounds")).unwrap();
        let path = files.path().join(format!("sounds/{}.{ending}", id.guid()));
        fs::write(path, tone(44_100).to_wav().unwrap()).unwrap();
        let warnings = patch(folder.path(), &Mod::open([files.path()]).unwrap()).unwrap();
        assert!(matches!(
            warnings[..],
            [Warning::Resampled { rate: 44_100, .. }]
        ));

        let game = Game::open(folder.path()).unwrap();
        let stored: Value = game.resource(&id).unwrap().deserialize().unwrap();
        assert_eq!(stored["format"], format);
        assert_eq!(stored["streamedData"]["hash"]["size"], size);
        assert_eq!(stored["duration"]["value"], 1_250_000_000);
        let heard = game.sound(&id).unwrap();
        let expected = tone(48_000);
        for frame in 1000..59_000 {
            assert!(heard.samples()[frame].abs_diff(expected.samples()[frame]) < 50);
        }
    }
}

#[test]
fn a_short_compressed_sound_is_inline_and_a_long_one_gets_its_category() {
    let folder = game(Layout::Release);
    let mut edit = edit(folder.path());
    let id = edit.game().ids("SoundResource").unwrap().next().unwrap();
    let short = Sound::new(2, 48_000, vec![100; 42]).unwrap();
    edit.replace_sound_with_qoa(&id, &short).unwrap();
    assert_eq!(
        edit.value(&id)
            .unwrap()
            .get("data")
            .unwrap()
            .as_bytes()
            .unwrap()
            .len(),
        32
    );

    let category = "streamedData.category.value";
    edit.set(&id, category, &0).unwrap();
    edit.replace_sound_with_qoa(&id, &tone(48_000)).unwrap();
    assert_eq!(
        edit.value(&id)
            .unwrap()
            .get(category)
            .unwrap()
            .as_u64()
            .unwrap(),
        3_016_399_412
    );
}

#[test]
fn a_sounds_channels_are_checked_before_it_is_resampled() {
    let folder = game(Layout::Release);
    let id = edit(folder.path()).ids("SoundResource").unwrap()[0];
    // The resampler would refuse this rate with another error.
    let wav = Sound::new(3, 10, vec![0; 30]).unwrap().to_wav().unwrap();
    let file = format!("sounds/{}.wav", id.guid());
    let mut documents = Mod::new();
    documents.add_files("odd", [(file, wav)]).unwrap();
    let error = patch(folder.path(), &documents).unwrap_err();
    assert!(matches!(
        error.innermost(),
        Error::Channels { channels: 3, .. }
    ));
}
