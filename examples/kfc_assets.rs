//! Exports Enshrouded's textures, sounds and text.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::core::text::wording::counted;
use gamearc::kfc_game::{AssetFilter, AssetKind, Game};

/// Writes `textures/*.png`, `sounds/*.wav` and `text/<language>.json`. If an asset fails, it is
/// reported and the export continues.
#[derive(clap::Parser)]
struct Arguments {
    /// The client's folder, or any one of its archive's files
    game: PathBuf,
    /// The folder to write into
    dir: PathBuf,
    /// Only assets of these kinds
    #[arg(long, value_delimiter = ',')]
    kind: Vec<Kind>,
    /// Only assets whose debug name, GUID or language matches, ignoring case; `*` and `?` are
    /// wildcards
    #[arg(long, value_name = "GLOB")]
    name: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// All of `ui`, `materials` and `render`
    Textures,
    /// Icons and other pictures of the interface
    Ui,
    /// The images of materials
    Materials,
    /// Render textures
    Render,
    Sounds,
    Text,
}

fn filter(arguments: &Arguments) -> AssetFilter {
    use AssetKind::{MaterialTexture, RenderTexture, Sound, Text, UiTexture};
    let mut filter = AssetFilter::new();
    for kind in &arguments.kind {
        filter = match kind {
            Kind::Textures => filter
                .kind(UiTexture)
                .kind(MaterialTexture)
                .kind(RenderTexture),
            Kind::Ui => filter.kind(UiTexture),
            Kind::Materials => filter.kind(MaterialTexture),
            Kind::Render => filter.kind(RenderTexture),
            Kind::Sounds => filter.kind(Sound),
            Kind::Text => filter.kind(Text),
        };
    }
    for name in &arguments.name {
        filter = filter.name(name);
    }
    filter
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let game = Game::open(&arguments.game)?;
        let dir = &arguments.dir;
        let exported = game.export_matching_assets(dir, &filter(&arguments), &cli::progress())?;
        writeln!(
            out,
            "{} written to {}",
            counted(exported.written, "file"),
            dir.display()
        )?;
        cli::fail_on(&exported.faults)
    })
}
