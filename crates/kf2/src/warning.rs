//! The crate's warnings.

mod helpers;

use std::path::PathBuf;

use gamearc_core::fs::{FileError, ReplacedLink};
use gamearc_core::text::printable;
use gamearc_core::text::wording::{and_more, counted};

use self::helpers::lack_of;
use crate::console::disc::PatchWarning;
use crate::console::sound::SoundWarning;
use crate::error::Error;
use crate::game::hazards::Hazard;
use crate::game::tables::TableWarning;
use crate::kind::Kind;

/// Something that did not stop an operation, but that the user should be told.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// A warning, with the nested item that it is about.
    #[error("{path}: {cause}", path = printable(path))]
    #[non_exhaustive]
    InItem {
        /// The item, such as `FDAT.T/48/7/3`.
        path: String,
        /// The warning.
        cause: Box<Warning>,
    },
    /// The first of several warnings in a report that have one cause, such as missing textures.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The first warning.
        first: Box<Warning>,
        /// How many there are, the first included.
        count: usize,
    },
    /// A T archive's table takes more than one sector.
    #[error(
        "{slots} slots need more than one header sector, but King's Field II reads only the \
         first, which has room for 1022"
    )]
    #[non_exhaustive]
    LongTable {
        /// The number of slots.
        slots: usize,
    },
    /// An entry is larger than the fixed buffer that the game reads it into.
    #[error(
        "slot {slot} has {len} bytes, but the game reads it into a buffer of {buffer}; make it \
         smaller"
    )]
    #[non_exhaustive]
    OutgrowsBuffer {
        /// The slot.
        slot: usize,
        /// The entry's length, with padding.
        len: usize,
        /// The buffer's length.
        buffer: usize,
    },
    /// A member of an entry is larger than the fixed buffer that the game copies it into.
    #[error(
        "member {member} of slot {slot} has {len} bytes, but the game copies it into a buffer of \
         {buffer}; make it smaller"
    )]
    #[non_exhaustive]
    MemberOutgrowsBuffer {
        /// The slot.
        slot: usize,
        /// The member of the MIX in it.
        member: usize,
        /// The member's length.
        len: usize,
        /// The buffer's length.
        buffer: usize,
    },
    /// An entry takes more sectors than before, and may be too large for the game's memory.
    #[error("slot {slot} grew from {old} to {new} bytes; check that the game still loads it")]
    #[non_exhaustive]
    Grew {
        /// The slot.
        slot: usize,
        /// The old length, with padding.
        old: usize,
        /// The new length, with padding.
        new: usize,
    },
    /// An entry was replaced by one in another format, or by a damaged one.
    #[error("slot {slot} held {old} data and now holds {new} data, which the game will not expect")]
    #[non_exhaustive]
    KindChanged {
        /// The slot.
        slot: usize,
        /// What it held.
        old: Kind,
        /// What it holds.
        new: Kind,
    },
    /// An entry other than a sound body (VB) was stored without a valid checksum, as the caller
    /// asked.
    #[error("slot {slot} was stored without a valid checksum, so King's Field II will hang")]
    #[non_exhaustive]
    StoredUnchecked {
        /// The slot.
        slot: usize,
    },
    /// No entry of a T archive ends in a checksum.
    #[error(
        "no entry has a checksum; other games in the series may not need them, but King's Field \
         II hangs without them"
    )]
    NoChecksums,
    /// Another tool has written a checksum into a sound body.
    #[error("the sound body in slot {slot} ends in a checksum, which may have overwritten sound")]
    #[non_exhaustive]
    StampedSoundBody {
        /// The slot.
        slot: usize,
    },
    /// An intact entry starts like a known format, or is in a slot for one, but cannot be read in
    /// that format.
    #[error("slot {slot} cannot be read: {cause}")]
    #[non_exhaustive]
    Unreadable {
        /// The slot.
        slot: usize,
        /// The reason.
        cause: Box<Error>,
    },
    /// Bytes follow the last slot or member. An edit preserves them.
    #[error("the last entry is followed by {} of unknown data", counted(*len, "byte"))]
    #[non_exhaustive]
    TrailingBytes {
        /// How many there are.
        len: usize,
    },
    /// A member of a MIX does not start on a multiple of 4.
    #[error(
        "member {index} does not start on a multiple of 4 bytes, which the game requires; pad the \
         member before it"
    )]
    #[non_exhaustive]
    Unaligned {
        /// The member.
        index: usize,
    },
    /// An edit has moved a member of a sizeless MIX, and so those after it.
    #[error(
        "member {index} moved from offset {old} to {new}, but its offset is hard-coded in the \
         game"
    )]
    #[non_exhaustive]
    MemberMoved {
        /// The first member that moved.
        index: usize,
        /// Where it was.
        old: usize,
        /// Where it is.
        new: usize,
    },
    /// A MIX was written whose members cannot all be told apart again.
    #[error(
        "member {index} will be read back differently, because this kind of MIX does not record \
         where it ends"
    )]
    #[non_exhaustive]
    SplitsDifferently {
        /// The first such member.
        index: usize,
    },
    /// A picture had more colours than its palette holds.
    #[error("the picture's {found} colours were reduced to fit a palette of {limit}")]
    #[non_exhaustive]
    ColoursReduced {
        /// The picture's colours, transparency included.
        found: usize,
        /// The palette's entries.
        limit: usize,
    },
    /// A new picture has alpha values that its place cannot store. A pixel is either transparent or
    /// opaque, and at 24 bits or without a palette it is always opaque.
    #[error(
        "the picture's alpha values cannot be stored exactly: {} became fully transparent and \
         {to_opaque} fully opaque",
        counted(*to_transparent, "pixel")
    )]
    #[non_exhaustive]
    AlphaRounded {
        /// The partly transparent pixels that became transparent.
        to_transparent: usize,
        /// The partly or fully transparent pixels that became opaque.
        to_opaque: usize,
    },
    /// A picture with transparent pixels was replaced by one without any.
    #[error(
        "the old picture had {} and the new one has none; to keep the transparency, save the PNG \
         with its alpha channel",
        counted(*count, "transparent pixel")
    )]
    #[non_exhaustive]
    TransparencyLost {
        /// The old picture's transparent pixels.
        count: usize,
    },
    /// A picture of indices without a palette was given colours.
    #[error("the picture has no palette, so {} became grey", counted(*count, "coloured pixel"))]
    #[non_exhaustive]
    StoredAsGrey {
        /// The pixels whose red, green and blue differ.
        count: usize,
    },
    /// A picture had more new colours than there are entries to spare in a palette that it shares.
    #[error(
        "the picture needs {}, but other pictures use all but {free} of its palette's entries, so \
         the nearest colours were used",
        counted(*new, "new colour")
    )]
    #[non_exhaustive]
    SharedPalette {
        /// The picture's colours that are in no entry that the other pictures use.
        new: usize,
        /// The entries that they do not use.
        free: usize,
    },
    /// New pixels and colours were stored in a picture that is also drawn with other palettes.
    #[error(
        "the picture is also drawn with {}; check how it looks there",
        counted(*count, "other palette")
    )]
    #[non_exhaustive]
    OtherPalettes {
        /// How many there are.
        count: usize,
    },
    /// A different picture uses some of the video memory that a replacement changed. It still
    /// decodes as it did.
    #[error(
        "picture {other} shares video memory with the new picture or its palette, and keeps its \
         own pixels and colours{}",
        if *hides_edit { "; it comes later, so loading both hides the edit" } else { "" }
    )]
    #[non_exhaustive]
    SharedVram {
        /// The other picture: its number in the RTIM, or its member number in the MIX.
        other: usize,
        /// Whether it is loaded later, with other contents.
        hides_edit: bool,
    },
    /// A model has packets besides the eight forms that the game's loader knows.
    #[error(
        "the model has {} that the game cannot draw; it draws only lit polygons with one colour \
         or a texture",
        counted(*count, "packet")
    )]
    #[non_exhaustive]
    ForeignPackets {
        /// How many there are.
        count: usize,
    },
    /// The frames of an animation do not fill its time exactly.
    #[error("the durations of animation {animation} add up to {total}, not 4096")]
    #[non_exhaustive]
    UnevenDurations {
        /// The animation.
        animation: usize,
        /// The sum of its durations.
        total: u64,
    },
    /// A record in a table's file has a `name` that is not the label of its old or new values.
    #[error(
        "the name of record {first} does not match its values{}; names in this file are only \
         labels, and do not change the game",
        and_more(*count)
    )]
    #[non_exhaustive]
    LabelIgnored {
        /// The index of the first such record.
        first: usize,
        /// How many there are.
        count: usize,
    },
    /// Packets were left out of an export.
    #[error(
        "the export omits {} with an unknown form or a missing vertex",
        counted(*count, "packet")
    )]
    #[non_exhaustive]
    SkippedPackets {
        /// How many there are.
        count: usize,
    },
    /// Polygons were exported without their textures.
    #[error(
        "the export has {} without a texture, because {}",
        counted(*count, "polygon"),
        if archives.is_empty() {
            "the textures were not found; specify a texture file".to_owned()
        } else {
            lack_of(&archives.join(" or "))
        }
    )]
    #[non_exhaustive]
    MissingTextures {
        /// How many there are.
        count: usize,
        /// The game's archives of textures, such as `RTIM.T`, that an export looked for in vain.
        archives: Vec<&'static str>,
    },
    /// An area was exported without the archive that has its tile set, or its other models.
    #[error(
        "the area has {} without a mesh, because {}",
        counted(*count, "node"),
        lack_of(archive)
    )]
    #[non_exhaustive]
    MissingArchive {
        /// `RTMD.T` or `MO.T`.
        archive: &'static str,
        /// The nodes that would show its models.
        count: usize,
    },
    /// An area shows models that their archive lacks, or that cannot be read.
    #[error(
        "the area has {} without a mesh, because {archive} has no readable model for {first}; if \
         that file is damaged or edited, restore it from the disc",
        counted(*count, "node"),
        first = printable(first)
    )]
    #[non_exhaustive]
    MissingModels {
        /// `RTMD.T`, `MO.T` or `FDAT.T`.
        archive: &'static str,
        /// The nodes that would show them.
        count: usize,
        /// The first of the models, such as `shape 200`.
        first: String,
    },
    /// Things are placed in cells beyond the 80 by 80 of their area.
    #[error(
        "{first} is outside the grid and was given elevation 0{}; keep cell_x and cell_z below 80",
        and_more(*count),
        first = printable(first)
    )]
    #[non_exhaustive]
    OutsideGrid {
        /// How many there are.
        count: usize,
        /// The name of the first one's node.
        first: String,
    },
    /// An area that the game never loads was left out of an export.
    #[error(
        "area {area} was skipped, because the game never loads it and no tile set fits it; to \
         export it anyway, choose a tile set for it"
    )]
    #[non_exhaustive]
    LeftoverArea {
        /// Its number.
        area: usize,
    },
    /// Nothing says which textures a model uses, so they were chosen by their place in video
    /// memory.
    #[error(
        "textures were guessed: {path} fills the video memory that the model reads",
        path = printable(path)
    )]
    #[non_exhaustive]
    GuessedTextures {
        /// The item that was chosen.
        path: String,
    },
    /// A file in a folder or on a disc is compressed or wrapped, so nothing in it was exported.
    /// This says what it is, and what to do.
    #[error("nothing was exported from this file, because it is {0}")]
    Foreign(&'static str),
    /// A sound was changed in a conversion or a replacement, or something that it needs is missing.
    #[error(transparent)]
    Sound(SoundWarning),
    /// A TIM has no pixels, or is of mixed depth.
    #[error("the TIM holds only palettes or data of mixed depth, so there is no picture to export")]
    NoPicture,
    /// A picture has more palettes than are exported.
    #[error("only the first {exported} of {count} palettes were exported")]
    #[non_exhaustive]
    SkippedPalettes {
        /// The palettes that it has.
        count: usize,
        /// The palettes that were exported.
        exported: usize,
    },
    /// No file has exactly the path that a cue sheet states, so a likely one was read.
    #[error(
        "the cue sheet names \"{name}\"{}; using {} instead",
        if *is_legacy { " in a legacy code page" } else { "" },
        printable(image.display()),
        name = printable(name)
    )]
    #[non_exhaustive]
    GuessedImage {
        /// The name in the sheet.
        name: String,
        /// Whether the name is not UTF-8, so that `name` shows only its ASCII.
        is_legacy: bool,
        /// The file that was read.
        image: PathBuf,
    },
    /// A file of a disc only points into an audio track.
    #[error("the file only points to a CD audio track, and has no data of its own")]
    AudioTrack,
    /// Raw sectors have only zeros for their EDC and ECC.
    #[error(
        "the image has {} without EDC and ECC; an emulator may accept that, but a real drive will \
         not",
        counted(*count, "sector")
    )]
    #[non_exhaustive]
    SectorsWithoutCodes {
        /// How many there are.
        count: usize,
    },
    /// Raw sectors that nothing on the disc points to are damaged, as on some pressed discs.
    #[error("sector {sector}, which is not part of any file, is damaged{}", and_more(*count))]
    #[non_exhaustive]
    DamagedSpareSectors {
        /// The first of them.
        sector: u64,
        /// How many there are.
        count: usize,
    },
    /// A file of a disc has outgrown its sectors, or shared them, and is now at the disc's end.
    #[error(
        "the file moved from sector {old} to {new}, at the end of the disc; King's Field II finds \
         files by name, but a program that uses sector numbers will not find it"
    )]
    #[non_exhaustive]
    FileMoved {
        /// Its former first sector.
        old: u64,
        /// Its first sector now.
        new: u64,
    },
    /// A disc has grown beyond 74 minutes.
    #[error("the disc now has {sectors} sectors, but a 74-minute CD holds only 333000")]
    #[non_exhaustive]
    LongDisc {
        /// Its length in sectors.
        sectors: u64,
    },
    /// A further list of a disc's files, such as Joliet's, could not follow an edit.
    #[error("the disc's Joliet directory was not updated, and may still show the old file")]
    StaleSecondListing,
    /// An exported file was edited, and is a model or music, or has no place in this game.
    #[error(
        "this edit was not imported; only pictures, samples and tables that exist in this game \
         can be imported"
    )]
    EditNotImported,
    /// A picture, sound or table in an export's folder has a name that the export does not give.
    #[error(
        "this file was not imported, because the export has no file with this name; save it over \
         the .png, .wav or .json file that it should replace"
    )]
    Misnamed,
    /// An edited picture is stored as the same pixels as before.
    #[error(
        "the edit has no effect, because the nearest colours that the game can store are the old \
         ones"
    )]
    EditHasNoEffect,
    /// Two edited files are the same picture, as copies or through different palettes.
    #[error(
        "another edited file shares this picture's pixels or palette and has changed them; edit \
         only one of the two"
    )]
    Overridden,
    /// An edited file replaced something that was no longer as it had been exported.
    #[error("this item had changed in the game since the export, and that change was overwritten")]
    ChangedSinceExport,
    /// A part of the game could not be read, so nothing was imported into it.
    #[error("skipped a part of the game that cannot be read: {cause}")]
    #[non_exhaustive]
    NotSearched {
        /// The part and the reason.
        cause: Box<Error>,
    },
    /// The record in an export's folder could not be read or written.
    #[error(
        "{0}; without this record, an import treats every file that differs from the game as an \
         edit"
    )]
    NoRecord(FileError),
    /// A patch was written for a disc that an earlier import has changed.
    #[error(
        "the patch applies to the disc as it is now, and does not include earlier imports; to \
         make a patch that others can apply, import into {}",
        printable(backup.display())
    )]
    #[non_exhaustive]
    PatchForEditedDisc {
        /// The original image.
        backup: PathBuf,
    },
    /// A patch replaced bytes that differ from its undo data.
    #[error(
        "the image differs in {} from the one that the patch was made for; another patch may have \
         been applied to it",
        counted(*count, "place")
    )]
    #[non_exhaustive]
    UnexpectedBytes {
        /// The patch's records that found other bytes.
        count: usize,
    },
    /// A patch was applied, but may not suit the image.
    #[error(transparent)]
    Patch(PatchWarning),
    /// An edit of one of the game's tables or texts may not work as intended.
    #[error(transparent)]
    Table(TableWarning),
    /// A new file for a disc may stop the game.
    #[error(transparent)]
    Hazard(Hazard),
    /// The text and shops of a `GAME.EXE` were left out of an export.
    #[error("no text or shops were exported from {cause}")]
    #[non_exhaustive]
    NotExported {
        /// The file and the reason.
        cause: Box<Error>,
    },
    /// `OP.D` was edited, and the `OPU.D` beside it was not.
    #[error("the US release takes its title screen from OPU.D, so make the edit there too")]
    UnusedTitleScreen,
    /// A file was saved in place of a symbolic link.
    #[error("{0}")]
    ReplacedLink(ReplacedLink),
}
