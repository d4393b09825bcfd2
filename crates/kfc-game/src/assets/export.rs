//! Writing every asset as a file.

use std::collections::BTreeMap;
use std::path::Path;

use gamearc_core::fs::OutputDir;
use gamearc_core::{Job, ResourceId, SafeName, UniqueNames};
use gamearc_kfc_resource::View;

use super::debug_name;
use super::sound::SOUND;
use super::texture::TEXTURE_TYPES;
use crate::{Error, Exported, Game, Texture};

/// `<debug name>_<id><ending>`. The id makes it unique, and the name is kept short enough to leave room for it.
fn file_name(debug_name: &str, id: ResourceId, ending: &str) -> SafeName {
    let plain = |character: char| {
        if character.is_ascii_alphanumeric() {
            character
        } else {
            '_'
        }
    };
    let label: String = debug_name
        .chars()
        .take(80)
        .map(plain)
        .chain((!debug_name.is_empty()).then_some('_'))
        .collect();
    SafeName::escape(format!("{label}{id}{ending}"))
}

impl Game {
    /// Writes `textures/*.png` at their full size, `sounds/*.wav` and `text/<language>.json` into `folder`.
    ///
    /// An asset that fails, as one in an unsupported format does, is reported, and the rest goes on.
    pub fn export_assets(
        &self,
        folder: impl AsRef<Path>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        let index = self.archive.index();
        let resources: Vec<_> = TEXTURE_TYPES
            .into_iter()
            .chain([SOUND])
            .flat_map(|ty| index.resources_of_type(ty))
            .collect();
        let has_text = !matches!(
            self.languages().map(drop),
            Err(Error::Server | Error::NoAssets(_))
        );
        if resources.is_empty() && !has_text {
            return Err(self.absent(Error::NoAssets("text, textures or sound")));
        }
        let folder = OutputDir::create(folder)?;
        let subfolder = |name| folder.subfolder(&SafeName::escape(name));
        let (textures, sounds, text) = (
            subfolder("textures")?,
            subfolder("sounds")?,
            subfolder("text")?,
        );

        let results = self.archive.par_walk(resources, job, |resource, bytes| {
            let id = resource.id();
            let export = || {
                let view = self.view(id, bytes?)?;
                if id.type_hash() == SOUND {
                    return Ok(vec![self.export_sound(id, view, &sounds)]);
                }
                Ok(self
                    .parse_textures(id, view)?
                    .iter()
                    .flat_map(|texture| export_texture(texture, &textures))
                    .collect())
            };
            let results: Vec<_> = export().unwrap_or_else(|fault| vec![Err(fault)]);
            Some(
                results
                    .into_iter()
                    .map(move |result| result.map_err(|fault| fault.in_resource(id))),
            )
        });
        let mut exported = Exported::default();
        for result in results.into_iter().flatten().chain(if has_text {
            self.export_text(&text)
        } else {
            Vec::new()
        }) {
            exported.record(result);
        }
        // A server describes assets whose contents it lacks. Saying so once is enough.
        let on_server = exported
            .faults
            .extract_if(.., |fault| matches!(fault, Error::Server))
            .count()
            > 0;
        if exported.written == 0 && (on_server || (self.is_server() && exported.faults.is_empty()))
        {
            return Err(Error::Server);
        }
        exported.faults.extend(on_server.then_some(Error::Server));
        Ok(exported)
    }

    fn export_sound(
        &self,
        id: ResourceId,
        view: View<'_>,
        folder: &OutputDir,
    ) -> Result<(), Error> {
        folder.write(
            &file_name(&debug_name(view), id, ".wav"),
            &self.decode_sound(view)?.to_wav()?,
        )?;
        Ok(())
    }

    fn export_text(&self, folder: &OutputDir) -> Vec<Result<(), Error>> {
        let mut names = UniqueNames::new();
        let export = |language: &str| {
            let strings: BTreeMap<_, _> = self
                .text(language)?
                .iter()
                .map(|(id, text)| (id.to_string(), text.into()))
                .collect();
            let json = format!(
                "{:#}\n",
                serde_json::Value::Object(strings.into_iter().collect())
            );
            folder.write(
                &names.claim(SafeName::escape(format!("{language}.json"))),
                json.as_bytes(),
            )?;
            Ok(())
        };
        self.languages().map_or_else(
            |fault| vec![Err(fault)],
            |languages| languages.map(export).collect(),
        )
    }
}

/// A file for each layer, up to the first that fails.
fn export_texture(texture: &Texture<'_>, folder: &OutputDir) -> Vec<Result<(), Error>> {
    let image = texture
        .image_index()
        .map(|index| format!("_image{index}"))
        .unwrap_or_default();
    let export = |layer| {
        let ending = if layer == 0 {
            format!("{image}.png")
        } else {
            format!("{image}_layer{layer}.png")
        };
        folder.write(
            &file_name(texture.name(), texture.id(), &ending),
            &texture.decode_layer(0, layer)?.to_png()?,
        )?;
        Ok(())
    };
    let mut results = Vec::new();
    for layer in 0..texture.layer_count(0) {
        results.push(export(layer));
        if matches!(results.last(), Some(Err(_))) {
            break;
        }
    }
    results
}
