//! Applies mods to Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::core::text::wording::counted;
use gamearc::kfc_game::{Error, Game, Mod};

/// Installs mods. If one fails, none is installed. `kfc_mods` lists them, and `kfc_restore` removes
/// them.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// Folders, zips or single documents. If two mods set the same value, the later one wins
    #[arg(required_unless_present_any = ["from_stock", "again", "without", "set"], value_name = "MOD")]
    mods: Vec<PathBuf>,
    /// Remove the installed mods, and install only these
    #[arg(long, conflicts_with = "again")]
    from_stock: bool,
    /// Rebuild from stock with the installed mods and their settings, for example after a game
    /// update. Each MOD is added, or replaces the installed mod that has the same id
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
        let count = counted(mods.infos().len(), "mod");
        writeln!(out, "{count} applied: {committed}")?;
        Ok(())
    })
}

fn chosen_mods(arguments: &Arguments, game: &Game) -> anyhow::Result<Mod> {
    anyhow::ensure!(
        arguments.again || arguments.set.is_empty() || !arguments.mods.is_empty(),
        "to change a setting of an installed mod, add --again"
    );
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
        let parts = parts.filter(|(name, _)| name.contains('.'));
        let (name, value) =
            parts.with_context(|| format!("expected --set ID.KEY=VALUE, found `{choice}`"))?;
        mods.set(name, value)?;
    }
    Ok(mods)
}

/// Adds a hint about the flag that does what the library's message advises.
fn with_hint(error: Error) -> anyhow::Error {
    let hint = match error.innermost() {
        Error::AlreadyInstalled(_) | Error::LeftoverChanges { .. } => {
            "Add --again to rebuild from stock and keep the other mods, or --from-stock to remove \
             them"
        }
        Error::MissingSource { .. } => {
            "Pass the mod's new path, or remove the mod with --without ID"
        }
        _ => return error.into(),
    };
    anyhow::anyhow!("{error}\n{hint}")
}
