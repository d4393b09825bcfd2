//! Warnings.

mod text;

use std::path::PathBuf;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};

use crate::{BrokenRule, Conflict, TextId};

/// A problem that did not stop the operation, but that the user should know about.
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
        /// The document whose value is replaced, or its mod's id if an earlier patch installed it.
        earlier: PathBuf,
        /// The document whose value is kept.
        later: PathBuf,
        /// The first conflict in detail. [`Edit::conflicts`](crate::Edit::conflicts) lists all of
        /// them.
        first: Box<Conflict>,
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
    /// This resource can be decoded, but encoding it again gives different bytes.
    NotIdentical(ResourceId),
    /// Like [`NotIdentical`](Self::NotIdentical), for too many resources to list.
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
    /// Items of a client have no `UiTextureResource`. Modders report that the game crashes when it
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
        /// Why it was left out.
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
    /// A mod's sound was resampled to the 48,000 Hz that the game needs.
    #[non_exhaustive]
    Resampled {
        /// The WAV file.
        file: PathBuf,
        /// The file's sample rate.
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
    /// This many documents and assets were skipped, because only a client needs them.
    SkippedOnServer(usize),
    /// This mod holds no document, text, texture, sound or content.
    EmptyMod(PathBuf),
    /// Some files of a mod were ignored, although they look as if they were meant to be applied.
    #[non_exhaustive]
    IgnoredFiles {
        /// The first of them.
        first: PathBuf,
        /// How many there are.
        count: usize,
        /// Why they were ignored.
        reason: &'static str,
    },
    /// An item was copied from one that is in a special list of the item registry. The copy is not
    /// added to that list.
    #[non_exhaustive]
    SpecialDonor {
        /// The copy.
        item: Guid,
        /// The list.
        list: &'static str,
    },
    /// A copied recipe's workshop has no place in the crafting menu, so the recipe will not show.
    /// [`Edit::apply`](crate::Edit::apply) reports this as [`Rule::InMenu`](crate::Rule::InMenu).
    #[non_exhaustive]
    NotInMenu {
        /// Its debug name.
        recipe: String,
    },
    /// Items or templates that mods added will be missing from the game, so saves will lose them.
    #[non_exhaustive]
    SavesLose {
        /// The number of items.
        items: usize,
        /// The number of templates.
        templates: usize,
        /// The recorded mods that had added them.
        mods: Vec<String>,
    },
    /// Edits break a rule of the game.
    BrokenRule(Box<BrokenRule>),
    /// The job was cancelled, so the check that gave these warnings is incomplete.
    Cancelled,
    /// A part of a mod's `mod.json` is ignored, for this reason.
    BadManifest(String),
    /// A mod needs another, which is missing or has the wrong version.
    #[non_exhaustive]
    UnmetDependency {
        /// The mod.
        id: String,
        /// The mod that it needs.
        needed: String,
        /// The versions that it accepts.
        version: String,
        /// The version that was found. It is empty if the mod states no version, and `None` if the
        /// mod is missing.
        found: Option<String>,
    },
    /// These mods depend on each other, so they are applied in the order given.
    DependencyCycle(Vec<String>),
    /// A new version of a mod does not accept a recorded setting, which returns to its default.
    #[non_exhaustive]
    SettingReset {
        /// The mod.
        id: String,
        /// The setting.
        key: String,
        /// Why it is not accepted.
        reason: String,
    },
    /// Two mods from different files have this id, so the record cannot tell them apart.
    SameId(String),
    /// This mod multiplies, adds, appends or copies, and may already be installed, because the game
    /// was patched without a record.
    MayBeInstalled(String),
    /// Recorded mods are not in the game after this patch.
    #[non_exhaustive]
    ModsDropped {
        /// The mods.
        ids: Vec<String>,
        /// Whether an update or another tool had removed them already.
        were_gone: bool,
    },
    /// A rebuild from stock reverts resources that no recorded mod had changed.
    #[non_exhaustive]
    UnrecordedChanges {
        /// The first of them.
        first: ResourceId,
        /// Its type and name.
        name: String,
        /// How many there are.
        count: usize,
    },
    /// The game's folder has the mod loader of this name, which removes gamearc's patch when it
    /// rebuilds the archive.
    OtherLoader(&'static str),
    /// A mod's text file has ids that the game has in no language, and that no document uses.
    #[non_exhaustive]
    UnknownTextIds {
        /// The text file.
        file: PathBuf,
        /// The first such id.
        first: TextId,
        /// How many there are.
        count: usize,
    },
}
