//! The record beside the index, and going back to stock within a patch.

use std::fs;

use gamearc_kfc::{Archive, ContentHash, Error, Job, Record, Version};
use gamearc_samples::testing::snapshot;

use crate::support::{Model, VERSIONS, edit, game, id, overwrite, pattern};

#[test]
fn a_record_is_carried_over_until_another_tool_replaces_the_index() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let folder = folder.path();
    let record = || Archive::open(folder).unwrap().record();
    assert_eq!(record().unwrap(), Record::Absent);
    edit(folder, |patch| {
        patch.put_resource(id(0), [1]).unwrap();
        patch.set_record("two\nlines");
    });
    edit(folder, |patch| patch.put_resource(id(0), [2]).unwrap());
    assert_eq!(record().unwrap(), Record::Current("two\nlines".into()));

    let index = ContentHash::of(&fs::read(folder.join("game.kfc")).unwrap());
    let file = fs::read_to_string(folder.join("game.kfc.mods")).unwrap();
    assert!(file.starts_with("gamearc record 1\n"));
    assert!(file.ends_with(&format!("\n{index} 9\ntwo\nlines\n")));

    overwrite(&folder.join("game.kfc"), b"build 1", b"build 2");
    assert_eq!(record().unwrap(), Record::Outdated("two\nlines".into()));
    fs::write(folder.join("game.kfc.mods"), "gamearc record 2\n").unwrap();
    assert!(matches!(record(), Err(Error::BadRecord(_))));
}

#[test]
fn reverting_gives_the_stock_entries_and_then_changes_nothing() {
    for version in VERSIONS {
        let (folder, stock_model) = game(version, &[10, 20, 30]);
        let folder = folder.path();
        assert!(Archive::open(folder).unwrap().stock().unwrap().is_none());
        edit(folder, |patch| {
            patch.put_resource(id(0), [1; 10]).unwrap();
            patch.put_resource(id(7), [1]).unwrap();
            patch.remove_resource(&id(1));
            patch.add_content([1]).unwrap();
            patch.remove_content(&ContentHash::of(&pattern(2, 10)));
        });
        let revert = || {
            edit(folder, |patch| {
                let stock = patch.archive().stock().unwrap().unwrap();
                patch.revert_to(&stock, &Job::new()).unwrap();
            })
        };
        assert_eq!(revert().resources_written, 2);
        assert!(Model::read(folder) == stock_model);
        let before = snapshot(folder);
        assert!(revert().is_empty());
        assert_eq!(snapshot(folder), before);

        edit(folder, |patch| patch.put_resource(id(0), [1]).unwrap());
        fs::remove_file(folder.join("game.kfc.bak")).unwrap();
        assert!(matches!(
            Archive::open(folder).unwrap().stock(),
            Err(Error::NoStock(_))
        ));
    }
}
