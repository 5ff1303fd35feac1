//! Collections against one `distance` for each pair.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use gw_solve::ndarray::Array2;
use gw_solve::{
    Collection, Cost, Error, Features, Interrupt, Nearest, Screen, Settings, Shape, Shard, Status,
    distance,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn shapes(count: usize, dimension: usize) -> Vec<Shape> {
    let mut random = Pcg64Mcg::seed_from_u64(5);
    let shape = |index: usize| {
        let stretch = 1.0 + random.random::<f64>();
        let entry = |(_, axis): (usize, usize)| random.random::<f64>() * stretch.powi(axis as i32);
        Shape::new(Array2::from_shape_fn((5 + index % 3, dimension), entry)).unwrap()
    };
    (0..count).map(shape).collect()
}

fn on_threads(shapes: Vec<Shape>, threads: usize) -> Collection {
    let mut settings = Settings::default();
    settings.threads = Some(threads);
    Collection::new(shapes, &settings).unwrap()
}

#[test]
fn the_matrix_holds_each_distance_at_the_longest_radius() {
    let shapes = shapes(4, 3);
    let mut settings = Settings::default();
    settings.length = shapes.iter().map(Shape::radius).reduce(f64::max);
    let matrix = on_threads(shapes.clone(), 3).matrix().unwrap();
    for [i, j] in Shard::WHOLE.pairs(4) {
        let alone = distance(&shapes[i], &shapes[j], &settings).unwrap().distance;
        assert_eq!([matrix[[i, j]], matrix[[j, i]], matrix[[i, i]]], [alone, alone, 0.0]);
    }
}

#[test]
fn shards_share_out_every_pair_once_and_evenly() {
    for (shapes, of) in [(0, 1), (2, 3), (9, 1), (9, 5), (47, 3)] {
        let shard = |number| format!("{number}/{of}").parse::<Shard>().unwrap().pairs(shapes);
        let pairs: Vec<_> = (1..=of).flat_map(shard).collect();
        assert_eq!(pairs.len(), shapes * shapes.saturating_sub(1) / 2);
        assert_eq!(BTreeSet::from_iter(&pairs).len(), pairs.len());
        assert!(pairs.iter().all(|&[i, j]| i < j && j < shapes));
        assert!(shard(1).count() - shard(of).count() <= 1);
    }
    for bad in ["0/3", "4/3", "1/0", "3", "-1/2", "a/b"] {
        assert!(bad.parse::<Shard>().is_err(), "{bad}");
    }
}

#[test]
fn nothing_is_reported_after_a_break_even_among_endless_pairs() {
    let (interrupt, mut reports) = (Interrupt::default(), 0);
    let report = |_, _| {
        reports += 1;
        if reports < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    on_threads(shapes(2, 2), 3).solve(std::iter::repeat([0, 1]), &interrupt, report).unwrap();
    assert_eq!(reports, 5);
    assert!(!interrupt.is_raised());
}

#[test]
fn a_misfit_is_named_before_any_work() {
    let mixed = [shapes(2, 3), shapes(1, 2)].concat();
    let error = Collection::new(mixed, &Settings::default()).unwrap_err();
    assert!(matches!(error, Error::InPair { pair: [0, 2], .. }), "{error}");
}

#[test]
fn nearest_agrees_with_the_full_row_for_less_work() {
    for (count, dimension) in [(40, 2), (16, 3)] {
        let collection = on_threads(shapes(count, dimension), 3);
        let (mut row, mut ot_calls) = (Vec::new(), 0);
        let pairs = (1..count).map(|j| [0, j]);
        let report = |[_, j]: [usize; 2], solution: gw_solve::Solution| {
            row.push((solution.distance, j));
            ot_calls += solution.ot_calls;
            ControlFlow::Continue(())
        };
        collection.solve(pairs, &Interrupt::default(), report).unwrap();
        row.sort_by(|a, b| a.0.total_cmp(&b.0));

        for top in [1, 3, count + 5] {
            let nearest = collection.nearest(0, top).unwrap();
            let found: Vec<_> = nearest.neighbours.iter().map(|n| n.index).collect();
            assert_eq!(found, row.iter().take(top).map(|&(_, j)| j).collect::<Vec<_>>());
            assert_eq!((nearest.status, nearest.contenders.len()), (Status::Optimal, 0));
            match nearest.rest_lower_bound {
                Some(rest) => {
                    assert!(nearest.neighbours[top - 1].solution.distance <= rest);
                    assert!(rest <= row[top].0 && nearest.ot_calls < ot_calls);
                }
                None => assert!(top >= count),
            }
            let alone = on_threads(shapes(count, dimension), 1).nearest(0, top).unwrap();
            assert_eq!(alone.rest_lower_bound, nearest.rest_lower_bound);
            assert_eq!(alone.ot_calls, nearest.ot_calls);
        }
    }
}

#[test]
fn a_tie_for_the_last_place_is_not_called_proven() {
    let mut shapes = shapes(2, 2);
    shapes.push(shapes[1].clone());
    let nearest = on_threads(shapes, 2).nearest(0, 1).unwrap();
    assert_eq!((nearest.neighbours[0].index, nearest.contenders), (1, vec![2]));
    assert_eq!(nearest.status, Status::Optimal);
}

#[test]
fn an_interrupted_ranking_proves_nothing() {
    let interrupt = Interrupt::default();
    let collection = on_threads(shapes(9, 3), 1);
    let nearest = collection.nearest_with(0, 2, &interrupt, |_, _| interrupt.raise()).unwrap();
    assert_eq!(nearest.status, Status::Interrupted);
    assert_eq!((nearest.neighbours.len(), nearest.contenders.len()), (1, 7));
}

#[test]
fn a_stream_ranks_as_a_collection_does_and_lets_go_of_what_is_out() {
    let (collection, interrupt) = (on_threads(shapes(60, 2), 2), Interrupt::default());
    let (shapes, whole) = (collection.shapes(), collection.nearest(0, 3).unwrap());
    let indices =
        |nearest: &Nearest| nearest.neighbours.iter().map(|n| n.index).collect::<Vec<_>>();
    let between =
        0.5 * (whole.neighbours[1].solution.distance + whole.neighbours[2].solution.distance);
    for (cutoff, count) in [(f64::INFINITY, 3), (between, 2)] {
        let mut screen =
            Screen::new(&shapes[0], collection.settings(), 3).unwrap().closer_than(cutoff);
        for batch in shapes[1..].chunks(7) {
            screen.add(batch.to_vec(), &interrupt).unwrap();
        }
        let held: Vec<_> = (1..60).filter(|&index| screen.holds(index)).collect();
        let nearest = screen.finish(&interrupt, |done, total| assert!(done <= total)).unwrap();
        assert_eq!(indices(&nearest), indices(&whole)[..count]);
        assert_eq!((nearest.status, nearest.contenders.len()), (Status::Optimal, 0));
        assert!(held.len() < 59 && indices(&nearest).iter().all(|index| held.contains(index)));
        assert_eq!(nearest.lower_bounds.len(), 60);
    }
}

#[test]
fn the_fingerprint_holds_just_what_the_settings_use() {
    let plain = shapes(1, 2).remove(0).with_labels(vec!["C".into(); 5]).unwrap();
    let plain = plain.with_features(Array2::zeros((5, 1))).unwrap();
    let plain = plain.with_bonds(vec![[0, 1]]).unwrap();
    let changed = [
        plain.clone().with_labels(vec!["N".into(); 5]),
        plain.clone().with_features(Array2::ones((5, 1))),
        plain.clone().with_bonds(vec![[0, 2]]),
        plain.clone().with_weights(vec![2.0; 5].into()),
    ];
    let changed = changed.map(Result::unwrap);
    let check = |change: fn(&mut Settings), keys: usize, matter: [bool; 4]| {
        let mut settings = Settings::default();
        settings.cost = Cost::Procrustes;
        change(&mut settings);
        let print = |shape: &Shape| {
            let collection = Collection::new(vec![shape.clone()], &settings).unwrap();
            serde_json::to_value(collection.fingerprint()).unwrap()
        };
        assert_eq!(print(&plain).as_object().unwrap().len(), keys);
        assert_eq!(changed.each_ref().map(|shape| print(shape) != print(&plain)), matter);
    };
    check(|_| {}, 19, [false; 4]);
    check(|s| s.features = Some(Features::Label), 21, [true, false, false, false]);
    check(|s| s.features = Some(Features::Columns), 21, [false, true, false, false]);
    check(|s| s.match_bonds = true, 20, [true, false, true, false]);
    check(|s| s.partial = Some(0.5), 20, [false, false, false, true]);
}
