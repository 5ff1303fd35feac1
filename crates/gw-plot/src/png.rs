//! Paints a picture into pixels, and encodes them as PNG.

use tiny_skia::{
    FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, StrokeDash, Transform,
};

use crate::colour::Colour;
use crate::font;
use crate::picture::{Anchor, Mark, Pen, Picture, Point, Text};

/// Pixels per unit of the page: enough for a dense screen or a printed column.
const DENSITY: f32 = 2.0;

pub(crate) fn encode(picture: &Picture) -> Vec<u8> {
    let [width, height] = picture.size.map(|side| ((side as f32 * DENSITY) as u32).max(1));
    let mut pixels = Pixmap::new(width, height).expect("a page has a moderate, positive size");
    for mark in &picture.marks {
        draw(&mut pixels, mark);
    }
    pixels.encode_png().expect("writing to memory does not fail")
}

/// Draws one mark, or returns `None` if it has no extent.
fn draw(pixels: &mut Pixmap, mark: &Mark) -> Option<()> {
    let page = Transform::from_scale(DENSITY, DENSITY);
    match mark {
        Mark::Line { points, pen } => {
            let stroke = Stroke {
                width: pen.width as f32,
                line_join: LineJoin::Round,
                dash: StrokeDash::new(Pen::DASHES.to_vec(), 0.0).filter(|_| pen.dashed),
                ..Stroke::default()
            };
            pixels.stroke_path(&path(points)?, &paint(pen.colour), &stroke, page, None);
        }
        Mark::Fill { points, colour } => fill(pixels, &path(points)?, *colour, page),
        Mark::Tile { area, colour } => {
            let [left, top, right, bottom] = [area.left, area.top, area.right, area.bottom]
                .map(|edge| (edge as f32 * DENSITY).round());
            let tile = Rect::from_ltrb(left, top, right, bottom)?;
            pixels.fill_rect(tile, &paint(*colour), Transform::identity(), None);
        }
        Mark::Dot { centre: [x, y], radius, colour } => {
            let disc = PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32)?;
            fill(pixels, &disc, *colour, page);
        }
        Mark::Text(text) => draw_text(pixels, text, page),
    }
    Some(())
}

fn draw_text(pixels: &mut Pixmap, text: &Text, page: Transform) {
    let em = text.size as f32 / f32::from(font::FACE.units_per_em());
    let baseline = (font::BASELINE * text.size) as f32;
    let line = page
        .pre_translate(text.at[0] as f32, text.at[1] as f32)
        .pre_rotate(if text.upward { -90.0 } else { 0.0 });
    let mut x = match text.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => -font::width(&text.text, text.size) / 2.0,
        Anchor::End => -font::width(&text.text, text.size),
    };
    for (glyph, advance) in font::glyphs(&text.text) {
        let mut outline = Outline(PathBuilder::new());
        font::FACE.outline_glyph(glyph, &mut outline);
        if let Some(path) = outline.0.finish() {
            let place = line.pre_translate(x as f32, baseline).pre_scale(em, -em);
            fill(pixels, &path, Colour::INK, place);
        }
        x += advance * text.size;
    }
}

fn fill(pixels: &mut Pixmap, path: &Path, colour: Colour, place: Transform) {
    pixels.fill_path(path, &paint(colour), FillRule::Winding, place, None);
}

fn paint(Colour([red, green, blue, alpha]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn path(points: &[Point]) -> Option<Path> {
    let ([x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(*x as f32, *y as f32);
    for [x, y] in rest {
        path.line_to(*x as f32, *y as f32);
    }
    path.finish()
}

/// Collects the outline of a glyph.
struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
