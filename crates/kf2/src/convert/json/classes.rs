//! An area's creature classes, each with its drop and its behaviour records.

use std::fmt::Write;

use serde_json::json;

use super::edition::Edition;
use super::object::{Object, number, wrong};
use super::rules::Context;
use super::value::Value;
use super::write::entry;
use super::{read, write};
use crate::error::Result;
use crate::game::tables::behaviours::NO_RECORD;
use crate::game::tables::{BehaviourRecords, ClassDrop, Population, TableError, TableWarning};
use crate::warning::Warning;

pub(super) const EXTRA_KEYS: &[&str] = &["drop", "drop_chance", "behaviours"];

pub(super) fn to_json(population: &Population, edition: Edition) -> String {
    let classes = &population.creature_classes;
    let context = Context::of_classes(classes);
    let behaviours = population.all_behaviours();
    write::table(classes, &context, edition, |index| match edition {
        Edition::First => Vec::new(),
        Edition::Current => extra_entries(&behaviours[index]),
    })
}

fn extra_entries(records: &BehaviourRecords) -> Vec<String> {
    let drop = ClassDrop::of(records);
    let mut places = Vec::new();
    for record in records {
        places.push(match record {
            Some(bytes) => format!("\n      \"{}\"", hex(bytes)),
            None => " null".to_owned(),
        });
    }
    vec![
        entry("drop", json!(drop.map(|drop| drop.object))),
        entry("drop_chance", json!(drop.map(|drop| drop.chance))),
        entry("behaviours", format!("[{} ]", places.join(","))),
    ]
}

/// Overwrites the classes of `population` with those of a file.
///
/// A class with `behaviours` gets those records, wherever they have to go. A class without, as in
/// an older export, gets the records at its `behaviour_offsets`.
pub(super) fn apply(population: &mut Population, file: &[u8]) -> Result<Vec<Warning>> {
    let old = population.clone();
    let old_records = old.all_behaviours();
    let old_context = Context::of_classes(&old.creature_classes);
    let mut remainders = read::table(&mut population.creature_classes, file, &old_context)?;

    let mut warnings = Vec::new();
    let mut given = Vec::new();
    for (index, remainder) in remainders.iter_mut().enumerate() {
        let records = remainder.extras.take("behaviours").map(read_behaviours);
        let records = records.transpose();
        let records = records.map_err(|cause| cause.in_item(&remainder.place))?;
        if let Some(records) = &records {
            let offsets = &mut population.creature_classes[index].behaviour_offsets;
            let old_offsets = old.creature_classes[index].behaviour_offsets;
            let only_offsets_differ = *records == old_records[index] && *offsets != old_offsets;
            if only_offsets_differ && !are_offsets_of(offsets, records) {
                warnings.push(TableWarning::OffsetsIgnored.at(&remainder.place));
            }
            *offsets = old_offsets;
        }
        given.push(records);
    }
    warnings.extend(population.check_offsets()?);

    let mut wanted = population.all_behaviours();
    for (index, (remainder, records)) in remainders.iter_mut().zip(given).enumerate() {
        if let Some(records) = records {
            wanted[index] = records;
        }
        let in_record = ClassDrop::of(&wanted[index]);
        read_drop(&mut remainder.extras, &mut wanted[index])
            .map_err(|cause| cause.in_item(&remainder.place))?;
        let drop = ClassDrop::of(&wanted[index]);
        if drop != in_record && drop == ClassDrop::of(&old_records[index]) {
            warnings.push(TableWarning::DropInRecordIgnored.at(&remainder.place));
        }
    }
    population.set_all_behaviours(&wanted)?;

    warnings.extend(population.new_needs(&old));
    warnings.extend(population.ignored_edits()?);
    let classes = &population.creature_classes;
    let context = Context::of_classes(classes);
    warnings.extend(read::check_names(classes, &remainders, &context));
    Ok(warnings)
}

/// Whether `offsets` describe `records` back to back, as in any export. Others were typed in.
fn are_offsets_of(offsets: &[i32; 16], records: &BehaviourRecords) -> bool {
    let mut next = None;
    for (&offset, record) in offsets.iter().zip(records) {
        match record {
            None if offset == NO_RECORD => {}
            Some(bytes) if offset != NO_RECORD && next.is_none_or(|next| next == offset) => {
                next = Some(offset.saturating_add(bytes.len() as i32));
            }
            _ => return false,
        }
    }
    true
}

fn read_behaviours(value: Value) -> Result<BehaviourRecords> {
    let mut records = BehaviourRecords::default();
    let places = match value {
        Value::List(places) if places.len() == records.len() => places,
        other => return Err(wrong("behaviours", other, "an array of 16")),
    };
    for (place, (record, value)) in records.iter_mut().zip(places).enumerate() {
        *record = match &value {
            Value::Null => continue,
            Value::Text(text) => from_hex(text),
            _ => None,
        };
        if record.is_none() {
            let expected = "null, or text with two hexadecimal digits for each byte";
            return Err(wrong(&format!("behaviours[{place}]"), value, expected));
        }
    }
    Ok(records)
}

/// Stores `drop` and `drop_chance` in the death record. A field that is missing keeps its byte.
fn read_drop(extras: &mut Object, records: &mut BehaviourRecords) -> Result<()> {
    let object = extras.take("drop");
    let chance = extras.take("drop_chance");
    let Some(mut drop) = ClassDrop::of(records) else {
        return match (object, chance) {
            (None | Some(Value::Null), None | Some(Value::Null)) => Ok(()),
            _ => Err(TableError::NoDeathRecord.into()),
        };
    };
    match object {
        Some(Value::Null) => return Err(wrong("drop", "null", "an object id, or 255 for none")),
        Some(value) => drop.object = number("drop", &value)?,
        None => {}
    }
    if let Some(value) = chance {
        drop.chance = number("drop_chance", &value)?;
    }
    Ok(drop.store(records)?)
}

fn hex(bytes: &[u8]) -> String {
    let mut text = String::new();
    for byte in bytes {
        // Writing to a string cannot fail.
        let _ = write!(text, "{byte:02x}");
    }
    text
}

/// Spaces between the digits are allowed.
fn from_hex(text: &str) -> Option<Vec<u8>> {
    let mut digits = text.chars().filter(|digit| !digit.is_whitespace());
    let mut bytes = Vec::new();
    while let Some(high) = digits.next() {
        let high = high.to_digit(16)?;
        let low = digits.next()?.to_digit(16)?;
        bytes.push((high << 4 | low) as u8);
    }
    Some(bytes)
}
