use gamearc_media::glb::Document;
use gamearc_media::glb::json::mesh::{Mode, Semantic};
use gamearc_media::glb::json::{Node, Value, deserialize};
use gamearc_samples::testing::from_hex;

/// The JSON and the buffer of a file, whose stated lengths must be right.
fn chunks(file: &[u8]) -> (Value, &[u8]) {
    let word = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap()) as usize;
    assert_eq!(file[..8], *b"glTF\x02\0\0\0");
    assert_eq!(word(8), file.len());
    assert_eq!(file[16..20], *b"JSON");
    let json_end = 20 + word(12);
    assert_eq!(json_end % 4, 0);
    let json = deserialize::from_slice(&file[20..json_end]).unwrap();
    if json_end == file.len() {
        return (json, &[]);
    }
    assert_eq!(file[json_end + 4..][..4], *b"BIN\0");
    assert_eq!(json_end + 8 + word(json_end), file.len());
    (json, &file[json_end + 8..])
}

#[test]
fn a_document_without_data_has_no_buffer() {
    let mut document = Document::new();
    let node = document.root_mut().push(Node::default());
    let file = document.finish(vec![node]).unwrap();
    let (json, buffer) = chunks(&file);
    assert!(buffer.is_empty());
    assert!(json["buffers"].is_null());
    assert_eq!(json["scenes"][0]["nodes"][0], 0);
    assert_eq!(json["scene"], 0);
}

#[test]
fn views_are_aligned_and_hold_literal_bytes() {
    let mut document = Document::new();
    document.texture("odd", b"abcde", None);
    let joints = document.attribute(&[[1_u16, 2, 3, 0x104]]);
    let primitive = document.primitive(Mode::Points, [(Semantic::Joints(0), joints)], &[7]);
    document.mesh("point", vec![primitive]);
    document.values(&[1.0]);
    let file = document.finish(Vec::new()).unwrap();

    let (json, buffer) = chunks(&file);
    assert_eq!(
        buffer,
        from_hex("6162636465000000 0100020003000401 07000000 0000803f")
    );
    let views = &json["bufferViews"];
    assert_eq!(views[0]["byteLength"], 5);
    assert_eq!(views[1]["byteOffset"], 8);
    assert_eq!(views[1]["target"], 34962);
    assert_eq!(views[2]["target"], 34963);
    assert!(views[3]["target"].is_null());
    let primitive = &json["meshes"][0]["primitives"][0];
    assert_eq!(primitive["attributes"]["JOINTS_0"], 0);
    assert_eq!(primitive["indices"], 1);
}

#[test]
fn each_element_has_its_type_and_floats_their_bounds() {
    let mut document = Document::new();
    document.values(&[2.0, -1.0]);
    document.attribute(&[[0.5; 2]]);
    document.attribute(&[[1.0, 5.0, -2.0], [3.0, 4.0, -6.0]]);
    document.attribute(&[[0.25; 4]]);
    document.values(&[[0.0; 16]]);
    document.attribute(&[[0_u16; 4]]);
    let (json, _) = chunks(&document.finish(Vec::new()).unwrap());

    let accessors = &json["accessors"];
    for (index, shape) in ["SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", "VEC4"]
        .into_iter()
        .enumerate()
    {
        assert_eq!(accessors[index]["type"], shape);
    }
    assert_eq!(accessors[4]["componentType"], 5126);
    assert_eq!(accessors[5]["componentType"], 5123);
    assert_eq!(accessors[0]["min"].to_string(), "[-1.0]");
    assert_eq!(accessors[2]["min"].to_string(), "[1.0,4.0,-6.0]");
    assert_eq!(accessors[2]["max"].to_string(), "[3.0,5.0,-2.0]");
}
