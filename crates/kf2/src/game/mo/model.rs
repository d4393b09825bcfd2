//! An MO, decoded for editing and posing.

use std::collections::HashSet;
use std::fmt;

use gamearc_core::Report;

use super::tables::{Tables, join, tmd_range};
use super::{Animation, Frame, Target, WHOLE};
use crate::console::tmd::Tmd;
use crate::error::{Error, Result, check_index};
use crate::kind::Kind;
use crate::warning::Warning;

/// A [`Tmd`] with any number of animations of its first object.
#[derive(Clone)]
pub struct Mo {
    tmd: Tmd,
    tables: Tables,
    /// The bytes that were read before the TMD, which a rewrite preserves while they still say the
    /// same.
    stored_tables: Vec<u8>,
    trailing: Vec<u8>,
}

impl Mo {
    /// A model without animations.
    pub fn new(tmd: Tmd) -> Self {
        Self {
            tmd,
            tables: Tables::default(),
            stored_tables: Vec::new(),
            trailing: Vec::new(),
        }
    }

    /// Reads a model. Indices are not checked here: see [`verify`](Self::verify).
    ///
    /// Fails if the TMD is invalid, or the tables point outside the file or overlap excessively.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let tmd = tmd_range(file)?;
        Ok(Self {
            tables: Tables::read(&file[..tmd.end])?,
            stored_tables: file[..tmd.start].to_vec(),
            trailing: file[tmd.end..].to_vec(),
            tmd: Tmd::parse(&file[tmd])?,
        })
    }

    /// Reads a model of any kind as an MO. Fails if `kind` is not a kind of model.
    pub(crate) fn parse_as(kind: Kind, file: &[u8]) -> Result<Self> {
        match kind {
            Kind::Mo => Self::parse(file),
            Kind::Tmd | Kind::Rtmd => Tmd::parse(file).map(Self::new),
            _ => Err(Error::Unrecognised),
        }
    }

    /// Encodes the model. Animations and a TMD that were not edited keep their bytes. If there are
    /// no animations, no targets are stored.
    ///
    /// A new or edited model is refused if a frame names a missing target, or a target a missing
    /// vertex.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let tmd = self.tmd.to_bytes()?;
        let mut file = join(&self.stored_tables, &tmd)?;
        let tables_are_unchanged = !self.stored_tables.is_empty()
            && Tables::read(&file).is_ok_and(|stored| stored == self.tables);
        if !tables_are_unchanged {
            file = join(&self.tables.write()?, &tmd)?;
        }
        // The stored bytes start with the MO's length, so this also notices a TMD that has lost
        // vertices.
        let is_unchanged = tables_are_unchanged && file.starts_with(&self.stored_tables);
        if !is_unchanged && let Some(fault) = self.faults().into_iter().next() {
            return Err(fault);
        }
        file.extend(&self.trailing);
        Ok(file)
    }

    /// The model at rest.
    pub fn tmd(&self) -> &Tmd {
        &self.tmd
    }

    /// The model at rest, for editing.
    pub fn tmd_mut(&mut self) -> &mut Tmd {
        &mut self.tmd
    }

    /// The animations, by the numbers that the game and [`pose`](Self::pose) use.
    pub fn animations(&self) -> &[Animation] {
        &self.tables.animations
    }

    /// The animations, for editing.
    pub fn animations_mut(&mut self) -> &mut Vec<Animation> {
        &mut self.tables.animations
    }

    /// The targets that frames refer to.
    pub fn targets(&self) -> &[Target] {
        &self.tables.targets
    }

    /// The targets, for editing.
    pub fn targets_mut(&mut self) -> &mut Vec<Target> {
        &mut self.tables.targets
    }

    /// The vertices of the first object as the TMD has them. An animation need not start there.
    pub fn rest_pose(&self) -> Vec<[i16; 3]> {
        match self.tmd.objects().first() {
            Some(object) => object.vertices.iter().map(|vertex| vertex.xyz()).collect(),
            None => Vec::new(),
        }
    }

    /// The vertices of the first object at a `phase` from 0 to [`WHOLE`], in the game's integer
    /// arithmetic. Fails if the animation, or a target that it names, does not exist.
    pub fn pose(&self, animation: usize, phase: u16) -> Result<Vec<[i16; 3]>> {
        check_index("animation", animation, self.animations().len())?;
        match self.animations()[animation].at(phase.into()) {
            Some(moment) => self.frame_pose(moment.frame, moment.weight),
            None => Ok(self.rest_pose()),
        }
    }

    /// The vertices of the first object when the frame's target has this weight.
    pub(crate) fn frame_pose(&self, frame: &Frame, weight: u16) -> Result<Vec<[i16; 3]>> {
        let mut pose = self.rest_pose();
        for index in last_uses(&frame.journey) {
            self.target(index)?.apply(&mut pose, WHOLE);
        }
        self.target(frame.target)?.apply(&mut pose, weight);
        Ok(pose)
    }

    /// Checks the TMD, every index, and that each animation's durations add up to [`WHOLE`].
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = self.tmd.verify().into_parts();
        faults.extend(self.faults());
        for (index, animation) in self.animations().iter().enumerate() {
            let total = animation.duration();
            if total != u64::from(WHOLE) {
                warnings.push(Warning::UnevenDurations {
                    animation: index,
                    total,
                });
            }
        }
        Report::new(faults, warnings)
    }

    fn target(&self, index: u16) -> Result<&Target> {
        check_index("target", index.into(), self.targets().len())?;
        Ok(&self.targets()[usize::from(index)])
    }

    /// A fault for each target that moves a missing vertex, and each animation that names a missing
    /// target.
    fn faults(&self) -> Vec<Error> {
        let mut faults = Vec::new();
        let vertex_count = self.rest_pose().len();
        for (index, target) in self.targets().iter().enumerate() {
            if let Some((last_vertex, _)) = target.moves().last()
                && let Err(cause) = check_index("vertex", last_vertex, vertex_count)
            {
                faults.push(cause.in_item(format_args!("target {index}")));
            }
        }
        for (index, animation) in self.animations().iter().enumerate() {
            for target in animation.frames.iter().flat_map(Frame::used_targets) {
                if let Err(cause) = self.target(target) {
                    faults.push(cause.in_item(format_args!("animation {index}")));
                    break;
                }
            }
        }
        faults
    }
}

/// Leaves out all but the last use of each target. Only that one shows, and skipping the others
/// bounds the work by the size of the file.
fn last_uses(targets: &[u16]) -> Vec<u16> {
    let mut seen = HashSet::new();
    let mut uses = Vec::new();
    for &target in targets.iter().rev() {
        if seen.insert(target) {
            uses.push(target);
        }
    }
    uses.reverse();
    uses
}

impl fmt::Debug for Mo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mo")
            .field("tmd", &self.tmd)
            .field("animations", &self.animations())
            .finish_non_exhaustive()
    }
}
