//! Gradients, averages and morphs.

use std::ops::ControlFlow::Continue;
use std::sync::atomic::{AtomicUsize, Ordering};

use gw_solve::deform;
use numpy::{IntoPyArray, PyArray1, PyArray2, ToPyArray};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::error::named;
use crate::settings::Settings;
use crate::shape::{Made, Shape, about_pair, unzipped};
use crate::work::{interruptible, watched};

/// The fields of `multigw.Gradient`.
#[derive(IntoPyObject)]
pub(crate) struct Gradient<'py> {
    solution: Answer<'py>,
    x: Bound<'py, PyArray2<f64>>,
    y: Bound<'py, PyArray2<f64>>,
    a: Option<Bound<'py, PyArray1<f64>>>,
    b: Option<Bound<'py, PyArray1<f64>>>,
}

#[pyfunction]
pub(crate) fn gradient<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
) -> PyResult<Gradient<'py>> {
    let found = interruptible(py, &settings.0, |interrupt| {
        deform::gradient_with(&a.shape, &b.shape, &settings.0, interrupt).map_err(about_pair(a, b))
    })?;
    let [x, y] = found.points.map(|slopes| slopes.into_pyarray(py));
    let [a, b] = [0, 1].map(|side| found.weights.as_ref().map(|both| both[side].to_pyarray(py)));
    Ok(Gradient { solution: Answer::new(py, &found.solution), x, y, a, b })
}

/// The fields of `multigw.Average`.
#[derive(IntoPyObject)]
pub(crate) struct Average<'py> {
    shape: Made<'py>,
    /// The shape whose points the average has, if there is one.
    template: Option<usize>,
    mean_squared_distance: f64,
    history: Vec<f64>,
    solutions: Vec<Answer<'py>>,
    status: String,
    converged: bool,
}

/// `progress` is told how many rounds are done.
#[pyfunction]
pub(crate) fn average<'py>(
    py: Python<'py>,
    shapes: Vec<PyRef<'_, Shape>>,
    points: Option<usize>,
    settings: &Settings,
    progress: Py<PyAny>,
) -> PyResult<Average<'py>> {
    let (shapes, names) = unzipped(&shapes);
    let rounds = AtomicUsize::new(0);
    let tick = |py: Python<'_>| progress.call1(py, (rounds.load(Ordering::Relaxed),)).map(drop);
    let found = watched(py, &settings.0, tick, |interrupt| {
        let note = |history: &[f64]| rounds.store(history.len(), Ordering::Relaxed);
        deform::average_with(&shapes, points, &settings.0, interrupt, note).map_err(named(&names))
    })?;
    Ok(Average {
        shape: Made::new(py, &found.shape),
        template: found.keeps_template.then_some(found.template),
        mean_squared_distance: found.mean_squared_distance,
        history: found.history,
        solutions: found.solutions.iter().map(|solution| Answer::new(py, solution)).collect(),
        status: found.status.to_string(),
        converged: found.converged,
    })
}

/// The distance, the point of `a` that each point of a frame sets out from, and the frames.
#[pyfunction]
pub(crate) fn morph<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    frames: usize,
    settings: &Settings,
) -> PyResult<(Answer<'py>, Vec<usize>, Vec<Made<'py>>)> {
    let morph = interruptible(py, &settings.0, |interrupt| {
        let ([first, last], settings) = ([&a.shape, &b.shape], &settings.0);
        deform::Morph::check(first, last, settings)
            .and_then(|()| deform::Morph::check_frames(first, last, frames))
            .and_then(|()| {
                gw_solve::distance_with(first, last, settings, interrupt, |_| Continue(()))
            })
            .and_then(|solution| deform::Morph::new(first, last, solution))
            .map_err(about_pair(a, b))
    })?;
    let frames = morph.frames(frames).map_err(about_pair(a, b))?;
    let frames = frames.map(|frame| Made::new(py, &frame)).collect();
    Ok((Answer::new(py, morph.solution()), morph.sources().into(), frames))
}
