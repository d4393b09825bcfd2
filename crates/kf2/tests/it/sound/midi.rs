use gamearc_kf2::sound::Seq;
use gamearc_kf2::{Error, Kind};
use gamearc_samples::testing::{from_hex, variants};

const HEADER: &str = "70514553 00000001 01e0 07a120 0303";
/// The header's tempo and time signature.
const OPENING: &str = "00 ff5103 07a120  00 ff5804 0303 1808";

fn convert(header: &str, events: &str) -> Result<(Vec<u8>, String), Error> {
    let (midi, warnings) = Seq::parse(&from_hex(&format!("{header} {events}")))?.to_midi()?;
    Ok((midi, variants(&warnings)))
}

fn midi_file(events: &str) -> Vec<u8> {
    let track = from_hex(events);
    let header = from_hex("4d546864 00000006 0000 0001 01e0 4d54726b");
    [header, (track.len() as u32).to_be_bytes().into(), track].concat()
}

#[test]
fn channels_start_as_on_the_console_and_every_status_is_written() {
    let events = "00 c2 09  00 92 3c40  8360 3c00  00 99 3040  00 c9 01  00 94 3000 \
                  05 ff51 0f4240  06 51 ff2f00  8100 2f00  aabb";
    let expected = format!(
        "{OPENING}  00 b2077f  00 c909  00 b9077f \
         00 c209  00 923c40  8360 923c00  00 993040  00 c901  00 943000 \
         05 ff5103 0f4240  06 ff5103 ff2f00  8100 ff2f00"
    );
    let converted = convert(HEADER, events).unwrap();
    assert_eq!(converted, (midi_file(&expected), String::new()));
}

#[test]
fn loops_become_markers_and_dropped_events_leave_their_delays() {
    let expected = midi_file(&format!(
        "{OPENING}  01 ff0609 6c6f6f705374617274  8102 b00a20  04 ff0607 6c6f6f70456e64  00 ff2f00"
    ));
    for count in ["067f", "627f"] {
        let events = format!("01 b0 6314  7f {count}  03 0a20  04 631e  00 ff2f00");
        let converted = convert(HEADER, &events).unwrap();
        assert_eq!(converted, (expected.clone(), String::new()));
    }
    let events = "01 b0 6314  7f 0602  01 0001  01 6305  01 0a20  04 631e  00 ff2f00";
    let (midi, warnings) = convert(HEADER, events).unwrap();
    assert_eq!(midi, expected);
    assert!(
        warnings.contains("DroppedControllers { count: 3 }"),
        "{warnings}"
    );
}

#[test]
fn a_reversed_signature_and_a_missing_time_signature_are_read() {
    let header = "53455170 00000001 01e0 07a120 0000";
    let expected = midi_file("00 ff5103 07a120  00 ff5804 0402 1808  00 ff2f00");
    assert_eq!(convert(header, "00 ff2f00").unwrap().0, expected);
    let file = from_hex(&format!("{header} 00 ff2f00"));
    assert_eq!(Kind::detect(&file), Some(Kind::Seq));
}

#[test]
fn what_midi_cannot_hold_is_refused() {
    for (header, events, message) in [
        ("70514553 00000000 01e0 07a120 0402", "00 ff2f00", "SEP"),
        (
            "70514553 00000001 0000 07a120 0402",
            "00 ff2f00",
            "ticks in a beat",
        ),
        (HEADER, "00 90 3c80 00 ff2f00", "offset 18 is 128"),
        (HEADER, "ffffffffff7f ff2f00", "ticks between two events"),
        (HEADER, "00 90 3c40", "the data ends at"),
    ] {
        let error = convert(header, events).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
