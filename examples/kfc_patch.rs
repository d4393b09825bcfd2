//! Applies mods to Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::{Game, Mod};

/// Applies mods, all or nothing. `kfc_mods` lists them, and `kfc_restore` undoes them.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// Folders, zips or single documents. Where two set one value, the later wins
    #[arg(required_unless_present = "from_stock", value_name = "MOD")]
    mods: Vec<PathBuf>,
    /// Make the game stock plus exactly these mods, which is how one is updated or removed
    #[arg(long)]
    from_stock: bool,
    /// Print what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let job = cli::progress();
        let mods = Mod::open(&arguments.mods)?;
        let game = Game::open(arguments.game)?;
        let mut edit = if arguments.from_stock {
            game.edit_from_stock()?
        } else {
            game.edit()
        };
        cli::warn(&edit.apply(&mods, &job)?);
        if arguments.dry_run {
            for change in edit.changes(&job) {
                writeln!(out, "{change}")?;
            }
            return cli::fail_on(edit.check(&job).faults());
        }
        let committed = edit.commit(&job)?;
        cli::warn(committed.doubt.as_slice());
        let count = arguments.mods.len();
        let plural = if count == 1 { "" } else { "s" };
        writeln!(out, "{count} mod{plural} applied: {committed}")?;
        Ok(())
    })
}
