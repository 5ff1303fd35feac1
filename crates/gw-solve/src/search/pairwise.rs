//! Pairwise Frank-Wolfe (Lacoste-Julien and Jaggi, 2015) over the mixes of a few known parts: each
//! step moves share from the worst part in use to the best.

/// A function of a mix, with the mix at which it stands.
pub(crate) trait Mixture {
    /// Adds the slope towards each part; none if there is no gradient.
    fn slopes(&mut self, slopes: &mut Vec<f64>);

    /// Moves at most this share between two parts whose slopes differ by `rise`, and returns it.
    fn shift(&mut self, parts: [usize; 2], rise: f64, most: f64) -> f64;
}

/// Raises the function until the slopes differ by `tolerance`, or for so many steps.
pub(crate) fn ascend(mixture: &mut impl Mixture, shares: &mut [f64], tolerance: f64, steps: usize) {
    let mut slopes = Vec::with_capacity(shares.len());
    for _ in 0..steps {
        slopes.clear();
        mixture.slopes(&mut slopes);
        let by_slope = |a: &usize, b: &usize| slopes[*a].total_cmp(&slopes[*b]);
        let best = (0..slopes.len()).max_by(by_slope);
        let worst = (0..slopes.len()).filter(|&part| shares[part] > 0.0).min_by(by_slope);
        let Some((from, to)) = worst.zip(best) else { break };
        let rise = slopes[to] - slopes[from];
        let share =
            if rise > tolerance { mixture.shift([from, to], rise, shares[from]) } else { 0.0 };
        if share == 0.0 {
            break;
        }
        (shares[from], shares[to]) = (shares[from] - share, shares[to] + share);
    }
}
