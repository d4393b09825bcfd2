//! Conversions to and from the `uuid` crate.

use uuid::Uuid;

use super::Guid;

impl Guid {
    /// Derives a GUID from `name`, as a version 5 UUID in the URL namespace. The same name always
    /// gives the same GUID.
    ///
    /// Saved games store the GUIDs of a mod's items, so those must never change. Include the mod's
    /// own name in `name` to avoid collisions with other mods.
    ///
    /// ```
    /// use gamearc_core::Guid;
    ///
    /// let guid = Guid::from_name("big-torch/item");
    /// assert_eq!(guid.to_string(), "db6c0918-cb9d-5413-819c-f9607a472eb6");
    /// ```
    pub fn from_name(name: &str) -> Self {
        Uuid::new_v5(&Uuid::NAMESPACE_URL, name.as_bytes()).into()
    }
}

/// The GUID is displayed as the same text as the UUID.
impl From<Uuid> for Guid {
    fn from(uuid: Uuid) -> Self {
        Self::from_bytes(uuid.to_bytes_le())
    }
}

/// The UUID is displayed as the same text as the GUID.
impl From<Guid> for Uuid {
    fn from(guid: Guid) -> Self {
        Self::from_bytes_le(guid.to_bytes())
    }
}
