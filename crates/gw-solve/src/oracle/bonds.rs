//! The oracle of the maps that keep labels and bonds: `P` is the hull of their points.

use gw_chem::{BestMap, Maps};
use gw_forms::linalg;
use gw_ot::Flow;
use ndarray::{Array2, ArrayView2, Axis};

use crate::model::limits::Limits;
use crate::model::vector::dot;
use crate::oracle::support::{Oracle, Query, Support, Vertex, Warm};
use crate::problem::Problem;

/// From this many like atoms on, the assignment among them takes most of the time.
const CROWD: usize = 24;

pub(crate) struct BondedMaps<'a> {
    problem: &'a Problem,
    maps: &'a Maps,
    /// The first cloud's rows, times their weights.
    weighted: Array2<f64>,
    is_crowded: bool,
    limits: &'a Limits,
}

impl<'a> BondedMaps<'a> {
    pub(crate) fn new(problem: &'a Problem, maps: &'a Maps, limits: &'a Limits) -> Self {
        let first = &problem.clouds[0];
        let weighted = &first.features * &first.weights.view().insert_axis(Axis(1));
        let is_crowded = problem.groups.iter().any(|orbit| orbit.rows[0].len() >= CROWD);
        Self { problem, maps, weighted, is_crowded, limits }
    }

    /// The map with the highest `Σ weight · xᵀ G y`, unless a limit is reached first.
    fn best(&self, matrix: ArrayView2<'_, f64>) -> Option<BestMap> {
        let [x, y] = &self.problem.clouds;
        let left = self.weighted.dot(&matrix);
        // Taking `|x′|²/2` from each row of scores changes no map's rank, and leaves squared
        // distances, whose assignment is some times quicker. Here `x′ = S^½Uᵀx` for `G = USVᵀ`.
        let shifts = if self.is_crowded {
            let turned = x.features.dot(&linalg::best_isometry(matrix, true));
            ((turned * &left).sum_axis(Axis(1)) * 0.5).to_vec()
        } else {
            vec![0.0; x.len()]
        };
        let (left, right) = (left.as_standard_layout(), y.features.as_standard_layout());
        let (left, right) = (left.as_slice()?, right.as_slice()?);
        let stop = || self.limits.reached().is_some();
        let mut best = match matrix.ncols() {
            // A known length unrolls the product.
            3 => {
                let (left, right) = (left.as_chunks::<3>().0, right.as_chunks::<3>().0);
                let score = |[a, b, c]: [f64; 3], [x, y, z]: [f64; 3]| a * x + b * y + c * z;
                self.maps.best(|i, j| score(left[i], right[j]) - shifts[i], &stop)
            }
            n => {
                let score = |i: usize, j: usize| dot(&left[i * n..][..n], &right[j * n..][..n]);
                self.maps.best(|i, j| score(i, j) - shifts[i], &stop)
            }
        }?;
        let size: f64 = shifts.iter().map(|shift| shift.abs()).sum();
        best.bound += shifts.iter().sum::<f64>() + (x.len() + 2) as f64 * f64::EPSILON * size;
        Some(best)
    }
}

impl Oracle for BondedMaps<'_> {
    fn support(&self, query: Query<'_>) -> Support {
        let [x, y] = &self.problem.clouds;
        let (rows, columns) = (x.features.ncols(), y.features.ncols());
        // Directions carry the user's unit to the fourth power; the maps see them near 1.
        let unit = query.direction.iter().fold(f64::MIN_POSITIVE, |unit, g| unit.max(g.abs()));
        let usable = query.direction.iter().all(|g| g.is_finite());
        let mut matrix = Vec::new();
        self.problem.layout().spread(query.direction, unit, &mut matrix);
        let matrix = Array2::from_shape_vec((rows, columns), matrix).expect("whole rows");

        // No column has a second moment above 1, so by Cauchy-Schwarz the sizes of all the products
        // in a map's score add up to at most this. It bounds the score, and scales its rounding.
        let most: f64 = matrix.iter().map(|entry| entry.abs()).sum();
        let rounding = (x.len() + rows * columns + 8) as f64 * f64::EPSILON * most;
        let (images, bound) = match usable.then(|| self.best(matrix.view())) {
            Some(Some(best)) => (best.images, unit * (best.bound + rounding)),
            Some(None) => (self.maps.any(), unit * 2.0 * most),
            None => (self.maps.any(), f64::INFINITY),
        };
        Support { bound, vertex: vertex(self.problem, &images) }
    }
}

/// The plan that sends each row to its image.
pub(crate) fn vertex(problem: &Problem, images: &[usize]) -> Vertex {
    let [x, y] = &problem.clouds;
    let flow = |(row, &image): (usize, &usize)| Flow {
        source: x.indices[row],
        target: y.indices[image],
        mass: x.weights[row],
    };
    let plan: Vec<Flow> = images.iter().enumerate().map(flow).collect();
    Vertex { point: problem.point_of(&plan), plan, warm: Warm::default() }
}
