//! The first polytope: a simplex from its facets.

use nalgebra::DMatrix;

use super::{Polytope, normalize, row, row_mut};
use crate::vector::dot;
use crate::{Budget, Error};

impl Polytope {
    /// The simplex bounded by `d + 1` half-spaces `normal·x ≤ offset` in `d` dimensions.
    ///
    /// # Errors
    ///
    /// [`Error::BadVector`] unless each normal has `d` coordinates, [`Error::BadHalfSpace`] unless
    /// each offset is positive, and [`Error::Degenerate`] if together they bound no simplex.
    pub fn simplex(half_spaces: &[(impl AsRef<[f64]>, f64)]) -> Result<Self, Error> {
        let d = half_spaces.len().checked_sub(1).ok_or(Error::Degenerate)?;
        let count = d as u32 + 1;
        let mut normals = Vec::new();
        for (normal, offset) in half_spaces {
            normals.extend(normalize(d, normal.as_ref(), *offset)?);
        }
        // Column `j` of the inverse is vertex `j` in homogeneous coordinates.
        let facets =
            DMatrix::from_fn(d + 1, d + 1, |i, k| if k < d { normals[i * d + k] } else { -1.0 });
        let corners = facets.lu().try_inverse().ok_or(Error::Degenerate)?;

        let mut simplex = Self {
            dimension: d,
            normals,
            constraint_count: count,
            points: Vec::new(),
            incidence: Vec::new(),
            adjacency: Vec::new(),
            births: Vec::new(),
            free: Vec::new(),
            newest: (0..count).collect(),
            beyond: Vec::new(),
            places: Vec::new(),
            crossings: Vec::new(),
        };
        simplex.reserve(d + 1, Budget::UNLIMITED)?;
        simplex.free.clear();
        simplex.births.fill(count);
        for j in 0..count {
            let corner = corners.column(j as usize);
            for (k, other) in (0..count).filter(|&other| other != j).enumerate() {
                row_mut(&mut simplex.points, j, d)[k] = corner[k] / corner[d];
                row_mut(&mut simplex.incidence, j, d)[k] = other;
                row_mut(&mut simplex.adjacency, j, d)[k] = other;
            }
            simplex.push_out(j, d)?;
        }
        if simplex.normals_surround_origin() { Ok(simplex) } else { Err(Error::Degenerate) }
    }

    /// Take `Σ μᵢaᵢ = 0` with `‖μ‖₁ = 1`. If `aᵢ·vⱼ` is within `η` of 1 for `i ≠ j`, the product
    /// with `vⱼ` gives `μⱼ(1 − aⱼ·vⱼ) = Σμ ± η`. With `aⱼ·vⱼ < 1/2` and `η < 1/(4(d + 1))`, `|Σμ|`
    /// must exceed `η`, so all `μⱼ` have one sign.
    fn normals_surround_origin(&self) -> bool {
        let (d, count) = (self.dimension, self.constraint_count);
        let eta = 1.0 / (8.0 * f64::from(count));
        (0..count).all(|j| {
            (0..count).all(|i| {
                let height = dot(row(&self.normals, i, d), row(&self.points, j, d));
                if i == j { height < 0.5 } else { (height - 1.0).abs() < eta }
            })
        })
    }
}
