//! Reading fields of varying length one after another.

use byteorder::ByteOrder;
use gamearc_core::bytes;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use crate::error::Result;

/// A position in borrowed bytes. Unlike with [`std::io::Cursor`], a read past the end fails with
/// the offset and with `what`, the name of the field.
#[derive(Clone)]
pub(crate) struct Stream<'a> {
    data: &'a [u8],
    position: usize,
}

impl<'a> Stream<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self::at(data, 0)
    }

    pub fn at(data: &'a [u8], position: usize) -> Self {
        Self { data, position }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn is_at_end(&self) -> bool {
        self.position == self.data.len()
    }

    pub fn bytes(&mut self, len: usize, what: &'static str) -> Result<&'a [u8]> {
        let taken = bytes::slice(self.data, self.position as u64, len as u64, what)?;
        self.position += len;
        Ok(taken)
    }

    pub fn record<T>(&mut self, what: &'static str) -> Result<&'a T>
    where
        T: FromBytes + KnownLayout + Immutable + Unaligned,
    {
        let record = bytes::record(self.data, self.position as u64, what)?;
        self.position += size_of::<T>();
        Ok(record)
    }

    pub fn byte(&mut self, what: &'static str) -> Result<u8> {
        self.record(what).copied()
    }

    /// The next byte, without moving past it.
    pub fn peek(&self, what: &'static str) -> Result<u8> {
        self.clone().byte(what)
    }

    /// An unsigned number of `len` bytes, from 1 to 8.
    pub fn uint<Order: ByteOrder>(&mut self, len: usize, what: &'static str) -> Result<u64> {
        Ok(Order::read_uint(self.bytes(len, what)?, len))
    }
}
