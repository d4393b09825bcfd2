//! Applying a mod's text, textures and sounds. A file that equals what the game has changes
//! nothing.

use std::collections::{BTreeMap, HashMap};

use gamearc_core::{Guid, Job, ResourceId, TypeHash};
use rayon::prelude::*;

use super::outcome::Step;
use super::package::{Package, Source, ignored};
use super::run::Run;
#[cfg(feature = "encoders")]
use crate::assets::import::{
    Slot,
    file::{Import, Imported},
};
#[cfg(feature = "textures")]
use crate::assets::picture::Picture;
use crate::assets::sound::{Codec, Encoded, GAME_RATE, Storage};
use crate::known::{MATERIAL, RENDER_TEXTURE, SOUND, TEXT_COLLECTION, UI_TEXTURE};
use crate::patch::syntax::{self, Fault, Object, into_errors};
use crate::patch::{Effects, NewText, Write};
use crate::{Edit, Error, Sound, Text, TextId, Warning};

/// The strings that mods set.
#[derive(Default)]
pub(super) struct Strings {
    /// By the game's name for the language.
    changed: BTreeMap<String, BTreeMap<TextId, String>>,
    /// Each language as it was when it was first needed.
    before: HashMap<String, Text>,
}

/// What the name of a texture's or a sound's file says:
/// `[<label>_]<GUID>[_<type>_<part>][_image<n>][_layer<n>][.qoa]`.
#[derive(Clone, Copy)]
struct AssetName {
    guid: Guid,
    /// `None` if the name has no type and part.
    id: Option<ResourceId>,
    image: Option<usize>,
    layer: u32,
    codec: Codec,
}

impl AssetName {
    fn parse(stem: &str) -> Option<Self> {
        let stem = stem.to_ascii_lowercase();
        let (stem, codec) = match stem.strip_suffix(".qoa") {
            Some(rest) => (rest, Codec::Qoa),
            None => (&*stem, Codec::Uncompressed),
        };
        let mut words = stem
            .split('_')
            .skip_while(|word| word.parse::<Guid>().is_err())
            .peekable();
        let guid = words.next()?.parse().ok()?;
        let mut name = Self {
            guid,
            id: None,
            image: None,
            layer: 0,
            codec,
        };
        if let Some(type_hash) = words.next_if(|word| !word.starts_with("image")) {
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

    /// The resource. If the name has no type, that is the first of `usual` that has the GUID.
    fn resolve(self, usual: &[TypeHash], edit: &Edit) -> Result<ResourceId, Error> {
        let types = match self.image {
            Some(_) => &[MATERIAL],
            None => usual,
        };
        let mut candidates = types.iter().flat_map(|&ty| edit.parts(ty, self.guid));
        let id = self.id.or_else(|| candidates.next());
        id.ok_or_else(|| Error::NoSuchGuid {
            name: edit
                .game
                .registry
                .by_hash(types[0])
                .map_or_else(|| types[0].to_string(), |ty| ty.to_string()),
            guid: self.guid,
        })
    }
}

/// A file of a mod, and the resource that its name leads to.
struct AssetFile<'a> {
    source: &'a Source,
    name: AssetName,
    id: ResourceId,
}

/// A file that differs from what the game has, ready to go in.
type Replacement = Box<dyn FnOnce(&mut Edit) -> Result<Vec<Warning>, Error> + Send>;

/// Reads and encodes a file; `None` if the game has just that already.
type Prepare = fn(&Edit, &AssetFile<'_>, &Job<'_>) -> Result<Option<Replacement>, Error>;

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
        let texture_types = [UI_TEXTURE, RENDER_TEXTURE, MATERIAL];
        self.replace_assets(&package.textures, &texture_types, prepare_texture);
        self.replace_assets(&package.sounds, &[SOUND], prepare_sound);
    }

    fn replace_assets(&mut self, files: &[Source], usual: &[TypeHash], prepare: Prepare) {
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
        let job = self.job.silent();
        let read = |&(source, name): &(&Source, AssetName)| {
            job.check_cancelled()?;
            let id = name.resolve(usual, edit)?;
            let replacement = prepare(edit, &AssetFile { source, name, id }, &job);
            meter.advance(1);
            Ok(replacement?.map(|replacement| (id, replacement)))
        };
        let prepared: Vec<Result<_, Error>> = self
            .job
            .workers()
            .run(|| named.par_iter().map(read).collect());
        if let Err(cancelled) = job.check_cancelled() {
            self.faults.push(cancelled.into());
            return;
        }
        for ((source, name), prepared) in named.into_iter().zip(prepared) {
            let replaced = match prepared {
                Ok(None) => continue,
                Ok(Some((id, replacement))) => {
                    replacement(self.edit).map(|warnings| (id, warnings))
                }
                Err(fault) => Err(fault),
            };
            match replaced {
                Ok((id, warnings)) => {
                    self.warnings.extend(warnings);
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
    file: &AssetFile<'_>,
    job: &Job<'_>,
) -> Result<Option<Replacement>, Error> {
    let AssetFile { source, name, id } = *file;
    let bytes = source.read()?;
    // A file is what its first bytes say, unless they say nothing.
    let is_png = bytes.starts_with(b"\x89PNG");
    let is_dds = bytes.starts_with(b"DDS ") || (source.has_extension("dds") && !is_png);
    #[cfg(feature = "encoders")]
    let import = Slot::find(edit, id, name.image).map(|slot| Import::new(slot, &bytes));
    #[cfg(feature = "encoders")]
    if let (Ok(import), 0) = (&import, name.layer) {
        let on_disk = edit.patched.as_ref().unwrap_or(&edit.game.archive);
        if let Some(imported) = import.reuse(&edit.encoded, on_disk) {
            return Ok(Some(fill(imported)));
        }
    }

    let mut picture = None;
    if !is_dds {
        let textures = edit.game.parse_textures(id, edit.value(&id)?.view())?;
        let present = textures
            .iter()
            .find(|texture| texture.image_index() == name.image);
        picture = Picture::from_png(&bytes, present, name.layer)?;
        if picture.is_none() {
            return Ok(None);
        }
    }
    if name.layer > 0 {
        return Err(Error::NotAnAsset(
            "texture that can be replaced, as it has layers",
        ));
    }
    match picture {
        Some(picture) if id.type_hash() == UI_TEXTURE => {
            Ok(Some(Box::new(move |edit| picture.store(edit, &id))))
        }
        #[cfg(feature = "encoders")]
        _ => Ok(Some(fill(import?.encode(picture.as_ref(), job)?))),
        #[cfg(not(feature = "encoders"))]
        _ => {
            job.check_cancelled()?;
            Err(Error::FeatureOff("encoders"))
        }
    }
}

#[cfg(not(feature = "textures"))]
fn prepare_texture(_: &Edit, _: &AssetFile<'_>, _: &Job<'_>) -> Result<Option<Replacement>, Error> {
    Err(Error::FeatureOff("textures"))
}

#[cfg(feature = "encoders")]
fn fill(Imported { slot, new, entries }: Imported) -> Replacement {
    Box::new(move |edit| {
        edit.encoded.0.extend(entries.0);
        slot.fill(edit, new)
    })
}

fn prepare_sound(
    edit: &Edit,
    file: &AssetFile<'_>,
    _: &Job<'_>,
) -> Result<Option<Replacement>, Error> {
    let AssetFile { source, name, id } = *file;
    let mut sound = Sound::read_wav(&source.read()?)?;
    let present = edit.value(&id)?;
    let present_codec = Storage::parse(present.view()).map(|storage| storage.codec);
    let is_to_compress = name.codec == Codec::Qoa && !matches!(present_codec, Ok(Codec::Qoa));
    let decoded = || edit.game.decode_sound(present.view());
    if !is_to_compress && decoded().is_ok_and(|present| present == sound) {
        return Ok(None);
    }

    let mut warnings = Vec::new();
    if sound.rate() != GAME_RATE {
        warnings.push(Warning::Resampled {
            file: source.file.to_path_buf(),
            rate: sound.rate(),
        });
        sound = at_game_rate(&sound)?;
    }
    let encoded = Encoded::new(&sound, name.codec)?;
    Ok(Some(Box::new(move |edit| {
        edit.store_sound(&id, encoded)?;
        Ok(warnings)
    })))
}

#[cfg(feature = "resample")]
fn at_game_rate(sound: &Sound) -> Result<Sound, Error> {
    sound.resample(GAME_RATE)
}

#[cfg(not(feature = "resample"))]
fn at_game_rate(sound: &Sound) -> Result<Sound, Error> {
    Err(Error::SampleRate(sound.rate()))
}
