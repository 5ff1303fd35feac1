//! Several charts on one page.

use crate::chart::Chart;
use crate::font;
use crate::picture::{Anchor, Area, HEADING, Picture};

/// The space around each panel, in pixels.
const MARGIN: f64 = 12.0;

/// A grid of charts under one heading.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    charts: Vec<Chart>,
    columns: usize,
    heading: Option<String>,
    panel: [f64; 2],
}

impl Figure {
    /// Sets out `charts` row by row, in `columns` columns.
    pub fn new(charts: impl IntoIterator<Item = Chart>, columns: usize) -> Self {
        let charts = charts.into_iter().collect();
        Self { charts, columns: columns.max(1), heading: None, panel: [420.0, 320.0] }
    }

    /// Puts a line of text above the charts.
    pub fn heading(mut self, heading: impl Into<String>) -> Self {
        self.heading = Some(heading.into());
        self
    }

    /// Sets the size of each chart in pixels, which is otherwise 420 by 320.
    pub fn panel_size(mut self, width: u16, height: u16) -> Self {
        self.panel = [width, height].map(f64::from);
        self
    }

    /// Draws the figure.
    pub fn picture(&self) -> Picture {
        let [across, down] = self.panel.map(|side| side + 2.0 * MARGIN);
        let top = if self.heading.is_some() { 34.0 } else { 0.0 };
        let width = across * self.columns as f64;
        let rows = self.charts.len().div_ceil(self.columns);
        let mut picture = Picture::new([width, top + down * rows as f64]);
        if let Some(heading) = &self.heading {
            let heading = font::fit(heading, HEADING, width - 2.0 * MARGIN);
            picture.text(&heading, [width / 2.0, 20.0], HEADING, Anchor::Middle);
        }
        for (k, chart) in self.charts.iter().enumerate() {
            let (row, column) = ((k / self.columns) as f64, (k % self.columns) as f64);
            let corner = [MARGIN + across * column, top + MARGIN + down * row];
            chart.draw(&mut picture, Area::new(corner, self.panel));
        }
        picture
    }
}
