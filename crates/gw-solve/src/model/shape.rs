//! A weighted point cloud, checked once so that nothing downstream has to.

use std::sync::Arc;

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::model::error::Error;

const MAX_POINTS: usize = 5_000_000;
const MAX_DIMENSION: usize = 64;
/// Leaves room to square a difference of coordinates.
const MAX_COORDINATE: f64 = 1e150;

/// Points with weights that sum to 1, and optionally labels, features and bonds. Clones share
/// their numbers, so they are cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    points: Arc<Array2<f64>>,
    weights: Arc<Array1<f64>>,
    /// The weights as given, of which `weights` are the rounded shares.
    masses: Option<Arc<Array1<f64>>>,
    labels: Option<Arc<[String]>>,
    features: Option<Arc<Array2<f64>>>,
    bonds: Option<Arc<[[usize; 2]]>>,
}

/// A shape moved to the origin, and the way back: `original = centre + unit · point`.
#[derive(Debug, Clone)]
pub(crate) struct Centred {
    pub(crate) shape: Shape,
    pub(crate) centre: Array1<f64>,
    pub(crate) unit: f64,
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Shape(fault())) }
}

/// Rows of numbers in range, stored one row after another.
fn checked(rows: Array2<f64>, what: &str) -> Result<Arc<Array2<f64>>, Error> {
    for ((point, _), x) in rows.indexed_iter() {
        require(x.abs() <= MAX_COORDINATE, || {
            format!("point {point} has the {what} {x:e}; use finite numbers up to 1e150")
        })?;
    }
    Ok(Arc::new(if rows.is_standard_layout() {
        rows
    } else {
        rows.as_standard_layout().into_owned()
    }))
}

impl Shape {
    /// A shape with equal weights, from one row per point: up to 5,000,000 points in up to 64
    /// dimensions.
    pub fn new(points: Array2<f64>) -> Result<Self, Error> {
        let (count, dimension) = points.dim();
        Self::check_size(count, dimension)?;
        Ok(Self {
            points: checked(points, "coordinate")?,
            weights: Array1::from_elem(count, 1.0 / count as f64).into(),
            masses: None,
            labels: None,
            features: None,
            bonds: None,
        })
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
        let relative = &weights / largest;
        self.weights = Arc::new(&relative / relative.sum());
        self.masses = Some(weights.into());
        Ok(self)
    }

    /// Gives each point a label, such as its element, for `Settings::match_labels`.
    pub fn with_labels(mut self, labels: Vec<String>) -> Result<Self, Error> {
        self.require_one_each("labels", labels.len())?;
        self.labels = Some(labels.into());
        Ok(self)
    }

    /// Gives each point a row of numbers, for `Settings::features`.
    pub fn with_features(mut self, features: Array2<f64>) -> Result<Self, Error> {
        self.require_one_each("rows of features", features.nrows())?;
        require(features.ncols() > 0, || "the features have no columns".into())?;
        self.features = Some(checked(features, "feature")?);
        Ok(self)
    }

    /// Joins pairs of points, given by their indices, for `Settings::match_bonds`. Each bond is
    /// kept once, however often and in whichever order it is given.
    pub fn with_bonds(mut self, mut bonds: Vec<[usize; 2]>) -> Result<Self, Error> {
        for bond in &mut bonds {
            let ([i, j], count) = (*bond, self.len());
            require(i != j, || format!("point {i} is bonded to itself"))?;
            require(i.max(j) < count, || {
                format!("a bond joins points {i} and {j}, but they run from 0 to {}", count - 1)
            })?;
            bond.sort_unstable();
        }
        bonds.sort_unstable();
        bonds.dedup();
        self.bonds = Some(bonds.into());
        Ok(self)
    }

    /// The same shape with its points elsewhere, in a space of any dimension.
    pub fn with_points(self, points: Array2<f64>) -> Result<Self, Error> {
        self.require_one_each("positions", points.nrows())?;
        Self::check_size(points.nrows(), points.ncols())?;
        Ok(Self { points: checked(points, "coordinate")?, ..self })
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

    /// The features, if any were given: one row per point.
    pub fn features(&self) -> Option<ArrayView2<'_, f64>> {
        self.features.as_deref().map(|features| features.view())
    }

    /// The bonds, if any were given: in order, and each with its smaller index first.
    pub fn bonds(&self) -> Option<&[[usize; 2]]> {
        self.bonds.as_deref()
    }

    /// The sum of the weights as they were given; without weights, the number of points.
    pub fn mass(&self) -> f64 {
        self.masses.as_deref().map_or(self.len() as f64, |masses| masses.sum())
    }

    /// A point's weight as it was given; without weights, 1.
    pub(crate) fn mass_of(&self, point: usize) -> f64 {
        self.masses.as_ref().map_or(1.0, |masses| masses[point])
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
        self.radius_if(false)
    }

    /// The radius, after normalizing if that is asked for.
    pub(crate) fn radius_if(&self, normalize: bool) -> f64 {
        self.centred(normalize).shape.reach()
    }

    /// The root-mean-square distance from the centre.
    pub(crate) fn spread(&self) -> f64 {
        self.centred(false).shape.spread_about_origin()
    }

    /// The mirror image: the first coordinate changes sign.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let mut image = self.clone();
        Arc::make_mut(&mut image.points).column_mut(0).mapv_inplace(|x| -x);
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

    fn spread_about_origin(&self) -> f64 {
        let scale = self.largest_coordinate();
        let square = |point: usize| {
            self.weights[point] * self.points.row(point).fold(0.0, |s, x| s + (x / scale).powi(2))
        };
        scale * self.support().into_iter().map(square).sum::<f64>().sqrt()
    }

    /// Centres the shape and, if asked, scales it to a root-mean-square radius of 1.
    ///
    /// CGW's default length comes from this, and journals record it to the last bit.
    pub(crate) fn centred(&self, normalize: bool) -> Centred {
        // Measuring from one of the points keeps the digits of a shape that lies far away, and the
        // second mean removes what rounding left of the first.
        let mut centre = self.points.row(self.heaviest()).to_owned();
        let mut points = &*self.points - &centre;
        for _ in 0..2 {
            let mean = points.map_axis(Axis(0), |column| column.dot(&*self.weights));
            points -= &mean;
            centre += &mean;
        }
        let mut shape = Self { points: points.into(), ..self.clone() };
        let radius = normalize.then(|| shape.spread_about_origin()).filter(|&radius| radius > 0.0);
        if let Some(radius) = radius {
            *Arc::make_mut(&mut shape.points) /= radius;
        }
        Centred { shape, centre, unit: radius.unwrap_or(1.0) }
    }

    /// The index of a point of the largest weight.
    pub(crate) fn heaviest(&self) -> usize {
        (0..self.len()).max_by(|&i, &j| self.weights[i].total_cmp(&self.weights[j])).unwrap_or(0)
    }
}
