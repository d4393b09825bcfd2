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
    pub fn ending(self) -> String {
        match (self.picture, self.palette) {
            (0, 0) => ".png".to_owned(),
            (picture, 0) => format!("-{picture}.png"),
            (0, palette) => format!(".palette{palette}.png"),
            (picture, palette) => format!("-{picture}.palette{palette}.png"),
        }
    }
}
