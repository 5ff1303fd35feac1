//! Seeded problems, and the check that every answer must pass.

use std::collections::HashSet;

use gw_ot::{Answer, Exact, Flow, Lp, Request, Sinkhorn, Transport};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) struct Case {
    pub(crate) seed: u64,
    pub(crate) x: Array2<f64>,
    pub(crate) a: Array1<f64>,
    pub(crate) y: Array2<f64>,
    pub(crate) b: Array1<f64>,
    pub(crate) direction: Vec<f64>,
}

impl Case {
    /// Sizes in `sizes`, with every kind of awkwardness sooner or later.
    pub(crate) fn awkward(seed: u64, sizes: std::ops::Range<usize>) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let n = rng.random_range(sizes.clone());
        let m = if rng.random() { n } else { rng.random_range(sizes) };
        let p = rng.random_range(1..6);
        let q = if rng.random_bool(0.8) { p } else { rng.random_range(1..6) };
        let (x, y) = (points(&mut rng, n, p), points(&mut rng, m, q));
        let kind = rng.random_range(0..8);
        let (a, b) = (weights(&mut rng, n, kind), weights(&mut rng, m, kind));
        let kind = rng.random_range(0..5);
        let entry = |k: usize| match kind {
            0 => f64::from(rng.random_range(-1..2)),
            1 => f64::from(k / q == k % q),
            2 => (rng.random::<f64>() - 0.5) * 0.01f64.powi((k / q) as i32),
            _ => rng.random::<f64>() - 0.5,
        };
        Self { seed, x, a, y, b, direction: (0..p * q).map(entry).collect() }
    }

    /// Points in general position in a cube.
    pub(crate) fn plain(n: usize, m: usize, weighted: bool) -> Self {
        let mut rng = Pcg64::seed_from_u64(0);
        let [x, y] =
            [n, m].map(|n| Array2::from_shape_simple_fn((n, 3), || rng.random::<f64>() - 0.5));
        let [a, b] = [n, m].map(|n| weights(&mut rng, n, if weighted { 0 } else { 7 }));
        Self { seed: 0, x, a, y, b, direction: vec![1.0, 0.2, 0.0, -0.1, 0.8, 0.3, 0.0, 0.1, -0.9] }
    }

    pub(crate) fn exact(&self) -> Exact {
        Exact::new(self.x.view(), self.a.view(), self.y.view(), self.b.view()).unwrap()
    }

    pub(crate) fn sinkhorn(&self) -> Sinkhorn {
        Sinkhorn::new(self.x.view(), self.a.view(), self.y.view(), self.b.view()).unwrap()
    }

    pub(crate) fn lp(&self) -> Lp {
        Lp::new(self.x.view(), self.a.view(), self.y.view(), self.b.view()).unwrap()
    }

    pub(crate) fn request(&self) -> Request<'_> {
        Request::new(&self.direction)
    }

    /// The direction, with each entry moved by up to `step`.
    pub(crate) fn nearby(&self, step: f64) -> Vec<f64> {
        let mut rng = Pcg64::seed_from_u64(self.seed);
        self.direction.iter().map(|entry| entry + step * rng.random_range(-1.0..1.0)).collect()
    }

    fn matrix(&self) -> Array2<f64> {
        Array2::from_shape_vec((self.x.ncols(), self.y.ncols()), self.direction.clone()).unwrap()
    }

    pub(crate) fn scores(&self) -> Array2<f64> {
        self.x.dot(&self.matrix()).dot(&self.y.t())
    }

    /// At least the size of any score's terms: what rounding errors are relative to.
    pub(crate) fn size(&self) -> f64 {
        let largest = |points: &Array2<f64>| points.fold(0.0, |most, x| x.abs().max(most));
        largest(&self.x) * largest(&self.y) * self.direction.iter().map(|g| g.abs()).sum::<f64>()
    }

    /// Solves a request along the case's direction, and checks what the answer says of its plan.
    pub(crate) fn solve(&self, transport: &dyn Transport, request: Request<'_>) -> Answer {
        let mut answer = Answer::default();
        transport.solve(&request, &mut answer).unwrap();
        self.check_coupling(answer.plan());
        let q = self.y.ncols();
        let mut value = 0.0;
        for (place, &found) in answer.moment().iter().enumerate() {
            let term =
                |f: &Flow| f.mass * self.x[[f.source, place / q]] * self.y[[f.target, place % q]];
            let entry: f64 = answer.plan().iter().map(term).sum();
            assert!(
                ((entry - found) * self.direction[place]).abs() <= 1e-12 * self.size(),
                "seed {}",
                self.seed
            );
            value += entry * self.direction[place];
        }
        assert!((value - answer.value()).abs() <= 1e-12 * self.size(), "seed {}", self.seed);
        answer
    }

    pub(crate) fn check_coupling(&self, plan: &[Flow]) {
        let (mut a, mut b) = (&self.a / self.a.sum(), &self.b / self.b.sum());
        let mut pairs = HashSet::new();
        for flow in plan {
            assert!(
                flow.mass > 0.0 && pairs.insert((flow.source, flow.target)),
                "seed {}",
                self.seed
            );
            assert!(self.a[flow.source] > 0.0 && self.b[flow.target] > 0.0, "seed {}", self.seed);
            a[flow.source] -= flow.mass;
            b[flow.target] -= flow.mass;
        }
        assert!(a.iter().chain(&b).all(|left| left.abs() < 1e-14), "seed {}", self.seed);
    }

    /// Checks that `value ≤ optimum ≤ bound`, and that the two are within `gap` of the size.
    #[track_caller]
    pub(crate) fn check_encloses(&self, answer: &Answer, optimum: f64, gap: f64) {
        let (value, bound, size) = (answer.value(), answer.bound(), self.size());
        let holds = value <= optimum + 1e-12 * size
            && optimum <= bound + 1e-15 * size
            && bound - value <= gap * size + 1e-300;
        assert!(holds, "seed {}: {value} ≤ {optimum} ≤ {bound}, size {size}", self.seed);
    }
}

fn points(rng: &mut Pcg64, n: usize, dim: usize) -> Array2<f64> {
    let kind = rng.random_range(0..9);
    let unit = [1.0, 1.0, 1e-10, 1e9][rng.random_range(0..4)];
    let mut points = Array2::from_shape_fn((n, dim), |(i, k)| {
        let noise = rng.random::<f64>() - 0.5;
        match kind {
            0 => (3.0 * noise).round(),
            1 => (3.0 * noise).round() + 1e-7 * rng.random::<f64>(),
            2 => (i / 7usize.pow(k as u32) % 7) as f64,
            3 => (i * (k + 1)) as f64,
            4 => noise * 0.01f64.powi(k as i32),
            5 => noise + 100.0,
            6 => noise.powi(5) + (i % 3 * k) as f64,
            _ => noise,
        }
    });
    points *= unit;
    points
}

fn weights(rng: &mut Pcg64, n: usize, kind: usize) -> Array1<f64> {
    Array1::from_shape_fn(n, |i| match kind {
        0 => rng.random_range(0.01..1.0),
        1 => f64::from(rng.random_range(u8::from(i == 0)..3)),
        2 => (1.0 + 1e-15 * rng.random::<f64>()) / n as f64,
        3 => 1e-24f64.powf(rng.random()),
        _ => 1.0,
    })
}
