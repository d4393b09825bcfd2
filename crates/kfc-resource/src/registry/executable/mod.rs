//! Extracting the types from the game's executable.

mod find;
mod image;
mod reader;
mod records;
mod survey;

use self::find::Addresses;
use self::image::Image;
use self::reader::{LARGEST_DEFAULT, Reader};
use super::outline::Outline;
use super::table::TypeTable;
use super::{Registry, TypeDef, TypeIndex};
use crate::Error;

impl Registry {
    /// Extracts the types from the bytes of `enshrouded.exe` or `enshrouded_server.exe`, on any
    /// system. The executable is only read, never run.
    ///
    /// The registry keeps a copy of the sections that describe types, and reads each type from
    /// there on its first use.
    ///
    /// Fails if `file` is not a 64-bit Windows executable, holds no types, or describes far more
    /// data than it holds.
    pub fn from_executable(file: &[u8]) -> Result<Self, Error> {
        let image = Image::parse(file)?;
        let addresses = Addresses::find(&image)?;
        // This keeps what is copied in proportion to the file, as all records may point at one
        // large table.
        let most_bytes = 4 * file.len() as u64 + LARGEST_DEFAULT;
        if let Some((labels, sections)) = survey::survey(&image, &addresses, most_bytes)
            && let Some(image) = image.keep(sections, file.len())
        {
            let records = TypeRecords { image, addresses };
            return Ok(Self::over(TypeTable::on_demand(labels, records)));
        }
        let types = reader::read_all(&image, &addresses, most_bytes)?;
        Ok(Self::new(types, ""))
    }
}

/// An executable's types, which a survey has found to be within the budget.
pub(super) struct TypeRecords {
    image: Image<'static>,
    addresses: Addresses,
}

impl TypeRecords {
    pub(super) fn read(&self, index: TypeIndex) -> TypeDef {
        let address = self.addresses.in_order()[index.get()];
        Reader::new(&self.image, &self.addresses, u64::MAX).type_at(address)
    }

    pub(super) fn outline(&self, index: TypeIndex) -> Outline {
        let address = self.addresses.in_order()[index.get()];
        Reader::new(&self.image, &self.addresses, u64::MAX).outline_at(address)
    }
}
