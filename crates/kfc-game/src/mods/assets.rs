//! Applying a mod's text, textures and sounds. A file that equals what the game has changes
//! nothing.

use std::collections::{BTreeMap, HashMap};

use gamearc_core::{Guid, ResourceId, TypeHash};
use rayon::prelude::*;

use super::outcome::Step;
use super::package::{Package, Source, ignored};
use super::run::Run;
use crate::known::{SOUND, TEXT_COLLECTION, UI_TEXTURE};
use crate::patch::syntax::{self, Fault, Object, into_errors};
use crate::patch::{Effects, NewText, Write};
use crate::{Edit, Error, Text, TextId};

/// The strings that mods set.
#[derive(Default)]
pub(super) struct Strings {
    /// By the game's name for the language.
    changed: BTreeMap<String, BTreeMap<TextId, String>>,
    /// Each language as it was when it was first needed.
    before: HashMap<String, Text>,
}

/// What the name of a texture's or a sound's file says: `<label>_<id>[_image<n>][_layer<n>]`, or
/// just a GUID.
#[derive(Clone, Copy)]
struct AssetName {
    guid: Guid,
    /// `None` if the name has only the GUID.
    id: Option<ResourceId>,

    layer: u32,
    image: Option<usize>,
}

impl AssetName {
    fn parse(stem: &str) -> Option<Self> {
        let mut words = stem
            .split('_')
            .skip_while(|word| word.parse::<Guid>().is_err());
        let guid = words.next()?.parse().ok()?;
        let mut name = Self {
            guid,
            id: None,
            image: None,
            layer: 0,
        };
        if let Some(type_hash) = words.next() {
            name.id = Some(ResourceId::new(
                guid,
                type_hash.parse().ok()?,
                words.next()?.parse().ok()?,
            ));
        }
        for word in words {
            match word.strip_prefix("image") {
                Some(number) => name.image = Some(number.parse().ok()?),
                None => name.layer = word.strip_prefix("layer")?.parse().ok()?,
            }
        }
        Some(name)
    }

    /// The resource, which is of the `usual` type unless the name gives another.
    fn resolve(self, usual: TypeHash, edit: &Edit) -> Result<ResourceId, Error> {
        let id = self
            .id
            .or_else(|| edit.parts(usual, self.guid).first().copied());
        id.ok_or_else(|| Error::NoSuchGuid {
            name: edit
                .game
                .registry
                .by_hash(usual)
                .map_or_else(|| usual.to_string(), |ty| ty.to_string()),
            guid: self.guid,
        })
    }
}

/// A file that differs from what the game has, ready to go in.
type Replacement = Box<dyn FnOnce(&mut Edit) -> Result<(), Error> + Send>;

/// Reads a file for the resource that it names; `None` if the game has just that already.
type Prepare = fn(&Edit, &Source, ResourceId, AssetName) -> Result<Option<Replacement>, Error>;

impl Run<'_> {
    pub(super) fn assets(&mut self, package: &Package) {
        if self.edit.game.is_server() {
            self.skipped_on_server +=
                package.texts.len() + package.textures.len() + package.sounds.len();
            return;
        }
        for source in &package.texts {
            if let Err(faults) = self.text_file(source) {
                self.faults.extend(faults);
            }
        }
        self.replace_assets(&package.textures, UI_TEXTURE, prepare_texture);
        self.replace_assets(&package.sounds, SOUND, prepare_sound);
    }

    fn replace_assets(&mut self, files: &[Source], usual: TypeHash, prepare: Prepare) {
        let mut named = Vec::new();
        let mut unnamed = Vec::new();
        for source in files {
            match AssetName::parse(&source.stem()) {
                Some(name) => named.push((source, name)),
                None => unnamed.push(source.clone()),
            }
        }
        self.warnings.extend(ignored(
            &unnamed,
            "its name must be a GUID, or the name that kfc_assets gave it",
        ));
        if named.is_empty() {
            return;
        }

        let edit = &*self.edit;
        let meter = self.job.meter(named.len() as u64);
        let read = |&(source, name): &(&Source, AssetName)| {
            meter.advance(1);
            let id = name.resolve(usual, edit)?;
            Ok(prepare(edit, source, id, name)?.map(|replacement| (id, replacement)))
        };
        let prepared: Vec<Result<_, Error>> = self
            .job
            .workers()
            .run(|| named.par_iter().map(read).collect());
        for ((source, name), prepared) in named.into_iter().zip(prepared) {
            let replaced = match prepared {
                Ok(None) => continue,
                Ok(Some((id, replacement))) => replacement(self.edit).map(|()| id),
                Err(fault) => Err(fault),
            };
            match replaced {
                Ok(id) => {
                    let place = name
                        .image
                        .map_or_else(|| "data".to_owned(), |image| format!("images[{image}]"));
                    self.note_replaced(source, id, place);
                }
                Err(fault) => self.faults.push(source.blame(fault)),
            }
        }
    }

    fn note_replaced(&mut self, source: &Source, id: ResourceId, place: String) {
        let writes = vec![Write {
            place: place.clone(),
            is_relative: false,
        }];
        let effects = Effects {
            writes,
            ..Effects::default()
        };
        self.accept_step(
            id,
            Step {
                source,
                effects,
                has_changed: true,
                overwritten: vec![place],
            },
            false,
        );
    }

    fn text_file(&mut self, source: &Source) -> Result<(), Vec<Error>> {
        let language = self
            .language(&source.stem())
            .map_err(|fault| vec![source.blame(fault)])?;
        let document = source.load().map_err(|fault| vec![fault])?;
        let root = document.root().map_err(|fault| vec![fault.into()])?;
        let object = Object::require(root, "", "an object with a string for each id");
        let object = object.map_err(|fault| vec![fault.into_error()])?;

        let collection = self.edit.ids(TEXT_COLLECTION).first().copied();
        let mut faults = Vec::new();
        for (key, json) in object.members {
            let id = key
                .trim()
                .parse::<TextId>()
                .map_err(|cause| Fault::new(json, "", cause));
            match (id, syntax::string(json, &key, "a string")) {
                (Ok(id), Ok(text)) => {
                    if self.set_string(&language, id, &text)
                        && let Some(collection) = collection
                    {
                        self.note_replaced(source, collection, format!("text.{language}.{id}"));
                    }
                }
                (Err(fault), _) | (_, Err(fault)) => faults.push(fault),
            }
        }
        if faults.is_empty() {
            Ok(())
        } else {
            Err(into_errors(faults))
        }
    }

    /// Takes a string of a `$text`.
    pub(super) fn add_tag(&mut self, source: &Source, tag: &NewText) {
        if self.edit.game.is_server() {
            self.skipped_on_server += 1;
            return;
        }
        match self.language(&tag.language) {
            Ok(language) => {
                self.set_string(&language, tag.id, &tag.text);
            }
            Err(fault) => self.faults.push(source.blame(fault)),
        }
    }

    /// The game's own spelling of a language, whose strings are loaded from now on.
    fn language(&mut self, name: &str) -> Result<String, Error> {
        let language = self.edit.game.language_name(name)?.to_owned();
        if !self.strings.before.contains_key(&language) {
            self.strings
                .before
                .insert(language.clone(), self.edit.text(&language)?);
        }
        Ok(language)
    }

    /// Says whether that changes the string.
    fn set_string(&mut self, language: &str, id: TextId, text: &str) -> bool {
        let changed = self.strings.changed.entry(language.to_owned()).or_default();
        let before = || self.strings.before.get(language)?.get(id);
        if changed.get(&id).map(String::as_str).or_else(before) == Some(text) {
            return false;
        }
        changed.insert(id, text.to_owned());
        true
    }

    pub(super) fn write_strings(&mut self) {
        for (language, strings) in std::mem::take(&mut self.strings.changed) {
            if !strings.is_empty()
                && let Err(fault) = self.edit.set_texts(&language, strings)
            {
                self.faults.push(fault);
            }
        }
    }
}

#[cfg(feature = "textures")]
fn prepare_texture(
    edit: &Edit,
    source: &Source,
    id: ResourceId,
    name: AssetName,
) -> Result<Option<Replacement>, Error> {
    let image = gamearc_core::Image::from_png(&source.read()?)?;
    let textures = edit.game.parse_textures(id, edit.value(&id)?.view())?;
    let present = textures
        .iter()
        .find(|texture| texture.image_index() == name.image);
    if present.is_some_and(|texture| {
        texture
            .decode_layer(0, name.layer)
            .is_ok_and(|present| present == image)
    }) {
        return Ok(None);
    }
    if name.layer > 0 {
        return Err(Error::NotAnAsset(
            "texture that can be replaced, as it has layers",
        ));
    }
    Ok(Some(Box::new(move |edit| {
        edit.replace_texture(&id, &image)
    })))
}

#[cfg(not(feature = "textures"))]
fn prepare_texture(
    _: &Edit,
    _: &Source,
    _: ResourceId,
    _: AssetName,
) -> Result<Option<Replacement>, Error> {
    Err(Error::FeatureOff("textures"))
}

fn prepare_sound(
    edit: &Edit,
    source: &Source,
    id: ResourceId,
    _: AssetName,
) -> Result<Option<Replacement>, Error> {
    let sound = crate::Sound::read_wav(&source.read()?)?;
    if edit
        .game
        .decode_sound(edit.value(&id)?.view())
        .is_ok_and(|present| present == sound)
    {
        return Ok(None);
    }
    Ok(Some(Box::new(move |edit| edit.replace_sound(&id, &sound))))
}
