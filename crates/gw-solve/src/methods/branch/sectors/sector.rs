//! The 2 × 2 matrices of the ball, by the direction of their first row.
//!
//! With a unit vector `u`, and `u⊥` a quarter turn from it, the rows of `K` are `k₀u` and
//! `k₁u + k₂u⊥`. The ball `‖K‖ ≤ 1` is then `k₁² ≤ (1 − k₀²)(1 − k₂²)`, with `k₀` in `[0, 1]` and `k₂` in
//! `[−1, 1]`.

/// Row after row.
pub(super) type Matrix = [f64; 4];

/// A number for each corner of a sector: for each vertex of the triangle about its arc, the eight
/// corners of its ranges. Bit `k` of a corner's place tells the end of range `k`.
pub(super) type Heights = [f64; 24];

/// The side of a sector that is not one of its three ranges.
const ARC: usize = 3;

/// The matrices with `u` on an arc of at most a quarter turn, and each `k` within a range.
#[derive(Clone, Copy, Debug)]
pub(in crate::methods::branch) struct Sector {
    pub(super) arc: [[f64; 2]; 2],
    pub(super) ranges: [[f64; 2]; 3],
}

#[inline(always)]
pub(super) fn matrix([x, y]: [f64; 2], [k0, k1, k2]: [f64; 3]) -> Matrix {
    [k0 * x, k0 * y, k1 * x - k2 * y, k1 * y + k2 * x]
}

/// One instruction, unlike `f64::max`.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `1 − k²`, without cancellation.
#[inline(always)]
fn rest(k: f64) -> f64 {
    (1.0 - k) * (1.0 + k)
}

impl Sector {
    /// Sectors that hold the ball. The principal axes line up in their middles.
    pub(super) fn cover() -> [Self; 4] {
        let ends = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let ends = ends.map(|end| end.map(|x| x * std::f64::consts::FRAC_1_SQRT_2));
        let ranges = [[0.0, 1.0], [-1.0, 1.0], [-1.0, 1.0]];
        std::array::from_fn(|k| Self { arc: [ends[k], ends[(k + 1) % 4]], ranges })
    }

    /// Narrows the ranges to the ball. `None` if nothing is left.
    #[inline(always)]
    pub(super) fn within_ball(mut self) -> Option<Self> {
        let least = |[low, high]: [f64; 2]| larger(larger(low, -high), 0.0);
        let [k0, k1, k2] = [least(self.ranges[0]), least(self.ranges[1]), least(self.ranges[2])];
        // Each is raised by more than its rounding.
        let beside = |other: f64| 1.0 + 1e-15 - k1 * k1 / larger(rest(other), f64::MIN_POSITIVE);
        let squares = [beside(k2), (1.0 + 1e-15) * rest(k0) * rest(k2), beside(k0)];
        let mut is_empty = false;
        for ([low, high], square) in self.ranges.iter_mut().zip(squares) {
            let most = larger(square, 0.0).sqrt();
            (*low, *high) = (larger(*low, -most), -larger(-*high, -most));
            is_empty |= low > high;
        }
        (!is_empty).then_some(self)
    }

    /// Each entry of the matrices whose convex hull holds the sector.
    #[inline(always)]
    pub(super) fn corners(&self) -> [Heights; 4] {
        let ([a, b], [[c, d], [e, f], [g, h]]) = (self.arc, self.ranges);
        let reach = (1.0 + a[0] * b[0] + a[1] * b[1]).recip();
        let apex = [(a[0] + b[0]) * reach, (a[1] + b[1]) * reach];
        let k = [[c, d, c, d, c, d, c, d], [e, e, f, f, e, e, f, f], [g, g, g, g, h, h, h, h]];
        let mut entries = [[0.0; 24]; 4];
        for (vertex, u) in [a, apex, b].into_iter().enumerate() {
            for place in 0..8 {
                let corner = matrix(u, [k[0][place], k[1][place], k[2][place]]);
                for entry in 0..4 {
                    entries[entry][8 * vertex + place] = corner[entry];
                }
            }
        }
        entries
    }

    /// Cuts off the ends of the ranges where a convex function with these heights is not positive,
    /// and returns the greatest height. `None` if nothing is left.
    #[inline(always)]
    pub(super) fn clip(&mut self, heights: &Heights) -> Option<f64> {
        let mut tops = [0.0; 8];
        for (place, top) in tops.iter_mut().enumerate() {
            *top = larger(larger(heights[place], heights[8 + place]), heights[16 + place]);
        }
        let face =
            |[a, b, c, d]: [usize; 4]| larger(larger(tops[a], tops[b]), larger(tops[c], tops[d]));
        let faces = [
            [face([0, 2, 4, 6]), face([1, 3, 5, 7])],
            [face([0, 1, 4, 5]), face([2, 3, 6, 7])],
            [face([0, 1, 2, 3]), face([4, 5, 6, 7])],
        ];
        // Between two faces the function lies under the chord from the top of one to that of the other.
        let lost =
            |here: f64, there: f64| larger(-here, 0.0) / larger(there - here, f64::MIN_POSITIVE);
        for ([low, high], [first, last]) in self.ranges.iter_mut().zip(faces) {
            let width = *high - *low;
            (*low, *high) = (*low + lost(first, last) * width, *high - lost(last, first) * width);
        }
        Some(larger(faces[0][0], faces[0][1])).filter(|&top| top > 0.0)
    }

    #[inline(always)]
    fn bisector(&self) -> [f64; 2] {
        let [a, b] = self.arc;
        let [x, y] = [a[0] + b[0], a[1] + b[1]];
        let length = (x * x + y * y).sqrt();
        [x / length, y / length]
    }

    #[inline(always)]
    pub(super) fn middle(&self) -> Matrix {
        let middle = |k: usize| 0.5 * (self.ranges[k][0] + self.ranges[k][1]);
        matrix(self.bisector(), [middle(0), middle(1), middle(2)])
    }

    /// About how a matrix changes from one end of each side to the other.
    #[inline(always)]
    pub(super) fn sides(&self) -> [Matrix; 4] {
        let (u, [a, b]) = (self.bisector(), self.arc);
        let width = |k: usize| self.ranges[k][1] - self.ranges[k][0];
        let farthest = |[low, high]: [f64; 2]| if high > -low { high } else { low };
        let [k0, k1, k2] = self.ranges;
        [
            matrix(u, [width(0), 0.0, 0.0]),
            matrix(u, [0.0, width(1), 0.0]),
            matrix(u, [0.0, 0.0, width(2)]),
            matrix([b[0] - a[0], b[1] - a[1]], [farthest(k0), farthest(k1), farthest(k2)]),
        ]
    }

    #[inline(always)]
    pub(super) fn halves(&self, side: usize) -> [Self; 2] {
        let mut halves = [*self; 2];
        if side == ARC {
            (halves[0].arc[1], halves[1].arc[0]) = (self.bisector(), self.bisector());
        } else {
            let middle = 0.5 * (self.ranges[side][0] + self.ranges[side][1]);
            (halves[0].ranges[side][1], halves[1].ranges[side][0]) = (middle, middle);
        }
        halves
    }
}
