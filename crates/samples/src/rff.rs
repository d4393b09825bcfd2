//! Blood's files.

use gamearc_rff::{Builder, Flags, Version};

use crate::Rng;

/// A script that uses every kind of statement but `#include`, and needs no other file.
pub const SCRIPT: &str = "// Sounds of a made-up mod\r\n%ifdef LOUD\r\ndata \"GONG.SFX\" as kGong = 12001, preload: 255, 0x10000, 0, 5, -1, \"gong\";\r\n\
    %else\r\nresource \"QUIET\\*.RAW\", prelock;\r\n%endif\r\nemit kLast = 12001;\r\n";

/// A sound with its header, a text, and one name under two ids.
pub fn archive(version: Version) -> Vec<u8> {
    let mut builder = Builder::new(version);
    builder
        .add("GONG.RAW", Rng::new(1).bytes(600))
        .unwrap()
        .set_flags(Flags::ENCIPHERED)
        .unwrap();
    builder
        .add(
            "GONG.SFX",
            *b"\x50\0\0\0\0\0\x01\0\0\0\0\0\x05\0\0\0\xff\xff\xff\xffgong\0",
        )
        .unwrap()
        .set_id(12000);
    builder.add("README.TXT", "A made-up archive.\r\n").unwrap();
    for id in [4096, 4097] {
        builder.add("WALK.SEQ", [id as u8; 12]).unwrap().set_id(id);
    }
    builder.finish().unwrap().0
}

/// `count` enciphered entries of 10 kB on average.
pub fn large_archive(count: usize) -> Vec<u8> {
    let (mut builder, mut rng) = (Builder::new(Version::V301), Rng::new(2));
    for number in 0..count {
        let len = 1 + rng.below(20_000);
        builder
            .add(&format!("F{number}.RAW"), rng.bytes(len))
            .unwrap()
            .set_flags(Flags::ENCIPHERED)
            .unwrap();
    }
    builder.finish().unwrap().0
}
