//! A model, decoded for editing.

use std::fmt;

use gamearc_core::Report;

use super::layout::Layout;
use super::{Object, Variant, read, write};
use crate::error::{Error, Result};
use crate::warning::Warning;

/// A model of any [`Variant`]: a list of objects.
#[derive(Clone)]
pub struct Tmd {
    variant: Variant,
    objects: Vec<Object>,
    /// The file that was read, whose order of lists, gaps and trailing bytes a rewrite preserves.
    /// Empty if there is none.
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
    ///
    /// Fails on a wrong signature, a dump of console memory, or lists that are outside the file or
    /// overlap excessively.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let layout = Layout::of(file)?;
        Ok(Self {
            variant: layout.variant,
            objects: read::objects(file, &layout)?,
            source: file.to_vec(),
        })
    }

    /// Encodes the model. If no list has changed its length, every byte that was not edited is
    /// written as it was read.
    ///
    /// A new or edited model is refused if a packet names a vertex or normal that its object lacks,
    /// or if its [`Variant`] cannot store one of its packets.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let file = write::model(self.variant, &self.objects, &self.source)?;
        if file != self.source
            && let Some(fault) = self.faults().into_iter().next()
        {
            return Err(fault);
        }
        Ok(file)
    }

    /// How the model is stored.
    pub fn variant(&self) -> Variant {
        self.variant
    }

    /// Converts the model to a variant. If that differs from its present one, the gaps and trailing
    /// bytes of the file that was read are dropped.
    pub fn with_variant(self, variant: Variant) -> Self {
        if variant == self.variant {
            return self;
        }
        Self {
            variant,
            ..Self::new(self.objects)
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
        Report::new(self.faults(), Vec::from_iter(self.foreign_packets()))
    }

    /// The warning for packets that King's Field II cannot draw, if there are any.
    pub(crate) fn foreign_packets(&self) -> Option<Warning> {
        let packets = self.objects.iter().flat_map(|object| &object.packets);
        let count = packets.filter(|packet| !packet.is_known_to_game()).count();
        (count > 0).then_some(Warning::ForeignPackets { count })
    }

    /// The first wrong index of each object.
    fn faults(&self) -> Vec<Error> {
        let mut faults = Vec::new();
        for (index, object) in self.objects.iter().enumerate() {
            if let Err(cause) = object.check_references() {
                faults.push(cause.in_item(format_args!("object {index}")));
            }
        }
        faults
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
