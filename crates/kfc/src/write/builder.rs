//! Creating an archive.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::panic::AssertUnwindSafe;
use std::path::Path;

use gamearc_core::fs::staging::Disk;
use gamearc_core::fs::{FileError, IoContext, WriteLock, remove_file};
use gamearc_core::{ContentHash, Job, ResourceId, TypeHash};

use super::containers::{ContainerWriter, Source, hash_bytes, hash_file, hash_files};
use super::journal::Journal;
use super::maps::{ResourceMaps, content_map};
use super::pump;
use super::stream::{self, ChunkWriter};
use super::tables::Tables;
use crate::files::Files;
use crate::{Error, Version, raw};

/// How many files are hashed before they are copied. It is low enough that they are still in the
/// system's cache then.
const FILES_HASHED_AHEAD: usize = 256;

/// Creates a new archive, writing each entry as it is added.
///
/// The index is written last. If the builder is dropped without [`finish`](Self::finish), it
/// removes its files.
pub struct Builder {
    files: Files,
    version: Version,
    build: Vec<u8>,
    types: BTreeMap<TypeHash, u32>,
    resources: Vec<(raw::ResourceKey, raw::ResourceEntry)>,
    ids: HashSet<ResourceId>,
    contents: BTreeMap<ContentHash, raw::ContentEntry>,
    stream: Stream,
    stream_len: u64,
    containers: ContainerWriter,
    /// Set while a write is under way, so that it stays set if that fails.
    failed: bool,
    /// Only its token counts. The wrapper keeps the builder's auto traits.
    job: AssertUnwindSafe<Job<'static>>,
    // Dropped after the writers, whose files it removes.
    journal: Journal,
    _lock: WriteLock,
}

enum Stream {
    /// KFC2's resources go after tables whose length is not known yet, so they are first written to
    /// an anonymous temporary file.
    Spooled(BufWriter<File>),
    Chunked(ChunkWriter),
}

impl Builder {
    /// Starts a new archive whose index will be at `path`, such as `out/enshrouded.kfc`. `build` is
    /// the text that identifies the game's build.
    ///
    /// The folder is created if needed. Fails if it already contains any file of an archive with
    /// that name, unless the files were left by a builder whose process was killed. Those are
    /// replaced.
    pub fn create(
        path: impl AsRef<Path>,
        version: Version,
        build: impl AsRef<[u8]>,
        job: &Job<'_>,
    ) -> Result<Self, Error> {
        let files = Files::at(path.as_ref());
        fs::create_dir_all(files.folder()).cannot("create", files.folder())?;
        let lock = files.acquire_lock()?;
        // Without a real lock, the mark may be that of a writer which is still running.
        if lock.is_enforced() {
            remove_unfinished(&files)?;
        }
        require_vacant(&files)?;
        let mut journal = Journal::new(&Disk::real(), &files);
        journal.create(files.unfinished_mark())?;
        let stream = if version.is_chunked() {
            let output = journal.create(files.resources())?;
            Stream::Chunked(ChunkWriter::new(output, Vec::new(), job.workers()))
        } else {
            let spool = tempfile::tempfile_in(files.folder()).cannot("write", files.index())?;
            Stream::Spooled(BufWriter::new(spool))
        };
        Ok(Self {
            containers: ContainerWriter::new(files.clone(), Vec::new(), 0),
            files,
            version,
            build: build.as_ref().to_vec(),
            types: BTreeMap::new(),
            resources: Vec::new(),
            ids: HashSet::new(),
            contents: BTreeMap::new(),
            stream,
            stream_len: 0,
            failed: false,
            job: AssertUnwindSafe(job.silent()),
            journal,
            _lock: lock,
        })
    }

    /// Sets the size limit of a container. A new container is started when a content would make the
    /// current one larger than `bytes`. The default is 1 GiB.
    pub fn set_container_size(&mut self, bytes: u32) {
        self.containers.size_limit = bytes;
    }

    /// Sets the zstd level of the chunks. The default is 9, as in the game's archives.
    pub fn set_compression_level(&mut self, level: i32) {
        if let Stream::Chunked(chunks) = &mut self.stream {
            chunks.level = level;
        }
    }

    /// Declares the hash of a type's layout, which the archive stores with the resources of that
    /// type.
    pub fn declare_type(&mut self, type_hash: TypeHash, internal_hash: u32) {
        self.types.insert(type_hash, internal_hash);
    }

    /// Adds a resource. Fails if its type was not [declared](Self::declare_type), or its id was
    /// added before.
    pub fn add_resource(&mut self, id: ResourceId, bytes: &[u8]) -> Result<(), Error> {
        if !self.types.contains_key(&id.type_hash()) {
            return Err(Error::UndeclaredType(id));
        }
        let entry = stream::entry(self.version, self.stream_len, bytes.len() as u64)?;
        if !self.ids.insert(id) {
            return Err(Error::DuplicateResource(id));
        }
        self.begin_write()?;
        for piece in [bytes, stream::padding(bytes.len())] {
            match &mut self.stream {
                Stream::Spooled(spool) => {
                    spool.write_all(piece).cannot("write", self.files.index())?;
                }
                Stream::Chunked(chunks) => chunks.write(piece)?,
            }
            self.stream_len += piece.len() as u64;
        }
        self.failed = false;
        self.resources.push((raw::ResourceKey::new(id), entry));
        Ok(())
    }

    /// Adds a content, unless the same bytes were added before, and returns its hash.
    pub fn add_content(&mut self, bytes: &[u8]) -> Result<ContentHash, Error> {
        self.add_source(hash_bytes(bytes)?, Source::Memory(bytes))
    }

    /// Like [`add_content`](Self::add_content), streaming from a file.
    pub fn add_content_file(&mut self, path: impl AsRef<Path>) -> Result<ContentHash, Error> {
        let path = path.as_ref();
        let hash = hash_file(path, |_| Ok(()))?;
        self.add_source(hash, Source::File(path))
    }

    /// Like [`add_content_file`](Self::add_content_file) for each of `paths`, which are hashed on
    /// the job's threads.
    pub fn add_content_files(
        &mut self,
        paths: &[impl AsRef<Path> + Sync],
        job: &Job<'_>,
    ) -> Result<Vec<ContentHash>, Error> {
        let workers = job.workers();
        let meter = job.meter(paths.len() as u64);
        let mut all = Vec::new();
        for paths in paths.chunks(FILES_HASHED_AHEAD) {
            let hashes = hash_files(paths, job, &workers, &meter)?;
            for (path, hash) in paths.iter().zip(hashes) {
                all.push(self.add_source(hash, Source::File(path.as_ref()))?);
            }
        }
        Ok(all)
    }

    pub(super) fn add_source(
        &mut self,
        hash: ContentHash,
        source: Source<'_>,
    ) -> Result<ContentHash, Error> {
        if !self.contents.contains_key(&hash) {
            self.begin_write()?;
            let entry = self.containers.push(&mut self.journal, hash, source)?;
            self.contents.insert(hash, entry);
            self.failed = false;
        }
        Ok(hash)
    }

    fn begin_write(&mut self) -> Result<(), Error> {
        if self.failed {
            return Err(Error::BuilderFailed);
        }
        self.job.check_cancelled()?;
        self.failed = true;
        Ok(())
    }

    /// Syncs the data and writes the index.
    pub fn finish(mut self) -> Result<(), Error> {
        self.begin_write()?;
        let path = self.files.index();
        let fault = |cause| self.files.fault(cause);
        let added: Vec<_> = self.resources.iter().map(|(key, _)| key.id).collect();
        let resources = ResourceMaps::build(self.resources, added, self.types).map_err(fault)?;
        let contents = content_map(self.contents).map_err(fault)?;
        let containers = self.containers.finish(&mut self.journal, self.version)?;
        let mut chunks = Vec::new();
        let mut spool = None;
        match self.stream {
            Stream::Chunked(writer) => chunks = writer.finish()?,
            Stream::Spooled(file) => spool = Some(file),
        }
        let tables = Tables {
            containers: &containers,
            chunks: &chunks,
            stream_len: self.stream_len,
            contents: contents.as_map(),
            ..Tables::empty(self.version, &self.build).with_resources(&resources)
        };
        let mut staged = self.journal.stage(path)?;
        let output = staged.output();
        tables.write(output)?;
        if let Some(mut spool) = spool {
            spool.rewind().cannot("write", path)?;
            pump(spool.get_ref(), path, |piece| output.write(piece))?;
        }
        self.journal.add(staged)?;
        self.journal.sync_folder()?;
        self.journal.keep();
        // The marker has no effect once the index exists, and the next writer removes it.
        let _ = remove_file(&self.files.unfinished_mark());
        Ok(())
    }
}

/// Removes the data files of a builder whose process was killed before it wrote the index.
fn remove_unfinished(files: &Files) -> Result<(), FileError> {
    let mark = files.unfinished_mark();
    if !mark.exists() || files.sibling(".kfc").exists() || files.backup().exists() {
        return Ok(());
    }
    remove_file(&files.resources())?;
    for container in files.containers_from(0)? {
        remove_file(&container)?;
    }
    remove_file(&mark)
}

/// Fails if any file of such an archive exists.
fn require_vacant(files: &Files) -> Result<(), FileError> {
    let mut paths = vec![
        files.index().to_owned(),
        files.sibling(".kfc"),
        files.resources(),
        files.backup(),
    ];
    paths.extend(files.containers_from(0)?);
    match paths.into_iter().find(|path| path.exists()) {
        Some(taken) => Err(FileError::new(
            "create",
            taken,
            io::ErrorKind::AlreadyExists.into(),
        )),
        None => Ok(()),
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("path", &self.files.index())
            .field("version", &self.version)
            .finish_non_exhaustive()
    }
}
