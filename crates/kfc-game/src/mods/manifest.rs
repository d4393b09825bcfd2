//! What a mod says about itself in its `mod.json`.

use std::path::PathBuf;

use gamearc_kfc_resource::Json;
use serde::Serialize;

use super::settings::Setting;
use super::source::Source;
use crate::patch::syntax::{self, Fault, Object};
use crate::{Error, Warning};

pub(super) const MANIFEST: &str = "mod.json";
/// The file in which the loader `ShroudForge` keeps a mod's settings.
pub(super) const EXTENDED_MANIFEST: &str = "extended.mod.json";

/// The description of one mod, from [`Mod::infos`](crate::Mod::infos).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ModInfo {
    /// The `id` in its `mod.json`, or else the name of its folder or file.
    pub id: String,
    /// The `version` in its `mod.json`.
    pub version: Option<String>,
    /// The `name` in its `mod.json`.
    pub name: Option<String>,
    /// The `description` in its `mod.json`.
    pub description: Option<String>,
    /// The absolute path of the folder, zip or document that it is from. `None` if it is from
    /// memory.
    #[serde(serialize_with = "crate::diagnostic::serialize_path")]
    pub source: Option<PathBuf>,
    /// The mods that it is applied after.
    pub dependencies: Vec<Dependency>,
    /// What a player can choose, in the order of its `mod.json`.
    pub settings: Vec<Setting>,
    /// The key and the error of each setting that cannot be read. The mod fails only if it uses one
    /// of them.
    pub malformed_settings: Vec<(String, Error)>,
}

/// Another mod that a mod needs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// The id of the other mod.
    pub id: String,
    /// The accepted versions, in Cargo's syntax, such as `^1.2`, or `*` for any.
    pub version: String,
    /// Whether the other mod may be absent. If it is present, its version must still match.
    pub is_optional: bool,
}

impl ModInfo {
    pub(super) fn named(id: String) -> Self {
        Self {
            id,
            version: None,
            name: None,
            description: None,
            source: None,
            dependencies: Vec::new(),
            settings: Vec::new(),
            malformed_settings: Vec::new(),
        }
    }

    /// Reads the manifests among `files`, and says whether they give an id.
    pub(super) fn read_manifests(
        &mut self,
        files: &[Source],
        warnings: &mut Vec<Warning>,
    ) -> Result<bool, Error> {
        let named = |name| files.iter().find(|file| file.has_name(&[name]));
        let mut has_id = false;
        if let Some(file) = named(MANIFEST) {
            let document = file.load()?;
            let read = self.read_manifest(document.root()?, warnings);
            has_id = read.map_err(Fault::into_error)?;
        }
        let has_settings = !self.settings.is_empty() || !self.malformed_settings.is_empty();
        if let Some(file) = named(EXTENDED_MANIFEST).filter(|_| !has_settings) {
            // The file belongs to another loader, so a fault in it must not stop the mod.
            if let Err(fault) = self.read_extended_manifest(file) {
                warnings.push(Warning::BadManifest(fault.to_string()));
            }
        }
        Ok(has_id)
    }

    fn read_manifest<'d>(
        &mut self,
        root: Json<'d>,
        warnings: &mut Vec<Warning>,
    ) -> Result<bool, Fault<'d>> {
        let mut manifest = Object::require(root, "", "an object")?;
        let id = take_text(&mut manifest, "id")?.filter(|id| !id.is_empty());
        let has_id = id.is_some();
        if let Some(id) = id {
            self.id = id;
        }
        self.version = take_text(&mut manifest, "version")?;
        self.name = take_text(&mut manifest, "name").unwrap_or_default();
        self.description = take_text(&mut manifest, "description").unwrap_or_default();

        let mut faults = Vec::new();
        if let Some(json) = take_present(&mut manifest, "dependencies") {
            let entries = syntax::elements(json, "dependencies", "an array");
            for entry in entries
                .map_err(|fault| faults.push(fault))
                .unwrap_or_default()
            {
                match read_dependency(entry) {
                    Ok(dependency) => self.dependencies.push(dependency),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        faults.extend(self.read_settings(&mut manifest).err());
        let errors = syntax::into_errors(faults).into_iter();
        warnings.extend(errors.map(|fault| Warning::BadManifest(fault.to_string())));
        Ok(has_id)
    }

    fn read_extended_manifest(&mut self, file: &Source) -> Result<(), Error> {
        let document = file.load()?;
        let manifest = Object::require(document.root()?, "", "an object");
        let read = manifest.and_then(|mut manifest| self.read_settings(&mut manifest));
        read.map_err(Fault::into_error)
    }

    fn read_settings<'d>(&mut self, manifest: &mut Object<'d>) -> Result<(), Fault<'d>> {
        /// Finding the line of a fault takes a pass over the file.
        const MOST_SETTINGS: usize = 1000;
        let Some(json) = take_present(manifest, "settings") else {
            return Ok(());
        };
        let settings = Object::require(json, "settings", "an object with a key for each setting")?;
        if settings.members.len() > MOST_SETTINGS {
            return Err(Fault::expected(
                json,
                "settings",
                format!("at most {MOST_SETTINGS} settings"),
            ));
        }
        for (key, json) in settings.members {
            match Setting::read(&key, json) {
                Ok(setting) => self.settings.push(setting),
                Err(fault) => self
                    .malformed_settings
                    .push((key.into_owned(), fault.into_error())),
            }
        }
        Ok(())
    }
}

/// Takes a key, unless its value is null.
pub(super) fn take_present<'d>(object: &mut Object<'d>, key: &str) -> Option<Json<'d>> {
    object.take(key).filter(|json| json.source() != "null")
}

/// Takes a key whose value is text. People write a version as a number, too.
pub(super) fn take_text<'d>(
    object: &mut Object<'d>,
    key: &str,
) -> Result<Option<String>, Fault<'d>> {
    let Some(json) = take_present(object, key) else {
        return Ok(None);
    };
    if json.source().starts_with(['{', '[']) {
        return Err(Fault::expected(json, key, "text"));
    }
    let text = json.as_str().unwrap_or(json.source().into());
    Ok(Some(text.trim().to_owned()))
}

fn read_dependency(json: Json<'_>) -> Result<Dependency, Fault<'_>> {
    const PATH: &str = "dependencies";
    const EXPECTED: &str = "an object with `id` and `version`";
    let mut entry = Object::require(json, PATH, EXPECTED)?;
    let id = take_text(&mut entry, "id")?.ok_or_else(|| Fault::expected(json, PATH, EXPECTED))?;
    let version = take_text(&mut entry, "version")?.unwrap_or_else(|| "*".to_owned());
    if semver::VersionReq::parse(&version).is_err() {
        let expected = "a `version` such as \"^1.2\" or \">=1.0, <3\"";
        return Err(Fault::expected(json, PATH, expected));
    }
    Ok(Dependency {
        id,
        version,
        is_optional: entry.take_flag("optional", PATH)?,
    })
}
