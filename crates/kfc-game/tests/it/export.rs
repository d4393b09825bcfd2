//! Choosing, sharing and stopping in an export of assets.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use gamearc_core::CancelToken;
use gamearc_core::fs::files_below;
use gamearc_kfc_game::{AssetFilter, AssetKind, Error, Game, Job};
use gamearc_samples::kfc::{MATERIAL, TORCH, temporary_crafting_game, write_texture_game};
use gamearc_samples::testing::snapshot;

/// A game in which four materials share three pictures.
fn game_with_copies() -> (tempfile::TempDir, Game) {
    let folder = tempfile::tempdir().unwrap();
    write_texture_game(&folder.path().join("enshrouded.kfc"), &[(16, 4)]);
    let game = Game::open(folder.path()).unwrap();
    (folder, game)
}

#[test]
fn assets_are_chosen_by_kind_and_name() {
    let folder = temporary_crafting_game();
    let game = Game::open(folder.path()).unwrap();
    let all = AssetFilter::new;
    for (filter, count) in [
        (all(), 14),
        (all().kind(AssetKind::MaterialTexture), 7),
        (all().kind(AssetKind::Sound).kind(AssetKind::Text), 5),
        (all().name("STEEL"), 3),
        (all().name("*albedo*").name("de_??"), 3),
        (all().name(&TORCH.to_string()), 1),
        (all().kind(AssetKind::Sound).name("*e"), 1),
    ] {
        let out = tempfile::tempdir().unwrap();
        let exported = game.export_matching_assets(out.path(), &filter, &Job::new());
        assert_eq!(exported.unwrap().written, count, "{filter:?}");
        assert_eq!(files_below(out.path()).unwrap().len(), count);
    }
    let out = folder.path().join("out");
    let none = game.export_matching_assets(&out, &all().name("stee"), &Job::new());
    assert!(matches!(none, Err(Error::NoAssets(_))) && !out.exists());
}

#[test]
fn a_shared_content_is_one_step_and_a_file_for_each_use() {
    let (folder, game) = game_with_copies();
    let steps = AtomicU64::new(0);
    let job = Job::new().on_progress(|progress| steps.store(progress.done, Ordering::Relaxed));
    let out = folder.path().join("out");
    let exported = game.export_matching_assets(&out, &AssetFilter::new().name("grain"), &job);
    assert_eq!(exported.unwrap().written, 12);
    assert_eq!(steps.load(Ordering::Relaxed), 3);
    let mut digests: Vec<_> = snapshot(&out.join("textures")).into_values().collect();
    digests.sort();
    let copies: Vec<_> = digests.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    assert_eq!(copies, [4, 4, 4]);
}

#[test]
fn a_cancelled_export_stops() {
    let (folder, game) = game_with_copies();
    let token = CancelToken::new();
    let job = Job::new()
        .threads(1)
        .cancel_with(&token)
        .on_progress(|progress| {
            if progress.done == 1 {
                token.cancel();
            }
        });
    let out = folder.path().join("out");
    assert!(game.export_assets(&out, &job).unwrap_err().is_cancelled());
    assert!(files_below(&out).unwrap().len() <= 4);
}

#[test]
fn a_shared_texture_outlives_its_callers_game_on_another_thread() {
    let (_folder, game) = game_with_copies();
    let game = Arc::new(game);
    let id = game.find("RenderMaterialResource", MATERIAL).unwrap();
    let texture = game.shared_textures(&id).unwrap().remove(0);
    drop(game);
    let thread = std::thread::spawn(move || texture.blocks(1, 0).unwrap());
    assert_eq!(thread.join().unwrap(), [8, 9]);
}
