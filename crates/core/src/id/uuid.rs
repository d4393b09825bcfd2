//! GUIDs as the `uuid` crate has them.

use uuid::Uuid;

use super::Guid;

impl Guid {
    /// The GUID that `name` always gives: a version 5 UUID in the URL namespace.
    ///
    /// Saves hold the GUIDs of a mod's items, so those must never change. Put the mod's own name in
    /// `name`, to keep clear of other mods.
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

/// Both print as the same text.
impl From<Uuid> for Guid {
    fn from(uuid: Uuid) -> Self {
        Self::from_bytes(uuid.to_bytes_le())
    }
}

/// Both print as the same text.
impl From<Guid> for Uuid {
    fn from(guid: Guid) -> Self {
        Self::from_bytes_le(guid.to_bytes())
    }
}
