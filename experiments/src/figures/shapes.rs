//! The shapes of the experiments, all generated here. A shape has one point in each row.

use nalgebra::{Rotation2, Vector2, Vector3};
use ndarray::{Array2, Axis};

pub(super) use gw_benches::gaussian;

/// A random walk in space, with Gaussian steps.
pub(super) fn chain(count: usize, seed: u64) -> Array2<f64> {
    let mut points = gaussian(count, 3, seed);
    points.accumulate_axis_inplace(Axis(0), |before, point| *point += before);
    points
}

pub(super) fn centred(points: &Array2<f64>) -> Array2<f64> {
    points - points.sum_axis(Axis(0)) / points.nrows() as f64
}

/// The largest distance of a point from the origin.
pub(super) fn radius(points: &Array2<f64>) -> f64 {
    points.rows().into_iter().map(|point| point.dot(&point).sqrt()).fold(0.0, f64::max)
}

/// The image with the first coordinate negated.
pub(super) fn mirrored(points: &Array2<f64>) -> Array2<f64> {
    let mut image = points.clone();
    image.column_mut(0).mapv_inplace(|x| -x);
    image
}

/// A plane shape turned anticlockwise.
pub(super) fn turned(points: &Array2<f64>, degrees: f64) -> Array2<f64> {
    let (sin, cos) = degrees.to_radians().sin_cos();
    points.dot(&ndarray::array![[cos, sin], [-sin, cos]])
}

/// The outline of the back of a right hand, as evenly spaced points in the unit disc.
pub(super) fn hand(count: usize) -> Array2<f64> {
    // From the thumb, in centimetres: the middle of its base, its lean to the left in degrees,
    // its length and its width.
    let fingers = [
        ([-4.3, 4.6], 47.0, 5.6, 2.3),
        ([-3.2, 9.8], 17.0, 7.2, 1.9),
        ([-0.7, 10.3], 2.0, 8.1, 1.9),
        ([1.8, 9.9], -13.0, 7.4, 1.8),
        ([3.9, 8.6], -31.0, 5.8, 1.6),
    ];
    let mut corners = vec![Vector2::new(-2.7, -1.2), Vector2::new(-2.7, 1.0)];
    for (k, (base, lean, length, width)) in fingers.into_iter().enumerate() {
        let turn = Rotation2::new(f64::to_radians(lean));
        let outline = [(-0.5, 0.0), (-0.45, 0.8), (-0.4, 1.0), (0.4, 1.0), (0.45, 0.8), (0.5, 0.0)];
        let place = |(x, y)| Vector2::from(base) + turn * Vector2::new(x * width, y * length);
        corners.extend(outline.map(place));
        if k == 0 {
            corners.push(Vector2::new(-3.7, 6.4));
        }
    }
    corners.extend([[4.3, 4.0], [2.9, 1.0], [2.9, -1.2]].map(Vector2::from));
    for _ in 0..3 {
        let cut = |(a, b): (Vector2<f64>, Vector2<f64>)| [a.lerp(&b, 0.25), a.lerp(&b, 0.75)];
        corners = sides(&corners).flat_map(cut).collect();
    }

    let spacing = sides(&corners).map(|(a, b)| (b - a).norm()).sum::<f64>() / count as f64;
    let (mut points, mut ahead) = (Vec::new(), spacing / 2.0);
    for (a, b) in sides(&corners) {
        let length = (b - a).norm();
        while ahead < length {
            points.push(a.lerp(&b, ahead / length));
            ahead += spacing;
        }
        ahead -= length;
    }
    let hand = centred(&Array2::from_shape_fn((count, 2), |(i, k)| points[i][k]));
    &hand / radius(&hand)
}

fn sides(corners: &[Vector2<f64>]) -> impl Iterator<Item = (Vector2<f64>, Vector2<f64>)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// The nine heavy atoms of one enantiomer of penicillamine, HS–C(CH₃)₂–CH(NH₂)–COOH, in ångströms,
/// from standard bond lengths and angles with every single bond staggered.
pub(super) fn penicillamine() -> Array2<f64> {
    let tetrahedral = 109.5_f64;
    let (sin, cos) = tetrahedral.to_radians().sin_cos();
    let nitrogen = 1.47 * Vector3::new(cos, sin, 0.0);
    let (alpha, beta) = (Vector3::zeros(), Vector3::new(1.54, 0.0, 0.0));
    let carboxyl = bond([nitrogen, beta, alpha], 1.52, tetrahedral, 120.0);
    let on_beta = |length, torsion| bond([nitrogen, alpha, beta], length, tetrahedral, torsion);
    let atoms = [
        nitrogen,
        alpha,
        beta,
        carboxyl,
        bond([nitrogen, alpha, carboxyl], 1.21, 124.0, -30.0),
        bond([nitrogen, alpha, carboxyl], 1.34, 112.0, 150.0),
        on_beta(1.82, -60.0),
        on_beta(1.53, 60.0),
        on_beta(1.53, 180.0),
    ];
    centred(&Array2::from_shape_fn((atoms.len(), 3), |(i, k)| atoms[i][k]))
}

/// The atom that continues the chain `a–b–c`, given its bond length, and its angle and torsion
/// in degrees.
fn bond([a, b, c]: [Vector3<f64>; 3], length: f64, angle: f64, torsion: f64) -> Vector3<f64> {
    let along = (c - b).normalize();
    let normal = (b - a).cross(&along).normalize();
    let (angle, torsion) = (angle.to_radians(), torsion.to_radians());
    let sideways = torsion.cos() * normal.cross(&along) + torsion.sin() * normal;
    c + length * (angle.sin() * sideways - angle.cos() * along)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn penicillamine_has_eight_bonds_and_no_clash() {
        let atoms = penicillamine();
        let pairs = (0..9).flat_map(|i| (0..i).map(move |j| (i, j)));
        let distances = pairs.map(|(i, j)| (&atoms.row(i) - &atoms.row(j)).pow2().sum().sqrt());
        let close: Vec<f64> = distances.filter(|&distance| distance < 2.2).collect();
        assert_eq!(close.len(), 8);
        assert!(close.iter().all(|distance| (1.2..1.83).contains(distance)), "{close:?}");
    }
}
