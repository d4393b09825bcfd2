//! Browsing and replacing entries. The walk has no code for any particular format.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use gamearc::rff::{Builder, Version};
use gamearc::{Archive, Decoded, Entry, Error, Job, Warning, kf2 as formats};
use gamearc_samples::kfc::{temporary_crafting_game, temporary_game};
use gamearc_samples::testing::{corpus, damaged};
use gamearc_samples::{kf2, rff};

use crate::single_files;

/// Calls `visit` with the path of each entry that is not an archive, and the archive that has it.
fn walk(
    archive: &Archive,
    path: &mut Vec<Entry>,
    visit: &mut dyn FnMut(&Archive, &[Entry]),
) -> Result<(), Error> {
    let mut indices = HashSet::new();
    for entry in archive.entries() {
        assert!(indices.insert(entry.index()));
        let inner = archive.open_entry(&entry)?;
        path.push(entry);
        match inner {
            Some(inner) => walk(&inner, path, visit)?,
            None => visit(archive, path),
        }
        path.pop();
    }
    Ok(())
}

fn joined(path: &[Entry]) -> String {
    let names: Vec<_> = path.iter().map(Entry::name).collect();
    names.join("/")
}

/// Decodes every leaf. If `bytes` are those of `top`, it also puts each leaf back to get them again.
fn browse(top: &Archive, bytes: Option<&[u8]>) -> BTreeMap<String, Result<Decoded, Error>> {
    let mut leaves = BTreeMap::new();
    let mut visit = |archive: &Archive, path: &[Entry]| {
        let entry = path.last().unwrap();
        leaves.insert(joined(path), archive.decode(entry));
        // An external entry of an RFF and an audio track have no data.
        if let (Some(bytes), Ok(payload)) = (bytes, archive.payload(entry)) {
            let (rebuilt, warnings) = top.with_replaced(path, &payload).unwrap();
            assert!(rebuilt == bytes, "{}", joined(path));
            // An RFF's builder also repeats what was odd about the archive before.
            let is_new = |warning: &Warning| !matches!(warning, Warning::Rff(_));
            assert!(
                !warnings.iter().any(is_new),
                "{}: {warnings:?}",
                joined(path)
            );
        }
    };
    walk(top, &mut Vec::new(), &mut visit).unwrap();
    leaves
}

fn decoded(top: &Archive, bytes: Option<&[u8]>) -> BTreeMap<String, Decoded> {
    let leaves = browse(top, bytes).into_iter();
    leaves
        .map(|(path, result)| (path, result.unwrap()))
        .collect()
}

/// The entries along `names`, and the archive that has the last.
fn follow(top: &Archive, names: &[&str]) -> (Vec<Entry>, Archive) {
    let mut path = vec![top.find(names[0]).unwrap()];
    let mut archive = top.open_entry(&path[0]).unwrap().unwrap();
    for name in &names[1..names.len() - 1] {
        path.push(archive.find(name).unwrap());
        archive = archive.open_entry(&path[path.len() - 1]).unwrap().unwrap();
    }
    path.push(archive.find(names[names.len() - 1]).unwrap());
    (path, archive)
}

#[test]
fn every_leaf_of_every_sample_decodes_and_goes_back() {
    let old_versions =
        [Version::V200, Version::V301].map(|version| ("B.RFF", rff::archive(version)));
    let discs = [
        ("game.iso", kf2::plain_disc()),
        ("game.bin", kf2::full_disc()),
    ];
    for (name, bytes) in single_files().into_iter().chain(old_versions).chain(discs) {
        let top = gamearc::open_bytes(name, bytes.clone()).unwrap();
        assert!(!decoded(&top, Some(&bytes)).is_empty(), "{name}");
    }
    for game in [temporary_game(), temporary_crafting_game()] {
        let top = gamearc::open(game.path()).unwrap();
        assert_eq!(decoded(&top, None).len(), top.entries().count());
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_leaf_of_the_corpus_decodes_and_goes_back() {
    let mut leaves = 0;
    let mut failures = Vec::new();
    for relative in gamearc::core::fs::files_below(corpus()).unwrap() {
        let path = corpus().join(&relative);
        let Ok(top) = gamearc::open(&path) else {
            continue;
        };
        let extension = path.extension().unwrap_or_default();
        let bytes = match top {
            Archive::Kfc(_) if extension != "kfc" => continue,
            Archive::Kfc(_) => None,
            Archive::Disc(ref disc) => Some(disc.source().to_vec()),
            _ => Some(fs::read(&path).unwrap()),
        };
        for (name, result) in browse(&top, bytes.as_deref()) {
            leaves += 1;
            failures.extend(
                result
                    .err()
                    .map(|error| format!("{}: {name}: {error}", relative.display())),
            );
        }
    }
    assert!(leaves > 500, "{leaves}");
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
#[cfg(all(feature = "kf2-gltf", feature = "kfc-gltf"))]
fn entries_decode_as_what_they_are() {
    let disc = decoded(
        &gamearc::open_bytes("game.bin", kf2::full_disc()).unwrap(),
        None,
    );
    let json = |path: &str| match &disc[path] {
        Decoded::Json(text) => serde_json::from_str::<serde_json::Value>(text).unwrap(),
        other => panic!("{path}: {other:?}"),
    };
    assert_eq!(json("CD/COM/FDAT.T/048.mix/001.raw")[0]["reach"], 850);
    assert_eq!(json("CD/COM/FDAT.T/001.mix/000.raw")[1]["drop_chance"], 5);
    assert_eq!(json("GAME.EXE")["items.json"][0]["text"], "DAGGER");
    assert_eq!(disc["CD/COM/FDAT.T/000.mix/001.raw"], Decoded::Bytes);
    assert!(matches!(&disc["SYSTEM.CNF"], Decoded::Text(text) if text.starts_with("BOOT")));
    assert!(matches!(&disc["CD/COM/FDAT.T/047.rtim"], Decoded::Images(all) if all.len() == 6));

    // Models and sounds equal those of an export, which has the textures and the pitches.
    let folder = tempfile::tempdir().unwrap();
    let source = formats::walk::Source::parse("game.bin", kf2::full_disc()).unwrap();
    let mut exporter = formats::export::Exporter::new();
    let exported = exporter
        .set_sound(true)
        .run(&source, folder.path(), &Job::new());
    assert!(exported.unwrap().report.is_ok());
    let file = |name: &str| fs::read(folder.path().join("CD/COM").join(name)).unwrap();
    for (path, name) in [
        ("CD/COM/FDAT.T/048.mix/007.pack/000.mo", "FDAT/48/7/0.glb"),
        ("CD/COM/RTMD.T/000.rtmd", "RTMD/0.glb"),
    ] {
        assert!(disc[path] == Decoded::Glb(file(name)), "{path}");
    }
    let Decoded::Sounds(samples) = &disc["CD/COM/VAB.T/001.vb"] else {
        panic!("a bank is sound");
    };
    let wav = gamearc::media::Audio::from_wav(&file("VAB/0-2.wav")).unwrap();
    assert_eq!(
        (samples[1].rate(), samples[1].samples()),
        (wav.rate(), wav.samples())
    );

    let blood = decoded(
        &gamearc::open_bytes("A.RFF", rff::archive(Version::V301)).unwrap(),
        None,
    );
    assert!(matches!(blood["GONG.SFX"], Decoded::Sounds(_)));
    assert!(matches!(blood["README.TXT"], Decoded::Text(_)));

    let game = temporary_crafting_game();
    let resources = decoded(&gamearc::open(game.path()).unwrap(), None);
    let has = |wanted: fn(&Decoded) -> bool| resources.values().any(wanted);
    assert!(has(|decoded| matches!(decoded, Decoded::Images(_))));
    assert!(has(|decoded| matches!(decoded, Decoded::Sounds(_))));
    assert!(has(|decoded| matches!(decoded, Decoded::Glb(_))));
    assert!(has(
        |decoded| matches!(decoded, Decoded::Json(text) if text.contains("maxStackSize"))
    ));
}

#[test]
fn a_game_can_be_patched_after_its_resources_were_decoded() {
    let game = temporary_game();
    let top = gamearc::open(game.path()).unwrap();
    let entry = top.entries().next().unwrap();
    assert_ne!(top.decode(&entry).unwrap(), Decoded::Bytes);
    let refused = top.with_replaced(std::slice::from_ref(&entry), b"new");
    assert!(matches!(refused, Err(Error::NotReplaceable(_))));

    let Archive::Kfc(archive) = top else {
        panic!("it is a KFC archive");
    };
    let mut edit = archive.edit().unwrap();
    edit.remove_resource(&entry.name().parse().unwrap());
    edit.commit(&Job::new()).unwrap();
    assert!(
        gamearc::open(game.path())
            .unwrap()
            .find(entry.name())
            .is_none()
    );
}

#[test]
fn roles_are_kept_at_every_level() {
    let disc = gamearc::open_bytes("game.bin", kf2::full_disc()).unwrap();
    let (path, database) = follow(&disc, &["CD/COM/FDAT.T", "48", "1"]);
    assert!(path[1].details().ends_with("game database"));
    assert!(path[2].details().ends_with("weapons"));
    assert_eq!([path[1].index(), path[2].index()], [48, 1]);
    assert_eq!(database.payload(&path[2]).unwrap().len(), 1232);

    let (path, items) = follow(&disc, &["CD/COM/ITEM.T", "360"]);
    assert!(path[1].details().ends_with("description of Dagger"));
    assert_eq!(*items.payload(&path[1]).unwrap(), kf2::tim());
    assert_eq!(items.read(&path[1]).unwrap().len() % 2048, 0);
}

#[test]
fn a_longer_member_goes_in_through_every_level_with_its_warnings() {
    let image = kf2::raw_sectors(&kf2::iso(&[("A.T", kf2::archive()), ("B", vec![1])]));
    let disc = gamearc::open_bytes("game.bin", image).unwrap();
    let (path, _) = follow(&disc, &["A.T", "7", "0"]);
    let table = vec![7; 5000];
    let (image, warnings) = disc.with_replaced(&path, &table).unwrap();
    assert!(
        matches!(
            &warnings[..],
            [Warning::InEntry { entry, .. }, Warning::Kf2(formats::Warning::InItem { .. })] if entry == "A.T"
        ),
        "{warnings:?}"
    );

    let edited = gamearc::open_bytes("game.bin", image).unwrap();
    assert!(edited.verify(&Job::new()).report.is_ok());
    let (path, mix) = follow(&edited, &["A.T", "7", "0"]);
    assert_eq!(*mix.payload(&path[2]).unwrap(), table);

    let (_, warnings) = disc
        .with_replaced(&[disc.find("A.T").unwrap()], b"junk")
        .unwrap();
    assert!(matches!(*warnings, [Warning::MayBreakGame { .. }]));
}

#[test]
fn the_japanese_title_screen_alone_gets_a_warning() {
    let disc = gamearc::open_bytes("game.bin", kf2::full_disc()).unwrap();
    let mut picture = kf2::tim();
    *picture.last_mut().unwrap() ^= 1;
    for (file, count) in [("OP/OP.D", 1), ("OP/OPU.D", 0)] {
        let (path, _) = follow(&disc, &[file, "0"]);
        assert_eq!(disc.with_replaced(&path, &picture).unwrap().1.len(), count);
    }
}

#[test]
fn entries_with_one_name_are_told_apart() {
    let mut builder = Builder::new(Version::V301);
    builder.add("walk.seq", b"first").unwrap().set_id(1);
    builder.add("walk.seq", b"other").unwrap().set_id(2);
    let twins = [
        ("WALK.SEQ", b"first".to_vec()),
        ("WALK.SEQ", b"other".to_vec()),
    ];
    for bytes in [builder.finish().unwrap().0, kf2::iso(&twins)] {
        let archive = gamearc::open_bytes("twins", bytes).unwrap();
        for (index, expected) in [(0, [b"third", b"other"]), (1, [b"first", b"third"])] {
            let entry = archive.entries().nth(index).unwrap();
            assert_eq!(entry.index(), index);
            let (bytes, _) = archive.with_replaced(&[entry], b"third").unwrap();
            let edited = gamearc::open_bytes("twins", bytes).unwrap();
            let read = |entry| edited.read(&entry).unwrap().into_owned();
            assert_eq!(edited.entries().map(read).collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn an_entry_of_another_archive_is_refused() {
    let game = temporary_game();
    let mut archives = vec![gamearc::open(game.path()).unwrap()];
    for (name, bytes) in [
        ("A.RFF", rff::archive(Version::V301)),
        ("B.RFF", rff::large_archive(9)),
        ("A.T", kf2::archive()),
        ("FDAT.T", kf2::fdat()),
        ("A.MIX", kf2::sized_mix()),
        ("B.MIX", kf2::model_pack()),
        ("A.ISO", kf2::plain_disc()),
        ("B.ISO", kf2::iso(&[("A", vec![1])])),
    ] {
        archives.push(gamearc::open_bytes(name, bytes).unwrap());
    }
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::NoSuchEntry(_)));
    for (position, owner) in archives.iter().enumerate() {
        let entry = owner.entries().next().unwrap();
        assert_eq!(
            owner.find(entry.name()).map(|found| found.name().len()),
            Some(entry.name().len())
        );
        for other in archives[..position].iter().chain(&archives[position + 1..]) {
            assert!(is_refused(other.read(&entry).err()));
            assert!(is_refused(other.payload(&entry).err()));
            assert!(is_refused(other.decode(&entry).err()));
            assert!(is_refused(other.open_entry(&entry).err()));
            assert!(is_refused(
                other
                    .with_replaced(std::slice::from_ref(&entry), b"x")
                    .err()
            ));
            let each = other.read_each([entry.clone()], &Job::new(), |_, bytes| bytes.map(drop));
            assert!(is_refused(each.err()));
        }
    }
}

#[test]
fn nesting_ends() {
    // A lone picture opens as a MIX of one, and that one is not opened again.
    let lone = gamearc::open_bytes("A.TIM", kf2::tim()).unwrap();
    assert_eq!(
        decoded(&lone, None).into_keys().collect::<Vec<_>>(),
        ["000.tim"]
    );

    let inner = [
        ("A.RFF", rff::archive(Version::V301)),
        ("B.ISO", kf2::plain_disc()),
    ];
    let leaves = decoded(
        &gamearc::open_bytes("CD.ISO", kf2::iso(&inner)).unwrap(),
        None,
    );
    assert!(leaves.contains_key("A.RFF/README.TXT") && leaves.contains_key("B.ISO"));

    let mut onion = kf2::sized_mix();
    for _ in 0..40 {
        onion = [&(onion.len() as u32).to_le_bytes()[..], &onion].concat();
    }
    let onion = gamearc::open_bytes("A.MIX", onion).unwrap();
    let Err(Error::Kf2(error)) = walk(&onion, &mut Vec::new(), &mut |_, _| {}) else {
        panic!("it is too deep");
    };
    assert!(matches!(error, formats::Error::TooMany { limit: 16, .. }));
}

#[test]
fn a_damaged_archive_gives_errors_and_no_panic() {
    let mut outcomes = HashSet::new();
    for bytes in damaged(&kf2::archive(), 60) {
        let Ok(top) = gamearc::open_bytes("A.T", bytes) else {
            continue;
        };
        let mut visit = |archive: &Archive, path: &[Entry]| {
            outcomes.insert(archive.decode(&path[path.len() - 1]).is_ok());
        };
        let walked = walk(&top, &mut Vec::new(), &mut visit);
        outcomes.insert(walked.is_ok());
    }
    assert_eq!(outcomes.len(), 2);
}
