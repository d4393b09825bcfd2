use gamearc_rff::script::{Options, Script};
use gamearc_rff::{Archive, Builder, Version};
use gamearc_samples::testing::{corpus, files_in, sha256, tsv};

use crate::{built, listing};

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_archive_gives_its_listing_and_its_bytes_back() {
    let folders = ["camoto", "peer", "real"].map(|name| corpus().join("rff").join(name));
    for path in folders.iter().flat_map(|folder| files_in(folder, "rff")) {
        let archive = Archive::open(&path).unwrap();
        let expected = tsv(&path.with_extension("rff.expected.tsv"));
        assert!(archive.verify().is_ok());
        assert_eq!(archive.entries().len(), expected.len());
        for (entry, row) in archive.entries().zip(expected) {
            let found = [
                entry.name().to_string(),
                entry.raw().id.to_string(),
                format!("{:#04x}", entry.flags().bits()),
                entry.size().to_string(),
                entry.time().to_string(),
                sha256(&archive.read(entry).unwrap()),
            ];
            let columns = ["name", "id", "flags", "size", "mtime", "sha256"];
            assert_eq!(found, columns.map(|column| row[column].clone()));
        }
        let (rewritten, _) = archive.edit().finish().unwrap();
        let original = std::fs::read(&path).unwrap();
        assert!(rewritten == original, "{}", path.display());
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn nonconforming_files_get_their_cause() {
    for (name, cause) in [
        ("camoto_v300_default", "gamearchive.js"),
        ("js_v300_wrongkey", "gamearchive.js"),
        ("camoto_v301_wrong_ver", "version 0x302"),
        ("camoto_v301_short", "cut short"),
        ("camoto_v301_wrong_sig", "signature"),
    ] {
        let path = corpus().join(format!("rff/nonconforming/{name}.rff"));
        let error = Archive::open(path).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn scripts_give_barfs_listings() {
    let peer = corpus().join("rff/peer");
    for (scripts, barfs) in [
        (&["BASIC"][..], "even_basic"),
        (&["COND"], "even_cond"),
        (&["DUP"], "odd_dups"),
        (&["BASIC", "UP"], "odd_updated"),
    ] {
        let mut archive = built(Builder::new(Version::V301));
        for name in scripts {
            let path = peer.join(format!("scripts/{name}.RFS"));
            let script = Script::open(path, &Options::new().define("YES")).unwrap();
            let mut builder = archive.edit();
            script.apply(&mut builder).unwrap();
            archive = built(builder);
        }
        let expected = Archive::open(peer.join(format!("barf_v301_{barfs}.rff"))).unwrap();
        assert_eq!(listing(&archive), listing(&expected));
    }
}
