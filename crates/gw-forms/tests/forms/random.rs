use gw_forms::{Axes, Family, Form, Objective, linalg};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) struct Random(Pcg64Mcg);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub(crate) fn matrix(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((rows, columns), || self.between(-1.0, 1.0))
    }

    pub(crate) fn isometry(&mut self, d: usize, reflect: bool) -> Array2<f64> {
        linalg::best_isometry(self.matrix(d, d).view(), reflect)
    }

    /// A point of the ball `‖K‖ ≤ 1`, often on its edge, where bounds are tight.
    pub(crate) fn point(&mut self, d: usize, objective: &Objective) -> Vec<f64> {
        let values = Array1::from_shape_simple_fn(d, || self.between(0.0, 2.0).min(1.0));
        let matrix = (self.isometry(d, true) * values).dot(&self.isometry(d, true));
        matrix.into_iter().chain([self.between(-1.0, 1.0)]).take(objective.coordinates()).collect()
    }

    pub(crate) fn terms(&mut self, d: usize, degree: usize) -> Vec<(Vec<usize>, f64)> {
        let term = |_| {
            let index = (0..degree).map(|_| self.0.random_range(0..d)).collect();
            (index, self.between(-1.0, 1.0))
        };
        (0..4).map(term).collect()
    }

    pub(crate) fn axes(&mut self, d: usize) -> Axes {
        let mut extents: Vec<f64> = (0..d).map(|_| self.between(0.05, 1.0)).collect();
        extents.sort_by(|a, b| b.total_cmp(a));
        Axes::new(self.isometry(d, false), extents.into(), self.between(0.1, 1.0))
    }

    /// Every polynomial cost in `d` dimensions, between two shapes with random axes.
    pub(crate) fn polynomials(&mut self, d: usize) -> Vec<Objective> {
        let mut objectives = vec![
            Objective::igw(d, d),
            Objective::dgw(d),
            Objective::gw2(d, d),
            Objective::cgw(d, self.between(0.01, 0.99), self.between(0.5, 2.0)).unwrap(),
        ];
        for degree in [2, 3, 5] {
            let forms = [1, degree].map(|n| Form::new(self.between(0.1, 2.0), self.terms(d, n)));
            objectives.push(Objective::family(Family::new(d, forms.to_vec()).unwrap()));
        }
        objectives.iter().map(|plain| self.placed(plain, d)).collect()
    }

    /// In random axes, and sometimes with a linear term.
    fn placed(&mut self, plain: &Objective, d: usize) -> Objective {
        let objective = plain.in_axes(&self.axes(d), &self.axes(d));
        let slope = self.between(-1.0, 1.0);
        if slope > 0.0 { objective.with_linear(Some(slope)) } else { objective }
    }

    pub(crate) fn objectives(&mut self, d: usize) -> Vec<Objective> {
        let mut objectives = self.polynomials(d);
        for reflect in [false, true] {
            objectives.push(self.placed(&Objective::procrustes(d, reflect), d));
        }
        objectives
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `from + share · (to − from)`.
pub(crate) fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(crate) fn gradient(objective: &Objective, point: &[f64]) -> Vec<f64> {
    let mut gradient = vec![f64::NAN; point.len()];
    objective.gradient(point, &mut gradient);
    gradient
}
