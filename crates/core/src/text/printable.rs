//! Printing text that comes from a mod or a game.

use std::fmt::{self, Display, Write};

/// Displays `text` with its control characters escaped, as in `one\ntwo\u{1b}`.
///
/// Use it for every name that comes from a file. Such a name could otherwise start a new line or
/// column, send commands to a terminal, or reorder the text around it. Other characters, including
/// backslashes, are kept, so escaping twice changes nothing.
pub fn printable<T: Display>(text: T) -> impl Display {
    fmt::from_fn(move |f| write!(Escaping(f), "{text}"))
}

struct Escaping<'a, 'f>(&'a mut fmt::Formatter<'f>);

impl Write for Escaping<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut rest = text;
        while let Some((at, found)) = rest.char_indices().find(|&(_, c)| needs_escape(c)) {
            self.0.write_str(&rest[..at])?;
            write!(self.0, "{}", found.escape_default())?;
            rest = &rest[at + found.len_utf8()..];
        }
        self.0.write_str(rest)
    }
}

fn needs_escape(character: char) -> bool {
    // Unicode's line and paragraph separators, and the marks that override the text's direction.
    let changes_layout = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || changes_layout
}
