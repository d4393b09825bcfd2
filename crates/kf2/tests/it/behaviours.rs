//! The behaviour records and drops of creature classes.

use gamearc_kf2::t;
use gamearc_kf2::tables::{BehaviourRecords, ClassDrop, Population, TableError, TableWarning};
use gamearc_samples::testing::seeded;
use gamearc_samples::{Rng, kf2 as samples};
use proptest::prelude::*;

use crate::tables::{archive, differences, table_error, table_warnings, with_member};

/// Where the behaviour data starts in a population's payload.
const DATA: usize = 4 + 4800;
/// The death record of class 1 of the game's area 5.
const REIK_DEATH: [u8; 14] = [3, 1, 0, 0, 0x0f, 0, 0, 0, 0, 1, 0, 0, 0x61, 0x96];

fn area(number: usize) -> Population {
    Population::read(&archive(), number).unwrap()
}

fn record(kind: u8, len: usize) -> Vec<u8> {
    let mut bytes = vec![1; len];
    bytes[0] = kind;
    bytes
}

fn records(list: impl IntoIterator<Item = Vec<u8>>) -> BehaviourRecords {
    let mut places = BehaviourRecords::default();
    for (place, bytes) in places.iter_mut().zip(list) {
        *place = Some(bytes);
    }
    places
}

fn lengths(population: &Population, class: usize) -> Vec<usize> {
    let records = population.behaviours(class).unwrap();
    records.iter().flatten().map(Vec::len).collect()
}

fn stored(population: &Population) -> Population {
    let mut edit = archive().edit();
    edit.set(population.slot(), population.to_bytes());
    let fdat = t::Archive::parse(edit.finish().unwrap().0).unwrap();
    Population::read(&fdat, population.slot() / 3).unwrap()
}

#[test]
fn records_end_by_their_type_or_at_the_next_record() {
    let court = area(0);
    let offsets = court.creature_classes.map(|class| class.behaviour_offsets);
    assert_eq!(offsets[0][..8], [0, 12, 38, 66, 94, 122, 136, -1]);
    assert_eq!(offsets[1][..6], [150, 168, 194, 222, 236, -1]);
    assert_eq!(lengths(&court, 1), [18, 26, 28, 14, 14]);
    // A summons ends at the next record, and the last talk after its last byte that is not zero.
    assert_eq!(lengths(&area(1), 1), [36, 14]);
    assert_eq!(lengths(&area(1), 2), [24]);
    assert_eq!(court.behaviours(40), None);
}

#[test]
fn a_drop_is_two_bytes_of_the_first_death_record_before_a_gap() {
    let mut court = area(0);
    let drop = |object, chance| Some(ClassDrop { object, chance });
    assert_eq!(court.class_drop(0), drop(255, 0));
    assert_eq!(court.class_drop(1), drop(0, 5));
    assert_eq!(court.class_drop(2), None);
    assert_eq!(court.class_drop(3), None);

    let before = court.to_bytes();
    let herb = drop(74, 200).unwrap();
    court.set_class_drop(1, herb).unwrap();
    assert_eq!(
        differences(&before, &court.to_bytes()),
        [DATA + 248, DATA + 249]
    );
    assert_eq!(court.to_bytes()[DATA + 248..][..2], [74, 200]);
    assert_eq!(
        table_error(court.set_class_drop(2, herb)),
        TableError::NoDeathRecord
    );
}

#[test]
fn a_copied_class_gets_the_offsets_after_the_areas_records() {
    let mut source = area(1);
    let reik = [
        record(10, 18),
        record(11, 28),
        record(2, 14),
        REIK_DEATH.to_vec(),
    ];
    source.set_behaviours(0, records(reik.clone())).unwrap();
    // As in the game's area 0, 2936 bytes are in use.
    let mut court = area(0);
    court
        .set_behaviours(3, records([record(200, 2936 - 278)]))
        .unwrap();
    let before = court.to_bytes();

    assert!(court.copy_class(&source, 0, 4).unwrap().is_empty());
    let court = stored(&court);
    let class = court.creature_classes[4];
    assert_eq!((class.model, class.hp), (11, 80));
    assert_eq!(class.behaviour_offsets[..5], [2936, 2954, 2982, 2996, -1]);
    assert_eq!(
        court.class_drop(4),
        Some(ClassDrop {
            object: 97,
            chance: 150
        })
    );
    let after = court.to_bytes();
    assert_eq!(after[DATA..][..2936], before[DATA..][..2936]);
    assert_eq!(after[DATA + 2936..DATA + 3010], reik.concat());
    assert!(
        after[DATA + 3010..DATA + 8192]
            .iter()
            .all(|&byte| byte == 0)
    );
}

#[test]
fn replacing_a_class_moves_later_records_and_keeps_one_after_a_gap() {
    let mut court = area(0);
    court.copy_class(&area(1), 0, 0).unwrap();
    let court = stored(&court);
    assert_eq!(court.creature_classes[1].behaviour_offsets[0], 74);
    assert_eq!(
        court.creature_classes[2].behaviour_offsets[..3],
        [174, -1, 188]
    );
    for class in 1..40 {
        assert_eq!(court.behaviours(class), area(0).behaviours(class));
    }
}

#[test]
fn a_copy_says_what_it_could_not_bring() {
    let needs =
        |from: usize, class| table_warnings(&area(1).copy_class(&area(from), class, 3).unwrap());
    assert!(matches!(
        *needs(1, 1),
        [TableWarning::NeedsSummonedClass { class: 0, .. }]
    ));
    assert!(matches!(
        *needs(1, 2),
        [TableWarning::NeedsAreaCode { kind: 112, .. }]
    ));
    assert_eq!(needs(0, 2), [TableWarning::NeedsCreature]);
    assert_eq!(needs(0, 3), []);
    let rises = area(0).set_behaviours(0, records([record(26, 12), record(128, 32)]));
    assert!(matches!(
        *table_warnings(&rises.unwrap()),
        [
            TableWarning::NeedsObject,
            TableWarning::NeedsAreaCode { kind: 128, .. }
        ]
    ));
}

#[test]
fn records_that_do_not_fit_are_refused_and_change_nothing() {
    let mut court = area(0);
    let gap = table_error(court.copy_class(&area(1), 0, 5));
    assert!(matches!(
        gap,
        TableError::GapInClasses {
            first_unused: 4,
            ..
        }
    ));
    assert!(court.copy_class(&area(1), 3, 4).is_err());
    for wrong in [record(3, 12), record(25, 20), record(200, 13), Vec::new()] {
        let error = table_error(court.set_behaviours(0, records([wrong])));
        assert!(matches!(
            error,
            TableError::BehaviourLength { place: 0, .. }
        ));
    }
    let full = table_error(court.set_behaviours(3, records([record(200, 8194 - 278)])));
    assert!(matches!(
        full,
        TableError::BehaviourDataFull { needed: 8194, .. }
    ));
    assert!(court.to_bytes() == area(0).to_bytes());
}

#[test]
fn classes_that_share_a_record_get_their_own_when_one_changes() {
    let mut court = area(0);
    court.creature_classes[0].behaviour_offsets[6] = 236;
    court
        .set_class_drop(
            0,
            ClassDrop {
                object: 9,
                chance: 9,
            },
        )
        .unwrap();
    assert_eq!(court.class_drop(0).unwrap().object, 9);
    assert_eq!(court.class_drop(1).unwrap().object, 0);
}

fn warnings_after(edit: impl FnOnce(&mut Population)) -> Vec<TableWarning> {
    let mut court = area(0);
    edit(&mut court);
    table_warnings(&court.check_edits().unwrap())
}

#[test]
fn a_drop_that_the_game_ignores_is_a_warning() {
    let own_drop = |index: usize, spawning| {
        warnings_after(|court| {
            court.creatures[index].spawning = spawning;
            court.creatures[index].drop = 14;
        })
    };
    assert_eq!(own_drop(0, 1), []);
    // Creature 3 is attached to another, so the game takes its spawning for 4.
    for (index, spawning) in [(0, 0), (0, 2), (0, 3), (3, 1)] {
        let warnings = own_drop(index, spawning);
        assert!(matches!(
            *warnings,
            [TableWarning::CreatureDropIgnored { .. }]
        ));
    }

    let class_drop = |spawning, object, chance| {
        warnings_after(|court| {
            court.creatures[0].spawning = spawning;
            court
                .set_class_drop(1, ClassDrop { object, chance })
                .unwrap();
        })
    };
    assert_eq!(class_drop(0, 14, 9), []);
    assert_eq!(class_drop(0, 0, 0), []);
    assert_eq!(class_drop(0, 14, 0), [TableWarning::DropWithoutChance]);
    assert_eq!(class_drop(1, 14, 9), [TableWarning::ClassDropIgnored]);
}

#[test]
fn offsets_that_are_set_directly_are_checked() {
    let inside_a_record =
        warnings_after(|court| court.creature_classes[0].behaviour_offsets[0] = 46);
    assert!(matches!(
        *inside_a_record,
        [TableWarning::OffsetWithoutRecord { offset: 46, .. }]
    ));
    for offset in [13, 8182, 8192, -2] {
        let mut court = area(0);
        court.creature_classes[0].behaviour_offsets[0] = offset;
        assert!(matches!(
            table_error(court.check_edits()),
            TableError::BehaviourOffset { .. }
        ));
    }
    let after_the_end = warnings_after(|court| court.creature_classes[6].model = 0);
    assert!(matches!(
        *after_the_end,
        [TableWarning::ClassNotLoaded {
            first_unused: 4,
            ..
        }]
    ));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn copying_a_class_leaves_every_other_as_it_was(seed: u64) {
        let mut rng = Rng::new(seed);
        let mut areas: Vec<_> = (0..2).map(area).collect();
        for _ in 0..6 {
            let source = areas[rng.below(2)].clone();
            let target = &mut areas[rng.below(2)];
            let class = rng.below(source.used_classes().len());
            let to = rng.below(target.used_classes().len() + 1);
            let mut expected: Vec<_> = (0..40).map(|class| target.behaviours(class)).collect();
            expected[to] = source.behaviours(class);

            target.copy_class(&source, class, to).unwrap();
            *target = stored(target);
            let found: Vec<_> = (0..40).map(|class| target.behaviours(class)).collect();
            prop_assert_eq!(found, expected);
        }
    }

    #[test]
    fn storing_the_records_of_any_bytes_again_changes_nothing(seed: u64) {
        let fdat = with_member(&samples::full_fdat(), [1, 0], |bytes| {
            *bytes = Rng::new(seed).bytes(bytes.len());
            for offset in bytes[0x38..120].chunks_mut(4) {
                offset[1] &= 0x1f;
                offset[2..].fill(0);
            }
        });
        let mut population = Population::read(&t::Archive::parse(fdat).unwrap(), 0).unwrap();
        let before = population.to_bytes();
        population.set_behaviours(0, population.behaviours(0).unwrap()).unwrap();
        prop_assert!(population.to_bytes() == before);
    }
}
