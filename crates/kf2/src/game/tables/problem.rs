//! Why an edit of a table is refused, and what an accepted one may not achieve.

use gamearc_core::text::printable;
use gamearc_core::text::wording::counted;

use crate::error::Error;
use crate::warning::Warning;

/// Why an edit of one of the game's tables or texts was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// A tile's `quarter_turns` is above 3. The game keeps a counter in the upper bits.
    #[error("quarter_turns is {found}, but must be from 0 to 3")]
    #[non_exhaustive]
    QuarterTurns {
        /// The value.
        found: u8,
    },
    /// A tile names a collision shape that its area does not define.
    #[error(
        "this area does not have collision shape {shape}; shape numbers differ between areas, so \
         take one from another tile of this area"
    )]
    #[non_exhaustive]
    MissingCollisionShape {
        /// The collision shape.
        shape: u8,
    },
    /// An offset of a creature class is odd, or its record would end outside the behaviour data.
    #[error(
        "behaviour_offsets[{place}] is {offset}, but must be -1, or an even offset whose record \
         ends within the 8192 bytes of behaviour data"
    )]
    #[non_exhaustive]
    BehaviourOffset {
        /// Which of the 16 offsets it is.
        place: usize,
        /// The offset.
        offset: i32,
    },
    /// A behaviour record does not have the length that its type requires.
    #[error(
        "behaviours[{place}] has {}, but a record of its type must have {}",
        counted(*found, "byte"),
        if *is_minimum { format!("an even number, and at least {expected}") } else { expected.to_string() }
    )]
    #[non_exhaustive]
    BehaviourLength {
        /// Which of the 16 records it is.
        place: usize,
        /// Its length.
        found: usize,
        /// The length of its type.
        expected: usize,
        /// Whether records of this type may also be longer.
        is_minimum: bool,
    },
    /// An area's behaviour records take more than the 8192 bytes that it has for them.
    #[error(
        "the behaviour records of this area need {needed} bytes, but there is room for 8192; \
         remove the records of a class that is not needed"
    )]
    #[non_exhaustive]
    BehaviourDataFull {
        /// Their total length.
        needed: usize,
    },
    /// A drop was set for a creature class that has no record of type 3 to store it in.
    #[error("this class has no death record (a behaviour of type 3), so it cannot have a drop")]
    NoDeathRecord,
    /// A class was to be copied to a place after an unused one, where the game would not find it.
    #[error("the game stops at the first unused class, so use index {first_unused} or a lower one")]
    #[non_exhaustive]
    GapInClasses {
        /// The index of the first unused class.
        first_unused: usize,
    },
    /// The tables of text and shops were not found in an executable.
    #[error(
        "this executable is not supported: {reason}; only GAME.EXE of the US and Japanese releases \
         of King's Field II can be edited"
    )]
    #[non_exhaustive]
    UnsupportedExecutable {
        /// The check that failed.
        reason: &'static str,
    },
    /// A text was to be stored in a record that the game does not use.
    #[error("the game does not use this record, so it cannot be edited")]
    UnusedText,
    /// A memory card message of a Japanese release was changed.
    #[error(
        "the Japanese memory card messages cannot be edited, because the game assembles them from \
         fragments"
    )]
    ReadOnlyText,
    /// A text has a character that the game's font lacks.
    #[error(
        "the game's font does not have the character \"{}\" (U+{:04X}); draw it into a free cell \
         of the font, and write the cell's hexadecimal number in braces, such as {{41}}",
        printable(character),
        u32::from(*character)
    )]
    #[non_exhaustive]
    MissingCharacter {
        /// The character.
        character: char,
    },
    /// A `{` in a text is not followed by the number of a font cell and a `}`.
    #[error(
        "a {{ must be followed by the hexadecimal number of a font cell and a }}, as in {{41}}"
    )]
    InvalidEscape,
    /// A text does not fit its record.
    #[error("the text has {found} characters, but there is room for {limit}")]
    #[non_exhaustive]
    TextTooLong {
        /// Its characters.
        found: usize,
        /// The most that fit.
        limit: usize,
    },
    /// A text of 24 `A` was given. It would be stored as zeros, which mark an unused record.
    #[error("a text of 24 times A cannot be stored, because it looks like an unused record")]
    TextOfZeros,
    /// A menu text was moved outside the screen, or to x = 0, which marks an unused record.
    #[error("the position is ({x}, {y}), but x must be from 1 to 319 and y from 0 to 239")]
    #[non_exhaustive]
    MenuPosition {
        /// From the left.
        x: i16,
        /// From the top.
        y: i16,
    },
    /// A shop has no wares, or more than the game's list can hold.
    #[error("the shop has {}, but must have from 1 to {limit}", counted(*found, "ware"))]
    #[non_exhaustive]
    WareCount {
        /// Its wares.
        found: usize,
        /// The most that it may have: 40, or 39 where the game adds one itself.
        limit: usize,
    },
    /// A shop lists an item twice.
    #[error("item {item} is listed twice; a shop has one price for each item")]
    #[non_exhaustive]
    RepeatedWare {
        /// The item's id.
        item: u8,
    },
    /// A list of prices that covers a fixed range of items has other items.
    #[error("{list} must keep its items and their order; change only the prices")]
    #[non_exhaustive]
    FixedPriceList {
        /// `pays` or `key_copies`.
        list: &'static str,
    },
}

/// An edit of one of the game's tables or texts that was made, but may not work as intended.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableWarning {
    /// A tile has a shape that is past the end of the area's tile set.
    #[error("the tile set has {}, so shape {shape} has no model", counted(*count, "shape"))]
    #[non_exhaustive]
    MissingShape {
        /// The tile's shape.
        shape: u8,
        /// The shapes in the tile set.
        count: usize,
    },
    /// A tile has a new shape and its old collision shape.
    #[error(
        "the shape changed but collision_shape did not, so the old floor and walls remain, \
         invisibly{}",
        usual.map(|usual| format!("; this shape usually has collision_shape {usual}")).unwrap_or_default()
    )]
    #[non_exhaustive]
    CollisionUnchanged {
        /// The most common collision shape of the area's tiles that have the new shape.
        usual: Option<u8>,
    },
    /// The elevation changed under a creature, object or effect.
    #[error("the elevation changed, and {what} {index} moves with the tile")]
    #[non_exhaustive]
    MovesWithTile {
        /// `creature`, `object` or `effect`.
        what: &'static str,
        /// Its index in the area's table.
        index: usize,
    },
    /// The elevation changed where a loading trigger of another area puts the player.
    #[error(
        "the elevation changed where object {object} of area {area} leads; that loading trigger \
         stores the old elevation in its dy"
    )]
    #[non_exhaustive]
    ArrivalElevation {
        /// The area that has the trigger.
        area: usize,
        /// The trigger's index among that area's objects.
        object: usize,
    },
    /// An edited cell is one that a door overwrites, or copies from.
    #[error(
        "{}",
        if *is_source {
            format!("the door that is object {object} copies this cell, so the edit changes that door")
        } else {
            format!("the door that is object {object} overwrites this cell, so the edit is lost in the game")
        }
    )]
    #[non_exhaustive]
    DoorCell {
        /// The door's index among the area's objects.
        object: usize,
        /// Whether the door copies from the cell, and not to it.
        is_source: bool,
    },
    /// A creature has a drop of its own that the game never reads.
    #[error(
        "the game ignores this drop: a creature's own drop counts only if its spawning is 1 and it \
         is not attached to another creature; set drop and drop_chance of class {class} instead"
    )]
    #[non_exhaustive]
    CreatureDropIgnored {
        /// The creature's class.
        class: u8,
    },
    /// A class has a drop with the chance 0.
    #[error("the game never leaves this drop, because drop_chance is 0; 255 is nearly always")]
    DropWithoutChance,
    /// A class has a drop, but all its creatures leave their own drop or none.
    #[error(
        "the game ignores this drop: a class's drop counts only for spawning 0 and 4, and no \
         creature of this class has either; set the creatures' own drop instead"
    )]
    ClassDropIgnored,
    /// `drop` and `drop_chance` in a class's JSON were used, and its death record says otherwise.
    #[error(
        "bytes 12 and 13 of the death record differ from drop and drop_chance, and were ignored; \
         edit those two fields to change the drop"
    )]
    DropInRecordIgnored,
    /// `behaviour_offsets` in a class's JSON do not fit its `behaviours`, which were used.
    #[error(
        "behaviour_offsets were ignored, because they are computed from behaviours; to set them \
         yourself, remove the behaviours field"
    )]
    OffsetsIgnored,
    /// A class has an offset at which none of the area's behaviour records began.
    #[error(
        "no behaviour record of this area starts at offset {offset}; a class from another area \
         needs its behaviours, which a new export includes"
    )]
    #[non_exhaustive]
    OffsetWithoutRecord {
        /// The first such offset of the class.
        offset: i32,
    },
    /// A class is after the one that ends the list.
    #[error("the game does not load this class, because class {first_unused} before it is unused")]
    #[non_exhaustive]
    ClassNotLoaded {
        /// The index of the first unused class.
        first_unused: usize,
    },
    /// A class summons another one, which is not copied with it.
    #[error(
        "it summons class {class}, counted in this area; copy that class too, correct its number \
         in the behaviour record, and leave a creature from 190 to 199 unused"
    )]
    #[non_exhaustive]
    NeedsSummonedClass {
        /// The class that its script names.
        class: u16,
    },
    /// A class has a behaviour that the code of its original area runs, or may call.
    #[error("its behaviour of type {kind} may depend on the code of the area that it came from")]
    #[non_exhaustive]
    NeedsAreaCode {
        /// The type of the behaviour record.
        kind: u8,
    },
    /// A class rises from an object, or is attached to one.
    #[error("each creature of this class must name an object to rise from or be attached to")]
    NeedsObject,
    /// A class is a part of another creature.
    #[error("each creature of this class must name a creature to be attached to")]
    NeedsCreature,
    /// A text fits its record, but not its place on the screen.
    #[error("the text has {found} characters, and only {limit} fit in its place on the screen")]
    #[non_exhaustive]
    TextTooWide {
        /// Its characters.
        found: usize,
        /// The most that fit.
        limit: usize,
    },
    /// A text had lower-case letters.
    #[error("the text was stored in capitals, because the game's font has no lower-case letters")]
    Capitalised,
    /// An item was put on sale at the price that marks an item as not on sale.
    #[error("item {item} is on sale for 50000, which is the game's placeholder price")]
    #[non_exhaustive]
    PlaceholderPrice {
        /// The item's id.
        item: u8,
    },
    /// An item was removed from a shop that the game stocks with it anyway.
    #[error("the game still sells item {item} here whenever the player has none")]
    #[non_exhaustive]
    StillOnSale {
        /// The item's id.
        item: u8,
    },
}

impl From<TableError> for Error {
    fn from(cause: TableError) -> Self {
        Self::Table(cause)
    }
}

impl From<TableWarning> for Warning {
    fn from(cause: TableWarning) -> Self {
        Self::Table(cause)
    }
}

impl TableWarning {
    /// This warning about the record at `place`, such as `class 3`.
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Warning {
        Warning::from(self).in_item(place)
    }
}

impl TableError {
    /// This error in the record at `place`, such as `class 3`.
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Error {
        Error::from(self).in_item(place)
    }
}
