//! One entry in a form that a viewer can show.

use gamearc_core::{Image, ImageLimit};
use gamearc_media::Decoded;

use crate::console::picture::{Depth, Picture, Tim};
use crate::console::sound::{Bank, Vag};
use crate::convert::sound::effects;
use crate::error::Result;
use crate::game::nesting::Nesting;
use crate::game::role::{Purpose, Role};
use crate::game::rtim::Rtim;
use crate::game::walk::node::Node;
use crate::kind::Kind;

/// A TIM is shown in further palettes only up to this total, because each takes 32 bytes of the
/// file and gives a whole picture.
const MOST_PIXELS_IN_ALL_PALETTES: usize = 1 << 22;

/// An entry, with what its container knows.
pub(super) struct Leaf<'a> {
    pub node: Node<'a>,
    pub index: usize,
    /// Gives another entry of the same container.
    pub neighbour: &'a dyn Fn(usize) -> Option<Node<'a>>,
    pub nesting: &'a Nesting,
    /// The bytes of its container, if that is a MIX.
    #[cfg_attr(
        not(feature = "json"),
        expect(dead_code, reason = "only tables and models look at their MIX")
    )]
    pub mix: &'a [u8],
}

impl Leaf<'_> {
    pub fn decode(&self) -> Result<Decoded> {
        let bytes = self.node.payload;
        // Data is damaged only if it starts like a format, and not if its slot just calls for one.
        let without_role = Node {
            role: None,
            ..self.node
        };
        without_role.check()?;
        match self.node.kind {
            Kind::Tim => in_each_palette(Tim::parse(bytes)?.picture()),
            Kind::Rtim => {
                let rtim = Rtim::parse(bytes)?;
                let images: Result<_> = rtim.pictures().map(Picture::to_image).collect();
                Ok(Decoded::Images(images?))
            }
            Kind::Vag => {
                let vag = Vag::parse(bytes)?;
                Ok(Decoded::Sounds(vec![vag.sample().decode(vag.rate())?]))
            }
            Kind::Vh => self.bank(Some(self.node), (self.neighbour)(self.index + 1)),
            Kind::Vb => {
                let header = self.index.checked_sub(1).and_then(self.neighbour);
                self.bank(header, Some(self.node))
            }
            #[cfg(feature = "gltf")]
            Kind::Tmd | Kind::Rtmd | Kind::Mo => self.model(),
            Kind::Raw | Kind::Cue => {
                #[cfg(feature = "json")]
                if let Some(json) = self.tables() {
                    return Ok(Decoded::Json(json));
                }
                Ok(Decoded::text_or_bytes(bytes))
            }
            _ => Ok(Decoded::Bytes),
        }
    }

    /// The samples of a bank, at the rates that an export gives them.
    fn bank(&self, header: Option<Node<'_>>, body: Option<Node<'_>>) -> Result<Decoded> {
        let (Some(header), Some(body)) = (header, body) else {
            return Ok(Decoded::Bytes);
        };
        if (header.kind, body.kind) != (Kind::Vh, Kind::Vb) {
            return Ok(Decoded::Bytes);
        }
        let bank = Bank::from_parts(header.payload, body.payload)?;
        let mut effects = Vec::new();
        if let Some(Role(Purpose::SoundHeader(number))) = header.role
            && effects::has_effects(number)
            && let Some(table) = self.nesting.fdat.as_deref().and_then(effects::read)
        {
            effects = effects::of_bank(&table, number);
        }

        let mut sounds = Vec::new();
        for number in 1..=bank.sample_count() {
            let rate = match effects::first_playing(&effects, bank, number) {
                Some((tone, note)) => tone.rate(note),
                None => bank.rate(number),
            };
            let sample = bank.sample(number)?;
            if sample.frames() > 0 {
                sounds.push(sample.decode(rate)?);
            }
        }
        Ok(Decoded::Sounds(sounds))
    }

    /// The JSON of a table of `FDAT.T`, or an object with each table of `GAME.EXE`.
    #[cfg(feature = "json")]
    fn tables(&self) -> Option<String> {
        use crate::convert::json::{ExecutableTable, Table, write};
        use crate::game::executable::{Executable, is_program};

        if !is_program(self.node.payload) {
            return Table::member_to_json(self.nesting.role?, self.mix, self.index);
        }
        let executable = Executable::parse(self.node.payload).ok()?;
        let entry_of = |table: ExecutableTable| {
            write::entry(&table.to_string(), table.to_json(&executable).trim_end())
        };
        let entries: Vec<_> = ExecutableTable::all().map(entry_of).collect();
        Some(format!("{{\n{}\n}}\n", entries.join(",\n")))
    }

    /// A model with the game's textures, as far as they are at hand, or else those of its MIX.
    #[cfg(feature = "gltf")]
    fn model(&self) -> Result<Decoded> {
        use crate::convert::gltf::Options;
        use crate::convert::textures::Library;
        use crate::game::mo::Mo;
        use crate::game::walk::ItemPath;
        use crate::game::walk::files::SourceFile;

        let sibling = |name: &str| match name {
            "FDAT.T" => self.nesting.fdat.as_deref().map(<[u8]>::to_vec),
            _ => self.nesting.rtim.as_deref().map(<[u8]>::to_vec),
        };
        let file = SourceFile {
            path: ItemPath::of_file(Vec::new()),
            bytes: self.mix,
            sibling: &sibling,
        };
        let model = Mo::parse_as(self.node.kind, self.node.payload)?;
        let library = Library::of(&file, &[]);
        let (vram, _guesses) = library.vram_for(model.tmd(), self.node.role);
        let (glb, _losses) = model.to_glb(&Options::new().textures(&vram))?;
        Ok(Decoded::Glb(glb))
    }
}

fn in_each_palette(picture: Picture<'_>) -> Result<Decoded> {
    let pixels = picture.width() as usize * picture.height() as usize;
    if pixels == 0 || picture.depth() == Depth::Mixed {
        return Ok(Decoded::Bytes);
    }
    let most = MOST_PIXELS_IN_ALL_PALETTES / pixels;
    let count = picture.palette_count().min(most).max(1);
    let in_palette = |palette| picture.to_image_with(palette, ImageLimit::default());
    let images: Result<Vec<Image>> = (0..count).map(in_palette).collect();
    Ok(Decoded::Images(images?))
}
