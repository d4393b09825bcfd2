//! Applying the documents that are for one resource.

use std::borrow::Cow;

use gamearc_core::ResourceId;
use gamearc_kfc_resource::{Document, Faults};

use super::Source;
use crate::diff::compare::differences;
use crate::pending::ResourceEdit;
use crate::{Edit, Error, Game, Warning};

pub(super) struct Step<'m> {
    pub(super) source: &'m Source,
    pub(super) removes: bool,
}

#[derive(Clone)]
pub(super) enum State<'a> {
    Absent,
    Present(Cow<'a, [u8]>),
    /// It can still be replaced whole, or removed.
    Unreadable(Error),
}

pub(super) struct Outcome {
    /// `None` if the documents change nothing.
    pub(super) edit: Option<(ResourceId, ResourceEdit)>,
    pub(super) warnings: Vec<Warning>,
    pub(super) faults: Vec<Error>,
}

/// The path that stands for all of a resource.
const WHOLE: String = String::new();

impl Outcome {
    pub(super) fn of(edit: &Edit, id: ResourceId, start: &State<'_>, steps: &[Step<'_>]) -> Self {
        let game = &edit.game;
        let mut outcome = Self {
            edit: None,
            warnings: Vec::new(),
            faults: Vec::new(),
        };
        let (mut state, mut history) = (start.clone(), Vec::<(&Source, Vec<String>)>::new());
        for step in steps {
            let (next, paths) = if step.removes {
                outcome
                    .warnings
                    .extend(
                        matches!(state, State::Absent).then(|| Warning::NothingToRemove {
                            id,
                            file: step.source.file.clone(),
                        }),
                    );
                (State::Absent, vec![WHOLE])
            } else {
                match apply(game, id, &state, step.source) {
                    Ok((bytes, paths)) => (State::Present(bytes.into()), paths),
                    Err(faults) => {
                        outcome.faults.extend(faults);
                        continue;
                    }
                }
            };
            for path in if history.is_empty() {
                Vec::new()
            } else {
                changed_paths(game, id, &state, &next)
            } {
                if let Some((earlier, _)) = history
                    .iter()
                    .rfind(|(_, set)| set.iter().any(|set| overlap(set, &path)))
                {
                    outcome.warnings.push(Warning::Conflict {
                        id,
                        path,
                        earlier: earlier.file.clone(),
                        later: step.source.file.clone(),
                    });
                }
            }
            history.push((step.source, paths));
            state = next;
        }
        // Equal values keep their old bytes, even where those are not laid out as we would.
        if !changed_paths(game, id, start, &state).is_empty() {
            outcome.edit = match state {
                State::Absent => Some((id, ResourceEdit::Remove)),
                State::Present(bytes) => Some((id, ResourceEdit::Put(bytes.into_owned()))),
                State::Unreadable(_) => None,
            };
        }
        outcome
    }
}

/// The resource's bytes after one document, and the paths that it sets.
fn apply(
    game: &Game,
    id: ResourceId,
    state: &State<'_>,
    source: &Source,
) -> Result<(Vec<u8>, Vec<String>), Vec<Error>> {
    let blame = |cause: Error| vec![source.blame(cause.in_resource(id))];
    let (ty, document) = (
        game.type_of(id.type_hash()).map_err(blame)?,
        source.load().map_err(|fault| vec![fault.into()])?,
    );
    let incomplete = match document.encode_as(ty) {
        Ok(whole) => return Ok((whole, vec![WHOLE])),
        Err(incomplete) => incomplete,
    };
    let present = match state {
        State::Present(bytes) => bytes,
        State::Absent => return Err(explain_absence(game, id, source, &document, &incomplete)),
        State::Unreadable(cause) => return Err(blame(cause.clone())),
    };
    let mut value = ty
        .view(present)
        .and_then(gamearc_kfc_resource::View::to_value)
        .map_err(|cause| blame(cause.into()))?;
    let paths = value.merge(&document).map_err(|faults| each_of(&faults))?;
    Ok((
        value.to_bytes().map_err(|cause| blame(cause.into()))?,
        paths,
    ))
}

fn each_of(faults: &Faults) -> Vec<Error> {
    faults.errors().iter().cloned().map(Error::from).collect()
}

/// The faults of a document that is not whole, for a resource that does not exist.
fn explain_absence(
    game: &Game,
    id: ResourceId,
    source: &Source,
    document: &Document<'_>,
    incomplete: &gamearc_kfc_resource::Error,
) -> Vec<Error> {
    let blank = game
        .type_of(id.type_hash())
        .ok()
        .and_then(|ty| ty.default_value().ok());
    if let Some(Err(faults)) = blank.map(|mut blank| blank.merge(document)) {
        return each_of(&faults);
    }
    let text = id.guid().to_ascii();
    let slips = |other: &ResourceId| {
        other
            .guid()
            .to_ascii()
            .iter()
            .zip(&text)
            .filter(|(a, b)| a != b)
            .count()
    };
    let same_type = game
        .archive
        .index()
        .resources_of_type(id.type_hash())
        .map(|resource| resource.id());
    let nearest = same_type
        .min_by_key(slips)
        .filter(|other| slips(other) <= 4);
    vec![source.blame(Error::NothingToMergeInto {
        id,
        nearest,
        incomplete: incomplete.kind().to_string(),
    })]
}

fn changed_paths(
    game: &Game,
    id: ResourceId,
    before: &State<'_>,
    after: &State<'_>,
) -> Vec<String> {
    match (before, after) {
        (State::Absent, State::Absent) => Vec::new(),
        (State::Present(before), State::Present(after)) if before == after => Vec::new(),
        (State::Present(before), State::Present(after)) => {
            let compare =
                || Ok::<_, Error>(differences(game.view(id, before)?, game.view(id, after)?)?);
            compare().map_or(vec![WHOLE], |found| {
                found
                    .changes
                    .into_iter()
                    .map(|change| change.path)
                    .collect()
            })
        }
        _ => vec![WHOLE],
    }
}

/// Whether one path is the other, or lies inside it.
fn overlap(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    long.strip_prefix(short)
        .is_some_and(|rest| short.is_empty() || rest.is_empty() || rest.starts_with(['.', '[']))
}
