//! Reading the objects of a document, and saying where it is wrong.

use std::borrow::Cow;
use std::collections::HashSet;

use gamearc_core::Guid;
use gamearc_core::text::wording;
use gamearc_kfc_resource::{ErrorKind, Json};

use super::decimal::Decimal;
use crate::Error;
use crate::wording::excerpt;

/// How many faults of one document are listed. Finding the line of each costs a pass over the text.
const MOST_FAULTS: usize = 50;

/// An error at one value of a document. Its line is looked up only if it is reported.
#[derive(Clone)]
pub(crate) struct Fault<'d> {
    json: Json<'d>,
    path: String,
    cause: Box<Error>,
}

impl<'d> Fault<'d> {
    pub(crate) fn new(json: Json<'d>, path: &str, cause: impl Into<Error>) -> Self {
        Self {
            json,
            path: path.to_owned(),
            cause: Box::new(cause.into()),
        }
    }

    /// `json` is not what was `expected`.
    pub(crate) fn expected(json: Json<'d>, path: &str, expected: impl Into<String>) -> Self {
        let found = excerpt(json.source());
        Self::new(
            json,
            path,
            Error::Unsuitable {
                expected: expected.into(),
                found,
            },
        )
    }

    /// Equal for the faults that one value of a document causes in different places of the game.
    pub(crate) fn origin(&self) -> usize {
        self.json.offset()
    }

    pub(super) fn cause(&self) -> &Error {
        &self.cause
    }

    /// `json` lacks something that it needs.
    pub(crate) fn missing(json: Json<'d>, what: &str) -> Self {
        let cause = Error::Unsuitable {
            expected: format!("{what} in this object"),
            found: "none".to_owned(),
        };
        Self::new(json, "", cause)
    }

    pub(crate) fn into_error(self) -> Error {
        match *self.cause {
            Error::Typed(error) => Error::Typed(self.json.locate(error, &self.path)),
            cause => Error::AtLine {
                file: self.json.file().map(ToOwned::to_owned),
                line: self.json.line(),
                path: self.path,
                cause: Box::new(cause),
            },
        }
    }
}

/// The errors of the first few `faults`, and one that counts the others.
pub(crate) fn into_errors(faults: Vec<Fault<'_>>) -> Vec<Error> {
    let unlisted = faults.get(MOST_FAULTS).map(|first| {
        let cause = Error::MoreFaults(faults.len() - MOST_FAULTS);
        Fault::new(first.json, "", cause)
    });
    let listed = faults.into_iter().take(MOST_FAULTS).chain(unlisted);
    listed.map(Fault::into_error).collect()
}

/// The path of the field `name` of the value at `path`.
pub(crate) fn join(path: &str, name: &str) -> String {
    if path.is_empty() {
        name.to_owned()
    } else {
        format!("{path}.{name}")
    }
}

/// The members of a JSON object that have not been taken yet.
#[derive(Clone)]
pub(crate) struct Object<'d> {
    pub(crate) json: Json<'d>,
    pub(crate) members: Vec<(Cow<'d, str>, Json<'d>)>,
}

impl<'d> Object<'d> {
    /// `None` if `json` is not an object. A repeated key is an error.
    pub(crate) fn read(json: Json<'d>, path: &str) -> Result<Option<Self>, Fault<'d>> {
        let object = Self::read_with_repeats(json, path)?;
        if let Some(object) = &object {
            object.refuse_repeats(path, |_| true)?;
        }
        Ok(object)
    }

    pub(crate) fn read_with_repeats(json: Json<'d>, path: &str) -> Result<Option<Self>, Fault<'d>> {
        let members = json
            .members()
            .map_err(|error| Fault::new(json, path, error))?;
        Ok(members.map(|members| Self { json, members }))
    }

    /// Fails on a key that is given twice, among those that `matter`.
    pub(crate) fn refuse_repeats(
        &self,
        path: &str,
        matter: fn(&str) -> bool,
    ) -> Result<(), Fault<'d>> {
        let mut seen = HashSet::new();
        for (key, value) in &self.members {
            if matter(key) && !seen.insert(key) {
                let repeated =
                    gamearc_kfc_resource::Error::from(ErrorKind::RepeatedField(key.to_string()));
                return Err(Fault::new(*value, path, repeated));
            }
        }
        Ok(())
    }

    /// Like [`read`](Self::read), where anything else is a fault. `what` describes the object.
    pub(crate) fn require(json: Json<'d>, path: &str, what: &str) -> Result<Self, Fault<'d>> {
        Self::read(json, path)?.ok_or_else(|| Fault::expected(json, path, what))
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.members.iter().any(|(other, _)| other == key)
    }

    pub(crate) fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.has(key))
    }

    pub(crate) fn take(&mut self, key: &str) -> Option<Json<'d>> {
        let position = self.members.iter().position(|(other, _)| other == key)?;
        Some(self.members.remove(position).1)
    }

    /// Takes a key whose value is true or false. An absent one is false.
    pub(crate) fn take_flag(&mut self, key: &str, path: &str) -> Result<bool, Fault<'d>> {
        match self.take(key) {
            None => Ok(false),
            Some(json) if json.source() == "false" => Ok(false),
            Some(json) if json.source() == "true" => Ok(true),
            Some(json) => Err(Fault::expected(json, &join(path, key), "true or false")),
        }
    }

    /// Fails on any member that is left. `allowed` are the keys that are allowed here.
    pub(crate) fn finish(
        self,
        path: &str,
        allowed: &'static [&'static str],
    ) -> Result<(), Fault<'d>> {
        match self.members.first() {
            Some((key, value)) => Err(unknown_key(key, *value, path, allowed)),
            None => Ok(()),
        }
    }

    /// Fails on any `$` key that is left, so that only fields remain.
    pub(crate) fn refuse_keywords(
        &self,
        path: &str,
        allowed: &'static [&'static str],
    ) -> Result<(), Fault<'d>> {
        let is_foreign = |key: &str| key.starts_with('$') && !allowed.contains(&key);
        match self.members.iter().find(|(key, _)| is_foreign(key)) {
            Some((key, value)) => Err(unknown_key(key, *value, path, allowed)),
            None => Ok(()),
        }
    }
}

pub(crate) fn unknown_key<'d>(
    key: &str,
    value: Json<'d>,
    path: &str,
    allowed: &'static [&'static str],
) -> Fault<'d> {
    let key = excerpt(key);
    let nearest = wording::nearest(&key, allowed.iter().copied());
    // Any two keys of three letters are alike, so a suggestion would mislead.
    let nearest = nearest.filter(|other| *other != key && key.len() > "$gt".len());
    Fault::new(
        value,
        path,
        Error::UnknownKey {
            key,
            nearest,
            allowed,
        },
    )
}

pub(crate) fn elements<'d>(
    json: Json<'d>,
    path: &str,
    what: &str,
) -> Result<Vec<Json<'d>>, Fault<'d>> {
    let elements = json
        .elements()
        .map_err(|error| Fault::new(json, path, error))?;
    elements.ok_or_else(|| Fault::expected(json, path, what))
}

pub(crate) fn string<'d>(
    json: Json<'d>,
    path: &str,
    what: &str,
) -> Result<Cow<'d, str>, Fault<'d>> {
    json.as_str()
        .ok_or_else(|| Fault::expected(json, path, what))
}

pub(crate) fn guid<'d>(json: Json<'d>, path: &str) -> Result<Guid, Fault<'d>> {
    let guid = json.as_str().and_then(|text| text.trim().parse().ok());
    guid.ok_or_else(|| {
        Fault::expected(
            json,
            path,
            "a GUID such as \"00112233-4455-6677-8899-aabbccddeeff\"",
        )
    })
}

/// A number, which may be in quotes.
pub(super) fn decimal<'d>(json: Json<'d>, path: &str) -> Result<Decimal, Fault<'d>> {
    let text = json.as_str().unwrap_or(Cow::Borrowed(json.source()));
    Decimal::parse(text.trim()).ok_or_else(|| Fault::expected(json, path, "a number"))
}

pub(crate) fn whole_number<'d>(json: Json<'d>, path: &str) -> Result<u32, Fault<'d>> {
    let number = decimal(json, path).ok().and_then(Decimal::to_integer);
    let number = number.and_then(|number| u32::try_from(number).ok());
    number.ok_or_else(|| Fault::expected(json, path, "a whole number from 0 to 4294967295"))
}
