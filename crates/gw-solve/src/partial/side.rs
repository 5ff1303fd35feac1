//! One shape of a pair: its points that have mass, centred and along their principal axes.

use std::collections::BTreeMap;

use gw_forms::linalg;
use nalgebra::Matrix3;
use ndarray::{Array2, ArrayView2};

use super::costs::Row;
use super::pose::{Point, Pose};
use crate::model::shape::Shape;

/// The outermost points come first, since they are the likeliest to rule a pose out.
pub(super) struct Side {
    /// For each point, its index in the shape.
    pub(super) indices: Vec<usize>,
    pub(super) points: Vec<Point>,
    pub(super) masses: Vec<f64>,
    pub(super) labels: Vec<usize>,
    /// Points of one kind have the same label and features.
    pub(super) kinds: Vec<usize>,
}

impl Side {
    /// `mass` is that of the whole shape, and `unit` the unit of length.
    pub(super) fn new(
        shape: &Shape,
        mass: f64,
        unit: f64,
        labels: &[usize],
        features: ArrayView2<'_, f64>,
    ) -> Self {
        // No point can give more than the whole plan.
        let mass_of = |index: usize| (shape.weights()[index] * mass).min(1.0);
        let points = shape.points();
        let given = |index| Point::from_fn(|k, _| points.get([index, k]).map_or(0.0, |x| x / unit));
        let mut indices: Vec<_> = (0..shape.len()).filter(|&index| mass_of(index) > 0.0).collect();
        let total: f64 = indices.iter().map(|&i| mass_of(i)).sum();
        let centre = indices.iter().map(|&i| mass_of(i) / total * given(i)).sum::<Point>();
        let centred = |index| given(index) - centre;
        let radius = |index| centred(index).norm_squared();
        indices.sort_by_cached_key(|&index| std::cmp::Reverse(radius(index).to_bits()));

        let mut kinds = BTreeMap::new();
        let kind = |&index: &usize| {
            let (bits, next) = (features.row(index).mapv(f64::to_bits).to_vec(), kinds.len());
            *kinds.entry((labels[index], bits)).or_insert(next)
        };
        let mut side = Self {
            points: indices.iter().map(|&index| centred(index)).collect(),
            masses: indices.iter().map(|&index| mass_of(index)).collect(),
            labels: indices.iter().map(|&index| labels[index]).collect(),
            kinds: indices.iter().map(kind).collect(),
            indices,
        };
        let to_axes = principal_axes(&side.moment(), shape.dimension()).transpose();
        side.points.iter_mut().for_each(|point| *point = to_axes * *point);
        side
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, index: usize, pose: &Pose) -> Row {
        Row { position: pose.apply(&self.points[index]), kind: self.kinds[index] }
    }

    /// The points of each label.
    pub(super) fn by_label(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut points = BTreeMap::<_, Vec<_>>::new();
        (0..self.len()).for_each(|i| points.entry(self.labels[i]).or_default().push(i));
        points
    }

    /// A point at the centre of each cluster. It has the label and features of the cluster's first
    /// point, and that point's place here as its index.
    pub(super) fn merged(&self, clusters: &[Vec<usize>]) -> Self {
        let mass = |cluster: &Vec<usize>| cluster.iter().map(|&i| self.masses[i]).sum::<f64>();
        let centre = |cluster: &Vec<usize>| {
            cluster.iter().map(|&i| self.masses[i] * self.points[i]).sum::<Point>() / mass(cluster)
        };
        let firsts = || clusters.iter().map(|cluster| cluster[0]);
        Self {
            indices: firsts().collect(),
            points: clusters.iter().map(centre).collect(),
            masses: clusters.iter().map(mass).collect(),
            labels: firsts().map(|i| self.labels[i]).collect(),
            kinds: firsts().map(|i| self.kinds[i]).collect(),
        }
    }

    /// The number of kinds of point.
    pub(super) fn kind_count(&self) -> usize {
        self.kinds.iter().max().map_or(0, |last| last + 1)
    }

    /// `Σ mass · point · pointᵀ`.
    pub(super) fn moment(&self) -> Matrix3<f64> {
        self.points.iter().zip(&self.masses).map(|(y, &mass)| mass * y * y.transpose()).sum()
    }

    /// The largest mean of a quantity of each point, over any unit of the mass.
    pub(super) fn largest_mean(&self, quantity: impl Fn(usize) -> f64) -> f64 {
        let mut values: Vec<_> = (0..self.len()).map(quantity).zip(&self.masses).collect();
        values.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut wanted = 1.0f64;
        let share = |(value, &mass): (f64, &f64)| {
            let taken = wanted.min(mass);
            wanted -= taken;
            taken * value
        };
        values.into_iter().map(share).sum()
    }
}

/// The rotation whose columns are the axes of a second moment, the longest first.
fn principal_axes(moment: &Matrix3<f64>, dimension: usize) -> Matrix3<f64> {
    let (_, axes) = linalg::eigen(Array2::from_shape_fn([dimension; 2], |at| moment[at]).view());
    let mut rotation = Matrix3::identity();
    for (at, &entry) in linalg::best_isometry(axes.view(), true).indexed_iter() {
        rotation[at] = entry;
    }
    if rotation.determinant() < 0.0 {
        rotation.column_mut(0).neg_mut();
    }
    rotation
}
