//! Checks that messages include their facts. The other tests match on variants, not on wording.

use gamearc_media::Audio;
use gamearc_samples::testing::assert_mentions;

#[test]
fn errors_include_their_numbers_with_correct_plurals() {
    let partial = Audio::new(2, 8000, vec![0]).unwrap_err();
    assert_mentions(&partial, &["1 sample ", "2 channels"]);

    let audio = Audio::new(1, 0, vec![0; 3]).unwrap();
    assert_mentions(
        &audio.to_wav().unwrap_err(),
        &["3 frames", "1 channel ", "0 Hz"],
    );
    assert_mentions(&audio.with_loop(2..9).unwrap_err(), &["3 frames", "2 to 9"]);

    assert_mentions(&Audio::from_wav(b"OggS").unwrap_err(), &["Ogg", "WAV"]);
}
