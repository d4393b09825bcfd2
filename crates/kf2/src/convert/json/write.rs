//! Records as JSON, with one line for each field so that edits and diffs are easy to follow.

use serde_json::Value;

use super::edition::Edition;
use super::rules::{Context, Rules};
use crate::game::tables::record::Field;

/// The file of a table. `extra_entries` gives what follows the fields of the record at an index.
pub(super) fn table<R: Rules>(
    records: &[R],
    context: &Context,
    edition: Edition,
    extra_entries: impl Fn(usize) -> Vec<String>,
) -> String {
    let mut objects = Vec::new();
    for (index, mut record) in records.iter().copied().enumerate() {
        let label = Value::from(record.label(index, context, edition));
        let mut lines = vec![entry("index", index), entry("name", label)];
        lines.extend(entries(&record.as_field()));
        lines.extend(extra_entries(index));
        objects.push(format!("  {{\n    {}\n  }}", lines.join(",\n    ")));
    }
    format!("[\n{}\n]\n", objects.join(",\n"))
}

/// A key of ours, which needs no escapes, and its value.
pub(crate) fn entry(key: &str, value: impl std::fmt::Display) -> String {
    format!("\"{key}\": {value}")
}

/// An [`entry`] for each field of a struct. Anything else has none.
pub(crate) fn entries(group: &Field<'_>) -> Vec<String> {
    let Field::Group(fields) = group else {
        return Vec::new();
    };
    let entry_of = |(name, field): &(&str, Field<'_>)| entry(name, on_one_line(field));
    fields.iter().map(entry_of).collect()
}

fn on_one_line(field: &Field<'_>) -> String {
    match field {
        Field::U8(number) => number.to_string(),
        Field::U16(number) => number.to_string(),
        Field::I16(number) => number.to_string(),
        Field::U32(number) => number.to_string(),
        Field::I32(number) => number.to_string(),
        Field::List(items) => {
            let items: Vec<_> = items.iter().map(on_one_line).collect();
            format!("[{}]", items.join(", "))
        }
        Field::Group(_) => format!("{{ {} }}", entries(field).join(", ")),
    }
}
