use gamearc_kf2::Warning;
use gamearc_kf2::tables::{
    Arguments, Attachment, Behaviour, Damage, Database, Level, Population, TableError,
    TableWarning, TileGrid, labels,
};
use gamearc_kf2::{Error, mix, t};
use gamearc_samples::kf2 as samples;

pub fn archive() -> t::Archive<Vec<u8>> {
    t::Archive::parse(samples::full_fdat()).unwrap()
}

/// `fdat` after `change` has edited one member of a slot.
pub fn with_member(
    fdat: &[u8],
    [slot, member]: [usize; 2],
    change: impl FnOnce(&mut Vec<u8>),
) -> Vec<u8> {
    let archive = t::Archive::parse(fdat).unwrap();
    let entry = archive.get(slot).unwrap().bytes().to_vec();
    let members = mix::Archive::parse_as(entry, mix::Layout::Sized).unwrap();
    let mut bytes = members.get(member).unwrap().bytes().to_vec();
    change(&mut bytes);
    let mut members = members.edit();
    members.set(member, bytes).unwrap();
    let mut edit = archive.edit();
    edit.set(slot, members.finish().unwrap().0);
    edit.finish().unwrap().0
}

/// The positions at which two payloads of one length differ.
pub fn differences(old: &[u8], new: &[u8]) -> Vec<usize> {
    assert_eq!(old.len(), new.len());
    (0..old.len()).filter(|&at| old[at] != new[at]).collect()
}

#[test]
fn the_database_has_the_values_of_the_us_release() {
    let database = Database::read(&archive()).unwrap();
    let attack = Damage {
        slash: 39,
        chop: 6,
        stab: 14,
        ..Damage::default()
    };
    assert_eq!(database.weapons[0].attack, attack);
    assert_eq!(database.weapons[0].reach, 850);
    let defence = database.armour[0].defence;
    assert_eq!([defence.slash, defence.chop, defence.stab], [14, 4, 2]);
    assert_eq!([defence.dark, defence.fire, defence.wind], [0, 1, 1]);
    let second_level = Level {
        hp: 57,
        mp: 34,
        strength_gain: 1,
        magic_gain: 1,
        experience: 110,
    };
    assert_eq!(database.levels[1], second_level);
    assert_eq!(database.spells[7].damage.fire, 55);
    assert_eq!(database.spells[7].mp_cost, 3);
}

#[test]
fn a_creature_class_has_the_values_of_the_us_release() {
    let population = Population::read(&archive(), 0).unwrap();
    assert_eq!(population.used_classes().len(), 4);
    let class = population.creature_classes[1];
    assert_eq!(class.model, 2);
    assert_eq!([class.hp, class.experience, class.gold], [150, 7, 11]);
    assert_eq!([class.defence.stab, class.defence.water], [20, 100]);
    assert_eq!(class.scale, 8192);
}

#[test]
fn an_edit_changes_only_its_own_bytes() {
    let archive = archive();
    let mut database = Database::read(&archive).unwrap();
    let old = archive.get(Database::SLOT).unwrap().payload();
    assert_eq!(database.to_bytes(), old);
    database.weapons[0].reach = 0x1234;
    let reach = 4 + 7680 + 4 + 0x1a;
    assert_eq!(differences(old, &database.to_bytes()), [reach, reach + 1]);
    assert_eq!(database.to_bytes()[reach..][..2], [0x34, 0x12]);

    let mut population = Population::read(&archive, 0).unwrap();
    let old = archive.get(population.slot()).unwrap().payload();
    population.creatures[1].drop = 7;
    let drop = 4 + 12992 + 4 + 16 + 6;
    assert_eq!(differences(old, &population.to_bytes()), [drop]);
}

#[test]
fn arguments_and_attachments_follow_the_class() {
    let classes = Database::read(&archive()).unwrap().object_classes;
    let population = Population::read(&archive(), 0).unwrap();
    let arguments = |index: usize| {
        let object = population.objects[index];
        object.arguments_for(&classes[usize::from(object.id)])
    };
    assert_eq!(arguments(0), Arguments::Unknown);
    assert_eq!(arguments(2), Arguments::Contents(Some(3)));
    assert_eq!(arguments(3), Arguments::Angles([4, 8, 2].map(Some)));
    assert_eq!(arguments(4), Arguments::Gold(300));
    assert!(matches!(
        arguments(5),
        Arguments::LoadingTrigger {
            size: [1, 2],
            area: Some(1),
            textures: None,
            sound_bank: Some(2),
            ..
        }
    ));
    let mut sound_class = classes[0];
    sound_class.behaviour = Behaviour::AMBIENT_SOUND;
    assert!(matches!(
        population.objects[3].arguments_for(&sound_class),
        Arguments::AmbientSound {
            sound: 4,
            volume: 8,
            ..
        }
    ));

    let part = population.creatures[3];
    let mut class = population.creature_classes[2];
    assert_eq!(part.attachment(&class), Some(Attachment::Creature(1)));
    class.flags = 0x1_0000;
    assert_eq!(part.attachment(&class), Some(Attachment::Object(1)));
}

#[test]
fn a_table_of_another_size_and_a_missing_area_are_refused() {
    let short = with_member(&samples::full_fdat(), [48, 3], |levels| {
        levels.truncate(1188);
    });
    let error = Database::read(&t::Archive::parse(short).unwrap()).unwrap_err();
    assert!(matches!(
        error.innermost(),
        Error::TableLength {
            slot: 48,
            member: 3,
            found: 1188,
            ..
        }
    ));

    let error = Population::read(&archive(), 8).unwrap_err();
    assert!(matches!(error, Error::EmptySlot { slot: 25, .. }));
    let error = TileGrid::read(&archive(), usize::MAX).unwrap_err();
    assert!(matches!(error, Error::NoSuch { count: 11, .. }));
}

#[test]
fn labels_go_by_the_games_numbers() {
    assert_eq!(labels::object(21), Some("Iron Mask"));
    assert_eq!(labels::object(118), Some("Elf's Bolt"));
    assert_eq!(labels::object(7), None);
    assert_eq!(labels::spell(7), Some("Fire Ball"));
    assert_eq!(labels::creature(51), Some("Refma"));
    assert_eq!(labels::area(6), Some("Necron's Coliseum"));
}

/// A warning without its place and its count.
pub fn cause_of(warning: &Warning) -> &Warning {
    match warning {
        Warning::InItem { cause, .. } => cause_of(cause),
        Warning::Repeated { first, .. } => cause_of(first),
        cause => cause,
    }
}

/// The causes of `warnings`, which must all be about tables.
pub fn table_warnings(warnings: &[Warning]) -> Vec<TableWarning> {
    let of_table = |warning| match cause_of(warning) {
        Warning::Table(cause) => cause.clone(),
        other => panic!("{other}"),
    };
    warnings.iter().map(of_table).collect()
}

/// The cause of a failure, which must be about a table.
pub fn table_error<T: std::fmt::Debug>(result: Result<T, Error>) -> TableError {
    match result.unwrap_err().innermost() {
        Error::Table(cause) => cause.clone(),
        other => panic!("{other}"),
    }
}
