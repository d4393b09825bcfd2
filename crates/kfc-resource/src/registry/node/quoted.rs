//! Names that are ready to be written as JSON.

const BLOCK_LEN: usize = 48;

/// A name as `"name": `, in a block of fixed length that is quick to copy or compare.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quoted {
    block: [u8; BLOCK_LEN],
    /// 0 if the name is too long or needs escapes.
    len: u8,
}

impl Quoted {
    pub(crate) fn new(name: &str) -> Self {
        let mut block = [0; BLOCK_LEN];
        let len = name.len() + 2;
        let needs_escape = |byte| matches!(byte, 0..b' ' | b'"' | b'\\');
        if len + 2 > BLOCK_LEN || name.bytes().any(needs_escape) {
            return Self { block, len: 0 };
        }
        block[0] = b'"';
        block[1..len - 1].copy_from_slice(name.as_bytes());
        block[len - 1..len + 2].copy_from_slice(b"\": ");
        Self {
            block,
            len: len as u8,
        }
    }

    /// Whether the block holds the name. If not, the name must be handled as any other string.
    #[inline]
    pub(crate) fn is_usable(&self) -> bool {
        self.len != 0
    }

    #[inline]
    pub(crate) fn block(&self) -> &[u8; BLOCK_LEN] {
        &self.block
    }

    /// The length of `"name"`.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len.into()
    }

    /// `"name":`, if the block holds the name.
    #[inline]
    pub(crate) fn with_colon(&self) -> Option<&[u8]> {
        self.is_usable().then(|| &self.block[..=self.len()])
    }
}
