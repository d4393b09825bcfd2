//! The rounds on any CPU.

use super::{Block, Engine, Stripe, finish_with};

pub(super) const ENGINE: Engine = Engine {
    absorb,
    finish: |lanes, rest, len| finish_with(round, lanes, rest, len),
};

fn round(state: Block, key: Block) -> Block {
    let mut state = state.into();
    aes::hazmat::equiv_inv_cipher_round(&mut state, &key.into());
    state.into()
}

fn absorb(lanes: &mut Stripe, stripes: &[Stripe]) {
    for stripe in stripes {
        for (lane, block) in lanes.iter_mut().zip(stripe) {
            *lane = round(*lane, *block);
        }
    }
}
