//! The two things that only Enshrouded needs: an archive of several files, and mods.

use std::collections::BTreeMap;

use gamearc::kfc_game::{Diagnostic, Error, Game, Mod, Warning};
use gamearc::{Archive, Job, kfc};
use serde::Serialize;

use crate::Result;
use crate::host::File;
use crate::tree::{Branch, Source, Tree};

/// A `.kfc`, and the files beside it that start with the same name.
pub struct Group<'a> {
    index: &'a File,
    companions: Vec<&'a File>,
}

/// Separates the files of each game from all others.
pub fn group(files: &[File]) -> (Vec<Group<'_>>, Vec<&File>) {
    let (mut indexes, mut others): (Vec<_>, Vec<_>) =
        files.iter().partition(|file| file.has_extension("kfc"));
    // `enshrouded_server` must take its files before `enshrouded` does.
    indexes.sort_by_key(|index| std::cmp::Reverse(index.path.len()));

    let mut groups = Vec::new();
    for index in indexes {
        let stem = index.path[..index.path.len() - ".kfc".len()].to_lowercase();
        let belongs = |file: &mut &File| {
            let path = file.path.to_lowercase();
            let rest = path.strip_prefix(&stem);
            rest.is_some_and(|rest| !rest.contains('/'))
        };
        let companions = others.extract_if(.., belongs).collect();
        groups.push(Group { index, companions });
    }
    (groups, others)
}

/// Loads only the index. The library reads from the other files when an entry needs them.
pub fn open(group: &Group<'_>) -> Result<Source> {
    let files = group.companions.iter().chain([&group.index]);
    let size = files.clone().map(|file| file.size).sum();
    let readers = files.map(|&file| (file.name(), file.clone()));
    let archive = kfc::Archive::from_files(readers, kfc::Options::new())?;
    Ok(Source {
        name: group.index.name().to_owned(),
        size,
        is_one_file: false,
        root: Branch::new(Archive::Kfc(archive.into())),
    })
}

#[derive(Default, Serialize)]
pub struct ModPreview {
    game: String,
    mods: Vec<String>,
    /// For each resource: a line that names it, and a line for each field.
    changes: Vec<String>,
    warnings: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
}

pub fn looks_like_mod(files: &[File]) -> bool {
    files.iter().any(|file| {
        // A folder of nothing but textures or sounds is a mod too.
        let is_asset = ["png", "dds", "wav"]
            .iter()
            .any(|kind| file.has_extension(kind));
        is_document(file) || file.has_extension("zip") || (is_asset && file.path.contains('/'))
    })
}

fn is_document(file: &File) -> bool {
    file.has_extension("json") || file.has_extension("jsonc")
}

/// Applies mods in memory to the Enshrouded that was opened last. Nothing is written.
pub fn preview_mod(tree: &Tree, files: &[File]) -> Result<ModPreview> {
    let (name, archive) = last_game(tree).ok_or("To preview a mod, open Enshrouded first.")?;
    let mut preview = ModPreview {
        game: name.to_owned(),
        ..ModPreview::default()
    };
    let result = read_mods(files).and_then(|mods| apply(archive, &mods, &mut preview));
    if let Err(error) = result {
        preview.errors = error.downcast::<Error>()?.diagnostics();
    }
    Ok(preview)
}

fn last_game(tree: &Tree) -> Option<(&str, &kfc::Archive)> {
    let mut sources = tree.sources.iter().rev();
    sources.find_map(|source| match &source.root.archive {
        Archive::Kfc(archive) => Some((source.name.as_str(), &**archive)),
        _ => None,
    })
}

/// Each folder, zip and loose document is a mod of its own, but loose files that include a
/// `mod.json` are one mod.
fn read_mods(files: &[File]) -> Result<Mod> {
    let has_manifest = files.iter().any(|file| file.path == "mod.json");
    let mut mods = Mod::new();
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        let bytes = file.read_all()?;
        if has_manifest {
            folders.entry("mod").or_default().push((&*file.path, bytes));
        } else if let Some((folder, path)) = file.path.split_once('/') {
            folders.entry(folder).or_default().push((path, bytes));
        } else if file.has_extension("zip") {
            mods.add_zip(&file.path, &bytes)?;
        } else if is_document(file) {
            let text = gamearc::core::text::decode(&bytes);
            let text = text.map_err(|cause| format!("{}: {cause}", file.path))?;
            mods.add_text(&file.path, text);
        }
    }
    for (folder, files) in folders {
        mods.add_files(folder, files)?;
    }
    Ok(mods)
}

fn apply(archive: &kfc::Archive, mods: &Mod, preview: &mut ModPreview) -> Result<()> {
    preview.mods = mods.infos().iter().map(|info| info.id.clone()).collect();
    let job = Job::new();
    let mut edit = Game::from_archive(archive.reopen()?)?.edit();
    let mut warnings = edit.apply(mods, &job)?;
    let (faults, more_warnings) = edit.check(&job).into_parts();
    warnings.extend(more_warnings);

    preview.changes = edit.changes(&job).iter().map(ToString::to_string).collect();
    preview.errors = faults.iter().flat_map(Error::diagnostics).collect();
    // `apply` and `check` can both report the same problem.
    for warning in warnings.iter().flat_map(Warning::diagnostics) {
        if !preview.warnings.contains(&warning) {
            preview.warnings.push(warning);
        }
    }
    Ok(())
}
