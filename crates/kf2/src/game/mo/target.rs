//! Morph targets.

use gamearc_core::bytes;
use zerocopy::IntoBytes;
use zerocopy::little_endian::{I16, U16};

use crate::error::{Error, Result, count_u16};

/// In place of an x, this starts a run of vertices that stay where they are.
const SKIP: i16 = i16::MIN;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Packet {
    Skip(u16),
    Vertex([i16; 3]),
}

/// New positions for some of a model's vertices: a vertex frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Target {
    packets: Vec<Packet>,
}

impl Target {
    /// Takes one item for each vertex of the model: its new position, or `None` to leave it where
    /// it is.
    ///
    /// Fails on an x of -32768, which marks a skip in the file, or past 65,535 positions and skips.
    pub fn new(positions: impl IntoIterator<Item = Option<[i16; 3]>>) -> Result<Self> {
        let mut packets = Vec::new();
        for (vertex, position) in positions.into_iter().enumerate() {
            match (position, packets.last_mut()) {
                (Some([SKIP, ..]), _) => return Err(Error::UnstorableVertex { vertex }),
                (Some(position), _) => packets.push(Packet::Vertex(position)),
                (None, Some(Packet::Skip(run))) if *run < u16::MAX => *run += 1,
                (None, _) => packets.push(Packet::Skip(1)),
            }
        }
        count_u16("packets for a target", packets.len())?;
        Ok(Self { packets })
    }

    /// The target that turns one pose into another, listing only the vertices that move. Fails if
    /// the poses differ in length, and as [`new`](Self::new) does.
    pub fn between(from: &[[i16; 3]], to: &[[i16; 3]]) -> Result<Self> {
        if from.len() != to.len() {
            let what = "the number of vertices in the second pose";
            return Err(Error::wrong_length(what, from.len(), to.len()));
        }
        let pairs = from.iter().zip(to);
        Self::new(pairs.map(|(from, to)| (from != to).then_some(*to)))
    }

    /// The index of each listed vertex, in rising order, with its absolute position.
    pub fn moves(&self) -> impl Iterator<Item = (usize, [i16; 3])> {
        let mut next_vertex = 0;
        self.packets.iter().filter_map(move |&packet| {
            let vertex = next_vertex;
            next_vertex += packet.vertices();
            match packet {
                Packet::Vertex(position) => Some((vertex, position)),
                Packet::Skip(_) => None,
            }
        })
    }

    /// Moves each listed vertex of `pose` toward its position here by `weight` 4096ths of the way,
    /// rounding down as the game does.
    pub(super) fn apply(&self, pose: &mut [[i16; 3]], weight: u16) {
        for (vertex, goal) in self.moves() {
            let Some(position) = pose.get_mut(vertex) else {
                break;
            };
            for axis in 0..3 {
                let from = i32::from(position[axis]);
                let distance = i32::from(goal[axis]) - from;
                position[axis] = (from + ((distance * i32::from(weight)) >> 12)) as i16;
            }
        }
    }

    /// The vertices that the target lists or skips. In the game's files that is all of the model's.
    pub fn vertex_count(&self) -> usize {
        self.packets.iter().copied().map(Packet::vertices).sum()
    }

    /// The stored length in bytes.
    pub(crate) fn size(&self) -> usize {
        let packets: usize = self.packets.iter().copied().map(Packet::size).sum();
        size_of::<U16>() + packets
    }

    pub(super) fn read(file: &[u8], offset: u32) -> Result<Self> {
        let count = bytes::record::<U16>(file, offset.into(), "a target")?.get();
        let mut packets = Vec::new();
        let mut at = u64::from(offset) + 2;
        for _ in 0..count {
            let packet = Packet::read(file, at)?;
            at += packet.size() as u64;
            packets.push(packet);
        }
        Ok(Self { packets })
    }

    pub(super) fn write(&self, file: &mut Vec<u8>) {
        file.extend((self.packets.len() as u16).to_le_bytes());
        for packet in &self.packets {
            match *packet {
                Packet::Skip(run) => file.extend([SKIP, run as i16].map(I16::new).as_bytes()),
                Packet::Vertex(position) => file.extend(position.map(I16::new).as_bytes()),
            }
        }
    }
}

impl Packet {
    fn read(file: &[u8], at: u64) -> Result<Self> {
        let what = "a target's packet";
        let [first, run] = bytes::record::<[I16; 2]>(file, at, what)?.map(I16::get);
        if first == SKIP {
            return Ok(Self::Skip(run as u16));
        }
        let position = bytes::record::<[I16; 3]>(file, at, what)?.map(I16::get);
        Ok(Self::Vertex(position))
    }

    /// How many of the model's vertices it accounts for.
    fn vertices(self) -> usize {
        match self {
            Self::Skip(run) => run.into(),
            Self::Vertex(_) => 1,
        }
    }

    /// The stored length in bytes.
    fn size(self) -> usize {
        match self {
            Self::Skip(_) => 4,
            Self::Vertex(_) => 6,
        }
    }
}
