//! The path of a value within its resource.

use std::fmt;

use gamearc_kfc_resource::View;
use gamearc_kfc_resource::path::{self, Step};
use gamearc_kfc_resource::view::Data;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A path that names elements by their keys where they have any, so that it stays the same when
/// other mods or a game update move them. It prints in the form that [`View::get`] takes.
///
/// Paths sort so that all those inside a value follow the path of that value.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FieldPath(Vec<Segment>);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Segment {
    Field(Box<str>),
    Position(usize),
    /// The element whose value at the path `field` has the [label](View::label) `value`.
    Key {
        field: Box<str>,
        value: Box<str>,
    },
}

impl Segment {
    pub(crate) fn field(name: &str) -> Self {
        Self::Field(name.into())
    }

    pub(crate) fn key(field: &str, value: &str) -> Self {
        Self::Key {
            field: field.into(),
            value: value.into(),
        }
    }
}

impl FieldPath {
    /// Reads a printed path. A malformed rest becomes one field, which equals only itself.
    pub(crate) fn parse(mut text: &str) -> Self {
        let mut segments = Vec::new();
        while !text.is_empty() {
            let (step, rest) = path::split_first(text).unwrap_or((Step::Field(text), ""));
            segments.push(match step {
                Step::Field(name) => Segment::field(name),
                Step::Element(position) => Segment::Position(position),
                Step::Key { field, value } => Segment::key(field, &value),
            });
            text = rest;
        }
        Self(segments)
    }

    /// The path of the value at `route` in `root`, with a position for each element.
    pub(crate) fn by_position(mut root: View<'_>, route: &[usize]) -> Self {
        let mut segments = Vec::new();
        for &index in route {
            let name = match root.content() {
                Ok(Data::Struct(mut fields)) => fields.nth(index).map(|(name, _)| name),
                _ => None,
            };
            segments.push(name.map_or(Segment::Position(index), Segment::field));
            root = root.child(index).unwrap_or(root);
        }
        Self(segments)
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.0
    }

    pub(crate) fn push(&mut self, segment: Segment) {
        self.0.push(segment);
    }

    pub(crate) fn pop(&mut self) {
        self.0.pop();
    }

    pub(crate) fn with(mut self, segment: Segment) -> Self {
        self.push(segment);
        self
    }

    /// Whether it is `outer`, or leads to something inside that.
    pub(crate) fn is_within(&self, outer: &Self) -> bool {
        self.0.starts_with(&outer.0)
    }

    /// The paths from the root down to this one.
    pub(crate) fn ancestors(&self) -> impl DoubleEndedIterator<Item = &[Segment]> {
        (0..=self.0.len()).map(|len| &self.0[..len])
    }
}

impl std::borrow::Borrow<[Segment]> for FieldPath {
    fn borrow(&self) -> &[Segment] {
        &self.0
    }
}

impl fmt::Display for Segment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(name) => f.write_str(name),
            Self::Position(position) => write!(f, "[{position}]"),
            Self::Key { field, value } => f.write_str(&path::key_step(field, value)),
        }
    }
}

impl fmt::Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, segment) in self.0.iter().enumerate() {
            if number > 0 && matches!(segment, Segment::Field(_)) {
                f.write_str(".")?;
            }
            segment.fmt(f)?;
        }
        Ok(())
    }
}

impl Serialize for FieldPath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for FieldPath {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::parse(&String::deserialize(deserializer)?))
    }
}

#[cfg(test)]
mod tests {
    use gamearc_samples::testing::seeded;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_key_is_read_back_from_the_printed_path(
            field in prop::sample::select(&["", "id", "groups[0].groupId"][..]),
            value in r#"[a1.=\[\]"\\ \n+-]{0,5}"#,
        ) {
            let path = FieldPath::parse("list[3]").with(Segment::key(field, &value));
            let path = path.with(Segment::field("name"));
            prop_assert_eq!(FieldPath::parse(&path.to_string()), path);
        }
    }
}
