//! Reads and changes an installed copy of Enshrouded: its resources, mods, text, textures, sounds
//! and models.
//!
//! ```
//! use gamearc_kfc_game::{Game, Job};
//!
//! #[derive(serde::Deserialize)]
//! #[serde(rename_all = "camelCase")]
//! struct Item<'a> {
//!     debug_name: &'a str,
//!     max_stack_size: u16,
//! }
//!
//! # let folder = gamearc_samples::kfc::temporary_game();
//! # let folder = folder.path();
//! // Read just the fields you want. The struct needs `serde` with its `derive` feature.
//! let game = Game::open(folder)?;
//! let (torch, item) = game.resources::<Item>("keen::ItemInfo")?.next().unwrap()?;
//! assert_eq!((item.debug_name, item.max_stack_size), ("Torch", 20));
//! assert_eq!(game.item_name(torch.guid(), "De_De")?, Some("Fackel"));
//!
//! // Edit. It is committed whole or not at all, and `restore` undoes it.
//! let mut edit = game.edit();
//! edit.set(&torch, "maxStackSize", &999)?;
//! edit.commit(&Job::new())?;
//! assert_eq!(
//!     Game::open(folder)?
//!         .resource(&torch)?
//!         .get("maxStackSize")?
//!         .as_u64()?,
//!     999
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | task | start at |
//! |---|---|
//! | read resources | [`Game::resources`], [`Game::resource`], [`Game::follow`] |
//! | open bytes, or your own readers | [`Game::from_archive`] |
//! | avoid borrowing the game | [`Resource::into_owned`], `Game::shared_textures` |
//! | write resources as JSON | [`Game::unpack`], [`Game::unpack_lines`] |
//! | find what refers to a GUID | [`Game::referrers`]; for many GUIDs, [`Game::references`] |
//! | change them | [`Edit::set`], [`Edit::update_all`], [`Edit::merge`] |
//! | undo, and read back what is edited | [`Edit::checkpoint`], [`Edit::value`], [`Edit::text`] |
//! | add an item or a recipe | [`Edit::copy`], [`Edit::copy_recipe`], [`Guid::from_name`] |
//! | install mods (feature `zip` for zips) | [`Mod`], [`Edit::apply`], [`Game::edit_from_stock`] |
//! | list the installed mods, or remove them all | [`Game::installed`], [`restore`] |
//! | change settings, or reinstall | [`Mod::infos`], [`Mod::set`], [`Mod::installed_in`] |
//! | preview a patch | [`Edit::changes_from_present`], [`Edit::conflicts`], [`Edit::check`] |
//! | show errors in your own interface | [`Error::diagnostics`], [`Warning::diagnostics`] |
//! | keep the edits if a commit fails | [`Edit::try_commit`] |
//! | compare two installs | [`Diff`] |
//! | text | [`Game::text`], [`Game::item_name`], [`Edit::set_text`] |
//! | textures (feature `textures`) | `Game::icon`, `Game::textures`, `Edit::replace_icon` |
//! | reskin a material (feature `encoders`) | `Edit::encode_texture` |
//! | models (glTF with the feature `gltf`) | [`Game::model`], `Game::model_to_glb` |
//! | sound (WAV with the feature `wav`) | [`Game::sound`], [`Edit::replace_sound`] |
//! | export text, textures and sound | `Game::export_assets`, `Game::export_matching_assets` |
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

// The layers, each of which uses only those before it: `store`, `query`, `rules`, `assets`, `patch`
// and `diff`, `mods`, and `front`. The other modules hold types that all of them use.
mod assets;
mod broken_rule;
mod conflict;
mod diagnostic;
mod diff;
mod error;
mod exported;
mod front;
mod mods;
mod patch;
mod query;
mod rules;
mod store;
mod strings;
mod warning;
mod wording;

#[doc(hidden)]
pub use assets::decode::decode_resource;
#[cfg(all(feature = "textures", feature = "wav"))]
pub use assets::filter::{AssetFilter, AssetKind};
#[cfg(feature = "gltf")]
pub use assets::model::gltf::Glb;
pub use assets::model::{Mesh, Model};
pub use assets::sound::Sound;
#[cfg(feature = "textures")]
pub use assets::texture::Texture;
pub use broken_rule::{BrokenRule, Rule};
pub use conflict::{Conflict, ConflictSide};
pub use diagnostic::Diagnostic;
pub use diff::{Change, ChangeKind, Diff, FieldChange};
pub use error::Error;
pub use exported::Exported;
pub use front::{Checkpoint, Edit, Uncommitted};
pub use gamearc_core::{CancelToken, ContentHash, Guid, Image, Job, Report, ResourceId, TypeHash};
pub use gamearc_kfc::{Committed, Doubt, Restored, restore};
pub use gamearc_kfc_resource::{Registry, Value, View};
pub use mods::{
    Dependency, Installed, InstalledMod, Mod, ModInfo, Setting, SettingValue, SourceState,
    saves_at_risk,
};
pub use patch::schema::document_schema;
pub use query::references::{Reference, References};
pub use query::referrers::Referrer;
pub use store::reencode::Reencoded;
pub use store::{Game, OwnedResource, Resource};
pub use strings::{Text, TextId};
pub use warning::Warning;

/// Compiles the example in the README as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
