use gamearc_rff::{Archive, Builder, Error, Flags, Name, Version, Warning};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{Row, built, listing, plain_archive, record, row};

/// Hidden bytes, entries that overlap, data after the FAT, and offsets that point at nothing.
fn odd_layout() -> Vec<u8> {
    let records = [
        record(36, 4, 0, b"DATB\0\0\0\0\0\0\0", 0),
        record(34, 4, 0xc1, b"DATA\0\0\0\0\0\0\0", 5),
        record(0, 0, 0, b"DATEMPTY\0\0\0", 9),
        record(35, 0, 0, b"DATMARK\0\0\0\0", 0),
        record(42 + 5 * 48, 2, 0, b"DATLAST\0\0\0\0", 0),
    ];
    plain_archive(b"..abcdef,,", &records, b"zz!")
}

#[test]
fn an_unedited_archive_keeps_every_byte_also_when_taken_apart() {
    let empty_with_junk_offset = [
        &b"RFF\x1a\x01\x03\0\0\xff\xff\xff\xff"[..],
        &[0; 20],
        b"tail",
    ]
    .concat();
    for bytes in [odd_layout(), empty_with_junk_offset] {
        let archive = Archive::parse(&bytes).unwrap();
        let mut pieces = Builder::from_raw(*archive.header()).unwrap();
        for entry in archive.entries() {
            let data = archive.read(entry).unwrap().into_owned();
            pieces.push_raw(*entry.raw(), data).unwrap();
        }
        for range in archive.hidden_data() {
            let hidden = &bytes[range.start as usize..range.end as usize];
            pieces.push_hidden(range.start as u32, hidden.to_vec());
        }
        assert_eq!(pieces.finish().unwrap().0, bytes);
        assert_eq!(archive.edit().finish().unwrap().0, bytes);
    }
}

#[test]
fn hidden_data_stays_until_compacted() {
    let archive = Archive::parse(odd_layout()).unwrap();
    assert_eq!(archive.hidden_data(), [32..34, 40..42, 284..285]);
    let mut builder = archive.edit();
    builder.put("a.dat", "AAAA").unwrap();
    builder.add("new", "N").unwrap();
    let edited = built(builder);
    assert_eq!(
        edited.source()[16..45],
        [&[0xee; 16][..], b"..AAAAcdef,,N"].concat()
    );
    assert_eq!(listing(&edited)[1], row("A.DAT", Some(5), 0xc1, b"AAAA"));

    let before = listing(&edited);
    let mut builder = edited.edit();
    builder.compact();
    let compacted = built(builder);
    assert_eq!(compacted.hidden_data(), []);
    assert_eq!(listing(&compacted), before);
}

#[test]
fn an_external_entry_with_junk_in_its_record_survives_a_shrinking_file() {
    let mut external = record(200, 50, Flags::EXTERNAL.bits(), b"DATA\0\0\0\0\0\0\0", 0);
    external[..16].fill(0xcc);
    let bytes = plain_archive(&[b'.'; 300], &[external], b"");
    let mut builder = Archive::parse(bytes).unwrap().edit();
    builder.compact();
    assert_eq!(
        built(builder).source()[32..],
        record(200, 50, 2, b"DATA\0\0\0\0\0\0\0", 0)
    );
}

#[test]
fn what_would_hurt_the_game_is_refused_or_reported() {
    for bad in ["", ".DAT", "NINECHARS.A", "A.FOUR", "A.B.C", "SUB/A", "É"] {
        assert!(
            matches!(bad.parse::<Name>(), Err(Error::BadName(_))),
            "{bad}"
        );
    }
    let mut builder = Builder::new(Version::V301);
    let mut entry = builder.add("A", "").unwrap();
    assert!(matches!(
        entry.set_flags(Flags::from_bits_retain(0x20)),
        Err(Error::CrashingFlag(_))
    ));
    entry.set_flags(Flags::EXTERNAL).unwrap();
    assert!(matches!(
        entry.set_flags(Flags::empty()),
        Err(Error::External(_))
    ));
    assert!(matches!(
        builder.finish().unwrap().1[..],
        [Warning::Empty(_)]
    ));
}

#[test]
fn an_archive_is_saved_over_itself() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.RFF");
    Builder::new(Version::V301).save(&path).unwrap();
    assert_eq!(
        std::fs::read(&path).unwrap(),
        [&b"RFF\x1a\x01\x03\0\0\x20"[..], &[0; 23]].concat()
    );
    let mut builder = Archive::open(&path).unwrap().edit();
    builder.add("A", "x").unwrap();
    builder.save(&path).unwrap();
    assert_eq!(
        listing(&Archive::open(&path).unwrap()),
        [row("A", None, 0, b"x")]
    );
}

/// One step of a random session. All but the first three act on the entry of the step's name.
#[derive(Debug, Clone, Copy)]
enum Action {
    ConvertAndReopen,
    Add,
    Put,
    SetData,
    Remove,
    Rename,
    SetId,
    ClearId,
    SetFlags,
}

#[derive(Debug, Clone)]
struct Step {
    action: Action,
    name: String,
    /// From 0 to 3: picks the version, the new name, the id or the flags.
    number: u8,
    data: Vec<u8>,
}

fn step() -> impl Strategy<Value = Step> {
    let action = select(&[
        Action::ConvertAndReopen,
        Action::Add,
        Action::Put,
        Action::SetData,
        Action::Remove,
        Action::Rename,
        Action::SetId,
        Action::ClearId,
        Action::SetFlags,
    ]);
    let parts = (action, "[A-D]\\.DAT", 0..4_u8, vec(any::<u8>(), 0..300));
    parts.prop_map(|(action, name, number, data)| Step {
        action,
        name,
        number,
        data,
    })
}

/// Takes `step` in both `builder` and `model`, a plain list of what the archive should hold.
fn take_step(step: &Step, mut builder: Builder, model: &mut Vec<Row>) -> Builder {
    let Step {
        action,
        name,
        number,
        data,
    } = step;
    let found = model.iter().rposition(|row| row.name == *name);
    match (action, found) {
        (Action::ConvertAndReopen, _) => {
            let version = [0x200, 0x300, 0x301, 0x3ff][usize::from(*number)];
            builder.set_version(Version::new(version).unwrap());
            return built(builder).edit();
        }
        (Action::Add, _) => {
            builder.add(name, data.clone()).unwrap();
            model.push(row(name, None, 0, data));
        }
        (Action::Put, None) => {
            builder.put(name, data.clone()).unwrap();
            model.push(row(name, None, 0, data));
        }
        (_, None) => assert!(builder.entry(name).is_err()),
        (Action::Put | Action::SetData, Some(at)) => {
            builder.entry(name).unwrap().set_data(data.clone()).unwrap();
            model[at].data.clone_from(data);
        }
        (Action::Remove, Some(at)) => {
            builder.entry(name).unwrap().remove();
            model.remove(at);
        }
        (Action::Rename, Some(at)) => {
            let new_name = format!("{}.DAT", char::from(b'A' + number));
            builder.entry(name).unwrap().rename(&new_name).unwrap();
            model[at].name = new_name;
        }
        (Action::SetId, Some(at)) => {
            builder.entry(name).unwrap().set_id(u32::from(*number));
            model[at].id = Some(u32::from(*number));
            model[at].flags |= 1;
        }
        (Action::ClearId, Some(at)) => {
            builder.entry(name).unwrap().clear_id();
            model[at].id = None;
            model[at].flags &= !1;
        }
        (Action::SetFlags, Some(at)) => {
            let flags = Flags::from_bits_retain(number * 8);
            builder.entry(name).unwrap().set_flags(flags).unwrap();
            model[at].flags = flags.bits() | (model[at].flags & 1);
        }
    }
    builder
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(256))]

    #[test]
    fn random_edits_agree_with_a_plain_list(steps in vec(step(), 0..24)) {
        let start = Archive::parse(odd_layout()).unwrap();
        let mut model = listing(&start);
        let mut builder = start.edit();
        for step in &steps {
            builder = take_step(step, builder, &mut model);
        }
        prop_assert_eq!(listing(&built(builder)), model);
    }
}
