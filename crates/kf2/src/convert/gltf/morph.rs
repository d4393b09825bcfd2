//! An MO's animations as morph targets and their weights.

use std::collections::HashMap;

use gamearc_media::glb::Document;
use gamearc_media::glb::json::animation::{Channel, Interpolation, Property, Sampler, Target};
use gamearc_media::glb::json::validation::Checked::Valid;
use gamearc_media::glb::json::{self, Accessor, Extras, Index, Node};

use super::budget::Budget;
use crate::error::Result;
use crate::game::mo::{Animation, Frame, Mo, WHOLE};

/// What a vertex takes in a frame's two morph targets.
const FRAME_BYTES_PER_VERTEX: usize = 2 * size_of::<[f32; 3]>();

type Pose = Vec<[i16; 3]>;

/// A blend of two poses at one phase.
#[derive(Clone, Copy)]
struct Key<'a> {
    phase: u16,
    frame: &'a Frame,
    /// The numbers of the poses without the frame's target and with all of it.
    poses: [usize; 2],
    /// The share of the second pose, out of [`WHOLE`].
    weight: u16,
}

impl Key<'_> {
    /// The pose that shows alone, if one does.
    fn whole_pose(self) -> Option<usize> {
        match self.weight {
            0 => Some(self.poses[0]),
            WHOLE => Some(self.poses[1]),
            _ => None,
        }
    }

    /// The key for a later `phase` of the frame that starts at this one.
    fn advanced_to(self, phase: u16) -> Self {
        let weight = self.frame.weight((phase - self.phase).into());
        Self {
            phase,
            weight,
            ..self
        }
    }
}

/// Numbers the distinct poses at which a model's frames start and end.
struct Poses<'a> {
    model: &'a Mo,
    rest: Pose,
    numbers: HashMap<Pose, usize>,
}

impl Poses<'_> {
    /// The numbers of the frame's poses without its target and with all of it.
    fn of_frame(&mut self, frame: &Frame, budget: &mut Budget) -> Result<[usize; 2]> {
        for index in frame.used_targets() {
            if let Some(target) = self.model.targets().get(usize::from(index)) {
                budget.spend(target.size())?;
            }
        }
        budget.spend(FRAME_BYTES_PER_VERTEX * self.rest.len())?;
        let start = self.model.frame_pose(frame, 0)?;
        let end = self.model.frame_pose(frame, WHOLE)?;
        Ok([self.number(start), self.number(end)])
    }

    fn number(&mut self, pose: Pose) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(pose).or_insert(next)
    }

    /// For each pose by its number, how far each vertex is from its rest.
    fn into_offsets(self) -> Vec<Vec<[f32; 3]>> {
        let mut offsets = vec![Vec::new(); self.numbers.len()];
        for (pose, number) in self.numbers {
            for (moved, rest) in pose.iter().zip(&self.rest) {
                let offset = [0, 1, 2].map(|axis| f32::from(moved[axis]) - f32::from(rest[axis]));
                offsets[number].push(offset);
            }
        }
        offsets
    }
}

#[derive(Default)]
pub(super) struct Morphs<'a> {
    /// For each pose, how far each vertex is from its rest, in the game's axes.
    pub offsets: Vec<Vec<[f32; 3]>>,
    /// The keys of each animation.
    animations: Vec<Vec<Key<'a>>>,
}

impl<'a> Morphs<'a> {
    pub fn of(model: &'a Mo, budget: &mut Budget) -> Result<Self> {
        let mut poses = Poses {
            model,
            rest: model.rest_pose(),
            numbers: HashMap::new(),
        };
        let mut animations = Vec::new();
        for animation in model.animations() {
            let keys = frame_keys(animation, &mut poses, budget)?;
            animations.push(with_holding_keys(&keys));
        }

        let mut offsets = poses.into_offsets();
        let mut timed_frames = model.animations().iter().flat_map(Animation::timeline);
        let game_rounds_weights =
            timed_frames.any(|timed| !WHOLE.is_multiple_of(timed.frame.duration));
        if game_rounds_weights {
            centre_rounding(&mut offsets);
        }
        Ok(Self {
            offsets,
            animations,
        })
    }

    /// Adds each animation to the document, as one of the weights of `node` that takes `seconds`.
    pub fn animate(
        &self,
        document: &mut Document,
        budget: &mut Budget,
        node: Index<Node>,
        seconds: f32,
    ) -> Result<()> {
        let share = |part: u16| f32::from(part) / f32::from(WHOLE);
        let pose_count = self.offsets.len();
        for (number, keys) in self.animations.iter().enumerate() {
            if keys.is_empty() {
                continue;
            }
            let weight_count = keys.len().saturating_mul(pose_count);
            budget.spend(weight_count.saturating_mul(size_of::<f32>()))?;
            let mut times = Vec::new();
            let mut weights = vec![0.0; weight_count];
            for (key, weights) in keys.iter().zip(weights.chunks_mut(pose_count)) {
                times.push(share(key.phase) * seconds);
                weights[key.poses[0]] += share(WHOLE - key.weight);
                weights[key.poses[1]] += share(key.weight);
            }

            budget.spend_on(&times)?;
            budget.spend_on(&weights)?;
            let times = document.values(&times);
            let weights = document.values(&weights);
            let animation = weight_animation(number, node, times, weights);
            document.root_mut().push(animation);
        }
        Ok(())
    }
}

/// A key at the start of each frame that is played, and one where the animation ends.
fn frame_keys<'a>(
    animation: &'a Animation,
    poses: &mut Poses<'_>,
    budget: &mut Budget,
) -> Result<Vec<Key<'a>>> {
    let whole = u64::from(WHOLE);
    let mut keys = Vec::new();
    for timed in animation.timeline() {
        if timed.start >= whole {
            break;
        }
        keys.push(Key {
            phase: timed.start as u16,
            frame: timed.frame,
            poses: poses.of_frame(timed.frame, budget)?,
            weight: timed.frame.weight(0),
        });
    }
    let end = animation.duration().min(whole);
    if let Some(last) = animation.at(end) {
        keys.push(Key {
            phase: end as u16,
            frame: last.frame,
            poses: poses.of_frame(last.frame, budget)?,
            weight: last.weight,
        });
    }
    Ok(keys)
}

/// Adds a key one phase before each jump in the pose, since a viewer blends from key to key, and
/// one that holds the last pose of a short animation to the end.
fn with_holding_keys<'a>(frame_keys: &[Key<'a>]) -> Vec<Key<'a>> {
    let mut keys = Vec::new();
    for (index, &key) in frame_keys.iter().enumerate() {
        keys.push(key);
        if let Some(next) = frame_keys.get(index + 1) {
            let reached = key.advanced_to(next.phase).whole_pose();
            let jumps = reached.is_none() || reached != next.whole_pose();
            if jumps && next.phase - key.phase > 1 {
                keys.push(key.advanced_to(next.phase - 1));
            }
        } else if key.phase < WHOLE {
            keys.push(Key {
                phase: WHOLE,
                ..key
            });
        }
    }
    keys
}

fn weight_animation(
    number: usize,
    node: Index<Node>,
    times: Index<Accessor>,
    weights: Index<Accessor>,
) -> json::Animation {
    let sampler = Sampler {
        input: times,
        output: weights,
        interpolation: Valid(Interpolation::Linear),
        extensions: None,
        extras: Extras::default(),
    };
    let target = Target {
        node,
        path: Valid(Property::MorphTargetWeights),
        extensions: None,
        extras: Extras::default(),
    };
    let channel = Channel {
        sampler: Index::new(0),
        target,
        extensions: None,
        extras: Extras::default(),
    };
    json::Animation {
        name: Some(format!("animation {number}")),
        samplers: vec![sampler],
        channels: vec![channel],
        extensions: None,
        extras: Extras::default(),
    }
}

/// Lowers every coordinate that moves by half a unit.
///
/// The game rounds each position down, so a straight line is up to one unit above it. If it also
/// rounds the weight, the two add up to more than one; this puts the line in the middle of the
/// steps.
fn centre_rounding(offsets: &mut [Vec<[f32; 3]>]) {
    let vertex_count = offsets.first().map_or(0, Vec::len);
    for vertex in 0..vertex_count {
        for axis in 0..3 {
            if offsets.iter().all(|pose| pose[vertex][axis] == 0.0) {
                continue;
            }
            for pose in &mut *offsets {
                pose[vertex][axis] -= 0.5;
            }
        }
    }
}
