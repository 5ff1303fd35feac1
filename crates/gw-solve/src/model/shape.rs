//! A weighted point cloud, checked once so that nothing downstream has to.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::model::error::Error;

const MAX_POINTS: usize = 5_000_000;
const MAX_DIMENSION: usize = 64;
/// Leaves room to square a difference of coordinates.
const MAX_COORDINATE: f64 = 1e150;

/// Points with weights that sum to 1, and optionally a label for each.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    points: Array2<f64>,
    weights: Array1<f64>,
    labels: Option<Vec<String>>,
}

/// A shape moved to the origin, and the way back: `original = centre + unit · point`.
pub(crate) struct Centred {
    pub(crate) shape: Shape,
    pub(crate) centre: Array1<f64>,
    pub(crate) unit: f64,
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Shape(fault())) }
}

impl Shape {
    /// A shape with equal weights, from one row per point: up to 5,000,000 points in up to 64
    /// dimensions.
    pub fn new(points: Array2<f64>) -> Result<Self, Error> {
        let (count, dimension) = points.dim();
        Self::check_size(count, dimension)?;
        for ((point, _), x) in points.indexed_iter() {
            require(x.abs() <= MAX_COORDINATE, || {
                format!("point {point} has the coordinate {x:e}; use finite numbers up to 1e150")
            })?;
        }
        let points = if points.is_standard_layout() {
            points
        } else {
            points.as_standard_layout().into_owned()
        };
        Ok(Self { points, weights: Array1::from_elem(count, 1.0 / count as f64), labels: None })
    }

    /// Refuses a size that [`new`](Self::new) would, before any memory is spent on the points.
    pub fn check_size(count: usize, dimension: usize) -> Result<(), Error> {
        require(count > 0 && dimension > 0, || "the shape has no points".into())?;
        require(count <= MAX_POINTS, || {
            format!("the shape has {count} points, above the limit of {MAX_POINTS}")
        })?;
        require(dimension <= MAX_DIMENSION, || {
            format!(
                "the shape has {dimension} dimensions, above the limit of {MAX_DIMENSION}; \
                 give one row per point"
            )
        })
    }

    /// Gives each point a weight. Weights may be zero, and are scaled to sum to 1.
    pub fn with_weights(mut self, weights: Array1<f64>) -> Result<Self, Error> {
        self.require_one_each("weights", weights.len())?;
        for (point, &weight) in weights.iter().enumerate() {
            require(weight.is_finite() && weight >= 0.0, || {
                format!("point {point} has the weight {weight}; use finite numbers of at least 0")
            })?;
        }
        let largest = weights.fold(0.0, |largest: f64, &weight| largest.max(weight));
        require(largest > 0.0, || "every weight is zero".into())?;
        let relative = weights / largest;
        self.weights = &relative / relative.sum();
        Ok(self)
    }

    /// Gives each point a label, such as its element, for `Settings::match_labels`.
    pub fn with_labels(mut self, labels: Vec<String>) -> Result<Self, Error> {
        self.require_one_each("labels", labels.len())?;
        self.labels = Some(labels);
        Ok(self)
    }

    fn require_one_each(&self, what: &str, count: usize) -> Result<(), Error> {
        require(count == self.len(), || {
            format!("there are {count} {what} for {} points", self.len())
        })
    }

    /// One row per point.
    pub fn points(&self) -> ArrayView2<'_, f64> {
        self.points.view()
    }

    /// The weights, which sum to 1.
    pub fn weights(&self) -> ArrayView1<'_, f64> {
        self.weights.view()
    }

    /// The labels, if any were given.
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }

    /// The number of points, those of zero weight included.
    #[expect(clippy::len_without_is_empty, reason = "a shape is never empty")]
    pub fn len(&self) -> usize {
        self.points.nrows()
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.points.ncols()
    }

    /// The largest distance from the centre to a point of positive weight.
    pub fn radius(&self) -> f64 {
        self.centred(false).shape.reach()
    }

    /// The mirror image: the first coordinate changes sign.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let mut image = self.clone();
        image.points.column_mut(0).mapv_inplace(|x| -x);
        image
    }

    /// The indices of the points of positive weight.
    pub(crate) fn support(&self) -> Vec<usize> {
        (0..self.len()).filter(|&point| self.weights[point] > 0.0).collect()
    }

    /// The largest distance from the origin to a point of positive weight.
    pub(crate) fn reach(&self) -> f64 {
        let unit = self.largest_coordinate();
        let norm = |point: usize| self.points.row(point).fold(0.0, |s, x| s + (x / unit).powi(2));
        unit * self.support().into_iter().map(norm).fold(0.0, f64::max).sqrt()
    }

    /// A positive scale at which squares neither overflow nor vanish.
    fn largest_coordinate(&self) -> f64 {
        let rows = self.support().into_iter().map(|point| self.points.row(point));
        rows.flatten().fold(f64::MIN_POSITIVE, |largest, x| largest.max(x.abs()))
    }

    /// Centres the shape and, if asked, scales it to a root-mean-square radius of 1.
    pub(crate) fn centred(&self, normalize: bool) -> Centred {
        let mut shape = self.clone();
        // Measuring from one of the points keeps the digits of a shape that lies far away, and the
        // second mean removes what rounding left of the first.
        let heaviest = (0..self.len()).max_by(|&i, &j| self.weights[i].total_cmp(&self.weights[j]));
        let mut centre = self.points.row(heaviest.unwrap_or(0)).to_owned();
        shape.points -= &centre;
        for _ in 0..2 {
            let mean = shape.points.map_axis(Axis(0), |column| column.dot(&self.weights));
            shape.points -= &mean;
            centre += &mean;
        }
        let mut unit = 1.0;
        if normalize {
            let scale = shape.largest_coordinate();
            let square = |point: usize| {
                self.weights[point]
                    * shape.points.row(point).fold(0.0, |s, x| s + (x / scale).powi(2))
            };
            let radius = scale * self.support().into_iter().map(square).sum::<f64>().sqrt();
            if radius > 0.0 {
                unit = radius;
                shape.points /= unit;
            }
        }
        Centred { shape, centre, unit }
    }
}
