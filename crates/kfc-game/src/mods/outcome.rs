//! What documents do to one resource, worked out without changing anything.

use std::borrow::Cow;
use std::collections::HashSet;

use gamearc_core::ResourceId;
use gamearc_kfc_resource::{Document, Value, View};

use super::header::Header;
use super::ledger::{Ledger, ancestors};
use super::package::Source;
use crate::diff::overwritten_places;
use crate::equal::is_equal;
use crate::patch::syntax::{Fault, into_errors};
use crate::patch::{Applier, Compiler, Effects, Patch, Write};
use crate::pending::ResourceEdit;
use crate::rules::ids::Lookup;
use crate::{Error, Game, Warning};

#[derive(Clone)]
pub(super) enum State<'a> {
    Absent,
    Present(Cow<'a, [u8]>),
    /// It can still be replaced whole, or removed.
    Unreadable(Error),
}

impl<'a> From<Result<&'a [u8], Error>> for State<'a> {
    fn from(bytes: Result<&'a [u8], Error>) -> Self {
        match bytes {
            Ok(bytes) => Self::Present(bytes.into()),
            Err(cause) => Self::Unreadable(cause),
        }
    }
}

/// What one document did.
pub(super) struct Step<'m> {
    pub(super) source: &'m Source,
    pub(super) effects: Effects,
    pub(super) has_changed: bool,
    /// The places whose values it replaced by others. Only filled if an earlier document may have
    /// set them.
    pub(super) overwritten: Vec<String>,
}

pub(super) struct Outcome<'a, 'm> {
    game: &'a Game,
    pub(super) id: ResourceId,
    start: State<'a>,
    /// `None` while it is the start.
    now: Option<State<'a>>,
    /// What earlier documents have set.
    ledger: &'a Ledger,
    done: Done<'m>,
}

/// An [`Outcome`] that borrows nothing from the game.
#[derive(Default)]
pub(super) struct Done<'m> {
    /// `None` if the documents change nothing.
    pub(super) edit: Option<ResourceEdit>,
    pub(super) steps: Vec<Step<'m>>,
    pub(super) warnings: Vec<Warning>,
    pub(super) faults: Vec<Error>,
}

/// The effects of giving or removing all of a resource.
pub(super) fn whole_write() -> Effects {
    Effects {
        writes: vec![Write {
            place: String::new(),
            is_relative: false,
        }],
        ..Effects::default()
    }
}

impl<'a, 'm> Outcome<'a, 'm> {
    pub(super) fn new(
        game: &'a Game,
        id: ResourceId,
        start: State<'a>,
        ledger: &'a Ledger,
    ) -> Self {
        Self {
            game,
            id,
            start,
            now: None,
            ledger,
            done: Done::default(),
        }
    }

    fn state(&self) -> &State<'a> {
        self.now.as_ref().unwrap_or(&self.start)
    }

    pub(super) fn remove(&mut self, source: &'m Source) {
        if matches!(self.state(), State::Absent) {
            self.done.warnings.push(Warning::NothingToRemove {
                id: self.id,
                file: source.file.to_path_buf(),
            });
        }
        self.advance(source, State::Absent, whole_write());
    }

    /// Applies a document that names the resource by its GUID.
    pub(super) fn apply_document(
        &mut self,
        source: &'m Source,
        lookup: &Lookup<'_>,
        takes_bare_variants: bool,
    ) {
        let result = match source.load() {
            Ok(document) => self.try_document(source, &document, lookup, takes_bare_variants),
            Err(fault) => Err(vec![fault]),
        };
        if let Err(faults) = result {
            self.done.faults.extend(faults);
        }
    }

    fn try_document(
        &mut self,
        source: &'m Source,
        document: &Document<'_>,
        lookup: &Lookup<'_>,
        takes_bare_variants: bool,
    ) -> Result<(), Vec<Error>> {
        let ty = self
            .game
            .type_of(self.id.type_hash())
            .map_err(|cause| vec![source.blame(cause)])?;
        let incomplete = match document.encode_as(ty) {
            Ok(whole) => {
                self.advance(source, State::Present(whole.into()), whole_write());
                return Ok(());
            }
            Err(incomplete) => incomplete,
        };
        if let Some((bytes, paths)) = self.merged(document) {
            let writes = paths
                .into_iter()
                .map(|place| Write {
                    place,
                    is_relative: false,
                })
                .collect();
            self.advance(
                source,
                State::Present(bytes.into()),
                Effects {
                    writes,
                    ..Effects::default()
                },
            );
            return Ok(());
        }
        let root = document.root().map_err(|fault| vec![fault.into()])?;
        let header = Header::read(root, self.game).map_err(|fault| vec![fault.into_error()])?;
        let mut compiler = Compiler {
            takes_bare_variants,
            ..Compiler::default()
        };
        let patch = header.and_then(|header| header.compile(&mut compiler));
        let Some(patch) = patch.filter(|_| compiler.faults.is_empty()) else {
            return Err(into_errors(compiler.faults));
        };
        if matches!(self.state(), State::Absent) {
            return Err(vec![source.blame(Error::NothingToMergeInto {
                id: self.id,
                nearest: nearest_id(self.game, self.id),
                incomplete: incomplete.kind().to_string(),
            })]);
        }
        let faults = self.apply_patch(source, &patch, compiler.accumulates, lookup);
        if faults.is_empty() {
            Ok(())
        } else {
            Err(into_errors(faults))
        }
    }

    /// Applies a compiled document to the resource, which must exist, and returns the faults that
    /// the document has.
    pub(super) fn apply_patch<'d>(
        &mut self,
        source: &'m Source,
        patch: &Patch<'d>,
        accumulates: bool,
        lookup: &Lookup<'_>,
    ) -> Vec<Fault<'d>> {
        let mut applier = Applier::new(lookup, self.id);
        applier.effects.accumulates = accumulates;
        let patched = self.value().and_then(|mut value| {
            // Laid out in the same way, the two differ only if the patch changed something. That
            // is several times quicker to see than whether their values are equal.
            let before = value.to_bytes()?;
            applier.run(patch, &mut value);
            let after = value.to_bytes()?;
            let has_changed = after != before;
            Ok((after, has_changed))
        });
        match patched {
            Ok(_) if !applier.faults.is_empty() => {
                // The mod may be installed already, which is then the one thing to say.
                let effects = Effects {
                    accumulates,
                    ..Effects::default()
                };
                self.done.steps.push(Step {
                    source,
                    effects,
                    has_changed: false,
                    overwritten: Vec::new(),
                });
            }
            Ok((bytes, has_changed)) => {
                let next = State::Present(bytes.into());
                self.add_step(source, next, applier.effects, has_changed);
            }
            Err(cause) => self
                .done
                .faults
                .push(source.blame(cause.in_resource(self.id))),
        }
        applier.faults
    }

    /// The resource after a document that has only plain fields, and the paths that it sets.
    fn merged(&self, document: &Document<'_>) -> Option<(Vec<u8>, Vec<String>)> {
        let mut value = self.value().ok()?;
        let paths = value.merge(document).ok()?;
        Some((value.to_bytes().ok()?, paths))
    }

    fn value(&self) -> Result<Value, Error> {
        match self.state() {
            State::Present(bytes) => Ok(self.game.view(self.id, bytes)?.to_value()?),
            State::Unreadable(cause) => Err(cause.clone()),
            State::Absent => Err(gamearc_kfc::Error::NoSuchResource(self.id).into()),
        }
    }

    pub(super) fn advance(&mut self, source: &'m Source, next: State<'a>, effects: Effects) {
        let has_changed = self.differ(self.state(), &next);
        self.add_step(source, next, effects, has_changed);
    }

    fn add_step(
        &mut self,
        source: &'m Source,
        next: State<'a>,
        effects: Effects,
        has_changed: bool,
    ) {
        let overwritten = if has_changed && self.may_conflict(&effects.writes) {
            self.overwritten(&next, &effects.writes)
        } else {
            Vec::new()
        };
        self.done.steps.push(Step {
            source,
            effects,
            has_changed,
            overwritten,
        });
        if has_changed {
            self.now = Some(next);
        }
    }

    /// Whether `writes` can overwrite what another document set. Only then is it worth finding out
    /// what they changed.
    fn may_conflict(&self, writes: &[Write]) -> bool {
        // The ledger does not have this outcome's earlier steps yet.
        let follows_a_step = !self.done.steps.is_empty();
        let mut absolute = writes.iter().filter(|write| !write.is_relative);
        absolute.any(|write| follows_a_step || self.ledger.may_conflict(&self.id, &write.place))
    }

    /// Equal values do not differ, even where their bytes are laid out in other ways.
    fn differ(&self, a: &State<'_>, b: &State<'_>) -> bool {
        match (a, b) {
            (State::Absent, State::Absent) => false,
            (State::Present(a), State::Present(b)) if a == b => false,
            _ => !self
                .views(a, b)
                .is_some_and(|(a, b)| is_equal(a, b).unwrap_or(false)),
        }
    }

    /// Both values, if both exist and decode.
    fn views<'v>(&'v self, a: &'v State<'_>, b: &'v State<'_>) -> Option<(View<'v>, View<'v>)> {
        let view = |state: &'v State<'_>| match state {
            State::Present(bytes) => self
                .game
                .view(self.id, bytes)
                .ok()
                .filter(|view| view.extent().is_ok()),
            _ => None,
        };
        view(a).zip(view(b))
    }

    fn overwritten(&self, next: &State<'_>, writes: &[Write]) -> Vec<String> {
        let Some((old, new)) = self.views(self.state(), next) else {
            return vec![String::new()];
        };
        let mut places = overwritten_places(old, new).unwrap_or_else(|_| vec![String::new()]);
        let set: HashSet<_> = writes
            .iter()
            .filter(|write| !write.is_relative)
            .map(|write| &*write.place)
            .collect();
        places.retain(|place| ancestors(place).any(|ancestor| set.contains(ancestor)));
        places
    }

    pub(super) fn finish(mut self) -> Done<'m> {
        let changes = self
            .done
            .steps
            .iter()
            .filter(|step| step.has_changed)
            .count();
        // Several documents can change a resource and change it back.
        if changes > 1 && !self.differ(&self.start, self.state()) {
            return self.done;
        }
        self.done.edit = match self.now {
            Some(State::Present(bytes)) => Some(ResourceEdit::Put(bytes.into_owned())),
            Some(State::Absent) => Some(ResourceEdit::Remove),
            Some(State::Unreadable(_)) | None => None,
        };
        self.done
    }
}

/// The resource of the same type whose GUID is within a few slips of that of `id`.
pub(super) fn nearest_id(game: &Game, id: ResourceId) -> Option<ResourceId> {
    let wanted = id.guid().to_ascii();
    let slips = |other: &ResourceId| {
        let digits = other.guid().to_ascii().into_iter().zip(wanted);
        digits.filter(|(found, wanted)| found != wanted).count()
    };
    let same_type = game.archive.index().resources_of_type(id.type_hash());
    let nearest = same_type.map(|resource| resource.id()).min_by_key(slips)?;
    (slips(&nearest) <= 4).then_some(nearest)
}
