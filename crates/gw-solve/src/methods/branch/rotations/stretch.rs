//! What a cell of rotations leaves of `Q = t‖Σ‖² + c·det Σ + e·z`: a plane over the stretches.
//!
//! Seen from the cell's centre, `Σ` is a symmetric `Z` plus a skew part with axial vector `ω`. The
//! covariances give `Z ⪯ M`, and the cell gives a small `ω`. A plan can exceed the target only if its
//! shortfall `D = M − Z` is small too, and for small `D` the squares in `Q` lie under a low secant.

use nalgebra::{Matrix3, Vector3};

use super::cell::{Cell, Turns};
use super::quadric::Quadric;
use super::{inertia, row_major};
use crate::methods::branch::boxes;

/// Cells larger than this `tan²(θ/2)` are halved unseen.
const LARGEST_TURN: f64 = 0.25;
/// Rounds in which a smaller shortfall and a lower secant improve each other.
const SECANTS: usize = 5;
/// Raises a plane by more than the rounding of its terms.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// Widens a box by more than the rounding of its frame.
const PADDING: f64 = 1e-12;

/// `top − ⟨diag(slopes), D⟩ − e·(1 − z)`, along the axes of `M`.
struct Secant {
    top: f64,
    slopes: Vector3<f64>,
}

/// What is known of the plans in a cell that exceed the target.
pub(super) struct Stretches<'a> {
    quadric: &'a Quadric,
    cell: &'a Cell,
    centre: Matrix3<f64>,
    turns: Turns,
    /// `M`, by its axes and its lengths along them, and `inertia(M)`.
    axes: Matrix3<f64>,
    lengths: Vector3<f64>,
    inertia: Matrix3<f64>,
    /// `Z ⪰ −fold·I`.
    fold: f64,
    /// A bound on `|ω|`. For the turn `g`, `ω = y + (y·g)g / (1 − |g|²)` with `y = inertia(Z)·g`.
    skew: f64,
    /// It lies above `Q`.
    plane: Secant,
}

impl<'a> Stretches<'a> {
    /// `None` if the cell is too large.
    pub(super) fn new(quadric: &'a Quadric, cell: &'a Cell, target: f64) -> Option<Self> {
        let (centre, turns) = (cell.centre(), cell.turns());
        let size = turns.size();
        if size > LARGEST_TURN {
            return None;
        }
        // Gershgorin's theorem makes the lengths true whatever the accuracy of the axes.
        let longest = quadric.longest(&centre);
        let axes = longest.symmetric_eigen().eigenvectors;
        let lengths = axes.tr_mul(&(longest * axes)).abs().column_sum();
        let inertia = inertia(&(axes * Matrix3::from_diagonal(&lengths) * axes.transpose()));
        let cost = turns.cost(&inertia);
        let fold = cost.min(size);
        let skew =
            ((lengths.sum() - lengths.min()) * (cost + 2.0 * fold * size)).sqrt() / (1.0 - size);
        let plane = Secant { slopes: Vector3::zeros(), top: f64::INFINITY };
        let mut stretches =
            Self { quadric, cell, centre, turns, axes, lengths, inertia, fold, skew, plane };

        stretches.plane = stretches.plane_within(stretches.whole(), f64::INFINITY);
        for _ in 0..SECANTS {
            if stretches.plane.top > target {
                stretches.steepen(target);
            }
        }
        Some(stretches)
    }

    /// An upper bound that costs no transport.
    pub(super) fn top(&self) -> f64 {
        self.plane.top
    }

    /// The part of the plane's height that pays for the cell's size.
    pub(super) fn allowance(&self) -> f64 {
        let Quadric { square, volume, .. } = self.quadric;
        let stretch = if self.cell.handedness() > 0.0 { self.lengths.max() } else { self.fold };
        (2.0 * square + volume * stretch) * self.skew * self.skew
    }

    /// `D ⪯ diag(whole)` for every plan of the cell.
    fn whole(&self) -> Vector3<f64> {
        self.lengths.add_scalar(self.fold)
    }

    /// `tr(D·diag(limits)⁻¹) ≤ 1` for every plan of the cell above the target.
    fn limits(&self, target: f64) -> Vector3<f64> {
        let room = (self.plane.top - target).max(0.0);
        self.plane.slopes.map(|slope| if slope > 0.0 { room / slope } else { f64::INFINITY })
    }

    /// A bound on `tr D` for those plans.
    fn shortfall(&self, target: f64) -> f64 {
        let limits = self.limits(target);
        limits.max().min(limits.inf(&self.whole()).sum())
    }

    /// A line `top − fall·σ` above `det Σ / det M`, skew part aside, for `σ = tr(M⁻¹D) ≤ share`.
    ///
    /// With `d` the eigenvalues of `M⁻¹D`, which lie in `[0, 1 + folded]`, that ratio is `Π(1 − d)`.
    fn determinant_within(&self, share: f64) -> (f64, f64) {
        let folded = self.fold / self.lengths.min();
        match self.cell.handedness() > 0.0 {
            // At most (1 − σ/3)³, or `folded²` if two factors are negative. This is its secant.
            true if folded < 0.5 => {
                let s = share.min(3.0 + 3.0 * folded);
                let fall = if s < 3.0 { 1.0 - s / 3.0 + s * s / 27.0 } else { s.recip() };
                (if s > 2.0 { 1.0 + folded * folded } else { 1.0 }, fall)
            }
            true => (1.0, (1.0 - share / 3.0).max(0.0)),
            false if folded <= 2.0 => (-1.0, -1.0),
            false => (0.0, 0.0),
        }
    }

    /// The plane that holds where `D ⪯ diag(reach)` and `tr(M⁻¹D) ≤ share`.
    fn plane_within(&self, reach: Vector3<f64>, share: f64) -> Secant {
        let Quadric { square, volume, norms, .. } = self.quadric;
        let scale = volume * self.lengths.product();
        let (volume, fall) = self.determinant_within(share);
        let (volume, fall) = (volume * scale, fall * scale);
        let slopes = self.lengths.zip_map(&reach, |m, u| square * (2.0 * m - u) + fall / m);
        // Where the plane would rise with the shortfall, it is levelled at its highest.
        let rise = -slopes.map(|slope| slope.min(0.0)).dot(&self.whole());
        let top = square * self.lengths.norm_squared() + volume + norms + self.allowance() + rise;
        // These terms can far exceed `Q(A) + Q(B)`, in whose terms the problem charges rounding.
        let slopes = slopes.map(|slope| slope.max(0.0));
        Secant { slopes, top: top + ROUNDING * (top.abs() + scale + slopes.dot(&self.lengths)) }
    }

    /// Uses the limits that the plane sets on `D` to find a better plane.
    fn steepen(&mut self, target: f64) {
        let (limits, whole, shortfall) =
            (self.limits(target), self.whole(), self.shortfall(target));
        let linear = |g: &Vector3<f64>| {
            (self.inertia * g - 0.5 * shortfall * g).norm() + 0.5 * shortfall * g.norm()
        };
        self.skew = self.skew.min(self.turns.largest(linear) / (1.0 - self.turns.size()));

        // A harmonic mean of two bounds on `D` is a bound. All these planes are true, and the one
        // kept is the lowest at a guess: a shortfall that spends the room evenly on the axes.
        let guess = (limits / 3.0).inf(&(self.lengths / 2.0));
        let height = |plane: &Secant| plane.top - plane.slopes.dot(&guess);
        let share = limits.component_div(&self.lengths).max();
        for mix in [1e-9, 0.1, 0.3, 0.6] {
            let reach =
                whole.zip_map(&limits, |whole, limit| (mix / whole + (1.0 - mix) / limit).recip());
            let plane = self.plane_within(reach, share);
            if height(&plane) < height(&self.plane) {
                self.plane = plane;
            }
        }
    }

    /// A matrix along the axes of `M`, as one on the shapes' own axes.
    fn placed(&self, matrix: &Matrix3<f64>) -> Matrix3<f64> {
        self.centre * self.axes * matrix * self.axes.transpose()
    }

    /// The plane as `constant + direction · point`.
    pub(super) fn plane(&self) -> (f64, [f64; 10]) {
        let Quadric { scales, norms, .. } = self.quadric;
        let matrix = row_major(
            &self.placed(&Matrix3::from_diagonal(&self.plane.slopes)).component_mul(scales),
        );
        let direction = std::array::from_fn(|k| matrix.get(k).copied().unwrap_or(*norms));
        (self.plane.top - self.plane.slopes.dot(&self.lengths) - norms, direction)
    }

    /// A box, along `Z` and `ω`, that holds every plan of the cell above the target.
    pub(super) fn enclosure(&self, target: f64) -> Vec<boxes::Axis> {
        let (limits, whole) = (self.limits(target), self.whole());
        let shortfall = limits.inf(&whole);
        // The plans form a thin slab across the plane's slopes, so one side runs along those.
        let across = self.plane.slopes / self.plane.slopes.max().max(f64::MIN_POSITIVE);
        let diagonals = Matrix3::from_columns(&[across, Vector3::x(), Vector3::y()]).qr().q();
        let reach = |n: Vector3<f64>| {
            let n = n.map(|entry| entry.max(0.0));
            let within_limits =
                n.zip_map(&limits, |n, limit| if n > 0.0 { n * limit } else { 0.0 });
            n.dot(&shortfall).min(within_limits.max())
        };
        let mut sides = Vec::with_capacity(9);
        for i in 0..3 {
            let n = Vector3::from(diagonals.column(i));
            let (unit, top) = (Matrix3::from_diagonal(&n), n.dot(&self.lengths));
            sides.push((self.placed(&unit), top - reach(n), top + reach(-n)));
            // Both 0 ⪯ D ⪯ M + fold·I and ⟨G, D⟩ ≤ room limit an entry off the diagonal.
            let j = (i + 1) % 3;
            let product = (whole[i] * whole[j]).min(limits[i] * limits[j]);
            let radius = (0.5 * product).min(2.0 * shortfall[i] * shortfall[j]).sqrt();
            let mut pair = Matrix3::zeros();
            (pair[(i, j)], pair[(j, i)]) = (0.5f64.sqrt(), 0.5f64.sqrt());
            sides.push((self.placed(&pair), -radius, radius));
        }

        let (inertia, trace) = (self.inertia, self.shortfall(target));
        let skew_along = |n: Vector3<f64>| {
            let linear =
                self.turns.largest(|g| n.dot(&(inertia * g)) + 0.5 * trace * (g.norm() - n.dot(g)));
            2f64.sqrt() * (linear + self.skew * self.turns.size()).min(self.skew)
        };
        let edges = inertia * Matrix3::from_columns(&self.cell.edges());
        for n in edges.qr().q().column_iter().map(Vector3::from) {
            let spin = self.centre * n.cross_matrix() * 0.5f64.sqrt();
            sides.push((spin, -skew_along(-n), skew_along(n)));
        }

        let scales = &self.quadric.scales;
        let axis = |(unit, lower, upper): (Matrix3<f64>, f64, f64)| boxes::Axis {
            step: row_major(&unit.component_div(scales)),
            gauge: row_major(&unit.component_mul(scales)),
            range: [lower - PADDING, upper + PADDING],
        };
        sides.into_iter().map(axis).collect()
    }
}
