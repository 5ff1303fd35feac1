//! Polynomials in one variable on [0, 1], with coefficients from the constant term up.

fn value(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

fn derivative(coefficients: &[f64]) -> Vec<f64> {
    coefficients.iter().enumerate().skip(1).map(|(k, c)| k as f64 * c).collect()
}

/// The polynomial of this degree that agrees with `function` at the Chebyshev nodes.
pub(crate) fn interpolate(degree: usize, mut function: impl FnMut(f64) -> f64) -> Vec<f64> {
    let node = |k: usize| 0.5 - 0.5 * (std::f64::consts::PI * k as f64 / degree as f64).cos();
    let nodes: Vec<f64> = (0..=degree).map(node).collect();
    let mut c: Vec<f64> = nodes.iter().map(|&x| function(x)).collect();
    // Björck and Pereyra: divided differences, then Newton's form multiplied out.
    for k in 0..degree {
        for i in (k + 1..=degree).rev() {
            c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k - 1]);
        }
    }
    for k in (0..degree).rev() {
        for i in k..degree {
            c[i] -= nodes[k] * c[i + 1];
        }
    }
    c
}

/// Where on [0, 1] the polynomial is largest.
pub(crate) fn argmax(coefficients: &[f64]) -> f64 {
    let mut best = (0.0, value(coefficients, 0.0));
    for x in sign_changes(&derivative(coefficients)).into_iter().chain([1.0]) {
        let height = value(coefficients, x);
        if height > best.1 {
            best = (x, height);
        }
    }
    best.0
}

/// The roots inside (0, 1) at which the sign changes, in order.
fn sign_changes(coefficients: &[f64]) -> Vec<f64> {
    if let [constant, linear, square] = *coefficients {
        // This form of the two roots loses nothing to cancellation, and allows `square` to be 0.
        let discriminant = linear * linear - 4.0 * square * constant;
        let half = -0.5 * (linear + discriminant.sqrt().copysign(linear));
        let mut roots = vec![half / square, constant / half];
        roots.retain(|&root| root > 0.0 && root < 1.0);
        roots.sort_by(f64::total_cmp);
        return roots;
    }
    if coefficients.len() < 3 {
        let at = |k: usize| coefficients.get(k).copied().unwrap_or(0.0);
        return sign_changes(&[at(0), at(1), 0.0]);
    }
    // Between two turning points the polynomial is monotone, so bisection finds its one root.
    let mut ends = vec![0.0];
    ends.extend(sign_changes(&derivative(coefficients)));
    ends.push(1.0);
    let positive = |x| value(coefficients, x) > 0.0;
    let bisect = |mut low: f64, mut high: f64| {
        let low_is_positive = positive(low);
        while high - low > f64::EPSILON {
            let middle = 0.5 * (low + high);
            *(if positive(middle) == low_is_positive { &mut low } else { &mut high }) = middle;
        }
        low
    };
    let crossings = ends.windows(2).filter(|pair| positive(pair[0]) != positive(pair[1]));
    crossings.map(|pair| bisect(pair[0], pair[1])).collect()
}
