//! Searches over cells of rotations. Every `Σ` is a rotation times a symmetric stretch, and seen
//! from the centre of the cell that holds its rotation, it loses only to second order.

pub(crate) mod cell;
mod determinant;
mod isotropic;
mod procrustes;
mod quadric;
pub(crate) mod sieve;
mod stretch;
#[cfg(test)]
mod tests;

use nalgebra::{Matrix3, Vector3};

use crate::methods::branch::dive::Dive;
use crate::problem::Problem;
pub(super) use determinant::Determinant;
pub(super) use isotropic::NearIsotropic;
pub(super) use procrustes::Procrustes;

/// Each shape's extents, with zeros for the dimensions that it lacks.
fn extents(problem: &Problem) -> [Vector3<f64>; 2] {
    problem.clouds.each_ref().map(|cloud| {
        Vector3::from_fn(|axis, _| cloud.axes.extents().get(axis).copied().unwrap_or(0.0))
    })
}

/// `tr(S)·I − S`. Its quadratic form is the part of `S` that a turn about an axis moves.
pub(crate) fn inertia(stretch: &Matrix3<f64>) -> Matrix3<f64> {
    Matrix3::from_diagonal_element(stretch.trace()) - stretch
}

fn row_major(matrix: &Matrix3<f64>) -> [f64; 9] {
    std::array::from_fn(|k| matrix[(k / 3, k % 3)])
}

/// The allowance for turning above which a transport would hardly ever close a cell.
fn first_attempt(dive: &Dive<'_>) -> f64 {
    let context = dive.context;
    if context.is_large() { FIRST * context.problem.free_upper_bound() } else { f64::INFINITY }
}

/// The most useful work a transport can do for a cell is to close it. After one that did not, the
/// next waits until the allowance for turning has fallen to this.
fn next_attempt(allowance: f64, slack: f64) -> f64 {
    (HOPE * slack).max(FALL * allowance)
}

/// Large shapes, however they are turned, seldom have plans that fall this far short of the free bound.
const FIRST: f64 = 0.1;
/// How far a transport's slack is expected to carry over to the parts of its cell.
const HOPE: f64 = 1.4;
/// With no slack at the centre, other parts of a cell may still have some.
const FALL: f64 = 0.5;

/// The effort of bounding a cell without a transport, in boxes.
const CELL_WORK: f64 = 0.05;
/// Halving a cell whose turns are smaller than this, squared, would gain less than rounding.
const SMALLEST_TURN: f64 = 1e-18;
