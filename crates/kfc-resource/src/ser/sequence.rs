//! Serde's sequences and tuples.

use serde::ser::{self, Serialize};

use super::{Place, Slot, put, to_json};
use crate::registry::node::{Names, Shape};
use crate::scalar::Scalar;
use crate::{Error, ErrorKind};

/// An array, the flags of a bitmask, or the fields of a struct in their order.
pub(super) struct Sequence<'d, 'a> {
    slot: Slot<'d, 'a>,
    /// Where the elements of an array of variable length start in the draft.
    start: usize,
    count: usize,
    /// The flags of a bitmask so far.
    bits: u64,
}

impl<'d, 'a> Sequence<'d, 'a> {
    pub(super) fn new(slot: Slot<'d, 'a>) -> Result<Self, Error> {
        match slot.place.node.shape {
            Shape::List(_) | Shape::Array { .. } | Shape::Mask(..) | Shape::Struct(_) => Ok(Self {
                start: slot.draft.top(),
                slot,
                count: 0,
                bits: 0,
            }),
            _ => Err(slot.draft.wrong(slot.place.node, "a sequence")),
        }
    }

    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let registry = self.slot.draft.registry;
        let owner = self.slot.place;
        let index = self.count;
        self.count += 1;
        let (node, at) = match &owner.node.shape {
            Shape::List(element) => {
                let element = registry.node(*element);
                (element, self.slot.draft.reserve(element)?)
            }
            Shape::Array { element, len } if index < *len => {
                let element = registry.node(*element);
                (element, owner.at + index * element.size)
            }
            Shape::Struct(members) if index < members.all.len() => {
                let member = &members.all[index];
                (registry.node(member.ty), owner.at + member.offset as usize)
            }
            Shape::Mask(_, names) => return self.add_flag(names, value),
            // One too many, which is only counted for the error.
            _ => return Ok(()),
        };
        let depth = registry.deeper(owner.depth)?;
        put(self.slot.draft, Place { node, at, depth }, value)
            .map_err(|error| error.within_element(index))
    }

    fn add_flag<T: Serialize + ?Sized>(&mut self, names: &Names, flag: &T) -> Result<(), Error> {
        let flag = to_json(flag)?;
        let scalar = if let Some(name) = flag.as_str() {
            Scalar::Text(name)
        } else if let Some(bit) = flag.as_i64() {
            Scalar::Int(bit.into())
        } else {
            Scalar::Null
        };
        self.bits |= self.slot.draft.flag(self.slot.place.node, names, scalar)?;
        Ok(())
    }

    fn close(self) -> Result<(), Error> {
        let Place { node, at, .. } = self.slot.place;
        match &node.shape {
            Shape::Array { len, .. } => self.require_count(*len)?,
            Shape::Struct(members) => self.require_count(members.all.len())?,
            Shape::Mask(int, _) => self.slot.draft.put_bits(at, int.width, self.bits),
            _ => self.slot.draft.close_list(at, self.start, self.count),
        }
        self.slot.finish();
        Ok(())
    }

    fn require_count(&self, expected: usize) -> Result<(), Error> {
        let found = self.count;
        if found != expected {
            return Err(ErrorKind::WrongLength { expected, found }.into());
        }
        Ok(())
    }
}

/// Implements one of serde's three traits for sequences, which differ only in their names.
macro_rules! implement {
    ($form:ident, $method:ident) => {
        impl ser::$form for Sequence<'_, '_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
                self.add(value)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    };
}
implement!(SerializeSeq, serialize_element);
implement!(SerializeTuple, serialize_element);
implement!(SerializeTupleStruct, serialize_field);
