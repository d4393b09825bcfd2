//! From a reference to its resource.

use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Type, View};

use crate::{Error, Game, Resource};

/// How a resource's type relates to the type that a reference names, closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    Same,
    Subtype,
    /// `SoundContainerResource` for `SoundContainer`.
    StoredForm,
    /// `RenderModel` for `Model`.
    SameLastWord,
    /// `ImpactProgram` for `ImpactDefinition`.
    SharedWord,
    /// The reference names no type, and the resource's is known.
    Any,
    /// The reference names no type, and the resource cannot be decoded.
    Undecodable,
}

pub(crate) fn follow<'g>(
    game: &'g Game,
    reference: View<'_>,
) -> Result<Option<Resource<'g>>, Error> {
    let guid = reference.as_guid()?;
    if guid.is_nil() {
        return Ok(None);
    }
    let mut reference = reference;
    while let Data::Optional(Some(inner)) = reference.data()? {
        reference = inner;
    }
    let target = reference.ty().inner();
    let candidates = game
        .archive
        .index()
        .resources_with_guid(guid)
        .filter_map(|resource| {
            let ty = game.registry.by_hash(resource.id().type_hash());
            Some((kinship(game, ty, target)?, resource.id()))
        });
    match candidates.min_by_key(|(kinship, _)| *kinship) {
        Some((_, id)) => Ok(Some(game.resource(&id)?)),
        None => Ok(None),
    }
}

/// `None` if a reference to `target` cannot mean a resource of `ty`.
fn kinship(game: &Game, ty: Option<Type<'_>>, target: Option<Type<'_>>) -> Option<Kinship> {
    let Some(target) = target else {
        return Some(if ty.is_some() {
            Kinship::Any
        } else {
            Kinship::Undecodable
        });
    };
    let ty = ty?;
    if ty.hash() == target.hash() {
        return Some(Kinship::Same);
    }
    // The reference may be of another game's registry.
    let own_target = game.registry.by_hash(target.hash());
    if own_target.is_some_and(|target| ty.is_a(target)) {
        return Some(Kinship::Subtype);
    }
    if ty.name().strip_suffix("Resource") == Some(target.name()) {
        return Some(Kinship::StoredForm);
    }
    if game.archive.index().bundle(target.hash()).is_some() {
        return None;
    }
    let own_words = words(ty.name());
    let target_words = words(target.name());
    if !own_words.iter().any(|word| target_words.contains(word)) {
        None
    } else if own_words.last() == target_words.last() {
        Some(Kinship::SameLastWord)
    } else {
        Some(Kinship::SharedWord)
    }
}

/// The words of a name in camel case, without `Resource`, which says nothing.
fn words(name: &str) -> Vec<&[u8]> {
    let words = name
        .as_bytes()
        .chunk_by(|_, next| next.is_ascii_lowercase());
    words
        .filter(|word| word.len() > 1 && *word != b"Resource")
        .collect()
}
