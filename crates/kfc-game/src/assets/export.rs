//! Writing every asset as a file.

use std::path::Path;

use gamearc_core::fs::OutputDir;
use gamearc_core::{Job, ResourceId, SafeName, UniqueNames};
use gamearc_kfc_resource::View;

use super::debug_name;

use super::texture::TEXTURE_TYPES;
use crate::error::about;
use crate::known::SOUND;
use crate::{Error, Exported, Game, Texture};

/// `<debug name>_<id><ending>`. The id makes it unique, and the name is cut to leave room for it.
fn file_name(debug_name: &str, id: ResourceId, ending: &str) -> SafeName {
    let mut label = String::new();
    for character in debug_name.chars().take(80) {
        label.push(if character.is_ascii_alphanumeric() {
            character
        } else {
            '_'
        });
    }
    if !label.is_empty() {
        label.push('_');
    }
    SafeName::escape(format!("{label}{id}{ending}"))
}

/// The result of writing each file.
type Results = Vec<Result<(), Error>>;

struct Folders {
    textures: OutputDir,
    sounds: OutputDir,
    text: OutputDir,
}

impl Folders {
    fn create(folder: &Path) -> Result<Self, Error> {
        let folder = OutputDir::create(folder)?;
        let subfolder = |name| folder.subfolder(&SafeName::escape(name));
        Ok(Self {
            textures: subfolder("textures")?,
            sounds: subfolder("sounds")?,
            text: subfolder("text")?,
        })
    }
}

impl Game {
    /// Writes `textures/*.png` at their full size, `sounds/*.wav` and `text/<language>.json` into
    /// `folder`.
    ///
    /// An asset that fails, as one in an unsupported format does, is reported, and the rest goes
    /// on.
    pub fn export_assets(
        &self,
        folder: impl AsRef<Path>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        let index = self.archive.index();
        let types = TEXTURE_TYPES.into_iter().chain([SOUND]);
        let resources: Vec<_> = types.flat_map(|ty| index.resources_of_type(ty)).collect();
        let has_text = !matches!(self.languages(), Err(Error::Server | Error::NoAssets(_)));
        if resources.is_empty() && !has_text {
            return Err(self.absent(Error::NoAssets("text, textures or sound")));
        }
        let folders = Folders::create(folder.as_ref())?;

        let mut results = self.archive.par_walk(resources, job, |resource, bytes| {
            let id = resource.id();
            let export = || self.export_resource(id, self.view(id, bytes?)?, &folders);
            Some(about(id, export).unwrap_or_else(|fault| vec![Err(fault)]))
        });
        if has_text {
            results.push(self.export_languages(&folders.text));
        }
        let exported = Exported::of(results.into_iter().flatten());
        // A server describes assets whose contents it lacks.
        let lacks_contents = exported
            .faults
            .iter()
            .any(|fault| matches!(fault, Error::Server));
        if self.is_server()
            && exported.written == 0
            && (lacks_contents || exported.faults.is_empty())
        {
            return Err(Error::Server);
        }
        Ok(exported)
    }

    fn export_resource(
        &self,
        id: ResourceId,
        view: View<'_>,
        folders: &Folders,
    ) -> Result<Results, Error> {
        if id.type_hash() == SOUND {
            let wav = self.decode_sound(view)?.to_wav()?;
            folders
                .sounds
                .write(&file_name(&debug_name(view), id, ".wav"), &wav)?;
            return Ok(vec![Ok(())]);
        }
        let mut results = Vec::new();
        for texture in self.parse_textures(id, view)? {
            for layer in 0..texture.layer_count(0) {
                let result = about(id, || export_layer(&texture, layer, &folders.textures));
                let has_failed = result.is_err();
                results.push(result);
                // The other layers would fail in the same way.
                if has_failed {
                    break;
                }
            }
        }
        Ok(results)
    }

    fn export_languages(&self, folder: &OutputDir) -> Results {
        let languages = match self.languages() {
            Ok(languages) => languages,
            Err(fault) => return vec![Err(fault)],
        };
        let mut names = UniqueNames::new();
        let mut results = Vec::new();
        for language in languages {
            let name = names.claim(SafeName::escape(format!("{language}.json")));
            results.push(self.export_language(language, folder, &name));
        }
        results
    }

    fn export_language(
        &self,
        language: &str,
        folder: &OutputDir,
        name: &SafeName,
    ) -> Result<(), Error> {
        let mut strings = serde_json::Map::new();
        for (id, text) in self.text(language)?.iter() {
            strings.insert(id.to_string(), text.into());
        }
        let json = format!("{:#}\n", serde_json::Value::Object(strings));
        folder.write(name, json.as_bytes())?;
        Ok(())
    }
}

/// A file for each layer, up to the first that fails.
fn export_layer(texture: &Texture<'_>, layer: u32, folder: &OutputDir) -> Result<(), Error> {
    let image = texture
        .image_index()
        .map_or_else(String::new, |index| format!("_image{index}"));
    let ending = match layer {
        0 => format!("{image}.png"),
        _ => format!("{image}_layer{layer}.png"),
    };
    let png = texture.decode_layer(0, layer)?.to_png()?;
    folder.write(&file_name(texture.name(), texture.id(), &ending), &png)?;
    Ok(())
}
