//! Lists the mods that are installed in Enshrouded, or describes a mod.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use cli::printable;
use gamearc::kfc_game::{Game, Installed, InstalledMod, Mod, ModInfo, SourceState};

/// Prints the id and version of each installed mod, in the order in which they were applied, with
/// its chosen settings and whether its files have changed.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    #[arg(required_unless_present = "show", conflicts_with = "show")]
    game: Option<PathBuf>,
    /// Print the id, version, dependencies and settings of the mods in this folder or zip
    #[arg(long, value_name = "MOD")]
    show: Option<PathBuf>,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game, show }, out| {
        let Some(game) = game else {
            for info in Mod::open(show)?.infos() {
                print_info(out, info)?;
            }
            return Ok(());
        };
        let game = Game::open(game)?;
        match game.installed()? {
            Installed::Mods(mods) if mods.is_empty() => writeln!(out, "no mods are installed")?,
            Installed::Mods(mods) => {
                for installed in &mods {
                    print_installed(out, installed)?;
                }
            }
            Installed::Replaced(mods) => {
                let ids: Vec<_> = mods.into_iter().map(|installed| installed.id).collect();
                writeln!(
                    out,
                    "a game update or another tool has replaced the archive since these mods were \
                     installed: {}\nRun `kfc_patch GAME --again` to install them again",
                    printable(&ids.join(", "))
                )?;
            }
            _ => writeln!(out, "the game has been patched, but no mods are recorded")?,
        }
        cli::warn(game.lost_additions()?.as_slice());
        Ok(())
    })
}

fn print_installed(out: &mut dyn Write, installed: &InstalledMod) -> io::Result<()> {
    let version = installed.version.as_deref().unwrap_or_default();
    write!(out, "{}\t{}", printable(&installed.id), printable(version))?;
    if !installed.is_confirmed {
        write!(
            out,
            "\tunconfirmed: another tool has changed the game since, and may have undone it"
        )?;
    }
    writeln!(out)?;
    for (key, value) in &installed.settings {
        detail(out, &format!("{key} = {value}"))?;
    }
    let source = installed.source.clone().unwrap_or_default();
    match installed.source_state() {
        SourceState::Changed => detail(
            out,
            &format!("its files have changed: {}", source.display()),
        ),
        SourceState::Missing => {
            detail(out, &format!("its files are missing: {}", source.display()))
        }
        _ => Ok(()),
    }
}

fn print_info(out: &mut dyn Write, info: &ModInfo) -> io::Result<()> {
    let version = info.version.as_deref().unwrap_or_default();
    writeln!(out, "{}\t{}", printable(&info.id), printable(version))?;
    for text in [&info.name, &info.description].into_iter().flatten() {
        detail(out, text)?;
    }
    for dependency in &info.dependencies {
        let verb = if dependency.is_optional {
            "can use"
        } else {
            "needs"
        };
        detail(
            out,
            &format!("{verb} {} {}", dependency.id, dependency.version),
        )?;
    }
    for setting in &info.settings {
        let mut line = format!(
            "{} = {} ({})",
            setting.key,
            setting.default,
            setting.allowed()
        );
        for text in [&setting.label, &setting.description].into_iter().flatten() {
            line = format!("{line}; {text}");
        }
        detail(out, &line)?;
    }
    for (key, fault) in &info.malformed_settings {
        detail(out, &format!("{key} is malformed: {fault}"))?;
    }
    Ok(())
}

/// Prints an indented line about the mod above it.
fn detail(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, "  {}", printable(text))
}
