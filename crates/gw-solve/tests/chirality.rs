//! Verdicts on shapes whose handedness is known by construction.

use std::ops::ControlFlow;

use gw_solve::ndarray::{Array2, array};
use gw_solve::{
    CHIRALITY_TOLERANCE, Cost, Family, Form, Interrupt, Method, Reason, Settings, Shape, Status,
    Verdict, chirality, distance, handedness, handedness_with,
};

fn shape(points: Array2<f64>) -> Shape {
    Shape::new(points).unwrap()
}

/// The letter F, with the tip of its upper arm moved by `bend`.
fn letter_f(bend: f64) -> Shape {
    shape(array![[0., 0.], [0., 1.], [0., 2.], [0., 3.], [1., 3.], [2., 3. - bend], [1., 2.]])
}

fn kite() -> Shape {
    shape(array![[0., 0.], [1., 2.], [-1., 2.], [0., 3.]])
}

fn compare(a: &Shape, b: &Shape) -> (Verdict, Option<Reason>) {
    let result = handedness(a, b, &Settings::default(), CHIRALITY_TOLERANCE).unwrap();
    (result.verdict, result.reason)
}

#[test]
fn a_shape_with_a_mirror_line_is_achiral() {
    for shape in [kite(), shape(array![[1., 2.]]), shape(array![[0., 0.], [1., 1.], [5., 5.]])] {
        let result = chirality(&shape, &Settings::default(), CHIRALITY_TOLERANCE).unwrap();
        assert_eq!((result.verdict, result.mirrored.status), (Verdict::Achiral, Status::Optimal));
        assert!(result.index < 1e-3);
    }
}

#[test]
fn a_flat_shape_is_chiral_in_the_plane_but_not_in_space() {
    let verdict = |points| chirality(&shape(points), &Settings::default(), 0.01).unwrap().verdict;
    assert_eq!(verdict(array![[0., 0.], [4., 0.], [0., 2.]]), Verdict::Chiral);
    assert_eq!(verdict(array![[0., 0., 0.], [4., 0., 0.], [0., 2., 0.]]), Verdict::Achiral);
}

#[test]
fn the_index_is_free_of_units() {
    let index = |factor: f64| {
        let scaled = shape(&letter_f(0.0).points() * factor);
        chirality(&scaled, &Settings::default(), CHIRALITY_TOLERANCE).unwrap().index
    };
    assert!((index(1e-9) / index(1e6) - 1.0).abs() < 2e-3);
}

#[test]
fn a_tolerance_inside_the_first_gap_is_still_decided() {
    let mut settings = Settings::default();
    settings.rtol = 1e-8;
    let exact = chirality(&letter_f(0.0), &settings, 0.0).unwrap().index;
    settings.rtol = 0.5;
    let verdict = |share: f64| chirality(&letter_f(0.0), &settings, share * exact).unwrap().verdict;
    assert_eq!([verdict(0.9999), verdict(1.0001)], [Verdict::Chiral, Verdict::Achiral]);
}

#[test]
fn a_plan_alone_does_not_prove_chirality() {
    let mut settings = Settings::default();
    settings.method = Method::Local;
    let result = chirality(&letter_f(0.0), &settings, CHIRALITY_TOLERANCE).unwrap();
    assert_eq!(result.verdict, Verdict::Undecided);
}

#[test]
fn two_shapes_are_the_same_opposite_or_without_a_hand() {
    let (f, bent) = (letter_f(0.0), letter_f(0.05));
    assert_eq!(compare(&f, &bent), (Verdict::Same, None));
    assert_eq!(compare(&f, &bent.mirrored()), (Verdict::Opposite, None));
    assert_eq!(compare(&kite(), &kite()), (Verdict::Undecided, Some(Reason::BothAchiral)));
    assert_eq!(compare(&kite(), &f), (Verdict::Undecided, Some(Reason::FirstAchiral)));
    assert_eq!(compare(&f, &kite()), (Verdict::Undecided, Some(Reason::SecondAchiral)));
}

#[test]
fn a_loose_search_gives_the_verdict_of_the_exact_distances() {
    let (mut exact, mut loose) = (Settings::default(), Settings::default());
    (exact.rtol, loose.rtol) = (1e-7, 0.6);
    let (f, mut seen) = (letter_f(0.0), Vec::new());
    for bend in (1..=20).map(|step| -0.1 * f64::from(step)) {
        let bent = letter_f(bend);
        let [direct, mirrored] =
            [&bent, &bent.mirrored()].map(|b| distance(&f, b, &exact).unwrap().distance);
        let expected = match 2.0 * direct <= mirrored {
            true => (Verdict::Same, None),
            false => (Verdict::Undecided, Some(Reason::ConformationsDiffer)),
        };
        let result = handedness(&f, &bent, &loose, CHIRALITY_TOLERANCE).unwrap();
        assert_eq!((result.verdict, result.reason), expected, "bend {bend}");
        assert!(result.direct.lower_bound <= direct && result.mirrored.lower_bound <= mirrored);
        seen.push(result.verdict);
    }
    assert!(seen.contains(&Verdict::Same) && seen.contains(&Verdict::Undecided));
}

#[test]
fn a_settled_verdict_leaves_a_slow_gap_open() {
    let helix = shape(Array2::from_shape_fn((300, 3), |(i, axis)| {
        let turn = 0.03 * i as f64;
        [turn.cos(), turn.sin(), 0.3 * turn][axis]
    }));
    let mut settings = Settings::default();
    (settings.rtol, settings.time_limit) = (0.0, None);
    let result = handedness(&helix, &helix, &settings, CHIRALITY_TOLERANCE).unwrap();
    assert_eq!((result.verdict, result.mirrored.status), (Verdict::Same, Status::IterationLimit));
}

#[test]
fn an_observer_stops_every_search_of_a_verdict() {
    let (a, b, settings) = (letter_f(0.0), letter_f(0.05), Settings::default());
    let stop = |_, _: &_| ControlFlow::Break(());
    let result = handedness_with(&a, &b, &settings, 0.01, &Interrupt::default(), stop).unwrap();
    assert_eq!(
        (result.reason, result.mirrored.status),
        (Some(Reason::Unproven), Status::Interrupted)
    );
}

#[test]
fn a_cost_that_is_blind_to_reflection_is_refused() {
    let form = |terms: [([usize; 2], f64); 2]| {
        let form = Form::new(1.0, terms.map(|(index, value)| (index.to_vec(), value)));
        Cost::Form(Family::new(2, vec![form]).unwrap())
    };
    let accepts = |cost| {
        let mut settings = Settings::default();
        settings.cost = cost;
        chirality(&kite(), &settings, CHIRALITY_TOLERANCE).is_ok()
    };
    assert!(
        !accepts(Cost::Igw) && !accepts(Cost::Gw2) && !accepts(form([([0, 0], 1.), ([1, 1], 1.)]))
    );
    assert!(
        accepts(Cost::Dgw)
            && accepts(Cost::Procrustes)
            && accepts(form([([0, 1], 1.), ([1, 0], -1.)]))
    );
}

#[test]
fn a_form_that_sees_rotation_is_refused() {
    let skew = Form::new(1.0, [(vec![0, 0], 1.0), (vec![0, 1], 1.0)]);
    let mut settings = Settings::default();
    settings.cost = Cost::Form(Family::new(2, vec![skew]).unwrap());
    let refusal = chirality(&kite(), &settings, CHIRALITY_TOLERANCE).unwrap_err();
    assert!(refusal.to_string().contains("not blind to rotation"));
}

#[test]
fn a_reason_calls_achiral_only_what_is_achiral_alone() {
    let leaning = |lean: f64| shape(array![[-1., 0.], [1., 0.], [lean, 3.]]);
    let alone = |shape: &Shape| chirality(shape, &Settings::default(), 0.01).unwrap().verdict;
    let mut reasons = Vec::new();
    for lean in (0..12).map(|step| 0.01 * f64::from(step)) {
        let both = alone(&leaning(lean)) == Verdict::Achiral;
        let expected = if both { Reason::BothAchiral } else { Reason::FirstAchiral };
        assert_eq!(compare(&leaning(0.0), &leaning(lean)).1, Some(expected), "{lean}");
        reasons.push(expected);
    }
    assert!(reasons.contains(&Reason::BothAchiral) && reasons.contains(&Reason::FirstAchiral));
}

#[test]
fn a_thin_shape_keeps_its_hand_and_a_flat_one_gains_none_from_rounding() {
    let mut settings = Settings::default();
    settings.cost = Cost::Dgw;
    let verdict = |points| chirality(&shape(points), &settings, 0.01).unwrap().verdict;
    let f = letter_f(0.0).points().to_owned();
    assert_eq!(verdict(&f * &array![1.0, 1e-20]), Verdict::Chiral);
    assert_eq!(verdict(&f * &array![1.0, 0.0]), Verdict::Achiral);
    assert_ne!(verdict(f.dot(&array![[0.1, 0.7], [0.3, 2.1]])), Verdict::Chiral);
}
