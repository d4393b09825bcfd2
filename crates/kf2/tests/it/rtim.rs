use gamearc_kf2::{Block, Depth, Error, Kind, Picture, Rtim};
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

use crate::tim::block;

const TERMINATOR: [u8; 16] = [0xff; 16];

fn file_of(blocks: &[Block]) -> Result<Vec<u8>, Error> {
    Rtim::new(blocks.to_vec()).to_bytes()
}

#[test]
fn writes_literal_bytes_and_needs_its_terminator() {
    let file = file_of(&[block(320, 256, 2, [1, 2])]).unwrap();
    let record = from_hex("4001000102000100 4001000102000100 01000200");
    assert_eq!(file, [&record[..], &TERMINATOR].concat());

    let unterminated = Rtim::parse(&[&record[..], &[0; 16]].concat());
    assert!(matches!(
        unterminated,
        Err(Error::BrokenRtim { offset: 20, .. })
    ));
    let past_the_edge = file_of(&[block(1023, 0, 2, [1, 2])]);
    assert!(matches!(past_the_edge, Err(Error::OutsideVram { .. })));
}

#[test]
fn a_row_does_not_cross_a_piece() {
    let ones = vec![0x0101; 64 * 256];
    let gap_between_rows = |len| [vec![1], vec![0; len], vec![1]].concat();
    let mut file = file_of(&[block(0, 0, 64, ones.clone())]).unwrap();
    assert_eq!(file[0x7f8f..0x8001], gap_between_rows(112));

    // What a file has in its gap is no data, and is preserved.
    file[0x7fa0] = 9;
    let mut rtim = Rtim::parse(&file).unwrap();
    assert!(rtim.blocks()[0].halfwords() == ones);
    assert!(rtim.to_bytes().unwrap() == file);

    rtim.blocks_mut().insert(0, block(0, 480, 16, 0..16));
    let moved = rtim.to_bytes().unwrap();
    assert_eq!(moved[0x7fbf..0x8001], gap_between_rows(64));
}

#[test]
fn a_header_does_not_cross_a_piece() {
    // These end 8 bytes before the first piece does.
    let blocks = [
        block(0, 0, 356, vec![0x0101; 356 * 45]),
        block(0, 99, 344, [0x0101; 344]),
    ];
    let file = file_of(&blocks).unwrap();
    assert_eq!(file[0x7ff7..], [&[1][..], &[0; 8], &TERMINATOR].concat());
    assert_eq!(Rtim::parse(&file).unwrap().blocks().len(), 2);
}

#[test]
fn pairs_palettes_with_what_follows() {
    let palette = || block(0, 480, 16, 0..16);
    let rtim = Rtim::new(vec![
        palette(),
        block(0, 0, 16, 0..32),
        block(9, 9, 1, [1]),
        palette(),
        palette(),
        block(0, 0, 1, [1]),
    ]);
    let depths: Vec<_> = rtim.pictures().map(Picture::depth).collect();
    assert_eq!(
        depths,
        [
            Depth::Indexed4,
            Depth::Direct16,
            Depth::Direct16,
            Depth::Indexed4
        ]
    );
}

#[test]
fn a_constant_fill_is_no_rtim() {
    for fill in [[0, 0], [1, 0], [1, 1], [0xa5, 0xa5], [0xff, 0xff]] {
        assert_eq!(Kind::detect(&fill.repeat(2049)), None, "{fill:?}");
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn round_trips(sizes in prop::collection::vec((1..=300u16, 1..=100u16), 0..6)) {
        let blocks = sizes.into_iter().map(|(width, rows)| block(4, 8, width, 0..width * rows));
        let rtim = Rtim::new(blocks.collect());
        prop_assert_eq!(Rtim::parse(&rtim.to_bytes().unwrap()).unwrap(), rtim);
    }
}
