//! Which mods are installed, and which values each has set.

use std::collections::{BTreeMap, HashMap};
use std::ops::Bound;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::ResourceId;
use gamearc_kfc::{Archive, Record};
use serde::{Deserialize, Serialize};

use crate::Error;

/// The text of an archive's [`Record`].
#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    pub(super) build: String,
    pub(super) mods: Vec<StoredMod>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredMod {
    pub(super) id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) version: Option<String>,
    /// Another tool has patched the game since, and may have undone it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) unconfirmed: bool,
    /// The places that it set, for telling later mods of conflicts.
    #[serde(default)]
    sets: Places,
    /// The places where it built on what was there.
    #[serde(default)]
    adjusts: Places,
}

type Places = BTreeMap<ResourceId, Vec<String>>;

impl Stored {
    pub(super) fn parse(text: &str, archive: &Archive) -> Result<Self, Error> {
        let damaged =
            |_| gamearc_kfc::Error::BadRecord(archive.path().with_added_extension("mods")).into();
        serde_json::from_str(text).map_err(damaged)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Ledger {
    mods: Vec<Listed>,
    places: HashMap<ResourceId, Setters>,
}

/// Who set each place of one resource.
type Setters = BTreeMap<String, Setter>;

#[derive(Clone)]
struct Listed {
    /// Without its places.
    stored: StoredMod,
    is_from_record: bool,
    /// The same mod has been applied again.
    is_superseded: bool,
}

/// The document that last set a place.
#[derive(Clone)]
pub(super) struct Setter {
    /// Its mod's number in the ledger.
    pub(super) owner: usize,
    pub(super) file: Arc<Path>,
    /// It names its resource by GUID.
    pub(super) is_plain: bool,
    /// A document that changed nothing, as all but a few of an unpacked game do, is not worth
    /// recording.
    pub(super) has_changed: bool,
    /// It multiplied, added or appended there.
    pub(super) is_relative: bool,
}

/// `place` and each place that holds it, up to the whole resource.
pub(super) fn ancestors(place: &str) -> impl Iterator<Item = &str> {
    let holders = place
        .match_indices(['.', '['])
        .map(|(end, _)| &place[..end]);
    holders.chain(["", place])
}

/// The setters of `place` and of what holds it.
fn around<'s>(setters: &'s Setters, place: &str) -> impl Iterator<Item = &'s Setter> {
    ancestors(place).filter_map(|ancestor| setters.get(ancestor))
}

/// The setters of what lies in `place`.
fn within<'s>(setters: &'s Setters, place: &str) -> impl Iterator<Item = &'s Setter> {
    setters
        .range::<str, _>((Bound::Excluded(place), Bound::Unbounded))
        .take_while(move |(other, _)| other.starts_with(place))
        .filter(move |(other, _)| place.is_empty() || other[place.len()..].starts_with(['.', '[']))
        .map(|(_, setter)| setter)
}

impl Ledger {
    /// What is recorded about `archive`.
    pub(super) fn load(archive: &Archive) -> Result<Self, Error> {
        let mods = match archive.record()? {
            Record::Current(text) => Stored::parse(&text, archive)?.mods,
            Record::Outdated(text) => {
                let mut stored = Stored::parse(&text, archive)?;
                // An update takes all mods away. Another tool's patch probably leaves them in.
                if stored.build != archive.index().build() || is_stock(archive) {
                    stored.mods.clear();
                }
                for listed in &mut stored.mods {
                    listed.unconfirmed = true;
                }
                stored.mods
            }
            _ => Vec::new(),
        };
        let mut ledger = Self::default();
        for (owner, mut stored) in mods.into_iter().enumerate() {
            let file: Arc<Path> = Path::new(&stored.id).into();
            for (is_relative, places) in [(false, &mut stored.sets), (true, &mut stored.adjusts)] {
                let setter = Setter {
                    owner,
                    file: file.clone(),
                    is_plain: false,
                    has_changed: true,
                    is_relative,
                };
                for (id, places) in std::mem::take(places) {
                    for place in places {
                        ledger.set(id, place, setter.clone());
                    }
                }
            }
            ledger.mods.push(Listed {
                stored,
                is_from_record: true,
                is_superseded: false,
            });
        }
        Ok(ledger)
    }

    pub(super) fn lists(&self, id: &str) -> bool {
        self.mods.iter().any(|listed| listed.stored.id == id)
    }

    /// Lists a mod, in place of any that an earlier patch installed under its id, and returns its
    /// number.
    pub(super) fn add(&mut self, id: &str, version: Option<&str>) -> usize {
        for listed in &mut self.mods {
            listed.is_superseded |= listed.is_from_record && listed.stored.id == id;
        }
        let stored = StoredMod {
            id: id.to_owned(),
            version: version.map(str::to_owned),
            unconfirmed: false,
            sets: Places::new(),
            adjusts: Places::new(),
        };
        self.mods.push(Listed {
            stored,
            is_from_record: false,
            is_superseded: false,
        });
        self.mods.len() - 1
    }

    /// Whether a write to `place` can conflict with any mod. It errs on the side of yes.
    pub(super) fn may_conflict(&self, id: &ResourceId, place: &str) -> bool {
        let Some(places) = self.places.get(id) else {
            return false;
        };
        let mut related = around(places, place).chain(within(places, place));
        related.any(|setter| !self.mods[setter.owner].is_superseded)
    }

    pub(super) fn set(&mut self, id: ResourceId, place: String, setter: Setter) {
        self.places.entry(id).or_default().insert(place, setter);
    }

    /// The latest mod to set `place`, something in it, or something that holds it.
    pub(super) fn setter(&self, id: &ResourceId, place: &str) -> Option<&Setter> {
        let places = self.places.get(id)?;
        // Whoever halves every recipe's time loses nothing when one recipe goes.
        let within = within(places, place).filter(|setter| !setter.is_relative);
        let current = around(places, place)
            .chain(within)
            .filter(|setter| !self.mods[setter.owner].is_superseded);
        current.max_by_key(|setter| setter.owner)
    }

    pub(crate) fn to_json(&self, build: &str) -> String {
        let mut mods: Vec<_> = self
            .mods
            .iter()
            .map(|listed| listed.stored.clone())
            .collect();
        for (id, places) in &self.places {
            for (place, setter) in places.iter().filter(|(_, setter)| setter.has_changed) {
                let owner = &mut mods[setter.owner];
                let places = if setter.is_relative {
                    &mut owner.adjusts
                } else {
                    &mut owner.sets
                };
                places.entry(*id).or_default().push(place.clone());
            }
        }
        let current = mods
            .into_iter()
            .zip(&self.mods)
            .filter(|(_, listed)| !listed.is_superseded);
        let mods = current.map(|(stored, _)| stored).collect();
        // Strings and maps with text keys always serialise.
        serde_json::to_string(&Stored {
            build: build.to_owned(),
            mods,
        })
        .unwrap_or_default()
    }
}

/// Whether nothing shows that the archive has been patched.
pub(super) fn is_stock(archive: &Archive) -> bool {
    match archive.stock() {
        Ok(None) => true,
        Ok(Some(stock)) => **stock.index().source() == **archive.index().source(),
        Err(_) => false,
    }
}
