//! The kinds of file that a picture can become.

use std::path::{Path, PathBuf};

use crate::picture::Picture;
use crate::{png, svg};

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Scalable Vector Graphics, with text kept as text.
    Svg,
    /// Portable Network Graphics, at twice the nominal size.
    Png,
}

/// A file name that ends in neither `.svg` nor `.png`.
#[derive(Debug, thiserror::Error)]
#[error("{}: a picture's name must end in .svg or .png", .0.display())]
pub struct UnknownFormat(PathBuf);

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    pub fn from_path(path: &Path) -> Result<Self, UnknownFormat> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png),
            _ => Err(UnknownFormat(path.to_owned())),
        }
    }
}

impl Picture {
    /// The contents of a file that shows this picture.
    pub fn encode(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Svg => svg::Svg(self).to_string().into_bytes(),
            Format::Png => png::encode(self),
        }
    }
}
