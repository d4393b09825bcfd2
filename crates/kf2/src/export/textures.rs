//! Filling video memory for a model, which never names a texture file.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::role::{COMMON_TEXTURES, Catalogue, SEQUEL_TEXTURES, Use};
use crate::tmd::{Packet, Primitive};
use crate::walk::nested::walk_file;
use crate::walk::source::SourceFile;
use crate::{Block, Kind, Rect, Role, Rtim, Tim, Tmd, Vram, Warning, t};

/// Bounds on the search for a model's textures, far above the game's needs.
const MOST_CANDIDATE_BLOCKS: usize = 1 << 15;
const MOST_GUESSES: usize = 8;

pub(super) fn blocks_of(kind: Kind, bytes: &[u8]) -> Vec<Block> {
    match kind {
        Kind::Tim => Tim::parse(bytes)
            .map(|tim| tim.blocks().cloned().collect())
            .unwrap_or_default(),
        Kind::Rtim => Rtim::parse(bytes)
            .map(|mut rtim| std::mem::take(rtim.blocks_mut()))
            .unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// A picture file that a model may use.
struct Candidate {
    path: String,
    role: Option<Role>,
    blocks: Vec<Block>,
}

/// The textures within reach of the models of one file.
pub(super) struct Library<'a> {
    /// The game's common textures, and the caller's over them.
    base: Vram,
    given: &'a [Block],
    candidates: Vec<Candidate>,
}

impl<'a> Library<'a> {
    pub fn of(file: &SourceFile<'_>, given: &'a [Block]) -> Self {
        let catalogue = Catalogue::named(file.path.file_name());
        let mut library = Self {
            base: Vram::new(),
            given,
            candidates: Vec::new(),
        };
        let fdat = if catalogue == Catalogue::Fdat {
            Some(file.bytes.into())
        } else {
            (file.sibling)("FDAT.T")
        };
        if let Some(Ok(fdat)) = fdat.map(t::Archive::parse) {
            let slot = if fdat.slot_count() > SEQUEL_TEXTURES {
                SEQUEL_TEXTURES
            } else {
                COMMON_TEXTURES
            };
            library.base.load(
                &fdat
                    .get(slot)
                    .map_or(Vec::new(), |entry| blocks_of(Kind::Rtim, entry.bytes())),
            );
        }
        library.base.load(given);

        if let Some(Ok(areas)) = (file.sibling)("RTIM.T").map(t::Archive::parse) {
            for entry in areas.with_name("RTIM.T").entries() {
                let (path, blocks) = (
                    format!("RTIM.T/{}", entry.slot()),
                    blocks_of(Kind::Rtim, entry.bytes()),
                );
                library.candidates.push(Candidate {
                    path,
                    role: entry.expected_role(),
                    blocks,
                });
            }
        }
        if catalogue == Catalogue::Unknown {
            walk_file(&file.path, file.bytes, &mut |item| {
                if let Some(item) = item
                    .ok()
                    .filter(|item| matches!(item.kind(), Kind::Tim | Kind::Rtim))
                {
                    let blocks = blocks_of(item.kind(), item.bytes());
                    library.candidates.push(Candidate {
                        path: item.path().to_string(),
                        role: None,
                        blocks,
                    });
                }
            });
        }
        let mut blocks = 0;
        library.candidates.retain(|candidate| {
            blocks += candidate.blocks.len();
            !candidate.blocks.is_empty() && blocks <= MOST_CANDIDATE_BLOCKS
        });
        library
    }

    /// Video memory as it is when the model is drawn, and a warning for each guess.
    pub fn vram_for(&self, model: &Tmd, role: Option<Role>) -> (Cow<'_, Vram>, Vec<Warning>) {
        let (chosen, warnings) = if let Some(Role(Use::TileSet(area))) = role {
            let own = self
                .candidates
                .iter()
                .filter(|candidate| candidate.role == Some(Role(Use::AreaTextures(area))));
            (own.collect(), Vec::new())
        } else {
            let guesses = self.guess(model);
            let warnings = guesses
                .iter()
                .map(|guess| Warning::GuessedTextures {
                    path: guess.path.clone(),
                })
                .collect();
            (guesses, warnings)
        };
        let mut vram = Cow::Borrowed(&self.base);
        if !chosen.is_empty() {
            // The best guess goes in last, so that it wins where they overlap.
            vram.to_mut().load(
                chosen
                    .iter()
                    .rev()
                    .flat_map(|candidate| &candidate.blocks)
                    .chain(self.given),
            );
        }
        (vram, warnings)
    }

    /// Again and again, the first candidate that supplies the most of what is still missing.
    fn guess(&self, model: &Tmd) -> Vec<&Candidate> {
        let is_missing = |&at: &[u16; 2]| self.base.get(at).is_none();
        let needs = landmarks(model)
            .into_iter()
            .filter(|pair| pair.iter().any(is_missing));
        let needs: Vec<_> = needs.collect();
        let sample: Vec<_> = needs
            .iter()
            .step_by(needs.len().div_ceil(u64::BITS as usize).max(1))
            .collect();
        let supplied = |candidate: &Candidate| {
            let covers = |&[x, y]: &[u16; 2]| {
                candidate
                    .blocks
                    .iter()
                    .any(|block| block.rect().overlaps(Rect::new(x, y, 1, 1)))
            };
            let supplies = |need: &[[u16; 2]]| need.iter().filter(|at| is_missing(at)).all(covers);
            sample
                .iter()
                .fold(0u64, |bits, need| bits << 1 | u64::from(supplies(need)))
        };
        let offers: Vec<_> = self
            .candidates
            .iter()
            .map(|candidate| (candidate, supplied(candidate)))
            .collect();
        let mut missing = u64::MAX;
        let next_best = || {
            let &(candidate, bits) = offers
                .iter()
                .rev()
                .max_by_key(|(_, bits)| (bits & missing).count_ones())?;
            let helps = bits & missing != 0;
            missing &= !bits;
            helps.then_some(candidate)
        };
        std::iter::from_fn(next_best).take(MOST_GUESSES).collect()
    }
}

/// For each textured primitive, the places in video memory that show whether its texture is there.
fn landmarks(model: &Tmd) -> BTreeSet<Vec<[u16; 2]>> {
    let primitives = model
        .objects()
        .iter()
        .flat_map(|object| &object.packets)
        .filter_map(Packet::primitive);
    let of = |primitive| match primitive {
        Primitive::Polygon(polygon) => Some(
            polygon
                .texture?
                .landmarks(polygon.corners.iter().map(|corner| corner.uv))
                .collect(),
        ),
        Primitive::Sprite(sprite) => {
            Some(sprite.texture.landmarks([sprite.uv].into_iter()).collect())
        }
        Primitive::Line(_) => None,
    };
    primitives.filter_map(of).collect()
}
