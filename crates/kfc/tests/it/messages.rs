//! Checks that messages include their facts. The other tests match on variants, not on wording.

use std::fs;

use gamearc_kfc::{Archive, Job, Version};
use gamearc_samples::testing::assert_mentions;

use crate::support::{game, id};

#[test]
fn errors_name_the_file_or_the_resource() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    fs::write(folder.path().join("game.kfc_resources"), "x").unwrap();
    let archive = Archive::open(folder.path()).unwrap();
    let report = archive.verify(&Job::new());
    assert_mentions(
        &report.faults()[0],
        &["game.kfc_resources", "1 byte,", "4096"],
    );
    let missing = archive.read_resource(&id(9)).unwrap_err();
    assert_mentions(&missing, &[&id(9).to_string()]);

    let path = folder.path().join("other.kfc");
    fs::write(&path, "KFC9").unwrap();
    assert_mentions(&Archive::open(path).unwrap_err(), &["other.kfc", "KFC9"]);
}

#[test]
fn a_commit_gives_its_counts_with_correct_plurals() {
    let (folder, _) = game(Version::Kfc4, &[10]);
    let mut patch = Archive::open(folder.path()).unwrap().edit().unwrap();
    patch.put_resource(id(0), "new").unwrap();
    patch.add_content("one").unwrap();
    patch.add_content("two").unwrap();
    let committed = patch.commit(&Job::new()).unwrap();
    assert_mentions(&committed, &["1 resource ", "2 contents "]);
}
