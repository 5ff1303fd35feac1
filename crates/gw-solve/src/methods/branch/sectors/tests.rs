//! The inequalities that prune a sector.

use pulp::Scalar;

use super::roof::Quadratic;
use super::sector::{Matrix, Sector, matrix};
use crate::methods::branch::cuts::Cut;
use crate::model::settings::{Cost, Settings};
use crate::model::vector::{dot, norm};
use crate::oracle::support::Vertex;
use crate::problem::Problem;
use crate::tests::random::Random;
use crate::tests::settings;

fn convex_problem(random: &mut Random) -> Problem {
    let cgw = Settings { t: Some(random.between(0.0, 1.0).max(0.5)), ..settings(Cost::Cgw) };
    let settings = [settings(Cost::Igw), settings(Cost::Gw2), cgw][random.below(3)].clone();
    let problem = random.problem(&settings, 2);
    assert!(problem.convex);
    problem
}

/// The direction and the three numbers of a matrix.
fn parts([a, b, c, d]: Matrix) -> ([f64; 2], [f64; 3]) {
    let length = a.hypot(b);
    let [x, y] = if length > 0.0 { [a / length, b / length] } else { [1.0, 0.0] };
    ([x, y], [length, c * x + d * y, d * x - c * y])
}

fn holds(Sector { arc: [from, to], ranges }: &Sector, k: Matrix) -> bool {
    let (u, numbers) = parts(k);
    let turns_left = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0] >= -1e-14;
    let within = |(x, [low, high]): (&f64, &[f64; 2])| low - 1e-7 <= *x && *x <= high + 1e-7;
    turns_left(*from, u) && turns_left(u, *to) && numbers.iter().zip(ranges).all(within)
}

/// A matrix of the ball, and a sector of any size that the search could reach on the way to it.
fn matrix_in_sector(random: &mut Random) -> (Matrix, Sector) {
    let k: Matrix = Vec::from_iter(random.contraction(2)).try_into().unwrap();
    let (u, numbers) = parts(k);
    assert!(matrix(u, numbers).iter().zip(k).all(|(a, b)| (a - b).abs() < 1e-14));
    let holding = |sectors: &[Sector]| *sectors.iter().find(|sector| holds(sector, k)).unwrap();
    let mut sector = holding(&Sector::cover());
    for _ in 0..random.below(40) {
        sector = holding(&sector.halves(random.below(4)));
    }
    (k, sector)
}

#[test]
fn narrowing_to_the_ball_loses_none_of_it() {
    let mut narrowed = 0;
    for seed in 0..5000 {
        let (k, sector) = matrix_in_sector(&mut Random::new(seed));
        let inside = sector.within_ball().unwrap_or_else(|| panic!("seed {seed}"));
        assert!(holds(&inside, k), "seed {seed}");
        narrowed += usize::from(inside.ranges != sector.ranges);
    }
    assert!(narrowed > 1000, "{narrowed}");
}

#[test]
fn a_roof_bounds_every_point_within_its_cut_and_a_clip_keeps_those_above_the_level() {
    let mut clipped = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let problem = convex_problem(random);
        let (quadratic, n) = (Quadratic::new(&problem), problem.coordinates());
        for _ in 0..20 {
            let (k, sector) = matrix_in_sector(random);
            let point = &quadratic.point(k, random.share())[..n];
            let gradient = problem.gradient(&quadratic.point(sector.middle(), 0.0)[..n]);
            let direction: Vec<f64> = gradient.iter().map(|g| g / norm(&gradient)).collect();
            let vertex = Vertex { point: point.to_vec(), plan: Vec::new(), warm: <_>::default() };
            let cut = Cut::new(direction.clone(), dot(&direction, point), vertex, false);

            let level = problem.objective.value(point) - 1e-12 * problem.size;
            for roof in [quadratic.free_roof(), quadratic.roof(&cut, sector.middle())] {
                let mut left = sector;
                let top = left.clip(&quadratic.heights(Scalar::new(), &sector, &roof, level));
                assert!(top.is_some() && holds(&left, k), "seed {seed}");
                clipped += usize::from(left.ranges != sector.ranges);
            }
            let within = |(x, [low, high]): (&f64, [f64; 2])| low - 1e-6 <= *x && *x <= high + 1e-6;
            assert!(point.iter().zip(quadratic.ranges(&sector)).all(within), "seed {seed}");
        }
    }
    assert!(clipped > 1000, "{clipped}");
}
