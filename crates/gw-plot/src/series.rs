//! One set of data in a chart, and the marks that draw it.

use std::collections::HashSet;

use crate::colour::Colour;
use crate::picture::{Anchor, Area, Mark, Pen, Picture, Point};

/// One set of data in a [`Chart`](crate::Chart). Points are `[x, y]`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    kind: Kind,
    pub(crate) points: Vec<Point>,
    pub(crate) label: Option<String>,
    pub(crate) colour: Option<Colour>,
    size: f64,
    dashed: bool,
}

#[derive(Clone, Debug)]
enum Kind {
    Line,
    /// Each dot's own colour, if it has one.
    Dots(Vec<Colour>),
    Polygon,
    /// The points are the low and high corners of the box, the median, the ends of the whiskers,
    /// and then the outliers.
    BoxPlot,
    Names(Vec<String>),
}

impl Series {
    fn new(kind: Kind, points: impl IntoIterator<Item = Point>, size: f64) -> Self {
        let points = points.into_iter().collect();
        Self { kind, points, label: None, colour: None, size, dashed: false }
    }

    /// A line through `points`.
    pub fn line(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Kind::Line, points, 1.8)
    }

    /// A line that keeps each value until the next point.
    pub fn steps(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut held = None;
        let corners =
            |[x, y]: Point| held.replace(y).map(|held| [x, held]).into_iter().chain([[x, y]]);
        Self::line(points.into_iter().flat_map(corners))
    }

    /// A dot at each of `points`.
    pub fn scatter(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Kind::Dots(Vec::new()), points, 3.0)
    }

    /// Dots that each have a colour. Later dots cover earlier ones.
    pub(crate) fn coloured(dots: impl IntoIterator<Item = ([f64; 2], Colour)>) -> Self {
        let (points, colours): (Vec<_>, _) = dots.into_iter().unzip();
        Self::new(Kind::Dots(colours), points, 3.0)
    }

    /// A tinted polygon with `corners` in order.
    pub fn polygon(corners: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(Kind::Polygon, corners, 1.5)
    }

    /// A box plot of `values`, at `x` and `width` wide. The whiskers reach the last values within
    /// 1.5 interquartile ranges of the box, and values beyond them are dots.
    pub fn box_plot(x: f64, width: f64, values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        if values.is_empty() {
            return Self::new(Kind::BoxPlot, [], 1.3);
        }
        values.sort_by(f64::total_cmp);
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| quantile(&values, share));
        let reach = 1.5 * (high - low);
        let (near, outliers): (Vec<f64>, Vec<f64>) =
            values.iter().partition(|value| (low - reach..=high + reach).contains(value));
        let whiskers =
            [near.iter().fold(low, |a, b| a.min(*b)), near.iter().fold(high, |a, b| a.max(*b))];
        let on_stem = [median].into_iter().chain(whiskers).chain(outliers).map(|y| [x, y]);
        let corners = [[x - width / 2.0, low], [x + width / 2.0, high]];
        Self::new(Kind::BoxPlot, corners.into_iter().chain(on_stem), 1.3)
    }

    /// Short texts, each centred on its point.
    pub fn names(names: impl IntoIterator<Item = ([f64; 2], String)>) -> Self {
        let (points, names): (Vec<_>, _) = names.into_iter().unzip();
        Self::new(Kind::Names(names), points, 10.0)
    }

    /// Lists the series in the legend.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Sets the colour, which is otherwise [`Colour::nth`] of the series' place in its chart.
    pub fn colour(mut self, colour: Colour) -> Self {
        self.colour = Some(colour);
        self
    }

    /// Sets the width of lines, the radius of dots or the size of names, in pixels.
    pub fn size(mut self, size: f64) -> Self {
        self.size = size;
        self
    }

    /// Breaks lines into dashes.
    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }

    fn pen(&self) -> Pen {
        Pen { colour: self.colour.unwrap_or(Colour::INK), width: self.size, dashed: self.dashed }
    }

    /// Draws the series. `place` gives a point's place on the page, if the axes can show it.
    pub(crate) fn draw(&self, picture: &mut Picture, place: impl Fn(Point) -> Option<Point>) {
        let pen = self.pen();
        let placed = self.points.iter().map(|&point| place(point));
        match &self.kind {
            Kind::Line => {
                for run in placed.collect::<Vec<_>>().split(Option::is_none) {
                    draw_line(picture, run.iter().flatten().copied().collect(), pen);
                }
            }
            Kind::Dots(colours) => {
                let colour = |k: usize| colours.get(k).copied().unwrap_or(pen.colour);
                let dots = placed.enumerate().filter_map(|(k, at)| Some((at?, colour(k))));
                draw_dots(picture, dots, self.size);
            }
            Kind::Polygon => draw_polygon(picture, placed.flatten().collect(), pen),
            Kind::BoxPlot => draw_box_plot(picture, &placed.collect::<Vec<_>>(), pen),
            Kind::Names(names) => {
                for (at, name) in placed.zip(names).filter_map(|(at, name)| Some((at?, name))) {
                    picture.text(name, at, self.size, Anchor::Middle);
                }
            }
        }
    }

    /// Draws the sample that stands for the series in a legend.
    pub(crate) fn draw_key(&self, picture: &mut Picture, key: Area) {
        let (pen, centre) = (self.pen(), key.centre());
        match self.kind {
            Kind::Line => picture.line([[key.left, centre[1]], [key.right, centre[1]]], pen),
            Kind::Dots(_) => {
                picture.marks.push(Mark::Dot { centre, radius: 3.5, colour: pen.colour })
            }
            Kind::Polygon | Kind::BoxPlot => draw_polygon(picture, key.outline(), pen),
            Kind::Names(_) => {}
        }
    }
}

/// Interpolates linearly between the nearest two of `sorted`, which is not empty.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

fn draw_line(picture: &mut Picture, mut points: Vec<Point>, pen: Pen) {
    points.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < 0.25);
    match points[..] {
        [] => {}
        [centre] => {
            picture.marks.push(Mark::Dot { centre, radius: 1.6 * pen.width, colour: pen.colour })
        }
        _ => picture.line(points, pen),
    }
}

/// Leaves out each dot that a later one all but covers, which bounds the size of the file.
fn draw_dots(
    picture: &mut Picture,
    dots: impl DoubleEndedIterator<Item = (Point, Colour)>,
    radius: f64,
) {
    let mut covered = HashSet::new();
    let cell = radius.min(1.5);
    let visible = |(centre, _): &(Point, Colour)| {
        covered.insert(centre.map(|coordinate| (coordinate / cell) as i32))
    };
    let front_first: Vec<_> = dots.rev().filter(visible).collect();
    let marks =
        front_first.into_iter().rev().map(|(centre, colour)| Mark::Dot { centre, radius, colour });
    picture.marks.extend(marks);
}

fn draw_polygon(picture: &mut Picture, mut points: Vec<Point>, pen: Pen) {
    points.extend(points.first().copied());
    picture.marks.push(Mark::Fill { points: points.clone(), colour: pen.colour.faded(0.22) });
    draw_line(picture, points, pen);
}

fn draw_box_plot(picture: &mut Picture, points: &[Option<Point>], pen: Pen) {
    let [Some([left, bottom]), Some([right, top]), Some([x, median]), low, high, ref outliers @ ..] =
        *points
    else {
        return;
    };
    draw_polygon(picture, Area { left, top, right, bottom }.outline(), pen);
    picture.line([[left, median], [right, median]], Pen { width: 2.0 * pen.width, ..pen });
    let cap = (right - left) / 4.0;
    for (edge, end) in [(bottom, low), (top, high)] {
        if let Some([_, end]) = end {
            picture.line([[x, edge], [x, end]], pen);
            picture.line([[x - cap, end], [x + cap, end]], pen);
        }
    }
    draw_dots(picture, outliers.iter().flatten().map(|&at| (at, pen.colour)), 1.8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_plot_has_tukeys_five_numbers() {
        let plot = Series::box_plot(0.0, 1.0, [5.0, 1.0, 3.0, 2.0, 4.0, 40.0, f64::NAN]);
        let heights: Vec<f64> = plot.points.iter().map(|point| point[1]).collect();
        assert_eq!(heights, [2.25, 4.75, 3.5, 1.0, 5.0, 40.0]);
    }
}
