//! Finding the edits of an area's creatures that the game would ignore or misread.

use super::behaviours::NO_RECORD;
use super::placements::{DropSource, NONE};
use super::population::{END_OF_CLASSES, class_name};
use super::{Creature, Population, TableError, TableWarning};
use crate::error::Result;
use crate::report;
use crate::warning::Warning;

impl Population {
    /// Checks what was changed since the tables were read.
    ///
    /// Warns of a drop that the game will ignore, a class that it will not load, and a behaviour
    /// offset at which no record starts. Fails on an offset that is odd or leaves no room for its
    /// record.
    pub fn check_edits(&self) -> Result<Vec<Warning>> {
        let mut warnings = self.check_offsets()?;
        warnings.extend(self.ignored_edits()?);
        Ok(report::grouped_warnings(warnings))
    }

    /// Warns of the new drops and classes that the game will ignore.
    pub(crate) fn ignored_edits(&self) -> Result<Vec<Warning>> {
        let old = Self::of_classes(self.stored.clone())?;
        let mut warnings = Vec::new();
        self.check_classes(&old, &mut warnings);
        self.check_creature_drops(&old, &mut warnings);
        Ok(warnings)
    }

    /// Checks the offsets that the caller has set directly.
    pub(crate) fn check_offsets(&self) -> Result<Vec<Warning>> {
        let data = self.behaviour_data();
        let record_starts = self.known_offsets.as_flattened();
        let mut warnings = Vec::new();
        for (index, class) in self.creature_classes.iter().enumerate() {
            let mut first_unknown = None;
            for (place, offset) in class.behaviour_offsets.into_iter().enumerate() {
                let is_edited = offset != self.known_offsets[index][place];
                if !is_edited || offset == NO_RECORD || class.model == END_OF_CLASSES {
                    continue;
                }
                if !data.has_room_at(offset) {
                    return Err(TableError::BehaviourOffset { place, offset }.at(class_name(index)));
                }
                if !record_starts.contains(&offset) {
                    first_unknown.get_or_insert(offset);
                }
            }
            if let Some(offset) = first_unknown {
                warnings.push(TableWarning::OffsetWithoutRecord { offset }.at(class_name(index)));
            }
        }
        Ok(warnings)
    }

    fn check_classes(&self, old: &Self, warnings: &mut Vec<Warning>) {
        let first_unused = self.used_classes().len();
        for (index, class) in self.creature_classes.iter().enumerate() {
            let was_loaded = index < old.used_classes().len();
            let is_edited = *class != old.creature_classes[index];
            let warning = if class.model == END_OF_CLASSES {
                None
            } else if index > first_unused {
                (was_loaded || is_edited).then_some(TableWarning::ClassNotLoaded { first_unused })
            } else {
                self.class_drop_warning(old, index)
            };
            warnings.extend(warning.map(|warning| warning.at(class_name(index))));
        }
    }

    fn class_drop_warning(&self, old: &Self, class: usize) -> Option<TableWarning> {
        let drop = self.class_drop(class)?;
        let old_drop = old.class_drop(class);
        if drop.object == NONE || old_drop == Some(drop) {
            return None;
        }
        if drop.chance == 0 {
            // Lowering the chance to 0 is a way to remove a drop.
            let is_new_object = old_drop.is_none_or(|old_drop| old_drop.object != drop.object);
            return is_new_object.then_some(TableWarning::DropWithoutChance);
        }
        let is_of_class = |creature: &&Creature| usize::from(creature.class) == class;
        let members = self.creatures.iter().filter(is_of_class);
        let sources: Vec<_> = members
            .filter_map(|creature| self.drop_source(creature))
            .collect();
        // A class without creatures is probably new, and gets them in a later edit.
        let is_ignored = !sources.is_empty() && !sources.contains(&DropSource::Class);
        is_ignored.then_some(TableWarning::ClassDropIgnored)
    }

    fn check_creature_drops(&self, old: &Self, warnings: &mut Vec<Warning>) {
        for (index, (new, before)) in self.creatures.iter().zip(&old.creatures).enumerate() {
            let Some(source) = self.drop_source(new) else {
                continue;
            };
            if new.drop == NONE || source == DropSource::Own {
                continue;
            }
            if new.drop != before.drop || old.drop_source(before) == Some(DropSource::Own) {
                let warning = TableWarning::CreatureDropIgnored { class: new.class };
                warnings.push(warning.at(format_args!("creature {index}")));
            }
        }
    }

    /// `None` if the creature is unused, or its class is past the table.
    fn drop_source(&self, creature: &Creature) -> Option<DropSource> {
        let class = self.creature_classes.get(usize::from(creature.class))?;
        creature.is_used().then(|| creature.drop_source(class))
    }
}
