//! Records from JSON.

use super::edition::Edition;
use super::object::{self, Object, number, wrong};
use super::rules::{Context, Rules};
use super::value::Value;
use crate::error::Result;
use crate::game::tables::record::Field;
use crate::warning::Warning;

/// What a file gives for a record besides the fields of its struct.
pub(super) struct Remainder {
    /// What messages call the record.
    pub place: String,
    /// The object, with only the [extra keys](Rules::EXTRA_KEYS) left.
    pub extras: Object,
    /// Its `name`, unless that is the label that the record had.
    new_name: Option<String>,
}

/// Overwrites `records` with those of a file. After a failure some may have changed.
pub(super) fn table<R: Rules>(
    records: &mut [R],
    file: &[u8],
    context: &Context,
) -> Result<Vec<Remainder>> {
    let items = object::records(file, records.len())?;
    let mut remainders = Vec::new();
    for (index, (record, item)) in records.iter_mut().zip(items).enumerate() {
        let old = *record;
        let place = match old.label(index, context, Edition::Current) {
            Some(label) => format!("record {index} ({label})"),
            None => format!("record {index}"),
        };
        let (name, extras) =
            read_record(record, index, item).map_err(|cause| cause.in_item(&place))?;
        remainders.push(Remainder {
            place,
            extras,
            new_name: name.filter(|name| !is_label_of(&old, index, context, name)),
        });
    }
    Ok(remainders)
}

/// The warning for names that fit neither the old nor the new `records`. Changing an object's id
/// without changing its name is not a mistake.
pub(super) fn check_names<R: Rules>(
    records: &[R],
    remainders: &[Remainder],
    context: &Context,
) -> Option<Warning> {
    let mut relabelled = Vec::new();
    for (index, (record, remainder)) in records.iter().zip(remainders).enumerate() {
        if let Some(name) = &remainder.new_name
            && !is_label_of(record, index, context, name)
        {
            relabelled.push(index);
        }
    }
    Some(Warning::LabelIgnored {
        first: *relabelled.first()?,
        count: relabelled.len(),
    })
}

fn is_label_of<R: Rules>(record: &R, index: usize, context: &Context, name: &str) -> bool {
    let is_its_label = |edition| record.label(index, context, edition).as_deref() == Some(name);
    is_its_label(Edition::Current) || is_its_label(Edition::First)
}

/// Overwrites the record at `index` with `item`, and returns its name and its other keys.
fn read_record<R: Rules>(
    record: &mut R,
    index: usize,
    item: Value,
) -> Result<(Option<String>, Object)> {
    let old_misfits = record.misfits();
    let fields = record.as_field().into_group();
    let mut known = names_of(&fields);
    known.extend(R::EXTRA_KEYS);
    known.extend(["index", "name"]);
    let mut object = Object::new(item, "", &known)?;
    object.check_position("index", index)?;
    let name = object.label("name")?;
    read_group(fields, &mut object)?;

    // What the archive had already is not the edit's fault.
    for misfit in record.misfits() {
        if !old_misfits.contains(&misfit) {
            return Err(wrong(&misfit.field, misfit.value, misfit.expected));
        }
    }
    Ok((name, object))
}

/// Overwrites `field`, whose path within its record is `path`.
pub(super) fn read_field(field: Field<'_>, path: &str, value: Value) -> Result<()> {
    match (field, value) {
        (Field::U8(target), value) => *target = number(path, &value)?,
        (Field::U16(target), value) => *target = number(path, &value)?,
        (Field::I16(target), value) => *target = number(path, &value)?,
        (Field::U32(target), value) => *target = number(path, &value)?,
        (Field::I32(target), value) => *target = number(path, &value)?,
        (Field::List(items), Value::List(values)) if items.len() == values.len() => {
            for (index, (item, value)) in items.into_iter().zip(values).enumerate() {
                read_field(item, &format!("{path}[{index}]"), value)?;
            }
        }
        (Field::List(items), other) => {
            return Err(wrong(path, other, format!("an array of {}", items.len())));
        }
        (Field::Group(fields), value) => {
            let mut object = Object::new(value, path, &names_of(&fields))?;
            read_group(fields, &mut object)?;
        }
    }
    Ok(())
}

fn read_group(fields: Vec<(&'static str, Field<'_>)>, object: &mut Object) -> Result<()> {
    for (name, field) in fields {
        let value = object.require(name)?;
        read_field(field, &object.path_of(name), value)?;
    }
    Ok(())
}

fn names_of(fields: &[(&'static str, Field<'_>)]) -> Vec<&'static str> {
    fields.iter().map(|(name, _)| *name).collect()
}
