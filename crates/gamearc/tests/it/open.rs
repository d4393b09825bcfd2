use std::fs;

use gamearc::Job;
use gamearc_samples::testing::damaged;
use gamearc_samples::{kf2, kfc};

use crate::single_files;

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<gamearc::Archive>();
    is_shareable::<gamearc::kfc_game::Game>();
    is_shareable::<gamearc::Error>();
};

#[test]
fn the_content_tells_the_format_and_every_entry_is_found_by_its_name() {
    let game = kfc::temporary_game();
    let mut paths = vec![
        game.path().to_owned(),
        game.path().join("enshrouded_000.dat"),
    ];
    let mut files = Vec::from(single_files().map(|(_, bytes)| bytes));
    files.push(kf2::raw_disc());
    for (number, bytes) in files.iter().enumerate() {
        let path = game.path().join(format!("{number}.dat"));
        fs::write(&path, bytes).unwrap();
        paths.push(path);
    }
    let descriptions = [
        "KFC4",
        "KFC4",
        "RFF 0x300",
        "T",
        "T",
        "MIX (sized)",
        "MIX (sizeless)",
        "MIX (model pack)",
        "MIX (sizeless)",
        "disc image",
    ];
    for (path, description) in paths.iter().zip(descriptions) {
        let archive = gamearc::open(path).unwrap();
        assert!(
            archive.description().starts_with(description),
            "{description}"
        );
        assert!(archive.entries().count() > 0, "{description}");
        for entry in archive.entries() {
            assert_eq!(archive.read(&entry).unwrap().len() as u64, entry.size());
            let found = archive.find(&entry.name().to_uppercase()).unwrap();
            assert_eq!(found.name(), entry.name());
        }
    }
    let verified = gamearc::open(game.path()).unwrap().verify(&Job::new());
    let count = verified.reencoded.unwrap();
    assert_eq!(count.identical, 8);
    assert_eq!(count.total, 8);
}

#[test]
fn a_refusal_says_which_kind_it_is() {
    let game = kfc::temporary_game();
    let path = game.path().join("file");
    let index = fs::read(game.path().join("enshrouded.kfc")).unwrap();
    let [(_, rff), (_, t), ..] = single_files();
    for (bytes, cause) in [
        (&b""[..], "not an archive"),
        (b"Dear diary", "not an archive"),
        (&index[..200], "the data ends at"),
        (&rff[..200], "the data ends at"),
        (&t[..5000], "the data ends at"),
        (b"KFC9 and more", "unknown version KFC9"),
        (b"KFC0 and more", "early 2024"),
        (b"RFF\x1a\x00\x05", "unknown RFF version"),
        (b"PK\x03\x04 and more", "a zip file; unpack it"),
        (b"MComprHD and more", "chdman"),
        (b"ECM\0 and more", "an ECM-packed disc image"),
        (b"\0PBP and more", "a PBP file"),
    ] {
        fs::write(&path, bytes).unwrap();
        let error = gamearc::open(&path).unwrap_err().to_string();
        assert!(
            error.contains(cause) && error.contains(path.to_str().unwrap()),
            "{error}"
        );
    }
}

#[test]
fn another_games_folder_is_named_with_what_to_give() {
    for (file, advice) in [
        ("sounds.rff", "sounds.rff"),
        ("cd/COM/FDAT.T", "FDAT.T"),
        ("game.cue", "game.cue"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
        let error = gamearc::open(folder.path()).unwrap_err().to_string();
        assert!(
            error.ends_with(advice) && !error.contains(".kfc"),
            "{error}"
        );
    }
}

#[test]
fn damaged_games_give_errors_all_the_way_to_their_assets() {
    let folder = tempfile::tempdir().unwrap();
    let index = folder.path().join("a.kfc");
    // KFC2 keeps its resources uncompressed, where damage reaches the values.
    kfc::write_game(&index, gamearc::kfc::Version::Kfc2, kfc::Layout::Release);
    let mut faults = 0;
    for bytes in damaged(&fs::read(&index).unwrap(), 400) {
        fs::write(&index, bytes).unwrap();
        let Ok(archive) = gamearc::open(&index) else {
            continue;
        };
        faults += archive.verify(&Job::new()).report.faults().len();
        #[cfg(all(feature = "kfc-textures", feature = "kfc-wav"))]
        {
            let game = gamearc::kfc_game::Game::open(&index).unwrap();
            // It may fail, as long as it does not panic.
            let _ = game.export_assets(folder.path().join("out"), &Job::new());
        }
        let output = tempfile::tempdir().unwrap();
        let _ = archive.extract(output.path(), &Job::new()).unwrap();
    }
    assert!(faults > 50, "{faults}");
}
