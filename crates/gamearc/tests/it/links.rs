//! No writer changes a game in another folder through a symbolic link.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use gamearc::Job;
use gamearc::kf2::disc::{Disc, Ppf};
use gamearc::kf2::export::Exporter;
use gamearc::kf2::import::Importer;
use gamearc::kf2::walk::Source;
use gamearc::kf2::{mix, t};
use gamearc_samples::testing::snapshot;
use gamearc_samples::{kf2, rff};

/// Calls `write` with a link to a file of these bytes in another folder. It returns its warnings.
fn check<W: ToString>(name: &str, bytes: &[u8], write: impl FnOnce(&Path) -> Vec<W>) {
    let [other, own] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let link = own.path().join(name);
    fs::write(other.path().join(name), bytes).unwrap();
    symlink(other.path().join(name), &link).unwrap();
    let before = snapshot(other.path());

    let warnings: Vec<_> = write(&link).iter().map(ToString::to_string).collect();
    assert_eq!(snapshot(other.path()), before, "{name}");
    assert!(!link.is_symlink(), "{name}");
    assert!(fs::read(&link).unwrap() != bytes, "{name}");
    let is_reported = warnings.iter().any(|text| text.contains("was a link"));
    assert!(is_reported, "{name}: {warnings:?}");
}

#[test]
fn saving_and_packing_replace_the_link() {
    let sounds = rff::archive(gamearc::rff::Version::V301);
    check("SAVED.RFF", &sounds, |link| {
        let mut edit = gamearc::rff::Archive::open(link).unwrap().edit();
        edit.put("README.TXT", "new").unwrap();
        edit.save(link).unwrap()
    });
    check("PACKED.RFF", &sounds, |link| {
        let files = link.with_file_name("files");
        crate::extract(link, &files);
        fs::write(files.join("README.TXT"), "new").unwrap();
        gamearc::pack(&files, link, &Job::new()).unwrap()
    });
    check("A.T", &kf2::fdat(), |link| {
        let other = t::Archive::parse(kf2::archive()).unwrap();
        other.edit().save(link).unwrap()
    });
    check("A.MIX", &kf2::sizeless_mix(), |link| {
        let other = mix::Archive::parse(kf2::sized_mix()).unwrap();
        other.edit().save(link).unwrap()
    });
}

#[test]
fn editing_a_disc_replaces_the_link() {
    let image = kf2::iso(&kf2::full_game_files());
    let edit = |link: &Path| {
        let mut edit = Disc::open(link).unwrap().edit();
        edit.replace("OP/OP.D", "new").unwrap();
        edit
    };
    check("saved.iso", &image, |link| {
        edit(link).save(link, &Job::new()).unwrap()
    });
    check("patched.iso", &image, |link| {
        let (patch, _) = edit(link).finish_as_ppf("").unwrap();
        let patch = Ppf::parse(&patch).unwrap();
        patch.apply_to_file(link, &Job::new()).unwrap()
    });
    check("imported.iso", &image, |link| {
        let export = link.with_file_name("export");
        let source = Source::open(link).unwrap();
        let exported = Exporter::new().run(&source, &export, &Job::new());
        assert!(exported.unwrap().report.is_ok());
        let table = export.join("tables/weapons.json");
        let text = fs::read_to_string(&table).unwrap();
        fs::write(&table, text.replacen("\"reach\": 850", "\"reach\": 851", 1)).unwrap();

        let imported = Importer::new().run(&export, link, &Job::new()).unwrap();
        let backup = &imported.backups[0];
        assert!(!backup.is_symlink() && fs::read(backup).unwrap() == image);
        imported.warnings
    });
}
