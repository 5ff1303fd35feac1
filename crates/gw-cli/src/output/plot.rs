//! The file of `--plot`: a picture, or a page in which the shapes can be turned.

use std::path::{self, Path};

use gw_plot::{Format, Page, Picture};

use crate::failure::{Failure, Result};

/// What the extension of a plot's file asks for.
#[derive(Clone, Copy)]
pub(crate) enum Plot {
    Picture(Format),
    Page,
}

impl Plot {
    pub(crate) fn from_path(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "html" || extension == "htm" {
            return Ok(Self::Page);
        }
        Format::from_path(path).map(Self::Picture).map_err(|_| {
            let path = path.display();
            Failure::BadInput(format!("{path}: a plot's name must end in .html, .svg or .png"))
        })
    }
}

/// Writes whichever of the two the extension of `path` asks for.
pub(crate) fn write_plot(
    path: &Path,
    picture: impl FnOnce() -> Picture,
    page: impl FnOnce() -> Page,
) -> Result {
    let bytes = match Plot::from_path(path)? {
        Plot::Picture(format) => picture().encode(format),
        Plot::Page => page().html().into_bytes(),
    };
    Ok(gw_io::write_whole(path, |out| out.write_all(&bytes))?)
}

/// A shape's name without its folder, to fit in a caption.
pub(crate) fn caption(name: &str) -> &str {
    name.rsplit(path::is_separator).next().unwrap_or_default()
}
