//! Comparing two values by the names of their fields, so that they may be of different builds.

use std::fmt::Write;

use gamearc_kfc_resource::view::{Data, Elements, Fields};
use gamearc_kfc_resource::{Error, JsonStyle, View};

use super::FieldChange;

/// An array of bytes with more differences than this is one change.
const MOST_BYTE_CHANGES: usize = 16;

/// The members of a JSON object, each value as indented text.
type Members = Vec<(String, String)>;

pub(crate) struct Differences {
    pub(crate) changes: Vec<FieldChange>,
    /// What a document needs to turn the old value into the new.
    pub(crate) patch: Members,
}

pub(crate) fn differences(old: View<'_>, new: View<'_>) -> Result<Differences, Error> {
    // With no overlapping blobs, the comparison is bounded by the resources' sizes.
    old.extent()?;
    new.extent()?;
    let mut comparison = Comparison {
        path: String::new(),
        changes: Vec::new(),
    };
    let patch = match comparison.values(old, new)? {
        Patch::Nothing => Vec::new(),
        Patch::Object(members) if matches!(new.data()?, Data::Struct(_)) => members,
        other => vec![("$value".to_owned(), other.into_text(new)?)],
    };
    Ok(Differences {
        changes: comparison.changes,
        patch,
    })
}

pub(super) fn object_text(members: &[(String, String)]) -> String {
    let line = |(key, value): &(String, String)| {
        format!("  {}: {}", quoted(key), value.replace('\n', "\n  "))
    };
    format!(
        "{{\n{}\n}}",
        members.iter().map(line).collect::<Vec<_>>().join(",\n")
    )
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

enum Patch {
    Nothing,
    /// The value has to be given whole.
    Whole,
    Object(Members),
}

impl Patch {
    fn into_text(self, new: View<'_>) -> Result<String, Error> {
        if let Self::Object(members) = self {
            Ok(object_text(&members))
        } else {
            new.to_json(JsonStyle::Indented)
        }
    }
}

struct Comparison {
    path: String,
    changes: Vec<FieldChange>,
}

impl Comparison {
    fn values(&mut self, old: View<'_>, new: View<'_>) -> Result<Patch, Error> {
        match (old.data()?, new.data()?) {
            (Data::Struct(old), Data::Struct(new)) => self.fields(old, new),
            (Data::Array(old_elements), Data::Array(new_elements)) => {
                match (old_elements.as_bytes(), new_elements.as_bytes()) {
                    (Some(a), Some(b)) if a == b => Ok(Patch::Nothing),
                    (Some(a), Some(b))
                        if a.len() != b.len()
                            || a.iter().zip(b).filter(|(a, b)| a != b).count()
                                > MOST_BYTE_CHANGES =>
                    {
                        self.leaf(Some(old), Some(new))
                    }
                    _ => self.elements(old_elements, new_elements),
                }
            }
            (Data::Optional(Some(old)), Data::Optional(Some(new))) => self.values(old, new),
            (Data::Variant(Some(old)), Data::Variant(Some(new)))
                if old.ty().hash() == new.ty().hash() =>
            {
                Ok(match self.values(old, new)? {
                    Patch::Object(members) => Patch::Object(vec![
                        ("$type".to_owned(), quoted(new.ty().qualified_name())),
                        ("$value".to_owned(), object_text(&members)),
                    ]),
                    other => other,
                })
            }
            (Data::Unsigned(a), Data::Unsigned(b)) if a == b => Ok(Patch::Nothing),
            (Data::F32(a), Data::F32(b)) if a.to_bits() == b.to_bits() => Ok(Patch::Nothing),
            _ => self.leaf(Some(old), Some(new)),
        }
    }

    /// Compares as JSON, in which an enum whose numbers have shifted still has the same name.
    fn leaf(&mut self, old: Option<View<'_>>, new: Option<View<'_>>) -> Result<Patch, Error> {
        let json = |view: Option<View<'_>>| {
            view.map(|view| view.to_json(JsonStyle::Compact))
                .transpose()
        };
        let (old, new) = (json(old)?, json(new)?);
        if old == new {
            return Ok(Patch::Nothing);
        }
        self.changes.push(FieldChange {
            path: self.path.trim_start_matches('.').to_owned(),
            old,
            new,
        });
        Ok(Patch::Whole)
    }

    /// Compares two values that lie one `step` further along the path. Either may be absent.
    fn step(
        &mut self,
        step: std::fmt::Arguments<'_>,
        old: Option<View<'_>>,
        new: Option<View<'_>>,
    ) -> Result<Patch, Error> {
        let len = self.path.len();
        // Writing to a `String` cannot fail.
        let _ = self.path.write_fmt(step);
        let patch = if let (Some(old), Some(new)) = (old, new) {
            self.values(old, new)
        } else {
            self.leaf(old, new)
        };
        self.path.truncate(len);
        patch
    }

    fn fields(&mut self, old: Fields<'_>, new: Fields<'_>) -> Result<Patch, Error> {
        let mut unmatched: Vec<_> = old.collect();
        unmatched.reverse();
        let mut members = Vec::new();
        for (name, new) in new {
            let old = unmatched
                .iter()
                .rposition(|(other, _)| *other == name)
                .map(|at| unmatched.remove(at).1);
            match self.step(format_args!(".{name}"), old, Some(new))? {
                // A field that the old game lacks cannot be set in it.
                patch @ (Patch::Whole | Patch::Object(_)) if old.is_some() => {
                    members.push((name.to_owned(), patch.into_text(new)?));
                }
                _ => {}
            }
        }
        for (name, old) in unmatched.into_iter().rev() {
            self.step(format_args!(".{name}"), Some(old), None)?;
        }
        Ok(if members.is_empty() {
            Patch::Nothing
        } else {
            Patch::Object(members)
        })
    }

    fn elements(&mut self, mut old: Elements<'_>, mut new: Elements<'_>) -> Result<Patch, Error> {
        let mut patch = Patch::Nothing;
        for index in 0..old.len().max(new.len()) {
            if !matches!(
                self.step(format_args!("[{index}]"), old.next(), new.next())?,
                Patch::Nothing
            ) {
                patch = Patch::Whole;
            }
        }
        Ok(patch)
    }
}
