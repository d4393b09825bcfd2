use gamearc_rff::script::{Options, Script};
use gamearc_rff::{Archive, Builder, Error, Version};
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
    let refusal = |name: &str| {
        let path = corpus().join(format!("rff/nonconforming/{name}.rff"));
        Archive::open(path).unwrap_err().innermost().clone()
    };
    for name in ["camoto_v300_default", "js_v300_wrongkey"] {
        let Error::GarbledFat { diagnosis, .. } = refusal(name) else {
            panic!("{name}");
        };
        assert!(diagnosis.contains("gamearchive.js"), "{diagnosis}");
    }
    let error = refusal("camoto_v301_wrong_ver");
    assert!(matches!(error, Error::GarbledFat { version, .. } if version.get() == 0x302));
    assert!(matches!(refusal("camoto_v301_short"), Error::Truncated(_)));
    assert!(matches!(refusal("camoto_v301_wrong_sig"), Error::NotRff(_)));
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
