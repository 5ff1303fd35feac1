//! Writes a picture as SVG. Text is escaped, so a name from a file never becomes markup.

use std::fmt::{self, Display, Formatter};

use crate::colour::Colour;
use crate::font;
use crate::picture::{Anchor, Mark, Pen, Picture, Point, Text};

pub(crate) struct Svg<'a>(pub(crate) &'a Picture);

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [width, height] = self.0.size.map(f64::ceil);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">"#
        )?;
        for mark in &self.0.marks {
            write_mark(f, mark)?;
        }
        writeln!(f, "</svg>")
    }
}

fn write_mark(f: &mut Formatter<'_>, mark: &Mark) -> fmt::Result {
    match mark {
        Mark::Line { points, pen } => {
            write!(f, r#"<polyline fill="none" stroke-width="{}""#, pen.width)?;
            if pen.dashed {
                write!(f, r#" stroke-dasharray="{} {}""#, Pen::DASHES[0], Pen::DASHES[1])?;
            }
            write_paint(f, "stroke", pen.colour)?;
            write_points(f, points)?;
        }
        Mark::Fill { points, colour } => {
            write!(f, "<polygon")?;
            write_paint(f, "fill", *colour)?;
            write_points(f, points)?;
        }
        Mark::Tile { area, colour } => {
            let (x, y, width, height) = (area.left, area.top, area.width(), area.height());
            write!(f, r#"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}""#)?;
            write!(f, r#" shape-rendering="crispEdges""#)?;
            write_paint(f, "fill", *colour)?;
        }
        Mark::Dot { centre: [x, y], radius, colour } => {
            write!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}""#)?;
            write_paint(f, "fill", *colour)?;
        }
        Mark::Text(text) => return write_text(f, text),
    }
    writeln!(f, "/>")
}

fn write_paint(f: &mut Formatter<'_>, role: &str, colour: Colour) -> fmt::Result {
    write!(f, r#" {role}="{colour}""#)?;
    match colour.0[3] {
        u8::MAX => Ok(()),
        alpha => write!(f, r#" {role}-opacity="{:.2}""#, f64::from(alpha) / 255.0),
    }
}

fn write_points(f: &mut Formatter<'_>, points: &[Point]) -> fmt::Result {
    write!(f, r#" points=""#)?;
    points.iter().try_for_each(|[x, y]| write!(f, "{x:.1},{y:.1} "))?;
    write!(f, r#"""#)
}

fn write_text(f: &mut Formatter<'_>, text: &Text) -> fmt::Result {
    let Text { at: [x, y], size, .. } = *text;
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let baseline = y + font::BASELINE * size;
    write!(
        f,
        r#"<text x="{x:.1}" y="{baseline:.1}" font-size="{size:.1}" text-anchor="{anchor}""#
    )?;
    write_paint(f, "fill", Colour::INK)?;
    if text.upward {
        write!(f, r#" transform="rotate(-90 {x:.1} {y:.1})""#)?;
    }
    let escaped = text.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writeln!(f, ">{escaped}</text>")
}
