//! Time in an animation.

/// The length of an animation in phases, and the weight of a target that is fully reached.
pub const WHOLE: u16 = 4096;

/// A movement of the model. The file gives it no speed: the game adds a step of its own to the
/// phase on each tick.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Animation {
    /// Its segments in order. Their durations should add up to [`WHOLE`].
    pub frames: Vec<Frame>,
}

/// One straight segment of an animation. It does not depend on the frame before it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Frame {
    /// Its share of the animation, out of [`WHOLE`].
    pub duration: u16,
    /// The index of the target that the vertices move toward.
    pub target: u16,
    /// The indices of the targets that, applied in order to the model at rest, give the pose to
    /// start from. The name is that of the *King's Field II Compendium*.
    pub journey: Vec<u16>,
    /// Whether the segment runs from the target back to that pose.
    pub reverse: bool,
}

/// A frame with its place in an animation.
#[cfg(feature = "gltf")]
#[derive(Clone, Copy)]
pub(crate) struct TimedFrame<'a> {
    /// The phase at which it starts.
    pub start: u64,
    pub frame: &'a Frame,
}

/// What an animation shows at one phase.
#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    pub frame: &'a Frame,
    /// How far the frame's target is reached, out of [`WHOLE`].
    pub weight: u16,
}

impl Animation {
    /// Each frame that takes any time, in order.
    #[cfg(feature = "gltf")]
    pub(crate) fn timeline(&self) -> Vec<TimedFrame<'_>> {
        let mut timeline = Vec::new();
        let mut start = 0;
        for frame in &self.frames {
            if frame.duration > 0 {
                timeline.push(TimedFrame { start, frame });
            }
            start += u64::from(frame.duration);
        }
        timeline
    }

    pub(crate) fn duration(&self) -> u64 {
        self.frames
            .iter()
            .map(|frame| u64::from(frame.duration))
            .sum()
    }

    /// The pose at `phase`, or `None` if there are no frames. After the end it is the last target
    /// in full, even in a reversed frame.
    pub(crate) fn at(&self, phase: u64) -> Option<Moment<'_>> {
        let mut elapsed = phase;
        for frame in &self.frames {
            let duration = u64::from(frame.duration);
            if elapsed < duration {
                let weight = frame.weight(elapsed);
                return Some(Moment { frame, weight });
            }
            elapsed -= duration;
        }
        let frame = self.frames.last()?;
        Some(Moment {
            frame,
            weight: WHOLE,
        })
    }
}

impl Frame {
    /// The weight of the target after `elapsed` phases, which must not be more than the duration.
    pub(crate) fn weight(&self, elapsed: u64) -> u16 {
        let weight = match self.duration {
            0 => WHOLE,
            duration => (elapsed * u64::from(WHOLE) / u64::from(duration)) as u16,
        };
        if self.reverse { WHOLE - weight } else { weight }
    }

    /// The index of every target that the frame uses: those of its starting pose, then its own.
    pub(crate) fn used_targets(&self) -> impl Iterator<Item = u16> {
        self.journey.iter().copied().chain([self.target])
    }
}
