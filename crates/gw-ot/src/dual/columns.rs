//! Points stored axis by axis, so that a vector holds one coordinate of several.

/// The most coordinates that a point may have here.
pub(super) const AXES: usize = 4;
/// Columns are padded to a multiple of the widest vector, with copies of their last point.
pub(super) const WIDEST: usize = 16;

pub(super) type Columns<T> = [Vec<T>; AXES];

/// The rows of `points` in the given order.
pub(super) fn gather(points: &[f64], dim: usize, order: &[usize]) -> Columns<f64> {
    let padded = (0..order.len().next_multiple_of(WIDEST)).map(|i| order[i.min(order.len() - 1)]);
    std::array::from_fn(|k| {
        padded.clone().map(|i| if k < dim { points[i * dim + k] } else { 0.0 }).collect()
    })
}

/// Applies a map to every point, and returns the largest magnitude along each new axis.
#[inline(always)]
pub(super) fn project(
    map: &nalgebra::Matrix4<f64>,
    from: &Columns<f64>,
    to: &mut Columns<f32>,
    dim: usize,
) -> [f32; AXES] {
    let mut reach = [0.0; AXES];
    let count = from[0].len();
    let [a, b, c, d] = [&from[0][..count], &from[1][..count], &from[2][..count], &from[3][..count]];
    for k in 0..dim {
        let row = [0, 1, 2, 3].map(|l| map[(k, l)]);
        to[k].resize(count, 0.0);
        for (i, x) in to[k][..count].iter_mut().enumerate() {
            *x = (row[0] * a[i] + row[1] * b[i] + row[2] * c[i] + row[3] * d[i]) as f32;
        }
        reach[k] = largest(&to[k]);
    }
    reach
}

/// The largest magnitude, or NaN if there is one: their bits are ordered that way.
#[inline(always)]
pub(super) fn largest(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().fold(0, |most, x| most.max(x.abs().to_bits())))
}

/// The inner product of two padded columns, summed in double precision.
#[inline(always)]
pub(super) fn dot<A: Copy + Into<f64>, B: Copy + Into<f64>>(a: &[A], b: &[B]) -> f64 {
    let mut sums = [0.0; WIDEST];
    for (a, b) in a.chunks_exact(WIDEST).zip(b.chunks_exact(WIDEST)) {
        (0..WIDEST).for_each(|k| sums[k] += a[k].into() * b[k].into());
    }
    sums.iter().sum()
}
