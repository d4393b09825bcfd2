//! Taking the fields out of a JSON object. Nothing is guessed, and nothing is skipped in silence.

use std::fmt::Display;

use super::value::{Value, quoted};
use crate::error::{Error, Result};

/// An object that has only known keys, each of them once.
pub(super) struct Object {
    /// Its path within its record, which is empty for the record itself.
    path: String,
    entries: Vec<(String, Value)>,
}

/// A whole number that a field can hold.
pub(super) trait Number: TryFrom<i64> + Display + Copy {
    const RANGE: [Self; 2];
}

macro_rules! numbers {
    ($($name:ty),+) => {
        $(impl Number for $name {
            const RANGE: [Self; 2] = [Self::MIN, Self::MAX];
        })+
    };
}
numbers!(u8, u16, i16, u32, i32);

impl Object {
    /// Fails unless `value` is an object whose keys are among `known`.
    pub fn new(value: Value, path: &str, known: &[&'static str]) -> Result<Self> {
        let Value::Object(entries) = value else {
            let field = if path.is_empty() { "it" } else { path };
            return Err(wrong(field, value, "an object"));
        };
        // A misspelt key is also a missing one, and this is the more helpful message.
        for (position, (key, _)) in entries.iter().enumerate() {
            if !known.contains(&key.as_str()) {
                let field = quoted(&joined(path, key));
                let known = known.to_vec();
                return Err(Error::UnknownField { field, known });
            }
            if entries[..position].iter().any(|(other, _)| other == key) {
                return Err(wrong(&joined(path, key), "given twice", "given once"));
            }
        }
        let path = path.to_owned();
        Ok(Self { path, entries })
    }

    /// The path of one of its fields.
    pub fn path_of(&self, key: &str) -> String {
        joined(&self.path, key)
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        let position = self.entries.iter().position(|(name, _)| name == key)?;
        Some(self.entries.swap_remove(position).1)
    }

    pub fn require(&mut self, key: &str) -> Result<Value> {
        self.take(key)
            .ok_or_else(|| wrong(&self.path_of(key), "missing", "given"))
    }

    pub fn number<N: Number>(&mut self, key: &str) -> Result<N> {
        let value = self.require(key)?;
        number(&self.path_of(key), &value)
    }

    /// A label, which may be null or missing.
    pub fn label(&mut self, key: &str) -> Result<Option<String>> {
        match self.take(key) {
            None | Some(Value::Null) => Ok(None),
            Some(Value::Text(label)) => Ok(Some(label)),
            Some(other) => Err(wrong(&self.path_of(key), other, "text or null")),
        }
    }

    /// Checks a field that only repeats where the record is, and so may be missing.
    pub fn check_position(&mut self, key: &str, position: usize) -> Result<()> {
        if let Some(stated) = self.take(key)
            && usize::from(number::<u16>(key, &stated)?) != position
        {
            let expected = format!(
                "{position}, from the record's position; the game finds records by position, so do \
                 not reorder them"
            );
            return Err(wrong(key, stated, expected));
        }
        Ok(())
    }
}

/// The records of a file, of which there must be `count`.
pub(super) fn records(file: &[u8], count: usize) -> Result<Vec<Value>> {
    match Value::parse(file)? {
        Value::List(items) if items.len() == count => Ok(items),
        other => {
            let expected = format!(
                "an array of {count} records; the game's table has a fixed size, so change records \
                 but do not add or remove any"
            );
            Err(wrong("the file", other, expected))
        }
    }
}

/// The value if it is a whole number in range, in any spelling.
pub(super) fn number<N: Number>(path: &str, value: &Value) -> Result<N> {
    // A huge number saturates, and is then out of range.
    if let Value::Number(number) = *value
        && number.fract() == 0.0
        && let Ok(number) = N::try_from(number as i64)
    {
        return Ok(number);
    }
    let [min, max] = N::RANGE;
    let expected = format!("a whole number from {min} to {max}");
    Err(wrong(path, value, expected))
}

pub(super) fn wrong(field: &str, found: impl Display, expected: impl Into<String>) -> Error {
    Error::WrongValue {
        field: field.to_owned(),
        found: found.to_string(),
        expected: expected.into(),
    }
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() {
        key.to_owned()
    } else {
        format!("{path}.{key}")
    }
}
