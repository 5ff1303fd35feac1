//! The small factorisations that costs and their solvers need, through `nalgebra` or, with the
//! `lapack` feature, through LAPACK. Input must be finite.

use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView2, Axis};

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
    let unit = matrix.fold(f64::MIN_POSITIVE, |unit, entry| unit.max(entry.abs()));
    let (columns, turn) = orthogonalize(to_nalgebra(matrix) / unit);
    let mut order: Vec<usize> = (0..columns.ncols()).collect();
    order.sort_by(|&i, &j| columns.column(j).norm().total_cmp(&columns.column(i).norm()));
    // The columns are orthogonal already; QR also finds directions for those of no length.
    let (left, lengths) = columns.select_columns(&order).qr().unpack();
    let values = lengths.diagonal().iter().map(|length| length * unit).collect();
    (to_ndarray(&left), values, to_ndarray(&turn.select_columns(&order).transpose()))
}

/// Jacobi's method: turns pairs of columns until all are orthogonal, and returns the whole turn too.
/// `nalgebra`'s own decomposition loses half the digits when singular values nearly tie or vanish.
fn orthogonalize(mut columns: DMatrix<f64>) -> (DMatrix<f64>, DMatrix<f64>) {
    let count = columns.ncols();
    let mut turn = DMatrix::identity(count, count);
    for _sweep in 0..60 {
        let mut settled = true;
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let [a, b, c] =
                [(i, i), (j, j), (i, j)].map(|(i, j)| columns.column(i).dot(&columns.column(j)));
            if c.abs() <= 2.0 * f64::EPSILON * (a * b).sqrt() || a.min(b) < 1e-60 {
                continue;
            }
            settled = false;
            let (sin, cos) = (0.5 * (2.0 * c / (a - b)).atan()).sin_cos();
            for mut row in columns.row_iter_mut().chain(turn.row_iter_mut()) {
                (row[i], row[j]) = (cos * row[i] + sin * row[j], cos * row[j] - sin * row[i]);
            }
        }
        if settled {
            break;
        }
    }
    (columns, turn)
}

/// The `R` with orthonormal rows or columns that maximises `⟨R, matrix⟩`.
///
/// A square `R` is a rotation, unless `reflect` is set and a reflection does better by more than
/// rounding.
pub fn best_isometry(matrix: ArrayView2<'_, f64>, reflect: bool) -> Array2<f64> {
    let (mut left, values, right) = singular(matrix);
    let last = values.len() - 1;
    let reflection_pays = reflect && values[last] > 64.0 * f64::EPSILON * values[0];
    if matrix.is_square() && !reflection_pays && determinant(left.dot(&right).view()) < 0.0 {
        left.column_mut(last).mapv_inplace(|entry| -entry);
    }
    left.dot(&right)
}

/// A row-major slice as a matrix with this many rows.
pub(crate) fn view(rows: usize, entries: &[f64]) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, entries.len() / rows), entries).expect("whole rows")
}

#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(l, r)| l * r).sum()
}

/// An upper bound on the largest singular value of a row-major matrix: the square root of
/// `‖KKᵀ‖_∞`, or the Frobenius norm if that is less.
#[inline]
pub(crate) fn norm_bound(columns: usize, entries: &[f64]) -> f64 {
    let rows = || entries.chunks_exact(columns);
    let row_sums = rows().map(|row| rows().map(|other| dot(row, other).abs()).sum::<f64>());
    row_sums.fold(0.0, f64::max).min(dot(entries, entries)).sqrt()
}
