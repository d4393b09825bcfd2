//! Bounds on what is read and written.

/// Bounds on the values of a registry's types, far above those of real resources.
///
/// [`Registry::with_limits`](super::Registry::with_limits) applies them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) size: usize,
}

impl Limits {
    /// Values nest up to 128 deep, and a resource that is written has up to 256 MiB.
    pub fn new() -> Self {
        Self {
            depth: 128,
            size: 256 << 20,
        }
    }

    /// Lets structs, arrays, optionals and variants nest `levels` deep. Each takes stack space.
    pub fn depth(self, levels: usize) -> Self {
        Self {
            depth: levels,
            ..self
        }
    }

    /// Lets a resource that is written have `bytes`, up to 2 GiB.
    pub fn size(self, bytes: usize) -> Self {
        Self {
            size: bytes.min(i32::MAX as usize),
            ..self
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
