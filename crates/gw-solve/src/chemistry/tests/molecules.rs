//! Small seeded molecules, and all the maps between them.

use std::f64::consts::TAU;

use ndarray::{Array2, Axis};

use crate::model::shape::Shape;
use crate::tests::random::Random;

/// Labels and bonds: a ring, a chain, a tree, two waters, two triangles, a spiro compound, an ion
/// pair, and a molecule with one map.
const GRAPHS: [(&str, &[[usize; 2]]); 8] = [
    ("CCCCCC", &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 0]]),
    ("CCCCCC", &[[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]),
    ("CCHHHH", &[[0, 1], [0, 2], [0, 3], [1, 4], [1, 5]]),
    ("OHHOHH", &[[0, 1], [0, 2], [3, 4], [3, 5]]),
    ("CCCCCC", &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3]]),
    ("NCCCC", &[[0, 1], [1, 2], [2, 0], [0, 3], [3, 4], [4, 0]]),
    ("KKSOOO", &[[2, 3], [2, 4], [2, 5]]),
    ("CHFOS", &[[0, 1], [0, 2], [0, 3], [0, 4]]),
];

pub(in crate::chemistry) fn molecule(
    points: Array2<f64>,
    labels: &str,
    bonds: &[[usize; 2]],
) -> Shape {
    let labels = labels.chars().map(String::from).collect();
    Shape::new(points).unwrap().with_labels(labels).unwrap().with_bonds(bonds.to_vec()).unwrap()
}

/// One of the graphs in a random order of its atoms, which lie anywhere or on a puckered ring.
/// The ring has symmetries that the bonds need not have.
pub(in crate::chemistry) fn conformer(random: &mut Random, graph: usize, d: usize) -> Shape {
    let (labels, bonds) = GRAPHS[graph % GRAPHS.len()];
    let count = labels.len();
    let points = if random.below(3) == 0 {
        let corners = shuffle(random, count);
        Array2::from_shape_fn((count, d), |(atom, axis)| {
            let (sin, cos) = (TAU * corners[atom] as f64 / count as f64).sin_cos();
            [cos, sin, (corners[atom] % 2) as f64][axis]
        })
    } else {
        let extents = [1.0, random.pick(&[1.0, 0.4]), random.pick(&[1.0, 1.0, 0.3])];
        random.points(count, &extents[..d])
    };
    let order = shuffle(random, count);
    let place = |atom: usize| order.iter().position(|&other| other == atom).unwrap();
    let labels: String = order.iter().map(|&atom| &labels[atom..=atom]).collect();
    let bonds: Vec<_> = bonds.iter().map(|ends| ends.map(place)).collect();
    molecule(points.select(Axis(0), &order), &labels, &bonds)
}

fn shuffle(random: &mut Random, count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    (1..count).for_each(|last| order.swap(last, random.below(last + 1)));
    order
}

/// Every map that keeps labels and, if asked, bonds.
pub(in crate::chemistry) fn all_maps(a: &Shape, b: &Shape, with_bonds: bool) -> Vec<Vec<usize>> {
    let joins = |shape: &Shape, i: usize, j: usize| {
        with_bonds && shape.bonds().unwrap().contains(&[i.min(j), i.max(j)])
    };
    (0..a.len()).fold(vec![Vec::new()], |maps, atom| {
        let pairs = maps.iter().flat_map(|map| (0..b.len()).map(move |image| (map, image)));
        let fits = |(map, image): &(&Vec<usize>, usize)| {
            a.labels().unwrap()[atom] == b.labels().unwrap()[*image]
                && !map.contains(image)
                && (0..atom).all(|other| joins(a, atom, other) == joins(b, *image, map[other]))
        };
        pairs.filter(fits).map(|(map, image)| [&map[..], &[image]].concat()).collect()
    })
}
