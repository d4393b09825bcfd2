//! Sounds that other programs wrote or read.

use std::fmt::Write;

use gamearc_kf2::sound::{Audio, Bank, Sample, Seq, SoundFontOptions, Vag, encode};
use gamearc_samples::testing::sha256;

use super::font::{RATE, between, play, zones};
use super::{assert_pitch, frequency};
use crate::corpus::{assert_column, read, table};

fn hash(audio: &Audio) -> String {
    let bytes = audio.samples().iter().flat_map(|frame| frame.to_le_bytes());
    sha256(&bytes.collect::<Vec<_>>())
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn samples_match_in_their_bank_and_alone() {
    let file = read("sound/tiny.vab");
    let bank = Bank::parse(&file).unwrap();
    let rows = table("sound/tiny.samples.tsv");
    assert_eq!(bank.sample_count(), rows.len());
    let vags = [("chirp", 22_050), ("tone", 22_000), ("noise", 11_025)];
    for (row, (name, rate)) in rows.iter().zip(vags) {
        let vag = read(&format!("sound/{name}.vag"));
        let vag = Vag::parse(&vag).unwrap();
        assert_eq!(vag.rate(), rate);
        for sample in [
            bank.sample(row["sample"].parse().unwrap()).unwrap(),
            vag.sample(),
        ] {
            let audio = sample.decode(rate).unwrap();
            assert_column(row, "bytes", sample.bytes().len());
            assert_column(row, "frames", audio.frames());
            assert_column(row, "sha256", hash(&audio));
            let [start, end] = match audio.loop_range() {
                Some(range) => [range.start, range.end].map(|frame| frame.to_string()),
                None => ["-", "-"].map(String::from),
            };
            assert_column(row, "loop_start", start);
            assert_column(row, "loop_end", end);
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn tones_and_their_generators_match() {
    let file = read("sound/tiny.vab");
    let bank = Bank::parse(&file).unwrap();
    let rows = table("sound/tiny.tones.tsv");
    assert_eq!(bank.tones().count(), rows.len());
    let zones = zones(bank, &SoundFontOptions::new().attenuation_factor(1.0));
    for ((row, tone), zone) in rows.iter().zip(bank.tones()).zip(zones) {
        assert_column(row, "program", tone.program());
        assert_column(row, "tone", tone.index());
        assert_column(row, "sample", tone.sample());
        assert_column(row, "key_lo", tone.notes().start());
        assert_column(row, "key_hi", tone.notes().end());
        assert_column(row, "centre", tone.centre());
        assert_column(row, "shift", tone.shift());
        assert_column(row, "adsr1", format!("{:04X}", tone.adsr()[0]));
        assert_column(row, "adsr2", format!("{:04X}", tone.adsr()[1]));
        assert_column(row, "hz_at_note_60", tone.rate(60));
        let columns = [
            "pan",
            "attack_tc",
            "decay_tc",
            "sustain_cb",
            "release_tc",
            "attenuation_cb",
            "fine_cents",
        ];
        for (column, (_, value)) in columns.into_iter().zip(&zone[1..]) {
            assert_column(row, column, value);
        }
    }
}

/// A line for each note of a MIDI file, and the tick at which it ends.
fn notes(midi: &[u8]) -> (String, u32) {
    let mut notes = String::new();
    let mut tick = 0;
    let mut status = 0;
    let mut rest = &midi[22..];
    while !rest.is_empty() {
        let delay_len = 1 + rest.iter().position(|&byte| byte < 0x80).unwrap();
        let (delay, event) = rest.split_at(delay_len);
        tick += delay
            .iter()
            .fold(0, |sum, byte| sum << 7 | u32::from(byte & 0x7f));
        let mut data = event;
        if event[0] >= 0x80 {
            status = event[0];
            data = &event[1..];
        }
        if status & 0xf0 == 0x90 && data[1] > 0 {
            writeln!(notes, "{tick} {} {} {}", status & 0xf, data[0], data[1]).unwrap();
        }
        rest = match status {
            0xff => &data[2 + usize::from(data[1])..],
            0xf0 => &data[1 + usize::from(data[0])..],
            0xc0..=0xdf => &data[1..],
            _ => &data[2..],
        };
    }
    (notes, tick)
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn music_has_the_notes_that_seq2mid_finds() {
    let (midi, warnings) = Seq::parse(&read("sound/tiny.seq"))
        .unwrap()
        .to_midi()
        .unwrap();
    assert!(warnings.is_empty());
    let found = notes(&midi);
    assert_eq!(found, notes(&read("sound/tiny.seq2mid.mid")));
    let row = &table("sound/tiny.seq.tsv")[0];
    assert_column(row, "notes_sha256", sha256(found.0.as_bytes()));
    assert_column(row, "end_tick", found.1);
    let played = rustysynth::MidiFile::new(&mut &midi[..]).unwrap();
    assert_column(row, "seconds", format!("{:.3}", played.get_length()));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_first_note_is_played_at_its_tones_pitch() {
    let file = read("sound/tiny.vab");
    let bank = Bank::parse(&file).unwrap();
    // The left side is nearly all the first tone's.
    let tone = bank.tones().next().unwrap();
    let sample = bank
        .sample(tone.sample())
        .unwrap()
        .decode(tone.rate(69))
        .unwrap();
    let expected = frequency(
        &sample.samples()[sample.loop_range().unwrap()],
        sample.rate(),
    );
    let wave = play(bank, &read("sound/tiny.seq"));
    assert_pitch(frequency(between(&wave, 150, 480), RATE), expected, 1.0);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_encoder_is_as_good_as_psxavenc() {
    for (name, expected) in [("chirp", 35.1), ("tone", 56.2), ("noise", 22.0)] {
        let audio = Audio::from_wav(&read(&format!("sound/{name}.wav"))).unwrap();
        let (bytes, _) = encode(&audio, audio.rate()).unwrap();
        let decoded = Sample::new(&bytes).decode(audio.rate()).unwrap();
        let mut signal = 0.0;
        let mut noise = 0.0;
        for (&original, &back) in audio.samples().iter().zip(&decoded.samples()[28..]) {
            signal += f64::from(original).powi(2);
            noise += f64::from(original.abs_diff(back)).powi(2);
        }
        let decibels = 10.0 * (signal / noise).log10();
        println!("{name}: {decibels:.2} dB");
        assert!(decibels >= expected - 0.5, "{name}: {decibels} dB");
    }
}
