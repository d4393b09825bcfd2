//! Bounds on what is read and written.

/// Limits on the depth and size of values. The defaults are far above what real resources need.
///
/// Apply them with [`Registry::with_limits`](super::Registry::with_limits).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) size: usize,
}

impl Limits {
    /// Returns the default limits: 128 levels of nesting, and 256 MiB for a resource that is
    /// written.
    pub fn new() -> Self {
        Self {
            depth: 128,
            size: 256 << 20,
        }
    }

    /// Sets how deeply structs, arrays, optionals and variants may be nested. Each level uses stack
    /// space.
    pub fn depth(self, levels: usize) -> Self {
        Self {
            depth: levels,
            ..self
        }
    }

    /// Sets the maximum size of a resource that is written. It is capped at 2 GiB.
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
