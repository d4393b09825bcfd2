//! What a creature class needs from its area besides its own records.

use super::behaviours::{self, CAST, CAST_SCRIPT_START, RISE_FROM_OBJECT, STAY_STILL};
use super::{BehaviourRecords, CreatureClass, TableWarning};
use crate::raw;

/// Where a casting record says what it casts, and the two values that summon a creature.
const WHAT_IS_CAST: usize = 0x0c;
const SUMMONS: [u8; 2] = [110, 112];
/// In a script, these two words come before the class that is summoned.
const SUMMON_COMMAND: [u16; 2] = [0x8003, 1];

/// A warning for each thing that copying the class does not bring along.
pub(super) fn needs(class: &CreatureClass, records: &BehaviourRecords) -> Vec<TableWarning> {
    let mut needs = Vec::new();
    if class.is_attached_to_creature() {
        needs.push(TableWarning::NeedsCreature);
    }
    if class.is_attached_to_object() {
        needs.push(TableWarning::NeedsObject);
    }
    for need in behaviours::active(records).filter_map(need_of) {
        if !needs.contains(&need) {
            needs.push(need);
        }
    }
    needs
}

fn need_of(record: &[u8]) -> Option<TableWarning> {
    match *record.first()? {
        CAST => summoned_class(record).map(|class| TableWarning::NeedsSummonedClass { class }),
        RISE_FROM_OBJECT => Some(TableWarning::NeedsObject),
        STAY_STILL => None,
        // This includes talks, whose scripts are not decoded and may call the area's code.
        kind @ (6..=8 | 31..) => Some(TableWarning::NeedsAreaCode { kind }),
        _ => None,
    }
}

fn summoned_class(record: &[u8]) -> Option<u16> {
    if !SUMMONS.contains(record.get(WHAT_IS_CAST)?) {
        return None;
    }
    let script: Vec<_> = raw::halfwords_of(record.get(CAST_SCRIPT_START..)?).collect();
    let command = script
        .windows(3)
        .find(|words| words.starts_with(&SUMMON_COMMAND))?;
    Some(command[2])
}
