//! Replacing the pictures of one TIM or RTIM.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use gamearc_core::{Image, ImageLimit};

use super::place::{self, ParentMix, Place};
use crate::console::picture::overlap::{Neighbour, shared_vram};
use crate::console::picture::{Picture, Tim};
use crate::convert::names::{self, PictureName};
use crate::error::{Error, Result};
use crate::game::mix;
use crate::game::rtim::{Replaced, Rtim};
use crate::game::walk::ItemPath;
use crate::game::walk::node::Node;
use crate::kind::Kind;
use crate::warning::Warning;

/// Which picture of an RTIM is replaced, or which palette a TIM is seen through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Which<'a> {
    /// The one with this number, from 0.
    Number(usize),
    /// The one that the export gives this file name, such as `47-12.png` or `20.palette1.png`.
    ///
    /// Any other name is refused, unless it can only mean the first picture or palette. That is the
    /// case if there is no other one, or no other of the new picture's size.
    ExportedAs(&'a str),
}

/// Replaces a picture in `file`, which is a TIM, an RTIM, a MIX or a T archive, and updates the
/// checksums around it. Nothing moves, and every other byte stays.
///
/// `indices` are the slot and member numbers of the TIM or RTIM, outermost first, as in
/// [`ItemPath::indices`]. A file that is itself the picture takes none, or a single 0. `file_name`
/// says which of the game's archives it is. The picture is stored by [`Tim::replace_image`] or
/// [`Rtim::replace_image`].
///
/// Fails, and leaves `file` unchanged, if there is no such item, if the item is not a picture, if
/// `which` is ambiguous, or if one of those two functions fails.
pub fn replace_picture(
    file_name: &str,
    file: &mut [u8],
    indices: &[usize],
    which: Which<'_>,
    image: &Image,
) -> Result<Vec<Warning>> {
    let mut path = ItemPath::of_file(vec![file_name.to_owned()]);
    // A lone file is listed as a MIX of one.
    let is_lone_file = matches!(Node::of_file(file).kind, Kind::Tim | Kind::Rtim);
    if !(is_lone_file && indices == [0]) {
        path.indices = indices.to_vec();
    }
    let request = Request {
        path: &path,
        which,
        image,
    };
    request.apply(file).map_err(|cause| cause.in_item(&path))
}

struct Request<'a> {
    path: &'a ItemPath,
    which: Which<'a>,
    image: &'a Image,
}

impl Request<'_> {
    fn apply(&self, file: &mut [u8]) -> Result<Vec<Warning>> {
        let place = Place::find(self.path.file_name(), file, self.path.indices())?;
        let bytes = &file[place.payload.clone()];
        let number = match place.kind {
            Kind::Tim => self.palette_number(Tim::parse(bytes)?.picture())?,
            Kind::Rtim => self.picture_number(&Rtim::parse(bytes)?)?,
            found @ (Kind::T | Kind::SizedMix | Kind::SizelessMix) => {
                let expected = "a TIM or RTIM; add the number of the entry in it, as in 0/1";
                return Err(Error::WrongKind { expected, found });
            }
            found => {
                let expected = "a TIM or RTIM";
                return Err(Error::WrongKind { expected, found });
            }
        };
        let edits = [(number, self.image)];
        let neighbours = &mut MixPictures::default();
        let (bytes, mut outcomes) = replace_pictures(file, &place, &edits, neighbours)?;
        let replaced = outcomes.swap_remove(0)?;
        place::overwrite_all(file, &[(place, bytes)])?;
        Ok(replaced.warnings)
    }

    /// The palette of a TIM that the request means.
    fn palette_number(&self, picture: Picture<'_>) -> Result<usize> {
        let png_name = match self.which {
            Which::Number(number) => return Ok(number),
            Which::ExportedAs(png_name) => png_name,
        };
        let count = picture.palette_count();
        if count <= 1 {
            return Ok(0);
        }
        if let Some(name) = PictureName::parse(png_name, &self.stem())
            && name.picture == 0
        {
            return Ok(name.palette);
        }
        // In a file of nothing but TIMs, each is exported as a numbered picture of the file.
        if let Some(name) = PictureName::parse(png_name, names::stem(self.path.file_name()))
            && self.path.indices() == [name.picture]
        {
            return Ok(name.palette);
        }
        Err(Error::NumberNeeded {
            what: "palette",
            count,
        })
    }

    /// The picture of an RTIM that the request means.
    fn picture_number(&self, rtim: &Rtim) -> Result<usize> {
        let png_name = match self.which {
            Which::Number(number) => return Ok(number),
            Which::ExportedAs(png_name) => png_name,
        };
        let count = rtim.pictures().count();
        if count <= 1 {
            return Ok(0);
        }
        if let Some(name) = PictureName::parse(png_name, &self.stem()) {
            return Ok(name.picture);
        }
        let fits = |picture: Picture<'_>| {
            picture.width() == self.image.width() && picture.height() == self.image.height()
        };
        if rtim.picture(0).is_some_and(fits) && !rtim.pictures().skip(1).any(fits) {
            return Ok(0);
        }
        Err(Error::NumberNeeded {
            what: "picture",
            count,
        })
    }

    /// What the names of the item's exported files start with.
    fn stem(&self) -> String {
        match self.path.indices().last() {
            Some(index) => index.to_string(),
            None => names::stem(self.path.file_name()).to_owned(),
        }
    }
}

/// The bytes of the TIM or RTIM at `place` with `edits`, and what became of each. An edit has the
/// number of a TIM's palette, or of an RTIM's picture.
pub(super) fn replace_pictures(
    file: &[u8],
    place: &Place,
    edits: &[(usize, &Image)],
    neighbours: &mut MixPictures,
) -> Result<(Vec<u8>, Vec<Result<Replaced>>)> {
    let bytes = &file[place.payload.clone()];
    if place.kind == Kind::Rtim {
        let mut rtim = Rtim::parse(bytes)?;
        let outcomes = rtim.replace_images(edits);
        return Ok((rtim.to_bytes()?, outcomes));
    }

    let mut tim = Tim::parse(bytes)?;
    let mut replace = |&(palette, image): &(usize, &Image)| {
        let old = tim.clone();
        let mut warnings = tim.replace_image(palette, image)?;
        if let Some(parent) = &place.parent_mix {
            let others = neighbours.beside(file, parent)?;
            warnings.extend(shared_vram(old.picture(), tim.picture(), others));
        }
        // The caller already holds an image of this size, so no limit applies.
        let shown = tim
            .picture()
            .to_image_with(palette, ImageLimit::new(u32::MAX))?;
        Ok(Replaced { warnings, shown })
    };
    let outcomes = edits.iter().map(&mut replace).collect();
    Ok((tim.to_bytes(), outcomes))
}

/// The TIMs of each MIX that has an edited one, with their member numbers.
///
/// Members may be loaded together. As that is not certain, they do not follow an edit as the copies
/// in an RTIM do, and only get a warning if they share video memory with it.
#[derive(Default)]
pub(super) struct MixPictures(HashMap<Range<usize>, Vec<(usize, Tim)>>);

impl MixPictures {
    fn beside(
        &mut self,
        file: &[u8],
        parent: &ParentMix,
    ) -> Result<impl Iterator<Item = Neighbour<'_>>> {
        let members = match self.0.entry(parent.range.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(pictures_in(file, parent)?),
        };
        let edited = parent.member;
        let others = members.iter().filter(move |(index, _)| *index != edited);
        Ok(others.map(move |(index, tim)| Neighbour {
            number: *index,
            picture: tim.picture(),
            is_later: *index > edited,
        }))
    }
}

fn pictures_in(file: &[u8], parent: &ParentMix) -> Result<Vec<(usize, Tim)>> {
    let mix = mix::Archive::parse_as(&file[parent.range.clone()], parent.layout)?;
    let mut members = Vec::new();
    for entry in mix.entries().filter(|entry| entry.kind() == Kind::Tim) {
        members.push((entry.index(), Tim::parse(entry.bytes())?));
    }
    Ok(members)
}
