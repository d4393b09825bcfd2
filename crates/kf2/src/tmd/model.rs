use std::fmt;
use std::ops::Range;

use gamearc_core::{Report, bytes};
use zerocopy::FromBytes;

use super::layout::{Layout, Lists, grouped_headers};
use super::{Packet, Primitive, form, write};
use crate::error::{Error, Result, check_index};
use crate::scalar::StoredVector;
use crate::{SVector, Warning};

/// How a model is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Sony's format.
    Tmd,
    /// Prepared for King's Field II: byte offsets in place of indices, so at most 8192 vertices in an object.
    Rtmd,
    /// Shadow Tower's: byte offsets, no scale, and eight forms of opaque polygon, grouped by form.
    ShadowTower,
}

impl Variant {
    /// What an index is multiplied by when it is stored.
    pub(super) fn reference_step(self) -> u16 {
        if self == Self::Tmd {
            1
        } else {
            size_of::<StoredVector>() as u16
        }
    }
}

/// One mesh of a model.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Object {
    /// Positions in whole units. A map tile is 2048 wide.
    pub vertices: Vec<SVector>,
    /// Directions in [`Fixed16`](crate::Fixed16).
    pub normals: Vec<SVector>,
    /// What is drawn.
    pub packets: Vec<Packet>,
    /// A power of two that the game ignores, so it is kept and never applied.
    pub scale: i32,
}

impl Object {
    fn check_references(&self) -> Result<()> {
        let vertex = |index: u16| check_index("vertex", index.into(), self.vertices.len());
        self.packets
            .iter()
            .filter_map(Packet::primitive)
            .try_for_each(|primitive| match primitive {
                Primitive::Polygon(polygon) => polygon.corners.iter().try_for_each(|corner| {
                    if polygon.shading.is_lit() {
                        check_index("normal", corner.normal.into(), self.normals.len())?;
                    }
                    vertex(corner.vertex)
                }),
                Primitive::Line(line) => line.vertices.into_iter().try_for_each(vertex),
                Primitive::Sprite(sprite) => vertex(sprite.vertex),
            })
    }
}

/// A model of any [`Variant`]: a list of objects.
#[derive(Clone)]
pub struct Tmd {
    variant: Variant,
    objects: Vec<Object>,
    /// The file that was read, whose order of lists, gaps and trailing bytes a rewrite keeps. Empty if there is none.
    source: Vec<u8>,
}

impl Tmd {
    /// A plain TMD of these objects.
    pub fn new(objects: Vec<Object>) -> Self {
        Self {
            variant: Variant::Tmd,
            objects,
            source: Vec::new(),
        }
    }

    /// Reads a model of any variant. Indices are not checked here: see [`verify`](Self::verify).
    pub fn parse(file: &[u8]) -> Result<Self> {
        let layout = Layout::of(file)?;
        Ok(Self {
            variant: layout.variant,
            objects: read_objects(file, &layout)?,
            source: file.to_vec(),
        })
    }

    /// The file. While no list changes its length, every byte that was not edited stays as it was read.
    ///
    /// A new or edited model is refused if a packet names a vertex or normal that its object lacks.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let file = write::model(self.variant, &self.objects, &self.source)?;
        if file != self.source {
            self.faults().next().map_or(Ok(()), Err)?;
        }
        Ok(file)
    }

    /// How the model is stored.
    pub fn variant(&self) -> Variant {
        self.variant
    }

    /// The same model, to be stored in another way.
    pub fn with_variant(self, variant: Variant) -> Self {
        if variant == self.variant {
            self
        } else {
            Self {
                variant,
                ..Self::new(self.objects)
            }
        }
    }

    /// The objects. Some may be empty.
    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    /// The objects, for editing.
    pub fn objects_mut(&mut self) -> &mut Vec<Object> {
        &mut self.objects
    }

    /// Checks every index, and warns of packets that King's Field II cannot draw.
    pub fn verify(&self) -> Report<Error, Warning> {
        let packets = self.objects.iter().flat_map(|object| &object.packets);
        let count = packets.filter(|packet| !packet.is_known_to_game()).count();
        Report::new(
            self.faults().collect(),
            Vec::from_iter((count > 0).then_some(Warning::ForeignPackets { count })),
        )
    }

    fn faults(&self) -> impl Iterator<Item = Error> {
        self.objects
            .iter()
            .enumerate()
            .filter_map(|(index, object)| {
                Some(
                    object
                        .check_references()
                        .err()?
                        .in_item(format_args!("object {index}")),
                )
            })
    }
}

impl fmt::Debug for Tmd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tmd")
            .field("variant", &self.variant)
            .field("objects", &self.objects)
            .finish_non_exhaustive()
    }
}

pub(super) fn read_objects(file: &[u8], layout: &Layout) -> Result<Vec<Object>> {
    let vectors = |range: &Range<usize>| {
        let stored = <[StoredVector]>::ref_from_bytes(&file[range.clone()]).unwrap_or_default();
        stored.iter().copied().map(SVector::from_stored).collect()
    };
    let object = |lists: &Lists| {
        let packets = read_packets(file, lists, layout.variant.reference_step())?;
        Ok(Object {
            vertices: vectors(&lists.vertices),
            normals: vectors(&lists.normals),
            packets,
            scale: lists.scale,
        })
    };
    layout.objects.iter().map(object).collect()
}

fn read_packets(file: &[u8], lists: &Lists, step: u16) -> Result<Vec<Packet>> {
    let groups = lists.groups.into_iter().flat_map(grouped_headers);
    let mut implied = groups.flat_map(|(header, count)| std::iter::repeat_n(header, count));
    let (mut packets, mut at) = (Vec::new(), lists.packets.start);
    while at < lists.packets.end {
        let (header, body_at) = match implied.next() {
            Some(header) => (header, at),
            None => (
                *bytes::record::<form::Header>(file, at as u64, "a primitive")?,
                at + size_of::<form::Header>(),
            ),
        };
        let body = bytes::slice(
            file,
            body_at as u64,
            header.body_len() as u64,
            "a primitive",
        )?;
        let mut packet = Packet {
            header,
            body: body.into(),
        };
        for reference in packet.references_mut() {
            let stored = u16::from_le_bytes(*reference);
            if stored % step != 0 {
                return Err(Error::invalid(
                    "a reference of the primitive",
                    at,
                    stored,
                    "a multiple of 8",
                ));
            }
            *reference = (stored / step).to_le_bytes();
        }
        packets.push(packet);
        at = body_at + body.len();
    }
    Ok(packets)
}
