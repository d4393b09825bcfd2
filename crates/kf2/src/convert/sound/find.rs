//! Finding the banks and VAGs of a file. A bank's header and body may be two items, or two files.

use std::cell::OnceCell;

use super::effects;
use super::site::{Form, Part, Site};
use crate::console::sound::{self, SoundWarning, Vag};
use crate::convert::names;
use crate::game::mix;
use crate::game::role::{Purpose, Role};
use crate::game::tables::SoundEffect;
use crate::game::walk::files::SourceFile;
use crate::game::walk::{Item, ItemPath};
use crate::kind::Kind;
use crate::warning::Warning;

/// Is shown every item of one file, in the order of a walk.
pub(crate) struct Finder<'a> {
    file: &'a SourceFile<'a>,
    /// The item before, if it is a bank's header.
    header: Option<(Part, Option<Role>)>,
    /// The game's table, which is read when a bank first needs it.
    effects: OnceCell<Option<Vec<SoundEffect>>>,
    warnings: Vec<Warning>,
}

impl<'a> Finder<'a> {
    pub fn new(file: &'a SourceFile<'a>) -> Self {
        Self {
            file,
            header: None,
            effects: OnceCell::new(),
            warnings: Vec::new(),
        }
    }

    /// The site that `item` completes.
    pub fn visit(&mut self, item: Item<'_>) -> Option<Site> {
        let copy = || Part {
            path: item.path().clone(),
            bytes: item.bytes().to_vec(),
        };
        if let Some((header, role)) = self.header.take() {
            if item.kind() == Kind::Vb && *item.path() == next_item(&header.path) {
                return Some(self.site(header, role, Form::SplitBank(copy())));
            }
            self.warn_of_missing_entry(&header.path);
        }
        match item.kind() {
            Kind::Vag => {
                for warning in Vag::parse(item.bytes()).map_or(Vec::new(), Vag::warnings) {
                    self.warnings.push(warning.in_item(item.path()));
                }
                Some(self.site(copy(), None, Form::Vag))
            }
            Kind::Vh if item.path().indices().is_empty() => self.loose_bank(copy()),
            Kind::Vh => {
                self.header = Some((copy(), item.role()));
                None
            }
            _ => None,
        }
    }

    /// What the file's sites lack.
    pub fn finish(mut self) -> Vec<Warning> {
        if let Some((header, _)) = self.header.take() {
            self.warn_of_missing_entry(&header.path);
        }
        if matches!(self.effects.get(), Some(None)) {
            let warning = Warning::from(SoundWarning::MissingEffects);
            self.warnings.push(warning.in_item(&self.file.path));
        }
        self.warnings
    }

    fn site(&self, head: Part, role: Option<Role>, form: Form) -> Site {
        // Users think of a VAB as one file, and not as an archive.
        let named_after = if head.path.indices() == [0] && is_vab(self.file.bytes) {
            self.file.path.clone()
        } else {
            head.path.clone()
        };
        let effects = match role {
            Some(Role(Purpose::SoundHeader(bank))) if effects::has_effects(bank) => {
                Some(effects::of_bank(self.effect_table(), bank))
            }
            _ => None,
        };
        Site {
            named_after,
            head,
            role,
            form,
            effects,
        }
    }

    fn effect_table(&self) -> &[SoundEffect] {
        let read = || effects::read(&(self.file.sibling)("FDAT.T")?);
        self.effects
            .get_or_init(read)
            .as_deref()
            .unwrap_or_default()
    }

    /// The bank of a file that starts with a header, and in which no body was recognised.
    fn loose_bank(&mut self, header: Part) -> Option<Site> {
        let file_name = self.file.path.file_name();
        if file_name.to_ascii_uppercase().ends_with(".VAB") {
            return Some(self.site(header, None, Form::WholeBank));
        }
        let body_name = body_name(file_name);
        if let Some(bytes) = (self.file.sibling)(&body_name) {
            let mut path = self.file.path.clone();
            path.file.pop();
            path.file.push(body_name);
            return Some(self.site(header, None, Form::SplitBank(Part { path, bytes })));
        }
        let whole_len = sound::vh_len(&header.bytes).ok()? + sound::vb_len(&header.bytes)?;
        if header.bytes.len() >= whole_len && !file_name.to_ascii_uppercase().ends_with(".VH") {
            return Some(self.site(header, None, Form::WholeBank));
        }
        self.warn_of_missing_body(&header.path, body_name, "put that file in the same folder");
        None
    }

    fn warn_of_missing_entry(&mut self, header: &ItemPath) {
        let expected = format!("the VB that belongs in {}", next_item(header));
        self.warn_of_missing_body(header, expected, "restore it from the original file");
    }

    fn warn_of_missing_body(&mut self, header: &ItemPath, expected: String, remedy: &'static str) {
        let warning = Warning::from(SoundWarning::MissingBody { expected, remedy });
        self.warnings.push(warning.in_item(header));
    }
}

/// The slot or member after the one at `path`.
fn next_item(path: &ItemPath) -> ItemPath {
    let mut next = path.clone();
    if let Some(index) = next.indices.last_mut() {
        *index += 1;
    }
    next
}

/// The name of the VB that goes with a VH file: the same stem or, for an entry that was extracted
/// from an archive as `002.vh`, the next number.
fn body_name(header_name: &str) -> String {
    let stem = names::stem(header_name);
    match stem.parse::<u16>() {
        Ok(slot) if header_name == format!("{slot:03}.vh") => {
            format!("{:03}.vb", u32::from(slot) + 1)
        }
        _ => format!("{stem}.VB"),
    }
}

/// Whether `file` is one header and its body, perhaps with padding.
fn is_vab(file: &[u8]) -> bool {
    let Ok(mix) = mix::Archive::parse(file) else {
        return false;
    };
    let kinds = mix.entries().map(mix::Entry::kind);
    mix.layout() == mix::Layout::Sizeless
        && kinds
            .filter(|&kind| kind != Kind::Raw)
            .eq([Kind::Vh, Kind::Vb])
}
