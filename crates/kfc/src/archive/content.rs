//! Reading one content.

use std::borrow::Cow;
use std::io::{self, Read, Seek, SeekFrom};

use gamearc_core::{ContentHash, ContentHasher};

use super::{Archive, DataFile};
use crate::{Content, Error};

/// Large enough to spare system calls, and small enough to be hashed from the CPU's cache.
const PIECE_LEN: u64 = 256 << 10;

/// A reader for one content. It is not buffered, and many readers can be used at the same time.
#[derive(Debug, Clone)]
pub struct ContentReader<'a> {
    file: Cow<'a, DataFile>,
    content: Content,
    position: u64,
}

impl Archive {
    /// Reads the content `hash`. The bytes are not checked against the hash;
    /// [`verify`](Self::verify) does that.
    pub fn read_content(&self, hash: &ContentHash) -> Result<Vec<u8>, Error> {
        let ContentReader { file, content, .. } = self.open_content(hash)?;
        let mut bytes = vec![0; content.size() as usize];
        file.read_at(&mut bytes, content.offset())?;
        Ok(bytes)
    }

    /// Opens the content `hash` as a reader that implements [`Read`] and [`Seek`].
    ///
    /// Fails if the archive has no such content, or if its container is missing or truncated.
    pub fn open_content(&self, hash: &ContentHash) -> Result<ContentReader<'_>, Error> {
        let content = self
            .index
            .content(hash)
            .ok_or(Error::NoSuchContent(*hash))?;
        self.reader_of(content)
    }

    pub(crate) fn reader_of(&self, content: Content) -> Result<ContentReader<'_>, Error> {
        if !self.index.holds(content) {
            return Err(self.files.fault(content.misplaced()));
        }
        let file = self.container(content.container())?;
        file.require_len(content.offset() + content.size())?;
        Ok(ContentReader {
            file: Cow::Borrowed(file),
            content,
            position: 0,
        })
    }
}

impl ContentReader<'_> {
    /// Converts this into a reader that does not borrow the archive. It keeps its container open.
    pub fn into_owned(self) -> ContentReader<'static> {
        ContentReader {
            file: Cow::Owned(self.file.into_owned()),
            content: self.content,
            position: self.position,
        }
    }

    /// Passes the whole content to `consume` in pieces. After the last piece, it fails if the bytes
    /// do not match the hash.
    pub fn stream_verified<E: From<Error>>(
        &self,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let size = self.content.size();
        let mut hasher = ContentHasher::new();
        let mut buffer = vec![0; size.min(PIECE_LEN) as usize];
        for start in (0..size).step_by(PIECE_LEN as usize) {
            let piece = &mut buffer[..(size - start).min(PIECE_LEN) as usize];
            self.file
                .read_at(piece, self.content.offset() + start)
                .map_err(Error::from)?;
            hasher.update(piece);
            consume(piece)?;
        }
        let expected = self.content.hash();
        let found = hasher.finish();
        if found != expected {
            return Err(Error::ContentDamaged {
                path: self.file.path.clone(),
                expected,
                found,
            }
            .into());
        }
        Ok(())
    }
}

impl Read for ContentReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.content.size().saturating_sub(self.position);
        let len = left.min(buffer.len() as u64);
        let offset = self.content.offset().saturating_add(self.position);
        self.file.read_at(&mut buffer[..len as usize], offset)?;
        self.position += len;
        Ok(len as usize)
    }
}

impl Seek for ContentReader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.content.size().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "cannot seek to a position before the start of the content",
            )
        })?;
        Ok(self.position)
    }
}
