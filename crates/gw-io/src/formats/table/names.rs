//! What the name of a column says about it.

use crate::base::text::{float, is_one_of};

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// A column's name in lower case, without a unit in brackets.
pub(super) fn plain(name: &str) -> String {
    name.split(['(', '[', '（', '/']).next().unwrap_or(name).trim().to_lowercase()
}

/// Whether a plain name such as `pos_x`, `x coordinate`, `xpos` or `x1` is about `axis`.
pub(super) fn mentions(name: &str, axis: &str) -> bool {
    let fillers = ["", "pos", "position", "coord", "coordinate", "centroid", "center", "centre"];
    name.split(|c: char| !c.is_alphabetic()).any(|word| {
        let rest = word.strip_prefix(axis).or_else(|| word.strip_suffix(axis));
        rest.is_some_and(|rest| fillers.contains(&rest))
    })
}

/// Whether a row of names has columns for x and y, or is the single name x.
pub(super) fn names_axes(cells: &[&str]) -> bool {
    let has = |axis| cells.iter().any(|cell| mentions(&plain(cell), axis));
    has("x") && (cells.len() == 1 || has("y"))
}

pub(super) fn is_unit(word: &str) -> bool {
    is_one_of(
        word,
        &["m", "cm", "mm", "um", "µm", "μm", "nm", "pm", "Å", "å", "px", "pixel", "pixels"],
    )
}

/// Whether a column numbers the points. `row` beside `col`, and `n` beside `e`, are coordinates.
pub(super) fn is_identifier(name: &str, names: &[String]) -> bool {
    let pairs = [("row", "col"), ("row", "column"), ("n", "e")];
    if pairs.iter().any(|&(one, other)| name == one && names.iter().any(|name| name == other)) {
        return false;
    }
    let words = ["id", "index", "idx", "no", "nr", "number", "serial", "frame", "unnamed"];
    let things = ["", "#", "n", "point", "node", "vertex", "landmark", "atom", "cell", "row"];
    things.contains(&name)
        || name.strip_suffix("id").is_some_and(|thing| things.contains(&thing))
        || name.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// When a column that may name shapes is believed to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grouping {
    AnyOrder,
    /// Only if equal values stand together, since it may as well number the points of each shape.
    InRuns,
}

/// Whether a plain name such as `frame`, `cell_id` or `index` may tell shapes apart.
pub(super) fn grouping(name: &str) -> Option<Grouping> {
    const SHAPES: &str = "cell conformer contour curve frame instance molecule neuron nucleus object \
                          outline particle polygon pose roi shape specimen subject track";
    const OTHERS: &str = "file filename image model sample t time timepoint";
    let mut things = words(name).filter(|word| !is_listed(word, "id index idx name no nr number"));
    let is_in = |thing: &str, list| is_listed(thing.strip_suffix("id").unwrap_or(thing), list);
    match (things.next(), things.next()) {
        (Some(thing), None) if is_in(thing, SHAPES) => Some(Grouping::AnyOrder),
        (Some(thing), None) if is_in(thing, OTHERS) => Some(Grouping::InRuns),
        (None, _) if is_listed(name, "id index idx") => Some(Grouping::InRuns),
        _ => None,
    }
}

/// Whether a plain name is that of something measured at a point, rather than of its place.
pub(super) fn is_measure(name: &str) -> bool {
    const MEASURES: &str = "area bbox circularity confidence curvature defined density diameter \
        eccentricity euler extent feret intden intensity likelihood locked magnitude max mean median min \
        normal normals orientation perim perimeter pressure probability quality radius scalars score \
        selected size solidity stddev temperature value velocity visible volume";
    words(name).any(|word| is_listed(word, MEASURES))
}

/// What a plain name shares with its kin: `pc` for `pc1`, `centroid` for `centroid-0`, `p` for `px`.
pub(super) fn stem(name: &str) -> String {
    name.replace(|c| matches!(c, '0'..='9' | 'x'..='z'), "")
}

/// The columns among `free` that some program is known to write a position in.
pub(super) fn positions(names: &[String], free: &[usize]) -> Option<Vec<usize>> {
    /// 3D Slicer's two frames, which have the same hand, and ImageJ's centres of mass.
    const SETS: [&str; 4] = ["l p s", "r a s", "xm ym zm", "xm ym"];
    /// Numbered by scikit-image, napari and ParaView, among others.
    const NUMBERED: &str =
        "centroid axis points point position pos coords coord coordinates center centre";
    let find = |name| free.iter().copied().find(|&column| names[column] == name);
    let numbered = |family: &str| {
        let is_member = |&column: &usize| {
            let number = names[column]
                .strip_prefix(family)
                .map(|rest| rest.trim_start_matches(['-', '_', ':', ' ', '.']));
            number.is_some_and(|number| number.parse::<u8>().is_ok())
        };
        Some(free.iter().copied().filter(is_member).collect::<Vec<_>>())
            .filter(|members| members.len() > 1)
    };
    let set = SETS.iter().find_map(|set| set.split(' ').map(find).collect());
    set.or_else(|| NUMBERED.split(' ').find_map(numbered))
}

/// Whether cells run 0, 1, 2, ... or 1, 2, 3, ..., for too long to be chance.
pub(super) fn counts_rows<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let offsets: Vec<_> =
        cells.enumerate().map(|(k, cell)| float(cell).map(|v| v - k as f64)).collect();
    offsets.len() >= 4 && [0.0, 1.0].iter().any(|&first| offsets.iter().all(|&o| o == Some(first)))
}
