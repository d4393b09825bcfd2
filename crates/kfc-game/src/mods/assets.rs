//! Applying a mod's raw contents, textures and sounds.

use gamearc_core::ContentHash;
use rayon::prelude::*;

use super::package::{Package, ignored};
use super::run::Run;
use super::source::Source;
use crate::assets::replace::{AssetClass, AssetFile, AssetName, Replacement};
use crate::patch::WriteKind;
use crate::rules::server::is_server;
use crate::store::NewContent;
use crate::{Error, Warning};

impl Run<'_> {
    pub(super) fn add_content(&mut self, source: &Source) -> Result<(), Error> {
        // A file on disk is hashed now, and streamed into the archive by the commit.
        source.read()?;
        let hash = source.hash()?;
        let content = match &source.bytes {
            Some(bytes) => NewContent::Memory(bytes.clone()),
            None => NewContent::File(source.file.to_path_buf()),
        };
        if source
            .stem()
            .parse()
            .is_ok_and(|named: ContentHash| named != hash)
        {
            let file = source.file.to_path_buf();
            self.warnings.push(Warning::ContentRenamed { file, hash });
        }
        self.workspace.pending.set_content(hash, Some(content));
        Ok(())
    }

    /// Applies the text files, textures and sounds of a mod.
    pub(super) fn assets(&mut self, package: &Package) {
        if is_server(&self.workspace.game) {
            self.skipped_on_server +=
                package.texts.len() + package.textures.len() + package.sounds.len();
            return;
        }
        for source in &package.texts {
            if let Err(faults) = self.text_file(source) {
                self.faults.extend(faults);
            }
        }
        self.replace_textures(&package.textures);
        self.replace_assets(&package.sounds, AssetClass::Sound);
    }

    /// Uses what the recorded mods have encoded, and records what the present mod has.
    fn replace_textures(&mut self, files: &[Source]) {
        if files.is_empty() {
            return;
        }
        let former = self.ledger.former.iter().map(|listed| &listed.recorded);
        let present = self.ledger.mods.iter().map(|entry| &entry.recorded);
        let known = former
            .chain(present)
            .flat_map(|recorded| recorded.textures.0.clone());
        self.workspace.known_textures.0 = known.collect();
        self.replace_assets(files, AssetClass::Texture);
        let new = std::mem::take(&mut self.workspace.new_textures);
        self.ledger.mods[self.turn.owner].recorded.textures = new;
    }

    fn replace_assets(&mut self, files: &[Source], class: AssetClass) {
        let mut named = Vec::new();
        let mut unnamed = Vec::new();
        for source in files {
            match AssetName::parse(&source.stem()) {
                Some(name) => named.push((source, name)),
                None => unnamed.push(source.file.to_path_buf()),
            }
        }
        let reason = "the file name must be a GUID, or the name that the asset was exported with";
        self.warnings.extend(ignored(&unnamed, reason));
        if named.is_empty() {
            return;
        }

        let workspace = &*self.workspace;
        let meter = self.job.meter(named.len() as u64);
        let job = self.job.silent();
        let prepared = named.par_iter().map(|&(source, name)| {
            job.check_cancelled()?;
            let file = AssetFile::new(class, &source.file, name, workspace)?;
            let replacement = file.prepare(workspace, &source.read()?, &job);
            meter.advance(1);
            Ok((file, replacement?))
        });
        let prepared: Vec<Result<_, Error>> = self.job.workers().run(|| prepared.collect());
        for ((source, _), prepared) in named.iter().zip(prepared) {
            let replaced = prepared.and_then(|(file, new)| self.replace_asset(source, &file, new));
            if let Err(fault) = replaced {
                self.faults.push(source.blame(fault));
            }
        }
    }

    fn replace_asset(
        &mut self,
        source: &Source,
        file: &AssetFile<'_>,
        new: Option<Replacement>,
    ) -> Result<(), Error> {
        let Some(replace) = new else {
            let path = self
                .turn
                .is_replacing()
                .then(|| file.field_path(self.workspace));
            self.note_unchanged(file.id, || path.unwrap_or_default());
            return Ok(());
        };
        self.warnings.extend(replace(self.workspace)?);
        let path = file.field_path(self.workspace);
        let writer = self.writer(source, WriteKind::Set, false);
        self.overwrite(file.id, &path, [None, None], &writer);
        self.ledger.note(file.id, path, writer);
        Ok(())
    }
}
