//! The shapes on the way from one shape to another.
//!
//! Each flow of the plan travels in a straight line, from its point of the first shape to its point
//! of the aligned second. That is the displacement interpolation of McCann, *A convexity principle
//! for interacting gases* (1997), and a geodesic of `procrustes`.

use gw_ot::Flow;
use ndarray::{Array1, Array2, Axis};

use crate::model::error::Error;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Solution;
use crate::solve::distance;

/// How many frames a morph has, unless it is asked for another count.
pub const FRAMES: usize = 11;
/// All frames together may have so many coordinates: 800 MB.
const MAX_COORDINATES: usize = 100_000_000;
const MAX_FRAMES: usize = 100_000;
/// A flow below this share of both its points' weights is what rounding left, and splits no point.
const DUST: f64 = 1e-9;

/// The way from one shape to another, in the first one's place, pose and labels. The frames have
/// its bonds too, if no point splits.
///
/// It ends at the second shape as the solution's alignment moves it: mirrored, sheared or scaled
/// if the cost is blind to that.
#[derive(Debug, Clone, PartialEq)]
pub struct Morph {
    solution: Solution,
    /// The first frame.
    start: Shape,
    /// The points of the last frame.
    end: Array2<f64>,
    sources: Vec<usize>,
}

/// The way from `a` to `b` along their best plan.
///
/// ```
/// use gw_solve::ndarray::array;
/// use gw_solve::{Settings, Shape, deform};
///
/// let (short, long) = (Shape::new(array![[0.], [2.]])?, Shape::new(array![[10.], [16.]])?);
/// let halfway = deform::morph(&short, &long, &Settings::default())?.at(0.5)?;
/// assert_eq!(halfway.points(), array![[-1.], [3.]]);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn morph(a: &Shape, b: &Shape, settings: &Settings) -> Result<Morph, Error> {
    Morph::check(a, b, settings)?;
    Morph::new(a, b, distance(a, b, settings)?)
}

impl Morph {
    /// Refuses what no morph can be made of, before any time is spent on the plan.
    pub fn check(a: &Shape, b: &Shape, settings: &Settings) -> Result<(), Error> {
        settings.validate()?;
        let (p, q) = (a.dimension(), b.dimension());
        if p < q {
            return Err(Error::Pair(format!(
                "a morph lies in the first shape's {p} dimensions, which cannot hold the second's \
                 {q}; swap the shapes"
            )));
        }
        Ok(())
    }

    /// Refuses a count of frames that has no two ends, or that would not fit in memory.
    pub fn check_frames(a: &Shape, b: &Shape, count: usize) -> Result<(), Error> {
        check_count(count, [a.len(), b.len()], a.dimension())
    }

    /// The way along the plan of `solution`, which must be that of `a` and `b`.
    pub fn new(a: &Shape, b: &Shape, solution: Solution) -> Result<Self, Error> {
        let alignment = &solution.alignment;
        if solution.points != [a.len(), b.len()]
            || alignment.matrix.dim() != (a.dimension(), b.dimension())
        {
            return Err(Error::Pair("the solution belongs to other shapes".into()));
        }
        let aligned = b.points().dot(&alignment.matrix.t()) + &alignment.translation;
        let is_dust =
            |flow: &Flow| flow.mass < DUST * a.weights()[flow.source].min(b.weights()[flow.target]);
        let mut flows = solution.plan.iter().filter(|flow| !is_dust(flow)).peekable();
        let (mut sources, mut masses) = (Vec::new(), Vec::new());
        let mut end = Array2::zeros((0, a.dimension()));
        let mut add = |source, goal: ndarray::ArrayView1<'_, f64>, mass| {
            sources.push(source);
            masses.push(mass);
            end.push_row(goal).expect("the alignment leads to the first shape's space");
        };
        for point in 0..a.len() {
            // A point without weight has no flow. It stays, so that the others keep their indices.
            if flows.peek().is_none_or(|flow| flow.source != point) {
                add(point, a.points().row(point), 0.0);
            }
            while let Some(flow) = flows.next_if(|flow| flow.source == point) {
                add(point, aligned.row(flow.target), flow.mass);
            }
        }
        let mut start = Shape::new(a.points().select(Axis(0), &sources))?;
        start = start.with_weights(Array1::from(masses))?;
        if let Some(labels) = a.labels() {
            start = start.with_labels(sources.iter().map(|&i| labels[i].clone()).collect())?;
        }
        if let Some(bonds) = a.bonds().filter(|_| sources.len() == a.len()) {
            start = start.with_bonds(bonds.into())?;
        }
        let morph = Self { solution, start, end, sources };
        morph.at(1.0)?;
        Ok(morph)
    }

    /// The distance between the two ends.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// For each point of a frame, the point of the first shape that it sets out from.
    pub fn sources(&self) -> &[usize] {
        &self.sources
    }

    /// Whether no point of the first shape splits, so that its bonds and faces fit every frame.
    pub fn is_whole(&self) -> bool {
        self.sources.len() == self.solution.points[0]
    }

    /// The shape at the share `s` of the way: the first at 0, and the second at 1.
    pub fn at(&self, s: f64) -> Result<Shape, Error> {
        if !(0.0..=1.0).contains(&s) {
            return Err(Error::setting("s", format!("is {s}, but must be from 0 to 1")));
        }
        self.start.clone().with_points((1.0 - s) * &self.start.points() + s * &self.end)
    }

    /// `count` shapes at equal steps of the way, both ends included.
    pub fn frames(&self, count: usize) -> Result<impl Iterator<Item = Shape>, Error> {
        check_count(count, self.solution.points, self.start.dimension())?;
        let at = move |frame| self.at(frame as f64 / (count - 1) as f64);
        Ok((0..count).map(move |frame| at(frame).expect("both ends were checked")))
    }
}

fn check_count(count: usize, [n, m]: [usize; 2], dimension: usize) -> Result<(), Error> {
    // A plan has at most one flow for each point of either shape.
    let most = (MAX_COORDINATES / ((n + m) * dimension)).clamp(2, MAX_FRAMES);
    match (2..=most).contains(&count) {
        true => Ok(()),
        false => Err(Error::setting("frames", format!("is {count}, but must be from 2 to {most}"))),
    }
}
