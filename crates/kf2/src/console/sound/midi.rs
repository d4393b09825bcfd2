//! Music as a standard MIDI file.

use byteorder::{BigEndian, ByteOrder};

use super::seq::{HIGH_BIT, META, META_END, META_TEMPO, Message, TICKS_PER_BEAT_AT};
use super::tone::HIGHEST;
use super::{Seq, SoundWarning};
use crate::error::{Error, Result, count_u32};
use crate::warning::Warning;

/// The header of a file of format 0 and that of its one track, with zeros for two fields.
const HEADER: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\0MTrk\0\0\0\0";
const RESOLUTION_AT: usize = 12;
const TRACK_LEN_AT: usize = 18;

const CHANNELS: u8 = 16;
const NOTE_ON: u8 = 0x90;
const CONTROLLER: u8 = 0xb0;
const PROGRAM_CHANGE: u8 = 0xc0;
const META_MARKER: u8 = 0x06;
const META_TIME_SIGNATURE: u8 = 0x58;
const FOUR_FOUR: [u8; 2] = [4, 2];
/// A click for each beat, which has eight 32nd notes.
const METRONOME: [u8; 2] = [24, 8];
const LONGEST_DELAY: u32 = (1 << 28) - 1;

const BANK_SELECT: u8 = 0;
const DATA_ENTRY: u8 = 6;
const VOLUME: u8 = 7;
const PARAMETER_LOW: u8 = 98;
const PARAMETER_HIGH: u8 = 99;
/// Values of [`PARAMETER_HIGH`].
const LOOP_START: u8 = 20;
const LOOP_END: u8 = 30;
/// The count of a loop that never ends.
const ENDLESS: u8 = 127;

impl Seq<'_> {
    /// Converts the music to a MIDI file of format 0, to be played with its bank's
    /// [SoundFont](super::Bank::to_sound_font).
    ///
    /// Channels get the program and the volume that they start with on the console, and loops
    /// become the markers `loopStart` and `loopEnd`. A warning counts the events that MIDI has no
    /// form for. Fails on a resolution, a delay or a data byte that MIDI cannot hold.
    pub fn to_midi(self) -> Result<(Vec<u8>, Vec<Warning>)> {
        let ticks_per_beat = self.header.ticks_per_beat.get();
        if !(1..=0x7fff).contains(&ticks_per_beat) {
            let what = "the number of ticks in a beat";
            let at = TICKS_PER_BEAT_AT;
            return Err(Error::invalid(what, at, ticks_per_beat, "1 to 32767"));
        }
        let mut track = Track::default();
        self.push_opening(&mut track)?;
        for event in self.events() {
            track.delay = track.delay.saturating_add(event.delay);
            track.push_message(&event.message)?;
        }

        let track_len = count_u32("bytes in a MIDI track", track.bytes.len())?;
        let mut file = HEADER.to_vec();
        BigEndian::write_u16(&mut file[RESOLUTION_AT..], ticks_per_beat);
        BigEndian::write_u32(&mut file[TRACK_LEN_AT..], track_len);
        file.extend(track.bytes);
        let mut warnings = Vec::new();
        if track.dropped > 0 {
            let count = track.dropped;
            warnings.push(SoundWarning::DroppedControllers { count }.into());
        }
        Ok((file, warnings))
    }

    /// States what the header and the console imply. There, a channel starts with the program of
    /// its own number and at full volume; a MIDI player starts with program 0 at 100.
    fn push_opening(self, track: &mut Track) -> Result<()> {
        let time_signature = match self.header.time_signature {
            [0, _] => FOUR_FOUR,
            stated => stated,
        };
        track.push_meta(META_TEMPO, &self.header.tempo)?;
        track.push_meta(META_TIME_SIGNATURE, &[time_signature, METRONOME].concat())?;
        for (channel, usage) in (0..).zip(self.channel_usage()) {
            if usage.plays_first_program {
                track.push(&[PROGRAM_CHANGE | channel, channel])?;
            }
            if usage.plays {
                track.push(&[CONTROLLER | channel, VOLUME, HIGHEST])?;
            }
        }
        Ok(())
    }

    fn channel_usage(self) -> [Usage; CHANNELS as usize] {
        let mut channels = [Usage::default(); CHANNELS as usize];
        for event in self.events() {
            let Message::Channel { status, data, .. } = event.message else {
                continue;
            };
            let usage = &mut channels[usize::from(status % CHANNELS)];
            match (status & 0xf0, data) {
                (PROGRAM_CHANGE, _) => usage.changes_program = true,
                (NOTE_ON, &[_, velocity]) if velocity > 0 => {
                    usage.plays = true;
                    usage.plays_first_program |= !usage.changes_program;
                }
                _ => {}
            }
        }
        channels
    }
}

/// What a piece does with one channel.
#[derive(Clone, Copy, Default)]
struct Usage {
    plays: bool,
    changes_program: bool,
    /// It has a note before any change of program.
    plays_first_program: bool,
}

#[derive(Default)]
struct Track {
    bytes: Vec<u8>,
    /// The ticks since the last event that was written.
    delay: u32,
    /// A loop has started, and its count is still to come.
    awaits_loop_count: bool,
    /// The events that were left out, and that a player would have needed.
    dropped: usize,
}

impl Track {
    fn push_message(&mut self, message: &Message<'_>) -> Result<()> {
        match *message {
            Message::Tempo(tempo) => self.push_meta(META_TEMPO, tempo),
            Message::End => self.push_meta(META_END, &[]),
            Message::Channel {
                status,
                data,
                offset,
            } => {
                if let Some(index) = data.iter().position(|byte| byte & HIGH_BIT != 0) {
                    let what = "a SEQ event's value";
                    return Err(Error::invalid(
                        what,
                        offset + index,
                        data[index],
                        "0 to 127",
                    ));
                }
                match (status & 0xf0, data) {
                    (CONTROLLER, &[number, value]) => self.push_controller(status, number, value),
                    _ => self.push(&[&[status], data].concat()),
                }
            }
        }
    }

    /// Writes a controller, unless it is one that Sony's library gives a meaning of its own.
    fn push_controller(&mut self, status: u8, number: u8, value: u8) -> Result<()> {
        match (number, value) {
            (PARAMETER_HIGH, LOOP_START) => {
                self.awaits_loop_count = true;
                self.push_meta(META_MARKER, b"loopStart")?;
            }
            (PARAMETER_HIGH, LOOP_END) => self.push_meta(META_MARKER, b"loopEnd")?,
            (DATA_ENTRY | PARAMETER_LOW, ENDLESS) if self.awaits_loop_count => {
                self.awaits_loop_count = false;
            }
            (BANK_SELECT, _) => self.dropped += 1,
            (DATA_ENTRY | PARAMETER_LOW | PARAMETER_HIGH, _) => {
                self.awaits_loop_count = false;
                self.dropped += 1;
            }
            _ => self.push(&[status, number, value])?,
        }
        Ok(())
    }

    fn push_meta(&mut self, kind: u8, data: &[u8]) -> Result<()> {
        self.push(&[&[META, kind, data.len() as u8], data].concat())
    }

    /// Writes the pending delay, and then an event.
    fn push(&mut self, event: &[u8]) -> Result<()> {
        let delay = std::mem::take(&mut self.delay);
        if delay > LONGEST_DELAY {
            let what = "ticks between two events";
            return Err(Error::too_many(
                what,
                delay as usize,
                LONGEST_DELAY as usize,
            ));
        }
        for shift in [21, 14, 7] {
            if delay >> shift != 0 {
                self.bytes.push((delay >> shift) as u8 | HIGH_BIT);
            }
        }
        self.bytes.push(delay as u8 & !HIGH_BIT);
        self.bytes.extend(event);
        Ok(())
    }
}
