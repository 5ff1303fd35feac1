//! The one way to cut a flat region that depends only on its points: its Delaunay cells.
//!
//! Lawson's flips lead from any triangulation to a Delaunay one with the same border. Triangles with
//! one circumcircle could be cut either way, so they count as one cell.

use std::collections::HashMap;
use std::f64::consts::PI;

use nalgebra::Vector3;

/// In radians. Opposite angles that add up to π within this lie on one circle.
const TIE: f64 = 2e-3;

type Edge = [usize; 2];

fn edge(a: usize, b: usize) -> Edge {
    [a.min(b), a.max(b)]
}

/// Flips `triangles` until they are Delaunay, and returns the pairs of them that share a cell.
pub(super) fn flip(
    triangles: &mut [[usize; 3]],
    position: impl Fn(usize) -> Vector3<f64>,
) -> Vec<[usize; 2]> {
    let mut sides: HashMap<Edge, Vec<usize>> = HashMap::new();
    let mut pending = Vec::new();
    for (index, &[a, b, c]) in triangles.iter().enumerate() {
        for edge in [edge(a, b), edge(b, c), edge(c, a)] {
            sides.entry(edge).or_default().push(index);
            pending.push(edge);
        }
    }
    // The triangles on an inner edge, their far corners, and by how much those angles exceed π.
    let across = |triangles: &[[usize; 3]], pair: &[usize], [a, b]: Edge| {
        let pair: [usize; 2] = pair.try_into().ok()?;
        let [c, d] = pair.map(|t| triangles[t].into_iter().find(|&i| i != a && i != b));
        let angle = |i| (position(a) - position(i)).angle(&(position(b) - position(i)));
        Some((pair, [c?, d?], angle(c?) + angle(d?) - PI))
    };
    // Flips always end in a plane; the bound is for faces that overlap.
    let mut flips_left = (1 << 22) + 16 * triangles.len();
    while let Some(old @ [a, b]) = pending.pop().filter(|_| flips_left > 0) {
        let found = sides.get(&old).and_then(|pair| across(triangles, pair, old));
        let Some(([s, t], [c, d], excess)) = found else { continue };
        if excess.is_nan() || excess <= TIE / 2.0 || c == d || sides.contains_key(&edge(c, d)) {
            continue;
        }
        (triangles[s], triangles[t]) = ([a, c, d], [b, c, d]);
        sides.remove(&old);
        sides.insert(edge(c, d), vec![s, t]);
        for (moved, from, to) in [(edge(b, c), s, t), (edge(a, d), t, s)] {
            let owners = sides.entry(moved).or_default();
            owners.iter_mut().filter(|owner| **owner == from).for_each(|owner| *owner = to);
        }
        pending.extend([edge(a, c), edge(b, c), edge(a, d), edge(b, d)]);
        flips_left -= 1;
    }
    let inner = sides.iter().filter_map(|(&edge, pair)| across(triangles, pair, edge));
    inner.filter(|&(.., excess)| excess.abs() <= TIE).map(|(pair, ..)| pair).collect()
}
