//! Writing every asset as a file.

use std::collections::HashMap;
use std::path::Path;

use gamearc_core::fs::OutputDir;
use gamearc_core::{ContentHash, Job, Meter, ResourceId, SafeName, TypeHash, UniqueNames};
use gamearc_kfc_resource::View;
use rayon::prelude::*;

use super::sound::decode_sound;
use super::text::{languages, text};
use super::texture::parse_textures;
use super::{absent, debug_name, read_asset, sound, texture};
use crate::error::about;
use crate::rules::server::is_server;
use crate::rules::types::{MATERIAL, RENDER_TEXTURE, SOUND, UI_TEXTURE};
use crate::{AssetFilter, AssetKind, Error, Exported, Game, Texture};

const TYPES: [(AssetKind, TypeHash); 4] = [
    (AssetKind::UiTexture, UI_TEXTURE),
    (AssetKind::RenderTexture, RENDER_TEXTURE),
    (AssetKind::MaterialTexture, MATERIAL),
    (AssetKind::Sound, SOUND),
];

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

/// An asset that matches the filter.
enum Chosen<'g> {
    Texture(Texture<'g>),
    Sound(SoundFile),
}

struct SoundFile {
    id: ResourceId,
    name: SafeName,
    storage: sound::Storage,
}

/// Assets that decode to the same bytes, so that it is done once for all. No list is empty.
enum Task<'g> {
    Textures(Vec<Texture<'g>>),
    Sounds(ContentHash, Vec<SoundFile>),
}

#[derive(PartialEq, Eq, Hash)]
enum TaskKey {
    Texture(texture::Storage),
    Sound(sound::Storage),
}

/// What is to be written.
#[derive(Default)]
struct Plan<'g> {
    tasks: Vec<Task<'g>>,
    positions: HashMap<TaskKey, usize>,
    /// Their samples are in their resources, which are read again instead of being held.
    inline_sounds: HashMap<ResourceId, SafeName>,
    languages: Vec<&'g str>,
    /// The errors for assets whose descriptions could not be read.
    faults: Vec<Error>,
}

impl<'g> Plan<'g> {
    fn add(&mut self, asset: Chosen<'g>) {
        match asset {
            Chosen::Texture(texture) => {
                let key = TaskKey::Texture(texture.storage.clone());
                if let Task::Textures(textures) = self.task(key, Task::Textures(Vec::new())) {
                    textures.push(texture);
                }
            }
            Chosen::Sound(file) => {
                let Some(stream) = file.storage.stream else {
                    self.inline_sounds.insert(file.id, file.name);
                    return;
                };
                let key = TaskKey::Sound(file.storage);
                if let Task::Sounds(_, files) = self.task(key, Task::Sounds(stream, Vec::new())) {
                    files.push(file);
                }
            }
        }
    }

    /// The task for `key`, which is `empty` if there is none yet.
    fn task(&mut self, key: TaskKey, empty: Task<'g>) -> &mut Task<'g> {
        let position = *self.positions.entry(key).or_insert(self.tasks.len());
        if position == self.tasks.len() {
            self.tasks.push(empty);
        }
        &mut self.tasks[position]
    }

    fn step_count(&self) -> usize {
        self.tasks.len() + self.inline_sounds.len() + self.languages.len()
    }
}

pub(crate) fn export_assets(
    game: &Game,
    folder: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<Exported, Error> {
    export_matching_assets(game, folder, &AssetFilter::new(), job)
}

pub(crate) fn export_matching_assets(
    game: &Game,
    folder: impl AsRef<Path>,
    filter: &AssetFilter,
    job: &Job<'_>,
) -> Result<Exported, Error> {
    let plan = plan_export(game, filter, job);
    job.check_cancelled()?;
    let is_empty = plan.step_count() == 0 && plan.faults.is_empty();
    if is_empty && (is_server(game) || !filter.takes_all() || !describes_assets(game)) {
        return Err(absent(
            game,
            Error::NoAssets(if filter.takes_all() {
                "text, textures or sound"
            } else {
                "assets that match the filter"
            }),
        ));
    }
    let folders = Folders::create(folder.as_ref())?;

    let meter = job.meter(plan.step_count() as u64);
    let mut results: Results = plan.faults.into_iter().map(Err).collect();
    let run = |task: &Task<'_>| {
        let results = match task {
            Task::Textures(textures) => export_textures(textures, &folders.textures, job),
            Task::Sounds(hash, files) => export_stream(game, *hash, files, &folders.sounds),
        };
        meter.advance(1);
        job.check_cancelled().map(|()| results)
    };
    // A task can take a thousand times as long as the next, so each may be stolen.
    let tasks = plan.tasks.par_iter().with_max_len(1);
    let finished: Result<Vec<_>, _> = job.workers().run(|| tasks.map(run).collect());
    results.extend(finished?.into_iter().flatten());
    results.extend(export_inline(
        game,
        &plan.inline_sounds,
        &folders.sounds,
        job,
        &meter,
    ));

    let mut names = UniqueNames::new();
    for language in plan.languages {
        job.check_cancelled()?;
        let name = names.claim(SafeName::escape(format!("{language}.json")));
        results.push(export_language(game, language, &folders.text, &name));
        meter.advance(1);
    }
    job.check_cancelled()?;

    let exported = Exported::of(results);
    // A server describes assets whose contents it lacks.
    let lacks_contents = exported
        .faults
        .iter()
        .any(|fault| matches!(fault, Error::Server));
    if exported.written == 0 && lacks_contents {
        return Err(Error::Server);
    }
    Ok(exported)
}

fn describes_assets(game: &Game) -> bool {
    let index = game.archive.index();
    let is_present =
        |&(_, ty): &(AssetKind, TypeHash)| index.resources_of_type(ty).next().is_some();
    TYPES.iter().any(is_present)
}

fn plan_export<'g>(game: &'g Game, filter: &AssetFilter, job: &Job<'_>) -> Plan<'g> {
    let types = TYPES.iter().filter(|(kind, _)| filter.takes_kind(*kind));
    let resources = types.flat_map(|&(_, ty)| game.archive.index().resources_of_type(ty));
    let described = game
        .archive
        .par_walk(resources, &job.silent(), |resource, bytes| {
            let id = resource.id();
            Some(about(id, || {
                choose(game, id, game.view(id, bytes?)?, filter)
            }))
        });

    let mut plan = Plan::default();
    for assets in described {
        match assets {
            Ok(assets) => assets.into_iter().for_each(|asset| plan.add(asset)),
            Err(fault) => plan.faults.push(fault),
        }
    }
    if filter.takes_kind(AssetKind::Text) {
        match languages(game) {
            Ok(languages) => {
                plan.languages = languages
                    .names()
                    .filter(|name| filter.takes_any(&[name]))
                    .collect();
            }
            Err(Error::Server | Error::NoAssets(_)) => {}
            Err(fault) => plan.faults.push(fault),
        }
    }
    plan
}

/// The assets of one resource that `filter` takes.
fn choose<'g>(
    game: &'g Game,
    id: ResourceId,
    view: View<'_>,
    filter: &AssetFilter,
) -> Result<Vec<Chosen<'g>>, Error> {
    let name = debug_name(view);
    let takes_resource = filter.takes_any(&[&name, &id.guid().to_string()]);
    let mut chosen = Vec::new();
    if id.type_hash() != SOUND {
        for texture in parse_textures(game, id, view)? {
            if takes_resource || filter.takes_any(&[texture.name()]) {
                chosen.push(Chosen::Texture(texture));
            }
        }
    } else if takes_resource {
        chosen.push(Chosen::Sound(SoundFile {
            id,
            name: file_name(&name, id, ".wav"),
            storage: sound::Storage::parse(view)?,
        }));
    }
    Ok(chosen)
}

fn export_stream(
    game: &Game,
    hash: ContentHash,
    files: &[SoundFile],
    folder: &OutputDir,
) -> Results {
    let decode = |data: Vec<u8>| files[0].storage.decode(&data);
    let sound = read_asset(game, hash).and_then(decode);
    let wav = sound.and_then(|sound| sound.to_wav());
    let write = |file: &SoundFile| write_copy(folder, &file.name, file.id, &wav);
    files.iter().map(write).collect()
}

fn export_inline(
    game: &Game,
    names: &HashMap<ResourceId, SafeName>,
    folder: &OutputDir,
    job: &Job<'_>,
    meter: &Meter<'_>,
) -> Results {
    let index = game.archive.index();
    let resources = names.keys().filter_map(|id| index.resource(id));
    game.archive
        .par_walk(resources, &job.silent(), |resource, bytes| {
            job.check_cancelled().ok()?;
            let id = resource.id();
            let wav = about(id, || decode_sound(game, game.view(id, bytes?)?)?.to_wav());
            let result = write_copy(folder, &names[&id], id, &wav);
            meter.advance(1);
            Some(result)
        })
}

fn export_language(
    game: &Game,
    language: &str,
    folder: &OutputDir,
    name: &SafeName,
) -> Result<(), Error> {
    let mut strings = serde_json::Map::new();
    for (id, string) in text(game, language)?.iter() {
        strings.insert(id.to_string(), string.into());
    }
    let json = format!("{:#}\n", serde_json::Value::Object(strings));
    folder.write(name, json.as_bytes())?;
    Ok(())
}

/// Writes the file of one of the assets that were decoded together, or reports the failure for it.
fn write_copy(
    folder: &OutputDir,
    name: &SafeName,
    id: ResourceId,
    decoded: &Result<Vec<u8>, Error>,
) -> Result<(), Error> {
    about(id, || {
        folder.write(name, decoded.as_ref().map_err(Error::clone)?)?;
        Ok(())
    })
}

/// Writes a file for each layer of each of `textures`, which have the same pixels.
fn export_textures(textures: &[Texture<'_>], folder: &OutputDir, job: &Job<'_>) -> Results {
    let mut results = Vec::new();
    for layer in 0..textures[0].layer_count(0) {
        let png = super::picture::to_png(&textures[0], layer);
        for texture in textures {
            if job.check_cancelled().is_err() {
                return results;
            }
            let name = layer_name(texture, layer);
            results.push(write_copy(folder, &name, texture.id(), &png));
        }
        // The other layers would fail in the same way.
        if results
            .iter()
            .rev()
            .take(textures.len())
            .all(Result::is_err)
        {
            break;
        }
    }
    results
}

fn layer_name(texture: &Texture<'_>, layer: u32) -> SafeName {
    let image = texture
        .image_index()
        .map_or_else(String::new, |index| format!("_image{index}"));
    let ending = match layer {
        0 => format!("{image}.png"),
        _ => format!("{image}_layer{layer}.png"),
    };
    file_name(texture.name(), texture.id(), &ending)
}
