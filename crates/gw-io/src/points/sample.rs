//! A given number of points of equal weight, spread evenly over a shape, with no randomness.
//!
//! One closed outline is walked in equal steps. Anything else is first covered by many candidates,
//! each weighted by the area, length or density around it, of which `bisection` keeps a few.

use std::array::from_fn;

use nalgebra::Vector3;
use ndarray::{Array1, Array2};

use super::bisection::Candidates;
use super::links::{self, distance};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_memory, check_points};
use crate::model::mesh::normal;
use crate::model::record::{Record, Support};

pub(super) struct Samples {
    pub(super) points: Array2<f64>,
    /// The point of the record that each lies next to.
    pub(super) sources: Vec<usize>,
    pub(super) noun: &'static str,
}

/// `count` samples of the `chosen` points and what lies between them. `None` if they stand only for
/// themselves, and are too few to thin out.
pub(super) fn draw(
    record: &mut Record,
    chosen: &[usize],
    weights: Option<&Array1<f64>>,
    count: usize,
) -> Parsed<Option<Samples>> {
    if count == 0 {
        return Err(Fault::usage("--sample needs at least one point; give a larger number"));
    }
    check_points(count).map_err(|fault| fault.advising("give a smaller --sample"))?;
    // With 32 candidates in a cell, one lies within a tenth of its width from its centre.
    let fine = (32 * count).min((4 * count).max(1 << 20)).max(1 << 13);
    check_memory(fine * (8 * record.dimension + 32))?;
    let weighted = chosen.iter().enumerate().map(|(k, &i)| (i, weights.map_or(1.0, |w| w[k])));
    let mut out = Candidates::new(record.dimension);
    let noun = if !record.faces.is_empty() {
        cover_faces(record, fine, &mut out)?;
        "surface samples"
    } else if record.links.iter().copied().eq(links::ring(record.len())) {
        walk(record, count, &mut out)?;
        return Ok(Some(collect(&out, (0..count).collect(), record.dimension, "outline samples")));
    } else if !record.links.is_empty() {
        cover_links(record, fine, &mut out)?;
        if record.links.len() < record.len() { "branch samples" } else { "outline samples" }
    } else if let Support::Cells(edges) = record.support {
        cover_cells(record, weighted, edges, fine, &mut out)?;
        "density samples"
    } else if chosen.len() <= count {
        if chosen.len() < count {
            let message = format!(
                "there are only {} points and nothing between them to sample, so all were kept as \
                 they are; if they are an outline, add --weights length",
                chosen.len()
            );
            record.doubt("", message);
        }
        return Ok(None);
    } else {
        // A heavy point is split into copies, so that it can be drawn several times.
        let grain =
            if weights.is_some() { grain(weighted.clone().map(|(_, w)| w), fine)? } else { 1.0 };
        for (i, weight) in weighted {
            let copies = (weight / grain).ceil();
            (0..copies as usize).try_for_each(|_| out.push(record.point(i), weight / copies, i))?;
        }
        "sampled points"
    };
    Ok(Some(collect(&out, out.choose(count), record.dimension, noun)))
}

fn collect(all: &Candidates, kept: Vec<usize>, dimension: usize, noun: &'static str) -> Samples {
    let points = Array2::from_shape_fn((kept.len(), dimension), |(i, k)| all.point(kept[i])[k]);
    Samples { points, sources: kept.into_iter().map(|i| all.sources[i]).collect(), noun }
}

/// The mass of one in `count` equal parts.
fn grain(masses: impl Iterator<Item = f64>, count: usize) -> Parsed<f64> {
    let total: f64 = masses.sum();
    Some(total / count as f64).filter(|grain| grain.is_normal()).ok_or_else(|| {
        Fault::usage(format!("cannot sample a shape whose size is {total}; leave out --sample"))
    })
}

/// The point a `share` of the way along a link, and the nearer end.
fn along(record: &Record, [a, b]: [usize; 2], share: f64, point: &mut Vec<f64>) -> usize {
    point.clear();
    point.extend(record.point(a).iter().zip(record.point(b)).map(|(a, b)| a + share * (b - a)));
    if share <= 0.5 { a } else { b }
}

/// Equal steps around an outline from the point farthest from its centre, so that it does not
/// matter where the rows start or which way they run.
fn walk(record: &Record, count: usize, out: &mut Candidates) -> Parsed<()> {
    let shares = links::half_lengths(record);
    let (step, total) = (grain(shares.iter().copied(), count)?, shares.sum());
    let mean = |k| (0..record.len()).map(|i| shares[i] / total * record.point(i)[k]).sum();
    let centre: Vec<f64> = (0..record.dimension).map(mean).collect();
    let reach = |i: &usize| distance(record.point(*i), &centre);
    let start = (0..record.len()).max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
    let mut route = record.links[start..].iter().chain(&record.links[..start]);
    let (mut link, mut passed, mut length) = ([start; 2], 0.0, 0.0);
    let mut point = Vec::new();
    for place in (0..count).map(|k| k as f64 * step) {
        while passed + length <= place
            && let Some(&next) = route.next()
        {
            (link, passed, length) = (next, passed + length, links::length(record, next));
        }
        let source = along(record, link, ((place - passed) / length).min(1.0), &mut point);
        out.push(&point, 1.0, source)?;
    }
    Ok(())
}

fn cover_links(record: &Record, fine: usize, out: &mut Candidates) -> Parsed<()> {
    let grain = grain(record.links.iter().map(|&link| links::length(record, link)), fine)?;
    let mut point = Vec::new();
    for &link in &record.links {
        let length = links::length(record, link);
        let parts = (length / grain).ceil();
        for k in 0..parts as usize {
            let source = along(record, link, (k as f64 + 0.5) / parts, &mut point);
            out.push(&point, length / parts, source)?;
        }
    }
    Ok(())
}

/// A Fibonacci lattice in each triangle, from its sharpest corner. A sliver gets points by its
/// length as well as by its area.
fn cover_faces(record: &Record, fine: usize, out: &mut Candidates) -> Parsed<()> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    const MOST_BY_LENGTH: f64 = 16.0;
    let triangles = record.triangles();
    let area = |triangle: &[usize; 3]| 0.5 * normal(triangle.map(|i| record.vector(i))).norm();
    let grain = grain(triangles.iter().map(area), fine)?;
    for triangle in triangles.iter().filter(|&triangle| area(triangle) > 0.0) {
        let side = |k: usize| links::length(record, [triangle[(k + 1) % 3], triangle[(k + 2) % 3]]);
        let mut corners: [_; 3] = from_fn(|k| (side(k), triangle[k]));
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [apex, b, c] = corners.map(|(_, i)| record.vector(i));
        let by_length = (corners[2].0 / grain.sqrt()).min(MOST_BY_LENGTH).floor();
        let parts = (area(triangle) / grain).ceil().max(by_length);
        let weight = area(triangle) / parts;
        for k in (0..parts as usize).map(|k| k as f64) {
            // The mean depth of the k-th of the strips of equal area that lie across the triangle.
            let depth = ((k + 1.0).powf(1.5) - k.powf(1.5)) / (1.5 * parts.sqrt());
            let point = apex.lerp(&b.lerp(&c, (0.5 + k * GOLDEN).fract()), depth);
            out.push(point.as_slice(), weight, corners[0].1)?;
        }
    }
    Ok(())
}

/// An additive recurrence in each pixel or voxel, symmetric about its centre.
fn cover_cells(
    record: &Record,
    weighted: impl Iterator<Item = (usize, f64)> + Clone,
    edges: [Vector3<f64>; 3],
    fine: usize,
    out: &mut Candidates,
) -> Parsed<()> {
    /// The first powers of the root of x⁴ + x³ = 1: the golden ratio's kin in three dimensions.
    const STEPS: [f64; 3] = [0.819_172_513_396_164, 0.671_043_606_703_789, 0.549_700_477_901_970];
    let grain = grain(weighted.clone().map(|(_, weight)| weight), fine)?;
    for (i, weight) in weighted {
        let parts = (weight / grain).ceil();
        for k in (0..parts as usize).map(|k| k as f64 - (parts - 1.0) / 2.0) {
            let offset =
                |axis: usize| ((0.5 + k * STEPS[axis]).rem_euclid(1.0) - 0.5) * edges[axis];
            let point = record.vector(i) + offset(0) + offset(1) + offset(2);
            out.push(point.as_slice(), weight / parts, i)?;
        }
    }
    Ok(())
}
