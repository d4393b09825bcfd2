//! Mods: their packages, settings, order and conflicts, and the record of what is installed. This
//! layer knows none of the game's types.

mod assets;
mod documents;
pub(crate) mod from_rust;
pub(crate) mod install;
pub(crate) mod installed;
mod ledger;
mod list;
pub(crate) mod losses;
mod manifest;
mod order;
mod package;
mod record;
mod run;
mod settings;
mod source;
mod strings;
mod substitute;
#[cfg(feature = "zip")]
mod zip;

pub use self::installed::{Installed, InstalledMod, SourceState};
pub(crate) use self::ledger::Ledger;
pub use self::list::Mod;
pub use self::losses::saves_at_risk;
pub use self::manifest::{Dependency, ModInfo};
pub use self::settings::{Setting, SettingValue};

const DEFAULT_ZIP_LIMIT: u64 = 256 << 20;
