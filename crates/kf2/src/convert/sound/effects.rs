//! The notes at which the game plays the samples of its banks of sound effects.

use crate::console::sound::{Bank, Tone};
use crate::game::t;
use crate::game::tables::member::{Payload, SOUND_EFFECTS};
use crate::game::tables::{Database, SoundEffect};

const COMMON_BANK: usize = 0;
/// The banks between the common one and this are the instruments of the areas' music.
const FIRST_CREATURE_BANK: usize = 32;
/// What a bank's number exceeds its code by, from the creatures' banks on.
const CODE_OFFSET: usize = 30;

/// Whether the bank of `VAB.T` with this number holds sound effects.
pub(crate) fn has_effects(bank: usize) -> bool {
    bank == COMMON_BANK || bank >= FIRST_CREATURE_BANK
}

/// The table of sound effects in `FDAT.T`, if it can be read.
pub(crate) fn read(fdat: &[u8]) -> Option<Vec<SoundEffect>> {
    let archive = t::Archive::parse(fdat).ok()?;
    let database = Payload::read(&archive, Database::SLOT).ok()?;
    Some(SOUND_EFFECTS.read(&database).ok()?.to_vec())
}

/// The effects of `table` that play a tone of the bank with this number.
pub(crate) fn of_bank(table: &[SoundEffect], bank: usize) -> Vec<SoundEffect> {
    let code = bank.saturating_sub(CODE_OFFSET);
    let is_in_bank = |effect: &&SoundEffect| usize::try_from(effect.bank_code) == Ok(code);
    table.iter().filter(is_in_bank).copied().collect()
}

/// The tone and the note of the first of `effects` that plays the sample with this number.
pub(crate) fn first_playing<'a>(
    effects: &[SoundEffect],
    bank: Bank<'a>,
    sample: usize,
) -> Option<(Tone<'a>, u8)> {
    let tones: Vec<_> = bank
        .tones()
        .filter(|tone| tone.sample() == sample)
        .collect();
    effects.iter().find_map(|effect| {
        let tone = tones.iter().find(|tone| {
            effect.program == i16::from(tone.program()) && effect.tone == tone.index() as i16
        })?;
        Some((*tone, u8::try_from(effect.note).ok()?))
    })
}
