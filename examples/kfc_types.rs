//! Shows Enshrouded's types.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::{Game, document_schema};
use gamearc::kfc_resource::Registry;

/// Prints the game's types as JSON, or the fields of one.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// A qualified name, a short name or a hash
    #[arg(value_name = "TYPE")]
    name: Option<String>,
    /// Print a JSON Schema for a mod's documents of that type
    #[arg(long, requires = "name")]
    schema: bool,
    /// Print Rust structs for serde, for that type and all that it contains
    #[arg(long, requires = "name", conflicts_with = "schema")]
    rust: bool,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let game = arguments.game;
        // An executable or a JSON file of types needs no archive beside it.
        let registry = match Game::open(&game) {
            Ok(game) => game.registry().clone(),
            Err(cause) if game.is_file() => Registry::open(&game).map_err(|_| cause)?,
            Err(cause) => return Err(cause.into()),
        };
        let Some(name) = arguments.name else {
            return Ok(writeln!(out, "{}", registry.to_json())?);
        };
        let ty = registry.find(&name)?;
        if arguments.rust {
            return Ok(write!(out, "{}", registry.to_rust(&[&name])?)?);
        }
        if arguments.schema {
            return Ok(writeln!(out, "{}", document_schema(ty))?);
        }
        let inner = ty
            .inner()
            .map(|inner| format!(" of {inner}"))
            .unwrap_or_default();
        writeln!(
            out,
            "{ty}\t{}{inner}\t{} bytes\thash {}",
            ty.kind(),
            ty.def().size,
            ty.hash()
        )?;
        for field in ty.fields() {
            writeln!(out, "{}\t{}\t{}", field.offset, field.name, field.ty)?;
        }
        for value in &ty.resolved().def().values {
            writeln!(out, "{}\t{}", value.value.cast_signed(), value.name)?;
        }
        Ok(())
    })
}
