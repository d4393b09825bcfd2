//! Giving a mod's settings to its documents: as values for `$setting`, and as a struct for `$if`.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::sync::Arc;

use gamearc_core::text::wording;
use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_kfc_resource::{Document, Json, Value};

use super::manifest::ModInfo;
use super::settings::{Setting, SettingValue};
use crate::Error;
use crate::patch::Conditions;
use crate::patch::syntax::{self, Fault, Object, into_errors};
use crate::query::shape::DEEPEST;
use crate::wording::excerpt;

const KEY: &str = "$setting";
/// How much longer the values of its settings may make a document.
const MOST_GROWTH: usize = 16 << 20;

impl ModInfo {
    /// The position of the setting `key`, or why it cannot be used.
    pub(super) fn find_setting(&self, key: &str) -> Result<usize, Error> {
        if let Some(position) = self.settings.iter().position(|setting| setting.key == key) {
            return Ok(position);
        }
        let malformed = self
            .malformed_settings
            .iter()
            .find(|(other, _)| other == key);
        let keys = self.settings.iter().map(|setting| setting.key.as_str());
        let problem = match malformed {
            Some((_, fault)) => format!("is malformed: {fault}"),
            None if self.settings.is_empty() => {
                "does not exist; the mod has no settings".to_owned()
            }
            None => format!("does not exist; {}", wording::hint(key, keys)),
        };
        Err(self.bad_setting(key, problem))
    }

    /// Gives the setting `key` the value that `text` spells.
    pub(super) fn choose(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let position = self.find_setting(key)?;
        if self.settings[position].choose(text) {
            return Ok(());
        }
        let allowed = self.settings[position].allowed();
        let problem = format!("cannot be `{}`; it must be {allowed}", excerpt(text));
        Err(self.bad_setting(key, problem))
    }

    /// The settings that the player has chosen.
    pub(super) fn chosen(&self) -> BTreeMap<String, SettingValue> {
        let chosen = |setting: &Setting| Some((setting.key.clone(), setting.chosen.clone()?));
        self.settings.iter().filter_map(chosen).collect()
    }

    fn bad_setting(&self, key: &str, problem: String) -> Error {
        Error::BadSetting {
            id: self.id.clone(),
            key: key.to_owned(),
            problem,
        }
    }

    /// What the `$if` of this mod's documents can test. `mods` are the ids of the other mods.
    pub(super) fn conditions(&self, mods: &Arc<HashSet<String>>) -> Result<Conditions, Error> {
        let malformed = self.malformed_settings.iter();
        let malformed =
            malformed.filter_map(|(key, _)| Some((key.clone(), self.find_setting(key).err()?)));
        let has_settings = !self.settings.is_empty();
        Ok(Conditions {
            settings: has_settings
                .then(|| as_struct(&self.settings))
                .transpose()?,
            malformed: malformed.collect(),
            mods: Arc::clone(mods),
        })
    }

    /// The text of `document` with the value of each `{"$setting": key}` in its place, and on the
    /// same lines. `None` if it has none.
    pub(super) fn substitute(&self, document: &Document<'_>) -> Result<Option<String>, Vec<Error>> {
        let text = document.text();
        if !may_hold_key(text) {
            return Ok(None);
        }
        let mut uses = Vec::new();
        find_uses(
            document.root().map_err(|fault| vec![fault.into()])?,
            0,
            &mut uses,
        );
        let mut faults = Vec::new();
        let mut result = String::new();
        let mut copied_up_to = 0;
        for object in uses {
            let json = object.json;
            let value = match self.value_for(object) {
                Ok(_) if result.len() > text.len() + MOST_GROWTH => {
                    faults.push(Fault::new(json, KEY, Error::TooMuchWork));
                    break;
                }
                Ok(value) => value.to_json(),
                Err(fault) => {
                    faults.push(fault);
                    continue;
                }
            };
            let line_ends = json.source().matches(['\r', '\n']).collect::<String>();
            // Writing to a `String` cannot fail.
            let _ = write!(
                result,
                "{}{value}{line_ends}",
                &text[copied_up_to..json.offset()]
            );
            copied_up_to = json.offset() + json.source().len();
        }
        if !faults.is_empty() {
            return Err(into_errors(faults));
        }
        Ok((copied_up_to > 0).then(|| result + &text[copied_up_to..]))
    }

    fn value_for<'d>(&self, mut object: Object<'d>) -> Result<&SettingValue, Fault<'d>> {
        let json = object.take(KEY).unwrap_or(object.json);
        if let Some((other, value)) = object.members.first() {
            let cause = Error::Unsuitable {
                expected: format!(
                    "`{KEY}` to be the only key of its object, as in {{\"$multiply\": {{\"{KEY}\": \
                     ...}}}}"
                ),
                found: format!("`{other}`"),
            };
            return Err(Fault::new(*value, "", cause));
        }
        let key = syntax::string(json, KEY, "the key of a setting")?;
        let position = self
            .find_setting(&key)
            .map_err(|cause| Fault::new(json, KEY, cause))?;
        Ok(self.settings[position].value())
    }
}

/// Whether JSON text could have the key, which it may spell with escapes. This only spares the
/// reading of large arrays.
fn may_hold_key(text: &str) -> bool {
    text.contains(KEY) || text.contains("\\u00")
}

/// Collects the objects with the key, in the order of the text. Broken syntax and nesting that is
/// too deep are left for the compiler to report.
fn find_uses<'d>(json: Json<'d>, depth: usize, uses: &mut Vec<Object<'d>>) {
    if depth > DEEPEST || !may_hold_key(json.source()) {
        return;
    }
    let children = match Object::read_with_repeats(json, "") {
        Ok(Some(object)) if object.has(KEY) => return uses.push(object),
        Ok(Some(object)) => object.members.into_iter().map(|(_, value)| value).collect(),
        _ => json.elements().ok().flatten().unwrap_or_default(),
    };
    for child in children {
        find_uses(child, depth + 1, uses);
    }
}

/// The settings as a struct, so that the patterns of `$if` are those of any other value.
fn as_struct(settings: &[Setting]) -> Result<Value, Error> {
    let mut types = Builder::new();
    let mut fields = Vec::new();
    let mut values = serde_json::Map::new();
    for setting in settings {
        let mut ty = match setting.default.element_type() {
            SettingValue::Bool(_) => types.primitive(Kind::Bool),
            SettingValue::Integer(_) => types.primitive(Kind::Sint64),
            SettingValue::Number(_) => types.primitive(Kind::Float64),
            _ if setting.options.is_empty() => types.primitive(Kind::BlobString),
            // As an enum, a misspelt option is an error and not a test that never holds.
            _ => {
                let options = setting.options.iter().map(|(value, _)| value.as_str());
                let options: Vec<_> = options.zip(0..).collect();
                let number = types.primitive(Kind::Uint32);
                types.enumeration(&format!("settings.{}", setting.key), number, &options)
            }
        };
        if matches!(setting.default, SettingValue::List(_)) {
            ty = types.array(ty);
        }
        fields.push((setting.key.as_str(), ty));
        values.insert(setting.key.clone(), serde_json::json!(setting.value()));
    }
    types.structure("settings", None, &fields);
    let types = types.finish();
    let ty = types.find("settings")?;
    Ok(Value::from_encoded(ty, ty.serialize(&values)?))
}
