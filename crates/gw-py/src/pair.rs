//! One or two shapes: their distance and their handedness.

use std::ops::ControlFlow::Continue;

use gw_solve::Image;
use gw_solve::chemistry::{RmsdOptions, ccm_with, rmsd_with};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::error::about;
use crate::settings::Settings;
use crate::shape::{Shape, about_pair};
use crate::work::interruptible;

#[pyfunction]
pub(crate) fn distance<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
) -> PyResult<Answer<'py>> {
    let solution = interruptible(py, &settings.0, |interrupt| {
        gw_solve::distance_with(&a.shape, &b.shape, &settings.0, interrupt, |_| Continue(()))
            .map_err(about_pair(a, b))
    })?;
    Ok(Answer::new(py, &solution))
}

#[pyfunction]
pub(crate) fn rmsd<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    ignore_bonds: bool,
    no_fit: bool,
) -> PyResult<Answer<'py>> {
    let mut options = RmsdOptions::default();
    (options.ignore_bonds, options.no_fit) = (ignore_bonds, no_fit);
    let solution = interruptible(py, &settings.0, |interrupt| {
        rmsd_with(&a.shape, &b.shape, options, &settings.0, interrupt, |_| Continue(()))
            .map_err(about_pair(a, b))
    })?;
    Ok(Answer::new(py, &solution))
}

/// The verdict, the index, its lower bound, and the distance to the mirror image.
#[pyfunction]
pub(crate) fn chirality<'py>(
    py: Python<'py>,
    a: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> PyResult<(String, f64, f64, Answer<'py>)> {
    let result = interruptible(py, &settings.0, |interrupt| {
        gw_solve::chirality_with(&a.shape, &settings.0, tolerance, interrupt, |_| Continue(()))
            .map_err(|error| about(&a.name, error))
    })?;
    let mirrored = Answer::new(py, &result.mirrored);
    Ok((result.verdict.to_string(), result.index, result.index_lower_bound, mirrored))
}

/// Fields of `multigw.Chirality`.
#[derive(IntoPyObject)]
pub(crate) struct Ccm {
    ccm: f64,
    ccm_lower_bound: f64,
    ccm_element: String,
    ccm_status: String,
}

#[pyfunction]
pub(crate) fn ccm(py: Python<'_>, a: &Shape, settings: &Settings) -> PyResult<Ccm> {
    let found = interruptible(py, &settings.0, |interrupt| {
        ccm_with(&a.shape, &settings.0, interrupt).map_err(|error| about(&a.name, error))
    })?;
    Ok(Ccm {
        ccm: found.value,
        ccm_lower_bound: found.lower_bound,
        ccm_element: found.element,
        ccm_status: found.status.to_string(),
    })
}

/// The fields of `multigw.Handedness`.
#[derive(IntoPyObject)]
pub(crate) struct Handedness<'py> {
    verdict: String,
    reason: Option<String>,
    closer: Option<&'static str>,
    direct: Answer<'py>,
    mirrored: Answer<'py>,
    /// Whether more search could not change the answers.
    settled: bool,
}

#[pyfunction]
pub(crate) fn handedness<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> PyResult<Handedness<'py>> {
    let result = interruptible(py, &settings.0, |interrupt| {
        let watch = |_, _: &_| Continue(());
        gw_solve::handedness_with(&a.shape, &b.shape, &settings.0, tolerance, interrupt, watch)
            .map_err(about_pair(a, b))
    })?;
    Ok(Handedness {
        verdict: result.verdict.to_string(),
        reason: result.reason.map(|why| why.to_string()),
        closer: result.closer.map(|image| match image {
            Image::Direct => "direct",
            Image::Mirrored => "mirrored",
        }),
        direct: Answer::new(py, &result.direct),
        mirrored: Answer::new(py, &result.mirrored),
        settled: result.reason != Some(gw_solve::Reason::Unproven),
    })
}
