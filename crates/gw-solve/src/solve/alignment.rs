//! Fits the alignment that a plan implies.

use gw_forms::linalg;
use ndarray::{Array1, Array2, Axis};

use crate::model::alignment::Alignment;
use crate::model::settings::{Cost, Settings};
use crate::problem::prepared::Prepared;
use gw_ot::Flow;

impl Alignment {
    pub(crate) fn new(prepared: [&Prepared; 2], plan: &[Flow], settings: &Settings) -> Self {
        let [a, b] = prepared.map(|prepared| &prepared.centred);
        let masses: Array1<f64> = plan.iter().map(|flow| flow.mass).collect();
        let (sources, targets): (Vec<_>, Vec<_>) =
            plan.iter().map(|f| (f.source, f.target)).unzip();
        let x = a.shape.points().select(Axis(0), &sources);
        let y = b.shape.points().select(Axis(0), &targets);
        // A partial plan has centres of its own.
        let [(x, x_mean), (y, y_mean)] = [x, y].map(|points| {
            let mean = masses.dot(&points);
            (points - &mean, mean)
        });
        let sigma = (&x * &masses.view().insert_axis(Axis(1))).t().dot(&y);
        let linear = || least_squares(prepared, plan);
        let isometry = |reflect| linalg::best_isometry(sigma.view(), reflect);

        let candidates = match &settings.cost {
            Cost::Cgw => vec![isometry(false)],
            Cost::Igw | Cost::Gw2 => vec![isometry(true)],
            Cost::Procrustes => vec![isometry(settings.allow_reflection)],
            Cost::Dgw => [Some(isometry(false)), linear().and_then(unit_volume)]
                .into_iter()
                .flatten()
                .collect(),
            Cost::Form(family) => {
                let keeps_form = |matrix: &Array2<f64>| family.is_kept_by(matrix.view());
                let tries = [
                    Some(isometry(false)),
                    Some(isometry(true)),
                    linear().map(|(matrix, _)| matrix),
                    linear().and_then(unit_volume),
                ];
                tries
                    .into_iter()
                    .flatten()
                    .filter(keeps_form)
                    .chain([Array2::eye(sigma.nrows())])
                    .collect()
            }
        };
        let fits = candidates.into_iter().map(|matrix| {
            let misfit = (&x - &y.dot(&matrix.t())).mapv(|miss| miss * miss).sum_axis(Axis(1));
            (misfit.dot(&masses).sqrt(), matrix)
        });
        let (rmsd, matrix) =
            fits.min_by(|a, b| a.0.total_cmp(&b.0)).expect("each cost has a candidate");
        // The determinant of a strong shear cancels, but under `dgw` it is 1.
        let reflected = settings.cost != Cost::Dgw
            && matrix.is_square()
            && linalg::determinant(matrix.view()) < 0.0;
        let matrix = matrix * (a.unit / b.unit);
        let translation = &a.centre + a.unit * x_mean - matrix.dot(&(&b.centre + b.unit * y_mean));
        Self { matrix, translation, reflected, rmsd: rmsd * a.unit }
    }
}

/// `Σ B⁻¹`, the best linear map, and its determinant, unless the second shape is flat. Whitened, `B`
/// is the identity, however thin the shape.
fn least_squares([a, b]: [&Prepared; 2], plan: &[Flow]) -> Option<(Array2<f64>, f64)> {
    let (x, y) = (&a.cloud, &b.cloud);
    let mut whitened = Array2::zeros((x.dimension(), y.dimension()));
    for flow in plan {
        let (i, j) = (x.row_of(flow.source)?, y.row_of(flow.target)?);
        for (mut row, entry) in whitened.rows_mut().into_iter().zip(x.features.row(i)) {
            row.scaled_add(flow.mass * entry, &y.features.row(j));
        }
    }
    let (from, to) = (&y.axes, &x.axes);
    let volume = linalg::determinant(whitened.view()) * (&to.extents() / &from.extents()).product();
    let [left, right] = [&to.directions() * &to.extents(), &from.directions() / &from.extents()];
    let matrix = left.dot(&whitened).dot(&right.t());
    (!b.barely_solid && matrix.iter().all(|entry| entry.is_finite())).then_some((matrix, volume))
}

/// The multiple of a matrix that has determinant 1, if there is a positive one.
fn unit_volume((matrix, volume): (Array2<f64>, f64)) -> Option<Array2<f64>> {
    let factor = volume.powf(1.0 / matrix.nrows() as f64);
    (factor.is_normal() && factor > 0.0).then(|| matrix / factor)
}
