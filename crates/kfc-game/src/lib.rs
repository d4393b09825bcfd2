//! An installed Enshrouded: its archive and its types together, with mods, diffs, text, textures,
//! sound and models.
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
//! | keep things beside an `Arc<Game>` | [`Resource::into_owned`], `Game::shared_textures` |
//! | write resources as JSON | [`Game::unpack`], [`Game::unpack_lines`] |
//! | find who refers to a GUID | [`Game::referrers`] |
//! | change them | [`Edit::set`], [`Edit::update_all`], [`Edit::merge`] |
//! | add an item or a recipe | [`Edit::copy`], [`Edit::copy_recipe`], [`Guid::from_name`] |
//! | install mods (feature `zip` for zips) | [`Mod`], [`Edit::apply`], [`Game::edit_from_stock`] |
//! | list the installed mods, or take all out | [`Game::installed`], [`restore`] |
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

mod assets;
mod check;
mod commit;
mod diff;
mod edit;
mod encoded;
mod equal;
mod error;
mod exported;
mod follow;
mod game;
mod known;
mod lines;
mod mods;
mod patch;
mod pending;
mod referrers;
mod resource;
mod rules;
mod search;
mod unpack;
mod verify;
mod warning;

#[cfg(all(feature = "textures", feature = "wav"))]
pub use assets::filter::{AssetFilter, AssetKind};
#[cfg(feature = "gltf")]
pub use assets::model::gltf::Glb;
pub use assets::model::{Mesh, Model};
pub use assets::sound::Sound;
pub use assets::text::{Text, TextId};
#[cfg(feature = "textures")]
pub use assets::texture::Texture;
pub use commit::Uncommitted;
pub use diff::{Change, ChangeKind, Diff, FieldChange};
pub use edit::Edit;
pub use error::Error;
pub use exported::Exported;
pub use game::Game;
pub use gamearc_core::{CancelToken, ContentHash, Guid, Image, Job, Report, ResourceId, TypeHash};
pub use gamearc_kfc::{Committed, Doubt, Restored, restore};
pub use gamearc_kfc_resource::{Registry, Value, View};
pub use mods::{Installed, InstalledMod, Mod, saves_at_risk};
pub use referrers::Referrer;
pub use resource::{OwnedResource, Resource};

pub use verify::Reencoded;
pub use warning::Warning;
