//! The rounds as `AESDEC` instructions.

use std::arch::x86_64::{__m128i, _mm_aesdec_si128};

use zerocopy::transmute;

use super::{Block, Engine, Stripe, finish_with};

#[expect(unsafe_code, reason = "CPU intrinsics")]
pub(super) fn detect() -> Option<Engine> {
    is_x86_feature_detected!("aes").then_some(Engine {
        // SAFETY: the function needs AES-NI alone, and this engine is handed out only where the CPU
        // has it.
        absorb: |lanes, stripes| unsafe { absorb(lanes, stripes) },
        // SAFETY: as above.
        finish: |lanes, rest, len| unsafe { finish(lanes, rest, len) },
    })
}

#[target_feature(enable = "aes")]
fn absorb(lanes: &mut Stripe, stripes: &[Stripe]) {
    let mut state: [__m128i; 4] = transmute!(*lanes);
    for stripe in stripes {
        for (lane, block) in state.iter_mut().zip(stripe) {
            *lane = _mm_aesdec_si128(*lane, transmute!(*block));
        }
    }
    *lanes = transmute!(state);
}

#[target_feature(enable = "aes")]
fn finish(lanes: Stripe, rest: &[u8], len: u64) -> Block {
    let round =
        |state: Block, key: Block| transmute!(_mm_aesdec_si128(transmute!(state), transmute!(key)));
    finish_with(round, lanes, rest, len)
}
