//! A matrix of distances as coloured cells, ordered so that similar items are neighbours.

use kodama::{Method, Step};
use ndarray::ArrayView2;

use crate::axis::{Span, round_numbers};
use crate::colour::Colour;
use crate::font;
use crate::picture::{Anchor, Area, HEADING, Mark, Pen, Picture, SMALL};

/// A larger matrix is averaged down to this many cells a side, which bounds the size of the file.
const MOST_CELLS: usize = 250;
/// With more items than this, their names would be too small to read.
const MOST_NAMES: usize = 120;
/// The height of the dendrogram, and the margin of the page, in pixels.
const TREE: f64 = 80.0;
const MARGIN: f64 = 14.0;

/// A heat map of the symmetric matrix `distances`, ordered by average-linkage clustering and drawn
/// under its dendrogram. Entries that are not finite count as unknown, and are grey.
///
/// # Panics
///
/// If `distances` does not have one row and one column for each of `names`.
pub fn heat_map(heading: &str, names: &[String], distances: ArrayView2<'_, f64>) -> Picture {
    let count = names.len();
    assert_eq!(distances.dim(), (count, count), "one row and one column for each name");
    let largest = distances.iter().copied().filter(|d| d.is_finite()).fold(0.0, f64::max);
    let scale = Span { low: 0.0, high: if largest > 0.0 { largest } else { 1.0 } };
    let tree = Tree::new(distances, scale.high);

    let side = (13.0 * count as f64).clamp(360.0, 960.0);
    let pitch = side / count as f64;
    let size = SMALL.min(0.9 * pitch);
    let named = tree.leaves.iter().filter(|_| count <= MOST_NAMES);
    let names: Vec<String> = named.map(|&item| font::fit(&names[item], size, 200.0)).collect();
    let name_room = MARGIN + font::widest(&names, size) + 5.0;
    let map = Area::new([name_room, 40.0 + TREE], [side; 2]);

    let width = map.right + 110.0;
    let mut picture = Picture::new([width, map.bottom + name_room]);
    let heading = font::fit(heading, HEADING, width - 2.0 * MARGIN);
    picture.text(&heading, [width / 2.0, 20.0], HEADING, Anchor::Middle);
    draw_cells(&mut picture, map, distances, &tree.leaves, scale);
    tree.draw(&mut picture, map);
    for (k, name) in names.iter().enumerate() {
        let along = (k as f64 + 0.5) * pitch;
        picture.text(name, [map.left - 5.0, map.top + along], size, Anchor::End);
        picture.upward_text(name, [map.left + along, map.bottom + 5.0], size, Anchor::End);
    }
    draw_scale(&mut picture, Area::new([map.right + 16.0, map.top], [16.0, 300.0]), scale);
    picture
}

/// A dendrogram. Clusters below `leaves.len()` are the items; each merge makes the next one.
struct Tree {
    merges: Vec<Step<f32>>,
    /// The items from left to right.
    leaves: Vec<usize>,
}

impl Tree {
    fn new(distances: ArrayView2<'_, f64>, largest: f64) -> Self {
        let count = distances.nrows();
        // `min` also turns NaN into 1: an unknown pair counts as far apart.
        let mut condensed: Vec<f32> = (0..count)
            .flat_map(|i| {
                (i + 1..count).map(move |j| (distances[[i, j]] / largest).abs().min(1.0) as f32)
            })
            .collect();
        let merges = kodama::linkage(&mut condensed, count, Method::Average).steps().to_vec();
        let mut leaves = Vec::with_capacity(count);
        let mut pending = Vec::from_iter((count + merges.len()).checked_sub(1));
        while let Some(cluster) = pending.pop() {
            match cluster.checked_sub(count) {
                Some(merge) => pending.extend([merges[merge].cluster2, merges[merge].cluster1]),
                None => leaves.push(cluster),
            }
        }
        Self { merges, leaves }
    }

    fn draw(&self, picture: &mut Picture, map: Area) {
        let tallest =
            self.merges.last().map_or(0.0, |merge| merge.dissimilarity).max(f32::MIN_POSITIVE);
        let (ground, pitch) = (map.top - 3.0, map.width() / self.leaves.len() as f64);
        let mut tops = vec![[0.0; 2]; self.leaves.len()];
        for (k, &item) in self.leaves.iter().enumerate() {
            tops[item] = [map.left + (k as f64 + 0.5) * pitch, ground];
        }
        for merge in &self.merges {
            let (first, second) = (tops[merge.cluster1], tops[merge.cluster2]);
            let y = ground - (TREE - 3.0) * f64::from(merge.dissimilarity / tallest);
            picture.line([first, [first[0], y], [second[0], y], second], Pen::thin(Colour::INK));
            tops.push([first[0].midpoint(second[0]), y]);
        }
    }
}

fn draw_cells(
    picture: &mut Picture,
    map: Area,
    distances: ArrayView2<'_, f64>,
    order: &[usize],
    scale: Span,
) {
    let block = order.len().div_ceil(MOST_CELLS).max(1);
    let pitch = map.width() / order.len() as f64;
    for (row, rows) in order.chunks(block).enumerate() {
        for (column, columns) in order.chunks(block).enumerate() {
            let (sum, known) = rows
                .iter()
                .flat_map(|&i| columns.iter().map(move |&j| distances[[i, j]]))
                .filter(|distance| distance.is_finite())
                .fold((0.0, 0.0), |(sum, known), distance| (sum + distance, known + 1.0));
            let colour =
                if known > 0.0 { Colour::ramp(scale.share(sum / known)) } else { Colour::GREY };
            let [x, y, width, height] =
                [column * block, row * block, columns.len(), rows.len()].map(|k| k as f64 * pitch);
            let area = Area::new([map.left + x, map.top + y], [width, height]);
            picture.marks.push(Mark::Tile { area, colour });
        }
    }
}

fn draw_scale(picture: &mut Picture, bar: Area, scale: Span) {
    const SHADES: u8 = 100;
    let step = bar.height() / f64::from(SHADES);
    for k in (0..SHADES).map(f64::from) {
        let area = Area::new([bar.left, bar.bottom - (k + 1.0) * step], [bar.width(), step]);
        picture
            .marks
            .push(Mark::Tile { area, colour: Colour::ramp((k + 0.5) / f64::from(SHADES)) });
    }
    picture.text("distance", [bar.left, bar.top - 14.0], SMALL, Anchor::Start);
    for (value, label) in round_numbers(scale, 7.0) {
        let y = bar.bottom - scale.share(value) * bar.height();
        picture.line([[bar.right, y], [bar.right + 4.0, y]], Pen::thin(Colour::INK));
        picture.text(&label, [bar.right + 7.0, y], SMALL, Anchor::Start);
    }
}
