//! Runs the examples as programs. `cargo test` builds them first.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use gamearc_samples::testing::{files_in, snapshot};

/// The command for `line`, whose first word is an example's name, to be run in `folder`.
fn example(folder: &Path, line: &str) -> Command {
    // This test is in `deps`, which lies beside `examples`.
    let this_test = env::current_exe().unwrap();
    let examples = this_test.parent().unwrap().with_file_name("examples");
    let mut words = line.split(' ');
    let mut command = Command::new(examples.join(words.next().unwrap()));
    command.args(words).current_dir(folder);
    command
}

/// Asserts the exit status, and that `expected` is in standard output on success and in standard
/// error on failure.
fn check(folder: &Path, line: &str, status: i32, expected: &str) {
    let output = example(folder, line).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}: {output:?}");
    let shown = match status {
        0 => String::from_utf8_lossy(&output.stdout),
        _ => String::from_utf8_lossy(&output.stderr),
    };
    assert!(shown.contains(expected), "{line}: {output:?}");
}

#[test]
fn every_example_has_help() {
    for source in files_in(Path::new(env!("CARGO_MANIFEST_DIR")), "rs") {
        let name = source.file_stem().unwrap().to_str().unwrap();
        if name == "cli" {
            continue;
        }
        check(Path::new("."), &format!("{name} --help"), 0, "Usage:");
        check(Path::new("."), &format!("{name} --nonsense"), 1, "Usage:");
    }
}

#[test]
fn the_examples_work_on_the_tours_files() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    check(at, "tour .", 0, "restored  0 differences");
    fs::write(at.join("A.RFS"), gamearc_samples::rff::SCRIPT).unwrap();
    fs::write(at.join("BAD.RFS"), "\nresource;").unwrap();
    fs::write(at.join("bad.json"), "{}").unwrap();
    let stock = snapshot(&at.join("enshrouded/game"));
    let torch = gamearc_samples::kfc::TORCH;
    for (line, status, expected) in [
        ("list blood/SOUNDS.RFF", 0, "GONG.SFX\t25\tid 12000"),
        ("list A.RFS", 1, "not an archive"),
        ("verify enshrouded/game", 0, "20 of 20 resources"),
        ("extract kings-field/FDAT.T slots 047*", 0, "1 entry"),
        ("pack slots kings-field/FDAT.T", 0, "packed"),
        ("rff_script A.RFS NEW.RFF -D LOUD", 0, "1 entry"),
        ("rff_sounds blood/sounds wavs", 0, "2 sounds written"),
        (
            "rff_sounds blood/sounds wavs --import",
            0,
            "nothing was written",
        ),
        (
            "rff_sounds NEW.RFF wavs --import",
            0,
            "GONG.12000.wav adds GONG.SFX",
        ),
        ("rff_sounds NEW.RFF slots --import", 1, "no .wav file"),
        ("kfc_patch enshrouded/game --set a.b=1", 1, "--again"),
        ("kfc_patch enshrouded/game --again --set b=1", 1, "ID.KEY"),
        ("rff_script BAD.RFS NEW.RFF", 1, "line 2"),
        (
            "rff_merge blood/SOUNDS.RFF NEW.RFF -o MERGED.RFF",
            0,
            "GONG.SFX replaces GONG.SFX",
        ),
        (
            "rff_merge blood/SOUNDS.RFF NEW.RFF -o MERGED.RFF",
            0,
            "the existing MERGED.RFF was overwritten",
        ),
        (
            "kfc_types enshrouded/game ItemInfo",
            0,
            "maxStackSize\tkeen::uint16",
        ),
        (
            "kfc_types enshrouded/game ItemInfo --rust",
            0,
            "pub max_stack_size: u16,",
        ),
        ("kfc_types enshrouded/game --rust", 1, "<TYPE>"),
        (
            "kfc_unpack enshrouded/game - --type ItemInfo",
            0,
            "}\n{\"$type\":\"keen::ItemInfo\",\"$guid\":\"22222222-",
        ),
        (
            "kfc_items enshrouded/game De_De",
            0,
            "\"Fackel\"\tCommon\t20",
        ),
        ("kfc_assets enshrouded/game assets", 0, "14 files"),
        (
            "kfc_patch enshrouded/game enshrouded/mod bad.json",
            1,
            "bad.json",
        ),
        (
            "kfc_patch enshrouded/game enshrouded/mod --dry-run",
            0,
            "maxStackSize: 20 -> 999",
        ),
        (
            "kfc_patch enshrouded/game enshrouded/mod",
            0,
            "4 resources written",
        ),
        (
            &format!(
                "kfc_replace_icon enshrouded/game {torch} kings-field/export/CD/COM/FDAT/47.png"
            ),
            0,
            "1 content added",
        ),
        (
            "kfc_diff enshrouded/stock enshrouded/game",
            0,
            "maxStackSize: 20 -> 999",
        ),
        ("kfc_restore enshrouded/game", 0, "restored"),
        ("kf2_export kings-field/FDAT.T export", 0, "47.png"),
        (
            "kf2_replace_texture kings-field/FDAT.T 47 export/FDAT/47.png",
            0,
            "",
        ),
    ] {
        check(at, line, status, expected);
    }
    assert_eq!(snapshot(&at.join("enshrouded/game")), stock);
}

#[test]
fn each_item_is_listed_with_the_recipes_that_make_and_use_it() {
    use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};

    let folder = temporary_crafting_game();
    for lines in [
        format!("Torch\t{TORCH}\n  made by Recipe_Torch\n  used by Recipe_Sword\n"),
        format!("Sword\t{SWORD}\n  made by Recipe_Sword\n  used by Recipe_Torch\n"),
    ] {
        check(folder.path(), "kfc_recipes .", 0, &lines);
    }
    check(folder.path(), "kfc_recipes missing", 1, "missing");
}

#[test]
fn a_closed_pipe_is_a_quiet_end() {
    let folder = tempfile::tempdir().unwrap();
    let archive = gamearc_samples::rff::large_archive(500);
    fs::write(folder.path().join("A.RFF"), archive).unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = example(folder.path(), "list A.RFF")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn a_mods_script_finds_its_files_and_its_archive_as_under_dos() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    fs::create_dir_all(at.join("MOD/INST")).unwrap();
    fs::write(at.join("MOD/BELL.RAW"), "ding").unwrap();
    fs::write(at.join("MOD/INST/S.RFS"), r#"resource "MOD\BELL.RAW";"#).unwrap();
    check(
        at,
        "rff_script MOD/INST/S.RFS OUT.RFF",
        0,
        "created OUT.RFF, which has 1",
    );
    check(at, "rff_script MOD/INST/S.RFS out", 0, "updated ");
    assert_eq!(snapshot(at).into_keys().collect::<Vec<_>>(), ["OUT.RFF"]);

    let elsewhere = at.join("MOD/INST");
    check(&elsewhere, "rff_script S.RFS A.RFF", 0, "0 entries");
    check(
        &elsewhere,
        "rff_script S.RFS A.RFF --base ../..",
        0,
        "1 entry",
    );
}

#[test]
fn packing_onto_another_archive_takes_force() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path();
    fs::write(at.join("A.RFF"), gamearc_samples::rff::large_archive(1)).unwrap();
    fs::write(at.join("B.RFF"), gamearc_samples::rff::large_archive(2)).unwrap();
    check(at, "extract A.RFF files", 0, "1 entry");
    check(at, "pack files B.RFF", 1, "would lose F1.RAW");
    check(at, "pack files B.RFF --force", 0, "packed");
    check(at, "verify B.RFF", 0, "1 entry");
}

#[test]
fn a_patch_from_an_import_gives_the_imported_disc() {
    let folder = tempfile::tempdir().unwrap();
    check(folder.path(), "tour .", 0, "imported  CD/COM/FDAT.T/48/1");
    let at = &folder.path().join("kings-field");
    check(at, "kf2_import export game.cue", 0, "nothing to change");
    check(at, "kf2_import ../blood game.cue", 1, "was exported from");
    check(
        at,
        "kf2_import export game.bin.bak --ppf a.ppf",
        0,
        "weapons",
    );
    check(at, "kf2_apply_ppf a.ppf game.bin.bak", 0, "patched");
    let files = snapshot(at);
    assert_eq!(files["game.bin.bak"], files["game.bin"]);
}

#[test]
fn models_and_chosen_assets_are_exported() {
    use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};

    let folder = temporary_crafting_game();
    let at = folder.path();
    let some = "kfc_assets . some --kind textures,text --name *albedo* --name de_de";
    check(at, some, 0, "3 files");
    let coarse_sword = format!("kfc_model . {SWORD} a.glb --lod 1");
    check(at, &coarse_sword, 0, "sword: 32 triangles");
    check(at, &format!("kfc_model . {TORCH} a.glb"), 1, "has no model");
}
