//! A finished drawing: marks in page coordinates (pixels, y down), ready for either format.

use crate::colour::Colour;

pub(crate) type Point = [f64; 2];

/// The sizes of type, in pixels.
pub(crate) const HEADING: f64 = 16.0;
pub(crate) const TITLE: f64 = 13.5;
pub(crate) const LABEL: f64 = 12.0;
pub(crate) const SMALL: f64 = 11.0;

/// A finished drawing.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(crate) size: Point,
    pub(crate) marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line {
        points: Vec<Point>,
        pen: Pen,
    },
    Fill {
        points: Vec<Point>,
        colour: Colour,
    },
    /// Not smoothed at its edges, so that neighbours meet without a seam.
    Tile {
        area: Area,
        colour: Colour,
    },
    Dot {
        centre: Point,
        radius: f64,
        colour: Colour,
    },
    Text(Text),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub(crate) colour: Colour,
    pub(crate) width: f64,
    pub(crate) dashed: bool,
}

impl Pen {
    pub(crate) const DASHES: [f32; 2] = [6.0, 4.0];

    pub(crate) fn thin(colour: Colour) -> Self {
        Self { colour, width: 1.0, dashed: false }
    }
}

/// One line of text, with the middle of its height at `at`.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) at: Point,
    pub(crate) size: f64,
    pub(crate) anchor: Anchor,
    /// Whether it reads from bottom to top.
    pub(crate) upward: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

impl Area {
    pub(crate) fn new([left, top]: Point, [width, height]: Point) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(crate) fn width(&self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub(crate) fn centre(&self) -> Point {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    /// The corners in order, with the first repeated.
    pub(crate) fn outline(&self) -> Vec<Point> {
        let Self { left, top, right, bottom } = *self;
        vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
    }
}

impl Picture {
    pub(crate) fn new(size: Point) -> Self {
        let paper = Mark::Tile { area: Area::new([0.0; 2], size), colour: Colour::PAPER };
        Self { size, marks: vec![paper] }
    }

    pub(crate) fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.marks.push(Mark::Line { points: points.into(), pen });
    }

    pub(crate) fn text(&mut self, text: &str, at: Point, size: f64, anchor: Anchor) {
        self.marks.push(Mark::Text(Text {
            text: printable(text),
            at,
            size,
            anchor,
            upward: false,
        }));
    }

    pub(crate) fn upward_text(&mut self, text: &str, at: Point, size: f64, anchor: Anchor) {
        self.marks.push(Mark::Text(Text { text: printable(text), at, size, anchor, upward: true }));
    }
}

/// Replaces the characters that XML forbids even when they are escaped.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
