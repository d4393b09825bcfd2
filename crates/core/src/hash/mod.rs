//! Enshrouded's content hash: four lanes of AES decryption rounds, keyed by the input.

#[cfg(target_arch = "x86_64")]
mod aes_ni;
mod portable;

use std::io;
use std::sync::LazyLock;

use crate::ContentHash;

type Block = [u8; 16];
/// One block for each lane: the state, or 64 bytes of input.
type Stripe = [Block; 4];
const STRIPE_LEN: usize = size_of::<Stripe>();

/// One implementation of the rounds.
#[derive(Debug, Clone, Copy)]
struct Engine {
    absorb: fn(&mut Stripe, &[Stripe]),
    /// Takes the lanes, the remaining input that does not fill a stripe, and the total length.
    finish: fn(Stripe, &[u8], u64) -> Block,
}

static FASTEST: LazyLock<Engine> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    if let Some(engine) = aes_ni::detect() {
        return engine;
    }
    portable::ENGINE
});

/// The end of the hash, over any form of the round. It is inlined so that the engine's CPU features
/// apply to it.
#[inline(always)]
#[expect(
    clippy::inline_always,
    reason = "the round inlines only inside a function that enables AES-NI"
)]
fn finish_with(
    round: impl Fn(Block, Block) -> Block,
    mut lanes: Stripe,
    rest: &[u8],
    len: u64,
) -> Block {
    let (blocks, partial) = rest.as_chunks();
    for (lane, block) in lanes.iter_mut().zip(blocks) {
        *lane = round(*lane, *block);
    }
    if !partial.is_empty() {
        let mut padded = [0; 16];
        padded[..partial.len()].copy_from_slice(partial);
        lanes[3] = round(lanes[3], padded);
    }
    let length =
        (u128::from(len.wrapping_add(1)) << 64 | u128::from(len.wrapping_neg())).to_le_bytes();
    let [a, b, c, d] = lanes;
    let front = round(round(a, length), round(b, length));
    let back = round(round(round(c, length), round(d, length)), length);
    round(round(front, back), length)
}

/// Computes a [`ContentHash`] incrementally. It implements [`io::Write`], for use with
/// [`io::copy`].
///
/// ```
/// use gamearc_core::{ContentHash, ContentHasher};
///
/// let mut hasher = ContentHasher::new();
/// hasher.update(b"two ");
/// hasher.update(b"pieces");
/// assert_eq!(hasher.finish(), ContentHash::of(b"two pieces"));
/// ```
#[derive(Debug, Clone)]
pub struct ContentHasher {
    engine: Engine,
    lanes: Stripe,
    pending: Stripe,
    len: u64,
}

impl ContentHasher {
    /// Creates a hasher with no input. It uses AES-NI if the CPU supports it.
    pub fn new() -> Self {
        Self::with_engine(*FASTEST)
    }

    fn with_engine(engine: Engine) -> Self {
        let lanes =
            std::array::from_fn(|lane| std::array::from_fn(|byte| (16 * lane + byte) as u8));
        Self {
            engine,
            lanes,
            pending: [[0; 16]; 4],
            len: 0,
        }
    }

    fn pending_len(&self) -> usize {
        (self.len % STRIPE_LEN as u64) as usize
    }

    /// Adds `bytes` to the input.
    pub fn update(&mut self, mut bytes: &[u8]) {
        let waiting = self.pending_len();
        self.len += bytes.len() as u64;
        if waiting > 0 {
            let (head, rest) = bytes.split_at(bytes.len().min(STRIPE_LEN - waiting));
            self.pending.as_flattened_mut()[waiting..][..head.len()].copy_from_slice(head);
            if waiting + head.len() < STRIPE_LEN {
                return;
            }
            (self.engine.absorb)(&mut self.lanes, &[self.pending]);
            bytes = rest;
        }
        let (stripes, _) = bytes.as_chunks::<16>().0.as_chunks::<4>();
        (self.engine.absorb)(&mut self.lanes, stripes);
        let rest = &bytes[stripes.len() * STRIPE_LEN..];
        self.pending.as_flattened_mut()[..rest.len()].copy_from_slice(rest);
    }

    /// Returns all 128 bits of the hash of the input so far.
    pub fn digest(&self) -> [u8; 16] {
        (self.engine.finish)(
            self.lanes,
            &self.pending.as_flattened()[..self.pending_len()],
            self.len,
        )
    }

    /// Returns the content hash of the input so far.
    ///
    /// Its size field is the length modulo 2³². Archives do not accept longer contents.
    pub fn finish(&self) -> ContentHash {
        let mut bytes = self.digest();
        bytes[..4].copy_from_slice(&(self.len as u32).to_le_bytes());
        ContentHash::from_bytes(bytes)
    }
}

impl Default for ContentHasher {
    fn default() -> Self {
        Self::new()
    }
}

impl io::Write for ContentHasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl ContentHash {
    /// Computes the hash under which an archive stores `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        let mut hasher = ContentHasher::new();
        hasher.update(bytes);
        hasher.finish()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(gamearc_samples::testing::seeded(256))]

        #[test]
        fn portable_in_pieces_equals_fastest_in_one_go(
            pieces in vec(vec(any::<u8>(), 0..200), 0..6),
        ) {
            let mut portable = ContentHasher::with_engine(portable::ENGINE);
            for piece in &pieces {
                portable.update(piece);
            }
            let mut fastest = ContentHasher::new();
            fastest.update(&pieces.concat());
            prop_assert_eq!(portable.digest(), fastest.digest());
        }
    }
}
