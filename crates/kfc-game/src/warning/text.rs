//! The warnings' messages.

use std::fmt;

use gamearc_core::text::wording::{and_more, counted};

use super::Warning;
use crate::wording::the_mods;

impl fmt::Display for Warning {
    #[expect(clippy::too_many_lines, reason = "one short arm for each warning")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict { first, count, .. } => write!(f, "{first}{}", and_more(*count)),
            Self::BrokenRule(broken) => broken.fmt(f),
            Self::Cancelled => {
                f.write_str("the check was cancelled, so its results are incomplete")
            }
            Self::BadManifest(reason) => {
                write!(f, "{reason}; this part of the manifest is ignored")
            }
            Self::UnmetDependency {
                id,
                needed,
                version,
                found,
            } => {
                write!(f, "the mod `{id}` needs the mod `{needed}`")?;
                if version != "*" {
                    write!(f, " in version {version}")?;
                }
                match found.as_deref() {
                    Some("") => f.write_str(", but that mod does not state its version"),
                    Some(found) => write!(f, ", but found version {found}"),
                    None => f.write_str(", which is not installed"),
                }
            }
            Self::DependencyCycle(ids) => write!(
                f,
                "{} depend on each other in a cycle, so they are applied in the order given",
                the_mods(ids)
            ),
            Self::SettingReset { reason, .. } => {
                write!(
                    f,
                    "a saved setting was reset to its default, because {reason}"
                )
            }
            Self::SameId(id) => write!(
                f,
                "two mods have the same id `{id}`, so the list of installed mods cannot tell them \
                 apart; give each its own `id` in mod.json"
            ),
            Self::MayBeInstalled(id) => write!(
                f,
                "the game has been patched but has no list of installed mods, so `{id}` may \
                 already be installed, and its changes would then be applied twice; rebuild from \
                 stock to be sure"
            ),
            Self::ModsDropped {
                ids,
                were_gone: false,
            } => {
                write!(f, "this rebuild from stock removes {}", the_mods(ids))
            }
            Self::ModsDropped {
                ids,
                were_gone: true,
            } => write!(
                f,
                "a game update or another tool has removed {}, which this patch does not \
                 reinstall; the list of installed mods is updated accordingly",
                the_mods(ids)
            ),
            Self::UnrecordedChanges { name, count, .. } => write!(
                f,
                "this rebuild from stock reverts changes to {} that did not come from an installed \
                 mod, such as {name}",
                counted(*count, "resource")
            ),
            Self::OtherLoader(name) => write!(
                f,
                "the mod loader {name} is in the game's folder. The next time the game starts, it \
                 will rebuild the archive from the backup, which removes this patch. To keep both, \
                 run its patcher first and then disable it"
            ),
            Self::UnknownTextIds { file, first, count } => write!(
                f,
                "{}: the game has no text with the id {first}, so this string will not be shown{}",
                file.display(),
                and_more(*count)
            ),
            Self::SkippedOnServer(count) => {
                write!(
                    f,
                    "skipped {} that a dedicated server does not need",
                    counted(*count, "change")
                )
            }
            Self::EmptyMod(path) => write!(
                f,
                "{}: the mod is empty; it has no JSON documents and no assets",
                path.display()
            ),
            Self::IgnoredFiles {
                first,
                count,
                reason,
            } => {
                write!(f, "ignored {}", first.display())?;
                f.write_str(&and_more(*count))?;
                write!(f, ": {reason}")
            }
            Self::SpecialDonor { item, list } => {
                write!(
                    f,
                    "the item {item} is a copy of an item in the registry's list `{list}`; the \
                     copy was not added to that list, and may not work without it"
                )
            }
            Self::NotInMenu { recipe } => {
                write!(
                    f,
                    "the recipe {recipe} will not be shown, because its workshop is not in the \
                     crafting menu"
                )
            }
            Self::SavesLose {
                items,
                templates,
                mods,
            } => {
                let mods = if mods.is_empty() {
                    "mods".to_owned()
                } else {
                    the_mods(mods)
                };
                let lost = items_and_templates(*items, *templates);
                write!(
                    f,
                    "{lost} that {mods} added will be missing from the game; a save permanently \
                     loses such items and placed objects when it is played, so back up your saves \
                     first"
                )
            }
            Self::NothingToRemove { id, file } => {
                write!(f, "{}: there is no resource {id} to remove", file.display())
            }
            Self::UnknownType { type_hash, count } => {
                write!(
                    f,
                    "the unknown type {type_hash} is used by {}",
                    counted(*count, "resource")
                )
            }
            Self::NotIdentical(id) => {
                write!(
                    f,
                    "resource {id} can be decoded, but encoding it again gives different bytes"
                )
            }
            Self::ManyNotIdentical { first, count } => {
                write!(
                    f,
                    "{count} resources can be decoded, but encoding them again gives different \
                     bytes; the first is {first}"
                )
            }
            Self::MissingContents {
                id,
                path,
                hash,
                count,
            } => {
                write!(
                    f,
                    "resource {id}: `{path}` refers to the content {hash}, which does not exist"
                )?;
                f.write_str(&and_more(*count))
            }
            Self::ItemsWithoutIcon { first, count } => {
                let guid = first.guid();
                write!(
                    f,
                    "the item {guid} has no icon (a UiTextureResource with the same GUID), and the \
                     game may crash when it shows the item"
                )?;
                f.write_str(&and_more(*count))
            }
            Self::BadModels {
                first,
                reason,
                count,
            } => {
                write!(f, "model {first}: {reason}")?;
                f.write_str(&and_more(*count))
            }
            Self::LeftOutOfModel { what, reason } => write!(f, "left out {what}: {reason}"),
            Self::ChannelsDropped { id, format, lost } => {
                write!(
                    f,
                    "resource {id}: the format {format} cannot store the picture's {lost}"
                )
            }
            Self::Resampled { file, rate } => {
                write!(
                    f,
                    "{} was resampled from {rate} to 48000 Hz",
                    file.display()
                )
            }
            Self::ContentRenamed { file, hash } => write!(
                f,
                "{} no longer matches the hash in its name, so it is stored as {hash}; update the \
                 resources that refer to it",
                file.display()
            ),
        }
    }
}

/// Counts both, but leaves out a count of zero.
fn items_and_templates(item_count: usize, template_count: usize) -> String {
    let items = counted(item_count, "item");
    let templates = counted(template_count, "template");
    match (item_count, template_count) {
        (_, 0) => items,
        (0, _) => templates,
        _ => format!("{items} and {templates}"),
    }
}
