//! Cuts that cost no transport: `pᵀKq ≤ 1` for unit `p` and `q`, because `‖K‖ ≤ 1`.

use super::frame::Vector;

/// The direction `pqᵀ` for nearly the top singular vectors of `K`, and `pᵀKq`.
#[inline(always)]
pub(super) fn tangent<const W: usize>(
    point: &Vector<W>,
    [rows, columns]: [usize; 2],
) -> (Vector<W>, f64) {
    match (rows, columns) {
        (3, 3) if W >= 9 => top_pair::<W, 3>(point, 3, 3),
        (..=2, ..=2) => top_pair::<W, 2>(point, rows, columns),
        (..=4, ..=4) => top_pair::<W, 4>(point, rows, columns),
        _ => top_pair::<W, W>(point, rows, columns),
    }
}

#[inline(always)]
fn top_pair<const W: usize, const D: usize>(
    point: &Vector<W>,
    rows: usize,
    columns: usize,
) -> (Vector<W>, f64) {
    use std::array::from_fn;
    let k: [[f64; D]; D] = from_fn(|i| {
        from_fn(|j| if i < rows && j < columns { point[i * columns + j] } else { 0.0 })
    });
    let dot = |a: &[f64; D], b: &[f64; D]| (1..D).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i]);
    let gram = |m: &[[f64; D]; D]| -> [[f64; D]; D] { from_fn(|i| from_fn(|j| dot(&m[i], &m[j]))) };
    // Singular values are often close, so square KKᵀ repeatedly rather than iterate.
    let mut power = gram(&k);
    for _ in 0..6 {
        power = gram(&power);
    }
    let top = (1..D).fold(0, |top, i| if power[i][i] > power[top][top] { i } else { top });
    let unit = |v: [f64; D]| {
        let length = dot(&v, &v).sqrt();
        (v.map(|entry| entry / length), length)
    };
    let (left, _) = unit(power[top]);
    let (right, value) = unit(from_fn(|j| dot(&left, &from_fn(|i| k[i][j]))));
    let mut direction = [0.0; W];
    for i in 0..rows {
        for j in 0..columns {
            direction[i * columns + j] = left[i] * right[j];
        }
    }
    (direction, value)
}
