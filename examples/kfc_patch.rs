//! Applies mods to Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::kfc_game::{Error, Game, Mod};

/// Applies mods, all or nothing. `kfc_mods` lists them, and `kfc_restore` undoes them.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// Folders, zips or single documents. Where two set one value, the later wins
    #[arg(required_unless_present_any = ["from_stock", "again"], value_name = "MOD")]
    mods: Vec<PathBuf>,
    /// Make the game stock plus exactly these mods
    #[arg(long, conflicts_with = "again")]
    from_stock: bool,
    /// Rebuild from stock with the recorded mods and settings, as after a game update. Each MOD is
    /// added, or replaces the mod with its id
    #[arg(long)]
    again: bool,
    /// With --again: remove this mod
    #[arg(long, requires = "again", value_name = "ID")]
    without: Vec<String>,
    /// Choose a setting. `kfc_mods --show MOD` lists them
    #[arg(long, value_name = "ID.KEY=VALUE")]
    set: Vec<String>,
    /// Print how the game would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let job = cli::progress();
        let game = Game::open(&arguments.game)?;
        let mods = chosen_mods(&arguments, &game)?;
        let mut edit = if arguments.from_stock || arguments.again {
            game.edit_from_stock()?
        } else {
            game.edit()
        };
        cli::warn(&edit.apply(&mods, &job).map_err(with_hint)?);
        if arguments.dry_run {
            let changes = edit.changes_from_present(&job);
            if changes.is_empty() {
                cli::warn(&["no resource would change"]);
            }
            for change in changes {
                writeln!(out, "{change}")?;
            }
            return Ok(());
        }
        let committed = edit.commit(&job)?;
        cli::warn(committed.doubt.as_slice());
        cli::warn(&committed.warnings());
        let count = mods.infos().len();
        let plural = if count == 1 { "" } else { "s" };
        writeln!(out, "{count} mod{plural} applied: {committed}")?;
        Ok(())
    })
}

fn chosen_mods(arguments: &Arguments, game: &Game) -> anyhow::Result<Mod> {
    let mut mods = Mod::open(&arguments.mods)?;
    if arguments.again {
        let given = std::mem::replace(&mut mods, Mod::installed_in(game)?);
        mods.update(given);
    }
    for id in &arguments.without {
        mods.remove(id)?;
    }
    for choice in &arguments.set {
        let parts = choice.split_once('=');
        let (name, value) = parts.with_context(|| format!("`{choice}` is not ID.KEY=VALUE"))?;
        mods.set(name, value)?;
    }
    Ok(mods)
}

/// Names the flag that does what the library's message advises.
fn with_hint(error: Error) -> anyhow::Error {
    let hint = match error.innermost() {
        Error::AlreadyInstalled(_) | Error::LeftoverChanges { .. } => {
            "--again rebuilds from stock and keeps the other mods; --from-stock drops them"
        }
        Error::MissingSource { .. } => "give the mod's new path, or --without and its id",
        _ => return error.into(),
    };
    anyhow::anyhow!("{error}\n{hint}")
}
