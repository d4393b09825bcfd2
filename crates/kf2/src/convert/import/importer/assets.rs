//! What the game has now in the place of an exported file.

use std::collections::{HashMap, HashSet};

use crate::console::picture::Block;
use crate::convert::inventory::{Content, Fingerprint, Inventory, Listed, Part, Subject, View};
use crate::game::walk::ItemPath;
use crate::game::walk::files::SourceFile;

/// What identifies a picture, sample or table in every version of its file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct AssetId {
    pub item: ItemPath,
    pub part: Part,
}

/// The fingerprint that an export of an asset would have now.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub current: Fingerprint,
    /// Release 0.1.0 wrote tables in another form, and its exports have fingerprints of that.
    first_edition: Option<Fingerprint>,
}

impl Shown {
    /// `None` if the asset is too damaged to export. `may_be_old` says that the export may be from
    /// release 0.1.0.
    pub fn of(view: View<'_>, may_be_old: bool) -> Option<Self> {
        let first_text = match view {
            View::Table(fdat, table) if may_be_old => table.to_first_json(fdat),
            _ => None,
        };
        Some(Self {
            current: view.decode().ok()?.fingerprint(),
            first_edition: first_text.and_then(|text| Fingerprint::of_json(text.as_bytes())),
        })
    }

    pub fn is(self, fingerprint: Fingerprint) -> bool {
        fingerprint == self.current || Some(fingerprint) == self.first_edition
    }
}

/// What an edit needs to know about the picture that it replaces.
pub(super) struct OldPicture {
    pub size: [u32; 2],
    /// The palette of a picture of an RTIM, which others may share.
    pub shared_palette: Option<Block>,
}

impl OldPicture {
    pub fn of(subject: &Subject, view: View<'_>) -> Option<Self> {
        let View::Picture(picture, _) = view else {
            return None;
        };
        let is_in_rtim = matches!(subject.content, Content::Rtim(_));
        Some(Self {
            size: [picture.width(), picture.height()],
            shared_palette: picture.palettes().filter(|_| is_in_rtim).cloned(),
        })
    }
}

/// What a version of a file shows for each of the `wanted` assets.
pub(super) fn shown_in(
    file: &SourceFile<'_>,
    wanted: &HashSet<&AssetId>,
    may_be_old: bool,
) -> HashMap<AssetId, Shown> {
    let has_sound = wanted.iter().any(|id| matches!(id.part, Part::Sample(_)));
    let mut found = HashMap::new();
    Inventory::new(has_sound).list(file, &mut |listed| {
        let Listed::Subject(subject) = listed else {
            return;
        };
        for (output, view) in subject.views() {
            let id = AssetId {
                item: subject.item.clone(),
                part: output.part,
            };
            if wanted.contains(&id)
                && let Some(shown) = Shown::of(view, may_be_old)
            {
                found.insert(id, shown);
            }
        }
    });
    found
}
