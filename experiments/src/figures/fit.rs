//! The statistics behind the verdicts.

/// The least-squares line through some points.
pub(super) struct Line {
    pub(super) slope: f64,
    pub(super) intercept: f64,
    /// Pearson's coefficient.
    pub(super) correlation: f64,
}

pub(super) fn line(points: &[[f64; 2]]) -> Line {
    let mean = |k: usize| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64;
    let means = [mean(0), mean(1)];
    let moment = |i: usize, j: usize| -> f64 {
        points.iter().map(|point| (point[i] - means[i]) * (point[j] - means[j])).sum()
    };
    let slope = moment(0, 1) / moment(0, 0);
    let correlation = moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt();
    Line { slope, intercept: means[1] - slope * means[0], correlation }
}

/// The power `p` of `y ≈ c·xᵖ`, fitted to the last three quarters of a curve.
pub(super) fn exponent(curve: &[[f64; 2]]) -> f64 {
    let logarithms = curve[curve.len() / 4..].iter().map(|point| point.map(f64::ln));
    line(&logarithms.filter(|point| point.iter().all(|x| x.is_finite())).collect::<Vec<_>>()).slope
}

/// The least and the greatest value.
pub(super) fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_its_power() {
        let curve: Vec<_> = (0..20).map(f64::from).map(|x| [x, 1.3 * x.powi(3)]).collect();
        assert!((exponent(&curve) - 3.0).abs() < 1e-12);
    }
}
