//! The cost that the settings name, and the range in which floating point can hold it.

use gw_forms::{Axes, Objective};

use crate::model::choices::Cost;
use crate::model::error::Error;
use crate::model::settings::Settings;
use crate::problem::prepared::Prepared;

/// Radii outside these limits would take fourth and sixth powers out of the range of an `f64`.
const RADII: std::ops::RangeInclusive<f64> = 1e-30..=1e30;
/// Within these limits a cost is far from underflow and overflow.
const SIZES: std::ops::Range<f64> = 1e-280..1e300;
/// More than underflow can take from all the terms of a named cost.
const UNDERFLOW: f64 = 1e-300;

/// `Q` on plain cross-covariances, between spaces of these dimensions.
pub(crate) fn objective(settings: &Settings, p: usize, q: usize) -> Result<Objective, Error> {
    let cost = &settings.cost;
    if p != q && !matches!(cost, Cost::Igw | Cost::Gw2) {
        return Err(Error::Pair(format!(
            "the shapes have {p} and {q} dimensions, but the cost {cost} needs them equal; \
             igw and gw2 do not"
        )));
    }
    Ok(match cost {
        Cost::Cgw => {
            Objective::cgw(p, settings.mix().unwrap_or(0.0), settings.length.unwrap_or(0.0))?
        }
        Cost::Igw => Objective::igw(p, q),
        Cost::Dgw => Objective::dgw(p),
        Cost::Gw2 => Objective::gw2(p, q),
        Cost::Procrustes => Objective::procrustes(p, settings.allow_reflection),
        Cost::Form(family) if family.dimension() == p => Objective::family(family.clone()),
        Cost::Form(family) => {
            let form = family.dimension();
            return Err(Error::Pair(format!(
                "the form has {form} dimensions, but the shapes have {p}"
            )));
        }
    })
}

/// The part of `Q` that depends on the cross-covariance, whitened along these axes.
pub(super) fn in_axes(settings: &Settings, left: &Axes, right: &Axes) -> Result<Objective, Error> {
    let plain = objective(settings, left.extents().len(), right.extents().len())?;
    Ok(plain.with_linear(None).in_axes(left, right))
}

/// What underflow can take from a cost that is at most `reach`, or an error if that is all of it.
pub(super) fn underflow(
    shapes: [&Prepared; 2],
    reach: f64,
    settings: &Settings,
) -> Result<f64, Error> {
    if reach >= SIZES.start {
        return Ok(UNDERFLOW);
    }
    // A cost that vanishes even at extents of 1 does so because axes are flat.
    let is_seen = |axes: &Axes| {
        let ones = axes.extents().mapv(|extent| f64::from(extent > 0.0));
        let axes = Axes::new(axes.directions().to_owned(), ones, 0.0);
        in_axes(settings, &axes, &axes).is_ok_and(|cost| cost.ceiling() > 0.0)
    };
    if shapes.iter().any(|shape| is_seen(&shape.cloud.axes)) {
        return Err(out_of_range(shapes));
    }
    Ok(if shapes.iter().any(|shape| is_seen(&shape.hull)) { UNDERFLOW } else { 0.0 })
}

/// Refuses shapes that are too large or too small, and a cost of up to `reach` that is too large.
pub(super) fn check_range(shapes: [&Prepared; 2], reach: f64) -> Result<(), Error> {
    let radius = shapes[0].radius.max(shapes[1].radius);
    let fits = (radius == 0.0 || RADII.contains(&radius)) && reach < SIZES.end;
    if fits { Ok(()) } else { Err(out_of_range(shapes)) }
}

fn out_of_range([a, b]: [&Prepared; 2]) -> Error {
    Error::Pair(format!(
        "at a radius of {:.1e} the cost is out of the range of floating point; rescale or \
         normalize the shapes",
        a.radius.max(b.radius)
    ))
}
