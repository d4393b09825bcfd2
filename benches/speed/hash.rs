//! The content hash, beside the bare instructions that it is made of.

use crate::ratios::Ratios;

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "CPU intrinsics")]
pub fn content_hash(ratios: &mut Ratios) {
    use std::arch::x86_64::{__m128i, _mm_aesdec_si128, _mm_setzero_si128};
    use std::hint::black_box;

    use crate::ratios::{Target, timed};

    #[target_feature(enable = "aes")]
    fn bare_loop(data: &[u8]) -> [__m128i; 4] {
        let mut lanes = [_mm_setzero_si128(); 4];
        let (blocks, _) = data.as_chunks::<16>();
        let (rounds, _) = blocks.as_chunks::<4>();
        for blocks in rounds {
            for (lane, block) in lanes.iter_mut().zip(blocks) {
                *lane = _mm_aesdec_si128(*lane, zerocopy::transmute!(*block));
            }
        }
        lanes
    }

    if is_x86_feature_detected!("aes") {
        let data = gamearc_samples::Rng::new(1).bytes(256 << 10);
        // SAFETY: the CPU has AES-NI, which is all that the function needs.
        let baseline = || timed(|| unsafe { bare_loop(black_box(&data)) });
        ratios.compare(
            "content hash, 256 KiB",
            Target::AsFast(0.9),
            baseline,
            || timed(|| gamearc::core::ContentHash::of(black_box(&data))),
        );
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub fn content_hash(_: &mut Ratios) {
    eprintln!("the content hash's baseline needs x86-64");
}
