//! Replacing a texture or a sound with a file of a mod. A file that equals what the game has
//! changes nothing.

use std::path::Path;

use gamearc_core::{Guid, Job, ResourceId, TypeHash};

#[cfg(feature = "encoders")]
use super::import::{Slot, file::Import};
#[cfg(feature = "textures")]
use super::picture::Picture;
use super::sound::{Codec, Encoded, GAME_RATE, Sound, Storage, decode_sound, store_sound};
#[cfg(feature = "textures")]
use super::texture::parse_textures;
use crate::query::shape::member;
use crate::query::{FieldPath, Segment};
use crate::rules::keys;
use crate::rules::types::{MATERIAL, RENDER_TEXTURE, SOUND, UI_TEXTURE};
use crate::store::Workspace;
use crate::{Error, Warning};

/// What a file of a mod replaces.
#[derive(Clone, Copy)]
pub(crate) enum AssetClass {
    Texture,
    Sound,
}

/// What the name of a texture's or a sound's file says:
/// `[<label>_]<GUID>[_<type>_<part>][_image<n>][_layer<n>][.qoa]`.
#[derive(Clone, Copy)]
pub(crate) struct AssetName {
    guid: Guid,
    /// `None` if the name has no type and part.
    id: Option<ResourceId>,
    image: Option<usize>,
    layer: u32,
    codec: Codec,
}

impl AssetName {
    pub(crate) fn parse(stem: &str) -> Option<Self> {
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
    fn resolve(self, usual: &[TypeHash], workspace: &Workspace) -> Result<ResourceId, Error> {
        let types = match self.image {
            Some(_) => &[MATERIAL],
            None => usual,
        };
        let mut candidates = types.iter().flat_map(|&ty| workspace.parts(ty, self.guid));
        let id = self.id.or_else(|| candidates.next());
        id.ok_or_else(|| Error::NoSuchGuid {
            name: workspace
                .game
                .registry
                .by_hash(types[0])
                .map_or_else(|| types[0].to_string(), |ty| ty.to_string()),
            guid: self.guid,
        })
    }
}

/// A file of a mod, and the resource that its name leads to.
pub(crate) struct AssetFile<'a> {
    class: AssetClass,
    path: &'a Path,
    name: AssetName,
    pub(crate) id: ResourceId,
}

/// A file that differs from what the game has, ready to go in.
pub(crate) type Replacement = Box<dyn FnOnce(&mut Workspace) -> Result<Vec<Warning>, Error> + Send>;

/// Whether files of a mod can replace resources of the type of `id`.
pub(crate) fn is_replaceable(id: &ResourceId) -> bool {
    [UI_TEXTURE, RENDER_TEXTURE, MATERIAL, SOUND].contains(&id.type_hash())
}

impl<'a> AssetFile<'a> {
    pub(crate) fn new(
        class: AssetClass,
        path: &'a Path,
        name: AssetName,
        workspace: &Workspace,
    ) -> Result<Self, Error> {
        let usual: &[_] = match class {
            AssetClass::Texture => &[UI_TEXTURE, RENDER_TEXTURE, MATERIAL],
            AssetClass::Sound => &[SOUND],
        };
        let id = name.resolve(usual, workspace)?;
        Ok(Self {
            class,
            path,
            name,
            id,
        })
    }

    /// Encodes the file's `bytes`. `None` if the game has just that already.
    pub(crate) fn prepare(
        &self,
        workspace: &Workspace,
        bytes: &[u8],
        job: &Job<'_>,
    ) -> Result<Option<Replacement>, Error> {
        match self.class {
            AssetClass::Texture => prepare_texture(workspace, self, bytes, job),
            AssetClass::Sound => prepare_sound(workspace, self, bytes, job),
        }
    }

    /// The path under which mods' changes to this asset are recorded.
    pub(crate) fn field_path(&self, workspace: &Workspace) -> FieldPath {
        let of_image = |image: usize| {
            let material = workspace.view(&self.id).ok()?;
            Some(keys::path_to(
                material,
                &[member(material.ty(), "images")?.0, image],
            ))
        };
        let path = self.name.image.and_then(of_image);
        path.unwrap_or_else(|| FieldPath::default().with(Segment::field("data")))
    }
}

#[cfg(feature = "textures")]
fn prepare_texture(
    workspace: &Workspace,
    file: &AssetFile<'_>,
    bytes: &[u8],
    job: &Job<'_>,
) -> Result<Option<Replacement>, Error> {
    let AssetFile { path, name, id, .. } = *file;
    // The signature decides the format. The extension counts only if there is no known signature.
    let is_png = bytes.starts_with(b"\x89PNG");
    let is_named_dds = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("dds"));
    let is_dds = bytes.starts_with(b"DDS ") || (is_named_dds && !is_png);
    #[cfg(feature = "encoders")]
    let import = Slot::find(workspace, id, name.image).map(|slot| Import::new(slot, bytes));
    #[cfg(feature = "encoders")]
    if let (Ok(import), 0) = (&import, name.layer)
        && let Some(reused) = import.reuse(&workspace.known_textures, &workspace.on_disk().archive)
    {
        return Ok(Some(Box::new(|workspace| reused.fill(workspace))));
    }

    let mut picture = None;
    if !is_dds {
        let textures = parse_textures(&workspace.game, id, workspace.value(&id)?.view())?;
        let present = textures
            .iter()
            .find(|texture| texture.image_index() == name.image);
        picture = Picture::from_png(bytes, present, name.layer)?;
        if picture.is_none() {
            return Ok(None);
        }
    }
    job.check_cancelled()?;
    if name.layer > 0 {
        return Err(Error::NotAnAsset(
            "single 2D texture; a layer of a texture cannot be replaced",
        ));
    }
    match picture {
        Some(picture) if id.type_hash() == UI_TEXTURE => Ok(Some(Box::new(move |workspace| {
            picture.store(workspace, &id)
        }))),
        #[cfg(feature = "encoders")]
        _ => {
            let imported = import?.encode(picture.as_ref(), job)?;
            Ok(Some(Box::new(|workspace| imported.fill(workspace))))
        }
        #[cfg(not(feature = "encoders"))]
        _ => Err(Error::FeatureOff("encoders")),
    }
}

#[cfg(not(feature = "textures"))]
fn prepare_texture(
    _: &Workspace,
    _: &AssetFile<'_>,
    _: &[u8],
    _: &Job<'_>,
) -> Result<Option<Replacement>, Error> {
    Err(Error::FeatureOff("textures"))
}

fn prepare_sound(
    workspace: &Workspace,
    file: &AssetFile<'_>,
    bytes: &[u8],
    job: &Job<'_>,
) -> Result<Option<Replacement>, Error> {
    let AssetFile { path, name, id, .. } = *file;
    let mut sound = Sound::read_wav(bytes)?;
    let present = workspace.value(&id)?;
    let present_codec = Storage::parse(present.view()).map(|storage| storage.codec);
    let is_to_compress = name.codec == Codec::Qoa && !matches!(present_codec, Ok(Codec::Qoa));
    let decoded = || decode_sound(&workspace.game, present.view());
    if !is_to_compress && decoded().is_ok_and(|present| present == sound) {
        return Ok(None);
    }

    // Resampling is slow, and cannot repair this.
    sound.channel_configuration()?;
    let mut warnings = Vec::new();
    if sound.rate() != GAME_RATE {
        warnings.push(Warning::Resampled {
            file: path.to_owned(),
            rate: sound.rate(),
        });
        sound = at_game_rate(sound, job)?;
    }
    let encoded = Encoded::new(&sound, name.codec)?;
    Ok(Some(Box::new(move |workspace| {
        store_sound(workspace, &id, encoded)?;
        Ok(warnings)
    })))
}

#[cfg(feature = "resample")]
fn at_game_rate(sound: Sound, job: &Job<'_>) -> Result<Sound, Error> {
    let audio = gamearc_media::Audio::from(sound);
    let resampled = audio
        .require_recording_rate()
        .and_then(|()| audio.resample_with(GAME_RATE, job));
    job.check_cancelled()?;
    let resampled = resampled.map_err(|cause| Error::Resample(cause.to_string()))?;
    Ok(resampled.into())
}

#[cfg(not(feature = "resample"))]
fn at_game_rate(sound: Sound, _: &Job<'_>) -> Result<Sound, Error> {
    Err(Error::SampleRate(gamearc_media::Audio::from(sound).rate()))
}
