//! A place in a document, for languages that are built on its JSON.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use gamearc_core::text;

use super::lexer::Lexer;
use super::parse::Parser;
use crate::{Document, Error, Type, Value};

/// One value in a [`Document`]'s text. Its contents are parsed, and their syntax is checked, only
/// when you ask for them.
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
    /// Returns the outermost value. Fails if its brackets do not close, or if anything follows it.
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

    /// Returns the value's text exactly as it is written.
    pub fn source(self) -> &'d str {
        &self.document.text[self.start..self.end]
    }

    /// Returns where its text starts in the document's, in bytes. No two values have the same
    /// offset.
    #[doc(hidden)]
    pub fn offset(self) -> usize {
        self.start
    }

    /// Returns the document's file, if it has one.
    pub fn file(self) -> Option<&'d Path> {
        self.document.file()
    }

    /// Returns the line on which the value starts, counted from 1. This scans the text.
    pub fn line(self) -> usize {
        text::line_number(self.document.text.as_bytes(), self.start)
    }

    /// Returns the string, or `None` if the value is not a string.
    pub fn as_str(self) -> Option<Cow<'d, str>> {
        if !self.source().starts_with('"') {
            return None;
        }
        self.lexer().string().ok()
    }

    /// Returns the keys and values in order, including repeated keys, or `None` if the value is not
    /// an object. Pass an error to [`locate`](Self::locate) to add its file and line.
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

    /// Returns the elements, or `None` if the value is not an array. Pass an error to
    /// [`locate`](Self::locate) to add its file and line.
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

    /// Parses a complete value of the type `ty`.
    ///
    /// An error has no file or line, which keeps failed attempts cheap. Use
    /// [`locate`](Self::locate) to add them.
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

    /// Adds the file and line of this value to `error`, and puts `path` before the error's path.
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
