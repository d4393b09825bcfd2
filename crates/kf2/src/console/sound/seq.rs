//! Reading music.

use std::fmt;
use std::mem::offset_of;

use gamearc_core::bytes;
use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::expect_signature;
use crate::console::stream::Stream;
use crate::error::{Error, Result};
use crate::kind::Kind;

const SIGNATURES: [&[u8]; 2] = [b"pQES", b"SEQp"];
/// What errors call an event.
const EVENT: &str = "a SEQ event";

/// Set in a status byte, and in every byte of a delay but the last.
pub(super) const HIGH_BIT: u8 = 0x80;
pub(super) const META: u8 = 0xff;
pub(super) const META_TEMPO: u8 = 0x51;
pub(super) const META_END: u8 = 0x2f;

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Header {
    signature: [u8; 4],
    version: U32,
    pub ticks_per_beat: U16,
    /// Microseconds a beat.
    pub tempo: [u8; 3],
    /// The numerator, and the denominator as a power of two.
    pub time_signature: [u8; 2],
}
const _: () = assert!(size_of::<Header>() == 15);

pub(super) const TICKS_PER_BEAT_AT: usize = offset_of!(Header, ticks_per_beat);

/// A piece of music for the programs of a [`Bank`](super::Bank).
#[derive(Clone, Copy)]
pub struct Seq<'a> {
    pub(super) header: &'a Header,
    /// Up to the end marker.
    file: &'a [u8],
}

pub(super) struct Event<'a> {
    /// The ticks since the event before.
    pub delay: u32,
    pub message: Message<'a>,
}

pub(super) enum Message<'a> {
    /// As in MIDI. The data starts at `offset` in the file.
    Channel {
        status: u8,
        data: &'a [u8],
        offset: usize,
    },
    /// Three bytes, as in the header.
    Tempo(&'a [u8]),
    End,
}

impl<'a> Seq<'a> {
    /// Reads the header and walks the events. Anything may follow the end marker.
    ///
    /// Fails if the file is cut short, has an unknown event, or is a SEP of several pieces.
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        expect_signature(file, &SIGNATURES, Kind::Seq)?;
        let header: &Header = bytes::record(file, 0, "the SEQ header")?;
        let version = header.version.get();
        if version != 1 {
            let expected = match version {
                0 => "1; 0 marks a SEP file of several pieces, so split it into SEQ files",
                _ => "1",
            };
            let at = offset_of!(Header, version);
            return Err(Error::invalid("the SEQ version", at, version, expected));
        }
        // The bytes of the end marker also occur in other data, so it cannot be found by a search.
        let mut reader = Reader::new(file);
        while !matches!(reader.event()?.message, Message::End) {}
        let file = &file[..reader.stream.position()];
        Ok(Self { header, file })
    }

    /// Every event, the end marker included.
    pub(super) fn events(self) -> impl Iterator<Item = Event<'a>> {
        let mut reader = Reader::new(self.file);
        // Parsing has read all of them, so the only failure is the end of the file.
        std::iter::from_fn(move || reader.event().ok())
    }
}

impl fmt::Debug for Seq<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Seq")
            .field("len", &self.file.len())
            .finish_non_exhaustive()
    }
}

struct Reader<'a> {
    stream: Stream<'a>,
    /// The status byte of the event before. It is left out when it repeats.
    status: u8,
    last_channel_status: u8,
}

impl<'a> Reader<'a> {
    fn new(file: &'a [u8]) -> Self {
        Self {
            stream: Stream::at(file, size_of::<Header>()),
            status: 0,
            last_channel_status: 0,
        }
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let delay = self.delay()?;
        let first = self.stream.peek(EVENT)?;
        let repeats_meta = self.status == META && matches!(first, META_TEMPO | META_END);
        if first & HIGH_BIT != 0 {
            self.status = self.stream.byte(EVENT)?;
        } else if !repeats_meta {
            self.status = self.last_channel_status;
        }

        let message = match (self.status, self.stream.peek(EVENT)?) {
            (0xc0..=0xdf, _) => self.channel_message(1)?,
            (0x80..=0xef, _) => self.channel_message(2)?,
            (META, META_TEMPO) => Message::Tempo(&self.stream.bytes(4, EVENT)?[1..]),
            (META, META_END) => {
                self.stream.bytes(2, "the SEQ's end marker")?;
                Message::End
            }
            (_, found) => {
                let expected = "a channel message, tempo or end";
                let at = self.stream.position();
                return Err(Error::invalid(EVENT, at, found, expected));
            }
        };
        Ok(Event { delay, message })
    }

    fn channel_message(&mut self, len: usize) -> Result<Message<'a>> {
        self.last_channel_status = self.status;
        let offset = self.stream.position();
        Ok(Message::Channel {
            status: self.status,
            data: self.stream.bytes(len, EVENT)?,
            offset,
        })
    }

    /// Seven bits a byte, highest first. One that passes 32 bits becomes the largest.
    fn delay(&mut self) -> Result<u32> {
        let mut delay = 0_u32;
        loop {
            let byte = self.stream.byte(EVENT)?;
            delay = delay.saturating_mul(128) | u32::from(byte & !HIGH_BIT);
            if byte & HIGH_BIT == 0 {
                return Ok(delay);
            }
        }
    }
}

pub(crate) fn resembles_seq(data: &[u8]) -> bool {
    SIGNATURES.iter().any(|start| data.starts_with(start))
}

/// The length of the SEQ at the start of `data`.
pub(crate) fn seq_len(data: &[u8]) -> Result<usize> {
    Ok(Seq::parse(data)?.file.len())
}
