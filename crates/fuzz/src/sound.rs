//! The targets for WAV files and for the games' sounds.

use gamearc::kf2::sound::{Bank, Pitch, Sample, Seq, SoundFontOptions, Vag, encode};
use gamearc::media::Audio;
use gamearc::rff::sound::{Import, Sfx};
use gamearc::rff::{Archive, Builder, Version};

/// Longer sounds take time to convert, and reach no other code.
const MOST_SAMPLES: usize = 4096;
/// Converting takes far longer than parsing, so only one input in this many gets it.
const CONVERSION_INTERVAL: u64 = 64;

fn short_sound(rate: u32) -> Audio {
    Audio::new(1, rate, vec![5000; 60]).unwrap()
}

/// A sample that decodes survives a WAV file.
fn decode(sample: Sample<'_>, rate: u32) {
    // A WAV file with an implausible rate is refused.
    let rate = rate.min(192_000);
    if let Ok(audio) = sample.decode_seamless(rate)
        && let Ok(wav) = audio.to_wav()
    {
        let read = Audio::from_wav(&wav).unwrap();
        assert_eq!(read.samples(), audio.samples());
        assert_eq!(read.loop_range(), audio.loop_range());
    }
}

/// A bank keeps its bytes without edits, and its size and its other samples through one.
pub fn vab(bytes: &[u8]) {
    let Ok(bank) = Bank::parse(bytes) else {
        return;
    };
    bank.to_sound_font(&SoundFontOptions::new());
    let unedited = bank.edit().finish().unwrap();
    assert!([unedited.header, unedited.body].concat() == bytes);
    let Ok(first) = bank.sample(1) else {
        return;
    };
    let rate = bank.rate(1);
    decode(first, rate);

    let mut edit = bank.edit();
    edit.replace_sample(1, &short_sound(rate), Pitch::Resample { rate })
        .unwrap();
    let Ok(built) = edit.finish() else {
        return;
    };
    assert_eq!(built.header.len() + built.body.len(), bytes.len());
    let edited = Bank::from_parts(&built.header, &built.body).unwrap();
    assert_eq!(edited.sample_count(), bank.sample_count());
    for number in 2..=bank.sample_count() {
        let sound = |bank: Bank<'_>| bank.sample(number).unwrap().decode(1).ok();
        assert_eq!(sound(edited), sound(bank));
    }
}

pub fn vag(bytes: &[u8]) {
    let Ok(vag) = Vag::parse(bytes) else {
        return;
    };
    decode(vag.sample(), vag.rate());
    if let Ok((edited, _warnings)) = vag.replace_sample(&short_sound(vag.rate())) {
        assert_eq!(edited.len(), bytes.len());
        assert!(Vag::parse(&edited).unwrap().sample().frames() >= 60);
    }
}

pub fn seq(bytes: &[u8]) {
    if let Ok((midi, _warnings)) = Seq::parse(bytes).and_then(Seq::to_midi) {
        assert!(midi.ends_with(b"\xff\x2f\0"));
    }
}

/// An SFX keeps its bytes, and a sound that is imported for it is the one that it then plays.
pub fn sfx(bytes: &[u8]) {
    if let Ok(sfx) = Sfx::parse(bytes) {
        assert!(sfx.to_bytes() == bytes);
    }
    let mut builder = Builder::new(Version::V301);
    builder.add("GONG.RAW", [1; 100]).unwrap();
    builder.add("A.SFX", bytes).unwrap().set_id(1);
    builder.add("B.SFX", bytes).unwrap().set_id(2);
    let archive = Archive::parse(builder.finish().unwrap().0).unwrap();
    let sound = |archive: &Archive<Vec<u8>>, id: u32| {
        archive.sound(archive.find_id("SFX", id).unwrap()).ok()
    };
    let other = sound(&archive, 2);

    let new = Audio::from_8_bit(1, 22_050, &[1, 2, 3]).unwrap();
    let new = new.with_loop(1..3).unwrap();
    let Ok(imported) = Import::new().add("A.1.wav", new.clone()).apply(archive) else {
        return;
    };
    let edited = Archive::parse(imported.builder.finish().unwrap().0).unwrap();
    assert_eq!(sound(&edited, 1), Some(new));
    assert!(other.is_none() || sound(&edited, 2) == other);
}

/// A WAV file survives being written, resampled and encoded.
pub fn wav(bytes: &[u8]) {
    let Ok(audio) = Audio::from_wav(bytes) else {
        return;
    };
    if let Ok(written) = audio.to_wav() {
        let read = Audio::from_wav(&written).unwrap();
        assert_eq!(read.samples(), audio.samples());
        assert_eq!(read.loop_range(), audio.loop_range());
    }
    let sum: u64 = bytes.iter().copied().map(u64::from).sum();
    let is_chosen = sum.is_multiple_of(CONVERSION_INTERVAL);
    if !is_chosen || audio.samples().len() > MOST_SAMPLES || audio.channels() > 8 {
        return;
    }
    if let Ok(resampled) = audio.resample(8000)
        && let Some(range) = resampled.loop_range()
    {
        assert!(!range.is_empty() && range.end <= resampled.frames());
    }
    if let Ok((sample, _warnings)) = encode(&audio, 8000) {
        let decoded = Sample::new(&sample).decode(8000).unwrap();
        assert_eq!(decoded.loop_range().is_some(), audio.loop_range().is_some());
    }
}
