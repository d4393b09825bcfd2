//! The warnings' messages.

use std::fmt;

use super::Warning;
use crate::wording::{and_more, counted, the_mods};

impl fmt::Display for Warning {
    #[expect(clippy::too_many_lines, reason = "one short arm for each warning")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict { first, count, .. } => write!(f, "{first}{}", and_more(*count)),
            Self::BrokenRule(broken) => broken.fmt(f),
            Self::Cancelled => f.write_str("the check was cancelled, and is incomplete"),
            Self::BadManifest(reason) => write!(f, "{reason}; this is ignored"),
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
                    Some("") => f.write_str(", but that gives no version"),
                    Some(found) => write!(f, ", but that has version {found}"),
                    None => f.write_str(", which is not installed"),
                }
            }
            Self::DependencyCycle(ids) => write!(
                f,
                "{} depend on each other in a cycle, so they are applied in the order given",
                the_mods(ids)
            ),
            Self::SettingReset { reason, .. } => {
                write!(f, "a recorded setting was reset, because {reason}")
            }
            Self::SameId(id) => write!(
                f,
                "two mods have the same id `{id}`, so the record cannot tell them apart; give each \
                 its own `id` in mod.json"
            ),
            Self::MayBeInstalled(id) => write!(
                f,
                "the game has been patched and has no record of its mods, so `{id}` may be \
                 installed already, and would then multiply or add a second time; a rebuild from \
                 stock is safe"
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
                "an update or another tool has removed {}, which this patch does not install \
                 again, and drops from the record",
                the_mods(ids)
            ),
            Self::UnrecordedChanges { name, count, .. } => write!(
                f,
                "this rebuild from stock reverts {} that no recorded mod had changed, such as \
                 {name}",
                counted(*count, "resource")
            ),
            Self::OtherLoader(name) => write!(
                f,
                "the mod loader {name} is in the game's folder; it rebuilds the archive from the \
                 backup when the game next starts, which removes this patch. To keep both, run its \
                 patcher first, and then disable it"
            ),
            Self::UnknownTextIds { file, first, count } => write!(
                f,
                "{}: the game has no text with the id {first}, so it will not show{}",
                file.display(),
                and_more(*count)
            ),
            Self::SkippedOnServer(count) => {
                write!(
                    f,
                    "this is a server, so what only a client has was skipped: {count} in all"
                )
            }
            Self::EmptyMod(path) => write!(
                f,
                "{}: no .json document or asset was found",
                path.display()
            ),
            Self::IgnoredFiles {
                first,
                count,
                reason,
            } => {
                write!(f, "{}", first.display())?;
                f.write_str(&and_more(*count))?;
                write!(f, " was ignored: {reason}")
            }
            Self::SpecialDonor { item, list } => {
                write!(
                    f,
                    "the item {item} is a copy of one of the registry's `{list}`, and may not \
                     work without being listed there"
                )
            }
            Self::NotInMenu { recipe } => {
                write!(
                    f,
                    "the recipe {recipe} will not show, as its workshop is not in the crafting \
                     menu"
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
                let items = counted(*items, "item");
                let templates = counted(*templates, "template");
                write!(
                    f,
                    "{items} and {templates} that {mods} had added will be missing; saves lose \
                     those items and placed objects for good once they are played, so back them \
                     up first"
                )
            }
            Self::NothingToRemove { id, file } => {
                write!(f, "{}: there is no resource {id} to remove", file.display())
            }
            Self::UnknownType { type_hash, count } => {
                write!(f, "{count} resources are of the unknown type {type_hash}")
            }
            Self::NotIdentical(id) => {
                write!(f, "resource {id} decodes, but encodes to other bytes")
            }
            Self::ManyNotIdentical { first, count } => {
                write!(
                    f,
                    "{count} resources decode, but encode to other bytes; the first is {first}"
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
                    "resource {id}: `{path}` names the content {hash}, which does not exist"
                )?;
                f.write_str(&and_more(*count))
            }
            Self::ItemsWithoutIcon { first, count } => {
                let guid = first.guid();
                write!(
                    f,
                    "the item {guid} has no icon (a UiTextureResource with its GUID), and the \
                     game may stop when it shows the item"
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
                    "resource {id}: {format} cannot hold the picture's {lost}"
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
                "{} was edited, so it is stored as {hash}; resources that refer to it need that \
                 hash",
                file.display()
            ),
        }
    }
}
