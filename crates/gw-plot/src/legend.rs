//! A chart's legend. It stands in rows above the axes, where it can never cover data.

use crate::font;
use crate::picture::{Anchor, Area, Picture, SMALL};
use crate::series::Series;

const KEY: [f64; 2] = [20.0, 9.0];
const ROW: f64 = 17.0;

/// Draws the legend at the top of `area`, and returns the height that it took.
pub(crate) fn draw(picture: &mut Picture, series: &[Series], area: Area) -> f64 {
    let (mut rows, mut x) = (0.0, f64::INFINITY);
    for series in series {
        let Some(label) = &series.label else { continue };
        let indent = KEY[0] + 5.0;
        let label = font::fit(label, SMALL, area.width() - indent);
        let width = indent + font::width(&label, SMALL);
        if x + width > area.right {
            (rows, x) = (rows + 1.0, area.left);
        }
        let y = area.top + (rows - 0.6) * ROW;
        series.draw_key(picture, Area::new([x, y - KEY[1] / 2.0], KEY));
        picture.text(&label, [x + indent, y], SMALL, Anchor::Start);
        x += width + 14.0;
    }
    rows * ROW
}
