//! Exports a model of Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use gamearc::core::text::wording::counted;
use gamearc::kfc_game::{Game, Guid};

/// Writes a model as binary glTF, with its textures and its skin.
#[derive(clap::Parser)]
struct Arguments {
    /// The client's folder, or any one of its archive's files
    game: PathBuf,
    /// The GUID of an item, as `kfc_items` prints it, or of a `RenderModel`
    guid: Guid,
    /// The `.glb` file to write
    output: PathBuf,
    /// The level of detail; 0 is the most detailed
    #[arg(long, default_value_t = 0, value_name = "N")]
    lod: usize,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let game = Game::open(&arguments.game)?;
        let glb = game.model_to_glb(arguments.guid, arguments.lod)?;
        cli::warn(&glb.warnings);
        let path = arguments.output.display();
        std::fs::write(&arguments.output, glb.bytes)
            .with_context(|| format!("cannot write {path}"))?;

        let model = game.model(arguments.guid)?;
        let meshes = model.meshes(arguments.lod)?;
        let triangles: usize = meshes.iter().map(|mesh| mesh.triangles().len()).sum();
        let triangles = counted(triangles, "triangle");
        writeln!(
            out,
            "{}: {triangles} written to {path}",
            cli::printable(model.name())
        )?;
        for material in model.materials() {
            writeln!(out, "material {}", cli::printable(material))?;
        }
        Ok(())
    })
}
