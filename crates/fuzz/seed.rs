//! Writes our samples as each target's first corpus.

use std::fs;
use std::path::Path;

use gamearc::kfc_resource::JsonStyle;
use gamearc::{Job, kfc, rff};
use gamearc_samples::kfc::{Layout, executable, random_resource, registry, write_game};
use gamearc_samples::{Rng, kf2};

fn seed(target: &str, samples: impl IntoIterator<Item = Vec<u8>>) {
    let folder = Path::new("corpus").join(target);
    fs::create_dir_all(&folder).unwrap();
    for (number, sample) in samples.into_iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), sample).unwrap();
    }
}

fn manifest_of(archive: &Path) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        gamearc::open(archive)
            .unwrap()
            .extract(folder.path(), &Job::new())
            .unwrap()
            .report
            .is_ok()
    );
    fs::read(folder.path().join("manifest.json")).unwrap()
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let [kfc2, kfc4] = [kfc::Version::Kfc2, kfc::Version::Kfc4].map(|version| {
        let index = folder.path().join(format!("{version}.kfc"));
        write_game(&index, version, Layout::Release);
        (
            fs::read(&index).unwrap(),
            fs::read(index.with_extension("kfc_resources")).unwrap_or_default(),
        )
    });
    seed(
        "kfc_chunks",
        [&kfc2, &kfc4].map(|(index, chunks)| {
            [&(index.len() as u16).to_le_bytes()[..], index, chunks].concat()
        }),
    );
    seed("kfc_index", [kfc2.0, kfc4.0]);

    let types = [
        registry(Layout::EarlyAccess),
        gamearc_samples::kfc::random_registry(&mut Rng::new(0)),
    ];
    seed("pe_types", types.iter().map(executable));
    seed(
        "registry_json",
        types.iter().map(|types| types.to_json().into_bytes()),
    );
    let values = || {
        (0..=u8::MAX).map(|choice| {
            (
                choice,
                random_resource(
                    gamearc_fuzz::chosen_type(choice),
                    &mut Rng::new(choice.into()),
                ),
            )
        })
    };
    seed(
        "resource_bytes",
        values().map(|(choice, bytes)| [vec![choice], bytes].concat()),
    );
    let json = |choice, bytes: &[u8]| {
        gamearc_fuzz::chosen_type(choice)
            .view(bytes)
            .unwrap()
            .to_json(JsonStyle::Indented)
            .unwrap()
    };
    seed(
        "resource_json",
        values().map(|(choice, bytes)| [vec![choice], json(choice, &bytes).into_bytes()].concat()),
    );

    let archives = [rff::Version::V200, rff::Version::V301].map(gamearc_samples::rff::archive);
    let manifests = [archives[0].clone(), kf2::archive(), kf2::sized_mix()].map(|bytes| {
        fs::write(folder.path().join("archive"), bytes).unwrap();
        manifest_of(&folder.path().join("archive"))
    });
    seed(
        "manifest",
        manifests
            .into_iter()
            .chain([manifest_of(&folder.path().join("KFC4.kfc"))]),
    );
    seed("rff", archives);
    seed(
        "rff_script",
        [
            gamearc_samples::rff::SCRIPT.into(),
            b"#include \"SELF.RFS\"\nresource \"*.*\" as 1;".into(),
        ],
    );

    seed("t", [kf2::archive(), kf2::fdat()]);
    seed(
        "mix",
        [kf2::sized_mix(), kf2::sizeless_mix(), kf2::model_pack()],
    );
    seed("tim", [kf2::tim()]);
    seed("rtim", [kf2::rtim(), kf2::area_rtim()]);
    seed("tmd", [kf2::tmd(), kf2::rtmd(), kf2::every_packet()]);
    seed("mo", [kf2::mo(), kf2::static_mo()]);
    seed("cue", [kf2::cue_sheet("game.bin").into_bytes()]);
    // The target puts the 16 empty sectors in front, so that mutations are not spent on them.
    let disc = kf2::iso(&[("A/B.TIM", kf2::tim()), ("C", kf2::seq())]);
    seed(
        "iso",
        [
            [&[0], &disc[16 * 2048..]].concat(),
            [&[1], &kf2::raw_sectors(&disc)[16 * 2352..]].concat(),
        ],
    );
}
