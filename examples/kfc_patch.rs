//! Applies mods to Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::{Game, Mod};

/// Applies JSON documents, all or nothing. `kfc_restore` undoes it.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// Documents, or folders of them. Where two set one field, the later wins
    #[arg(required = true, value_name = "MOD")]
    mods: Vec<PathBuf>,
    /// Print what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let job = cli::progress();
        let documents = Mod::open(arguments.mods)?;
        if documents.is_empty() {
            cli::warn(&["no .json document was found"]);
        }
        let mut edit = Game::open(arguments.game)?.edit();
        cli::warn(&edit.apply(&documents, &job)?);
        if arguments.dry_run {
            for change in edit.changes(&job) {
                writeln!(out, "{change}")?;
            }
            return cli::fail_on(edit.check(&job).faults());
        }
        let committed = edit.commit(&job)?;
        cli::warn(committed.doubt.as_slice());
        writeln!(out, "{} documents applied: {committed}", documents.len())?;
        Ok(())
    })
}
