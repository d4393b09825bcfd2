use std::fs;

use gamearc::{Error, Job, Warning, kfc};
use gamearc_samples::kfc::{Layout, temporary_game, write_game};
use gamearc_samples::testing::snapshot;

use crate::{entries, extract, extract_where, names, read};

#[test]
fn a_kfc_is_created_or_patched() {
    let game = temporary_game();
    let game = game.path();
    let stock = snapshot(game);
    let names = names(game);
    let [edited_resource, deleted_resource] = [&names[0], &names[1]];
    let content = &names[8];
    let work = tempfile::tempdir().unwrap();
    let files = work.path().join("files");
    let job = Job::new();

    // Without edits.
    extract(game, &files);
    let copy = work.path().join("copy");
    gamearc::pack(&files, &copy, &job).unwrap();
    gamearc::pack(&files, game, &job).unwrap();
    assert_eq!(entries(&copy), entries(game));
    assert_eq!(snapshot(game), stock);

    // With edits, which a restore undoes.
    fs::write(
        files.join(format!("resources/{edited_resource}.bin")),
        "edited",
    )
    .unwrap();
    fs::remove_file(files.join(format!("resources/{deleted_resource}.bin"))).unwrap();
    fs::write(files.join(format!("contents/{content}.bin")), "edited").unwrap();
    let warnings = gamearc::pack(&files, game, &job).unwrap();
    assert!(matches!(
        warnings[..],
        [
            Warning::ContentRenamed { .. },
            Warning::Removed {
                resources: 1,
                contents: 0,
                ..
            }
        ]
    ));
    let new_content = kfc::ContentHash::of(b"edited").to_string();
    assert_eq!(read(game, edited_resource).unwrap(), b"edited");
    assert_eq!(read(game, deleted_resource), None);
    assert_eq!(read(game, &new_content).unwrap(), b"edited");
    kfc::restore(game, &job).unwrap();
    assert_eq!(snapshot(game), stock);

    // A folder of one resource removes no others.
    let partial = work.path().join("partial");
    let written = extract_where(game, &partial, |name| name == edited_resource);
    assert_eq!(written, 1);
    gamearc::pack(&partial, game, &job).unwrap();
    assert_eq!(snapshot(game), stock);

    // Builds do not mix.
    let updated = work.path().join("updated/enshrouded.kfc");
    write_game(&updated, kfc::Version::Kfc4, Layout::EarlyAccess);
    let packed = gamearc::pack(&files, &updated, &job);
    assert!(matches!(packed, Err(Error::WrongTarget { .. })));
    let extracted = gamearc::open(updated).unwrap().extract(&files, &job);
    assert!(matches!(extracted, Err(Error::WrongTarget { .. })));

    // Deleting a whole subfolder removes nothing.
    fs::remove_dir_all(files.join("contents")).unwrap();
    gamearc::pack(&files, game, &job).unwrap();
    assert!(read(game, content).is_some());
}
