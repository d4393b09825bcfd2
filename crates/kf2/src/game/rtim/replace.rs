//! Replacing pictures of an RTIM, with their copies and without harm to the others.

use std::collections::{HashMap, HashSet};

use gamearc_core::{Image, ImageLimit};

use super::sharing::{Link, Sharing};
use crate::console::picture::overlap::{Neighbour, shared_vram};
use crate::console::picture::repaint::{Repainted, Reserved, Target, recoloured_palette, repaint};
use crate::console::picture::{Block, Picture};
use crate::error::{Result, check_index};
use crate::warning::Warning;

/// What became of one new image.
#[derive(Clone)]
pub(crate) struct Replaced {
    pub warnings: Vec<Warning>,
    /// What its picture showed before any later edit changed that.
    pub shown: Image,
}

/// A new image for a picture and all its copies.
#[derive(Clone, Copy)]
struct Edit<'a> {
    link: Link,
    image: &'a Image,
}

/// Makes `edits`, each with the index of its picture. Of several for copies of one picture the last
/// counts. Edits that share a palette succeed or fail together, and a failure changes nothing.
pub(super) fn replace_images(
    blocks: &mut [Block],
    edits: &[(usize, &Image)],
) -> Vec<Result<Replaced>> {
    let mut sharing = Sharing::of(blocks);
    let checked: Vec<_> = (edits.iter())
        .map(|&(index, image)| check(&sharing, index, image))
        .collect();
    let valid: Vec<_> = checked.iter().flatten().map(|(edit, _)| *edit).collect();

    let mut outcomes = HashMap::new();
    for group in groups(&valid) {
        let result = replace_group(&mut sharing, &group);
        for (position, edit) in group.iter().enumerate() {
            let outcome = result.as_ref().map(|all| all[position].clone());
            outcomes.insert(edit.link, (edit.image, outcome.map_err(Clone::clone)));
        }
    }
    sharing.write_back(blocks);

    let outcome_of = |(edit, mut warnings): (Edit<'_>, Vec<Warning>)| {
        let (stored_image, outcome) = &outcomes[&edit.link];
        if *stored_image != edit.image {
            let shown = edit.image.clone();
            return Ok(Replaced { warnings, shown });
        }
        let replaced = outcome.clone()?;
        warnings.extend(replaced.warnings);
        let shown = replaced.shown;
        Ok(Replaced { warnings, shown })
    };
    let results = checked.into_iter();
    results.map(|result| result.and_then(outcome_of)).collect()
}

fn check<'a>(
    sharing: &Sharing,
    index: usize,
    image: &'a Image,
) -> Result<(Edit<'a>, Vec<Warning>)> {
    check_index("picture", index, sharing.links.len())?;
    let link = sharing.links[index];
    let picture = sharing.picture(link);
    let warnings = Target { picture, image }.check(0)?;
    Ok((Edit { link, image }, warnings))
}

/// The edits that count, by palette. The groups are in the order of their last edits.
fn groups<'a>(edits: &[Edit<'a>]) -> Vec<Vec<Edit<'a>>> {
    let mut groups: Vec<Vec<Edit<'_>>> = Vec::new();
    let mut group_of_palette = HashMap::new();
    let mut seen = HashSet::new();
    for &edit in edits.iter().rev().filter(|edit| seen.insert(edit.link)) {
        let position = match edit.link.palette {
            Some(palette) => *group_of_palette.entry(palette).or_insert(groups.len()),
            None => groups.len(),
        };
        match groups.get_mut(position) {
            Some(group) => group.push(edit),
            None => groups.push(vec![edit]),
        }
    }
    groups.reverse();
    groups
}

/// Makes edits that share a palette, or a single one without a palette.
fn replace_group(sharing: &mut Sharing, group: &[Edit<'_>]) -> Result<Vec<Replaced>> {
    let old_palette = sharing.picture(group[0].link).palettes.cloned();
    let old_pixels: Vec<_> = (group.iter())
        .map(|edit| sharing.picture(edit.link).pixels.clone())
        .collect();
    let plan = Plan::of(sharing, group)?;
    let changed_variants = plan.apply(sharing, group);

    let edited: HashSet<_> = group.iter().map(|edit| edit.link).collect();
    let mut outcomes = Vec::new();
    for (edit, old_pixels) in group.iter().zip(&old_pixels) {
        let new = sharing.picture(edit.link);
        let old = Picture {
            depth: new.depth,
            pixels: old_pixels,
            palettes: old_palette.as_ref(),
        };
        let has_new_pixels = new.pixels != old_pixels;
        let mut warnings = Vec::from_iter(plan.new.warning.clone());
        let others = neighbours(sharing, edit.link, has_new_pixels, &edited);
        warnings.extend(shared_vram(old, new, others));
        let palettes = sharing.pixels[edit.link.pixels].palettes.iter();
        let count = palettes.filter(|id| changed_variants.contains(id)).count();
        if has_new_pixels && count > 0 {
            warnings.push(Warning::OtherPalettes { count });
        }
        // The caller already holds an image of this size, so no limit applies.
        let shown = new.to_image_with(0, ImageLimit::new(u32::MAX))?;
        outcomes.push(Replaced { warnings, shown });
    }
    Ok(outcomes)
}

/// The pictures that do not follow an edit of `link`.
fn neighbours<'a>(
    sharing: &'a Sharing,
    link: Link,
    has_new_pixels: bool,
    edited: &'a HashSet<Link>,
) -> impl Iterator<Item = Neighbour<'a>> {
    let is_copy = move |other: &Link| {
        other.pixels == link.pixels && (has_new_pixels || other.palette == link.palette)
    };
    // The edit is loaded for the last time with the last copy.
    let last_copy = sharing.links.iter().rposition(is_copy).unwrap_or_default();
    let rect_of = |link: Link| sharing.pixels[link.pixels].block.rect;
    let links = sharing.links.iter().enumerate();
    links.filter_map(move |(number, other)| {
        let only_shares_palette =
            edited.contains(other) && !rect_of(*other).overlaps(rect_of(link));
        (!is_copy(other) && !only_shares_palette).then(|| Neighbour {
            number,
            picture: sharing.picture(*other),
            is_later: number > last_copy,
        })
    })
}

/// The new blocks of a group.
struct Plan {
    new: Repainted,
    /// The other palettes of the pixels that change. They get the new colours too.
    variants: Vec<usize>,
    reserved: Reserved,
}

impl Plan {
    fn of(sharing: &Sharing, group: &[Edit<'_>]) -> Result<Self> {
        let own_palette = group[0].link.palette;
        let edited: HashSet<_> = group.iter().map(|edit| edit.link.pixels).collect();
        let reserved = sharing.used_by_others(own_palette.as_slice(), &edited);
        let new = fit(sharing, group, &reserved)?;

        let mut variants = Vec::new();
        for (edit, pixels) in group.iter().zip(&new.pixels) {
            let old = &sharing.pixels[edit.link.pixels];
            if *pixels != old.block {
                variants.extend(&old.palettes);
            }
        }
        variants.retain(|&id| Some(id) != own_palette);
        variants.sort_unstable();
        variants.dedup();

        // New indices concern the palette of every copy, which may leave fewer entries free.
        let mut reserved_in_any = sharing.used_by_others(&variants, &edited);
        reserved_in_any.add(&reserved);
        let new = if reserved_in_any == reserved {
            new
        } else {
            fit(sharing, group, &reserved_in_any)?
        };
        Ok(Self {
            new,
            variants,
            reserved: reserved_in_any,
        })
    }

    /// Stores the blocks, and returns the ids of the variants that changed.
    fn apply(&self, sharing: &mut Sharing, group: &[Edit<'_>]) -> HashSet<usize> {
        for (edit, pixels) in group.iter().zip(&self.new.pixels) {
            sharing.set_pixels(edit.link, pixels.clone());
        }
        let mut changed = HashSet::new();
        let (Some(id), Some(new)) = (group[0].link.palette, &self.new.palettes) else {
            return changed;
        };
        let old = sharing.palettes[id].block.clone();
        sharing.set_palette(id, new.clone());
        for &variant in &self.variants {
            let mut palette = sharing.palettes[variant].block.clone();
            // Of two palettes for the same place, one hides the other, so they have to agree.
            let takes_all = palette.rect == old.rect;
            for (entry, &colour) in new.halfwords.iter().enumerate() {
                let is_new = colour != old.halfwords[entry];
                let is_taken = is_new || (takes_all && !self.reserved.contains(entry));
                if is_taken && palette.halfwords[entry] != colour {
                    palette.halfwords[entry] = colour;
                    changed.insert(variant);
                }
            }
            sharing.set_palette(variant, palette);
        }
        changed
    }
}

/// Fits the images of a group into its palette.
///
/// A picture that is only recoloured keeps its pixels if other palettes show them too. So its
/// entries are settled first, and the other pictures share the rest.
fn fit(sharing: &Sharing, group: &[Edit<'_>], reserved: &Reserved) -> Result<Repainted> {
    let mut reserved = reserved.clone();
    let mut palette = sharing.picture(group[0].link).palettes.cloned();
    let mut pixels = Vec::new();
    let mut unsettled = Vec::new();
    for (position, edit) in group.iter().enumerate() {
        let shared = &sharing.pixels[edit.link.pixels];
        pixels.push(shared.block.clone());
        let target = target_of(sharing, edit, palette.as_ref());
        if shared.palettes.len() > 1
            && let Some(recoloured) = recoloured_palette(target, &reserved)
        {
            palette = Some(recoloured);
            reserved.add(&shared.used);
        } else {
            unsettled.push(position);
        }
    }

    let targets: Vec<_> = (unsettled.iter())
        .map(|&position| target_of(sharing, &group[position], palette.as_ref()))
        .collect();
    let rest = repaint(&targets, 0, &reserved)?;
    for (position, block) in unsettled.into_iter().zip(rest.pixels) {
        pixels[position] = block;
    }
    Ok(Repainted {
        pixels,
        palettes: rest.palettes.or(palette),
        warning: rest.warning,
    })
}

fn target_of<'a>(sharing: &'a Sharing, edit: &Edit<'a>, palette: Option<&'a Block>) -> Target<'a> {
    let picture = Picture {
        palettes: palette,
        ..sharing.picture(edit.link)
    };
    let image = edit.image;
    Target { picture, image }
}
