use gamearc_kf2::tmd::{Object, Packet, Polygon, Primitive, Variant};
use gamearc_kf2::{Error, SVector, Texture, Tmd, Warning};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

/// The body of a flat triangle: its colour, its normal and its three vertices.
const TRIANGLE: &str = "0a141e20 0000 0000 0100 0200";

fn packet(hex: &str) -> Packet {
    let bytes = from_hex(hex);
    Packet::new(*bytes.first_chunk().unwrap(), &bytes[4..]).unwrap()
}

/// The polygon of a packet, once it has been checked to encode to the same bytes.
fn polygon(hex: &str) -> Polygon {
    let Some(Primitive::Polygon(polygon)) = packet(hex).primitive() else {
        panic!("no polygon")
    };
    assert_eq!(Packet::from(Primitive::Polygon(polygon)), packet(hex));
    polygon
}

fn triangle() -> Object {
    let packets = vec![packet(&format!("04030020 {TRIANGLE}"))];
    Object {
        vertices: vec![SVector::new(1, 2, 3); 3],
        normals: vec![SVector::new(0, 0, -4096)],
        packets,
        scale: 0,
    }
}

/// A packet's mode, flag, `ilen` and `olen`, without the bits for blending and for two sides.
fn describe(packet: &Packet) -> String {
    let [olen, ilen, flag, mode] = packet.header();
    format!("{:02x}/{}/{ilen}/{olen}", mode & !2, flag & !2)
}

#[test]
fn each_form_has_sonys_lengths() {
    let tmd = Tmd::parse(&samples::every_packet()).unwrap();
    let packets = &tmd.objects()[0].packets;
    let found: Vec<_> = packets.iter().map(describe).collect();
    let flat = "20/0/3/4 28/0/4/5 24/0/5/7 2c/0/7/9 20/4/5/6 28/4/7/8";
    let gouraud = "30/0/4/6 38/0/5/8 34/0/6/9 3c/0/8/12 30/4/6/6 38/4/8/8";
    let unlit = "21/1/3/4 29/1/3/5 25/1/6/7 2d/1/7/9 31/1/5/6 39/1/6/8 35/1/8/9 3d/1/10/12";
    let lines = "40/1/2/3 50/1/3/4";
    let sprites = "64/1/3/5 6c/1/2/4 74/1/2/4 7c/1/2/4";
    let unknown = "e1/0/2/1";
    let expected = [flat, gouraud, unlit, lines, sprites, unknown];
    assert_eq!(found.join(" "), expected.join(" "));
    assert_eq!(packets[26].body(), b"unknown!");
    assert!(matches!(
        tmd.verify().warnings(),
        [Warning::ForeignPackets { count: 19, .. }]
    ));
}

#[test]
fn reads_and_writes_literal_polygons() {
    let texture_words = "01020078 03041500 05060000";
    let lit = polygon(&format!(
        "09060034 {texture_words} 0a000100 0b000200 0c000300"
    ));
    assert_eq!(
        lit.texture,
        Some(Texture {
            tsb: 0x15,
            cba: 0x7800
        })
    );
    assert_eq!(lit.corners[2].uv, [5, 6]);
    assert_eq!(lit.corners[2].normal, 12);
    assert_eq!(lit.corners[2].vertex, 3);

    let colours = "10111200 20212200 30313200";
    let unlit = polygon(&format!(
        "09080335 {texture_words} {colours} 0100 0200 0300 0000"
    ));
    assert_eq!(unlit.corners[1].colour, [32, 33, 34]);
    assert_eq!(unlit.corners[1].vertex, 2);
    assert!(unlit.double_sided);

    let too_short = packet("04010020 00000000");
    assert_eq!(too_short.primitive(), None);
}

#[test]
fn reads_and_writes_a_literal_line() {
    let stored = packet("04030150 01020350 04050600 0700 0800");
    let Some(Primitive::Line(line)) = stored.primitive() else {
        panic!("no line")
    };
    assert_eq!(line.vertices, [7, 8]);
    assert_eq!(line.colours[1], [4, 5, 6]);
    assert_eq!(Packet::from(Primitive::Line(line)), stored);
}

#[test]
fn reads_and_writes_a_literal_sprite() {
    let stored = packet("05030164 0200 1500 0304 0078 2000 1000");
    let Some(Primitive::Sprite(sprite)) = stored.primitive() else {
        panic!("no sprite")
    };
    assert_eq!(sprite.vertex, 2);
    assert_eq!(sprite.uv, [3, 4]);
    assert_eq!(sprite.size, [32, 16]);
    assert_eq!(Packet::from(Primitive::Sprite(sprite)), stored);
}

#[test]
fn an_rtmd_has_byte_offsets_and_room_for_240_objects() {
    let rtmd = Tmd::new(vec![triangle()]).with_variant(Variant::Rtmd);
    let mut file = rtmd.to_bytes().unwrap();
    let start = "00000000 12000000 01000000 501a0000 03000000 681a0000 01000000 401a0000 01000000";
    assert_eq!(file[..36], from_hex(start));
    assert_eq!(file[6740..6748], from_hex("0000 0000 0800 1000"));

    // The rarer value of the second word survives a new layout.
    file[4] = 0x10;
    let mut tmd = Tmd::parse(&file).unwrap();
    let object = &mut tmd.objects_mut()[0];
    object.vertices.resize(8193, SVector::default());
    assert_eq!(tmd.to_bytes().unwrap()[4], 0x10);

    let uses_vertex_8192 = packet("04030020 00000020 0000 0000 0000 0020");
    tmd.objects_mut()[0].packets.push(uses_vertex_8192);
    assert!(matches!(
        tmd.to_bytes(),
        Err(Error::TooMany { limit: 8192, .. })
    ));
}

#[test]
fn shadow_tower_groups_bodies_without_headers() {
    let header = "41000000 00000000 01000000";
    let lists = "34000000 03000000 4c000000 01000000 28000000 01000000";
    let group_counts = "0000 0000 0000 0000 0100 0000 0000 0000";
    let body = "0a141e20 0000 0000 0800 1000";
    let vertices = "0100020003000000".repeat(3);
    let normal = "0000000000f00000";
    let file = from_hex(&[header, lists, group_counts, body, &vertices, normal].concat());

    let tmd = Tmd::parse(&file).unwrap();
    assert_eq!(tmd.variant(), Variant::ShadowTower);
    assert_eq!(tmd.objects(), [triangle()]);
    let anew = Tmd::new(vec![triangle()]).with_variant(Variant::ShadowTower);
    assert_eq!(anew.to_bytes().unwrap(), file);
}

#[test]
fn edits_keep_the_layout_and_split_a_shared_list() {
    let entry = "38000000 03000000 38000000 01000000 52000000 01000000 feffffff";
    let vertices = "0100020003000700".repeat(3);
    let file = from_hex(&format!(
        "41000000 00000000 02000000 {entry} {entry} {vertices} eeee 04030020 {TRIANGLE} ff"
    ));
    let mut tmd = Tmd::parse(&file).unwrap();
    assert_eq!(tmd.objects()[1].scale, -2);
    assert_eq!(tmd.objects()[1].vertices[0].spare, 7);

    // The same edit to both objects changes one byte of the list that they share.
    for object in tmd.objects_mut() {
        object.vertices[2].x = 9;
    }
    assert_eq!(
        tmd.to_bytes().unwrap(),
        [&file[..84], &[9], &file[85..]].concat()
    );
    // An edit to one of them gives each a list of its own.
    tmd.objects_mut()[0].vertices[2].x = 10;
    assert_eq!(
        Tmd::parse(&tmd.to_bytes().unwrap()).unwrap().objects(),
        tmd.objects()
    );
    tmd.objects_mut()[1].vertices.pop();
    let error = tmd.to_bytes().unwrap_err().to_string();
    assert!(error.starts_with("object 1: there is no vertex 2"));
}

#[test]
fn objects_that_all_share_one_long_list_are_refused() {
    let entry = [0u32, 7000, 0, 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    let file = [from_hex("41000000 00000000 d0070000"), entry.repeat(2000)].concat();
    assert!(matches!(Tmd::parse(&file), Err(Error::Overlapping { .. })));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_packet_decodes_to_what_it_encodes_to(
        mode in 0x20..0x80u8,
        flag in 0..8u8,
        body in prop::collection::vec(any::<u8>(), 40),
    ) {
        let packet = Packet::new([0, 10, flag, mode], &body).unwrap();
        if let Some(primitive) = packet.primitive() {
            prop_assert_eq!(Packet::from(primitive).primitive(), Some(primitive));
        } else {
            prop_assert!(mode >= 0x40, "every polygon has a known form");
        }
    }
}
