//! Blood's files.

use gamearc_rff::{Builder, Flags, Version};

use crate::Rng;

/// A script that uses every kind of statement but `#include`, and needs no other file.
pub const SCRIPT: &str = concat!(
    "// Sounds of a made-up mod\r\n",
    "%ifdef LOUD\r\n",
    "data \"GONG.SFX\" as kGong = 12001, preload: 255, 0x10000, 0, 5, -1, \"gong\";\r\n",
    "%else\r\n",
    "resource \"QUIET\\*.RAW\", prelock;\r\n",
    "%endif\r\n",
    "emit kLast = 12001;\r\n",
);

/// Volume 80, no change of pitch, 22,050 Hz, no loop, and the name of the sample.
pub const GONG_SFX: &[u8] = b"\x50\0\0\0\0\0\x01\0\0\0\0\0\x05\0\0\0\xff\xff\xff\xffgong\0";

/// A sound with its sample, a text, and one name under two ids.
pub fn archive(version: Version) -> Vec<u8> {
    let mut builder = Builder::new(version);
    add_enciphered(&mut builder, "GONG.RAW", Rng::new(1).bytes(600));
    builder.add("GONG.SFX", GONG_SFX).unwrap().set_id(12000);
    builder.add("README.TXT", "A made-up archive.\r\n").unwrap();
    for id in [4096, 4097] {
        builder.add("WALK.SEQ", [id as u8; 12]).unwrap().set_id(id);
    }
    let (bytes, _warnings) = builder.finish().unwrap();
    bytes
}

/// `count` enciphered entries of 10 kB on average.
pub fn large_archive(count: usize) -> Vec<u8> {
    let mut builder = Builder::new(Version::V301);
    let mut rng = Rng::new(2);
    for number in 0..count {
        let len = 1 + rng.below(20_000);
        add_enciphered(&mut builder, &format!("F{number}.RAW"), rng.bytes(len));
    }
    let (bytes, _warnings) = builder.finish().unwrap();
    bytes
}

fn add_enciphered(builder: &mut Builder, name: &str, data: Vec<u8>) {
    let mut entry = builder.add(name, data).unwrap();
    entry.set_flags(Flags::ENCIPHERED).unwrap();
}
