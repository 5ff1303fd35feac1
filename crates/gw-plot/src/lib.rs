#![doc = include_str!("../README.md")]

mod axis;
mod bounds;
mod chart;
mod cloud;
mod colour;
mod figure;
mod font;
mod format;
mod heat_map;
mod legend;
mod matching;
mod page;
mod picture;
mod png;
mod series;
mod svg;

pub use bounds::closing_bounds;
pub use chart::Chart;
pub use cloud::Cloud;
pub use colour::Colour;
pub use figure::Figure;
pub use format::{Format, UnknownFormat};
pub use heat_map::heat_map;
pub use matching::matching;
pub use ndarray;
pub use page::Page;
pub use picture::Picture;
pub use series::Series;
