use gamearc_rff::script::{Options, Script};
use gamearc_rff::{Archive, Builder, Version};
use gamearc_samples::testing::{corpus, files_in, sha256, tsv};

use crate::{built, listing};

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_archive_gives_its_listing_and_its_bytes_back() {
    for path in ["camoto", "peer", "real"]
        .iter()
        .flat_map(|folder| files_in(&corpus().join("rff").join(folder), "rff"))
    {
        let (archive, expected) = (
            Archive::open(&path).unwrap(),
            tsv(&path.with_extension("rff.expected.tsv")),
        );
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
            assert_eq!(
                found,
                ["name", "id", "flags", "size", "mtime", "sha256"]
                    .map(|column| row[column].clone())
            );
        }
        assert!(
            archive.edit().finish().unwrap().0 == std::fs::read(&path).unwrap(),
            "{}",
            path.display()
        );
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
        let error = Archive::open(corpus().join(format!("rff/nonconforming/{name}.rff")))
            .unwrap_err()
            .to_string();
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
            let script = Script::open(
                peer.join(format!("scripts/{name}.RFS")),
                &Options::new().define("YES"),
            )
            .unwrap();
            let mut builder = archive.edit();
            script.apply(&mut builder).unwrap();
            archive = built(builder);
        }
        assert_eq!(
            listing(&archive),
            listing(&Archive::open(peer.join(format!("barf_v301_{barfs}.rff"))).unwrap())
        );
    }
}
