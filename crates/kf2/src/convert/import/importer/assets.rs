//! The pictures, samples and tables of one file of the game, as an export would write them.

use std::cell::LazyCell;

use gamearc_core::ImageLimit;

use super::fingerprint::Fingerprint;
use crate::console::picture::{Picture, Tim};
use crate::convert::export::{self, Destination};
use crate::convert::import::place::Place;
use crate::convert::json::Table;
use crate::convert::names::PictureName;
use crate::convert::sound::{Site, sites};
use crate::error::Result;
use crate::game::role::Role;
use crate::game::rtim::Rtim;
use crate::game::walk::files::SourceFile;
use crate::game::walk::nested::walk_file;
use crate::game::walk::{Item, ItemPath};
use crate::kind::Kind;

/// What in an item a file stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// A picture of an RTIM, or a TIM as seen through a palette, by its number.
    Picture(usize),
    Sample(usize),
    Table(Table),
}

/// What identifies an asset in every version of its file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct AssetId {
    pub item: ItemPath,
    pub part: Part,
}

/// Something that is exported as one file, and can be imported.
pub(super) struct Asset {
    pub id: AssetId,
    pub role: Option<Role>,
    pub destination: Destination,
    pub fingerprint: Fingerprint,
}

/// What a file of the game gives. Whatever is too damaged to export is left out.
#[derive(Default)]
pub(super) struct Contents {
    pub assets: Vec<Asset>,
    pub sites: Vec<Site>,
    /// A model or a piece of music of the file, whose folder takes a name in the export too.
    pub other: Option<Destination>,
}

impl Contents {
    pub fn of(file: &SourceFile<'_>) -> Self {
        let mut contents = Self::default();
        let is_picture_file = LazyCell::new(|| export::is_run_of_tims(file.bytes));
        walk_file(&file.path, file.bytes, &mut |item| {
            let Ok(item) = item else {
                return;
            };
            match (item.kind(), item.path().indices()) {
                (Kind::Tim, &[number]) if *is_picture_file => {
                    contents.add_tim(item, &file.path, number);
                }
                (Kind::Tim, _) => contents.add_tim(item, item.path(), 0),
                (Kind::Rtim, _) => contents.add_rtim(item),
                (Kind::Tmd | Kind::Rtmd | Kind::Mo | Kind::Seq, [_, ..]) => {
                    contents.other = Some(Destination::named_after(item.path(), ""));
                }
                _ => {}
            }
        });
        contents.add_samples(file);
        contents.add_tables(file);
        contents
    }

    /// Adds a TIM that is exported as the `number`th picture of the file at `named_after`.
    fn add_tim(&mut self, item: Item<'_>, named_after: &ItemPath, number: usize) {
        let Ok(tim) = Tim::parse(item.bytes()) else {
            return;
        };
        for palette in 0..export::exported_palettes(tim.picture()) {
            let name = PictureName {
                picture: number,
                palette,
            };
            let destination = Destination::named_after(named_after, &name.ending());
            self.add_picture(item, palette, destination, shown(tim.picture(), palette));
        }
    }

    fn add_rtim(&mut self, item: Item<'_>) {
        let Ok(rtim) = Rtim::parse(item.bytes()) else {
            return;
        };
        for (number, picture) in rtim.pictures().enumerate() {
            let name = PictureName {
                picture: number,
                palette: 0,
            };
            let destination = Destination::named_after(item.path(), &name.ending());
            self.add_picture(item, number, destination, shown(picture, 0));
        }
    }

    fn add_picture(
        &mut self,
        item: Item<'_>,
        number: usize,
        destination: Destination,
        fingerprint: Option<Fingerprint>,
    ) {
        if let Some(fingerprint) = fingerprint {
            self.assets.push(Asset {
                id: AssetId {
                    item: item.path().clone(),
                    part: Part::Picture(number),
                },
                role: item.role(),
                destination,
                fingerprint,
            });
        }
    }

    fn add_samples(&mut self, file: &SourceFile<'_>) {
        (self.sites, _) = sites(file);
        for site in &self.sites {
            let Ok(sounds) = site.parse() else {
                continue;
            };
            for number in sounds.numbers() {
                if let Ok(audio) = site.audio(sounds, number) {
                    self.assets.push(Asset {
                        id: AssetId {
                            item: site.head.path.clone(),
                            part: Part::Sample(number),
                        },
                        role: site.role,
                        destination: Destination::named_after(
                            &site.named_after,
                            &site.ending(number),
                        ),
                        fingerprint: Fingerprint::of_audio(&audio),
                    });
                }
            }
        }
    }

    fn add_tables(&mut self, file: &SourceFile<'_>) {
        let Some(fdat) = export::fdat_of(file) else {
            return;
        };
        for table in Table::all() {
            if let Ok(text) = table.to_json(&fdat)
                && let Some(fingerprint) = Fingerprint::of_json(text.as_bytes())
            {
                let (item, role) = export::table_item(file, table);
                self.assets.push(Asset {
                    id: AssetId {
                        item,
                        part: Part::Table(table),
                    },
                    role,
                    destination: Destination::of_table(table),
                    fingerprint,
                });
            }
        }
    }
}

fn shown(picture: Picture<'_>, palette: usize) -> Option<Fingerprint> {
    let image = picture.to_image_with(palette, ImageLimit::default()).ok()?;
    Some(Fingerprint::of_image(image))
}

/// The fingerprint of one [picture](Part::Picture) of the TIM or RTIM at `item` in `file`.
pub(super) fn picture_in(
    file: &[u8],
    item: &ItemPath,
    number: usize,
) -> Result<Option<Fingerprint>> {
    Ok(inspect_picture(file, item, number, shown)?.flatten())
}

/// Calls `inspect` with one [picture](Part::Picture) and the number of its palette. The result is
/// `None` if an RTIM has no such picture.
pub(super) fn inspect_picture<T>(
    file: &[u8],
    item: &ItemPath,
    number: usize,
    inspect: impl FnOnce(Picture<'_>, usize) -> T,
) -> Result<Option<T>> {
    let place = Place::find(item.file_name(), file, item.indices())?;
    let bytes = &file[place.payload];
    if place.kind == Kind::Tim {
        return Ok(Some(inspect(Tim::parse(bytes)?.picture(), number)));
    }
    let rtim = Rtim::parse(bytes)?;
    Ok(rtim.picture(number).map(|picture| inspect(picture, 0)))
}
