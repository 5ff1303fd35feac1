//! An earlier plan or alignment, as a place for the search to begin.

use gw_ot::Flow;
use ndarray::Array2;

use crate::model::error::Error;
use crate::model::settings::{Initial, Settings};
use crate::model::shape::Shape;
use crate::problem::Problem;

/// Refuses a plan or an alignment that cannot be one between these shapes.
pub(crate) fn check(initial: &Initial, [a, b]: [&Shape; 2]) -> Result<(), Error> {
    let fault = match initial {
        Initial::Plan(plan) if !plan.iter().any(|flow| flow.mass > 0.0) => {
            Some("is a plan that moves no mass".into())
        }
        Initial::Plan(plan) => plan.iter().find_map(|&Flow { source, target, mass }| {
            if source >= a.len() || target >= b.len() {
                let (n, m) = (a.len(), b.len());
                Some(format!("joins points {source} and {target}, but the shapes have {n} and {m}"))
            } else {
                (!(mass.is_finite() && mass >= 0.0))
                    .then(|| format!("moves the mass {mass}; use finite numbers of at least 0"))
            }
        }),
        Initial::Alignment(matrix) if matrix.dim() != (a.dimension(), b.dimension()) => {
            let ((rows, columns), p, q) = (matrix.dim(), a.dimension(), b.dimension());
            Some(format!("is a {rows} × {columns} matrix, but the shapes need {p} × {q}"))
        }
        Initial::Alignment(matrix) => (!matrix.iter().all(|entry| entry.is_finite()))
            .then(|| "has an entry that is not finite".into()),
    };
    fault.map_or(Ok(()), |fault| Err(Error::setting("initial", fault)))
}

impl Problem {
    /// The caller's plan, if it is one that a search could have found.
    pub(crate) fn admitted(&self, settings: &Settings) -> Option<Vec<Flow>> {
        let Some(Initial::Plan(plan)) = &settings.initial else { return None };
        let plan: Vec<Flow> = plan.iter().copied().filter(|flow| flow.mass > 0.0).collect();
        self.admits(&plan).then_some(plan)
    }

    /// A point near the one that an earlier result stands for. It need not lie in `P`.
    pub(crate) fn guess(&self, initial: &Initial) -> Vec<f64> {
        let mut point = match initial {
            Initial::Plan(plan) => self.point_of(plan),
            Initial::Alignment(matrix) => {
                // If x = My, then Σ = MB.
                let [x, y] = self.clouds.each_ref().map(|cloud| &cloud.axes);
                let turned: Array2<f64> = x.directions().t().dot(matrix).dot(&y.directions());
                let whitened = |((i, j), entry): ((usize, usize), &f64)| {
                    entry * y.extents()[j] / x.extents()[i]
                };
                turned.indexed_iter().map(whitened).chain([0.0]).take(self.coordinates()).collect()
            }
        };
        point.iter_mut().filter(|entry| !entry.is_finite()).for_each(|entry| *entry = 0.0);
        let largest = point.iter().fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()));
        if largest > 1.0 || matches!(initial, Initial::Alignment(_)) {
            point.iter_mut().for_each(|entry| *entry /= largest);
        }
        point
    }
}
