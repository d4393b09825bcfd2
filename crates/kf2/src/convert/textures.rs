//! Filling video memory for a model, which never names a texture file.

use std::borrow::Cow;

use crate::console::picture::{Block, Rect, Tim, Vram};
use crate::console::tmd::{Packet, Tmd};
use crate::convert::gltf::probe::Probe;
use crate::game::catalogue::{COMMON_TEXTURES, Catalogue, SEQUEL_TEXTURES};
use crate::game::role::{Purpose, Role};
use crate::game::rtim::Rtim;
use crate::game::t;
use crate::game::walk::files::SourceFile;
use crate::game::walk::nested::walk_file;
use crate::kind::Kind;
use crate::warning::Warning;

/// Bounds on the search for a model's textures, far above the game's needs.
const MOST_CANDIDATE_BLOCKS: usize = 1 << 15;
const MOST_GUESSES: usize = 8;
/// How many of a model's missing textures the candidates are judged on: one for each bit of a mask.
const MOST_PROBES: usize = u64::BITS as usize;

/// What loading a TIM or RTIM copies into video memory. Anything else, or a damaged file, has none.
pub(super) fn blocks_of(kind: Kind, bytes: &[u8]) -> Vec<Block> {
    if kind == Kind::Tim
        && let Ok(tim) = Tim::parse(bytes)
    {
        tim.blocks().cloned().collect()
    } else if kind == Kind::Rtim
        && let Ok(mut rtim) = Rtim::parse(bytes)
    {
        std::mem::take(rtim.blocks_mut())
    } else {
        Vec::new()
    }
}

/// A picture file that a model may use.
struct Candidate {
    path: String,
    role: Option<Role>,
    blocks: Vec<Block>,
}

impl Candidate {
    fn covers(&self, [x, y]: [u16; 2]) -> bool {
        let halfword = Rect::new(x, y, 1, 1);
        self.blocks
            .iter()
            .any(|block| block.rect().overlaps(halfword))
    }

    /// A mask with a bit for each of `probes` that is loaded once this file is added to `base`.
    fn supplies(&self, probes: &[Probe], base: &Vram) -> u64 {
        let mut mask = 0;
        for (bit, probe) in probes.iter().enumerate() {
            if probe.missing_from(base).all(|place| self.covers(place)) {
                mask |= 1 << bit;
            }
        }
        mask
    }
}

/// The textures within reach of the models of one file.
pub(super) struct Library<'a> {
    /// The game's common textures, and the caller's over them.
    base: Vram,
    /// The caller's textures.
    given: &'a [Block],
    candidates: Vec<Candidate>,
    /// The archives of textures that should be beside one of the game's own archives, but are
    /// missing.
    missing_archives: Vec<&'static str>,
}

impl<'a> Library<'a> {
    pub fn of(file: &SourceFile<'_>, given: &'a [Block]) -> Self {
        let catalogue = Catalogue::named(file.path.file_name());
        let mut base = Vram::new();
        let mut missing_archives = Vec::new();
        if catalogue == Catalogue::Fdat {
            base.load(&common_textures(file.bytes));
        } else if let Some(fdat) = file.sibling_archive("FDAT.T") {
            base.load(&common_textures(fdat.source()));
        } else {
            missing_archives.push("FDAT.T");
        }
        base.load(given);

        let mut found = Vec::new();
        match file.sibling_archive("RTIM.T") {
            Some(archive) => found = rtim_slots(archive),
            None => missing_archives.push("RTIM.T"),
        }
        if catalogue == Catalogue::Unknown {
            // It may not be this game's at all.
            missing_archives.clear();
            found.extend(own_pictures(file));
        }
        let mut candidates = Vec::new();
        let mut block_count = 0;
        for candidate in found {
            block_count += candidate.blocks.len();
            if !candidate.blocks.is_empty() && block_count <= MOST_CANDIDATE_BLOCKS {
                candidates.push(candidate);
            }
        }
        Self {
            base,
            given,
            candidates,
            missing_archives,
        }
    }

    /// Adds the missing archives to each warning about missing textures.
    pub fn explained(&self, mut warnings: Vec<Warning>) -> Vec<Warning> {
        for warning in &mut warnings {
            if let Warning::MissingTextures { archives, .. } = warning {
                archives.clone_from(&self.missing_archives);
            }
        }
        warnings
    }

    /// Video memory as it is on entering an area.
    pub fn vram_of_area(&self, area: usize) -> Cow<'_, Vram> {
        let wanted = Some(Role(Purpose::AreaTextures(area)));
        let own: Vec<_> = self
            .candidates
            .iter()
            .filter(|candidate| candidate.role == wanted)
            .collect();
        self.vram_with(&own)
    }

    /// Video memory as it is when the model is drawn, and a warning for each guess.
    pub fn vram_for(&self, model: &Tmd, role: Option<Role>) -> (Cow<'_, Vram>, Vec<Warning>) {
        if let Some(Role(Purpose::TileSet(area))) = role {
            return (self.vram_of_area(area), Vec::new());
        }
        let guesses = self.guess(model);
        let mut warnings = Vec::new();
        for guess in &guesses {
            let path = guess.path.clone();
            warnings.push(Warning::GuessedTextures { path });
        }
        (self.vram_with(&guesses), warnings)
    }

    /// The base with `chosen` loaded. Where they overlap, the caller's textures win, then the
    /// first.
    fn vram_with(&self, chosen: &[&Candidate]) -> Cow<'_, Vram> {
        if chosen.is_empty() {
            return Cow::Borrowed(&self.base);
        }
        let mut vram = self.base.clone();
        for candidate in chosen.iter().rev() {
            vram.load(&candidate.blocks);
        }
        vram.load(self.given);
        Cow::Owned(vram)
    }

    /// Picks, again and again, the first candidate that supplies the most of what is still missing.
    fn guess(&self, model: &Tmd) -> Vec<&Candidate> {
        let probes = self.missing_sample(model);
        let offers: Vec<u64> = self
            .candidates
            .iter()
            .map(|candidate| candidate.supplies(&probes, &self.base))
            .collect();
        let mut guesses = Vec::new();
        let mut missing = u64::MAX;
        while guesses.len() < MOST_GUESSES {
            let mut best = None;
            let mut best_count = 0;
            for (index, offer) in offers.iter().enumerate() {
                let count = (offer & missing).count_ones();
                if count > best_count {
                    best = Some(index);
                    best_count = count;
                }
            }
            let Some(best) = best else {
                break;
            };
            guesses.push(&self.candidates[best]);
            missing &= !offers[best];
        }
        guesses
    }

    /// An even sample of the distinct textures of `model` that the base lacks.
    fn missing_sample(&self, model: &Tmd) -> Vec<Probe> {
        let packets = model.objects().iter().flat_map(|object| &object.packets);
        let mut probes: Vec<_> = packets
            .filter_map(Packet::primitive)
            .filter_map(Probe::of)
            .filter(|probe| !probe.is_loaded(&self.base))
            .collect();
        probes.sort_by(|a, b| a.places().cmp(b.places()));
        probes.dedup();
        let step = probes.len().div_ceil(MOST_PROBES).max(1);
        probes.into_iter().step_by(step).collect()
    }
}

/// The textures that the game loads at its start from `fdat`, if that can be read.
fn common_textures(fdat: &[u8]) -> Vec<Block> {
    let Ok(archive) = t::Archive::parse(fdat) else {
        return Vec::new();
    };
    match archive
        .get(SEQUEL_TEXTURES)
        .or(archive.get(COMMON_TEXTURES))
    {
        Some(entry) => blocks_of(Kind::Rtim, entry.bytes()),
        None => Vec::new(),
    }
}

/// Each slot of `RTIM.T`.
fn rtim_slots(archive: t::Archive<Vec<u8>>) -> Vec<Candidate> {
    let mut slots = Vec::new();
    for entry in archive.with_name("RTIM.T").entries() {
        slots.push(Candidate {
            path: format!("RTIM.T/{}", entry.slot()),
            role: entry.expected_role(),
            blocks: blocks_of(Kind::Rtim, entry.bytes()),
        });
    }
    slots
}

/// Each TIM and RTIM in `file` itself.
fn own_pictures(file: &SourceFile<'_>) -> Vec<Candidate> {
    let mut pictures = Vec::new();
    walk_file(&file.path, file.bytes, &mut |item| {
        if let Ok(item) = item
            && matches!(item.kind(), Kind::Tim | Kind::Rtim)
        {
            pictures.push(Candidate {
                path: item.path().to_string(),
                role: None,
                blocks: blocks_of(item.kind(), item.bytes()),
            });
        }
    });
    pictures
}
