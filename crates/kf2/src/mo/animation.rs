//! Time in an animation.

/// The length of an animation in phases, and the weight of a target that is fully reached.
pub const WHOLE: u16 = 4096;

/// A movement of the model. The file gives it no speed: the game adds a step of its own to the phase on each tick.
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
    /// The indices of the targets that, applied in order to the model at rest, give the pose to start from.
    pub journey: Vec<u16>,
    /// Whether the segment runs from the target back to that pose.
    pub reverse: bool,
}

impl Animation {
    /// Each frame that takes any time, with the phase at which it starts.
    pub(crate) fn timeline(&self) -> impl Iterator<Item = (u64, &Frame)> {
        let starts = self.frames.iter().scan(0, |next, frame| {
            let start = *next;
            *next += u64::from(frame.duration);
            Some((start, frame))
        });
        starts.filter(|(_, frame)| frame.duration > 0)
    }

    pub(crate) fn duration(&self) -> u64 {
        self.frames
            .iter()
            .map(|frame| u64::from(frame.duration))
            .sum()
    }

    /// The frame that shows at `phase`, and the weight of its target. Past the end that is all of the last target,
    /// even in a reversed frame.
    pub(crate) fn at(&self, phase: u64) -> Option<(&Frame, u16)> {
        match self
            .timeline()
            .find(|(start, frame)| phase < start + u64::from(frame.duration))
        {
            Some((start, frame)) => Some((frame, frame.weight(phase - start))),
            None => self.frames.last().map(|frame| (frame, WHOLE)),
        }
    }
}

impl Frame {
    /// The weight of the target after `elapsed` phases, which must not be more than the duration.
    pub(crate) fn weight(&self, elapsed: u64) -> u16 {
        let weight = (elapsed * u64::from(WHOLE))
            .checked_div(self.duration.into())
            .map_or(WHOLE, |weight| weight as u16);
        if self.reverse { WHOLE - weight } else { weight }
    }
}
