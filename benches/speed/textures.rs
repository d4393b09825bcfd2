//! Exporting textures, beside decoding each distinct one and writing its PNG.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use gamearc::Job;
use gamearc::kfc_game::{AssetFilter, AssetKind, Game, Texture};
use gamearc_samples::kfc::write_texture_game;
use rayon::prelude::*;

use crate::files::{scratch, time_in_new_folder};
use crate::ratios::{Ratios, Target};

/// Each stands for a BC7, a BC5 and a BC1 picture.
const SIDES: [usize; 12] = [
    2048, 2048, 1024, 1024, 1024, 1024, 512, 512, 512, 256, 256, 64,
];

/// One texture for each content.
fn distinct_textures(game: &Game) -> Vec<Texture<'_>> {
    let mut by_content = HashMap::new();
    for id in game.ids("RenderMaterialResource").unwrap() {
        for texture in game.textures(&id).unwrap() {
            by_content.insert(texture.content(), texture);
        }
    }
    by_content.into_values().collect()
}

fn write_each(textures: &[Texture<'_>], folder: &Path) {
    textures.par_iter().with_max_len(1).for_each(|texture| {
        let png = texture.to_image().unwrap().to_png().unwrap();
        fs::write(folder.join(format!("{}.png", texture.content())), png).unwrap();
    });
}

pub fn export(ratios: &mut Ratios) {
    let folder = scratch();
    // Every third set of pictures is shared by two materials.
    let materials: Vec<_> = SIDES
        .into_iter()
        .zip([2, 1, 1].into_iter().cycle())
        .collect();
    write_texture_game(&folder.path().join("enshrouded.kfc"), &materials);
    let game = Game::open(folder.path()).unwrap();
    let textures = distinct_textures(&game);
    let filter = AssetFilter::new().kind(AssetKind::MaterialTexture);
    let export = |output: &Path| {
        let exported = game.export_matching_assets(output, &filter, &Job::new());
        assert!(exported.unwrap().faults.is_empty());
    };
    ratios.compare(
        "export textures",
        Target::TheTime(1.1),
        || time_in_new_folder(|output| write_each(&textures, output)),
        || time_in_new_folder(export),
    );
}
