//! Writing a delta as a mod's document.

use std::io::{self, Write};

use gamearc_core::ResourceId;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{ErrorKind, JsonStyle, Type, View};

use super::delta::{Delta, Position, Selector, Step};
use crate::Error;
use crate::wording::quoted;

/// A whole value that is no longer than this is written on one line.
const LONGEST_LINE: usize = 80;

/// The value that follows a key.
enum Member<'a, 'v> {
    Text(String),
    Delta(&'a Delta<'v>),
    Whole(View<'v>, Type<'v>),
}

pub(super) struct Printer<W> {
    out: W,
    depth: usize,
}

impl<W: Write> Printer<W> {
    /// Writes the document for the resource `id`, which removes it if there is no `delta`.
    pub(super) fn document(
        out: W,
        id: ResourceId,
        ty: Type<'_>,
        delta: Option<&Delta<'_>>,
    ) -> Result<(), Error> {
        let mut members = vec![
            ("$type", Member::Text(quoted(ty.qualified_name()))),
            ("$guid", Member::Text(format!("\"{}\"", id.guid()))),
            ("$part", Member::Text(id.part().to_string())),
        ];
        match delta {
            None => members.push(("$remove", Member::Text("true".to_owned()))),
            Some(Delta::Fields(fields)) if ty.kind() == Kind::Struct => {
                members.extend(fields_of(fields));
            }
            Some(Delta::Whole { new, old_type }) if ty.kind() == Kind::Struct => {
                require_fit(*new, *old_type)?;
                return Ok(new.write_document(id, JsonStyle::Indented, out)?);
            }
            Some(other) => members.push(("$value", Member::Delta(other))),
        }
        let mut printer = Self { out, depth: 0 };
        printer.object(members)?;
        printer.text("\n")?;
        printer.out.flush().map_err(failed)
    }

    fn text(&mut self, text: &str) -> Result<(), Error> {
        self.out.write_all(text.as_bytes()).map_err(failed)
    }

    fn new_line(&mut self) -> Result<(), Error> {
        write!(self.out, "\n{:1$}", "", 2 * self.depth).map_err(failed)
    }

    /// Writes `items` between brackets, each on its own line.
    fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.text(open)?;
        self.depth += 1;
        for (number, item) in items.into_iter().enumerate() {
            if number > 0 {
                self.text(",")?;
            }
            self.new_line()?;
            write(self, item)?;
        }
        self.depth -= 1;
        self.new_line()?;
        self.text(close)
    }

    fn object(&mut self, members: Vec<(&str, Member<'_, '_>)>) -> Result<(), Error> {
        self.list(["{", "}"], members, |printer, (key, member)| {
            printer.text(&format!("{}: ", quoted(key)))?;
            match member {
                Member::Text(text) => printer.text(&text),
                Member::Delta(delta) => printer.delta(delta),
                Member::Whole(new, old_type) => printer.whole(new, old_type),
            }
        })
    }

    fn delta<'a>(&mut self, delta: &'a Delta<'_>) -> Result<(), Error> {
        match delta {
            Delta::Whole { new, old_type } => self.whole(*new, *old_type),
            Delta::Fields(fields) => self.object(fields_of(fields).collect()),
            Delta::Variant { name, inner } => self.object(variant_of(name, inner).into()),
            Delta::Variables(variables) => {
                let member = |(name, json): &'a (String, String)| {
                    (name.as_str(), Member::Text(json.clone()))
                };
                self.object(variables.iter().map(member).collect())
            }
            Delta::Steps(steps) => self.list(["{\"$edit\": [", "]}"], steps, Self::step),
        }
    }

    fn step(&mut self, step: &Step<'_>) -> Result<(), Error> {
        let select = |selector: &Selector| match selector {
            Selector::Index(index) => ("$index", Member::Text(index.to_string())),
            Selector::Where(pattern) => ("$where", Member::Text(pattern.clone())),
        };
        let mut members = Vec::new();
        match step {
            Step::Remove(selector) => members.extend([
                select(selector),
                ("$remove", Member::Text("true".to_owned())),
            ]),
            Step::Change(selector, delta) => {
                members.push(select(selector));
                match delta {
                    Delta::Fields(fields) => members.extend(fields_of(fields)),
                    Delta::Variant { name, inner } => members.extend(variant_of(name, inner)),
                    other => members.push(("$value", Member::Delta(other))),
                }
            }
            Step::Insert {
                new,
                old_type,
                position,
            } => {
                match position {
                    Position::End => {}
                    Position::At(index) => {
                        members.push(("$index", Member::Text(index.to_string())));
                    }
                    Position::After(pattern) => {
                        members.push(("$after", Member::Text(pattern.clone())));
                    }
                }
                members.push(("$new", Member::Whole(*new, *old_type)));
            }
        }
        self.object(members)
    }

    fn whole(&mut self, new: View<'_>, old_type: Type<'_>) -> Result<(), Error> {
        // Its JSON would take several times the memory.
        if let Some(bytes) = new.elements().ok().and_then(|elements| elements.as_bytes())
            && bytes.len() > LONGEST_LINE
        {
            return self.list(["[", "]"], bytes.chunks(32), |printer, row| {
                let numbers: Vec<_> = row.iter().map(u8::to_string).collect();
                printer.text(&numbers.join(", "))
            });
        }
        require_fit(new, old_type)?;
        let compact = new.to_json(JsonStyle::Compact)?;
        if compact.len() <= LONGEST_LINE {
            return self.text(&compact);
        }
        for (number, line) in new.to_json(JsonStyle::Indented)?.lines().enumerate() {
            if number > 0 {
                self.new_line()?;
            }
            self.text(line)?;
        }
        Ok(())
    }
}

/// Fails if the old game would reject `new`, as when it has fields that only the new build has.
pub(super) fn require_fit(new: View<'_>, old_type: Type<'_>) -> Result<(), Error> {
    old_type.serialize(&new)?;
    Ok(())
}

fn fields_of<'a, 'v>(
    fields: &'a [(&'v str, Delta<'v>)],
) -> impl Iterator<Item = (&'a str, Member<'a, 'v>)> {
    fields
        .iter()
        .map(|(name, delta)| (*name, Member::Delta(delta)))
}

fn variant_of<'a, 'v>(name: &str, inner: &'a Delta<'v>) -> [(&'a str, Member<'a, 'v>); 2] {
    [
        ("$type", Member::Text(quoted(name))),
        ("$value", Member::Delta(inner)),
    ]
}

fn failed(cause: io::Error) -> Error {
    Error::Typed(ErrorKind::Write(cause.into()).into())
}
