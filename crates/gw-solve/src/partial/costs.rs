//! What it costs to match a point with each point of the heavier shape, computed a row at a time.
//!
//! A cost is the squared distance, which depends on the pose, plus a *surcharge* for features and
//! labels, which does not. Only the surcharges are stored, once for each kind of point.

use pulp::Simd;

use super::pose::Point;

/// The surcharge for unequal labels. True costs are of order 1.
pub(super) const FORBIDDEN: f64 = 1e100;
/// The potential of a column that takes no offer.
pub(super) const NEVER: f64 = 1e300;
/// Rows are padded to a multiple of the widest vectors.
const LANES: usize = 8;

pub(super) struct Costs {
    coordinates: [Vec<f64>; 3],
    surcharges: Vec<f64>,
}

/// A point of the lighter shape, where a pose has put it.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) position: Point,
    pub(super) kind: usize,
}

/// For each column, the shortest path to it that a search has found, and that path's last row.
#[derive(Default)]
pub(super) struct Offers {
    pub(super) lengths: Vec<f64>,
    pub(super) rows: Vec<u64>,
}

impl Costs {
    pub(super) fn new(
        columns: &[Point],
        kinds: usize,
        surcharge: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let width = columns.len().next_multiple_of(LANES);
        let along = |axis| (0..width).map(|j| columns.get(j).map_or(0.0, |x| x[axis])).collect();
        let entry = |kind, j| if j < columns.len() { surcharge(kind, j) } else { NEVER };
        let surcharges = (0..kinds * width).map(|at| entry(at / width, at % width)).collect();
        Self { coordinates: [0, 1, 2].map(along), surcharges }
    }

    /// The length of a row, padding included.
    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.coordinates[0].len()
    }

    #[inline(always)]
    pub(super) fn surcharges(&self, kind: usize) -> &[f64] {
        &self.surcharges[kind * self.width()..][..self.width()]
    }

    /// Hands `visit` each vector of cost plus `v_j`, with its place in the row.
    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, row: &Row, v: &[f64], mut visit: impl FnMut(usize, S::f64s)) {
        let count = self.width() / S::F64_LANES;
        let [x, y, z] = &self.coordinates;
        let [x, y, z, surcharges, v] = [
            &S::as_simd_f64s(x).0[..count],
            &S::as_simd_f64s(y).0[..count],
            &S::as_simd_f64s(z).0[..count],
            &S::as_simd_f64s(self.surcharges(row.kind)).0[..count],
            &S::as_simd_f64s(v).0[..count],
        ];
        let at = &row.position;
        let at = [simd.splat_f64s(at.x), simd.splat_f64s(at.y), simd.splat_f64s(at.z)];
        for place in 0..count {
            let mut cost = simd.add_f64s(surcharges[place], v[place]);
            for (axis, along) in [x, y, z].into_iter().enumerate() {
                let gap = simd.sub_f64s(along[place], at[axis]);
                cost = simd.mul_add_e_f64s(gap, gap, cost);
            }
            visit(place, cost);
        }
    }

    /// The least cost plus `v_j` in a row.
    #[inline(always)]
    pub(super) fn least<S: Simd>(&self, simd: S, row: &Row, v: &[f64]) -> f64 {
        let mut least = simd.splat_f64s(f64::MAX);
        self.scan(
            simd,
            row,
            v,
            #[inline(always)]
            |_, cost| least = simd.min_f64s(least, cost),
        );
        simd.reduce_min_f64s(least)
    }

    /// The column of the least cost plus `v_j`, and that sum.
    #[inline(always)]
    pub(super) fn cheapest<S: Simd>(&self, simd: S, row: &Row, v: &[f64]) -> (usize, f64) {
        let mut least = Least::new(simd);
        self.scan(
            simd,
            row,
            v,
            #[inline(always)]
            |_, cost| least.push(simd, cost),
        );
        least.finish(simd)
    }

    /// Offers each column a path of length `base` plus cost plus `v_j`, through the row of this
    /// index. Returns the column with the shortest offer of all, and that length.
    #[inline(always)]
    pub(super) fn relax<S: Simd>(
        &self,
        simd: S,
        (index, row): (usize, &Row),
        base: f64,
        v: &[f64],
        offers: &mut Offers,
    ) -> (usize, f64) {
        let lengths = S::as_mut_simd_f64s(&mut offers.lengths).0;
        let rows = S::as_mut_simd_u64s(&mut offers.rows).0;
        let (base, index) = (simd.splat_f64s(base), simd.splat_u64s(index as u64));
        let mut least = Least::new(simd);
        self.scan(
            simd,
            row,
            v,
            #[inline(always)]
            |place, cost| {
                let offer = simd.add_f64s(cost, base);
                let shorter = simd.less_than_f64s(offer, lengths[place]);
                rows[place] = simd.select_u64s(shorter, index, rows[place]);
                lengths[place] = simd.min_f64s(offer, lengths[place]);
                least.push(simd, lengths[place]);
            },
        );
        least.finish(simd)
    }
}

impl Offers {
    /// The column with the shortest offer, and its length.
    #[inline(always)]
    pub(super) fn shortest<S: Simd>(&self, simd: S) -> (usize, f64) {
        let mut least = Least::new(simd);
        for &lengths in S::as_simd_f64s(&self.lengths).0 {
            least.push(simd, lengths);
        }
        least.finish(simd)
    }
}

/// The least of a stream of vectors, and the first place that has it.
struct Least<S: Simd> {
    values: S::f64s,
    places: S::f64s,
    next: S::f64s,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let next = S::as_simd_f64s(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).0[0];
        Self { values: simd.splat_f64s(f64::MAX), places: next, next }
    }

    #[inline(always)]
    fn push(&mut self, simd: S, values: S::f64s) {
        let lower = simd.less_than_f64s(values, self.values);
        self.places = simd.select_f64s(lower, self.next, self.places);
        self.values = simd.min_f64s(values, self.values);
        self.next = simd.add_f64s(self.next, simd.splat_f64s(S::F64_LANES as f64));
    }

    #[inline(always)]
    fn finish(self, simd: S) -> (usize, f64) {
        let value = simd.reduce_min_f64s(self.values);
        let wins = simd.equal_f64s(self.values, simd.splat_f64s(value));
        let places = simd.select_f64s(wins, self.places, simd.splat_f64s(f64::MAX));
        (simd.reduce_min_f64s(places) as u32 as usize, value)
    }
}
