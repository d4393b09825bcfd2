//! The crate's errors.

mod helpers;

use std::path::PathBuf;

use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::FileError;
use gamearc_core::text::wording::{and_more, counted};
use gamearc_core::text::{TextError, printable};
use gamearc_core::{Cancelled, ImageError};

use self::helpers::one_to_a_line;
pub(crate) use self::helpers::{check_index, count_u16, count_u32};
use crate::console::picture::Rect;
use crate::console::sound::SoundError;
use crate::game::tables::TableError;
use crate::kind::Kind;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be read or written. The text of each is complete without its `source()`.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to read or write a file.
    #[error(transparent)]
    File(#[from] FileError),
    /// The data is cut short, or an offset or count in it is wrong.
    #[error("the data is truncated or damaged: {0}")]
    OutOfBounds(OutOfBounds),
    /// A picture is over the size limit, or a PNG is invalid.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// The encoding of a cue sheet or JSON file is broken.
    #[error(transparent)]
    Text(#[from] TextError),
    /// The job was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An error, with the file that has it.
    #[error("{}: {cause}", printable(path.display()))]
    #[non_exhaustive]
    InFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// An error, with the nested item that has it.
    #[error("{path}: {cause}", path = printable(path))]
    #[non_exhaustive]
    InItem {
        /// The item, such as `FDAT.T/48/7/3`.
        path: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// The first of several faults in a report that have one cause, such as a full disk.
    #[error("{first}{}", and_more(*count))]
    #[non_exhaustive]
    Repeated {
        /// The first fault.
        first: Box<Error>,
        /// How many there are, the first included.
        count: usize,
    },
    /// The data is in none of this crate's formats.
    #[error("not a King's Field II archive, picture, model or disc image")]
    Unrecognised,
    /// The file is in another format, such as zip, CHD or xdelta. This says which, and what to do.
    #[error("it is {0}")]
    Foreign(&'static str),
    /// The data does not start as the format that was asked for.
    #[error("not in the {expected} format: it starts with the word {found:#010x}")]
    #[non_exhaustive]
    WrongFormat {
        /// The format that was asked for.
        expected: Kind,
        /// The first word.
        found: u32,
    },
    /// A field holds a value that the format does not allow.
    #[error("{what} at offset {offset} is {found}, but must be {expected}")]
    #[non_exhaustive]
    InvalidField {
        /// The field.
        what: &'static str,
        /// Where it is, in bytes.
        offset: u64,
        /// Its value.
        found: u64,
        /// The values that it may have.
        expected: &'static str,
    },
    /// A slot of a T archive ends before it starts.
    #[error(
        "the T archive's table is damaged: slot {slot} starts at sector {start} and ends at \
         sector {end}"
    )]
    #[non_exhaustive]
    BackwardSlot {
        /// The slot.
        slot: usize,
        /// Its first sector.
        start: u16,
        /// The first sector of the next.
        end: u16,
    },
    /// An entry of a T archive does not end in its checksum.
    #[error(
        "slot {slot} has the checksum {stored:#010x} instead of {computed:#010x}, which hangs the \
         game; restore the entry, or store it again to recompute its checksum"
    )]
    #[non_exhaustive]
    WrongChecksum {
        /// The slot.
        slot: usize,
        /// The entry's last word.
        stored: u32,
        /// What that word should be.
        computed: u32,
    },
    /// Bytes that were to be stored as a whole T entry are not whole sectors.
    #[error(
        "slot {slot}: the length {len} is not a multiple of the sector size, 2048; store the data \
         as a payload to have it padded"
    )]
    #[non_exhaustive]
    PartialSector {
        /// The slot.
        slot: usize,
        /// The length of the bytes.
        len: usize,
    },
    /// A count is beyond what the format can hold, or beyond a limit.
    #[error("too many {what}: {found}, but the limit is {limit}")]
    #[non_exhaustive]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// The count.
        found: u64,
        /// The largest count allowed.
        limit: u64,
    },
    /// A length differs from the one that the data states or implies.
    #[error("{what} is {found}, but must be {expected}")]
    #[non_exhaustive]
    WrongLength {
        /// The length in question.
        what: &'static str,
        /// What it must be.
        expected: u64,
        /// What it is.
        found: u64,
    },
    /// An index, from the caller or from a file, is past the end of its list.
    #[error("there is no {what} {index}: the count is {count}, and numbers start at 0")]
    #[non_exhaustive]
    NoSuch {
        /// What the list holds.
        what: &'static str,
        /// The index.
        index: usize,
        /// The length of the list.
        count: usize,
    },
    /// Offsets lead to the same bytes so often that following them would take work out of all
    /// proportion.
    #[error("{what} overlap or loop far more than in any real file")]
    #[non_exhaustive]
    Overlapping {
        /// The structures that overlap.
        what: &'static str,
    },
    /// A TMD has its FIXP flag set.
    #[error(
        "the TMD is a dump of console memory (FIXP is set): it holds RAM addresses where a file \
         has offsets"
    )]
    RamAddresses,
    /// An RTIM's header is empty, or its two copies differ.
    #[error(
        "the RTIM has neither a rectangle nor its terminator at offset {offset}, which hangs the \
         game"
    )]
    #[non_exhaustive]
    BrokenRtim {
        /// Where one was due, in bytes.
        offset: usize,
    },
    /// A rectangle of an RTIM is empty, or is outside video memory.
    #[error("the rectangle of {rect} is empty or outside the 1024 x 512 halfwords of video memory")]
    #[non_exhaustive]
    OutsideVram {
        /// The rectangle.
        rect: Rect,
    },
    /// A TIM of mixed depth was to be decoded or painted.
    #[error(
        "a TIM of mixed depth is not a single picture; load it into a `Vram` and read textures \
         from that"
    )]
    MixedDepth,
    /// A new picture does not have the size of its place.
    #[error(
        "the picture is {} x {}, but must be {} x {}; resize it",
        found[0], found[1], expected[0], expected[1]
    )]
    #[non_exhaustive]
    WrongSize {
        /// The width and height of the place.
        expected: [u32; 2],
        /// The width and height of the picture.
        found: [u32; 2],
    },
    /// A picture does not fit its palette, and cannot be reduced to it.
    #[error(
        "the picture has {found} colours, but its palette holds {limit}; use fewer, or enable the \
         cargo feature `quantize` (`kf2-quantize` in the gamearc crate)"
    )]
    #[non_exhaustive]
    TooManyColours {
        /// The picture's colours, transparency included.
        found: usize,
        /// The palette's entries.
        limit: usize,
    },
    /// A picture's new colours do not fit beside those of the other pictures that use its palette,
    /// and cannot be reduced. Transparency is never replaced by a colour.
    #[error(
        "the picture needs {}, counting transparency, but other pictures use all but {free} of \
         its palette's entries; use the colours that the palette already has",
        counted(*new, "new colour")
    )]
    #[non_exhaustive]
    SharedPalette {
        /// The picture's colours that are in no entry that the other pictures use.
        new: usize,
        /// The entries that they do not use.
        free: usize,
    },
    /// A morph target puts a vertex at the x that marks a skip.
    #[error("vertex {vertex} of a target has an x of -32768, which an MO cannot store; use -32767")]
    #[non_exhaustive]
    UnstorableVertex {
        /// The vertex.
        vertex: usize,
    },
    /// A packet has no place in Shadow Tower's variant of TMD.
    #[error("Shadow Tower's TMD cannot hold a packet of mode {mode:#04x} with flag {flag:#04x}")]
    #[non_exhaustive]
    UnstorablePacket {
        /// The packet's mode.
        mode: u8,
        /// The packet's flag.
        flag: u8,
    },
    /// The slot of `FDAT.T` that should hold a table or an area is empty, or past the last.
    #[error("the archive has nothing in slot {slot}")]
    #[non_exhaustive]
    EmptySlot {
        /// The slot.
        slot: usize,
    },
    /// A member of `FDAT.T` does not have the length of the table that belongs there.
    #[error(
        "member {member} of slot {slot} has {found} bytes, but its table has {expected} in the US \
         release of King's Field II"
    )]
    #[non_exhaustive]
    TableLength {
        /// The slot.
        slot: usize,
        /// The member of the MIX in it.
        member: usize,
        /// The table's length.
        expected: usize,
        /// The member's length, which is 0 if there is none.
        found: usize,
    },
    /// A file's name is not that of any table.
    #[error(
        "no table has this name; keep the exported names, such as weapons.json or \
         area0-objects.json"
    )]
    UnknownTable,
    /// A table's file is not JSON.
    #[error("not valid JSON: {message}", message = printable(message))]
    #[non_exhaustive]
    JsonSyntax {
        /// The line, from 1.
        line: usize,
        /// What the parser met, with the line and column.
        message: String,
    },
    /// A field in a table's file is missing or repeated, or its value does not fit.
    #[error(
        "{field} is {found}, but must be {expected}",
        field = printable(field),
        found = printable(found),
        expected = printable(expected)
    )]
    #[non_exhaustive]
    WrongValue {
        /// Its path within the record, such as `attack.fire`.
        field: String,
        /// What the file has.
        found: String,
        /// What it may have.
        expected: String,
    },
    /// A table's file has a key that is not a field of its record.
    #[error(
        "there is no field {field}; the fields are {}",
        known.join(", "),
        field = printable(field)
    )]
    #[non_exhaustive]
    UnknownField {
        /// Its path within the record, in quotes.
        field: String,
        /// The keys that belong there.
        known: Vec<&'static str>,
    },
    /// A line of a cue sheet cannot be understood.
    #[error("line {line} of the cue sheet: expected {expected}")]
    #[non_exhaustive]
    CueSyntax {
        /// The line, from 1.
        line: usize,
        /// What should be there.
        expected: &'static str,
    },
    /// A cue sheet lists only audio, or nothing.
    #[error("the cue sheet has no data track")]
    NoDataTrack,
    /// The image that a cue sheet names cannot be found.
    #[error(
        "the cue sheet names the file \"{name}\"{}",
        if *is_legacy {
            " in a legacy code page, and no single file fits that; save the sheet as UTF-8"
        } else {
            ", which is neither there nor beside the sheet; move it or correct the FILE line"
        },
        name = printable(name)
    )]
    #[non_exhaustive]
    MissingImage {
        /// The name in the sheet.
        name: String,
        /// Whether the name is not UTF-8, so that `name` shows only its ASCII.
        is_legacy: bool,
    },
    /// A disc image has no volume descriptor at any known sector size.
    #[error(
        "no ISO 9660 file system at sector 16: the image is truncated, compressed, or not a data \
         track"
    )]
    NoFileSystem,
    /// A file or folder of a disc alternates with gaps, by ISO 9660's interleaved mode.
    #[error(
        "the file is interleaved with gaps of {}, which gamearc cannot read",
        counted(usize::from(*gap), "sector")
    )]
    #[non_exhaustive]
    Interleaved {
        /// The sectors between one run of the file and the next.
        gap: u8,
    },
    /// The directory record of a disc's file promises a further extent, and none follows.
    #[error("the file is incomplete: the directory record of its last extent is missing")]
    MissingExtent,
    /// A file of a disc only points into an audio track.
    #[error("the file only points to a CD audio track, which is not part of the data track")]
    AudioTrack,
    /// Raw sectors of a file or folder have a wrong sync pattern, address, EDC or ECC.
    #[error(
        "sector {sector} has a wrong {what}{}; the image is damaged, or was edited without \
         updating its error codes",
        and_more(*count)
    )]
    #[non_exhaustive]
    DamagedSectors {
        /// The first of them.
        sector: u64,
        /// What is wrong with that one.
        what: &'static str,
        /// How many there are.
        count: usize,
    },
    /// A disc has no file at this path.
    #[error(
        "the disc has no file {}, and files can only be replaced, not added or renamed",
        printable(.0)
    )]
    NotOnDisc(String),
    /// A file of a disc that was to be replaced has Form 2 or real-time sectors.
    #[error(
        "the file is a movie or sound stream, and would not play if it were stored as plain data"
    )]
    StreamedFile,
    /// A file of a disc that was to be replaced is stored in several extents.
    #[error("the file is stored in several extents, which gamearc cannot write")]
    SeveralExtents,
    /// An edit would change a directory that is in a disc's first 16 sectors.
    #[error(
        "the file's directory is in sectors 0 to 15, which hold the licence data and must not \
         change"
    )]
    InLicenceArea,
    /// A file has to move to the end of a data track that other tracks follow.
    #[error(
        "the file would have to move to the end of the data track, which would shift the tracks \
         that follow; keep it within {room} bytes"
    )]
    #[non_exhaustive]
    FurtherTracks {
        /// The bytes that fit where it is.
        room: u64,
    },
    /// A file has to move to the end of an image with sectors of 2448 bytes.
    #[error(
        "the file would have to move to the end of the disc, and gamearc cannot generate \
         subchannel data; convert the image to 2352-byte sectors"
    )]
    SubchannelData,
    /// An edit or a patch would make the image of a CloneCD dump longer.
    #[error(
        "the image cannot grow, because the CloneCD file {} depends on its length; use a copy of \
         the image under another name, with a cue sheet for one MODE2/2352 track",
        printable(companion.display())
    )]
    #[non_exhaustive]
    CloneCdGrowth {
        /// The dump's `.ccd` or `.sub` file.
        companion: PathBuf,
    },
    /// Another program changed a file between its opening and its replacement.
    #[error("another program changed the file after it was opened; try again")]
    ChangedMeanwhile,
    /// A patch does not have the signature of any version of PPF.
    #[error("not a PPF patch: it does not start with PPF10, PPF20 or PPF30")]
    NotPpf,
    /// A patch's check block differs from the image, or it writes far past the image's end.
    #[error("the patch is for another release or kind of image, or the image is already patched")]
    PatchForOtherImage,
    /// The offsets of a patch without a check block do not fit the image's sector size.
    #[error(
        "the patch is for {}; apply it to that kind of image",
        if *needs_raw { "a .bin with 2352-byte sectors" } else { "an .iso with 2048-byte sectors" }
    )]
    #[non_exhaustive]
    PatchForOtherSectors {
        /// Whether the patch is for sectors of 2352 bytes. The image is of the other kind.
        needs_raw: bool,
    },
    /// A patch that was to be undone does not have the old bytes.
    #[error("the patch has no undo data; go back to a copy of the original image")]
    NoUndoData,
    /// A patch was asked for, and the game is a folder or a single file.
    #[error("a PPF patch can only be written for a disc; use its .cue, .bin or .iso file")]
    PatchNeedsDisc,
    /// A patch was to be written over a file that is not a patch.
    #[error("this file exists and is not a PPF patch; choose another name for the patch")]
    PatchWouldOverwrite,
    /// No file of a folder has the name of a picture, sample or table that the game's export has.
    #[error(
        "the folder has no picture, sample or table that was exported from {}; use the export's \
         top folder, and the same game file name as for the export",
        printable(game.display())
    )]
    #[non_exhaustive]
    NotAnExport {
        /// What the folder was to be imported into.
        game: PathBuf,
    },
    /// An import has refused several files, each for a reason of its own.
    #[error("{} files cannot be imported:{}", .0.len(), one_to_a_line(.0))]
    Several(Vec<Error>),
    /// An item is not of the kind that an edit needs.
    #[error("it holds {found} data, but must be {expected}")]
    #[non_exhaustive]
    WrongKind {
        /// What the edit needs, and perhaps how to get there.
        expected: &'static str,
        /// What the item is.
        found: Kind,
    },
    /// An item has several pictures or palettes, and nothing says which is to be replaced.
    #[error(
        "the item has {count} {what}s, and the PNG's name does not show which to replace; specify \
         the {what}'s number, counting from 0"
    )]
    #[non_exhaustive]
    NumberNeeded {
        /// `picture` for an RTIM, and `palette` for a TIM.
        what: &'static str,
        /// How many it has.
        count: usize,
    },
    /// A sound cannot be read or replaced.
    #[error(transparent)]
    Sound(SoundError),
    /// An edit of one of the game's tables or texts cannot be stored.
    #[error(transparent)]
    Table(TableError),
    /// A file that was given for its textures has none.
    #[error("the file has no TIM or RTIM to take textures from")]
    NoPictures,
}
