use std::collections::HashSet;
use std::fmt;

use gamearc_core::Report;

use super::tables::{Tables, point_here, tmd_range};
use super::{Animation, Frame, Target, WHOLE};
use crate::error::{Error, Result, check_index};
use crate::{Kind, Tmd, Warning};

/// A [`Tmd`] with any number of animations of its first object.
#[derive(Clone)]
pub struct Mo {
    tmd: Tmd,
    tables: Tables,
    /// The bytes that were read before the TMD, which a rewrite keeps while they still say the same.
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
    pub fn parse(file: &[u8]) -> Result<Self> {
        let tmd = tmd_range(file)?;
        Ok(Self {
            tables: Tables::read(&file[..tmd.end])?,
            stored_tables: file[..tmd.start].to_vec(),
            trailing: file[tmd.end..].to_vec(),
            tmd: Tmd::parse(&file[tmd])?,
        })
    }

    /// Reads a model of any kind as an MO; `None` if `kind` is no model.
    pub(crate) fn parse_as(kind: Kind, file: &[u8]) -> Option<Result<Self>> {
        match kind {
            Kind::Mo => Some(Self::parse(file)),
            Kind::Tmd | Kind::Rtmd => Some(Tmd::parse(file).map(Self::new)),
            _ => None,
        }
    }

    /// The file. Animations and a TMD that were not edited keep their bytes. Without animations no target is stored.
    ///
    /// A new or edited model is refused if a frame names a missing target, or a target a missing vertex.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let tmd = self.tmd.to_bytes()?;
        let join = |mut file: Vec<u8>| -> Result<Vec<u8>> {
            file.extend(&tmd);
            point_here(&mut file, 0)?;
            Ok(file)
        };
        let mut file = join(self.stored_tables.clone())?;
        let still_true = !self.stored_tables.is_empty()
            && Tables::read(&file).is_ok_and(|read| read == self.tables);
        if !still_true {
            file = join(self.tables.write()?)?;
        }
        // The stored bytes start with the MO's length, so this also notices a TMD that has lost vertices.
        if !still_true || !file.starts_with(&self.stored_tables) {
            self.faults().next().map_or(Ok(()), Err)?;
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

    /// The animations.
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
        self.tmd
            .objects()
            .iter()
            .take(1)
            .flat_map(|object| &object.vertices)
            .map(|vertex| vertex.xyz())
            .collect()
    }

    /// The vertices of the first object at a `phase` from 0 to [`WHOLE`], in the game's integer arithmetic.
    pub fn pose(&self, animation: usize, phase: u16) -> Result<Vec<[i16; 3]>> {
        check_index("animation", animation, self.animations().len())?;
        match self.animations()[animation].at(phase.into()) {
            Some((frame, weight)) => self.frame_pose(frame, weight),
            None => Ok(self.rest_pose()),
        }
    }

    pub(crate) fn frame_pose(&self, frame: &Frame, weight: u16) -> Result<Vec<[i16; 3]>> {
        let mut pose = self.rest_pose();
        // Only a target's last use shows, so skipping the others bounds the work by the size of the file.
        let mut seen = HashSet::new();
        let last_uses: Vec<u16> = frame
            .journey
            .iter()
            .rev()
            .copied()
            .filter(|&index| seen.insert(index))
            .collect();
        let steps = last_uses
            .into_iter()
            .rev()
            .map(|index| (index, WHOLE))
            .chain([(frame.target, weight)]);
        for (index, weight) in steps {
            for (vertex, goal) in self.target(index)?.moves() {
                let Some(position) = pose.get_mut(vertex) else {
                    break;
                };
                for (from, to) in position.iter_mut().zip(goal) {
                    *from = (i32::from(*from)
                        + (((i32::from(to) - i32::from(*from)) * i32::from(weight)) >> 12))
                        as i16;
                }
            }
        }
        Ok(pose)
    }

    /// Checks the TMD, every index, and that each animation's durations add up to [`WHOLE`].
    pub fn verify(&self) -> Report<Error, Warning> {
        let (mut faults, mut warnings) = self.tmd.verify().into_parts();
        faults.extend(self.faults());
        let totals = self
            .animations()
            .iter()
            .map(Animation::duration)
            .enumerate();
        let uneven = totals.filter(|&(_, total)| total != u64::from(WHOLE));
        warnings
            .extend(uneven.map(|(animation, total)| Warning::UnevenDurations { animation, total }));
        Report::new(faults, warnings)
    }

    fn target(&self, index: u16) -> Result<&Target> {
        check_index("target", index.into(), self.targets().len())?;
        Ok(&self.targets()[usize::from(index)])
    }

    fn faults(&self) -> impl Iterator<Item = Error> {
        let vertices = self.rest_pose().len();
        let of_targets = self
            .targets()
            .iter()
            .enumerate()
            .filter_map(move |(index, target)| {
                let cause = check_index("vertex", target.moves().last()?.0, vertices).err()?;
                Some(cause.in_item(format_args!("target {index}")))
            });
        let of_frames = self
            .animations()
            .iter()
            .enumerate()
            .filter_map(|(index, animation)| {
                let mut used = animation
                    .frames
                    .iter()
                    .flat_map(|frame| frame.journey.iter().chain([&frame.target]));
                Some(
                    used.find_map(|&target| self.target(target).err())?
                        .in_item(format_args!("animation {index}")),
                )
            });
        of_targets.chain(of_frames)
    }
}

impl fmt::Debug for Mo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mo")
            .field("tmd", &self.tmd)
            .field("animations", &self.animations())
            .finish_non_exhaustive()
    }
}
