//! The axes along which a box is drawn.
//!
//! They are scaled so that `Q` bends about equally along each, which makes lengths comparable.

pub(super) type Vector<const W: usize> = [f64; W];

#[inline(always)]
pub(super) fn dot<const W: usize>(a: &Vector<W>, b: &Vector<W>) -> f64 {
    let mut lanes = [0.0; 4];
    for i in 0..W {
        lanes[i % 4] += a[i] * b[i];
    }
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

#[inline(always)]
pub(super) fn add_scaled<const W: usize>(sum: &mut Vector<W>, factor: f64, term: &Vector<W>) {
    for i in 0..W {
        sum[i] += factor * term[i];
    }
}

/// `Σ weights[i] · rows[i]`.
#[inline(always)]
pub(super) fn combine<const W: usize>(weights: &[f64], rows: &[Vector<W>; W]) -> Vector<W> {
    let mut sum = [0.0; W];
    for (weight, row) in weights.iter().zip(rows) {
        add_scaled(&mut sum, *weight, row);
    }
    sum
}

fn transpose<const W: usize>(rows: &[Vector<W>; W]) -> [Vector<W>; W] {
    std::array::from_fn(|i| std::array::from_fn(|j| rows[j][i]))
}

pub(super) struct Frame<const W: usize> {
    /// `steps[i]` is the change of a point per unit along axis `i`.
    pub(super) steps: [Vector<W>; W],
    /// Its transpose, which takes a direction into the frame.
    pub(super) slopes: [Vector<W>; W],
    /// `gauges[i] · point` is the coordinate along axis `i`.
    pub(super) gauges: [Vector<W>; W],
    /// The magnitudes of the entries of the steps.
    pub(super) spans: [Vector<W>; W],
}

impl<const W: usize> Frame<W> {
    pub(super) fn new(steps: [Vector<W>; W], gauges: [Vector<W>; W]) -> Self {
        let slopes = transpose(&steps);
        Self { steps, slopes, gauges, spans: steps.map(|step| step.map(f64::abs)) }
    }

    /// The frame along the point's own coordinates.
    pub(super) fn upright(scales: &[f64]) -> Self {
        let diagonal = |entry: fn(f64) -> f64| {
            std::array::from_fn(|i| {
                std::array::from_fn(
                    |j| if i == j && i < scales.len() { entry(scales[i]) } else { 0.0 },
                )
            })
        };
        Self::new(diagonal(f64::recip), diagonal(|scale| scale))
    }
}
