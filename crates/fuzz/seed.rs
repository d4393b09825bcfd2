//! Writes our samples as each target's first corpus.

use std::fs;
use std::path::Path;

use gamearc::kfc_resource::JsonStyle;
use gamearc::media::Audio;
use gamearc::{Job, kfc, rff};
use gamearc_samples::kfc::{
    Layout, executable, interleaved_model, models, random_registry, random_resource, registry,
    write_game,
};
use gamearc_samples::{Rng, kf2};

/// Writes `samples` into the corpus of `target`.
fn seed(target: &str, samples: impl IntoIterator<Item = Vec<u8>>) {
    let folder = Path::new("corpus").join(target);
    fs::create_dir_all(&folder).unwrap();
    for (number, sample) in samples.into_iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), sample).unwrap();
    }
}

fn main() {
    seed_kfc();
    seed_types();
    seed_resources();
    seed_models();
    seed_mods();
    seed_manifests();
    seed_discs();
    seed_blood();
    seed_tables_and_areas();
    seed_kings_field();
    seed_sounds();
}

fn seed_kfc() {
    let folder = tempfile::tempdir().unwrap();
    let mut indexes = Vec::new();
    let mut with_chunks = Vec::new();
    for version in [kfc::Version::Kfc2, kfc::Version::Kfc4] {
        let path = folder.path().join(format!("{version}.kfc"));
        write_game(&path, version, Layout::Release);
        let index = fs::read(&path).unwrap();
        // KFC2 has no file of chunks.
        let chunks = fs::read(path.with_extension("kfc_resources")).unwrap_or_default();
        let index_len = (index.len() as u16).to_le_bytes();
        with_chunks.push([&index_len[..], &index, &chunks].concat());
        indexes.push(index);
    }
    seed("kfc_chunks", with_chunks);
    seed("kfc_index", indexes);
}

fn seed_types() {
    let registries = [
        registry(Layout::EarlyAccess),
        random_registry(&mut Rng::new(0)),
    ];
    seed("pe_types", registries.iter().map(executable));
    let documents = registries.iter().map(|types| types.to_json().into_bytes());
    seed("registry_json", documents);
}

/// Each sample starts with the byte that chooses its type.
fn seed_resources() {
    let mut as_bytes = Vec::new();
    let mut as_json = Vec::new();
    for choice in 0..=u8::MAX {
        let ty = gamearc_fuzz::chosen_type(choice);
        let bytes = random_resource(ty, &mut Rng::new(choice.into()));
        let view = ty.view(&bytes).unwrap();
        let json = view.to_json(JsonStyle::Indented).unwrap();
        as_json.push([&[choice], json.as_bytes()].concat());
        as_bytes.push([&[choice], &bytes[..]].concat());
    }
    seed("resource_bytes", as_bytes);
    seed("resource_json", as_json);
}

fn seed_models() {
    let [sword, banner] = models();
    let mut samples = Vec::new();
    for (layout, (resource, content)) in [(0, sword), (0, banner), (1, interleaved_model())] {
        let resource = resource.to_bytes().unwrap();
        let len = (resource.len() as u16).to_le_bytes();
        samples.push([&[layout], &len[..], &resource, &content].concat());
    }
    seed("kfc_model", samples);
}

fn seed_mods() {
    let mods = Path::new("../../examples/mods");
    let mut documents = Vec::new();
    for file in gamearc::core::fs::files_below(mods).unwrap() {
        if file
            .extension()
            .is_some_and(|extension| extension == "json" || extension == "jsonc")
        {
            documents.push(fs::read(mods.join(file)).unwrap());
        }
    }
    seed("kfc_mod", documents);
}

fn seed_manifests() {
    let folder = tempfile::tempdir().unwrap();
    let mut manifests = Vec::new();
    let rff = gamearc_samples::rff::archive(rff::Version::V200);
    for bytes in [rff, kf2::archive(), kf2::sized_mix()] {
        let path = folder.path().join("archive");
        fs::write(&path, bytes).unwrap();
        manifests.push(manifest_of(&path));
    }
    let index = folder.path().join("KFC4.kfc");
    write_game(&index, kfc::Version::Kfc4, Layout::Release);
    manifests.push(manifest_of(&index));
    seed("manifest", manifests);
}

fn manifest_of(path: &Path) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let archive = gamearc::open(path).unwrap();
    let extracted = archive.extract(folder.path(), &Job::new()).unwrap();
    assert!(extracted.report.is_ok());
    fs::read(folder.path().join("manifest.json")).unwrap()
}

fn seed_discs() {
    let plain = kf2::iso(&[("A/B", vec![1; 3000]), ("C", vec![2; 9]), ("D", Vec::new())]);
    let raw = kf2::raw_sectors(&plain);
    let mut edits = Vec::new();
    // The layout, the file, and its new length in units of 32 bytes.
    for [file, len] in [[0, 1], [1, 3], [2, 0], [2, 200]] {
        edits.push([&[0, file, len], &plain[16 * 2048..]].concat());
        edits.push([&[1, file, len], &raw[16 * 2352..]].concat());
    }
    seed("disc_edit", edits);

    let mut edit = gamearc::kf2::disc::Disc::parse(raw).unwrap().edit();
    edit.replace("C", "new").unwrap();
    let (mut ours, _) = edit.finish_as_ppf("Seed").unwrap();
    // The target's image is zeros, and so must the check block be.
    ours[60..1084].fill(0);
    let record = b"\x01\0\0\0\0\0\0\0\x02xy\0\0";
    let trailer = b"@BEGIN_FILE_ID.DIZtext@END_FILE_ID.DIZ\x04\0";
    let with_undo = [&ours[..57], &[0, 1, 0], record, trailer].concat();
    let short_record = b"\x10\0\0\0\x02hi";
    let version_1 = [b"PPF10\0", &ours[6..56], short_record].concat();
    let version_2 = [b"PPF20\x01", &ours[6..1084], short_record, trailer, &[0, 0]].concat();
    seed("ppf", [ours, with_undo, version_1, version_2]);
}

fn seed_blood() {
    let versions = [rff::Version::V200, rff::Version::V301];
    seed("rff", versions.map(gamearc_samples::rff::archive));
    let includes_itself = "#include \"SELF.RFS\"\nresource \"*.*\" as 1;";
    let scripts = [gamearc_samples::rff::SCRIPT, includes_itself];
    seed("rff_script", scripts.map(Vec::from));
}

/// Each sample of a table starts with the byte that chooses it.
fn seed_tables_and_areas() {
    let mut without_grid = gamearc::kf2::t::Archive::parse(kf2::full_fdat())
        .unwrap()
        .edit();
    for slot in [0, 3, 47, 49] {
        without_grid.set(slot, Vec::new());
    }
    let (fdat, _) = without_grid.finish().unwrap();
    let archive = gamearc::kf2::t::Archive::parse(&fdat).unwrap();
    let mut as_bytes = Vec::new();
    let mut as_json = Vec::new();
    for choice in 0..11 {
        let json = gamearc_fuzz::chosen_table(choice)
            .to_json(&archive)
            .unwrap();
        as_json.push([&[choice], json.as_bytes()].concat());
        as_bytes.push([&[choice], &fdat[..]].concat());
    }
    seed(
        "kf2_executable",
        [kf2::executable(), kf2::japanese_executable()],
    );
    let files = (0..12).map(|choice| {
        let (table, executable) = gamearc_fuzz::chosen_executable_table(choice);
        [&[choice], table.to_json(&executable).as_bytes()].concat()
    });
    seed("kf2_executable_json", files);
    seed("kf2_grid", [vec![39, 27, 1, 1, 91, 2, 21, 0]]);
    seed("kf2_tables", as_bytes);
    seed("kf2_table_json", as_json);
    seed(
        "kf2_area",
        [0, 40, 400, 4000].map(|len| Rng::new(0).bytes(len)),
    );
}

fn seed_kings_field() {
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
    let raw_disc = kf2::raw_sectors(&disc);
    // The first byte chooses the size of the sectors.
    let plain = [&[0], &disc[16 * 2048..]].concat();
    let raw = [&[1], &raw_disc[16 * 2352..]].concat();
    seed("iso", [plain, raw]);
}

fn seed_sounds() {
    seed("vab", [[kf2::vh(), kf2::vb()].concat()]);
    let vag = kf2::vag();
    let cut_short = vag[..100].to_vec();
    let little_endian = [b"VAGp\x40\0\0\0", &vag[8..]].concat();
    let interleaved = [b"VAGi", &vag[4..]].concat();
    seed("vag", [vag, cut_short, little_endian, interleaved]);
    seed("seq", [kf2::seq(), kf2::music()]);
    seed("sfx", [gamearc_samples::rff::GONG_SFX.to_vec()]);
    let noise = Rng::new(0).bytes(120);
    let mut files = Vec::new();
    for channels in [1, 2, 6] {
        let audio = Audio::from_8_bit(channels, 11_025, &noise).unwrap();
        files.push(audio.to_8_bit_wav().unwrap());
        files.push(audio.with_loop(3..17).unwrap().to_wav().unwrap());
    }
    seed("wav", files);
}
