//! What a solve returns.

use crate::cloud::Clouds;
use crate::scores::Scores;
use crate::simplex::Tree;
use crate::sum;

/// Mass moved from one point to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// The point's row in the first cloud.
    pub source: usize,
    /// The point's row in the second cloud.
    pub target: usize,
    /// The share of the total mass that moves; positive.
    pub mass: f64,
}

/// What an answer passes on to a later request for the same clouds.
#[derive(Clone, Debug)]
pub struct WarmStart {
    pub(crate) potentials: Box<[f32]>,
}

impl WarmStart {
    /// The memory that this value occupies, with what it owns.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.potentials)
    }
}

/// A feasible plan and a true bound, with the working memory that found them.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    bound: f64,
    value: f64,
    moment: Vec<f64>,
    pub(crate) plan: Vec<Flow>,
    pub(crate) scores: Scores,
    pub(crate) tree: Tree,
    pub(crate) u: Vec<f64>,
    pub(crate) v: Vec<f64>,
}

impl Answer {
    /// A number that no coupling's score exceeds, rounding included.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The plan's score, `Σ π_ij x_iᵀ G y_j`.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// `Σ π_ij x_i y_jᵀ`, a `p × q` matrix in row-major order.
    pub fn moment(&self) -> &[f64] {
        &self.moment
    }

    /// The plan's positive entries.
    pub fn plan(&self) -> &[Flow] {
        &self.plan
    }

    /// A start for requests in nearby directions.
    pub fn warm_start(&self) -> WarmStart {
        WarmStart { potentials: self.v.iter().map(|&v| v as f32).collect() }
    }

    pub(crate) fn certify(&mut self, clouds: &Clouds, g: &[f64]) {
        let Clouds { x, y, .. } = clouds;
        self.moment.clear();
        for k in 0..x.dim {
            for l in 0..y.dim {
                let terms =
                    self.plan.iter().map(|f| f.mass * x.point(f.source)[k] * y.point(f.target)[l]);
                self.moment.push(sum::accurate(terms) + x.mean[k] * y.mean[l]);
            }
        }
        self.value = sum::weighted(g, &self.moment);
        let dual = sum::weighted(&x.mass.weight, &self.u) + sum::weighted(&y.mass.weight, &self.v);
        let largest = self.v.iter().fold(0.0, |largest, v| v.abs().max(largest));
        let Scores { scale, offset, magnitude, .. } = self.scores;
        let rounding = (x.dim + y.dim + 8) as f64 * f64::EPSILON * (magnitude + scale * largest);
        self.bound = (dual * scale + offset + rounding).max(self.value);
        for flow in &mut self.plan {
            (flow.source, flow.target) = (x.mass.index[flow.source], y.mass.index[flow.target]);
        }
    }
}
