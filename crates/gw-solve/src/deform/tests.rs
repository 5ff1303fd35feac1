//! Gradients against central differences, and averages and morphs against known shapes.

use ndarray::{Array1, Array2, Axis};

use crate::deform::average::{average, average_with};
use crate::deform::gradient::gradient;
use crate::deform::morph::morph;
use crate::model::limits::Interrupt;
use crate::model::settings::{Cost, Features, Method, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::solve::distance;
use crate::tests::random::{COSTS, Random};

const EXTENTS: [f64; 3] = [1.5, 1.0, 0.7];

fn with_cost(cost: Cost) -> Settings {
    Settings { cost, ..Settings::default() }
}

/// The numbers that make two shapes, and what else is to be put on each.
#[derive(Clone)]
struct Numbers {
    points: [Array2<f64>; 2],
    weights: [Array1<f64>; 2],
    dress: fn(Shape) -> Shape,
}

impl Numbers {
    /// Weights of this kind leave no two sets of points with the same mass, and so no tie.
    fn new(random: &mut Random, counts: [usize; 2], dimensions: [usize; 2]) -> Self {
        Self {
            points: [0, 1].map(|side| random.points(counts[side], &EXTENTS[..dimensions[side]])),
            weights: counts.map(|n| Array1::from_shape_simple_fn(n, || random.between(1.0, 3.0))),
            dress: |shape| shape,
        }
    }

    fn shapes(&self) -> [Shape; 2] {
        [0, 1].map(|side| {
            let shape = Shape::new(self.points[side].clone()).unwrap();
            (self.dress)(shape.with_weights(self.weights[side].clone()).unwrap())
        })
    }

    /// The difference quotient of the squared distance between two steps of `change`.
    fn slope(&self, settings: &Settings, steps: [f64; 2], change: impl Fn(&mut Self, f64)) -> f64 {
        let [low, high] = steps.map(|step| {
            let mut changed = self.clone();
            change(&mut changed, step);
            let [a, b] = changed.shapes();
            distance(&a, &b, settings).unwrap().squared_distance
        });
        (high - low) / (steps[1] - steps[0])
    }

    /// Checks each derivative that there is along a random direction.
    fn check(&self, random: &mut Random, settings: &Settings) {
        let [a, b] = self.shapes();
        let settings = tight(settings, [&a, &b]);
        let found = gradient(&a, &b, &settings).unwrap();
        for side in 0..2 {
            let (count, dimension) = self.points[side].dim();
            let step = random.matrix(count, dimension);
            let slope = self.slope(&settings, CENTRAL, |x, h| x.points[side].scaled_add(h, &step));
            agree(&found.points[side].view().into_dyn(), &step.view().into_dyn(), slope, &settings);
            if let Some(weights) = found.weights.as_ref().filter(|_| !settings.match_labels) {
                let step = random.matrix(count, 1).remove_axis(Axis(1));
                let slope =
                    self.slope(&settings, CENTRAL, |x, h| x.weights[side].scaled_add(h, &step));
                agree(&weights[side].view().into_dyn(), &step.view().into_dyn(), slope, &settings);
            }
        }
    }
}

const CENTRAL: [f64; 2] = [-1e-4, 1e-4];

/// Settings under which differences of the distance mean something. The derivatives hold at any
/// local optimum, so no time goes into proofs.
fn tight(settings: &Settings, shapes: [&Shape; 2]) -> Settings {
    Settings { rtol: 1e-10, atol: 0.0, method: Method::Local, ..settings.for_shapes(shapes) }
}

fn agree(
    derivatives: &ndarray::ArrayViewD<'_, f64>,
    step: &ndarray::ArrayViewD<'_, f64>,
    slope: f64,
    settings: &Settings,
) {
    let terms = derivatives * step;
    let error = (terms.sum() - slope).abs() / terms.abs().sum();
    assert!(error < 1e-4, "{} against {slope} under {settings:?}", terms.sum());
}

#[test]
fn gradients_agree_with_central_differences_for_every_cost() {
    let mut random = Random::new(1);
    for case in 0..4 * COSTS {
        let (d, normalize) = (2 + case / COSTS % 2, case >= 2 * COSTS);
        let settings = Settings { normalize, ..random.cost(case, d) };
        Numbers::new(&mut random, [6, 5], [d, d]).check(&mut random, &settings);
    }
    for cost in [Cost::Igw, Cost::Gw2] {
        Numbers::new(&mut random, [6, 5], [2, 3]).check(&mut random, &with_cost(cost));
    }
}

fn alternating(shape: Shape) -> Shape {
    let labels = (0..shape.len()).map(|point| ["C", "N"][point % 2].to_owned()).collect();
    shape.with_labels(labels).unwrap()
}

#[test]
fn under_labels_the_weights_may_change_where_the_compositions_stay_equal() {
    let mut random = Random::new(2);
    let mut numbers = Numbers { dress: alternating, ..Numbers::new(&mut random, [6, 4], [2, 2]) };
    let sum = |weights: &Array1<f64>, label| weights.iter().skip(label).step_by(2).sum::<f64>();
    let [a, b] = numbers.weights.clone();
    numbers.weights[1] = Array1::from_shape_fn(4, |j| b[j] * sum(&a, j % 2) / sum(&b, j % 2));
    let settings = Settings { match_labels: true, ..with_cost(Cost::Gw2) };
    numbers.check(&mut random, &settings);

    let [a, b] = numbers.shapes();
    let settings = tight(&settings, [&a, &b]);
    let [first, second] = gradient(&a, &b, &settings).unwrap().weights.unwrap();
    let slope = numbers.slope(&settings, CENTRAL, |x, h| {
        x.weights[0][0] += h;
        x.weights[1][2] += h;
    });
    assert!((first[0] + second[2] - slope).abs() < 1e-6 * slope.abs());
}

fn charged(shape: Shape) -> Shape {
    let features = Random::new(shape.len() as u64).matrix(shape.len(), 2);
    shape.with_features(features).unwrap()
}

fn chained(shape: Shape) -> Shape {
    let bonds = (1..shape.len()).map(|point| [point - 1, point]).collect();
    shape.with_bonds(bonds).unwrap()
}

#[test]
fn gradients_hold_with_features_bonds_and_partial_matching() {
    let mut random = Random::new(10);
    for cost in [Cost::Cgw, Cost::Gw2, Cost::Procrustes] {
        let numbers = Numbers::new(&mut random, [6, 5], [2, 2]);
        let settings = Settings { features: Some(Features::Columns), ..with_cost(cost.clone()) };
        Numbers { dress: charged, ..numbers }.check(&mut random, &settings);

        let numbers = Numbers::new(&mut random, [6, 6], [2, 2]);
        let weights = [Array1::ones(6), Array1::ones(6)];
        let settings = Settings { match_bonds: true, ..with_cost(cost) };
        Numbers { dress: chained, weights, ..numbers }.check(&mut random, &settings);
    }
    for normalize in [false, true] {
        let settings = Settings { partial: Some(0.8), normalize, ..with_cost(Cost::Procrustes) };
        Numbers::new(&mut random, [6, 5], [2, 2]).check(&mut random, &settings);
    }
}

#[test]
fn a_point_without_weight_has_the_price_of_its_first_mass() {
    let mut random = Random::new(3);
    for cost in [Cost::Cgw, Cost::Gw2, Cost::Procrustes] {
        let mut numbers = Numbers::new(&mut random, [6, 5], [2, 2]);
        numbers.weights[0][2] = 0.0;
        let [a, b] = numbers.shapes();
        let settings = tight(&with_cost(cost), [&a, &b]);
        let found = gradient(&a, &b, &settings).unwrap();
        let slope = numbers.slope(&settings, [0.0, 1e-6], |x, h| x.weights[0][2] += h);
        assert!((found.weights.unwrap()[0][2] - slope).abs() < 1e-4 * slope.abs());
        assert!(found.points[0].row(2).iter().all(|&slope| slope == 0.0));
    }
}

/// A turned, shifted and shuffled copy, with each coordinate off by up to `noise`.
fn copy(random: &mut Random, shape: &Shape, noise: f64) -> Shape {
    let (count, d) = shape.points().dim();
    let mut order: Vec<usize> = (0..count).collect();
    (1..count).for_each(|last| order.swap(last, random.below(last + 1)));
    let points = shape.points().select(Axis(0), &order) + noise * random.matrix(count, d);
    Shape::new(points.dot(&random.isometry(d, false)) + random.matrix(1, d)).unwrap()
}

#[test]
fn the_average_of_noisy_copies_is_nearer_than_any_and_has_their_hand() {
    let mut random = Random::new(4);
    let truth = random.shape(12, &EXTENTS);
    let copies: Vec<_> = (0..12).map(|_| copy(&mut random, &truth, 0.12)).collect();
    for cost in [Cost::Cgw, Cost::Procrustes, Cost::Gw2, Cost::Igw] {
        let settings =
            Settings { length: with_cost(cost.clone()).length_for(&copies), ..with_cost(cost) };
        let found = average(&copies, None, &settings).unwrap();
        assert!(found.converged && found.status == Status::Optimal);
        assert!(found.history.is_sorted_by(|before, after| after <= before));

        let off = |shape: &Shape| distance(shape, &truth, &settings).unwrap();
        let nearest = copies.iter().map(|copy| off(copy).lower_bound).fold(f64::MAX, f64::min);
        assert!(off(&found.shape).distance < 0.6 * nearest, "{settings:?}");
        assert!(!off(&found.shape).alignment.reflected);
        let rigid = |shape| distance(shape, &truth, &with_cost(Cost::Procrustes)).unwrap();
        assert!(rigid(&found.shape).distance < 0.3 * rigid(&found.shape.mirrored()).lower_bound);
    }
}

#[test]
fn no_small_move_betters_an_average() {
    let mut random = Random::new(5);
    for case in 0..2 * COSTS {
        let shapes = [5, 6, 7].map(|count| random.shape(count, &EXTENTS[..2]));
        let mut settings =
            Settings { normalize: case >= COSTS, rtol: 1e-7, ..random.cost(case, 2) };
        settings.length = settings.length_for(&shapes);
        let found = average(&shapes, None, &settings).unwrap();
        let steepness = |shape: &Shape| {
            let slopes = shapes.iter().map(|other| gradient(shape, other, &settings).unwrap());
            let sum = slopes.fold(Array2::<f64>::zeros((6, 2)), |sum, each| sum + &each.points[0]);
            sum.abs().sum()
        };
        assert!(steepness(&found.shape) < 1e-2 * steepness(&shapes[1]), "{settings:?}");
        for (shape, reported) in shapes.iter().zip(found.distances()) {
            let measured = distance(&found.shape, shape, &settings).unwrap().distance;
            assert!((measured - reported).abs() < 1e-4 * measured, "{settings:?}");
        }
    }
}

#[test]
fn an_average_has_the_points_asked_for_and_each_labels_share() {
    let mut random = Random::new(6);
    let shapes = [6, 10, 8].map(|count| alternating(random.shape(count, &EXTENTS[..2])));
    let settings = Settings { match_labels: true, ..Settings::default() };
    for (points, count) in [(None, 8), (Some(2), 2), (Some(5), 5), (Some(24), 24)] {
        let found = average(&shapes, points, &settings).unwrap();
        assert_eq!((found.shape.len(), found.keeps_template), (count, points.is_none()));
        let weights = found.shape.labels().unwrap().iter().zip(found.shape.weights());
        let carbon: f64 = weights.filter(|(label, _)| *label == "C").map(|(_, w)| w).sum();
        assert!((carbon - 0.5).abs() < 1e-12);
    }
    let refusal = |shapes, points| average(shapes, points, &settings).unwrap_err().to_string();
    assert_eq!(refusal(&shapes, Some(1)), "points is 1, but the 2 labels need a point each");
    assert_eq!(refusal(&[], None), "an average needs a shape");
}

#[test]
fn an_interrupted_average_is_its_last_whole_round() {
    let mut random = Random::new(7);
    let shapes = [(); 4].map(|()| random.shape(20, &EXTENTS[..2]));
    let (settings, interrupt) = (Settings::default(), Interrupt::default());
    let stop = |history: &[f64]| {
        if history.len() == 2 {
            interrupt.raise();
        }
    };
    let found = average_with(&shapes, None, &settings, &interrupt, stop).unwrap();
    assert_eq!((found.status, found.converged), (Status::Interrupted, false));
    assert_eq!(found.history, average(&shapes, None, &settings).unwrap().history[..2]);
}

#[test]
fn under_procrustes_a_morph_is_a_geodesic() {
    let mut random = Random::new(8);
    let settings = with_cost(Cost::Procrustes);
    for (d, counts) in [(2, [9, 9]), (2, [7, 10]), (3, [8, 8]), (3, [7, 5])] {
        let [a, b] = counts.map(|count| random.shape(count, &EXTENTS[..d]));
        let way = morph(&a, &b, &settings).unwrap();
        assert_eq!(way.is_whole(), counts[0] == counts[1]);
        let whole = way.solution().distance;
        for (place, frame) in way.frames(5).unwrap().enumerate() {
            let s = place as f64 / 4.0;
            for (end, share) in [(&a, s), (&b, 1.0 - s)] {
                let measured = distance(end, &frame, &settings).unwrap().distance;
                assert!((measured - share * whole).abs() < 1e-5, "{measured} at {s} of {whole}");
            }
        }
    }
}

#[test]
fn a_point_without_weight_keeps_its_place_in_a_morph() {
    let mut random = Random::new(9);
    let a = random.shape(4, &EXTENTS).with_weights(vec![1.0, 0.0, 1.0, 1.0].into()).unwrap();
    let way = morph(&a, &random.shape(3, &EXTENTS), &with_cost(Cost::Procrustes)).unwrap();
    assert_eq!(way.sources(), [0, 1, 2, 3]);
    assert_eq!(way.at(1.0).unwrap().points().row(1), a.points().row(1));
}
