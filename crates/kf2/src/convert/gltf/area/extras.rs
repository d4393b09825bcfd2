//! What a node says about its record: the fields of the table's JSON, and what follows from them.

use std::fmt::Display;

use gamearc_media::glb::json;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::convert::json::write::{entries, entry};
use crate::game::tables::record::Record;
use crate::game::tables::{Arguments, Attachment, Behaviour, Object, ObjectClass};

/// The entries of a JSON object.
pub(super) struct Extras(Vec<String>);

impl Extras {
    pub fn of(mut record: impl Record) -> Self {
        Self(entries(&record.as_field()))
    }

    /// Adds a key whose value displays as JSON.
    pub fn add(&mut self, key: &str, value: impl Display) {
        self.0.push(entry(key, value));
    }

    /// Adds what an object's class makes of it.
    pub fn add_behaviour(&mut self, object: &Object, class: &ObjectClass) {
        let behaviour = class.behaviour;
        self.add("behaviour", behaviour.0);
        for (key, applies) in [
            ("never_drawn", !behaviour.is_drawn()),
            ("sky", behaviour == Behaviour::SKY),
            ("may_start_hidden", behaviour.may_start_hidden()),
        ] {
            if applies {
                self.add(key, true);
            }
        }
        match object.arguments_for(class) {
            Arguments::Gold(amount) => self.add("gold", amount),
            Arguments::Contents(index) => self.add("contains_object", Value::from(index)),
            Arguments::LoadingTrigger {
                size,
                area,
                tile_set,
                textures,
                sound_bank,
                music,
            } => {
                self.add("size_in_cells", Value::from(size));
                self.add("loads_area", Value::from(area));
                self.add("loads_tile_set", Value::from(tile_set));
                self.add("loads_textures", Value::from(textures));
                self.add("loads_sound_bank", Value::from(sound_bank));
                self.add("loads_music", Value::from(music));
            }
            Arguments::AmbientSound {
                size,
                sound,
                volume,
            } => {
                self.add("size_in_cells", Value::from(size));
                self.add("sound", sound);
                self.add("volume", volume);
            }
            Arguments::Angles(_) | Arguments::Unknown => {}
        }
    }

    pub fn add_attachment(&mut self, attachment: Attachment) {
        match attachment {
            Attachment::Creature(index) => self.add("attached_to_creature", index),
            Attachment::Object(index) => self.add("attached_to_object", index),
        }
    }

    pub fn finish(self) -> json::Extras {
        RawValue::from_string(format!("{{{}}}", self.0.join(", "))).ok()
    }
}
