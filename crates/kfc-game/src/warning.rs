//! What is worth knowing, and no fault.

use std::fmt;
use std::path::PathBuf;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};

/// Something that is no fault, but worth knowing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A mod overwrites values that an earlier one set. There is one such warning for each pair of
    /// mods.
    #[non_exhaustive]
    Conflict {
        /// The resource of the first such value.
        id: ResourceId,
        /// Its field, with keys for the positions in arrays; empty if one of the documents removes
        /// the resource.
        path: String,
        /// How many values are overwritten in all.
        count: usize,
        /// The next few of them.
        others: Vec<(ResourceId, String)>,
        /// The document that loses, or the id of its mod if an earlier patch installed that.
        earlier: PathBuf,
        /// The document that wins.
        later: PathBuf,
    },
    /// A document removes a resource that does not exist, as when a mod is applied twice.
    #[non_exhaustive]
    NothingToRemove {
        /// The resource.
        id: ResourceId,
        /// The document.
        file: PathBuf,
    },
    /// Resources are of a type that the game's own executable lacks.
    #[non_exhaustive]
    UnknownType {
        /// The type.
        type_hash: TypeHash,
        /// The number of resources.
        count: usize,
    },
    /// This resource decodes, but encodes to other bytes.
    NotIdentical(ResourceId),
    /// So many resources decode, but encode to other bytes, that only the first is given.
    #[non_exhaustive]
    ManyNotIdentical {
        /// The first in stored order.
        first: ResourceId,
        /// How many there are.
        count: usize,
    },
    /// Resources name contents that do not exist.
    #[non_exhaustive]
    MissingContents {
        /// The first such resource.
        id: ResourceId,
        /// Its field that holds the hash.
        path: String,
        /// The content.
        hash: ContentHash,
        /// How many such fields there are in all.
        count: usize,
    },
    /// Items of a client have no `UiTextureResource`. Modders report that the game stops when it
    /// shows one.
    #[non_exhaustive]
    ItemsWithoutIcon {
        /// The first such item.
        first: ResourceId,
        /// How many there are.
        count: usize,
    },
    /// Models do not decode, or have positions outside their bounding box.
    #[non_exhaustive]
    BadModels {
        /// The first in stored order.
        first: ResourceId,
        /// What is wrong with that one.
        reason: String,
        /// How many there are.
        count: usize,
    },
    /// A part of a model is missing from its glTF file.
    #[non_exhaustive]
    LeftOutOfModel {
        /// The part.
        what: String,
        /// Why.
        reason: String,
    },
    /// A picture uses channels that the format of its texture lacks.
    #[non_exhaustive]
    ChannelsDropped {
        /// The resource of the texture.
        id: ResourceId,
        /// Its pixel format.
        format: String,
        /// The channels.
        lost: &'static str,
    },
    /// A mod's sound was brought to the game's 48,000 frames a second.
    #[non_exhaustive]
    Resampled {
        /// The WAV file.
        file: PathBuf,
        /// Its own rate.
        rate: u32,
    },
    /// A file in a mod's `contents` folder is named after a hash that its bytes no longer have.
    #[non_exhaustive]
    ContentRenamed {
        /// The file.
        file: PathBuf,
        /// The hash under which it is stored.
        hash: ContentHash,
    },
    /// This many documents and assets were for a client alone, and a server does without them.
    SkippedOnServer(usize),
    /// This mod holds no document, text, texture, sound or content.
    EmptyMod(PathBuf),
    /// Files of a mod look as if they were meant to apply, and do not.
    #[non_exhaustive]
    IgnoredFiles {
        /// The first of them.
        first: PathBuf,
        /// How many there are.
        count: usize,
        /// Why.
        reason: &'static str,
    },
    /// An item was copied from one that the item registry has in a special list. The copy is not
    /// added to that.
    #[non_exhaustive]
    SpecialDonor {
        /// The copy.
        item: Guid,
        /// The list.
        list: &'static str,
    },
    /// A copied recipe's workshop has no place in the crafting menu, so the recipe will not show.
    #[non_exhaustive]
    NotInMenu {
        /// Its debug name.
        recipe: String,
    },
    /// Items or templates that mods had added are going, and saves lose whatever they hold of them.
    #[non_exhaustive]
    SavesLose {
        /// The number of items.
        items: usize,
        /// The number of templates.
        templates: usize,
    },
}

impl fmt::Display for Warning {
    #[expect(clippy::too_many_lines, reason = "one short arm for each warning")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflict {
                id,
                path,
                count,
                others,
                earlier,
                later,
            } => {
                write!(
                    f,
                    "{} and {} differ on ",
                    earlier.display(),
                    later.display()
                )?;
                if *count > 1 {
                    write!(f, "{count} values, such as ")?;
                }
                write_place(f, *id, path)?;
                for (id, path) in others {
                    f.write_str(", ")?;
                    write_place(f, *id, path)?;
                }
                f.write_str("; the latter wins")
            }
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
                write_others(f, *count)?;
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
            Self::SavesLose { items, templates } => {
                let items = counted(*items, "item");
                let templates = counted(*templates, "template");
                write!(
                    f,
                    "{items} and {templates} that mods had added are removed; saves lose those \
                     items and placed objects for good once they are played, so back them up first"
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
                write_others(f, *count)
            }
            Self::ItemsWithoutIcon { first, count } => {
                let guid = first.guid();
                write!(
                    f,
                    "the item {guid} has no icon (a UiTextureResource with its GUID), and the \
                     game may stop when it shows the item"
                )?;
                write_others(f, *count)
            }
            Self::BadModels {
                first,
                reason,
                count,
            } => {
                write!(f, "model {first}: {reason}")?;
                write_others(f, *count)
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

fn write_place(f: &mut fmt::Formatter<'_>, id: ResourceId, path: &str) -> fmt::Result {
    match path {
        "" => write!(f, "the existence of {id}"),
        _ => write!(f, "`{path}` of {id}"),
    }
}

/// Ends the message about the first of `count` findings.
fn write_others(f: &mut fmt::Formatter<'_>, count: usize) -> fmt::Result {
    match count {
        0 | 1 => Ok(()),
        _ => write!(f, " (and {} more)", count - 1),
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
