//! Ever coarser grids over the targets, which turn a misfit of mass into a change of potentials.
//!
//! Near its minimum the dual's Hessian is like a Laplacian on the targets. The inverse of that is a
//! sum of smoothings, each weighted by its squared width (Bramble, Pasciak and Xu, 1990). Points
//! interpolate linearly in the simplices of a grid, and only the nodes that they touch exist. No
//! bound depends on any of this.

use std::collections::HashMap;

use super::columns::AXES;

/// The corners of a simplex.
const CORNERS: usize = AXES + 1;
/// No grid is this wide. The frame gives the cloud a radius of about 1.
const COARSEST: f32 = 3.0;
/// No node counts as lighter than this share of the mean mass, or one of next to none would be thrown far.
const LIGHTEST: f32 = 0.05;

#[derive(Clone, Debug)]
struct Grid {
    /// For each point of the finer grid, its corners here and their shares.
    stencils: Vec<([u32; CORNERS], [f32; CORNERS])>,
    /// For each node, the squared width over its mass.
    gains: Vec<f32>,
}

#[derive(Clone, Debug)]
pub(super) struct Grids {
    grids: Vec<Grid>,
}

impl Grids {
    /// The finest grid has nodes `width` apart.
    pub(super) fn new(
        mut points: Vec<[f32; AXES]>,
        masses: &[f32],
        dim: usize,
        mut width: f32,
    ) -> Self {
        let (mut grids, mut masses) = (Vec::new(), masses.to_vec());
        while width < COARSEST {
            let shift = 0.382 * grids.len() as f32;
            let (mut places, mut nodes) = (HashMap::new(), Vec::new());
            let stencil = |point: &[f32; AXES]| {
                let scaled = point.map(|x| x / width + shift);
                let mut corner = scaled.map(|x| x.floor() as i32);
                let rest = |k: usize| scaled[k] - scaled[k].floor();
                let mut axes: [usize; AXES] = std::array::from_fn(|k| k);
                axes[..dim].sort_unstable_by(|&k, &l| rest(l).total_cmp(&rest(k)));
                let (mut corners, mut shares, mut left) = ([0; CORNERS], [0.0; CORNERS], 1.0);
                for c in 0..=dim {
                    corners[c] = *places.entry(corner).or_insert_with(|| {
                        nodes.push(corner.map(|x| (x as f32 - shift) * width));
                        nodes.len() as u32 - 1
                    });
                    let next = if c < dim { rest(axes[c]) } else { 0.0 };
                    shares[c] = left - next;
                    left = next;
                    if c < dim {
                        corner[axes[c]] = corner[axes[c]].saturating_add(1);
                    }
                }
                (corners, shares)
            };
            let mut grid =
                Grid { stencils: points.iter().map(stencil).collect(), gains: Vec::new() };
            let mut gathered = vec![0.0; nodes.len()];
            grid.restrict(&masses, &mut gathered, dim);
            let floor = LIGHTEST / gathered.len() as f32;
            grid.gains = gathered.iter().map(|mass| width * width / mass.max(floor)).collect();
            grids.push(grid);
            (points, masses, width) = (nodes, gathered, 2.0 * width);
        }
        Self { grids }
    }

    /// The length of the room that [`smooth`](Self::smooth) needs.
    pub(super) fn nodes(&self) -> usize {
        self.grids.iter().map(|grid| grid.gains.len()).sum()
    }

    /// Replaces a misfit of mass, once it is multiplied by `own`, by that plus `gain` times its
    /// smoothings.
    #[inline(always)]
    pub(super) fn smooth(
        &self,
        values: &mut [f32],
        own: &[f32],
        gain: f32,
        room: &mut [f32],
        dim: usize,
    ) {
        room.fill(0.0);
        let (mut levels, mut room) = (Vec::with_capacity(self.grids.len() + 1), room);
        levels.push(values);
        for (finer, grid) in self.grids.iter().enumerate() {
            let level;
            (level, room) = room.split_at_mut(grid.gains.len());
            grid.restrict(levels[finer], level, dim);
            levels.push(level);
        }
        levels[0].iter_mut().zip(own).for_each(|(value, own)| *value *= own);
        for (level, grid) in levels[1..].iter_mut().zip(&self.grids) {
            level.iter_mut().zip(&grid.gains).for_each(|(value, own)| *value *= gain * own);
        }
        for (finer, grid) in self.grids.iter().enumerate().rev() {
            let [fine, coarse] = &mut levels[finer..=finer + 1] else { unreachable!("two levels") };
            for (value, (corners, shares)) in fine.iter_mut().zip(&grid.stencils) {
                for c in 0..=dim {
                    *value += shares[c] * coarse[corners[c] as usize];
                }
            }
        }
    }
}

impl Grid {
    #[inline(always)]
    fn restrict(&self, fine: &[f32], coarse: &mut [f32], dim: usize) {
        for (value, (corners, shares)) in fine.iter().zip(&self.stencils) {
            for c in 0..=dim {
                coarse[corners[c] as usize] += shares[c] * value;
            }
        }
    }
}
