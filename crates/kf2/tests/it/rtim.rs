use gamearc_kf2::{Depth, Error, Kind, Rtim};
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

use crate::tim::block;

#[test]
fn writes_literal_bytes_and_needs_its_terminator() {
    let file = Rtim::new(vec![block(320, 256, 2, [1, 2])])
        .to_bytes()
        .unwrap();
    assert_eq!(
        file,
        [
            from_hex("4001000102000100 4001000102000100 01000200"),
            vec![0xff; 16]
        ]
        .concat()
    );
    assert!(matches!(
        Rtim::parse(&[&file[..20], &[0; 16]].concat()),
        Err(Error::BrokenRtim { offset: 20, .. })
    ));
    assert!(matches!(
        Rtim::new(vec![block(1023, 0, 2, [1, 2])]).to_bytes(),
        Err(Error::OutsideVram { .. })
    ));
}

#[test]
fn a_row_does_not_cross_a_piece() {
    let mut file = Rtim::new(vec![block(0, 0, 64, vec![0x0101; 64 * 256])])
        .to_bytes()
        .unwrap();
    assert_eq!(
        file[0x7f8f..0x8001],
        [vec![1], vec![0; 112], vec![1]].concat()
    );
    file[0x7fa0] = 9;
    let mut rtim = Rtim::parse(&file).unwrap();
    assert!(
        rtim.blocks()[0].halfwords() == vec![0x0101; 64 * 256] && rtim.to_bytes().unwrap() == file
    );

    rtim.blocks_mut().insert(0, block(0, 480, 16, 0..16));
    assert_eq!(
        rtim.to_bytes().unwrap()[0x7fbf..0x8001],
        [vec![1], vec![0; 64], vec![1]].concat()
    );
}

#[test]
fn a_header_does_not_cross_a_piece() {
    let file = Rtim::new(vec![
        block(0, 0, 356, vec![0x0101; 356 * 46 - 356]),
        block(0, 99, 344, [0x0101; 344]),
    ]);
    let file = file.to_bytes().unwrap();
    assert_eq!(
        file[0x7ff7..],
        [vec![1], vec![0; 8], vec![0xff; 16]].concat()
    );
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
    let depths: Vec<_> = rtim.pictures().map(gamearc_kf2::Picture::depth).collect();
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
        let rtim = Rtim::new(sizes.into_iter().map(|(width, rows)| block(4, 8, width, 0..width * rows)).collect());
        prop_assert_eq!(Rtim::parse(&rtim.to_bytes().unwrap()).unwrap(), rtim);
    }
}
