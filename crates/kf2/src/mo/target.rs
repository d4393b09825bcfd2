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
    /// Takes one item for each vertex of the model: its new position, or `None` to leave it where it is.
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

    /// The target that turns one pose into another, listing only the vertices that move.
    pub fn between(from: &[[i16; 3]], to: &[[i16; 3]]) -> Result<Self> {
        if from.len() != to.len() {
            let (expected, found) = (from.len() as u64, to.len() as u64);
            return Err(Error::WrongLength {
                what: "the number of vertices in the second pose",
                expected,
                found,
            });
        }
        Self::new(
            from.iter()
                .zip(to)
                .map(|(from, to)| (from != to).then_some(*to)),
        )
    }

    /// Each listed vertex, with its absolute position.
    pub fn moves(&self) -> impl Iterator<Item = (usize, [i16; 3])> {
        let mut next = 0;
        self.packets.iter().filter_map(move |packet| {
            let vertex = next;
            next += packet.vertices();
            if let Packet::Vertex(position) = packet {
                Some((vertex, *position))
            } else {
                None
            }
        })
    }

    /// The vertices that the target lists or skips. In the game's files that is all of the model's.
    pub fn vertex_count(&self) -> usize {
        self.packets.iter().copied().map(Packet::vertices).sum()
    }

    /// The stored length in bytes.
    pub(crate) fn size(&self) -> usize {
        2 + self
            .packets
            .iter()
            .copied()
            .map(Packet::size)
            .sum::<usize>()
    }

    pub(super) fn read(file: &[u8], offset: u32) -> Result<Self> {
        let count = bytes::record::<U16>(file, offset.into(), "a target")?.get();
        let (mut packets, mut at) = (Vec::new(), u64::from(offset) + 2);
        for _ in 0..count {
            let packet =
                match bytes::record::<[I16; 2]>(file, at, "a target's packet")?.map(I16::get) {
                    [SKIP, run] => Packet::Skip(run as u16),
                    _ => Packet::Vertex(
                        bytes::record::<[I16; 3]>(file, at, "a target's packet")?.map(I16::get),
                    ),
                };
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
    fn vertices(self) -> usize {
        if let Self::Skip(run) = self {
            usize::from(run)
        } else {
            1
        }
    }

    fn size(self) -> usize {
        if let Self::Skip(_) = self { 4 } else { 6 }
    }
}
