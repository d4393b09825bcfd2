//! File handling that differs between operating systems.

use std::fs::{File, Metadata, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// Whether memory can be mapped, which it cannot on wasm.
pub(super) const HAS_MAPPINGS: bool = cfg!(any(unix, windows));

/// Fills `buffer` with the bytes at `offset` in `file`.
///
/// This does not depend on the file's cursor, so several threads can share the file.
pub fn read_exact_at(file: &File, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !buffer.is_empty() {
        match read_at(file, buffer, offset) {
            Ok(0) => {
                let cause = format!("the file is cut short: it has no byte at offset {offset}");
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, cause));
            }
            Ok(count) => {
                buffer = &mut buffer[count..];
                offset += count as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}

#[cfg(not(any(unix, windows)))]
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Flushes the directory entries of `folder` to disk.
///
/// This does nothing on Windows, which has no such call, or on file systems that do not need it.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(not(unix)) {
        return Ok(());
    }
    File::open(folder)?
        .sync_all()
        .or_else(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
            _ => Err(error),
        })
}

/// Returns `path` with the file name spelt as it is in its folder.
///
/// Windows accepts many spellings for one file: its 8.3 name, another letter case, or a trailing
/// dot or space. The names of related files must not be derived from those. On other systems this
/// returns `path` unchanged.
#[doc(hidden)]
pub fn name_on_disk(path: &Path) -> PathBuf {
    if cfg!(not(windows)) {
        return path.to_owned();
    }
    // A link keeps its own name. The name of a file that does not exist yet can only lose its
    // trailing dots.
    let is_file = path.symlink_metadata().is_ok_and(|found| found.is_file());
    let resolved = if is_file {
        path.canonicalize()
    } else {
        std::path::absolute(path)
    };
    match resolved.as_deref().map(Path::file_name) {
        Ok(Some(name)) if !path.is_dir() => path.with_file_name(name),
        _ => path.to_owned(),
    }
}

/// Whether `error` may mean that another program has the file open. That is an error only on
/// Windows.
pub(super) fn is_in_use(error: &io::Error) -> bool {
    // Replacing a file that is open or mapped gives the first of these.
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    const USER_MAPPED_FILE: i32 = 1224;
    cfg!(windows)
        && matches!(
            error.raw_os_error(),
            Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION | USER_MAPPED_FILE)
        )
}

/// Opens the file with the rights that writing, renaming and removing it need, and closes it again.
#[cfg(windows)]
pub(super) fn try_changing(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    const GENERIC_WRITE: u32 = 0x4000_0000;
    const DELETE: u32 = 0x0001_0000;
    File::options()
        .access_mode(GENERIC_WRITE | DELETE)
        .open(path)?;
    Ok(())
}

#[cfg(not(windows))]
pub(super) fn try_changing(path: &Path) -> io::Result<()> {
    File::options().write(true).open(path)?;
    Ok(())
}

#[cfg(unix)]
pub(super) fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Stable Rust does not expose Windows' file ids, so the file times are compared instead.
#[cfg(not(unix))]
pub(super) fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.created().ok(), a.modified().ok()) == (b.created().ok(), b.modified().ok())
}

/// The number of hard links to the file at `path`.
#[cfg(unix)]
pub(super) fn link_count(path: &Path) -> io::Result<u64> {
    use std::os::unix::fs::MetadataExt;
    Ok(path.metadata()?.nlink())
}

#[cfg(windows)]
pub(super) fn link_count(path: &Path) -> io::Result<u64> {
    use std::os::windows::fs::OpenOptionsExt;
    // A handle without access rights can be opened even while another program has the file open.
    let file = File::options().access_mode(0).open(path)?;
    Ok(winapi_util::file::information(&file)?.number_of_links())
}

#[cfg(not(any(unix, windows)))]
pub(super) fn link_count(_: &Path) -> io::Result<u64> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Gives `file` the permissions and, where allowed, the owner of the file at `model`, if there is
/// one.
pub(super) fn copy_access(model: &Path, file: &File) -> io::Result<()> {
    let Some(model) = model.metadata().ok().filter(Metadata::is_file) else {
        return Ok(());
    };
    // The owner goes first, because changing it clears some bits of the mode.
    copy_owner(&model, file);
    // File systems without permissions may refuse the call, even if it changes nothing.
    if file.metadata()?.permissions() != model.permissions() {
        file.set_permissions(model.permissions())?;
    }
    Ok(())
}

#[cfg(unix)]
fn copy_owner(model: &Metadata, file: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away. Other users can still keep a group that they are in.
    if fchown(file, Some(model.uid()), Some(model.gid())).is_err() {
        let _ = fchown(file, None, Some(model.gid()));
    }
}

/// On Windows a new file gets its access rights from its folder.
#[cfg(not(unix))]
fn copy_owner(_: &Metadata, _: &File) {}

/// Marks a file as in use for as long as it is open. Returns `false` if another process holds it
/// through [`open_if_unclaimed`].
pub(super) fn claim(file: &File) -> bool {
    // On Windows the open handle is the mark, and a lock would keep readers out.
    cfg!(windows) || !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// Opens the file unless a process has a [`claim`] on it. Fails if the system cannot tell.
#[cfg(not(windows))]
pub(super) fn open_if_unclaimed(path: &Path) -> io::Result<Option<File>> {
    let file = File::open(path)?;
    match file.try_lock_shared() {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(cause)) => Err(cause),
    }
}

#[cfg(windows)]
pub(super) fn open_if_unclaimed(path: &Path) -> io::Result<Option<File>> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    // Refusing to share with writers fails while one has the file open.
    let mut options = File::options();
    options.read(true);
    options.share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE);
    match options.open(path) {
        Ok(file) => Ok(Some(file)),
        Err(error) if is_in_use(&error) => Ok(None),
        Err(error) => Err(error),
    }
}

#[cfg(target_os = "linux")]
pub(super) fn prefer_large_pages(map: &memmap2::MmapMut) {
    // Only advice: without large pages the memory works all the same.
    let _ = map.advise(memmap2::Advice::HugePage);
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prefer_large_pages(_: &memmap2::MmapMut) {}
