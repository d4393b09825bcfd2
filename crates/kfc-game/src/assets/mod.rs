//! Text, textures, sound and models.
//!
//! Their fields move and are renamed between builds, so every one is found by name through the
//! types.

pub(crate) mod check;
pub(crate) mod decode;
#[cfg(all(feature = "textures", feature = "wav"))]
pub(crate) mod export;
#[cfg(all(feature = "textures", feature = "wav"))]
pub(crate) mod filter;
#[cfg(feature = "encoders")]
pub(crate) mod import;
pub(crate) mod model;
#[cfg(feature = "textures")]
mod picture;
pub(crate) mod replace;
pub(crate) mod sound;
pub(crate) mod text;
#[cfg(feature = "textures")]
pub(crate) mod texture;

use std::borrow::Cow;

use gamearc_core::{ContentHash, ResourceId, fs};
use gamearc_kfc::ContentReader;
use gamearc_kfc_resource::View;

use crate::Error;
use crate::rules::server::is_server;
use crate::store::{Game, NewContent, Workspace};

/// A field that names a content.
pub(crate) struct ContentField {
    /// Leads to the hash itself, so that setting it keeps what a 1.0 reference holds beside it.
    pub(crate) path: String,
    pub(crate) hash: ContentHash,
}

impl ContentField {
    /// The field of `owner` that has one of `names`, which are its names in different builds, the
    /// newest first.
    fn find(owner: View<'_>, names: &[&str]) -> Result<Self, Error> {
        let fields = owner.fields()?;
        let present = names.iter().find(|name| fields.get(name).is_some());
        // If there is none, asking for the newest name gives the error.
        let name = present.or(names.first()).copied().unwrap_or_default();
        let is_reference = owner.field(name)?.fields()?.get("hash").is_some();
        let path = if is_reference {
            format!("{name}.hash")
        } else {
            name.to_owned()
        };
        let hash = owner.get(&path)?.deserialize()?;
        Ok(Self { path, hash })
    }
}

/// The error for a missing asset. On a server it is always [`Error::Server`].
fn absent(game: &Game, on_a_client: impl Into<Error>) -> Error {
    if is_server(game) {
        Error::Server
    } else {
        on_a_client.into()
    }
}

/// The error for using the resource `id` as the kind of asset that `expected` names.
fn wrong_type(game: &Game, id: ResourceId, expected: &'static str) -> Error {
    let hash = id.type_hash();
    let ty = game.registry.by_hash(hash);
    let error = Error::OfType {
        name: ty.map_or_else(|| hash.to_string(), |ty| ty.to_string()),
        cause: Box::new(Error::NotAnAsset(expected)),
    };
    error.in_resource(id)
}

fn open_asset(game: &Game, hash: ContentHash) -> Result<ContentReader<'_>, Error> {
    match game.archive.open_content(&hash) {
        Err(error @ gamearc_kfc::Error::NoSuchContent(_)) => Err(absent(game, error)),
        opened => Ok(opened?),
    }
}

pub(crate) fn read_asset(game: &Game, hash: ContentHash) -> Result<Vec<u8>, Error> {
    open_asset(game, hash)?;
    Ok(game.archive.read_content(&hash)?)
}

/// The bytes of an asset's content, which an earlier edit may have added.
pub(crate) fn read_edited_asset(
    workspace: &Workspace,
    hash: ContentHash,
) -> Result<Cow<'_, [u8]>, Error> {
    Ok(match workspace.pending.content(&hash) {
        Some(NewContent::Memory(bytes)) => Cow::Borrowed(&bytes[..]),
        Some(NewContent::File(path)) => {
            let bytes = fs::read(path)?;
            if ContentHash::of(&bytes) != hash {
                return Err(gamearc_kfc::Error::ChangedOnDisk(path.clone()).into());
            }
            Cow::Owned(bytes)
        }
        None => Cow::Owned(read_asset(&workspace.game, hash)?),
    })
}

/// A resource's `debugName`, which not every build has.
fn debug_name(owner: View<'_>) -> String {
    owner
        .field("debugName")
        .and_then(View::as_bytes)
        .map(|name| String::from_utf8_lossy(name).into_owned())
        .unwrap_or_default()
}
