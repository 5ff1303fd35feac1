//! One panel: a title, a legend, two axes and the series between them.

use crate::axis::{Axis, Span, padded};
use crate::colour::Colour;
use crate::picture::{Anchor, Area, LABEL, Pen, Picture, Point, SMALL, TITLE};
use crate::series::Series;
use crate::{font, legend};

/// The least distance between ticks, in pixels, along x and along y.
const TICK_SPACING: Point = [56.0, 34.0];

/// One panel of a [`Figure`](crate::Figure). Its axes reach far enough to show all of its series.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    axes: [Axis; 2],
    series: Vec<Series>,
    equal_scales: bool,
    bare: bool,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>) -> Self {
        let axes = Default::default();
        Self { title: title.into(), axes, series: Vec::new(), equal_scales: false, bare: false }
    }

    /// Draws `series` over those added before.
    pub fn with(mut self, mut series: Series) -> Self {
        series.colour.get_or_insert(Colour::nth(self.series.len()));
        self.series.push(series);
        self
    }

    /// Names the axes.
    pub fn labels(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        (self.axes[0].label, self.axes[1].label) = (x.into(), y.into());
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.axes[0].logarithmic = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.axes[1].logarithmic = true;
        self
    }

    /// Extends the x axis to `values`: to show zero, or to give several charts one range.
    pub fn including_x(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.axes[0].including.extend(values);
        self
    }

    /// Extends the y axis to `values`.
    pub fn including_y(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.axes[1].including.extend(values);
        self
    }

    /// Marks the x positions 0, 1, 2, … with `names` in place of numbers.
    pub fn categories(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.axes[0].categories = names.into_iter().map(Into::into).collect();
        self
    }

    /// Gives a unit the same length on both axes, so that a circle looks round.
    pub fn equal_scales(mut self) -> Self {
        self.equal_scales = true;
        self
    }

    /// Hides the axes and the grid.
    pub fn bare(mut self) -> Self {
        self.bare = true;
        self
    }

    pub(crate) fn draw(&self, picture: &mut Picture, panel: Area) {
        let mut plot = panel;
        if !self.title.is_empty() {
            let title = font::fit(&self.title, TITLE, panel.width());
            picture.text(&title, [panel.centre()[0], panel.top + 9.0], TITLE, Anchor::Middle);
            plot.top += 24.0;
        }
        if !self.bare {
            let label_room = |axis: &Axis| if axis.label.is_empty() { 0.0 } else { 20.0 };
            plot.bottom -= 20.0 + label_room(&self.axes[0]);
            plot.right -= 12.0;
            let ticks = self.ticks(1, self.spans(plot)[1], plot.height());
            let widest = font::widest(ticks.iter().map(|(_, label)| label), SMALL);
            plot.left += widest.max(28.0) + 8.0 + label_room(&self.axes[1]);
        }
        plot.top += legend::draw(picture, &self.series, plot);

        let spans = self.spans(plot);
        if !self.bare {
            self.draw_axes(picture, panel, plot, spans);
        }
        let place = |point: Point| {
            let [x, y] = [0, 1].map(|k| spans[k].share(self.axes[k].position(point[k])));
            let at = [plot.left + x * plot.width(), plot.bottom - y * plot.height()];
            at.iter().all(|coordinate| coordinate.is_finite()).then_some(at)
        };
        for series in &self.series {
            series.draw(picture, place);
        }
    }

    fn spans(&self, plot: Area) -> [Span; 2] {
        let shown = |point: &&Point| (0..2).all(|k| self.axes[k].position(point[k]).is_finite());
        let points = || self.series.iter().flat_map(|series| &series.points).filter(shown);
        let extents = [0, 1].map(|k| self.axes[k].extent(points().map(|point| point[k])));
        let spans = extents.map(padded);
        if !self.equal_scales {
            return spans;
        }
        let sides = [plot.width(), plot.height()];
        // An axis along which the data has no extent does not set the scale.
        let per_pixel = (0..2)
            .filter(|&k| extents[k][0] < extents[k][1])
            .map(|k| spans[k].length() / sides[k])
            .reduce(f64::max)
            .unwrap_or(spans[0].length() / sides[0]);
        [0, 1].map(|k| spans[k].with_length(per_pixel * sides[k]))
    }

    /// The ticks of axis `k`, when it is `pixels` long.
    fn ticks(&self, k: usize, span: Span, pixels: f64) -> Vec<(f64, String)> {
        let ticks = self.axes[k].ticks(span, pixels / TICK_SPACING[k]);
        let needed = font::widest(ticks.iter().map(|(_, label)| label), SMALL) + 16.0;
        if k == 0 && needed > TICK_SPACING[0] {
            self.axes[k].ticks(span, pixels / needed)
        } else {
            ticks
        }
    }

    fn draw_axes(&self, picture: &mut Picture, panel: Area, plot: Area, spans: [Span; 2]) {
        let grid = Pen::thin(Colour::GRID);
        let slot = plot.width() / self.axes[0].categories.len().max(1) as f64;
        for (position, label) in self.ticks(0, spans[0], plot.width()) {
            let x = plot.left + spans[0].share(position) * plot.width();
            picture.line([[x, plot.top], [x, plot.bottom + 4.0]], grid);
            let label = font::fit(&label, SMALL, slot);
            let centre = x.min(panel.right - font::width(&label, SMALL) / 2.0);
            picture.text(&label, [centre, plot.bottom + 12.0], SMALL, Anchor::Middle);
        }
        for (position, label) in self.ticks(1, spans[1], plot.height()) {
            let y = plot.bottom - spans[1].share(position) * plot.height();
            picture.line([[plot.left - 4.0, y], [plot.right, y]], grid);
            picture.text(&label, [plot.left - 6.0, y], SMALL, Anchor::End);
        }
        picture.line(plot.outline(), Pen::thin(Colour::GREY));
        let [x, y] = plot.centre();
        picture.text(&self.axes[0].label, [x, panel.bottom - 8.0], LABEL, Anchor::Middle);
        picture.upward_text(&self.axes[1].label, [panel.left + 7.0, y], LABEL, Anchor::Middle);
    }
}
