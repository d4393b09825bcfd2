use gamearc_rff::{Archive, Builder, Entry, Flags, Version};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Row, built, listing, row};

/// An archive of `rows`. Each entry's data is `tag` and its position, so no two are alike.
fn tagged_archive(rows: &[Row], tag: u8) -> Archive<Vec<u8>> {
    let mut builder = Builder::new(Version::V301);
    for (position, row) in (0..).zip(rows) {
        let mut entry = builder.add(&row.name, [tag, position]).unwrap();
        entry.set_flags(Flags::from_bits_retain(row.flags)).unwrap();
        if let Some(id) = row.id {
            entry.set_id(id);
        }
    }
    built(builder)
}

/// Rows whose names and ids often collide.
fn rows() -> impl Strategy<Value = Vec<Row>> {
    let name = "[A-C]\\.(SFX|SEQ)";
    let id = proptest::option::of(0..3_u32);
    let flags = prop_oneof![Just(0), Just(0x14)];
    let one = (name, id, flags).prop_map(|(name, id, flags)| row(&name, id, flags, b""));
    vec(one, 0..8)
}

fn data(archive: &Archive<Vec<u8>>, found: Option<Entry>) -> Vec<u8> {
    archive.read(found.unwrap()).unwrap().into_owned()
}

#[test]
fn an_overlay_without_ids_keeps_the_games() {
    let games = [row("A.SFX", Some(7), 0, b""), row("B.SFX", None, 0, b"")];
    let mut builder = tagged_archive(&games, 0).edit();
    let partial = tagged_archive(&[row("A.SFX", None, 0, b"")], 1);
    let replaced = builder.overlay(&partial).unwrap()[0].replaced.unwrap();
    assert_eq!(replaced.id(), Some(7.into()));
    assert!(
        partial.read(replaced).is_err(),
        "an entry is read only from its own archive"
    );
    let expected = [
        row("A.SFX", Some(7), 1, &[1, 0]),
        row("B.SFX", None, 0, &[0, 1]),
    ];
    assert_eq!(listing(&built(builder)), expected);
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(256))]

    #[test]
    fn every_lookup_that_an_overlay_answers_gives_its_data(base in rows(), over in rows()) {
        let base = tagged_archive(&base, 0);
        let over = tagged_archive(&over, 1);
        let mut builder = Archive::parse(base.source()).unwrap().edit();
        builder.overlay(&over).unwrap();
        let merged = built(builder);

        for entry in over.entries() {
            let name = entry.name();
            let by_name = |archive| data(archive, Archive::find(archive, name.to_bytes()));
            prop_assert_eq!(by_name(&merged), by_name(&over));
            if let Some(id) = entry.id() {
                let extension = name.extension();
                let by_id = |archive| data(archive, Archive::find_id(archive, extension, id));
                prop_assert_eq!(by_id(&merged), by_id(&over));
            }
        }
        for entry in base.entries() {
            if let Some(id) = entry.id() {
                prop_assert!(merged.find_id(entry.name().extension(), id).is_some());
            }
        }
    }
}
