#![doc = include_str!("../README.md")]

mod axis;
mod bounds;
mod chart;
mod colour;
mod figure;
mod font;
mod heat_map;
mod legend;
mod matching;
mod picture;
mod png;
mod series;
mod svg;

pub use bounds::closing_bounds;
pub use chart::Chart;
pub use colour::Colour;
pub use figure::Figure;
pub use heat_map::heat_map;
pub use matching::{Cloud, matching};
pub use ndarray;
pub use picture::{Format, Picture, UnknownFormat};
pub use series::Series;
