use std::fs;

use gamearc_kfc::{Archive, Job, Restored, restore};
use gamearc_samples::testing::{copy_files, corpus, snapshot};

use crate::support::{MIB, Model, VERSIONS, edit, game, id, judge};

const GAMES: [&str; 4] = ["kfc2", "kfc3-server", "kfc3-patched", "kfc4"];

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_game_gives_its_listing() {
    for name in GAMES {
        let folder = corpus().join("kfc").join(name);
        assert_eq!(
            Model::read(&folder).listing(),
            fs::read_to_string(folder.join("expected.tsv")).unwrap()
        );
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_checker_accepts_what_we_create_and_rewrite() {
    for version in VERSIONS {
        for sizes in [&[][..], &[5, 0, 40_000_000, 77, 16 * MIB]] {
            let (folder, model) = game(version, sizes);
            judge(folder.path(), &model);
        }
        let source = corpus().join("kfc/kfc3-patched");
        let target = tempfile::tempdir().unwrap();
        Archive::open(&source)
            .unwrap()
            .rewrite(target.path(), version, &Job::new())
            .unwrap();
        judge(target.path(), &Model::read(&source));
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_game_is_patched_and_restored() {
    for name in GAMES {
        let source = corpus().join("kfc").join(name);
        let copy = tempfile::tempdir().unwrap();
        let folder = copy.path();
        copy_files(&source, folder);
        let mut model = Model::read(folder);
        let archive = Archive::open(&source).unwrap();
        let mut stored: Vec<_> = archive.index().resources().collect();
        stored.sort_by_key(gamearc_kfc::Resource::offset);
        let largest = (0..stored.len() - 1)
            .max_by_key(|&at| model.resources[&stored[at].id()].len())
            .unwrap();

        for (round, replaced) in (1..).zip([stored[largest + 1], stored[largest]]) {
            edit(folder, |patch| {
                for id in [replaced.id(), id(round)] {
                    model.resources.insert(id, vec![round; 33]);
                    patch.put_resource(id, [round; 33]).unwrap();
                }
                assert!(patch.remove_resource(&model.resources.pop_last().unwrap().0));
                assert!(patch.remove_content(&model.contents.pop_last().unwrap().0));
                model
                    .contents
                    .insert(patch.add_content([round; 7]).unwrap(), vec![round; 7]);
            });
            judge(folder, &model);
            assert!(Model::read(folder) == model);
        }
        assert_eq!(restore(folder, &Job::new()).unwrap(), Restored::Stock);
        let stock = corpus().join("kfc").join(name.replace("patched", "server"));
        fs::write(
            folder.join("expected.tsv"),
            fs::read(stock.join("expected.tsv")).unwrap(),
        )
        .unwrap();
        assert_eq!(snapshot(folder), snapshot(&stock), "{name}");
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn another_tools_patch_is_restored() {
    let folder = tempfile::tempdir().unwrap();
    copy_files(&corpus().join("kfc/kfc3-patched"), folder.path());
    restore(folder.path(), &Job::new()).unwrap();
    let mut restored = snapshot(folder.path());
    let mut stock = snapshot(&corpus().join("kfc/kfc3-server"));
    assert_ne!(
        restored.remove("expected.tsv"),
        stock.remove("expected.tsv")
    );
    assert_eq!(restored, stock);
}
