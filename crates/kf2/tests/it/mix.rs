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

fn kinds(file: &[u8]) -> String {
    let mix = Archive::parse(file).unwrap();
    assert!(repack(&mix) == file && mix.clone().edit().finish().unwrap().0 == file);
    mix.entries()
        .map(|entry| entry.kind().to_string())
        .collect::<Vec<_>>()
        .join(",")
}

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
        error.to_string().contains("needs 1 bytes at offset 14"),
        "{error}"
    );
}

#[test]
fn a_first_member_of_16_bytes_is_no_picture() {
    assert_eq!(
        kinds(&from_hex(&format!(
            "10000000 {} 04000000 61626364",
            "00".repeat(16)
        ))),
        "raw,raw"
    );
}

#[test]
fn a_whole_entry_keeps_a_valid_checksum_through_edits() {
    let mut entry = as_entry(samples::sized_mix());
    assert_eq!(kinds(&entry), "raw,TIM,model pack,raw");
    let mut builder = Archive::parse(&entry).unwrap().edit();
    builder.set(0, vec![0xee; 3000]).unwrap();
    let grown = Archive::parse(builder.finish().unwrap().0).unwrap();
    assert!(grown.has_checksum() && grown.entries().len() == 4);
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
    assert_eq!(
        kinds(&[samples::tim(), b"junk".to_vec(), samples::tim()].concat()),
        "TIM,raw"
    );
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
    assert_eq!(
        pack,
        [
            from_hex("0300 0000"),
            samples::mo(),
            from_hex("04000000"),
            samples::static_mo()
        ]
        .concat()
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

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn edits_agree_with_a_list(layout in 0..3usize, edits in prop::collection::vec((any::<bool>(), 0..5usize, 0..4usize), 0..10)) {
        let (layout, choices) = match layout {
            0 => (Layout::Sized, [vec![], vec![0; 5], b"odd".to_vec(), samples::seq()]),
            1 => (Layout::Sizeless, [samples::seq(), samples::mo(), samples::tmd(), samples::rtmd()]),
            _ => (Layout::ModelPack, [vec![], samples::mo(), samples::static_mo(), vec![]]),
        };
        let (mut file, mut list) = (Builder::new(layout).finish().unwrap().0, Vec::new());
        for (append, index, choice) in edits {
            let (mut builder, member) = (Archive::parse_as(file, layout).unwrap().edit(), &choices[choice][..]);
            if append {
                prop_assert_eq!(builder.push(member), list.len());
                list.push(member);
            } else {
                prop_assert_eq!(builder.set(index, member).is_ok(), index < list.len());
                list.iter_mut().skip(index).take(1).for_each(|old| *old = member);
            }
            file = builder.finish().unwrap().0;
            while layout == Layout::Sized && list.pop_if(|last| last.is_empty()).is_some() {}
            let mix = Archive::parse_as(&file, layout).unwrap();
            prop_assert_eq!(&mix.entries().map(Entry::bytes).collect::<Vec<_>>(), &list);
        }
    }
}
