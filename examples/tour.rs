//! A tour of every format, on made-up samples.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use gamearc::kfc_game::{Diff, Game, Installed, Mod, Sound};
use gamearc::{Image, Job, kf2, kfc, rff};
use gamearc_samples as samples;
use gamearc_samples::kfc::{BANNER, Layout, SWORD, TORCH};

/// Makes a sample of each format, then opens, looks up, edits, verifies and exports it. It needs
/// no game.
#[derive(clap::Parser)]
struct Arguments {
    /// Keep the files in this folder. Without it, they go to a temporary one
    dir: Option<PathBuf>,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { dir }, out| {
        let temporary = tempfile::tempdir()?;
        let parent = dir.as_deref().unwrap_or(temporary.path());
        fs::create_dir_all(parent)
            .with_context(|| format!("cannot create {}", parent.display()))?;
        // A folder that is in use is not written over.
        let is_empty = fs::read_dir(parent)?.next().is_none();
        let folder = if is_empty {
            parent.to_owned()
        } else {
            tempfile::TempDir::with_prefix_in("tour-", parent)?.keep()
        };

        enshrouded(&folder.join("enshrouded"), out)?;
        blood(&folder.join("blood"), out)?;
        kings_field(&folder.join("kings-field"), out)?;
        match dir {
            Some(_) => writeln!(out, "\nThe files are in {}.", folder.display())?,
            None => writeln!(
                out,
                "\nTo keep the files and look at them, give a folder: tour DIR"
            )?,
        }
        Ok(())
    })
}

/// One interface serves every format.
fn verify(path: &Path, out: &mut dyn Write) -> Result<()> {
    let archive = gamearc::open(path)?;
    cli::fail_on(archive.verify(&Job::new()).report.faults())?;
    Ok(writeln!(
        out,
        "  verified  {}, {} entries",
        archive.description(),
        archive.entries().count()
    )?)
}

fn enshrouded(folder: &Path, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "Enshrouded")?;
    let path = folder.join("game");
    let stock = folder.join("stock");
    let job = Job::new();
    for copy in [&path, &stock] {
        samples::kfc::write_crafting_game(&copy.join("enshrouded.kfc"));
    }
    let game = Game::open(&path)?;
    let torch = game.resource(&game.find("ItemInfo", TORCH)?)?;
    let name = game.item_name(TORCH, "En_Us")?.unwrap_or("?");
    let most = torch.get("maxStackSize")?.as_u64()?;
    writeln!(out, "  read      {name} stacks to {most}")?;
    let name_tag = torch.get("name")?.as_guid()?;
    let documents = game.unpack(folder.join("documents"), None, &job)?;
    let assets = game.export_assets(folder.join("assets"), &job)?;
    writeln!(
        out,
        "  exported  {} JSON documents, and {} pictures, sounds and languages",
        documents.written, assets.written
    )?;
    cli::fail_on(&[documents.faults, assets.faults].concat())?;
    export_models(&game, folder, out)?;

    let mut stacks = Mod::new();
    stacks.add_text(
        "stacks.json",
        format!(r#"{{"$type": "keen::ItemInfo", "$guid": "{TORCH}", "maxStackSize": 999}}"#),
    );
    let icon = inverted(game.icon(TORCH)?.context("no icon")?);
    let beep = game.ids("SoundResource")?.next().context("no sound")?;
    let mut edit = game.edit();
    edit.apply(&stacks, &job)?;
    edit.replace_icon(TORCH, &icon)?;
    edit.replace_sound(&beep, &Sound::new(1, 48_000, vec![0; 480])?)?;
    edit.set_text(name_tag, "En_Us", "Everlasting Torch")?;
    let committed = edit.commit(&job)?;
    writeln!(
        out,
        "  patched   a field, an icon, a sound and a string: {committed}"
    )?;
    verify(&path, out)?;

    let old = Game::open(&stock)?;
    let new = Game::open(&path)?;
    let diff = Diff::between(&old, &new, &job);
    let item = diff
        .changes()
        .iter()
        .find(|change| change.type_name() == Some("keen::ItemInfo"))
        .context("no change")?;
    writeln!(
        out,
        "  compared  {}",
        item.to_string().replace('\n', "\n          ")
    )?;
    let written = diff.write_mod(folder.join("mod"), &job)?.written;
    writeln!(
        out,
        "  wrote     the differences as a mod of {written} files"
    )?;
    drop(new);
    install_two_mods(&path, out)?;
    kfc::restore(&path, &job)?;
    let restored = Game::open(&path)?;
    let left = Diff::between(&old, &restored, &job).changes().len();
    writeln!(out, "  restored  {left} differences from stock")?;
    keep_a_setting_through_an_update(&folder.join("updated"), out)
}

/// This is what `kfc_patch GAME MOD --set stacks.factor=5` does, and then `kfc_patch GAME --again`.
fn keep_a_setting_through_an_update(folder: &Path, out: &mut dyn Write) -> Result<()> {
    let job = Job::new();
    let stacks = folder.join("stacks");
    fs::create_dir_all(&stacks)?;
    fs::write(
        stacks.join("mod.json"),
        r#"{"settings": {"factor": {"value": 2, "min": 1, "max": 100}}}"#,
    )?;
    fs::write(
        stacks.join("stacks.json"),
        r#"{"$type": "ItemInfo", "$where": {"maxStackSize": {"$gt": 1}},
            "maxStackSize": {"$multiply": {"$setting": "factor"}}}"#,
    )?;
    let index = folder.join("game/enshrouded.kfc");
    let torch_stack = || -> Result<u64> {
        let game = Game::open(&index)?;
        let torch = game.resource(&game.find("ItemInfo", TORCH)?)?;
        Ok(torch.get("maxStackSize")?.as_u64()?)
    };
    let rebuild = |mods: &Mod| -> Result<()> {
        let mut edit = Game::open(&index)?.edit_from_stock()?;
        cli::warn(&edit.apply(mods, &job)?);
        edit.commit(&job)?;
        Ok(())
    };
    samples::kfc::write_game(&index, kfc::Version::Kfc3, Layout::EarlyAccess);
    let mut mods = Mod::open([&stacks])?;
    mods.set("stacks.factor", "5")?;
    rebuild(&mods)?;
    writeln!(
        out,
        "  installed a mod with factor=5; torches stack to {}",
        torch_stack()?
    )?;

    // An update puts the files of a new build over the old ones.
    let download = tempfile::tempdir()?;
    samples::kfc::write_game(
        &download.path().join("enshrouded.kfc"),
        kfc::Version::Kfc4,
        Layout::Release,
    );
    samples::testing::copy_files(download.path(), &folder.join("game"));
    let after_update = torch_stack()?;
    let recorded = Mod::installed_in(&Game::open(&index)?)?;
    rebuild(&recorded)?;
    let after_again = torch_stack()?;
    writeln!(
        out,
        "  updated   the game, where they stack to {after_update}; after --again, to {after_again}"
    )?;
    Ok(())
}

fn export_models(game: &Game, folder: &Path, out: &mut dyn Write) -> Result<()> {
    for (guid, file) in [(SWORD, "sword.glb"), (BANNER, "banner.glb")] {
        let glb = game.model_to_glb(guid, 0)?;
        cli::warn(&glb.warnings);
        fs::write(folder.join(file), glb.bytes)?;
    }
    writeln!(
        out,
        "  exported  an item's model and a skinned one, as glTF"
    )?;
    Ok(())
}

/// Both mods change the one array of recipes, and neither undoes the other.
fn install_two_mods(path: &Path, out: &mut dyn Write) -> Result<()> {
    let mut mods = Mod::new();
    mods.add_text(
        "faster-crafting.json",
        r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
              {"$where": {}, "craftingDuration": {"value": {"$multiply": 0.5}}}
            ]}}"#,
    );
    mods.add_text(
        "torch-bundle.json",
        r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
              {"$from": {"debugName": "Recipe_Torch"}, "debugName": "Recipe_TenTorches",
               "recipeGuid": "5f0c2d1e-7a44-4b7e-9d52-0c6a8e31f9b7",
               "output": {"$edit": [{"$index": 0, "count": 10}]}}
            ]}}"#,
    );
    let mut edit = Game::open(path)?.edit_from_stock()?;
    // The warnings say that the earlier edits are removed, which is intended here.
    edit.apply(&mods, &Job::new())?;
    edit.commit(&Job::new())?;

    let game = Game::open(path)?;
    let Installed::Mods(installed) = game.installed()? else {
        anyhow::bail!("the mods are not recorded");
    };
    let ids: Vec<_> = installed.into_iter().map(|listed| listed.id).collect();
    let id = game
        .ids("RecipeRegistryResource")?
        .next()
        .context("no recipes")?;
    let registry = game.resource(&id)?;
    let recipe = registry.get("recipes[2]")?;
    let name = recipe.get("debugName")?.as_str()?;
    let seconds = recipe.get("craftingDuration.value")?.as_u64()? / 1_000_000_000;
    writeln!(
        out,
        "  installed {} in its place; {name} takes {seconds} s",
        ids.join(" and ")
    )?;
    Ok(())
}

fn blood(folder: &Path, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nBlood")?;
    let path = folder.join("SOUNDS.RFF");
    let files = folder.join("extracted");
    fs::create_dir(folder)?;
    fs::write(&path, samples::rff::archive(rff::Version::V301))?;
    let archive = rff::Archive::open(&path)?;
    writeln!(
        out,
        "  found     sound 12000, which is {}",
        archive.find_id("SFX", 12000).context("no sound")?.name()
    )?;

    let mut edit = archive.edit();
    let script = rff::script::Script::parse(
        samples::rff::SCRIPT.as_bytes(),
        "MOD.RFS",
        &rff::script::Options::new().define("LOUD"),
    )?;
    script.apply(&mut edit)?;
    edit.put("README.TXT", "Now with a louder gong.")?;
    edit.save(&path)?;
    writeln!(out, "  edited    with a BARF script and from code")?;
    verify(&path, out)?;

    let written = gamearc::open(&path)?.extract(&files, &Job::new())?.written;
    gamearc::pack(&files, folder.join("AGAIN.RFF"), &Job::new())?;
    anyhow::ensure!(
        fs::read(&path)? == fs::read(folder.join("AGAIN.RFF"))?,
        "packing gave other bytes"
    );
    Ok(writeln!(
        out,
        "  extracted {written} files, and packed them back byte for byte"
    )?)
}

fn kings_field(folder: &Path, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nKing's Field II")?;
    let cue = folder.join("game.cue");
    let export = folder.join("export");
    let job = Job::new();
    fs::create_dir(folder)?;
    fs::write(folder.join("game.bin"), samples::kf2::full_disc())?;
    fs::write(&cue, samples::kf2::cue_sheet("game.bin"))?;

    let source = kf2::walk::Source::open(&cue)?;
    let exported = kf2::export::Exporter::new()
        .set_sound(true)
        .run(&source, &export, &job)?;
    cli::fail_on(exported.report.faults())?;
    let count = exported.files.len();
    writeln!(
        out,
        "  exported  {count} pictures, models, sounds and tables from a disc"
    )?;
    // Windows does not replace an image that is open.
    drop(source);

    let png = export.join("CD/COM/FDAT/47.png");
    inverted(Image::open(&png)?).save(&png)?;
    let wav = export.join("CD/COM/VAB/0-2.wav");
    let sound = kf2::sound::Audio::from_wav(&fs::read(&wav)?)?;
    let quieter = sound.samples().iter().map(|sample| sample / 2).collect();
    fs::write(
        &wav,
        kf2::sound::Audio::new(1, sound.rate(), quieter)?.to_wav()?,
    )?;
    let json = export.join("tables/weapons.json");
    let weapons = fs::read_to_string(&json)?;
    fs::write(
        &json,
        weapons.replacen(r#""reach": 850"#, r#""reach": 1250"#, 1),
    )?;
    let names = export.join("text/items.json");
    fs::write(
        &names,
        fs::read_to_string(&names)?.replace("DAGGER", "LONG DAGGER"),
    )?;
    writeln!(
        out,
        "  edited    a texture, a sample, and a weapon's reach and name"
    )?;

    let mut importer = kf2::import::Importer::new();
    importer
        .set_ppf(folder.join("mod.ppf"))
        .run(&export, &cue, &job)?;
    let patch_len = fs::metadata(folder.join("mod.ppf"))?.len();
    writeln!(
        out,
        "  wrote     those edits as a PPF patch of {patch_len} bytes"
    )?;
    let imported = kf2::import::Importer::new().run(&export, &cue, &job)?;
    for file in &imported.replaced {
        writeln!(out, "  imported  {}", file.item())?;
    }
    verify(&cue, out)?;

    let disc = kf2::disc::Disc::open(&cue)?;
    for (name, on_disc) in [("FDAT.T", "CD/COM/FDAT.T"), ("OP.D", "OP/OP.D")] {
        let path = folder.join(name);
        fs::write(&path, disc.get(on_disc).context(on_disc)?.read()?)?;
        verify(&path, out)?;
    }
    Ok(())
}

fn inverted(mut image: Image) -> Image {
    for [red, green, blue, _] in image.pixels_mut() {
        *red = !*red;
        *green = !*green;
        *blue = !*blue;
    }
    image
}
