//! Writing the differences as a mod.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use gamearc_core::fs::{IoContext, OutputDir, files_below};
use gamearc_core::{ContentHash, Job, ResourceId, SafeName};
use gamearc_kfc_resource::{Type, View};

use super::compare::Comparison;
use super::delta::Delta;
use super::print::{Printer, require_fit};
use super::text::{self, LanguageChange};
use super::{Change, ChangeKind, Diff, Side};
use crate::assets::text::is_collection;
use crate::error::about;
use crate::store::unpack::DocumentFolder;
use crate::{Error, Exported, TextId};

/// The folders of a mod that hold raw contents and strings.
pub(crate) const CONTENTS_FOLDER: &str = "contents";
pub(crate) const TEXT_FOLDER: &str = "text";

/// What was written for one changed resource.
#[derive(Default)]
struct Written {
    results: Vec<Result<(), Error>>,
    /// The tables that were written as text files, and so are not needed as contents.
    tables: Vec<ContentHash>,
}

struct Folders {
    root: OutputDir,
    documents: DocumentFolder,
}

impl Diff<'_> {
    /// Writes the smallest [`Mod`](crate::Mod) that turns the old game's resources into the new
    /// game's. It has the changed fields, array steps, text files, added resources, removals and
    /// added contents.
    ///
    /// A change that the old game would reject is reported in [`Exported::faults`]. An example is a
    /// new element with fields that only the new build has.
    ///
    /// Fails with [`Error::ForeignDocument`] if `folder` already has a document, text file or
    /// content that would not be overwritten, because that file would become part of the mod.
    pub fn write_mod(&self, folder: impl AsRef<Path>, job: &Job<'_>) -> Result<Exported, Error> {
        self.require_no_other_mod(folder.as_ref())?;
        let root = OutputDir::create(folder)?;
        let type_of = |change: &Change| {
            let hash = change.id().type_hash();
            self.new
                .registry
                .by_hash(hash)
                .or_else(|| self.old.registry.by_hash(hash))
        };
        let documents = DocumentFolder::create(&root, self.changes.iter().filter_map(type_of))?;
        let folders = Folders { root, documents };

        let mut results = Vec::new();
        let mut added = Vec::new();
        let mut changed = Vec::new();
        for change in &self.changes {
            let id = change.id();
            match change.kind() {
                ChangeKind::Added => added.extend(self.new.archive.index().resource(&id)),
                ChangeKind::Changed(_) => changed.push(id),
                ChangeKind::Removed => {
                    let ty = type_of(change).ok_or(Error::UnknownType(id.type_hash()));
                    results.push(about(id, || folders.write_document(id, ty?, None)));
                }
                ChangeKind::Undecodable(cause) => results.push(Err(cause.clone().in_resource(id))),
            }
        }
        results.extend(self.new.archive.par_walk(added, job, |resource, bytes| {
            let id = resource.id();
            Some(about(id, || {
                let view = self.new.view(id, bytes?)?;
                require_fit(view, self.old.type_of(id.type_hash())?)?;
                folders.documents.write_whole(id, view)
            }))
        }));

        let mut tables = HashSet::new();
        for written in self.write_changed(&changed, &folders, job) {
            results.extend(written.results);
            tables.extend(written.tables);
        }
        for hash in self.added_contents().filter(|hash| !tables.contains(hash)) {
            job.check_cancelled()?;
            results.push(self.write_content(&folders.root, hash));
        }
        job.check_cancelled()?;
        Ok(Exported::of(results))
    }

    fn require_no_other_mod(&self, folder: &Path) -> Result<(), Error> {
        if !folder.is_dir() {
            return Ok(());
        }
        let contents = self.added_contents();
        let mut own: HashSet<_> = contents.map(|hash| format!("{hash}.bin")).collect();
        for change in &self.changes {
            own.insert(format!("{}.json", change.id()));
            if let ChangeKind::Changed(fields) = change.kind() {
                let strings = fields
                    .iter()
                    .filter_map(|field| field.path.strip_prefix("text."));
                let languages = strings.filter_map(|rest| rest.split('.').next());
                own.extend(languages.map(|language| format!("{language}.json")));
            }
        }
        own.extend(["mod.json", "extended.mod.json"].map(str::to_owned));
        for file in files_below(folder)? {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let extension = file.extension().unwrap_or_default();
            let applies = ["json", "jsonc", "bin"]
                .iter()
                .any(|end| extension.eq_ignore_ascii_case(end));
            if applies && !own.contains(&*name) {
                return Err(Error::ForeignDocument(folder.join(&file)));
            }
        }
        Ok(())
    }

    fn write_changed(&self, ids: &[ResourceId], folders: &Folders, job: &Job<'_>) -> Vec<Written> {
        let in_new = ids
            .iter()
            .filter_map(|id| self.new.archive.index().resource(id));
        let new_bytes = self.new.archive.par_walk(in_new, job, |resource, bytes| {
            Some((resource.id(), bytes.map(<[u8]>::to_vec)))
        });
        let new_bytes: HashMap<_, _> = new_bytes.into_iter().collect();
        let in_old = ids
            .iter()
            .filter_map(|id| self.old.archive.index().resource(id));
        self.old.archive.par_walk(in_old, job, |resource, bytes| {
            let id = resource.id();
            let old = Side::new(self.old, id, bytes);
            let new = Side::new(
                self.new,
                id,
                new_bytes[&id].as_deref().map_err(Clone::clone),
            );
            let mut written = Written::default();
            if let Err(fault) = folders.write_change(id, &old, &new, &mut written) {
                written.results.push(Err(fault.in_resource(id)));
            }
            Some(written)
        })
    }

    fn write_content(&self, root: &OutputDir, hash: ContentHash) -> Result<(), Error> {
        let reader = self.new.archive.open_content(&hash)?;
        let folder = root.subfolder(&SafeName::escape(CONTENTS_FOLDER))?;
        let copy = |file: &mut File, path: &Path| {
            reader.stream_verified(|piece| {
                Ok::<_, Error>(file.write_all(piece).cannot("write", path)?)
            })
        };
        folder.write_with(&SafeName::escape(format!("{hash}.bin")), copy)?;
        Ok(())
    }
}

impl Folders {
    fn write_change(
        &self,
        id: ResourceId,
        old_side: &Side<'_>,
        new_side: &Side<'_>,
        written: &mut Written,
    ) -> Result<(), Error> {
        let old = old_side.view.clone()?;
        let new = new_side.view.clone()?;
        if !is_collection(&id) {
            return self.write_delta(id, old, new, written);
        }
        let text = text::compare(id, old_side, old, new_side, new)?;
        for LanguageChange {
            name,
            hash,
            strings,
        } in text.languages
        {
            if let Some(strings) = strings {
                written.results.push(self.write_strings(&name, strings));
                written.tables.push(hash);
            }
        }
        self.write_delta(id, old, text.rest.view(), written)
    }

    fn write_delta(
        &self,
        id: ResourceId,
        old: View<'_>,
        new: View<'_>,
        written: &mut Written,
    ) -> Result<(), Error> {
        if let Some(delta) = Comparison::default().run(old, new)? {
            self.write_document(id, new.ty(), Some(&delta))?;
            written.results.push(Ok(()));
        }
        Ok(())
    }

    fn write_document(
        &self,
        id: ResourceId,
        ty: Type<'_>,
        delta: Option<&Delta<'_>>,
    ) -> Result<(), Error> {
        self.documents.write(id, |file, _| {
            Printer::document(BufWriter::new(file), id, ty, delta)
        })
    }

    fn write_strings(&self, language: &str, strings: Vec<(TextId, String)>) -> Result<(), Error> {
        let members = strings
            .into_iter()
            .map(|(id, text)| (id.to_string(), text.into()));
        let json = format!("{:#}\n", serde_json::Value::Object(members.collect()));
        let folder = self.root.subfolder(&SafeName::escape(TEXT_FOLDER))?;
        folder.write(
            &SafeName::escape(format!("{language}.json")),
            json.as_bytes(),
        )?;
        Ok(())
    }
}
