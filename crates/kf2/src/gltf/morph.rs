//! An MO's animations as morph targets and their weights.

use std::collections::HashMap;

use gltf_json::animation::{Channel, Interpolation, Property, Sampler, Target};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Extras, Index, Node};

use super::document::Document;
use crate::Mo;
use crate::error::Result;
use crate::mo::{self, Animation, Frame, WHOLE};

type Pose = Vec<[i16; 3]>;

/// A blend of two poses, by their numbers.
#[derive(Clone, Copy)]
struct Key {
    phase: u16,
    poses: [usize; 2],
    /// The share of the second, out of [`WHOLE`].
    weight: u16,
}

#[derive(Default)]
pub(super) struct Morphs {
    /// For each pose, how far each vertex is from its rest, in the game's axes.
    pub offsets: Vec<Vec<[f32; 3]>>,
    animations: Vec<Vec<Key>>,
}

impl Morphs {
    pub fn of(model: &Mo, document: &mut Document) -> Result<Self> {
        let rest = model.rest_pose();
        let mut numbers = HashMap::<Pose, usize>::new();
        let mut ends_of = |frame: &Frame| -> Result<[usize; 2]> {
            let used = frame.journey.iter().chain([&frame.target]);
            let work = used
                .filter_map(|&index| model.targets().get(usize::from(index)))
                .map(mo::Target::size);
            let mut number = |pose| {
                let next = numbers.len();
                *numbers.entry(pose).or_insert(next)
            };
            for bytes in work.chain([24 * rest.len()]) {
                document.spend(bytes)?;
            }
            Ok([
                number(model.frame_pose(frame, 0)?),
                number(model.frame_pose(frame, WHOLE)?),
            ])
        };
        let animations = model
            .animations()
            .iter()
            .map(|animation| keys(animation, &mut ends_of));
        let animations = animations.collect::<Result<_>>()?;

        let mut offsets = vec![Vec::new(); numbers.len()];
        for (pose, number) in numbers {
            let offset = |(to, from): (&[i16; 3], &[i16; 3])| {
                [0, 1, 2].map(|at| f32::from(to[at]) - f32::from(from[at]))
            };
            offsets[number] = pose.iter().zip(&rest).map(offset).collect();
        }
        let mut frames = model.animations().iter().flat_map(Animation::timeline);
        if frames.any(|(_, frame)| !WHOLE.is_multiple_of(frame.duration)) {
            centre_rounding(&mut offsets);
        }
        Ok(Self {
            offsets,
            animations,
        })
    }

    pub fn animate(&self, document: &mut Document, node: Index<Node>, seconds: f32) -> Result<()> {
        let share = |part: u16| f32::from(part) / f32::from(WHOLE);
        for (number, keys) in self
            .animations
            .iter()
            .enumerate()
            .filter(|(_, keys)| !keys.is_empty())
        {
            let count = keys.len().saturating_mul(self.offsets.len());
            document.spend(count.saturating_mul(4))?;
            let mut weights = vec![[0.0]; count];
            for (key, weights) in keys.iter().zip(weights.chunks_mut(self.offsets.len())) {
                weights[key.poses[0]][0] += share(WHOLE - key.weight);
                weights[key.poses[1]][0] += share(key.weight);
            }
            let times: Vec<_> = keys
                .iter()
                .map(|key| [share(key.phase) * seconds])
                .collect();
            let (input, output) = (
                document.floats(&times, None)?,
                document.floats(&weights, None)?,
            );
            let (extras, interpolation) = (Extras::default, Valid(Interpolation::Linear));
            let target = Target {
                node,
                path: Valid(Property::MorphTargetWeights),
                extensions: None,
                extras: extras(),
            };
            document.root.push(gltf_json::Animation {
                name: Some(format!("animation {number}")),
                samplers: vec![Sampler {
                    input,
                    output,
                    interpolation,
                    extensions: None,
                    extras: extras(),
                }],
                channels: vec![Channel {
                    sampler: Index::new(0),
                    target,
                    extensions: None,
                    extras: extras(),
                }],
                extensions: None,
                extras: extras(),
            });
        }
        Ok(())
    }
}

/// A key at the start of each frame and at the very end. Where the pose jumps, one more holds the phase before.
fn keys(
    animation: &Animation,
    ends_of: &mut impl FnMut(&Frame) -> Result<[usize; 2]>,
) -> Result<Vec<Key>> {
    let whole = u64::from(WHOLE);
    let played = animation.timeline().take_while(|(start, _)| *start < whole);
    let played: Vec<_> = played
        .map(|(start, frame)| (start, frame, frame.weight(0)))
        .collect();
    let end = animation.duration().min(whole);
    let last = animation
        .at(end)
        .map(|(frame, weight)| (end, frame, weight));

    let (mut keys, mut previous) = (Vec::<Key>::new(), None::<(Key, &Frame)>);
    for (phase, frame, weight) in played.into_iter().chain(last) {
        let key = Key {
            phase: phase as u16,
            poses: ends_of(frame)?,
            weight,
        };
        if let Some((before, its_frame)) = previous {
            let elapsed = key.phase - before.phase;
            let reached = Key {
                weight: its_frame.weight(elapsed.into()),
                ..before
            };
            if elapsed > 1
                && (reached.whole_pose().is_none() || reached.whole_pose() != key.whole_pose())
            {
                keys.push(Key {
                    phase: key.phase - 1,
                    weight: its_frame.weight((elapsed - 1).into()),
                    ..before
                });
            }
        }
        keys.push(key);
        previous = Some((key, frame));
    }
    keys.extend(
        keys.last()
            .filter(|last| last.phase < WHOLE)
            .map(|&last| Key {
                phase: WHOLE,
                ..last
            }),
    );
    Ok(keys)
}

impl Key {
    /// The pose that shows alone, if one does.
    fn whole_pose(self) -> Option<usize> {
        [0, WHOLE]
            .iter()
            .position(|&weight| weight == self.weight)
            .map(|end| self.poses[end])
    }
}

/// The game rounds each position down, so a straight line is up to one unit above it. If it also rounds the weight,
/// the two add up to more than one; lowering what moves by half a unit puts the line in the middle of the steps.
fn centre_rounding(offsets: &mut [Vec<[f32; 3]>]) {
    for coordinate in 0..offsets.first().map_or(0, |pose| 3 * pose.len()) {
        if offsets
            .iter()
            .any(|pose| pose.as_flattened()[coordinate] != 0.0)
        {
            for pose in &mut *offsets {
                pose.as_flattened_mut()[coordinate] -= 0.5;
            }
        }
    }
}
