//! Applies mods to Enshrouded.

use std::path::PathBuf;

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

fn main() -> std::process::ExitCode {
    cli::run(
        |Arguments {
             game,
             mods,
             dry_run,
         },
         out| {
            let documents = Mod::open(mods)?;
            if documents.is_empty() {
                cli::warn(&["no .json document was found"]);
            }
            let mut edit = Game::open(game)?.edit();
            cli::warn(&edit.apply(&documents, &cli::progress())?);
            if dry_run {
                return Ok(edit
                    .changes(&cli::progress())
                    .iter()
                    .try_for_each(|change| writeln!(out, "{change}"))?);
            }
            Ok(writeln!(
                out,
                "{} documents applied: {}",
                documents.len(),
                edit.commit(&cli::progress())?
            )?)
        },
    )
}
