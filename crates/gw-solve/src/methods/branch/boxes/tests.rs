//! The inequalities that prune a box.

use super::frame::{Frame, Vector, combine, dot};
use super::plane::Plane;
use super::{Boxes, ball};
use crate::tests::random::Random;

fn ball_point(random: &mut Random, d: usize, coordinates: usize) -> Vector<12> {
    let point: Vec<_> = random.contraction(d).into_iter().chain([random.share()]).collect();
    std::array::from_fn(|i| if i < coordinates { point[i] } else { 0.0 })
}

#[test]
fn the_plane_lies_above_the_cost_on_any_box_in_any_frame() {
    for seed in 0..900 {
        let random = &mut Random::new(seed);
        let d = random.pick(&[2, 3, 3]);
        let settings = random.cost(seed as usize, d);
        let problem = random.problem(&settings, d);
        let Some(boxes) = Boxes::<12>::new(&problem) else { continue };
        let (n, entries) = (problem.coordinates(), d * d);

        let Frame { mut steps, mut gauges, .. } = Frame::<12>::upright(&boxes.scales);
        if random.below(2) == 0 {
            let turn = random.isometry(entries, true);
            for rows in [&mut steps, &mut gauges] {
                let upright = *rows;
                (0..entries).for_each(|i| rows[i] = combine(&turn.row(i).to_vec(), &upright));
            }
        }
        let frame = Frame::new(steps, gauges);
        for _ in 0..20 {
            let point = ball_point(random, d, n);
            let x = gauges.map(|gauge| dot(&gauge, &point));
            let size = random.pick(&[1.0, 0.1, 1e-3]);
            let radii = x.map(|_| size * random.between(0.0, 1.0));
            let middle: Vector<12> = std::array::from_fn(|i| x[i] + radii[i] * random.share());
            let [lower, upper] =
                [-1.0, 1.0].map(|side| std::array::from_fn(|i| middle[i] + side * radii[i]));
            let plane = Plane::above(&problem.objective, &frame, (&lower, &upper), entries);
            let excess = problem.objective.value(&point[..n]) - plane.at(&x);
            assert!(excess <= 1e-13 * problem.size, "seed {seed}: {excess}");
        }
    }
}

#[test]
fn a_tangent_holds_the_ball_and_finds_nearly_the_norm() {
    for seed in 0..3000 {
        let (random, d) = (&mut Random::new(seed), 1 + seed as usize % 3);
        let outside = ball_point(random, d, d * d).map(|entry| 1.5 * entry);
        let (direction, reach) = ball::tangent(&outside, [d, d]);
        let matrix = ndarray::ArrayView2::from_shape((d, d), &outside[..d * d]).unwrap();
        let norm = gw_forms::linalg::singular(matrix).1[0];
        if norm > 1.0 || reach > 1.0 {
            assert!(dot(&direction, &ball_point(random, d, d * d)) <= 1.0 + 1e-14);
            assert!((dot(&direction, &outside) - reach).abs() < 1e-14 && reach > 0.98 * norm);
        }
    }
}
