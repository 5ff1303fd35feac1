//! `Q(A) + Q(B) − 2 Q(Σ)` against the defining integral, summed literally over a small plan.

use gw_forms::{Family, Form, Objective};
use ndarray::{Array1, Array2, ArrayView1, Axis};

use crate::random::Random;

/// A plan as its matched pairs: row `k` of each shape, with mass `k`. Both shapes are centred.
struct Plan {
    shapes: [Array2<f64>; 2],
    masses: Array1<f64>,
}

type Points<'a> = [ArrayView1<'a, f64>];

impl Plan {
    fn new(random: &mut Random, dimensions: [usize; 2]) -> Self {
        let masses = Array1::from_shape_simple_fn(6, || random.between(0.1, 1.0));
        let masses = &masses / masses.sum();
        let shapes = dimensions.map(|d| random.matrix(6, d)).map(|x| &x - &masses.dot(&x));
        Self { shapes, masses }
    }

    /// `∫ (form(x₁, …, xₙ) − form(y₁, …, yₙ))² dπⁿ`.
    fn integral(&self, degree: u32, form: impl Fn(&Points<'_>) -> f64) -> f64 {
        let count = self.masses.len();
        let term = |tuple: usize| {
            let rows: Vec<_> = (0..degree).map(|k| tuple / count.pow(k) % count).collect();
            let side = |x: &Array2<f64>| form(&rows.iter().map(|&k| x.row(k)).collect::<Vec<_>>());
            let mass: f64 = rows.iter().map(|&k| self.masses[k]).product();
            mass * (side(&self.shapes[0]) - side(&self.shapes[1])).powi(2)
        };
        (0..count.pow(degree)).map(term).sum()
    }

    fn moment(&self, left: usize, right: usize) -> Array2<f64> {
        (&self.shapes[left].t() * &self.masses).dot(&self.shapes[right])
    }

    /// The cost, from the objective between spaces of two dimensions.
    fn cost(&self, objective: impl Fn(usize, usize) -> Objective) -> f64 {
        let norms = self.shapes.each_ref().map(|x| (x * x).sum_axis(Axis(1)));
        let norms = norms.map(|norms| &norms - norms.dot(&self.masses));
        let q = |left: usize, right: usize| {
            let moment = self.moment(left, right);
            let objective = objective(moment.nrows(), moment.ncols());
            let z = (&norms[left] * &norms[right]).dot(&self.masses);
            let point: Vec<_> = moment.into_iter().chain([z]).collect();
            objective.value(&point[..objective.coordinates()])
        };
        q(0, 0) + q(1, 1) - 2.0 * q(0, 1)
    }
}

fn inner(points: &Points<'_>) -> f64 {
    points[0].dot(&points[1])
}

/// By expansion along the first point.
fn volume(points: &Points<'_>) -> f64 {
    fn minor(points: &Points<'_>, axes: &[usize]) -> f64 {
        let Some((first, rest)) = points.split_first() else { return 1.0 };
        let term = |k: usize| {
            let others = [&axes[..k], &axes[k + 1..]].concat();
            (-1f64).powi(k as i32) * first[axes[k]] * minor(rest, &others)
        };
        (0..axes.len()).map(term).sum()
    }
    minor(points, &(0..points.len()).collect::<Vec<_>>())
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-11 * (1.0 + expected), "{found} is not {expected}");
}

#[test]
fn igw_and_gw2_between_any_dimensions() {
    let mut random = Random::new(1);
    for dimensions in [[1, 1], [2, 2], [3, 3], [2, 3], [4, 1]] {
        let plan = Plan::new(&mut random, dimensions);
        assert_close(plan.cost(Objective::igw), plan.integral(2, inner));

        let squared_distance = |p: &Points<'_>| (&p[0] - &p[1]).pow2().sum();
        let traces = plan.moment(0, 0).diag().sum() - plan.moment(1, 1).diag().sum();
        let cost = plan.cost(Objective::gw2) + 4.0 * traces * traces;
        assert_close(cost, plan.integral(2, squared_distance));
    }
}

#[test]
fn dgw_and_cgw() {
    let mut random = Random::new(2);
    for d in 1..=4 {
        let plan = Plan::new(&mut random, [d, d]);
        let volumes = plan.integral(d as u32, volume);
        assert_close(plan.cost(|d, _| Objective::dgw(d)), volumes);

        let (t, length) = (0.3, 1.7f64);
        let mixed =
            t * plan.integral(2, inner) + (1.0 - t) * volumes / length.powi(2 * d as i32 - 4);
        assert_close(plan.cost(|d, _| Objective::cgw(d, t, length).unwrap()), mixed);
    }
}

#[test]
fn a_family_of_every_degree() {
    let mut random = Random::new(3);
    for d in 1..=3 {
        let plan = Plan::new(&mut random, [d, d]);
        let (mut forms, mut expected) = (Vec::new(), 0.0);
        for degree in 1..=5 {
            let (weight, terms) = (random.between(0.1, 2.0), random.terms(d, degree));
            let form = |points: &Points<'_>| {
                let product = |index: &[usize]| -> f64 {
                    points.iter().zip(index).map(|(point, &axis)| point[axis]).product()
                };
                terms.iter().map(|(index, value)| value * product(index)).sum()
            };
            expected += weight * plan.integral(degree as u32, form);
            forms.push(Form::new(weight, terms));
        }
        let family = Family::new(d, forms).unwrap();
        assert_close(plan.cost(|_, _| Objective::family(family.clone())), expected);
    }
}

#[test]
fn procrustes_against_a_scan_of_the_angle() {
    let mut random = Random::new(4);
    for reflect in [false, true].repeat(5) {
        let plan = Plan::new(&mut random, [2, 2]);
        let mut least = f64::INFINITY;
        for step in 0..4000 {
            let (sin, cos) = (f64::from(step) * std::f64::consts::TAU / 2000.0).sin_cos();
            let sign = if reflect && step >= 2000 { -1.0 } else { 1.0 };
            let turned =
                plan.shapes[1].dot(&ndarray::array![[cos, sin], [-sign * sin, sign * cos]]);
            least = least.min(plan.masses.dot(&(&plan.shapes[0] - turned).pow2()).sum());
        }
        let cost = plan.cost(|d, _| Objective::procrustes(d, reflect));
        assert!(cost <= least + 1e-12 && least < cost + 1e-5, "{cost} against {least}");
    }
}

#[test]
fn whitening_keeps_the_value() {
    let mut random = Random::new(5);
    for d in 1..=4 {
        let family = Family::new(d, vec![Form::new(1.0, random.terms(d, 3))]).unwrap();
        let cgw = Objective::cgw(d, 0.4, 0.9).unwrap();
        let procrustes = Objective::procrustes(d, false);
        for plain in [cgw, Objective::gw2(d, d), procrustes, Objective::family(family)] {
            let (left, right) = (random.axes(d), random.axes(d));
            let point = random.point(d, &plain);
            let [u, v] = [&left, &right].map(|axes| &axes.directions() * &axes.extents());
            let whitened = Array2::from_shape_vec((d, d), point[..d * d].to_vec()).unwrap();
            let z = point.get(d * d).map(|z| z * left.norm_extent() * right.norm_extent());
            let own: Vec<_> = u.dot(&whitened).dot(&v.t()).into_iter().chain(z).collect();
            assert_close(plain.in_axes(&left, &right).value(&point), plain.value(&own));
        }
    }
}
