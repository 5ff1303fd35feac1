//! The share of a mesh's area that each vertex stands for.
//!
//! A polygon shares its area equally among its corners. How a flat face was cut up says nothing
//! about the shape, so its pieces are first joined again: into one polygon if they make one, and
//! else, where the face has holes or inner vertices, into its Delaunay cells.

use std::collections::HashMap;

use nalgebra::Vector3;

use super::delaunay;
use crate::base::error::Parsed;
use crate::base::limits::check_memory;
use crate::model::mesh::{area, triangulate};
use crate::model::record::Record;

/// In radians. Faces that meet at less than this lie in one plane.
const FLAT: f64 = 1e-3;
/// On a curved scan a few neighbours lie in one plane by chance: up to 6% of the area on bones and
/// teeth, in patches below 1%. So a patch is a face only if it has this share of the area, ...
const LARGE: f64 = 0.02;
/// ... or if flat patches together have this share.
const FACETED: f64 = 0.2;

pub(crate) fn vertex_areas(record: &Record) -> Parsed<Vec<f64>> {
    check_memory(64 * record.faces.corners() + 96 * record.len())?;
    let normals: Vec<_> =
        record.faces.iter().map(|face| area(face, |i| record.vector(i))).collect();
    let mut as_cut = vec![0.0; record.len()];
    for (face, normal) in record.faces.iter().zip(&normals) {
        share(normal.norm(), face, &mut as_cut);
    }
    let mesh = Welded::new(record, &normals);
    let faces = mesh.flat_faces();
    if faces.is_empty() {
        return Ok(as_cut);
    }
    let mut before = vec![0.0; record.len()];
    mesh.places.iter().zip(&as_cut).for_each(|(&place, area)| before[place] += area);
    let mut after = before.clone();
    for pieces in &faces {
        for &piece in pieces {
            share(-normals[piece].norm(), &mesh.corners(piece), &mut after);
        }
        mesh.share_face(pieces, &mut after)?;
    }
    // A mesh that was cut this way already keeps its weights to the last bit.
    if before.iter().zip(&after).all(|(before, after)| (before - after).abs() <= 1e-6 * before) {
        return Ok(as_cut);
    }
    // Vertices in one place divide its area as they did.
    let scaled = mesh.places.iter().zip(as_cut).map(|(&at, area)| area / before[at] * after[at]);
    Ok(scaled.map(|area| area.max(0.0)).collect())
}

fn share(area: f64, corners: &[usize], areas: &mut [f64]) {
    corners.iter().for_each(|&corner| areas[corner] += area / corners.len() as f64);
}

fn distinct(corners: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut corners: Vec<_> = corners.collect();
    corners.sort_unstable();
    corners.dedup();
    corners
}

/// The sets into which `joins` gather the numbers below `count`.
fn components(count: usize, joins: impl IntoIterator<Item = [usize; 2]>) -> Vec<Vec<usize>> {
    fn root(parents: &mut [usize], mut i: usize) -> usize {
        while parents[i] != i {
            parents[i] = parents[parents[i]];
            i = parents[i];
        }
        i
    }
    let mut parents: Vec<_> = (0..count).collect();
    for join in joins {
        let [a, b] = join.map(|i| root(&mut parents, i));
        parents[a.max(b)] = a.min(b);
    }
    let mut sets = vec![Vec::new(); count];
    (0..count).for_each(|i| sets[root(&mut parents, i)].push(i));
    sets.retain(|set| !set.is_empty());
    sets
}

/// A mesh in which vertices in one place are one, so that faces meet wherever they touch.
struct Welded<'a> {
    record: &'a Record<'a>,
    /// For each face, as long as its area.
    normals: &'a [Vector3<f64>],
    /// For each vertex, the first one in its place.
    places: Vec<usize>,
    /// How far single precision may have moved a vertex.
    rounding: f64,
}

impl<'a> Welded<'a> {
    fn new(record: &'a Record, normals: &'a [Vector3<f64>]) -> Self {
        let mut first = HashMap::with_capacity(record.len());
        let place = |i| *first.entry(record.position(i).map(|x| (x + 0.0).to_bits())).or_insert(i);
        let places = (0..record.len()).map(place).collect();
        let farthest = record.coordinates.iter().fold(0.0, |most, x| x.abs().max(most));
        Self { record, normals, places, rounding: 2e-7 * farthest }
    }

    fn corners(&self, face: usize) -> Vec<usize> {
        self.record.faces.get(face).iter().map(|&i| self.places[i]).collect()
    }

    /// The angle by which a face may be off its plane, which is wider for a sliver. `None` if it
    /// has no plane.
    fn tolerance(&self, face: usize) -> Option<f64> {
        const WIDEST: f64 = 0.01;
        let (corners, normal) = (self.record.faces.get(face), self.normals[face]);
        let offsets =
            corners.iter().map(|&i| self.record.vector(i) - self.record.vector(corners[0]));
        let reach = offsets.clone().map(|offset| offset.norm()).fold(0.0, f64::max);
        let angle = (FLAT / 2.0 + self.rounding * reach / normal.norm()).min(WIDEST);
        let is_level =
            |offset: Vector3<f64>| offset.dot(&normal).abs() <= angle * reach * normal.norm();
        (normal.norm().is_normal() && offsets.clone().all(is_level)).then_some(angle)
    }

    /// The flat faces that were cut up, each as its pieces.
    fn flat_faces(&self) -> Vec<Vec<usize>> {
        let (faces, normals) = (&self.record.faces, self.normals);
        let tolerances: Vec<_> = (0..faces.len()).map(|face| self.tolerance(face)).collect();
        let mut edges = Vec::with_capacity(faces.corners());
        for (face, corners) in faces.iter().enumerate() {
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let [a, b] = [a, b].map(|i| self.places[i] as u64);
                edges.push((a.min(b) << 32 | a.max(b), face, a < b));
            }
        }
        edges.sort_unstable_by_key(|&(edge, ..)| edge);
        let joins = edges.chunk_by(|a, b| a.0 == b.0).filter_map(|sides| {
            let &[(_, one, forward), (_, other, also_forward)] = sides else { return None };
            // Faces that look the same way run along their common edge in opposite directions.
            let sign = if forward == also_forward { -1.0 } else { 1.0 };
            let angle = (normals[one].normalize() - sign * normals[other].normalize()).norm();
            (angle <= tolerances[one]? + tolerances[other]?).then_some([one, other])
        });
        let mut patches = components(faces.len(), joins);
        let size = |patch: &Vec<usize>| patch.iter().map(|&face| normals[face].norm()).sum::<f64>();
        let total: f64 = normals.iter().map(|normal| normal.norm()).sum();
        patches.retain(|p| p.len() > 1 || faces.get(p[0]).len() > 3 && tolerances[p[0]].is_some());
        let is_faceted = patches.iter().map(size).sum::<f64>() >= FACETED * total;
        patches.retain(|patch| patch.len() > 1 && (is_faceted || size(patch) >= LARGE * total));
        patches
    }

    fn share_face(&self, pieces: &[usize], areas: &mut [f64]) -> Parsed<()> {
        let position = |i| self.record.vector(i);
        let corners = distinct(pieces.iter().flat_map(|&piece| self.corners(piece)));
        let count: usize = pieces.iter().map(|&piece| self.record.faces.get(piece).len() - 2).sum();
        // By Euler's formula, a hole or an inner vertex adds two triangles.
        if count + 2 == corners.len() {
            share(pieces.iter().map(|&piece| self.normals[piece].norm()).sum(), &corners, areas);
            return Ok(());
        }
        check_memory(400 * count)?;
        let mut triangles = Vec::new();
        pieces
            .iter()
            .for_each(|&piece| triangulate(&self.corners(piece), position, &mut triangles));
        let joins = delaunay::flip(&mut triangles, position);
        for cell in components(triangles.len(), joins) {
            let size = cell.iter().map(|&t| area(&triangles[t], position).norm()).sum();
            share(size, &distinct(cell.iter().flat_map(|&t| triangles[t])), areas);
        }
        Ok(())
    }
}
