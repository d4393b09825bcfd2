//! The names of exported files.

/// A file's name without its extension. A leading dot starts no extension.
pub(super) fn stem(file_name: &str) -> &str {
    match file_name.rsplit_once('.') {
        Some((stem, _)) if !stem.is_empty() => stem,
        _ => file_name,
    }
}

/// One exported view of a picture file.
#[derive(Clone, Copy, Default)]
pub(super) struct PictureName {
    pub picture: usize,
    pub palette: usize,
}

impl PictureName {
    /// What follows the stem in the file's name, such as `-12.png` or `.palette1.png`.
    #[cfg(feature = "gltf")]
    pub fn ending(self) -> String {
        match (self.picture, self.palette) {
            (0, 0) => ".png".to_owned(),
            (picture, 0) => format!("-{picture}.png"),
            (0, palette) => format!(".palette{palette}.png"),
            (picture, palette) => format!("-{picture}.palette{palette}.png"),
        }
    }

    /// Parses the name of a file that was exported from an item called `stem`, in any letter case.
    /// Returns `None` for any other name.
    pub fn parse(file_name: &str, stem: &str) -> Option<Self> {
        let file_name = file_name.to_lowercase();
        let mut rest = file_name
            .strip_prefix(&stem.to_lowercase())?
            .strip_suffix(".png")?;
        let mut name = Self::default();
        if let Some((before, palette)) = rest.split_once(".palette") {
            name.palette = palette.parse().ok()?;
            rest = before;
        }
        if !rest.is_empty() {
            name.picture = rest.strip_prefix('-')?.parse().ok()?;
        }
        Some(name)
    }
}
