//! Records from JSON. Nothing is guessed, and nothing is passed over in silence.

use std::fmt::Display;

use super::rules::{Context, Rules};
use super::value::{Value, quoted};
use crate::error::{Error, Result};
use crate::game::tables::record::Field;
use crate::warning::Warning;

/// Overwrites `records` with those of a file. After a failure some may have changed.
pub(super) fn table<R: Rules>(
    records: &mut [R],
    file: &[u8],
    context: &Context,
) -> Result<Vec<Warning>> {
    let items = match Value::parse(file)? {
        Value::List(items) if items.len() == records.len() => items,
        other => {
            let expected = format!(
                "an array of {} records; the game's table has a fixed size, so change records but \
                 do not add or remove any",
                records.len()
            );
            return Err(wrong("the file", other, expected));
        }
    };

    let mut relabelled = Vec::new();
    for (index, (record, item)) in records.iter_mut().zip(items).enumerate() {
        let old_label = record.label(index, context);
        let place = match &old_label {
            Some(label) => format!("record {index} ({label})"),
            None => format!("record {index}"),
        };
        let name = read_record(record, index, item).map_err(|cause| cause.in_item(place))?;
        // Whoever changes an object's id need not change its name too.
        if name.is_some() && name != old_label && name != record.label(index, context) {
            relabelled.push(index);
        }
    }

    let mut warnings = Vec::new();
    if let Some(&first) = relabelled.first() {
        let count = relabelled.len();
        warnings.push(Warning::LabelIgnored { first, count });
    }
    Ok(warnings)
}

/// Overwrites the record at `index` with `item`, and returns the name that the file gives it.
fn read_record<R: Rules>(record: &mut R, index: usize, item: Value) -> Result<Option<String>> {
    let Value::Object(mut entries) = item else {
        return Err(wrong("it", item, "an object"));
    };
    if let Some(stated) = take(&mut entries, "", "index")?
        && number("index", &stated, [u16::MIN, u16::MAX])? != index as u16
    {
        let expected = format!(
            "{index}, the record's position; the game finds records by position, so do not \
             reorder them"
        );
        return Err(wrong("index", stated, expected));
    }
    let name = match take(&mut entries, "", "name")? {
        None | Some(Value::Null) => None,
        Some(Value::Text(name)) => Some(name),
        Some(other) => return Err(wrong("name", other, "text or null")),
    };

    let old_misfits = record.misfits();
    read_field(record.as_field(), "", Value::Object(entries))?;
    // What the archive had already is not the edit's fault.
    for misfit in record.misfits() {
        if !old_misfits.contains(&misfit) {
            return Err(wrong(&misfit.field, misfit.value, misfit.expected));
        }
    }
    Ok(name)
}

/// Overwrites `field`, whose path within its record is `path`.
fn read_field(field: Field<'_>, path: &str, value: Value) -> Result<()> {
    match (field, value) {
        (Field::U8(target), value) => *target = number(path, &value, [u8::MIN, u8::MAX])?,
        (Field::U16(target), value) => *target = number(path, &value, [u16::MIN, u16::MAX])?,
        (Field::I16(target), value) => *target = number(path, &value, [i16::MIN, i16::MAX])?,
        (Field::U32(target), value) => *target = number(path, &value, [u32::MIN, u32::MAX])?,
        (Field::I32(target), value) => *target = number(path, &value, [i32::MIN, i32::MAX])?,
        (Field::List(items), Value::List(values)) if items.len() == values.len() => {
            for (index, (item, value)) in items.into_iter().zip(values).enumerate() {
                read_field(item, &format!("{path}[{index}]"), value)?;
            }
        }
        (Field::List(items), other) => {
            return Err(wrong(path, other, format!("an array of {}", items.len())));
        }
        (Field::Group(fields), Value::Object(entries)) => read_group(fields, path, entries)?,
        (Field::Group(_), other) => return Err(wrong(path, other, "an object")),
    }
    Ok(())
}

fn read_group(
    fields: Vec<(&'static str, Field<'_>)>,
    path: &str,
    mut entries: Vec<(String, Value)>,
) -> Result<()> {
    // A misspelt key is also a missing one, and this is the more helpful message.
    let known: Vec<_> = fields.iter().map(|(name, _)| *name).collect();
    for (key, _) in &entries {
        if !known.contains(&key.as_str()) {
            let field = quoted(&joined(path, key));
            return Err(Error::UnknownField { field, known });
        }
    }
    for (name, field) in fields {
        let field_path = joined(path, name);
        let Some(value) = take(&mut entries, path, name)? else {
            return Err(wrong(&field_path, "missing", "given"));
        };
        read_field(field, &field_path, value)?;
    }
    Ok(())
}

/// Removes the entry with this key from the object at `path`. Fails if it has several.
fn take(entries: &mut Vec<(String, Value)>, path: &str, key: &str) -> Result<Option<Value>> {
    let mut found = entries.extract_if(.., |(name, _)| name == key);
    let first = found.next();
    if found.next().is_some() {
        return Err(wrong(&joined(path, key), "given twice", "given once"));
    }
    Ok(first.map(|(_, value)| value))
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() {
        key.to_owned()
    } else {
        format!("{path}.{key}")
    }
}

/// The value if it is a whole number, in any spelling. A huge one saturates.
fn integer(value: &Value) -> Option<i64> {
    match *value {
        Value::Number(number) if number.fract() == 0.0 => Some(number as i64),
        _ => None,
    }
}

fn number<N: TryFrom<i64> + Display>(path: &str, value: &Value, [min, max]: [N; 2]) -> Result<N> {
    if let Some(integer) = integer(value)
        && let Ok(number) = N::try_from(integer)
    {
        return Ok(number);
    }
    let expected = format!("a whole number from {min} to {max}");
    Err(wrong(path, value, expected))
}

fn wrong(field: &str, found: impl Display, expected: impl Into<String>) -> Error {
    Error::WrongValue {
        field: field.to_owned(),
        found: found.to_string(),
        expected: expected.into(),
    }
}
