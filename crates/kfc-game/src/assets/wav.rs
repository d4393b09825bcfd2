use std::io::Cursor;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::{Error, Sound};

fn refusal(cause: impl ToString) -> Error {
    Error::Wav({ cause }.to_string())
}

impl Sound {
    /// Reads a WAV file of 8 to 32-bit integers or of floats, and rounds its samples to 16 bits.
    pub fn from_wav(bytes: &[u8]) -> Result<Self, Error> {
        let reader = WavReader::new(bytes).map_err(refusal)?;
        let WavSpec {
            channels,
            sample_rate,
            bits_per_sample,
            sample_format,
        } = reader.spec();
        let narrow = |sample: f64| (sample * 32768.0).round() as i16;
        let samples: Result<_, _> = match sample_format {
            SampleFormat::Float => reader
                .into_samples::<f32>()
                .map(|sample| sample.map(|sample| narrow(sample.into())))
                .collect(),
            SampleFormat::Int => {
                let full_scale = 2_f64.powi(i32::from(bits_per_sample) - 1);
                reader
                    .into_samples::<i32>()
                    .map(|sample| sample.map(|sample| narrow(f64::from(sample) / full_scale)))
                    .collect()
            }
        };
        Self::new(channels, sample_rate, samples.map_err(refusal)?)
    }

    /// Writes a 16-bit WAV file.
    pub fn to_wav(&self) -> Result<Vec<u8>, Error> {
        let bytes_per_second = self
            .rate()
            .checked_mul(2 * u32::from(self.channels()))
            .filter(|&bytes| bytes > 0);
        let fits = bytes_per_second.is_some() && i16::try_from(self.channels()).is_ok();
        let count = i32::try_from(self.samples().len() + 64)
            .ok()
            .filter(|_| fits)
            .map(|_| self.samples().len() as u32);
        let count = count.ok_or_else(|| refusal("the header cannot hold this rate or length"))?;
        let spec = WavSpec {
            channels: self.channels(),
            sample_rate: self.rate(),
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let mut bytes = Vec::new();
        let mut writer = WavWriter::new(Cursor::new(&mut bytes), spec).map_err(refusal)?;
        let mut samples = writer.get_i16_writer(count);
        self.samples()
            .iter()
            .for_each(|&sample| samples.write_sample(sample));
        samples
            .flush()
            .and_then(|()| writer.finalize())
            .map_err(refusal)?;
        Ok(bytes)
    }
}
