//! The small factorisations that costs and their solvers need, through `nalgebra` or, with the
//! `lapack` feature, through LAPACK. Input must be finite.

use nalgebra::{DMatrix, Vector3};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

/// A singular value below this share of the largest is rounding.
const NEGLIGIBLE: f64 = 16.0 * f64::EPSILON;

fn to_nalgebra(matrix: ArrayView2<'_, f64>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[[i, j]])
}

fn to_ndarray(matrix: &DMatrix<f64>) -> Array2<f64> {
    Array2::from_shape_fn(matrix.shape(), |index| matrix[index])
}

/// The determinant of a square matrix.
pub fn determinant(matrix: ArrayView2<'_, f64>) -> f64 {
    to_nalgebra(matrix).determinant()
}

/// The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
pub fn eigen(matrix: ArrayView2<'_, f64>) -> (Array1<f64>, Array2<f64>) {
    let (values, vectors) = unordered_eigen(matrix);
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&i, &j| values[j].total_cmp(&values[i]));
    (values.select(Axis(0), &order), vectors.select(Axis(1), &order))
}

fn unordered_eigen(matrix: ArrayView2<'_, f64>) -> (Array1<f64>, Array2<f64>) {
    #[cfg(feature = "lapack")]
    if let Ok(found) = ndarray_linalg::Eigh::eigh(&matrix, ndarray_linalg::UPLO::Lower) {
        return found;
    }
    let found = to_nalgebra(matrix).symmetric_eigen();
    (found.eigenvalues.iter().copied().collect(), to_ndarray(&found.eigenvectors))
}

/// The thin decomposition `U · diag(σ) · Vᵀ` as `(U, σ, Vᵀ)`, largest `σ` first.
pub fn singular(matrix: ArrayView2<'_, f64>) -> (Array2<f64>, Array1<f64>, Array2<f64>) {
    #[cfg(feature = "lapack")]
    if let Ok((Some(left), values, Some(right))) =
        ndarray_linalg::SVDDC::svddc(&*matrix, ndarray_linalg::JobSvd::Some)
    {
        return (left, values, right);
    }
    if matrix.nrows() < matrix.ncols() {
        let (left, values, right) = singular(matrix.t());
        return (right.reversed_axes(), values, left.reversed_axes());
    }
    let (rows, unit) = (matrix.nrows(), largest(matrix));
    let turned = turned_columns(matrix);
    // The columns are orthogonal already; QR also finds directions for those of no length.
    let (left, lengths) = to_nalgebra(turned.slice(s![.., ..rows]).t()).qr().unpack();
    let values = lengths.diagonal().iter().map(|length| length * unit).collect();
    (to_ndarray(&left), values, turned.slice(s![.., rows..]).to_owned())
}

/// The eigenvectors of a covariance as columns, that of the largest variance first. Unlike those
/// of [`eigen`], they also tell apart axes that are far thinner than the longest.
pub fn principal_axes(covariance: ArrayView2<'_, f64>) -> Array2<f64> {
    turned_columns(covariance).slice(s![.., covariance.nrows()..]).t().to_owned()
}

/// A positive scale at which products of entries neither overflow nor vanish.
fn largest<'a>(entries: impl IntoIterator<Item = &'a f64>) -> f64 {
    entries.into_iter().fold(f64::MIN_POSITIVE, |unit, entry| unit.max(entry.abs()))
}

/// A row `[matrix · v / largest, v]` for each right singular vector `v`, the longest first.
fn turned_columns(matrix: ArrayView2<'_, f64>) -> Array2<f64> {
    let ((length, count), unit) = (matrix.dim(), largest(matrix));
    let width = length + count;
    let entry = |j, i| if i < length { matrix[[i, j]] / unit } else { f64::from(i - length == j) };
    let mut rows: Vec<f64> = (0..count * width).map(|k| entry(k / width, k % width)).collect();
    orthogonalize(&mut rows, width, length);
    let mut rows: Vec<&[f64]> = rows.chunks_exact(width).collect();
    let square = |row: &[f64]| dot(&row[..length], &row[..length]);
    rows.sort_by(|a, b| square(b).total_cmp(&square(a)));
    Array2::from_shape_fn((count, width), |(j, i)| rows[j][i])
}

/// One-sided Jacobi (Hestenes, 1958): rotates pairs of rows until their first `length` entries are
/// orthogonal. `nalgebra`'s own decomposition loses half the digits when singular values nearly tie
/// or vanish.
#[inline(always)]
fn orthogonalize(rows: &mut [f64], width: usize, length: usize) {
    for _sweep in 0..60 {
        let mut settled = true;
        for j in 1..rows.len() / width {
            let (earlier, later) = rows.split_at_mut(j * width);
            let second = &mut later[..width];
            for first in earlier.chunks_exact_mut(width) {
                let (p, q) = (&first[..length], &second[..length]);
                let (a, b, c) = (dot(p, p), dot(q, q), dot(p, q));
                if c * c <= 4.0 * f64::EPSILON * f64::EPSILON * a * b || a.min(b) < 1e-135 {
                    continue;
                }
                settled = false;
                let half = 0.5 * (a - b);
                let tan = c / (half + (half * half + c * c).sqrt().copysign(half));
                let cos = (1.0 + tan * tan).sqrt().recip();
                let sin = cos * tan;
                for (p, q) in first.iter_mut().zip(second.iter_mut()) {
                    (*p, *q) = (cos * *p + sin * *q, cos * *q - sin * *p);
                }
            }
        }
        if settled {
            break;
        }
    }
}

/// The `R` with orthonormal rows or columns that maximises `⟨R, matrix⟩`.
///
/// A square `R` is a rotation, unless `reflect` is set and a reflection does better by more than
/// rounding.
pub fn best_isometry(matrix: ArrayView2<'_, f64>, reflect: bool) -> Array2<f64> {
    if let Some(entries) = matrix.as_slice().filter(|_| matrix.is_square())
        && let Some(best) = small_isometry(entries, reflect)
    {
        return view(matrix.nrows(), &best[..entries.len()]).to_owned();
    }
    let (mut left, values, right) = singular(matrix);
    let last = values.len() - 1;
    let reflection_pays = reflect && values[last] > NEGLIGIBLE * values[0];
    if matrix.is_square() && !reflection_pays && determinant(left.dot(&right).view()) < 0.0 {
        left.column_mut(last).mapv_inplace(|entry| -entry);
    }
    left.dot(&right)
}

/// [`best_isometry`] of a row-major 2 × 2 or 3 × 3 matrix, with no allocation: a search asks for it
/// at every step. `None` for other sizes, and where the rank is too low to fix the answer.
pub(crate) fn small_isometry(matrix: &[f64], reflect: bool) -> Option<[f64; 9]> {
    let unit = largest(matrix);
    if let [a, b, c, d] = *matrix {
        let [a, b, c, d] = [a, b, c, d].map(|entry| entry / unit);
        let polar = |x: f64, y: f64| ((x * x + y * y).sqrt(), x, y);
        let (turn, flip) = (polar(a + d, c - b), polar(a - d, c + b));
        let flips = reflect && flip.0 > (1.0 + 2.0 * NEGLIGIBLE) * turn.0;
        let ((length, x, y), sign) = if flips { (flip, -1.0) } else { (turn, 1.0) };
        let entries = [x, -sign * y, y, sign * x, 0.0, 0.0, 0.0, 0.0, 0.0];
        return (length > NEGLIGIBLE).then(|| entries.map(|entry| entry / length));
    }
    let matrix: &[f64; 9] = matrix.try_into().ok()?;
    let mut rows: [[f64; 6]; 3] = std::array::from_fn(|j| {
        std::array::from_fn(
            |i| if i < 3 { matrix[3 * i + j] / unit } else { f64::from(i - 3 == j) },
        )
    });
    orthogonalize(rows.as_flattened_mut(), 6, 3);
    let mut pairs = rows.map(|row| [&row[..3], &row[3..]].map(Vector3::from_row_slice));
    pairs.sort_unstable_by(|a, b| b[0].norm_squared().total_cmp(&a[0].norm_squared()));
    let [[first, v1], [second, v2], [third, v3]] = pairs;
    let (u1, u2) = (first.try_normalize(NEGLIGIBLE)?, second.try_normalize(1e-60)?);
    let (u3, normal) = (u1.cross(&u2), v1.cross(&v2));
    let flips = reflect && third.dot(&u3) * v3.dot(&normal) < -NEGLIGIBLE * first.norm();
    let u3 = if flips { -u3 } else { u3 };
    Some(std::array::from_fn(|k| {
        u1[k / 3] * v1[k % 3] + u2[k / 3] * v2[k % 3] + u3[k / 3] * normal[k % 3]
    }))
}

/// A row-major slice as a matrix with this many rows.
pub(crate) fn view(rows: usize, entries: &[f64]) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, entries.len() / rows), entries).expect("whole rows")
}

/// The inner product, over the length of the shorter slice.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(l, r)| l * r).sum()
}

/// The Euclidean length of a vector of positive entries, whose squares may be out of range.
pub(crate) fn length(entries: impl Iterator<Item = f64> + Clone) -> f64 {
    let unit = entries.clone().fold(f64::MIN_POSITIVE, f64::max);
    unit * entries.map(|entry| (entry / unit).powi(2)).sum::<f64>().sqrt()
}

/// An upper bound on the largest singular value of a row-major matrix: the square root of
/// `‖KKᵀ‖_∞`, or the Frobenius norm if that is less.
#[inline]
pub(crate) fn norm_bound(columns: usize, entries: &[f64]) -> f64 {
    let rows = || entries.chunks_exact(columns);
    let row_sums = rows().map(|row| rows().map(|other| dot(row, other).abs()).sum::<f64>());
    row_sums.fold(0.0, f64::max).min(dot(entries, entries)).sqrt()
}
