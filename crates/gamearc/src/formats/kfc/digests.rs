//! How a folder's record knows the entries of a KFC archive.

use gamearc_kfc::{Archive, ContentHash, Resource, ResourceId};

use crate::record::Digest;

pub(super) fn resource(id: ResourceId, bytes: &[u8]) -> Digest {
    named_resource(&id.to_string(), bytes)
}

/// Like [`resource`], for a caller that has the id as text already.
pub(super) fn named_resource(id: &str, bytes: &[u8]) -> Digest {
    Digest::of(id, bytes)
}

/// Identifies a resource that was not read by its offset. A patch appends what it changes, so a
/// resource at the same offset is unchanged.
pub(super) fn unread_resource(archive: &Archive, resource: Resource) -> Digest {
    let size = archive.index().size_of(resource).least();
    let place = [resource.offset().to_le_bytes(), size.to_le_bytes()];
    Digest::of(format!("place of {}", resource.id()), place.as_flattened())
}

pub(super) fn content(hash: ContentHash) -> Digest {
    Digest::of("content", &hash.to_bytes())
}
