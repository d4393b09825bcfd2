use gamearc_kf2::mix::{Archive, Builder, Entry, Layout};
use gamearc_kf2::{Error, Kind, Warning, t};
use gamearc_samples::kf2 as samples;
use gamearc_samples::testing::{from_hex, seeded};
use proptest::prelude::*;

/// Builds the MIX again from nothing but what its accessors give.
pub fn repack(mix: &Archive<impl AsRef<[u8]>>) -> Vec<u8> {
    let mut builder = Builder::new(mix.layout());
    for entry in mix.entries() {
        let index = builder.push(entry.bytes());
        builder.set_padding(index, entry.padding()).unwrap();
    }
    builder
        .set_trailing(mix.trailing())
        .set_checksum(mix.has_checksum());
    builder.finish().unwrap().0
}

/// The kinds of the members, once the MIX has been checked to rewrite exactly.
fn kinds(file: &[u8]) -> String {
    let mix = Archive::parse(file).unwrap();
    assert!(repack(&mix) == file);
    assert!(mix.clone().edit().finish().unwrap().0 == file);
    let kinds: Vec<_> = mix
        .entries()
        .map(|entry| entry.kind().to_string())
        .collect();
    kinds.join(",")
}

/// The payload as a whole T entry, with padding and checksum.
fn as_entry(payload: Vec<u8>) -> Vec<u8> {
    let mut builder = t::Builder::new();
    builder.push(payload);
    builder.finish().unwrap().0.split_off(t::SECTOR)
}

#[test]
fn sized_members_end_at_padding_and_not_at_an_empty_one() {
    let file = from_hex("02000000 6162 00000000 01000000 63 0000000000000000 00");
    assert_eq!(kinds(&file), "raw,empty,raw");
    assert_eq!(Archive::parse(&file).unwrap().trailing(), [0; 9]);
    let error = Archive::parse_as(&file[..14], Layout::Sized).unwrap_err();
    assert!(
        error.to_string().contains("needs 1 byte at offset 14"),
        "{error}"
    );
}

#[test]
fn a_first_member_of_16_bytes_is_no_picture() {
    let zeros = "00".repeat(16);
    let file = from_hex(&format!("10000000 {zeros} 04000000 61626364"));
    assert_eq!(kinds(&file), "raw,raw");
}

#[test]
fn a_whole_entry_keeps_a_valid_checksum_through_edits() {
    let mut entry = as_entry(samples::sized_mix());
    assert_eq!(kinds(&entry), "raw,TIM,model pack,raw");
    let mut builder = Archive::parse(&entry).unwrap().edit();
    builder.set(0, vec![0xee; 3000]).unwrap();
    let grown = Archive::parse(builder.finish().unwrap().0).unwrap();
    assert!(grown.has_checksum());
    assert_eq!(grown.entries().len(), 4);

    // A checksum that an edit in place has made wrong is still no member.
    entry[10] ^= 1;
    assert_eq!(kinds(&entry), "raw,TIM,model pack,raw");
}

#[test]
fn sizeless_members_are_measured_and_never_searched_for() {
    assert_eq!(kinds(&samples::sizeless_mix()), "TIM,VH,VB,SEQ,SEQ");
    let all = [
        samples::seq(),
        vec![0],
        samples::rtmd(),
        samples::mo(),
        samples::rtim(),
        vec![0; 6],
        samples::tmd(),
    ];
    assert_eq!(kinds(&as_entry(all.concat())), "SEQ,RTMD,MO,RTIM,TMD");
    let with_junk = [samples::tim(), b"junk".to_vec(), samples::tim()].concat();
    assert_eq!(kinds(&with_junk), "TIM,raw");
    assert_eq!(kinds(&[samples::vh(), vec![0; 8000]].concat()), "VH");
}

#[test]
fn moving_a_sizeless_member_is_warned_of() {
    let mut builder = Archive::parse(samples::sizeless_mix()).unwrap().edit();
    builder.set(0, samples::seq()).unwrap();
    let (file, warnings) = builder.finish().unwrap();
    assert!(
        matches!(*warnings, [Warning::MemberMoved { index: 1, new, .. }] if new % 4 == 0),
        "{warnings:?}"
    );
    assert_eq!(kinds(&file), "SEQ,VH,VB,SEQ,SEQ");
}

#[test]
fn a_pack_counts_its_placeholders() {
    let pack = samples::model_pack();
    let header = from_hex("0300 0000");
    let placeholder = from_hex("04000000");
    assert_eq!(
        pack,
        [header, samples::mo(), placeholder, samples::static_mo()].concat()
    );
    assert_eq!(kinds(&pack), "MO,empty,MO");
    assert_eq!(Kind::detect(&pack[..200]), Some(Kind::ModelPack));
    let mut builder = Archive::parse(pack).unwrap().edit();
    builder.set(1, as_entry(samples::mo())).unwrap();
    assert!(matches!(
        builder.finish().unwrap_err().innermost(),
        Error::WrongLength { .. }
    ));
}

#[derive(Debug, Clone, Copy)]
enum Edit {
    Push { choice: usize },
    Set { index: usize, choice: usize },
}

fn any_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        (0..4usize).prop_map(|choice| Edit::Push { choice }),
        (0..5usize, 0..4usize).prop_map(|(index, choice)| Edit::Set { index, choice }),
    ]
}

/// Four members that a MIX of this layout can hold.
fn choices(layout: Layout) -> [Vec<u8>; 4] {
    match layout {
        Layout::Sized => [vec![], vec![0; 5], b"odd".to_vec(), samples::seq()],
        Layout::Sizeless => [
            samples::seq(),
            samples::mo(),
            samples::tmd(),
            samples::rtmd(),
        ],
        _ => [vec![], samples::mo(), samples::static_mo(), vec![]],
    }
}

/// Makes each edit to a MIX and to a list, and compares the two after each.
fn check_edits(layout: Layout, edits: &[Edit]) {
    let choices = choices(layout);
    let (mut file, _) = Builder::new(layout).finish().unwrap();
    let mut list = Vec::<&[u8]>::new();
    for &edit in edits {
        let mut builder = Archive::parse_as(file, layout).unwrap().edit();
        match edit {
            Edit::Push { choice } => {
                assert_eq!(builder.push(choices[choice].clone()), list.len());
                list.push(&choices[choice]);
            }
            Edit::Set { index, choice } => {
                let result = builder.set(index, choices[choice].clone());
                assert_eq!(result.is_ok(), index < list.len());
                if let Some(member) = list.get_mut(index) {
                    *member = &choices[choice];
                }
            }
        }
        file = builder.finish().unwrap().0;
        // Empty members at the end of a sized MIX read back as padding.
        while layout == Layout::Sized && list.last().is_some_and(|last| last.is_empty()) {
            list.pop();
        }
        let mix = Archive::parse_as(&file, layout).unwrap();
        assert_eq!(mix.entries().map(Entry::bytes).collect::<Vec<_>>(), list);
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn edits_agree_with_a_list(
        layout in prop::sample::select(vec![Layout::Sized, Layout::Sizeless, Layout::ModelPack]),
        edits in prop::collection::vec(any_edit(), 0..10),
    ) {
        check_edits(layout, &edits);
    }
}
