//! The tables of one area.

use std::fmt;

use super::behaviours::{self, BehaviourData};
use super::member::{self, Payload, map_slot};
use super::needs::needs;
use super::{BehaviourRecords, ClassDrop, Creature, CreatureClass, Effect, Object, TableError};
use crate::error::{Error, Result, check_index};
use crate::game::t;
use crate::warning::Warning;

/// The model that ends a list of creature classes.
pub(crate) const END_OF_CLASSES: u8 = 255;

/// What is placed in one area. Records refer to each other by index, so do not reorder them.
///
/// ```
/// use gamearc_kf2::t;
/// use gamearc_kf2::tables::{ClassDrop, Population};
///
/// # let file = gamearc_samples::kf2::full_fdat();
/// let archive = t::Archive::parse(file)?;
/// let mut shore = Population::read(&archive, 0)?;
/// let garrison = Population::read(&archive, 1)?;
///
/// // Bring a class over with its behaviours, and let it leave a Moonlight Sword half of the time.
/// let class = shore.used_classes().len();
/// let mut warnings = shore.copy_class(&garrison, 0, class)?;
/// shore.set_class_drop(class, ClassDrop { object: 14, chance: 128 })?;
/// shore.creatures[1].class = class as u8;
/// shore.creatures[1].spawning = 0;
/// warnings.extend(shore.check_edits()?);
/// assert!(warnings.is_empty());
///
/// let mut edit = archive.edit();
/// edit.set(shore.slot(), shore.to_bytes());
/// # Ok::<(), gamearc_kf2::Error>(())
/// ```
#[derive(Clone)]
pub struct Population {
    /// The [used ones](Self::used_classes) come first.
    pub creature_classes: [CreatureClass; 40],
    /// Used and unused records are mixed.
    pub creatures: [Creature; 200],
    /// Used and unused records are mixed.
    pub objects: [Object; 350],
    /// Used and unused records are mixed.
    pub effects: [Effect; 128],
    behaviour_data: Vec<u8>,
    /// The classes' offsets as they were read or last laid out. Any others are the caller's.
    pub(super) known_offsets: [[i32; 16]; 40],
    pub(super) stored: Payload,
}

impl Population {
    /// Reads the tables of an area of `FDAT.T`. Fails if the archive has no such area, or if a
    /// table differs in size from the US release.
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, area: usize) -> Result<Self> {
        let stored = Payload::read(fdat, map_slot(area)? + 1)?;
        member::CREATURE_CLASSES.read(&stored)?;
        member::CREATURES.read(&stored)?;
        member::OBJECTS.read(&stored)?;
        member::EFFECTS.read(&stored)?;
        Self::of_classes(stored)
    }

    /// Requires only the classes to have their size. Any other table that does not is taken as
    /// unused, and is not written back.
    pub(crate) fn of_classes(stored: Payload) -> Result<Self> {
        let creature_classes = member::CREATURE_CLASSES.read(&stored)?;
        Ok(Self {
            creature_classes,
            creatures: member::CREATURES.read_or_unused(&stored),
            objects: member::OBJECTS.read_or_unused(&stored),
            effects: member::EFFECTS.read_or_unused(&stored),
            behaviour_data: member::CREATURE_CLASSES.tail(&stored).to_vec(),
            known_offsets: creature_classes.map(|class| class.behaviour_offsets),
            stored,
        })
    }

    /// The slot of `FDAT.T` that it was read from.
    pub fn slot(&self) -> usize {
        self.stored.slot()
    }

    /// The creature classes before the one that ends the list.
    pub fn used_classes(&self) -> &[CreatureClass] {
        used_classes(&self.creature_classes)
    }

    /// A copy of the behaviour records of a class; `None` if `class` is 40 or more.
    pub fn behaviours(&self, class: usize) -> Option<BehaviourRecords> {
        let class = self.creature_classes.get(class)?;
        Some(self.behaviour_data().records_of(class))
    }

    /// Replaces the behaviour records of a class. If that adds, removes or resizes a record, the
    /// records of all classes are laid out again, and their offsets change.
    ///
    /// Warns of what the new records need from the area. Fails, and changes nothing, if a record
    /// has the wrong length for its type, or the area has no room for it.
    pub fn set_behaviours(
        &mut self,
        class: usize,
        records: BehaviourRecords,
    ) -> Result<Vec<Warning>> {
        self.check_class_index(class)?;
        let old = self.clone();
        let mut wanted = self.all_behaviours();
        wanted[class] = records;
        self.set_all_behaviours(&wanted)?;
        Ok(self.new_needs(&old))
    }

    /// What the creatures of a class leave; `None` if the class has no death record.
    pub fn class_drop(&self, class: usize) -> Option<ClassDrop> {
        ClassDrop::of(&self.behaviours(class)?)
    }

    /// Changes what the creatures of a class leave. Fails if the class has no death record.
    ///
    /// Creatures of spawning 1 leave [their own](Creature::drop) instead.
    pub fn set_class_drop(&mut self, class: usize, drop: ClassDrop) -> Result<()> {
        self.check_class_index(class)?;
        let mut wanted = self.all_behaviours();
        drop.store(&mut wanted[class])
            .map_err(|cause| cause.at(class_name(class)))?;
        self.set_all_behaviours(&wanted)
    }

    /// Copies `class` of `source` with its behaviours to the index `to`, which must be the first
    /// unused one or that of a class to replace.
    ///
    /// Warns of what cannot be copied with it, such as a class that it summons. Fails, and changes
    /// nothing, if the area has no room for the behaviours.
    pub fn copy_class(&mut self, source: &Self, class: usize, to: usize) -> Result<Vec<Warning>> {
        check_index("used creature class", class, source.used_classes().len())?;
        self.check_class_index(to)?;
        let first_unused = self.used_classes().len();
        if to > first_unused {
            return Err(TableError::GapInClasses { first_unused }.at(class_name(to)));
        }

        let copied = source.creature_classes[class];
        let mut wanted = self.all_behaviours();
        wanted[to] = source.behaviour_data().records_of(&copied);
        self.set_all_behaviours(&wanted)?;
        self.creature_classes[to] = CreatureClass {
            behaviour_offsets: self.creature_classes[to].behaviour_offsets,
            ..copied
        };
        let needs = needs(&copied, &wanted[to]).into_iter();
        Ok(needs.map(|need| need.at(class_name(to))).collect())
    }

    /// The payload for [its slot](Self::slot). Values are not checked; see
    /// [`check_edits`](Self::check_edits).
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_payload().into_bytes()
    }

    pub(crate) fn to_payload(&self) -> Payload {
        let mut payload = self.stored.clone();
        member::CREATURE_CLASSES.write(&mut payload, &self.creature_classes);
        member::CREATURE_CLASSES.write_tail(&mut payload, &self.behaviour_data);
        member::CREATURES.write(&mut payload, &self.creatures);
        member::OBJECTS.write(&mut payload, &self.objects);
        member::EFFECTS.write(&mut payload, &self.effects);
        payload
    }

    pub(super) fn behaviour_data(&self) -> BehaviourData<'_> {
        BehaviourData::new(&self.behaviour_data, &self.creature_classes)
    }

    /// The records of each of the 40 classes.
    pub(crate) fn all_behaviours(&self) -> Vec<BehaviourRecords> {
        let data = self.behaviour_data();
        let classes = self.creature_classes.iter();
        classes.map(|class| data.records_of(class)).collect()
    }

    /// Gives each of the 40 classes its records, and moves them only if it must.
    pub(crate) fn set_all_behaviours(&mut self, wanted: &[BehaviourRecords]) -> Result<()> {
        for (class, (old, new)) in self.all_behaviours().iter().zip(wanted).enumerate() {
            check_changed_records(old, new).map_err(|cause| cause.at(class_name(class)))?;
        }
        let classes = &mut self.creature_classes;
        if let Some(data) = behaviours::overwritten(&self.behaviour_data, classes, wanted) {
            self.behaviour_data = data;
            return Ok(());
        }
        self.behaviour_data = behaviours::lay_out(classes, wanted).map_err(Error::from)?;
        self.known_offsets = classes.map(|class| class.behaviour_offsets);
        Ok(())
    }

    /// Warns of what each used class needs, unless its predecessor in `old` needed the same.
    pub(crate) fn new_needs(&self, old: &Self) -> Vec<Warning> {
        let old_needs = old.needs_by_class();
        let mut warnings = Vec::new();
        for (index, needs) in self.needs_by_class().into_iter().enumerate() {
            let known = old_needs.get(index).map_or(&[][..], Vec::as_slice);
            let is_same_model =
                old.creature_classes[index].model == self.creature_classes[index].model;
            let is_same_class = is_same_model || old.behaviours(index) == self.behaviours(index);
            for need in needs {
                if !(is_same_class && known.contains(&need)) {
                    warnings.push(need.at(class_name(index)));
                }
            }
        }
        warnings
    }

    fn needs_by_class(&self) -> Vec<Vec<super::TableWarning>> {
        let data = self.behaviour_data();
        let needs_of = |class| needs(class, &data.records_of(class));
        self.used_classes().iter().map(needs_of).collect()
    }

    fn check_class_index(&self, class: usize) -> Result<()> {
        check_index("creature class", class, self.creature_classes.len())
    }
}

fn check_changed_records(old: &BehaviourRecords, new: &BehaviourRecords) -> Result<(), TableError> {
    for (place, record) in new.iter().enumerate() {
        if let Some(bytes) = record
            && *record != old[place]
        {
            behaviours::check_len(place, bytes)?;
        }
    }
    Ok(())
}

/// What messages call a class.
pub(crate) fn class_name(index: usize) -> String {
    format!("class {index}")
}

/// The classes before the one that ends the list.
pub(crate) fn used_classes(classes: &[CreatureClass]) -> &[CreatureClass] {
    let end = classes
        .iter()
        .position(|class| class.model == END_OF_CLASSES);
    &classes[..end.unwrap_or(classes.len())]
}

impl fmt::Debug for Population {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Population")
            .field("slot", &self.slot())
            .finish_non_exhaustive()
    }
}
