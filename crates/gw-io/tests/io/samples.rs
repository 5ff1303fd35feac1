//! Weights by length, and samples.

use gw_io::{Cloud, Weights};
use ndarray::{Axis, array};

use crate::moved::{motion, moved_text};
use crate::support::*;

fn sampled(name: &str, content: impl AsRef<[u8]>, count: usize) -> Cloud {
    let cloud = try_read(name, content, &options(|options| options.sample = Some(count))).unwrap();
    assert!(cloud.sampled && cloud.weights.is_none() && cloud.points.nrows() == count);
    cloud
}

#[test]
fn a_point_weighs_half_of_its_links() {
    let by_length = options(|options| options.weights = Weights::Length);
    let weights = |name, content| try_read(name, content, &by_length).unwrap().weights.unwrap();
    assert_eq!(weights("a.txt", "0 0\n4 0\n4 3\n"), array![4.5, 3.5, 4.0]);
    assert_eq!(
        weights("a.swc", "5 3 0 3 0 1 2\n2 1 0 0 0 1 -1\n9 3 4 0 0 1 2\n"),
        array![1.5, 3.5, 2.0]
    );
}

#[test]
fn an_outline_is_sampled_alike_wherever_its_vertices_lie() {
    let plain = sampled("a.txt", "0 0\n4 0\n4 3\n", 12);
    assert_eq!(plain.points.row(5), array![4.0, 1.0]);
    let other = sampled("a.txt", "4 3\n4 2.5\n4 2.25\n4 0\n0.5 0\n0 0\n", 12);
    assert_near(&sorted(&other), &sorted(&plain), 1e-12);
}

#[test]
fn a_surface_is_sampled_by_area_and_turns_with_its_mesh() {
    let strips = "v 0 0 0\nv 1 0 0\nv 10 0 0\nv 0 2 0\nv 1 2 0\nv 10 2 0\nf 1 2 5 4\nf 2 3 6 5\n";
    let points = sampled("a.obj", strips, 200).points;
    assert!(points.column(0).iter().filter(|&&x| x < 1.0).count().abs_diff(20) <= 3);
    let gap = |i| {
        (0..i).map(|j| (&points.row(i) - &points.row(j)).pow2().sum().sqrt()).fold(9.0, f64::min)
    };
    assert!((1..200).map(gap).all(|gap| gap > 0.4 * 0.1_f64.sqrt()));

    let skew = "v 0 0 0\nv 3 0 0\nv 1 2 0\nv 0.5 0.3 1.7\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    let (matrix, shift) = motion(3);
    let expected = sampled("a.obj", skew, 50).points.dot(&matrix.t()) + shift;
    assert_near(&sampled("a.obj", moved_text("a.obj", skew, "obj"), 50).points, &expected, 1e-9);
}

#[test]
fn samples_of_branches_and_densities_have_the_centre_of_mass() {
    for (name, weights) in [
        ("neuron.swc", Weights::Length),
        ("skew.mrc", Weights::Auto),
        ("labels.png", Weights::Auto),
    ] {
        let whole =
            try_read(name, bytes(name), &options(|options| options.weights = weights)).unwrap();
        let masses = whole.weights.unwrap_or(ndarray::Array1::ones(whole.points.nrows()));
        let centre = masses.dot(&whole.points) / masses.sum();
        let mean = sampled(name, bytes(name), 100).points.mean_axis(Axis(0)).unwrap();
        assert_near(&mean.insert_axis(Axis(0)), &centre.insert_axis(Axis(0)), 0.05);
    }
}

#[test]
fn too_few_atoms_are_kept_as_they_are() {
    let cloud =
        try_read("a.sdf", bytes("halomethane.sdf"), &options(|options| options.sample = Some(9)))
            .unwrap();
    assert!(!cloud.sampled);
    assert_warns(&cloud, "only 4 points");
}
