//! What single pictures show, so that a translator can tell them apart.

use std::collections::BTreeMap;

use crate::console::picture::Picture;
use crate::game::catalogue::Catalogue;
use crate::game::role::{Purpose, Role};
use crate::game::tables::Population;
use crate::game::tables::behaviours::first_talk_slot;
use crate::game::tables::member::AREA_COUNT;
use crate::game::walk::Item;
use crate::game::walk::files::SourceFile;

/// The pictures at the start of the files of the title screen.
const TITLE_PICTURES: [&str; 8] = [
    "title screen: logo",
    "title screen: logo",
    "title screen: background",
    "title screen: copyright",
    "title screen: START",
    "title screen: publisher",
    "title screen: loading message",
    "title screen: animation",
];

/// What is known about the pictures of one file, beyond the roles of their items.
pub(super) enum PictureRoles {
    /// The model of the speaker whose dialogue starts at each slot.
    Dialogue(BTreeMap<usize, u8>),
    TitleScreen,
    Other,
}

impl PictureRoles {
    pub fn of(file: &SourceFile<'_>) -> Self {
        let name = file.path.file_name().to_ascii_uppercase();
        if Catalogue::named(&name) == Catalogue::Talk {
            Self::Dialogue(speakers(file))
        } else if matches!(name.as_str(), "OP.D" | "OPU.D") {
            Self::TitleScreen
        } else {
            Self::Other
        }
    }

    /// The role of a picture of `item`.
    pub fn of_picture(&self, item: Item<'_>, picture: Picture<'_>) -> Option<Role> {
        let purpose = match (self, item.path().indices()) {
            (Self::Dialogue(speakers), &[slot]) => {
                let nearest = speakers.range(..=slot).next_back();
                nearest.map(|(&first_slot, &speaker)| Purpose::Speech {
                    speaker,
                    is_first_page: slot == first_slot,
                })
            }
            (Self::TitleScreen, &[member]) => {
                TITLE_PICTURES.get(member).copied().map(Purpose::Picture)
            }
            _ if item.role() == Some(Role(Purpose::CommonTextures)) => {
                let rect = picture.pixels().rect();
                match [rect.x, rect.y] {
                    [704, 256] => Some(Purpose::Picture("short messages, such as LEVEL UP")),
                    [832, 256] => Some(Purpose::Picture("font")),
                    _ => None,
                }
            }
            _ => None,
        };
        purpose.map(Role).or(item.role())
    }
}

/// Reads who talks from the creature classes of the `FDAT.T` beside `file`.
fn speakers(file: &SourceFile<'_>) -> BTreeMap<usize, u8> {
    let mut speakers = BTreeMap::new();
    let Some(fdat) = file.sibling_archive("FDAT.T") else {
        return speakers;
    };
    for population in (0..AREA_COUNT).filter_map(|area| Population::read(&fdat, area).ok()) {
        let classes = population.used_classes().iter();
        for (class, records) in classes.zip(population.all_behaviours()) {
            if let Some(slot) = first_talk_slot(&records) {
                speakers.entry(slot).or_insert(class.model);
            }
        }
    }
    speakers
}
