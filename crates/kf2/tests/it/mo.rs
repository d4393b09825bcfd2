use gamearc_kf2::mo::{Animation, Frame, Target};
use gamearc_kf2::tmd::{Corner, Corners, Object, Polygon, Primitive};
use gamearc_kf2::{Error, Mo, SVector, Tmd};
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

/// A frame toward `target`, from the pose that the targets in `start` give.
pub fn frame(duration: u16, target: u16, start: &[u16], reverse: bool) -> Frame {
    Frame {
        duration,
        target,
        journey: start.into(),
        reverse,
    }
}

/// A triangle with these targets and one animation.
pub fn animated(targets: &[[Option<[i16; 3]>; 3]], frames: Vec<Frame>) -> Mo {
    let corners = Corners::Triangle([0, 1, 2].map(|vertex| Corner {
        vertex,
        ..Corner::default()
    }));
    let mut model = Mo::new(Tmd::new(vec![Object {
        vertices: vec![
            SVector::new(0, 0, 0),
            SVector::new(100, 0, 0),
            SVector::new(0, 100, 0),
        ],
        normals: vec![SVector::new(0, 0, -4096)],
        packets: vec![Primitive::Polygon(Polygon::new(corners)).into()],
        scale: 0,
    }]));
    *model.targets_mut() = targets
        .iter()
        .map(|&positions| Target::new(positions).unwrap())
        .collect();
    model.animations_mut().push(Animation { frames });
    model
}

/// A triangle with three random targets, and an animation of up to six random frames.
pub fn any_model() -> impl Strategy<Value = Mo> {
    let position = prop::array::uniform3(-1000..1000i16);
    let target = prop::array::uniform3(prop::option::of(position));
    let targets = prop::array::uniform3(target);

    let duration = prop_oneof![0..3u16, 1..2000u16];
    let start = prop::collection::vec(0..3u16, 0..4);
    let any_frame = (duration, 0..3u16, start, any::<bool>())
        .prop_map(|(duration, target, start, reverse)| frame(duration, target, &start, reverse));
    let frames = prop::collection::vec(any_frame, 1..7);
    (targets, frames).prop_map(|(targets, frames)| animated(&targets, frames))
}

#[test]
fn writes_literal_bytes() {
    let mut model = animated(
        &[[None, None, Some([-1, 0, 7])]],
        vec![frame(4096, 0, &[0], true)],
    );
    let tmd = model.tmd().to_bytes().unwrap();
    let header = "94000000 01000000 3c000000 2c000000 14000000";
    let animations = "18000000 01000000 20000000 0100 0010 0000 0100 0000 0000";
    let targets = "30000000 0200 0080 0200 ffff 0000 0700";
    let tables = from_hex(&format!("{header} {animations} {targets}"));
    assert_eq!(model.to_bytes().unwrap(), [tables, tmd.clone()].concat());
    model.animations_mut().clear();
    assert_eq!(
        model.to_bytes().unwrap(),
        [from_hex("64000000 00000000 0c000000"), tmd].concat()
    );
}

#[test]
fn poses_round_down_from_the_frames_start() {
    let targets = [
        [Some([10, 10, 10]), None, None],
        [Some([0, 0, 13]), Some([0, 0, 0]), None],
    ];
    let model = animated(
        &targets,
        vec![
            frame(0, 0, &[], false),
            frame(3000, 1, &[0, 1, 0], false),
            frame(1000, 0, &[], true),
        ],
    );
    let first = |phase| model.pose(0, phase).unwrap()[0];
    assert_eq!(
        [0, 1, 1500, 3000, 3999, 4000].map(first),
        [[10; 3], [9, 9, 10], [5, 5, 11], [10; 3], [0; 3], [10; 3]]
    );
    assert_eq!(model.pose(0, 0).unwrap()[1..], [[0, 0, 0], [0, 100, 0]]);
}

#[test]
fn what_would_break_the_game_is_not_written() {
    assert!(matches!(
        Target::new([None, Some([i16::MIN, 0, 0])]),
        Err(Error::UnstorableVertex { vertex: 1, .. })
    ));
    let error = animated(&[[None; 3]], vec![frame(4096, 1, &[], false)])
        .to_bytes()
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("animation 0: there is no target 1"),
        "{error}"
    );
}

#[test]
fn an_odd_reverse_field_and_padding_are_preserved() {
    let mut file = animated(&[[None; 3]], vec![frame(4096, 0, &[0], true)])
        .to_bytes()
        .unwrap();
    let reverse_field = 32;
    let padding = 42;
    file[reverse_field] = 7;
    file[padding] = 0xee;
    file.push(5);
    assert_eq!(Mo::parse(&file).unwrap().to_bytes().unwrap(), file);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn round_trips(model in any_model()) {
        let read = Mo::parse(&model.to_bytes().unwrap()).unwrap();
        prop_assert_eq!(read.animations(), model.animations());
        prop_assert_eq!(read.targets(), model.targets());
    }
}
