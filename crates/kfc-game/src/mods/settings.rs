//! The values of a mod that the player chooses.

use std::fmt;
use std::ops::RangeInclusive;

use gamearc_core::text::wording::listed;
use gamearc_kfc_resource::Json;
use serde::{Deserialize, Serialize};

use super::manifest::{take_present, take_text};
use crate::patch::syntax::{self, Fault, Object};
use crate::wording::quoted;

/// One setting of a mod. Use [`Mod::set`](crate::Mod::set) to change its value.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its name in the mod's documents.
    pub key: String,
    /// The default value, which also determines the setting's type.
    pub default: SettingValue,
    /// The value that the player has chosen.
    pub chosen: Option<SettingValue>,
    /// The smallest number that is allowed.
    pub min: Option<f64>,
    /// The largest number that is allowed.
    pub max: Option<f64>,
    /// The allowed values as text, each with its label. If this is empty, any value is allowed.
    pub options: Vec<(String, String)>,
    /// The name to show to the player.
    pub label: Option<String>,
    /// What it does.
    pub description: Option<String>,
    /// How many characters a text may have.
    #[serde(skip)]
    length: RangeInclusive<usize>,
}

/// The value of a [`Setting`]. It is displayed in the form that [`Mod::set`](crate::Mod::set)
/// accepts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SettingValue {
    /// On or off.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A finite number that may have a fraction.
    Number(f64),
    /// Text.
    Text(String),
    /// Several values of one of the other types.
    List(Vec<Self>),
}

// No setting is ever NaN.
impl Eq for SettingValue {}

impl SettingValue {
    fn from_json(json: Json<'_>) -> Option<Self> {
        let Ok(Some(elements)) = json.elements() else {
            return Self::scalar_from_json(json);
        };
        let elements = elements.into_iter().map(Self::scalar_from_json);
        elements.collect::<Option<_>>().map(Self::List)
    }

    fn scalar_from_json(json: Json<'_>) -> Option<Self> {
        let source = json.source();
        let text = json.as_str().map(|text| Self::Text(text.into_owned()));
        text.or_else(|| source.parse().ok().map(Self::Bool))
            .or_else(|| source.parse().ok().map(Self::Integer))
            .or_else(|| parse_number(source).map(Self::Number))
    }

    /// Reads `text` as a value of the same type as this one.
    fn parse_alike(&self, text: &str) -> Option<Self> {
        let trimmed = text.trim();
        match self {
            Self::Bool(_) => trimmed.to_ascii_lowercase().parse().ok().map(Self::Bool),
            Self::Integer(_) => {
                let digits = trimmed.strip_suffix(".0").unwrap_or(trimmed);
                digits.parse().ok().map(Self::Integer)
            }
            Self::Number(_) => parse_number(trimmed).map(Self::Number),
            Self::Text(_) => Some(Self::Text(text.to_owned())),
            Self::List(_) => {
                let parts: Vec<_> = match serde_json::from_str::<Vec<Self>>(text) {
                    Ok(values) => values.iter().map(Self::to_string).collect(),
                    Err(_) if trimmed.is_empty() => Vec::new(),
                    Err(_) => text.split(',').map(|part| part.trim().to_owned()).collect(),
                };
                let values = parts
                    .iter()
                    .map(|part| self.element_type().parse_alike(part));
                values.collect::<Option<_>>().map(Self::List)
            }
        }
    }

    /// A value of the type that this one has, or that its elements have if it is a list.
    pub(super) fn element_type(&self) -> Self {
        let Self::List(elements) = self else {
            return self.clone();
        };
        let fraction = elements
            .iter()
            .find(|element| matches!(element, Self::Number(_)));
        fraction
            .or(elements.first())
            .cloned()
            .unwrap_or(Self::Text(String::new()))
    }

    /// Its elements, or else itself.
    fn scalars(&self) -> &[Self] {
        match self {
            Self::List(elements) => elements,
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn to_json(&self) -> String {
        match self {
            Self::Text(text) => quoted(text),
            Self::List(elements) => {
                let elements: Vec<_> = elements.iter().map(Self::to_json).collect();
                format!("[{}]", elements.join(", "))
            }
            _ => self.to_string(),
        }
    }
}

fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
            Self::List(_) => f.write_str(&self.to_json()),
        }
    }
}

impl Setting {
    /// Returns the chosen value, or the default if none was chosen.
    pub fn value(&self) -> &SettingValue {
        self.chosen.as_ref().unwrap_or(&self.default)
    }

    /// Describes the allowed values, for example "a whole number from 1 to 100".
    pub fn allowed(&self) -> String {
        let names: Vec<_> = self.options.iter().map(|(value, _)| value).collect();
        let bounds = match (self.min, self.max) {
            (Some(min), Some(max)) => format!(" from {min} to {max}"),
            (Some(min), None) => format!(" of at least {min}"),
            (None, Some(max)) => format!(" of at most {max}"),
            (None, None) => String::new(),
        };
        let one = match (
            self.default.element_type(),
            *self.length.start(),
            *self.length.end(),
        ) {
            _ if !names.is_empty() => format!("one of {}", listed(&names)),
            (SettingValue::Bool(_), ..) => "true or false".to_owned(),
            (SettingValue::Integer(_), ..) => format!("a whole number{bounds}"),
            (SettingValue::Number(_), ..) => format!("a number{bounds}"),
            (_, 0, usize::MAX) => "text".to_owned(),
            (_, shortest, usize::MAX) => format!("text with a length of at least {shortest}"),
            (_, shortest, longest) => format!("text with a length from {shortest} to {longest}"),
        };
        match self.default {
            SettingValue::List(_) => format!("a comma-separated list in which each value is {one}"),
            _ => one,
        }
    }

    /// Parses `text` and chooses that value. Returns `false` if it is not allowed.
    pub(super) fn choose(&mut self, text: &str) -> bool {
        let value = self
            .default
            .parse_alike(text)
            .filter(|value| self.allows(value));
        let is_allowed = value.is_some();
        if is_allowed {
            self.chosen = value;
        }
        is_allowed
    }

    fn allows(&self, value: &SettingValue) -> bool {
        value.scalars().iter().all(|value| {
            let is_option =
                |(option, _): &(String, _)| value.parse_alike(option).as_ref() == Some(value);
            let is_within = |number: f64| {
                self.min.is_none_or(|min| number >= min) && self.max.is_none_or(|max| number <= max)
            };
            #[expect(clippy::cast_precision_loss, reason = "the bounds are floats too")]
            let fits = match value {
                SettingValue::Integer(number) => is_within(*number as f64),
                SettingValue::Number(number) => is_within(*number),
                SettingValue::Text(text) => self.length.contains(&text.chars().count()),
                _ => true,
            };
            fits && (self.options.is_empty() || self.options.iter().any(is_option))
        })
    }

    /// Reads a bare value, or an object with `value`.
    pub(super) fn read<'d>(key: &str, json: Json<'d>) -> Result<Self, Fault<'d>> {
        const EXPECTED: &str = "true, false, a number, text, or an array of one of those";
        let path = format!("settings.{key}");
        let mut object = Object::read(json, &path)?;
        let value = match &mut object {
            Some(object) => object.take("value"),
            None => Some(json),
        };
        let value = value.ok_or_else(|| Fault::expected(json, &path, "an object with `value`"))?;
        let default = SettingValue::from_json(value);
        // Reading it again gives all elements of a list one type.
        let default = default.and_then(|default| default.parse_alike(&default.to_string()));
        let mut setting = Self {
            key: key.to_owned(),
            default: default.ok_or_else(|| Fault::expected(value, &path, EXPECTED))?,
            chosen: None,
            min: None,
            max: None,
            options: Vec::new(),
            label: None,
            description: None,
            length: 0..=usize::MAX,
        };
        if let Some(object) = object {
            setting.read_details(object, &path)?;
        }
        if !setting.allows(&setting.default) {
            return Err(Fault::expected(value, &path, setting.allowed()));
        }
        Ok(setting)
    }

    fn read_details<'d>(&mut self, mut object: Object<'d>, path: &str) -> Result<(), Fault<'d>> {
        let mut number = |key| {
            let read = |json: Json<'d>| {
                let number = parse_number(&json.as_str().unwrap_or(json.source().into()));
                number.ok_or_else(|| Fault::expected(json, &syntax::join(path, key), "a number"))
            };
            take_present(&mut object, key).map(read).transpose()
        };
        self.min = number("min")?;
        self.max = number("max")?;
        let shortest = number("minLength")?.map_or(0, |len| len as usize);
        self.length = shortest..=number("maxLength")?.map_or(usize::MAX, |len| len as usize);
        self.label = take_text(&mut object, "label")?;
        self.description = take_text(&mut object, "description")?;
        if let Some(json) = take_present(&mut object, "options") {
            self.options = read_options(json, &syntax::join(path, "options"))?;
        }
        Ok(())
    }
}

/// Reads an object from each value to its label, or an array of values.
fn read_options<'d>(json: Json<'d>, path: &str) -> Result<Vec<(String, String)>, Fault<'d>> {
    if let Some(SettingValue::List(values)) = SettingValue::from_json(json) {
        return Ok(values
            .iter()
            .map(|value| (value.to_string(), value.to_string()))
            .collect());
    }
    let mut options = Vec::new();
    for (value, label) in
        Object::require(json, path, "an object with a label for each value")?.members
    {
        let label = match Object::read(label, path)? {
            Some(mut details) => take_text(&mut details, "label")?,
            None => label.as_str().map(Into::into),
        };
        options.push((
            value.to_string(),
            label.unwrap_or_else(|| value.into_owned()),
        ));
    }
    Ok(options)
}
