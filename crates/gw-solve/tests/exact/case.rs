//! Small problems that are as badly conditioned as can be, under every cost, method and stop.

use std::collections::BTreeMap;
use std::time::Duration;

use gw_forms::linalg::best_isometry;
use gw_solve::ndarray::{Array1, Array2, Axis};
use gw_solve::{Backend, Cost, Direction, Family, Features, Form, Method, Settings, Shape};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) points: Array2<f64>,
    pub(crate) weights: Vec<f64>,
    pub(crate) labels: Vec<usize>,
    pub(crate) features: Array2<f64>,
}

impl Side {
    pub(crate) fn shape(&self) -> Shape {
        let shape =
            Shape::new(self.points.clone()).unwrap().with_weights(self.weights.clone().into());
        let labels = self.labels.iter().map(usize::to_string).collect();
        shape.unwrap().with_labels(labels).unwrap().with_features(self.features.clone()).unwrap()
    }
}

/// A form's indices and values.
type Terms = Vec<(Vec<usize>, f64)>;

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) sides: [Side; 2],
    pub(crate) settings: Settings,
    /// The weights and terms of a custom cost.
    pub(crate) forms: Vec<(f64, Terms)>,
    /// The progress report at which the caller interrupts.
    pub(crate) interrupt_at: usize,
}

struct Dice(Pcg64Mcg);

impl Dice {
    fn one_in(&mut self, count: u32) -> bool {
        self.0.random_ratio(1, count)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())].clone()
    }

    /// Between these powers of ten one time in `count`, and else 1.
    fn extreme(&mut self, count: u32, low: f64, high: f64) -> f64 {
        if self.one_in(count) { 10f64.powf(self.0.random_range(low..high)) } else { 1.0 }
    }

    fn matrix(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((rows, columns), || self.0.random_range(-1.0..1.0))
    }

    /// Stretched, turned and shifted.
    fn placed(&mut self, points: &Array2<f64>) -> Array2<f64> {
        let d = points.ncols();
        let extent = || if self.one_in(30) { 0.0 } else { self.extreme(6, -12.0, 0.0) };
        let mut points = points * &Array1::from_shape_simple_fn(d, extent);
        if !self.one_in(4) {
            points = points.dot(&best_isometry(self.matrix(d, d).view(), false));
        }
        points + self.matrix(1, d) * self.pick(&[0.0, 1.0]) * self.extreme(4, 0.0, 12.0)
    }

    fn side(&mut self, count: usize, d: usize, weighted: bool) -> Side {
        let mut points = self.matrix(count, d);
        if self.one_in(6) {
            points.mapv_inplace(|x| (2.0 * x).round());
        }
        let (spread, whole) = (self.pick(&[1.0, 1.0, 8.0, 20.0, 60.0]), self.one_in(3));
        let weight = |i| match (weighted, whole) {
            (false, _) => 1.0,
            (true, true) => self.pick(&[1.0, 1.0, 2.0, 3.0, f64::from(i == 0)]),
            (true, false) => self.extreme(1, -spread, 0.0),
        };
        let mut weights: Vec<f64> = (0..count).map(weight).collect();
        let far = self.extreme(5, 2.0, 15.0);
        points.row_mut(0).mapv_inplace(|x| x * far);
        if weighted {
            weights[0] /= far.powi(self.pick(&[0, 1, 2, 4]));
        }
        let labels =
            (0..count).map(|i| if count > 4 { i % 3 } else { self.pick(&[0, 1]) }).collect();
        let features = self.matrix(count, 2) + self.extreme(4, 0.0, 12.0);
        Side { points: self.placed(&points), weights, labels, features }
    }

    /// The same weights and labels in another order, on a near copy or on other points.
    fn partner(&mut self, side: &Side, mut points: Array2<f64>) -> Side {
        let (count, d) = side.points.dim();
        if points.ncols() == d && self.one_in(2) {
            let noise =
                self.matrix(count, d) * self.pick(&[0.0, 1.0]) * self.extreme(1, -12.0, 0.0);
            points = &side.points + noise;
            points.column_mut(0).mapv_inplace({
                let sign = self.pick(&[1.0, 1.0, -1.0]);
                move |x| sign * x
            });
            let shear = self.extreme(4, 0.0, 8.0) - 1.0;
            points.rows_mut().into_iter().for_each(|mut x| x[0] += shear * x[d - 1]);
            points = if self.one_in(3) { points } else { self.placed(&points) };
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut self.0);
        Side {
            points: points.select(Axis(0), &order),
            weights: order.iter().map(|&i| 4.0 * side.weights[i]).collect(),
            labels: order.iter().map(|&i| side.labels[i]).collect(),
            features: side.features.select(Axis(0), &order),
        }
    }

    fn form(&mut self, d: usize) -> (f64, Terms) {
        let degree = self.pick(&[1, 2, 2, 3]);
        let term = |_| {
            let index = (0..degree).map(|_| self.0.random_range(0..d)).collect();
            (index, self.pick(&[1.0, -1.0, 0.3]))
        };
        let terms: BTreeMap<Vec<usize>, f64> = (0..3).map(term).collect();
        (self.extreme(2, -2.0, 2.0), terms.into_iter().collect())
    }

    /// Chooses the method, the tolerances and what stops the run.
    fn run(&mut self, settings: &mut Settings, d: usize) {
        settings.method = self.pick(&[
            Method::Auto,
            Method::Auto,
            Method::Branch,
            Method::Sandwich,
            Method::Local,
        ]);
        if settings.method == Method::Sandwich {
            settings.direction =
                Some(self.pick(&[Direction::Facet, Direction::Gradient, Direction::Hausdorff]));
        }
        settings.starts = (settings.method == Method::Local).then_some(3);
        (settings.rtol, settings.atol) =
            self.pick(&[(1e-3, 1e-9), (1e-3, 0.0), (1e-10, 0.0), (0.0, 0.0)]);
        settings.max_iterations = Some(if d < 3 { 30 } else { 8 });
        settings.time_limit = None;
        match self.0.random_range(0..16) {
            0 => settings.time_limit = Some(Duration::ZERO),
            1 => settings.max_iterations = Some(self.pick(&[0, 1, 2])),
            2 => settings.memory_limit = 4000,
            3 => settings.max_points = Some(3),
            4 => {
                settings.transport = self.pick(&[Backend::Sinkhorn, Backend::Lp]);
                settings.max_iterations = Some(2);
            }
            _ => {}
        }
    }
}

impl Case {
    pub(crate) fn new(seed: u64) -> Self {
        let dice = &mut Dice(Pcg64Mcg::seed_from_u64(seed));
        let (mut settings, d) = (Settings::default(), dice.pick(&[1, 2, 2, 2, 3, 3, 3]));
        let forms = vec![dice.form(d), dice.form(d)];
        let family = forms.iter().map(|(weight, terms)| Form::new(*weight, terms.clone()));
        let family = Cost::Form(Family::new(d, family.collect()).unwrap());
        settings.cost =
            dice.pick(&[Cost::Cgw, Cost::Igw, Cost::Gw2, Cost::Dgw, Cost::Procrustes, family]);
        let any_dimensions = matches!(settings.cost, Cost::Igw | Cost::Gw2);
        let is_quadratic =
            any_dimensions || d == 2 && matches!(settings.cost, Cost::Cgw | Cost::Dgw);
        settings.t = (settings.cost == Cost::Cgw).then(|| dice.pick(&[0.8, 0.8, 0.5, 0.05]));
        settings.allow_reflection = settings.cost == Cost::Procrustes && dice.one_in(2);
        settings.normalize = is_quadratic && dice.one_in(6);
        settings.match_labels = dice.one_in(3);
        if dice.one_in(5) {
            settings.features =
                Some(dice.pick(&[Features::Label, Features::Sequence, Features::Columns]));
        }
        dice.run(&mut settings, d);

        // The counts keep the vertices to some hundreds.
        let (weighted, alike) = (dice.one_in(2), settings.match_labels || dice.one_in(2));
        let counts: &[usize] = match (settings.match_labels, weighted || !alike) {
            (true, _) => &[3, 5, 6, 6, 7],
            (false, true) if d < 3 => &[1, 2, 3, 3, 3, 3, 3, 4],
            (false, true) => &[2, 3, 3, 4, 4],
            (false, false) => &[2, 3, 4, 4, 4, 4, 4, 5],
        };
        let (count, other) = (dice.pick(counts), dice.pick(counts));
        let e = if any_dimensions && dice.one_in(4) { dice.pick(&[1, 2, 3]) } else { d };
        let (a, b) = (
            dice.side(count, d, weighted),
            dice.side(if alike { count } else { other }, e, weighted),
        );
        let mut sides = [if alike { dice.partner(&a, b.points) } else { b }, a];
        let unit = dice.extreme(3, -32.0, 32.0);
        sides.iter_mut().for_each(|side| side.points *= unit * dice.extreme(20, -6.0, 6.0));
        let interrupt_at = if dice.one_in(12) { dice.0.random_range(0..6) } else { usize::MAX };
        Self { sides, settings, forms, interrupt_at }
    }
}
