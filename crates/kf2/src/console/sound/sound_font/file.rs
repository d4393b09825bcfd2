//! The records and chunks of a SoundFont file.
//!
//! No count can pass its field: a bank has 2,048 tones at most, and 255 samples of under a million
//! frames each.

use std::ops::Range;

use gamearc_media::riff::push_chunk;
use zerocopy::little_endian::{I16, U16, U32};
use zerocopy::{FromZeros, Immutable, IntoBytes};

use crate::console::sound::tone::{CENTRE_RATE, MIDDLE_C};
use crate::raw;

/// The generator by which a preset names its instrument.
const INSTRUMENT: u16 = 41;
const MONO: u16 = 1;
/// A player's interpolation reads on after a loop, and after a sample.
const FRAMES_AFTER_LOOP: usize = 8;
const FRAMES_AFTER_SAMPLE: usize = 46;
const LONGEST_FONT_NAME: usize = 255;
/// Version 2.1.
const VERSION: [u8; 4] = [2, 0, 1, 0];
/// The closing record alone. A player's default curves for velocity and volume are the console's.
const NO_MODULATORS: [u8; 10] = [0; 10];

type Name = [u8; 20];
/// A tag and a body.
type Chunk<'a> = (&'a [u8; 4], &'a [u8]);

#[derive(Clone, Copy, FromZeros, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Generator {
    kind: U16,
    value: I16,
}

#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Bag {
    first_generator: U16,
    first_modulator: U16,
}

#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct Preset {
    name: Name,
    program: U16,
    bank: U16,
    first_bag: U16,
    reserved: [u8; 12],
}

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Instrument {
    name: Name,
    first_bag: U16,
}

/// Positions count frames from the start of all samples, and ends are exclusive.
#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
struct SampleHeader {
    name: Name,
    start: U32,
    end: U32,
    loop_start: U32,
    loop_end: U32,
    rate: U32,
    key: u8,
    correction: i8,
    link: U16,
    kind: U16,
}

const _: () = assert!(size_of::<Preset>() == 38 && size_of::<SampleHeader>() == 46);

/// A sample that was added to the file.
#[derive(Clone, Copy)]
pub(super) struct SampleId {
    pub index: i16,
    pub loops: bool,
}

impl Generator {
    pub fn new(kind: u16, value: i16) -> Self {
        Self {
            kind: kind.into(),
            value: value.into(),
        }
    }
}

/// The zones of all presets, or of all instruments.
#[derive(Default)]
struct Zones {
    bags: Vec<Bag>,
    generators: Vec<Generator>,
}

impl Zones {
    fn next_bag(&self) -> U16 {
        (self.bags.len() as u16).into()
    }

    fn push(&mut self, generators: &[Generator]) {
        self.bags.push(Bag {
            first_generator: (self.generators.len() as u16).into(),
            first_modulator: U16::ZERO,
        });
        self.generators.extend(generators);
    }
}

#[derive(Default)]
pub(super) struct File {
    frames: Vec<I16>,
    samples: Vec<SampleHeader>,
    instruments: Vec<Instrument>,
    instrument_zones: Zones,
    presets: Vec<Preset>,
    preset_zones: Zones,
}

impl File {
    /// Adds a sample of 44,100 Hz. Any loop must be at its end.
    pub fn add_sample(
        &mut self,
        name: &str,
        frames: &[i16],
        loop_range: Option<Range<usize>>,
    ) -> SampleId {
        let id = SampleId {
            index: self.samples.len() as i16,
            loops: loop_range.is_some(),
        };
        let start = self.frames.len();
        self.frames.extend(frames.iter().copied().map(I16::new));
        if let Some(range) = &loop_range {
            let opening = frames[range.clone()].iter().take(FRAMES_AFTER_LOOP);
            self.frames.extend(opening.copied().map(I16::new));
        }
        let len = self.frames.len() - start;
        self.frames.extend([I16::ZERO; FRAMES_AFTER_SAMPLE]);

        let position = |frame: usize| U32::new((start + frame) as u32);
        let loop_range = loop_range.unwrap_or(0..len);
        self.samples.push(SampleHeader {
            name: record_name(name),
            start: position(0),
            end: position(len),
            loop_start: position(loop_range.start),
            loop_end: position(loop_range.end),
            rate: CENTRE_RATE.into(),
            key: MIDDLE_C,
            kind: MONO.into(),
            ..SampleHeader::new_zeroed()
        });
        id
    }

    /// Adds an instrument, and returns its index.
    pub fn add_instrument(&mut self, name: &str, zones: &[Vec<Generator>]) -> i16 {
        let index = self.instruments.len() as i16;
        self.instruments.push(Instrument {
            name: record_name(name),
            first_bag: self.instrument_zones.next_bag(),
        });
        for zone in zones {
            self.instrument_zones.push(zone);
        }
        index
    }

    pub fn add_preset(&mut self, name: &str, bank: u16, program: u8, instrument: i16) {
        self.presets.push(Preset {
            name: record_name(name),
            program: u16::from(program).into(),
            bank: bank.into(),
            first_bag: self.preset_zones.next_bag(),
            ..Preset::new_zeroed()
        });
        self.preset_zones
            .push(&[Generator::new(INSTRUMENT, instrument)]);
    }

    pub fn finish(mut self, name: &str) -> Vec<u8> {
        self.add_closing_records();
        let printable = name.bytes().filter(|byte| (b' '..=b'~').contains(byte));
        let mut name: Vec<u8> = printable.take(LONGEST_FONT_NAME).collect();
        name.push(0);
        raw::pad(&mut name, 2);
        let info: &[Chunk<'_>] = &[
            (b"ifil", &VERSION),
            (b"isng", b"EMU8000\0"),
            (b"INAM", &name),
        ];
        let tables: &[Chunk<'_>] = &[
            (b"phdr", self.presets.as_bytes()),
            (b"pbag", self.preset_zones.bags.as_bytes()),
            (b"pmod", &NO_MODULATORS),
            (b"pgen", self.preset_zones.generators.as_bytes()),
            (b"inst", self.instruments.as_bytes()),
            (b"ibag", self.instrument_zones.bags.as_bytes()),
            (b"imod", &NO_MODULATORS),
            (b"igen", self.instrument_zones.generators.as_bytes()),
            (b"shdr", self.samples.as_bytes()),
        ];
        let mut file = Vec::new();
        push_chunk(&mut file, *b"RIFF", |file| {
            file.extend(b"sfbk");
            push_list(file, *b"INFO", info);
            push_list(file, *b"sdta", &[(b"smpl", self.frames.as_bytes())]);
            push_list(file, *b"pdta", tables);
        });
        file
    }

    /// Ends each table with the record that shows where the last real one's list ends.
    fn add_closing_records(&mut self) {
        self.presets.push(Preset {
            name: record_name("EOP"),
            first_bag: self.preset_zones.next_bag(),
            ..Preset::new_zeroed()
        });
        self.add_instrument("EOI", &[]);
        self.samples.push(SampleHeader {
            name: record_name("EOS"),
            ..SampleHeader::new_zeroed()
        });
        self.preset_zones.push(&[Generator::new_zeroed()]);
        self.instrument_zones.push(&[Generator::new_zeroed()]);
    }
}

/// One of our own names, which all fit.
fn record_name(name: &str) -> Name {
    let mut field = Name::default();
    field[..name.len()].copy_from_slice(name.as_bytes());
    field
}

fn push_list(file: &mut Vec<u8>, kind: [u8; 4], chunks: &[Chunk<'_>]) {
    push_chunk(file, *b"LIST", |file| {
        file.extend(kind);
        for &(tag, body) in chunks {
            push_chunk(file, *tag, |file| file.extend(body));
        }
    });
}
