//! The clouds as one direction sees them, in single precision, with `z·w` as the score.

use nalgebra::{Matrix4, Vector4};

use super::columns::{self, AXES, Columns};
use super::layout::{Layout, Maps};
use super::tree::Tree;
use crate::start::warm::WarmStart;

/// The potential of the padding after the last target.
const NEVER: f32 = 1e30;

#[derive(Clone, Debug, Default)]
pub(super) struct Scene {
    pub(super) z: Columns<f32>,
    pub(super) w: Columns<f32>,
    pub(super) tree: Tree,
    /// No coordinate is larger than this.
    pub(super) reach: f32,
    /// Nor is any `Σ_k |z_k w_k|`.
    largest_score: f32,
    /// What the maps lose of a score.
    error: f64,
    /// The Gaussian guess at each potential, and the matrix that gives its tilt.
    guess: Vec<f32>,
    bend: Matrix4<f32>,
    framed: Columns<f32>,
}

impl Scene {
    #[inline(always)]
    pub(super) fn set(&mut self, layout: &Layout, maps: &Maps, dim: usize) {
        let z_reach = columns::project(&maps.to_z, &layout.x.points, &mut self.z, dim);
        let w_reach = columns::project(&maps.to_w, &layout.y.points, &mut self.w, dim);
        self.reach = columns::largest(&z_reach).max(columns::largest(&w_reach));
        self.largest_score = (0..dim).map(|k| z_reach[k] * w_reach[k]).sum();
        self.error = maps.error;
        self.tree.enclose(&self.w, layout.y.order.len(), dim);

        columns::project(&maps.to_frame, &layout.y.points, &mut self.framed, dim);
        self.guess.clear();
        self.guess.resize(layout.y.weights.len(), 0.0);
        for column in &self.framed[..dim] {
            self.guess.iter_mut().zip(column).for_each(|(guess, w)| *guess += 0.5 * w * w);
        }
        let turn = maps.to_frame * maps.from_w;
        self.bend = (turn.tr_mul(&turn) - Matrix4::identity()).cast();
    }

    /// The most by which a computed `u` falls short of the true one. A term of a score passes through
    /// the rounding of its two factors and through at most `dim + 1` operations; one is to spare.
    #[inline(always)]
    pub(super) fn rounding(&self, v: &[f32], dim: usize) -> f64 {
        let size = f64::from(self.largest_score + columns::largest(v));
        self.error + (dim + 4) as f64 * f64::from(0.5 * f32::EPSILON) * size + 1e-30
    }

    /// The potentials and the tilts that earlier answers suggest, each with its share.
    #[inline(always)]
    pub(super) fn start(&mut self, layout: &Layout, warm: Option<&WarmStart>, v: &mut Vec<f32>) {
        v.clone_from(&self.guess);
        v[layout.y.order.len()..].fill(NEVER);
        if let Some(warm) = warm {
            v.iter_mut().zip(&layout.y.order).for_each(|(v, &place)| *v += warm.residuals[place]);
        }
        let known = warm.filter(|_| layout.is_shared).map_or(&[][..], |warm| &warm.descent.tilts);
        for (place, leaf) in self.tree.leaves_mut().iter_mut().enumerate() {
            let known = known.get(place).copied().unwrap_or([0.0; AXES]);
            leaf.tilt = (self.bend * Vector4::from(leaf.middle()) + Vector4::from(known)).into();
            leaf.mass = 1.0;
        }
        self.tree.spread_tilts();
    }

    /// What the potentials add to the guess, in the cloud's own order.
    pub(super) fn residuals(&self, layout: &Layout, v: &[f32]) -> Box<[f32]> {
        let residual = |j: usize| v[j] - self.guess[j];
        let targets = 0..layout.y.order.len();
        let mean: f32 = targets.map(|j| layout.y.rough_weights[j] * residual(j)).sum();
        let mut residuals = vec![0.0; layout.y.order.len()].into_boxed_slice();
        for (j, &place) in layout.y.order.iter().enumerate() {
            residuals[place] = residual(j) - mean;
        }
        residuals
    }

    /// What the leaves' tilts add to those of the guess.
    pub(super) fn tilts(&self) -> Box<[[f32; AXES]]> {
        let leaves = self.tree.nodes[..self.tree.leaves()].iter();
        leaves
            .map(|leaf| {
                (Vector4::from(leaf.tilt) - self.bend * Vector4::from(leaf.middle())).into()
            })
            .collect()
    }
}
