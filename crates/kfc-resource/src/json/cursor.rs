//! A place in a document, for languages that are built on its JSON.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use gamearc_core::text;

use super::lexer::Lexer;
use super::parse::Parser;
use crate::{Document, Error, Type, Value};

/// One value in a [`Document`]'s text. What is inside it is read, and its syntax checked, only when
/// asked for.
///
/// ```
/// use gamearc_kfc_resource::Document;
///
/// let document = Document::parse(b"{\n\"names\": [\"a\", \"b\"], // two\n}")?;
/// let (key, names) = document.root()?.members()?.unwrap().remove(0);
/// assert_eq!((&*key, names.line()), ("names", 2));
/// assert_eq!(names.elements()?.unwrap()[1].as_str().unwrap(), "b");
/// # Ok::<(), gamearc_kfc_resource::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Json<'d> {
    document: &'d Document<'d>,
    start: usize,
    end: usize,
}

type Members<'d> = Vec<(Cow<'d, str>, Json<'d>)>;

impl Document<'_> {
    /// The outermost value. Fails if its brackets do not close, or if anything follows it.
    pub fn root(&self) -> Result<Json<'_>, Error> {
        let mut lexer = Lexer::new(&self.text);
        let root = Json::take(self, &mut lexer).map_err(|error| self.explain(error))?;
        lexer.require_end().map_err(|error| self.locate(error))?;
        Ok(root)
    }

    /// Locates the failure to step over the root. Reading its members finds a better place than the
    /// end of the text.
    fn explain(&self, error: Error) -> Error {
        let mut lexer = Lexer::new(&self.text);
        let by_members =
            lexer.object(|lexer, key, _| lexer.skip_value().map_err(|error| error.within(key)));
        self.locate(by_members.err().unwrap_or(error))
    }
}

impl<'d> Json<'d> {
    /// Steps over the value that comes next.
    fn take(document: &'d Document<'d>, lexer: &mut Lexer<'_>) -> Result<Self, Error> {
        lexer.peek();
        let start = lexer.at;
        lexer.skip_value()?;
        Ok(Self {
            document,
            start,
            end: lexer.at,
        })
    }

    fn lexer(self) -> Lexer<'d> {
        let mut lexer = Lexer::new(&self.document.text);
        lexer.at = self.start;
        lexer
    }

    /// Its text, just as it is written.
    pub fn source(self) -> &'d str {
        &self.document.text[self.start..self.end]
    }

    /// Where its text starts in the document's, in bytes. No two values have the same offset.
    #[doc(hidden)]
    pub fn offset(self) -> usize {
        self.start
    }

    /// The document's file, if it has one.
    pub fn file(self) -> Option<&'d Path> {
        self.document.file()
    }

    /// The line that it starts on, from 1. This takes a pass over the text.
    pub fn line(self) -> usize {
        text::line_number(self.document.text.as_bytes(), self.start)
    }

    /// The string, if it is one.
    pub fn as_str(self) -> Option<Cow<'d, str>> {
        if !self.source().starts_with('"') {
            return None;
        }
        self.lexer().string().ok()
    }

    /// The keys and values in their order, repeated ones too; `None` if it is no object.
    /// An error needs [`locate`](Self::locate).
    pub fn members(self) -> Result<Option<Members<'d>>, Error> {
        if !self.source().starts_with('{') {
            return Ok(None);
        }
        let mut lexer = self.lexer();
        let mut members = Vec::new();
        let mut has_more = lexer.open(b'}');
        while has_more {
            let key = lexer.key()?;
            let value =
                Self::take(self.document, &mut lexer).map_err(|error| error.within(&key))?;
            members.push((key, value));
            has_more = lexer.has_next(b'}')?;
        }
        Ok(Some(members))
    }

    /// The elements; `None` if it is no array. An error needs [`locate`](Self::locate).
    pub fn elements(self) -> Result<Option<Vec<Self>>, Error> {
        if !self.source().starts_with('[') {
            return Ok(None);
        }
        let mut lexer = self.lexer();
        let mut elements = Vec::new();
        let mut has_more = lexer.open(b']');
        while has_more {
            elements.push(Self::take(self.document, &mut lexer)?);
            has_more = lexer.has_next(b']')?;
        }
        Ok(Some(elements))
    }

    /// Reads it as a whole value of the type `ty`. An error needs [`locate`](Self::locate), so a
    /// failed try is cheap.
    pub fn to_value(self, ty: Type<'_>) -> Result<Value, Error> {
        let node = ty.node();
        let mut parser = Parser::new(ty.registry, self.lexer(), 0);
        let at = parser.draft.reserve(node)?;
        parser.value(node, at, 0)?;
        if parser.lexer.at < self.end {
            return Err(parser.lexer.unexpected("the end of the value"));
        }
        Ok(Value::new(ty, parser.draft.into_resource(node)?))
    }

    /// Gives an error about this value, which lies at `path`, its file and line.
    pub fn locate(self, error: Error, path: &str) -> Error {
        self.document.locate(error.within(path).at(self.start))
    }
}

impl fmt::Debug for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Json")
            .field(&(self.start..self.end))
            .finish()
    }
}
