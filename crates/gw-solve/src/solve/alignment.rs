//! Fits the alignment that a plan implies.

use gw_forms::linalg;
use ndarray::{Array1, Array2, Axis};

use crate::model::alignment::Alignment;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Centred;
use crate::problem::cloud::covariance;
use gw_ot::Flow;

impl Alignment {
    pub(crate) fn new(a: &Centred, b: &Centred, plan: &[Flow], settings: &Settings) -> Self {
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
        let linear = || least_squares(&sigma, &covariance(y.view(), masses.view()));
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
                    linear(),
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
        let reflected = matrix.is_square() && linalg::determinant(matrix.view()) < 0.0;
        let matrix = matrix * (a.unit / b.unit);
        let translation = &a.centre + a.unit * x_mean - matrix.dot(&(&b.centre + b.unit * y_mean));
        Self { matrix, translation, reflected, rmsd: rmsd * a.unit }
    }
}

/// `Σ B⁻¹`, the best linear map, unless the second shape is flat.
fn least_squares(sigma: &Array2<f64>, covariance: &Array2<f64>) -> Option<Array2<f64>> {
    let (variances, axes) = linalg::eigen(covariance.view());
    let solid = variances.iter().all(|&variance| variance > 1e-12 * variances[0]);
    solid.then(|| (sigma.dot(&axes) / &variances).dot(&axes.t()))
}

/// The multiple of a matrix that has determinant 1, if there is a positive one.
fn unit_volume(matrix: Array2<f64>) -> Option<Array2<f64>> {
    let factor = linalg::determinant(matrix.view()).powf(1.0 / matrix.nrows() as f64);
    (factor.is_normal() && factor > 0.0).then(|| matrix / factor)
}
